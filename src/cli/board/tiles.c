#include "tiles.h"

#include "epd/host_clock.h"
#include "epd/text.h"
#include "large_word.h"

#include <stdio.h>
#include <string.h>

enum { TEXT_ROWS = 2, NARROWEST = 12, WIDE_ENOUGH = 30 };

struct grid {
    int columns, width, height;
    bool has_gaps; /* the last row of each tile is blank */
};

/* Large verdicts count most, then rows for the text, and then its width. */
static int merit(struct grid grid)
{
    const int scale = cli_large_word_scale(grid.width, grid.height - TEXT_ROWS);
    const int rows = grid.height < TEXT_ROWS + 1 ? grid.height : TEXT_ROWS + 1;
    const int width = grid.width < WIDE_ENOUGH ? grid.width : WIDE_ENOUGH;
    return (scale * 100 + rows) * 100 + width;
}

static struct grid choose_grid(struct cli_area area, int count)
{
    struct grid best = { 0 };
    for (int columns = 1; columns <= count; columns++) {
        const struct grid grid = { columns, (area.width + 1) / columns - 1,
                                   area.height / ((count + columns - 1) / columns), false };
        if (columns > 1 && grid.width < NARROWEST)
            break;
        if (!best.height || (grid.height && merit(grid) >= merit(best)))
            best = grid;
    }
    best.height = best.height > 0 ? best.height : 1;
    best.has_gaps = merit((struct grid){ 0, best.width, best.height - 1, false }) == merit(best);
    return best;
}

struct face {
    enum cli_paint paint;
    const char *word, *detail;
};

static struct face face_of(const struct epd_fixture *fixture, bool is_chosen)
{
    const char *message = fixture->message.message;
    if (fixture->state == EPD_FIXTURE_EMPTY)
        return (struct face){ PAINT_PLAIN, "ready", is_chosen ? "scan the serial" : "" };
    if (fixture->state == EPD_FIXTURE_TESTING)
        return (struct face){ PAINT_PLAIN, "busy", "" };
    if (fixture->state == EPD_FIXTURE_ASKING)
        return (struct face){ PAINT_QUESTION, "LOOK", "good? y, n or r" };
    if (fixture->state == EPD_FIXTURE_REFUSED)
        return (struct face){ PAINT_REFUSAL, "REFUSED", message };
    const char *verdict = epd_verdict_title(fixture->verdict);
    if (fixture->verdict == EPD_PASS)
        return (struct face){ PAINT_PASS, verdict, "" };
    if (fixture->verdict == EPD_ERROR)
        return (struct face){ PAINT_ERROR, verdict, message };
    const char *cause = epd_text_after(message, "the unit failed: ");
    return (struct face){ PAINT_FAIL, verdict, cause ? cause : message };
}

static struct cli_area rows_of(struct cli_area area, int first, int count)
{
    return (struct cli_area){ area.x, area.y + first, area.width, count };
}

/* `word` is for a tile that has no other row. */
static void draw_heading(struct cli_area row, const struct epd_fixture *fixture, bool is_chosen,
                         const char *word)
{
    char name[EPD_MAX_FIXTURE_NAME_BYTES + 2];
    snprintf(name, sizeof name, "%s%s", is_chosen ? ">" : "", fixture->name);
    cli_screen_fill(row, " ");
    const int room = *word ? row.width - (int)strlen(word) - 1 : row.width / 2;
    int used = cli_screen_write_end((struct cli_area){ row.x, row.y, room, 1 }, name) + 1;
    cli_screen_write((struct cli_area){ row.x + used, row.y, row.width - used, 1 }, word);
    used += (int)strlen(word) + (*word != '\0');
    cli_screen_write_end((struct cli_area){ row.x + used, row.y, row.width - used, 1 },
                         fixture->serial);
}

static void draw_progress(struct cli_area body, const struct epd_fixture *fixture)
{
    char count[64];
    const int top = body.height > 3 ? (body.height - 3) / 2 : 0;
    cli_screen_write(rows_of(body, top, 1), fixture->step);
    if (body.height < 2 || !fixture->step_count)
        return;
    struct cli_area bar = rows_of(body, top + 1, 1);
    cli_screen_fill(bar, "░");
    bar.width = bar.width * (int)fixture->steps_done / (int)fixture->step_count;
    cli_screen_fill(bar, "█");
    snprintf(count, sizeof count, "step %zu/%zu, %u s", fixture->steps_done + 1,
             fixture->step_count, (unsigned)((epd_host_now_ms() - fixture->started_ms) / 1000));
    cli_screen_write(rows_of(body, top + 2, body.height > 2), count);
}

static void draw_tile(struct cli_area tile, const struct epd_fixture *fixture, bool is_chosen,
                      bool stands_apart)
{
    const struct face face = face_of(fixture, is_chosen);
    const struct cli_area body = rows_of(tile, 1, tile.height - 1);
    cli_screen_choose(face.paint, body.height && (!stands_apart || face.paint == PAINT_PLAIN));
    draw_heading(rows_of(tile, 0, 1), fixture, is_chosen, body.height ? "" : face.word);
    if (!body.height)
        return;
    cli_screen_choose(face.paint, false);
    cli_screen_fill(body, " ");
    if (fixture->state == EPD_FIXTURE_TESTING) {
        draw_progress(body, fixture);
    } else if (face.paint == PAINT_PLAIN || face.paint == PAINT_REFUSAL) {
        cli_screen_write(rows_of(body, 0, 1), face.word);
        cli_screen_write(rows_of(body, 1, body.height - 1), face.detail);
    } else {
        const int scale = cli_large_word_scale(body.width, body.height - 1);
        const bool has_spare_row =
            scale && cli_large_word_scale(body.width, body.height - 2) == scale;
        const int detail_rows = (body.height > 1) + has_spare_row;
        cli_large_word_draw(rows_of(body, 0, body.height - detail_rows), face.word);
        cli_screen_write(rows_of(body, body.height - detail_rows, detail_rows), face.detail);
    }
}

bool cli_tiles_draw(struct cli_area area, const struct epd_fixture_list *fixtures,
                    const struct epd_fixture *chosen)
{
    const struct grid grid = choose_grid(area, (int)fixtures->count);
    for (int i = 0; i < (int)fixtures->count; i++) {
        const struct cli_area tile = { area.x + i % grid.columns * (grid.width + 1),
                                       area.y + i / grid.columns * grid.height, grid.width,
                                       grid.height - grid.has_gaps };
        if (tile.y + tile.height > area.y + area.height)
            return false;
        draw_tile(tile, &fixtures->items[i], &fixtures->items[i] == chosen, grid.has_gaps);
    }
    return true;
}
