#include "board.h"

#include "tiles.h"

#include "epd/report.h"

#include <stdio.h>
#include <string.h>

enum { MOST_LINES = 6, ROWS_FOR_EACH_LINE = 10, LINE_SIZE = 1024 };

static struct {
    const char *title;
    const struct epd_fixture_list *fixtures;
    struct line {
        enum cli_paint paint;
        char text[LINE_SIZE];
    } lines[MOST_LINES]; /* the newest first */
} board;

bool cli_board_open(const char *title, const struct epd_fixture_list *fixtures)
{
    board.title = title;
    board.fixtures = fixtures;
    return cli_screen_open();
}

void cli_board_close(void)
{
    cli_screen_close();
}

void cli_board_say(enum cli_color color, const char *line)
{
    memmove(board.lines + 1, board.lines, sizeof board.lines - sizeof *board.lines);
    board.lines->paint = color == COLOR_RED      ? PAINT_RED_TEXT
                         : color == COLOR_YELLOW ? PAINT_YELLOW_TEXT
                                                 : PAINT_PLAIN;
    snprintf(board.lines->text, LINE_SIZE, "%s", line);
}

void cli_board_beep(void)
{
    cli_screen_beep();
}

static void draw_totals(struct cli_area row, const struct epd_yield *totals, json_t *tags)
{
    struct epd_buffer title = { 0 };
    char text[160];
    const double yield = epd_share(totals->passed_last, totals->units);
    const int width =
        snprintf(text, sizeof text, "yield %.6s  pass %zu  fail %zu  error %zu",
                 epd_share_text(yield).text, totals->passed, totals->failed, totals->errors);
    const int left = row.width > width ? row.width - width : 0;
    cli_screen_choose(PAINT_PLAIN, false);
    epd_buffer_printf(&title, "%s%s", board.title, tags ? "  " : "");
    epd_tags_describe(tags, &title);
    cli_screen_write((struct cli_area){ 0, row.y, left - 1, 1 }, epd_buffer_text(&title));
    epd_buffer_free(&title);
    cli_screen_write((struct cli_area){ left, row.y, row.width - left, 1 }, text);
}

static void draw_lines(struct cli_area area)
{
    for (int age = 0; age < area.height; age++) {
        cli_screen_choose(board.lines[age].paint, false);
        cli_screen_write((struct cli_area){ 0, area.y + area.height - 1 - age, area.width, 1 },
                         board.lines[age].text);
    }
}

/* Returns the cursor's column. */
static int draw_prompt(struct cli_area row, const struct epd_station_view *view, bool all_fit)
{
    char text[EPD_MAX_SCAN_BYTES + EPD_IDENTIFIER_SIZE + 128];
    if (view->is_closing)
        snprintf(text, sizeof text, "Waiting for the running units to end");
    else if (view->chosen)
        snprintf(text, sizeof text, "%s%s%s> %s", view->chosen->name, *view->first_field ? " " : "",
                 view->first_field, view->typed);
    else if (!all_fit)
        snprintf(text, sizeof text, "Enlarge the window> %s", view->typed);
    else
        snprintf(text, sizeof text, "Scan %s, or end with Ctrl-D> %s",
                 board.fixtures->count > 1 ? "a fixture and a serial" : "a serial", view->typed);
    row.width--;
    cli_screen_choose(PAINT_PLAIN, false);
    return cli_screen_write_end(row, text);
}

void cli_board_draw(const struct epd_station_view *view)
{
    const struct cli_area window = cli_screen_begin();
    const int width = window.width, last = window.height - 1;
    const int wanted = window.height / ROWS_FOR_EACH_LINE;
    const int lines = wanted < 1 ? 1 : wanted < MOST_LINES ? wanted : MOST_LINES;
    const bool all_fit = cli_tiles_draw((struct cli_area){ 0, 1, width, last - lines - 1 },
                                        board.fixtures, view->chosen);
    draw_lines((struct cli_area){ 0, last - lines, width, lines });
    draw_totals((struct cli_area){ 0, 0, width, 1 }, &view->totals, view->tags);
    cli_screen_show(draw_prompt((struct cli_area){ 0, last, width, 1 }, view, all_fit), last);
}
