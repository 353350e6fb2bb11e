/* Lines of C, and the commands whose bytes are known. */
#include "driver.h"

#include "epd/escape.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { COMMENT_COLUMN = 48, BYTES_PER_LINE = 12, SHORTEST_FILL = 32 };

void epd_body_line(struct epd_body *body, const char *comment, const char *format, ...)
{
    struct epd_buffer *code = &body->driver->code;
    char text[256];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    const int width = comment ? COMMENT_COLUMN - (int)strlen(body->indent) : 0;
    epd_buffer_printf(code, "%s%-*s", body->indent, width, text);
    if (comment) {
        epd_buffer_printf(code, " /* ");
        epd_escape_c_comment(code, comment);
        epd_buffer_printf(code, " */");
    }
    epd_buffer_printf(code, "\n");
}

struct epd_word epd_body_name(const struct epd_body *body, uint8_t opcode, const char *detail)
{
    const struct epd_register *known = body->driver->model->chip.registers.by_opcode[opcode];
    struct epd_word name;
    snprintf(name.text, sizeof name.text, "%s%s%.150s", known ? known->name : "undocumented",
             detail ? ": " : "", detail ? detail : "");
    return name;
}

static void append_bytes(const uint8_t *bytes, size_t size, struct epd_buffer *out)
{
    for (size_t i = 0; i < size && i < BYTES_PER_LINE; i++)
        epd_buffer_printf(out, " 0x%02x,", bytes[i]);
}

static void write_row(struct epd_body *body, const struct epd_step *step)
{
    const size_t size = step->data.size, on_first_line = size <= BYTES_PER_LINE / 2 ? size : 0;
    struct epd_buffer text = { 0 };
    append_bytes(step->data.bytes, on_first_line, &text);
    epd_body_line(body, epd_body_name(body, step->opcode, NULL).text, "    0x%02x, %zu,%s",
                  step->opcode, size, epd_buffer_text(&text));
    for (size_t done = on_first_line; done < size; done += BYTES_PER_LINE) {
        epd_buffer_clear(&text);
        append_bytes(step->data.bytes + done, size - done, &text);
        epd_body_line(body, NULL, "       %s", epd_buffer_text(&text));
    }
    body->driver->code.failed |= text.failed;
    epd_buffer_free(&text);
}

static bool is_fill(const struct epd_buffer *data)
{
    return data->size >= SHORTEST_FILL && memcmp(data->bytes, data->bytes + 1, data->size - 1) == 0;
}

void epd_body_commands(struct epd_body *body, const struct epd_step *steps, size_t count)
{
    bool is_open = false;
    for (const struct epd_step *step = steps; step < steps + count; step++) {
        const bool fits_table = step->data.size <= UINT8_MAX && !is_fill(&step->data);
        if (fits_table != is_open)
            epd_body_line(body, NULL, fits_table ? "COMMANDS(" : ");");
        is_open = fits_table;
        if (fits_table) {
            body->driver->needs |= NEEDS_COMMANDS;
            write_row(body, step);
        } else if (is_fill(&step->data)) {
            body->driver->needs |= NEEDS_FILL;
            epd_body_line(body, epd_body_name(body, step->opcode, NULL).text,
                          "fill(0x%02x, 0x%02x, %zu);", step->opcode, step->data.bytes[0],
                          step->data.size);
        } else {
            epd_body_begin(body, step, NULL);
            epd_body_end(body);
        }
    }
    if (is_open)
        epd_body_line(body, NULL, ");");
}

void epd_body_begin(struct epd_body *body, const struct epd_step *step, const char *detail)
{
    struct epd_driver *driver = body->driver;
    const struct epd_word name = epd_body_name(body, step->opcode, detail);
    if (!step->data.size) {
        epd_body_line(body, name.text, "command(0x%02x, NULL, 0);", step->opcode);
        return;
    }
    char number[16];
    snprintf(number, sizeof number, "%u", ++driver->table_count);
    epd_buffer_printf(&driver->tables, "\n");
    epd_write_c_array(&driver->tables, "table", number, step->data.bytes, step->data.size);
    epd_body_line(body, name.text, "command(0x%02x, table_%s, sizeof table_%s);", step->opcode,
                  number, number);
}

void epd_body_end(struct epd_body *body)
{
    if (body->driver->model->chip.spi.burst_command)
        epd_body_line(body, NULL, "epd_select(0);");
}
