#include "fitted_view.h"

/* A walk backwards starts at the far end. */
static ptrdiff_t start_of(const struct epd_view_axis *axis)
{
    return axis->step < 0 ? -axis->step * (ptrdiff_t)(axis->count - 1) : 0;
}

static void read_picture(const struct epd_view *view, ptrdiff_t at, struct epd_light *pixels)
{
    for (size_t i = 0; i < view->across.count; i++, at += view->across.step)
        pixels[i] = view->canvas->pixels[at];
}

void epd_view_read_row(const struct epd_view *view, size_t y, struct epd_light *row)
{
    const struct epd_view_axis *across = &view->across, *down = &view->down;
    size_t x = 0;
    if (y >= down->first && y - down->first < down->count) {
        while (x < across->first)
            row[x++] = view->margin;
        const ptrdiff_t at = start_of(down) + (ptrdiff_t)(y - down->first) * down->step;
        read_picture(view, at + start_of(across), row + x);
        x += across->count;
    }
    while (x < across->size)
        row[x++] = view->margin;
}
