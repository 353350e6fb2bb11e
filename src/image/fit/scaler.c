#include "scaler.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

/* The source pixels under one shrunk pixel. Those at the ends may count only in part. */
struct epd_span {
    unsigned first, last;
    float first_share, last_share;
};

static struct epd_axis without_growth(struct epd_axis axis)
{
    if (axis.scaled <= axis.source)
        return axis;
    /* One more pixel on each side, to interpolate towards. */
    const uint64_t first = (uint64_t)axis.first * axis.source / axis.scaled;
    const uint64_t end = (uint64_t)(axis.first + axis.count) * axis.source / axis.scaled + 2;
    const unsigned from = first ? (unsigned)first - 1 : 0;
    return (struct epd_axis){ axis.source, axis.source, from,
                              (unsigned)MIN(end, axis.source) - from };
}

/* The share of scaled pixel `to` that source pixel `from` covers. Lengths are counted in units
 * that make both kinds of pixel whole, so at 1:1 the share is exactly 1. */
static float share(const struct epd_axis *axis, uint64_t from, uint64_t to)
{
    const uint64_t start = MAX(from * axis->scaled, to * axis->source);
    const uint64_t end = MIN((from + 1) * axis->scaled, (to + 1) * axis->source);
    return end > start ? (float)(end - start) / (float)axis->source : 0;
}

enum epd_status epd_scaler_init(struct epd_scaler *scaler, struct epd_axis x, struct epd_axis y,
                                struct epd_error *err)
{
    *scaler = (struct epd_scaler){ x, y, without_growth(x), without_growth(y), { 0 }, NULL };
    const struct epd_axis *axis = &scaler->shrunk_x;
    scaler->spans = calloc(axis->count, sizeof *scaler->spans);
    if (!scaler->spans)
        return epd_fail_memory(err);
    for (unsigned i = 0; i < axis->count; i++) {
        const uint64_t to = axis->first + i;
        const unsigned first = (unsigned)(to * axis->source / axis->scaled);
        const unsigned last = (unsigned)(((to + 1) * axis->source - 1) / axis->scaled);
        scaler->spans[i] = (struct epd_span){ first, last, share(axis, first, to),
                                              last > first ? share(axis, last, to) : 0 };
    }
    return epd_canvas_create(&scaler->shrunk, axis->count, scaler->shrunk_y.count, err);
}

void epd_scaler_free(struct epd_scaler *scaler)
{
    epd_canvas_free(&scaler->shrunk);
    free(scaler->spans);
    scaler->spans = NULL;
}

static void add_to_row(const struct epd_scaler *scaler, const uint8_t *rgb, const float *light,
                       float row_share, struct epd_light *row)
{
    const float whole_share = (float)scaler->shrunk_x.scaled / (float)scaler->shrunk_x.source;
    for (size_t i = 0; i < scaler->shrunk.width; i++) {
        const struct epd_span span = scaler->spans[i];
        struct epd_light inner = { 0 }, mean = { 0 };
        for (size_t x = span.first + 1; x < span.last; x++)
            epd_light_add(&inner, epd_light_at(rgb, x, light), 1);
        epd_light_add(&mean, epd_light_at(rgb, span.first, light), span.first_share);
        epd_light_add(&mean, inner, whole_share);
        epd_light_add(&mean, epd_light_at(rgb, span.last, light), span.last_share);
        epd_light_add(&row[i], mean, row_share);
    }
}

void epd_scaler_add_row(struct epd_scaler *scaler, unsigned y, const uint8_t *rgb,
                        const float *light)
{
    const struct epd_axis *axis = &scaler->shrunk_y;
    /* A source row is no taller than a shrunk one, so it touches two at most. */
    const uint64_t upper = (uint64_t)y * axis->scaled / axis->source;
    for (uint64_t to = upper; to <= upper + 1; to++) {
        const float row_share = share(axis, y, to);
        if (row_share > 0 && to >= axis->first && to - axis->first < axis->count)
            add_to_row(scaler, rgb, light, row_share,
                       scaler->shrunk.pixels + (to - axis->first) * scaler->shrunk.width);
    }
}

static bool has_few_colors(const struct epd_canvas *canvas)
{
    struct epd_light seen[64];
    size_t count = 0;
    for (size_t i = 0; i < (size_t)canvas->width * canvas->height; i++) {
        size_t k = 0;
        while (k < count && !epd_light_equal(seen[k], canvas->pixels[i]))
            k++;
        if (k == EPD_COUNT(seen))
            return false;
        if (k == count)
            seen[count++] = canvas->pixels[i];
    }
    return true;
}

/* True of a QR code even after JPEG has given it hundreds of shades. */
static bool lacks_mid_tones(const struct epd_canvas *canvas)
{
    const size_t size = (size_t)canvas->width * canvas->height;
    size_t mid_tones = 0;
    for (size_t i = 0; i < size; i++)
        mid_tones += canvas->pixels[i].g > 0.05F && canvas->pixels[i].g < 0.55F;
    return mid_tones < size / 100;
}

/* The two pixels of the shrunk picture between which a scaled one lies. */
struct neighbors {
    size_t before, after;
    float after_share;
};

static struct neighbors locate(const struct epd_axis *axis, const struct epd_axis *shrunk,
                               unsigned index, bool keep_edges)
{
    if (axis->scaled <= axis->source)
        return (struct neighbors){ index, index, 0 };
    const double center = (axis->first + index + 0.5) * axis->source / axis->scaled - shrunk->first;
    const double place =
        fmin(keep_edges ? floor(center) : fmax(center - 0.5, 0), shrunk->count - 1);
    const size_t before = (size_t)place;
    return (struct neighbors){ before, MIN(before + 1, shrunk->count - 1),
                               (float)(place - floor(place)) };
}

static struct epd_light between(const struct epd_light *row, struct neighbors at)
{
    struct epd_light mean = { 0 };
    epd_light_add(&mean, row[at.before], 1 - at.after_share);
    epd_light_add(&mean, row[at.after], at.after_share);
    return mean;
}

enum epd_status epd_scaler_finish(struct epd_scaler *scaler, struct epd_canvas *scaled,
                                  struct epd_error *err)
{
    if (scaler->x.scaled <= scaler->x.source && scaler->y.scaled <= scaler->y.source) {
        *scaled = scaler->shrunk;
        scaler->shrunk = (struct epd_canvas){ 0 };
        return EPD_OK;
    }
    const struct epd_canvas *small = &scaler->shrunk;
    const bool keep_edges = has_few_colors(small) || lacks_mid_tones(small);
    EPD_TRY(epd_canvas_create(scaled, scaler->x.count, scaler->y.count, err));
    struct epd_light *pixel = scaled->pixels;
    for (unsigned y = 0; y < scaled->height; y++) {
        const struct neighbors rows = locate(&scaler->y, &scaler->shrunk_y, y, keep_edges);
        const struct epd_light *above = small->pixels + rows.before * small->width;
        const struct epd_light *below = small->pixels + rows.after * small->width;
        for (unsigned x = 0; x < scaled->width; x++, pixel++) {
            const struct neighbors columns = locate(&scaler->x, &scaler->shrunk_x, x, keep_edges);
            epd_light_add(pixel, between(above, columns), 1 - rows.after_share);
            epd_light_add(pixel, between(below, columns), rows.after_share);
        }
    }
    return EPD_OK;
}
