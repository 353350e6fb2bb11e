#include "marks.h"

/* The figures below were chosen by eye, on screenshots and labels in several fonts. */

/* The pen of a pixel is looked for this far around it. */
enum { REACH = 2, SIDE = 2 * REACH + 1, WINDOW = SIDE * SIDE, CENTER = WINDOW / 2 };
/* A thin stroke may cover less than half of every pixel. Its crest is drawn from this cover on, if
 * it rises this far above its sides. */
static const float crest_cover = 0.27F, crest_relief = 0.14F;
/* Likewise the gap between two strokes stays open up to this cover. */
static const float gap_cover = 0.72F, gap_relief = 0.22F;
/* A stroke narrower than this many pixels keeps only its crest. */
static const float thin_stroke = 1.42F;
/* Drawing programs mix sRGB values at an edge, and shrinking mixes light. This lies between. */
static const float shrunk_gamma = 1.6F;

struct window {
    float levels[256]; /* for each sample, a value that soft edges mix in proportion */
    struct epd_rgb paper, colors[WINDOW];
    uint32_t papers[WINDOW];
};

static uint8_t sample_of(float value)
{
    return (uint8_t)MAX(0, MIN(value + 0.5F, 255));
}

struct epd_rgb epd_way_follow(struct epd_way way, struct epd_rgb paper, float distance)
{
    const float scale = distance / MAX(1, epd_shift_length(epd_shift_of(way.r, way.g, way.b)));
    return (struct epd_rgb){ sample_of((float)paper.r + scale * way.r),
                             sample_of((float)paper.g + scale * way.g),
                             sample_of((float)paper.b + scale * way.b) };
}

static struct epd_shift mixing_shift(const struct window *window, struct epd_rgb to)
{
    const float *levels = window->levels;
    const struct epd_rgb from = window->paper;
    return epd_shift_of(levels[to.r] - levels[from.r], levels[to.g] - levels[from.g],
                        levels[to.b] - levels[from.b]);
}

static float cover_at(const struct window *window, int place, struct epd_rgb pen)
{
    const struct epd_shift whole = mixing_shift(window, pen);
    return epd_shift_dot(mixing_shift(window, window->colors[place]), whole) /
           epd_shift_dot(whole, whole);
}

static bool is_drawn(const struct window *window, struct epd_rgb pen)
{
    const float cover = cover_at(window, CENTER, pen);
    if (cover < crest_cover || cover > gap_cover)
        return cover > gap_cover;
    bool is_crest = false, is_spare = false;
    for (int step = 1; step <= SIDE; step += SIDE - 1) {
        const float before = cover_at(window, CENTER - step, pen);
        const float after = cover_at(window, CENTER + step, pen);
        /* Of two equal pixels only the first is the crest. */
        is_crest |= cover > before && cover >= after &&
                    cover - (before + after) / 2 >= crest_relief &&
                    cover + MAX(before, after) >= 0.45F;
        is_spare |= MIN(before, after) - cover >= gap_relief;
        is_spare |= MAX(before, after) > cover && before + cover + after < thin_stroke;
    }
    return is_crest || (cover >= 0.5F && !is_spare);
}

static bool has_color(const struct window *window, struct epd_rgb color, float tolerance)
{
    for (size_t i = 0; i < WINDOW; i++)
        if (epd_colors_within(window->colors[i], color, tolerance))
            return true;
    return false;
}

/* Whether the middle pixel is on the soft edge between its paper and `other`. */
static bool is_blend(const struct window *window, struct epd_rgb other, float noise)
{
    struct epd_way way = { 0 };
    epd_way_add(&way, window->paper, other);
    const struct epd_shift whole = epd_shift_between(window->paper, other);
    const float length = epd_shift_length(whole);
    const float along =
        epd_shift_dot(epd_shift_between(window->paper, window->colors[CENTER]), whole) / length;
    const struct epd_rgb mix = epd_way_follow(way, window->paper, MAX(0, MIN(along, length)));
    const float tolerance = noise + length / 10;
    return epd_colors_within(mix, window->colors[CENTER], tolerance) &&
           has_color(window, window->paper, 2 * tolerance) &&
           has_color(window, other, 2 * tolerance);
}

/* The pen is as strong as the pixel that goes furthest the way of the middle one. */
static void find_pen(const struct window *window, struct epd_mark *mark)
{
    const struct epd_shift own = epd_shift_between(window->paper, window->colors[CENTER]);
    struct epd_rgb strongest = window->colors[CENTER];
    struct epd_way way = { 0 };
    float most = 0;
    for (size_t i = 0; i < WINDOW; i++) {
        const struct epd_shift shift = epd_shift_between(window->paper, window->colors[i]);
        const float along = epd_shift_dot(shift, own), square = epd_shift_dot(shift, shift);
        if (along <= 0 || along * along < 0.4F * square * epd_shift_dot(own, own))
            continue;
        epd_way_add(&way, window->paper, window->colors[i]);
        if (square > most) {
            most = square;
            strongest = window->colors[i];
        }
    }
    mark->pen = epd_way_follow(way, window->paper, sqrtf(most));
    mark->cover = sample_of(255 * cover_at(window, CENTER, strongest));
    mark->kind = is_drawn(window, strongest) ? EPD_MARK_DRAWN : EPD_MARK_FRINGE;
}

static void trace(struct window *window, const struct epd_papers *papers, float noise,
                  struct epd_mark *mark)
{
    const struct epd_rgb color = window->colors[CENTER];
    struct epd_rgb likest = window->paper;
    uint32_t likest_paper = mark->paper, last = mark->paper;
    for (size_t i = 0; i < WINDOW; i++) {
        const struct epd_rgb other = papers->list[window->papers[i]].color;
        if (window->papers[i] == last ||
            epd_colors_within(other, window->paper, 1.5F * EPD_FLAT_TOLERANCE))
            continue;
        last = window->papers[i];
        mark->is_at_border = true;
        if (is_blend(window, other, noise)) {
            mark->paper = is_drawn(window, other) ? last : mark->paper;
            return;
        }
        if (epd_colors_within(color, other, epd_shift_length(epd_shift_between(color, likest)))) {
            likest = other;
            likest_paper = last;
        }
    }
    /* A line between two papers must stand out from both. */
    window->paper = likest;
    mark->paper = likest_paper;
    if (!epd_colors_within(color, likest, noise))
        find_pen(window, mark);
}

void epd_marks_find(struct epd_mark *marks, const struct epd_bitmap *bitmap,
                    const struct epd_papers *papers)
{
    struct window window;
    for (size_t i = 0; i < EPD_COUNT(window.levels); i++)
        window.levels[i] = powf((float)i / 255, bitmap->was_shrunk ? shrunk_gamma : 1);
    for (int y = 0; y < bitmap->height; y++) {
        for (int x = 0; x < bitmap->width; x++) {
            const size_t at = epd_bitmap_index(bitmap, x, y);
            const float noise = EPD_FLAT_TOLERANCE + (float)bitmap->noises[at];
            marks[at] = (struct epd_mark){ .paper = papers->nearest[at] };
            window.paper = papers->list[papers->nearest[at]].color;
            if (epd_colors_within(window.paper, bitmap->pixels[at], noise))
                continue;
            for (int i = 0; i < WINDOW; i++) {
                const size_t near =
                    epd_bitmap_index(bitmap, x + i % SIDE - REACH, y + i / SIDE - REACH);
                window.colors[i] = bitmap->pixels[near];
                window.papers[i] = papers->nearest[near];
            }
            trace(&window, papers, noise, &marks[at]);
        }
    }
}
