/* The first line is a text to fill in, and the rest is the table. No cell may leave its folder. */
#include "fuzz.h"

#include "epd/spreadsheet.h"

#include <string.h>

static void fill_in(const struct epd_spreadsheet *sheet, const char *text)
{
    struct epd_buffer out = { 0 }, form = { 0 };
    struct epd_error err = { "" };
    is_accepted(epd_spreadsheet_fill(sheet, text, &out, &err), &err);
    const char *name = epd_csv_cell(&sheet->names, 0);
    epd_buffer_clear(&out);
    epd_buffer_printf(&form, "{%s}", name);
    if (!strpbrk(name, "{}") &&
        is_accepted(epd_spreadsheet_fill_path(sheet, epd_buffer_text(&form), &out, &err), &err) &&
        (!out.size || out.bytes[0] == '.' || strchr(epd_buffer_text(&out), '/')))
        abort();
    epd_buffer_free(&out);
    epd_buffer_free(&form);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end = memchr(data, '\n', size);
    if (!end)
        return 0;
    char path[32], text[256];
    snprintf(text, sizeof text, "%.*s", (int)(end - data), (const char *)data);
    const int fd = as_file(end + 1, size - (size_t)(end + 1 - data), path);
    struct epd_spreadsheet sheet;
    struct epd_error err = { "" };
    bool has_row = is_accepted(epd_spreadsheet_open(&sheet, path, NULL, &err), &err);
    while (has_row && is_accepted(epd_spreadsheet_next(&sheet, &has_row, &err), &err) && has_row)
        fill_in(&sheet, text);
    epd_spreadsheet_close(&sheet);
    close(fd);
    return 0;
}
