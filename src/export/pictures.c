/* The code that takes a plane out of a frame and sends it. */
#include "driver.h"

#include <stdio.h>

enum { MOST_RECODED_BITS = 4 };

/* Where a plane's pixels are found. */
struct source {
    const char *frame;
    size_t offset, row_bytes;
    unsigned recoding; /* the number of its table, or 0 if the bytes go out as they are */
};

static bool planes_agree(const struct epd_layout *layout, const struct epd_plane *one,
                         const struct epd_plane *other)
{
    for (size_t i = 0; i < layout->palette.count; i++)
        if (one->codes[layout->palette.inks[i]] != other->codes[layout->palette.inks[i]])
            return false;
    const bool has_padding =
        epd_plane_row_bytes(layout, one) * 8 > (size_t)layout->width * one->bits;
    return one->bits == other->bits && (!has_padding || one->pad_code == other->pad_code);
}

bool epd_layouts_agree(const struct epd_layout *one, const struct epd_layout *other)
{
    bool agree = one->plane_count == other->plane_count;
    for (size_t i = 0; agree && i < one->plane_count; i++)
        agree = planes_agree(one, &one->planes[i], &other->planes[i]);
    return agree;
}

/* Returns 0 unless each code of `from` stands for one code of `to`. */
static unsigned add_recoding(struct epd_driver *driver, const struct epd_palette *palette,
                             const struct epd_plane *from, const struct epd_plane *to)
{
    uint8_t codes[1 << MOST_RECODED_BITS] = { 0 };
    if (from->bits > MOST_RECODED_BITS)
        return 0;
    for (size_t i = 0; i < palette->count; i++)
        codes[from->codes[palette->inks[i]]] = to->codes[palette->inks[i]];
    for (size_t i = 0; i < palette->count; i++)
        if (codes[from->codes[palette->inks[i]]] != to->codes[palette->inks[i]])
            return 0;
    driver->needs |= NEEDS_RECODE;
    epd_buffer_printf(&driver->tables,
                      "\nstatic const struct recoding recoding_%u = { %u, %u, %u, %u, {",
                      ++driver->table_count, from->bits, to->bits, 8 / to->bits, to->pad_code);
    for (unsigned code = 0; code < 1U << from->bits; code++)
        epd_buffer_printf(&driver->tables, "%s %u", code ? "," : "", codes[code]);
    epd_buffer_printf(&driver->tables, " } };\n");
    return driver->table_count;
}

/* The first round looks for the very plane, and the second for one to recode. */
static enum epd_status locate(struct epd_driver *driver, const struct epd_layout *layout,
                              const struct epd_plane *wanted, bool overhangs, struct source *source,
                              struct epd_error *err)
{
    for (int round = overhangs; round < 2; round++) {
        source->offset = 0;
        for (const struct epd_plane *plane = layout->planes;
             plane < layout->planes + layout->plane_count; plane++) {
            source->row_bytes = epd_plane_row_bytes(layout, plane);
            source->recoding = round ? add_recoding(driver, &layout->palette, plane, wanted) : 0;
            if (round ? source->recoding : planes_agree(layout, plane, wanted))
                return EPD_OK;
            source->offset += source->row_bytes * layout->height;
        }
    }
    return epd_fail(err, EPD_ERR_UNSUPPORTED,
                    "the driver cannot make the plane \"%s\" from a single plane of the frame; let "
                    "the descriptor's modes send the same planes",
                    wanted->name);
}

static struct epd_word place(const struct source *source, const char *row, ptrdiff_t column)
{
    struct epd_word text;
    const ptrdiff_t offset = (ptrdiff_t)source->offset + column;
    int length = snprintf(text.text, sizeof text.text, "%s", source->frame);
    if (offset)
        length += snprintf(text.text + length, sizeof text.text - (size_t)length, " + %td", offset);
    if (row)
        snprintf(text.text + length, sizeof text.text - (size_t)length, " + %s * %zu", row,
                 source->row_bytes);
    return text;
}

/* The byte that begins at pixel x. */
static struct epd_word byte_at(const struct source *source, const char *row, unsigned bits)
{
    struct epd_word text;
    if (source->recoding)
        snprintf(text.text, sizeof text.text, "recode(%.100s, x, &recoding_%u)",
                 place(source, row, 0).text, source->recoding);
    else
        snprintf(text.text, sizeof text.text, "(%.100s)[(unsigned)x / %u]",
                 place(source, row, 0).text, 8 / bits);
    return text;
}

/* A `send`, with its place in the frames. */
struct sending {
    const struct epd_step *step;
    struct source own, old;
    int first, end; /* columns */
};

static bool goes_as_it_is(const struct sending *sending)
{
    return !sending->own.recoding && !sending->step->cut.pairs_old;
}

static void write_row(struct epd_body *body, const struct sending *sending)
{
    const struct epd_step *step = sending->step;
    const unsigned bits = step->plane->bits;
    const char *row = step->cut.is_folded ? "(y % 2 ? EPD_HEIGHT - 1 - y / 2 : y / 2)" : "y";
    if (goes_as_it_is(sending)) {
        epd_body_line(body, NULL, "data(%s, %u);",
                      place(&sending->own, row, sending->first * (int)bits / 8).text,
                      (unsigned)(sending->end - sending->first) * bits / 8);
        return;
    }
    if (!step->cut.pairs_old) {
        body->driver->needs |= NEEDS_RECODED_ROW;
        epd_body_line(body, NULL, "data_recoded(%s, %d, %d, &recoding_%u);",
                      place(&sending->own, row, 0).text, sending->first, sending->end,
                      sending->own.recoding);
        return;
    }
    body->driver->needs |= NEEDS_PAIR;
    epd_body_line(body, NULL, "for (int x = %d; x < %d; x += %u)", sending->first, sending->end,
                  8 / bits);
    epd_body_line(body, NULL, "    data_in_pairs(%s,", byte_at(&sending->old, row, bits).text);
    epd_body_line(body, NULL, "                  %s);", byte_at(&sending->own, row, bits).text);
}

/* The bytes at one place of the steps before each row. */
struct column {
    const struct epd_step *first;
    size_t steps_per_row, index;
    unsigned rows;
};

static bool follows(const struct column *column, int start, int slope, unsigned shift)
{
    for (unsigned y = 0; y < column->rows; y++) {
        const struct epd_step *step = column->first + y * column->steps_per_row;
        if (step->data.size != column->first->data.size ||
            step->data.bytes[column->index] !=
                (uint8_t)((unsigned)(start + slope * (int)y) >> shift))
            return false;
    }
    return true;
}

/* The descriptor's formulas were worked out for each row, so this finds them again. */
static bool append_formula(const struct column *column, struct epd_buffer *out)
{
    const int first = column->first->data.bytes[column->index];
    if (follows(column, first, 0, 0)) {
        epd_buffer_printf(out, "0x%02x", first);
        return true;
    }
    for (unsigned shift = 0; shift <= 8; shift += 8)
        for (int slope = -1; slope <= 1; slope += 2)
            for (int start = first << shift; start < (first + 1) << shift; start++)
                if (follows(column, start, slope, shift)) {
                    epd_buffer_printf(out,
                                      shift ? "(uint8_t)((%d %c y) >> 8)" : "(uint8_t)(%d %c y)",
                                      start, slope < 0 ? '-' : '+');
                    return true;
                }
    return false;
}

static enum epd_status write_row_command(struct epd_body *body, struct column column, size_t number,
                                         struct epd_error *err)
{
    const struct epd_step *step = column.first;
    struct epd_buffer bytes = { 0 };
    bool is_known = step->kind == EPD_STEP_COMMAND && !step->is_refresh && step->data.size &&
                    step->data.size <= 8;
    for (; is_known && column.index < step->data.size; column.index++) {
        epd_buffer_printf(&bytes, "%s", column.index ? ", " : "");
        is_known = append_formula(&column, &bytes);
    }
    epd_body_line(body, NULL, "const uint8_t bytes_%zu[] = { %s };", number,
                  epd_buffer_text(&bytes));
    epd_body_line(body, epd_body_name(body, step->opcode, NULL).text,
                  "command(0x%02x, bytes_%zu, sizeof bytes_%zu);", step->opcode, number, number);
    epd_body_end(body);
    epd_buffer_free(&bytes);
    if (is_known)
        return EPD_OK;
    return epd_fail_at(&step->line, err, EPD_ERR_UNSUPPORTED,
                       "before each row, the driver can only send commands of 1 to 8 "
                       "bytes that are fixed or count the rows; simplify this step");
}

static enum epd_status prepare(struct epd_body *body, struct sending *sending,
                               struct epd_error *err)
{
    struct epd_driver *driver = body->driver;
    const struct epd_step *step = sending->step;
    const struct epd_layout *kept = &driver->model->modes[EPD_MODE_PARTIAL].layout;
    const int whole = (int)(epd_plane_row_bytes(body->layout, step->plane) * 8 / step->plane->bits);
    sending->first = step->cut.first_column;
    sending->end = step->cut.columns ? sending->first + (int)step->cut.columns : whole;
    sending->own.frame = step->is_old ? "previous" : "frame";
    sending->old.frame = "previous";
    const bool overhangs = sending->first < 0 || sending->end > whole;
    if (step->is_old || step->cut.pairs_old)
        driver->needs |= NEEDS_PREVIOUS;
    if (step->cut.pairs_old)
        EPD_TRY(locate(driver, kept, step->plane, overhangs, &sending->old, err));
    return locate(driver, step->is_old ? kept : body->layout, step->plane, overhangs, &sending->own,
                  err);
}

enum epd_status epd_body_send(struct epd_body *body, const struct epd_step *steps,
                              size_t steps_per_row, struct epd_error *err)
{
    struct sending sending = { .step = steps + steps_per_row - 1 };
    const struct epd_step *step = sending.step;
    const unsigned rows = body->layout->height;
    const bool is_row_by_row = step->count < rows;
    const char *detail = step->is_old ? "the picture on the glass" : "the new picture";
    EPD_TRY(epd_line_blame(&step->line, prepare(body, &sending, err), err));
    if (!is_row_by_row)
        epd_body_begin(body, step, detail);
    if (!is_row_by_row && goes_as_it_is(&sending) && !step->cut.columns && !step->cut.is_folded) {
        epd_body_line(body, NULL, "data(%s, %zu);", place(&sending.own, NULL, 0).text,
                      sending.own.row_bytes * rows);
    } else {
        epd_body_line(body, NULL, "for (size_t y = 0; y < EPD_HEIGHT; y++) {");
        struct epd_body inner = *body;
        inner.indent = "        ";
        for (size_t i = 0; i + 1 < steps_per_row; i++)
            EPD_TRY(write_row_command(&inner, (struct column){ steps + i, steps_per_row, 0, rows },
                                      i + 1, err));
        if (is_row_by_row)
            epd_body_begin(&inner, step, detail);
        write_row(&inner, &sending);
        if (is_row_by_row)
            epd_body_end(&inner);
        epd_body_line(body, NULL, "}");
    }
    if (!is_row_by_row)
        epd_body_end(body);
    return EPD_OK;
}

enum epd_status epd_body_keep(struct epd_body *body, struct epd_error *err)
{
    const struct epd_layout *kept = &body->driver->model->modes[EPD_MODE_PARTIAL].layout;
    epd_body_line(body, "volatile, or the compiler would call memcpy",
                  "volatile uint8_t *to = previous;");
    if (epd_layouts_agree(body->layout, kept)) {
        epd_body_line(body, NULL, "for (size_t i = 0; i < sizeof previous; i++)");
        epd_body_line(body, NULL, "    to[i] = frame[i];");
        return EPD_OK;
    }
    for (const struct epd_plane *plane = kept->planes; plane < kept->planes + kept->plane_count;
         plane++) {
        struct source source = { .frame = "frame" };
        EPD_TRY(locate(body->driver, body->layout, plane, false, &source, err));
        epd_body_line(body, NULL, "for (size_t y = 0; EPD_KEEPS_FRAME && y < EPD_HEIGHT; y++)");
        epd_body_line(body, NULL, "    for (int x = 0; x < %zu; x += %u)",
                      epd_plane_row_bytes(kept, plane) * 8 / plane->bits, 8 / plane->bits);
        epd_body_line(body, NULL, "        *to++ = %s;", byte_at(&source, "y", plane->bits).text);
    }
    return EPD_OK;
}
