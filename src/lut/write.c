/* Writes LUT files: raw bytes, text in the script language, phases, and C. */
#include "phases.h"
#include "remarks.h"

#include "epd/escape.h"
#include "epd/file.h"

const char *const epd_lut_output_names[] = { "bin", "text", "phases", "c", "svg", NULL };

enum epd_lut_output epd_lut_output_of(const char *path)
{
    if (epd_path_has_extension(path, ".bin"))
        return EPD_LUT_AS_RAW;
    if (epd_path_has_extension(path, ".svg"))
        return EPD_LUT_AS_SVG;
    if (epd_path_has_extension(path, ".phases"))
        return EPD_LUT_AS_PHASES;
    const bool is_c = epd_path_has_extension(path, ".c") || epd_path_has_extension(path, ".h");
    return is_c ? EPD_LUT_AS_C : EPD_LUT_AS_TEXT;
}

void epd_lut_write_raw(const struct epd_lut *lut, struct epd_buffer *out)
{
    for (size_t i = 0; i < lut->layout->table_count; i++) {
        const struct epd_lut_slot *slot = &lut->layout->slots[i];
        const struct epd_lut_table *table = epd_lut_get(lut, slot->opcode);
        if (table)
            epd_buffer_append(out, table->bytes, slot->size);
        else
            epd_buffer_repeat(out, 0, slot->size);
    }
}

static void write_rows(const struct epd_lut_table *table, const uint8_t *rows,
                       struct epd_buffer *out)
{
    for (size_t done = 0; done < table->size;) {
        const size_t size = table->size - done < *rows ? table->size - done : *rows;
        epd_buffer_printf(out, "data ");
        epd_buffer_hex(out, table->bytes + done, size, " ");
        epd_buffer_printf(out, "\n");
        done += size;
        rows += rows[1] != 0;
    }
}

struct epd_digest epd_lut_digest(const struct epd_lut *lut)
{
    struct epd_buffer raw = { 0 };
    epd_lut_write_raw(lut, &raw);
    const struct epd_digest digest = epd_digest_of(raw.bytes, raw.size);
    epd_buffer_free(&raw);
    return digest;
}

static void write_header(const struct epd_lut *lut, const char *title, const char *advice,
                         struct epd_buffer *out)
{
    epd_buffer_printf(out, "# ");
    epd_escape_line(out, title);
    epd_buffer_printf(out, "\n");
    epd_lut_write_remarks(lut, "# ", out);
    epd_buffer_printf(out, "# Try it with \"epdctl show --lut\"%s.\nformat %d\nlayout %s\n\n",
                      advice, EPD_LUT_FORMAT, lut->layout->name);
}

static const char *name_of(const struct epd_lut *lut, const struct epd_lut_slot *slot)
{
    for (size_t i = 0; lut->layout->rows[i].name && lut->layout->table_count > 1; i++)
        if (lut->layout->rows[i].opcode == slot->opcode && lut->greys[i])
            return lut->greys[i];
    return slot->name;
}

void epd_lut_write_text(const struct epd_lut *lut, const char *title, struct epd_buffer *out)
{
    write_header(lut, title, ", or paste the cmd and data lines into a descriptor", out);
    for (size_t i = 0; lut->layout->slots[i].name; i++) {
        const struct epd_lut_slot *slot = &lut->layout->slots[i];
        const struct epd_lut_table *table = epd_lut_get(lut, slot->opcode);
        if (!table)
            continue;
        const struct epd_step step =
            epd_step_command(slot->opcode, table->bytes, slot->rows ? 0 : table->size);
        epd_step_format(&step, out);
        epd_buffer_printf(out, "    # %s\n", name_of(lut, slot));
        if (slot->rows)
            write_rows(table, slot->rows, out);
    }
}

static void write_c_comment(const struct epd_lut *lut, const char *title, struct epd_buffer *out)
{
    epd_buffer_printf(out,
                      "/* A %s waveform from epdctl. Send each array after the command in its "
                      "name.\n * Source: ",
                      lut->layout->name);
    epd_escape_c_comment(out, title);
    epd_buffer_printf(out, ".\n");
    epd_lut_write_remarks(lut, " * ", out);
    epd_buffer_printf(out, " */\n");
}

static void write_c(const struct epd_lut *lut, const char *path, const char *title,
                    struct epd_buffer *out)
{
    struct epd_buffer name = { 0 }, suffix = { 0 };
    epd_escape_c_name(&name, path);
    write_c_comment(lut, title, out);
    epd_buffer_printf(out, "#include <stdint.h>\n");
    for (size_t i = 0; i < lut->count; i++) {
        epd_buffer_clear(&suffix);
        epd_buffer_printf(&suffix, "cmd_%02x", lut->tables[i].opcode);
        epd_buffer_printf(out, "\n");
        epd_write_c_array(out, epd_buffer_text(&name), epd_buffer_text(&suffix),
                          lut->tables[i].bytes, lut->tables[i].size);
    }
    out->failed |= name.failed || suffix.failed;
    epd_buffer_free(&name);
    epd_buffer_free(&suffix);
}

void epd_lut_write(const struct epd_lut *lut, enum epd_lut_output output, const char *path,
                   const char *title, struct epd_buffer *out)
{
    switch (output) {
    case EPD_LUT_AS_RAW:
        epd_lut_write_raw(lut, out);
        break;
    case EPD_LUT_AS_TEXT:
        epd_lut_write_text(lut, title, out);
        break;
    case EPD_LUT_AS_PHASES:
        write_header(lut, title, "", out);
        epd_lut_write_phases(lut, out);
        break;
    case EPD_LUT_AS_C:
        write_c(lut, path, title, out);
        break;
    case EPD_LUT_AS_SVG:
        epd_lut_plot(&lut, &title, 1, out);
        break;
    }
}
