#include "rig.h"

#include "epd/csv.h"

#include <sys/mman.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static void open_file(struct epd_lines *lines, const void *bytes, size_t size)
{
    char path[32];
    const int fd = memfd_create("lines", 0);
    cr_assert_eq(write(fd, bytes, size), (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    cr_assert_eq(epd_lines_open(lines, path, UINT64_MAX, NULL, NULL), EPD_OK);
    close(fd);
}

/* Each line is its number, a colon, and its text or "!". */
static void expect_lines(const void *bytes, size_t size, const char *expected)
{
    struct epd_lines lines;
    struct epd_buffer found = { 0 };
    open_file(&lines, bytes, size);
    for (;;) {
        char *line;
        const bool is_sound = epd_lines_next(&lines, &line, NULL) == EPD_OK;
        if (!line)
            break;
        epd_buffer_printf(&found, "%d:%s ", (int)lines.number, is_sound ? line : "!");
    }
    cr_expect_str_eq(epd_buffer_text(&found), expected);
    epd_buffer_free(&found);
    epd_lines_close(&lines);
}

Test(lines, end_in_any_way_and_come_in_any_encoding)
{
    expect_lines(BYTES(""), "");
    expect_lines(BYTES("a\nb\r\n\rc"), "1:a 2:b 3: 4:c ");
    expect_lines(BYTES("\ufeffa\n\ufeffb\n\x1a"), "1:a 2:b 3: ");
    expect_lines(BYTES("\xff\xfe\xe9\0\r\0\n\0z\0"), "1:\u00e9 2:z ");
    expect_lines(BYTES("\0z\xd8\x3d\xde\x00"), "1:z\U0001f600 ");
    expect_lines(BYTES("\xff\xfe\0\0z\0\0\0"), "1:z ");
}

Test(lines, damage_spoils_only_its_own_line)
{
    expect_lines(BYTES("ab\nc\0d\ne"), "1:ab 2:! 3:e ");
    expect_lines(BYTES("x\0\n\0\x00\xdc\n\0y\0\n\0z"), "1:x 2:! 3:y 4:! ");
}

Test(lines, a_character_or_a_line_end_may_straddle_two_reads)
{
    enum { COUNT = 40000 };
    struct epd_buffer file = { 0 };
    struct epd_lines lines;
    char *line;
    for (size_t i = 0; i < COUNT; i++)
        epd_buffer_append(&file, BYTES("z\0\x3d\xd8\x00\xde\r\0\n\0"));
    open_file(&lines, file.bytes, file.size);
    while (epd_lines_next(&lines, &line, NULL) == EPD_OK && line &&
           strcmp(line, "z\U0001f600") == 0)
        continue;
    cr_expect_null(line);
    cr_expect_eq(lines.number, COUNT);
    epd_lines_close(&lines);
    epd_buffer_free(&file);
}

Test(lines, an_endless_line_is_refused_at_the_limit)
{
    struct epd_lines lines;
    struct epd_error err;
    char *line;
    cr_assert_eq(epd_lines_open(&lines, "/dev/zero", UINT64_MAX, NULL, NULL), EPD_OK);
    cr_expect_eq(epd_lines_next(&lines, &line, &err), EPD_ERR_INPUT);
    EXPECT_TEXT(err.message, "1024 KiB");
    lines.most_bytes = 2 << 20;
    cr_expect_eq(epd_lines_take_all(&lines, &err), EPD_ERR_INPUT);
    EXPECT_TEXT(err.message, "limit of 2 MiB");
    epd_lines_close(&lines);
}

/* Each row is its line's number and its cells in brackets. An error's start ends the list. */
static void expect_rows(const char *text, const char *expected)
{
    struct epd_lines lines;
    struct epd_csv csv = { 0 };
    struct epd_buffer found = { 0 };
    struct epd_error err = { "" };
    cr_assert_eq(epd_lines_open_bytes(&lines, text, strlen(text), NULL), EPD_OK);
    while (epd_csv_next(&csv, &lines, &err) == EPD_OK && csv.count) {
        epd_buffer_printf(&found, "%d", (int)csv.line);
        for (size_t i = 0; i < csv.count; i++)
            epd_buffer_printf(&found, "[%s]", epd_csv_cell(&csv, i));
    }
    epd_buffer_printf(&found, "%.*s", (int)strcspn(err.message, ";"), err.message);
    cr_expect_str_eq(epd_buffer_text(&found), expected);
    epd_buffer_free(&found);
    epd_csv_free(&csv);
    epd_lines_close(&lines);
}

Test(csv, quotes_work_as_in_rfc_4180)
{
    expect_rows("\"aaa\",\"b\r\nbb\",\"ccc\"\r\nzzz,yyy,xxx", "1[aaa][b\nbb][ccc]3[zzz][yyy][xxx]");
    expect_rows("\"aaa\",\"b\"\"bb\",\"\"\"\"", "1[aaa][b\"bb][\"]");
    expect_rows("2.9\" panel, \" a, b \" , c ", "1[2.9\" panel][ a, b ][c]");
}

Test(csv, the_first_row_tells_the_separator)
{
    expect_rows("Name, first;Price;Unit\n1,5;2", "1[Name, first][Price][Unit]2[1,5][2]");
    expect_rows("\"a;b;c\"\td\n", "1[a;b;c][d]");
    expect_rows("\"Full\nname\";Room\nA;1", "1[Full\nname][Room]3[A][1]");
    expect_rows("sep=;\na,b,c;d", "2[a,b,c][d]");
    expect_rows("Name\nSmith, Jo", "1[Name]2[Smith, Jo]");
}

Test(csv, empty_rows_are_passed_over_and_empty_cells_are_not)
{
    expect_rows("\n;;\na;b\n\"\";\n\n;x;;\n", "3[a][b]6[][x]");
}

Test(csv, what_would_lose_cells_is_refused)
{
    char wide[EPD_MAX_CSV_COLUMNS + 10] = "a";
    expect_rows("a,b\n\"c,d\ne,f\n", "1[a][b]line 2: a quote is never closed");
    memset(wide + 1, ',', sizeof wide - 3);
    expect_rows(wide, "1[a]");
    wide[sizeof wide - 2] = 'z';
    expect_rows(wide, "line 1: there are more than 1024 columns");
}
