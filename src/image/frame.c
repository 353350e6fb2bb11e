#include "epd/frame.h"

#include <stdlib.h>
#include <string.h>

enum epd_status epd_frame_create(struct epd_frame *frame, unsigned width, unsigned height,
                                 enum epd_ink fill, struct epd_error *err)
{
    const size_t size = (size_t)width * height;
    *frame = (struct epd_frame){ width, height, malloc(size ? size : 1) };
    if (!frame->inks)
        return epd_fail_memory(err);
    memset(frame->inks, (int)fill, size);
    return EPD_OK;
}

void epd_frame_free(struct epd_frame *frame)
{
    free(frame->inks);
    *frame = (struct epd_frame){ 0 };
}

/* Where the pixels of a picture lie in the frame made by turning it. */
struct walk {
    ptrdiff_t origin, right, down;
};

static struct walk walk_turned(const struct epd_frame *frame, unsigned degrees)
{
    const ptrdiff_t width = (ptrdiff_t)frame->width, size = width * (ptrdiff_t)frame->height;
    switch (degrees) {
    case 90:
        return (struct walk){ size - width, -width, 1 };
    case 180:
        return (struct walk){ size - 1, -1, -width };
    case 270:
        return (struct walk){ width - 1, width, -1 };
    default:
        return (struct walk){ 0, 1, width };
    }
}

enum epd_status epd_frame_place(struct epd_frame *frame, const struct epd_frame *patch, unsigned x,
                                unsigned y, unsigned degrees, struct epd_error *err)
{
    const unsigned width = degrees % 180 ? frame->height : frame->width;
    const unsigned height = degrees % 180 ? frame->width : frame->height;
    if (x > width || patch->width > width - x || y > height || patch->height > height - y)
        return epd_fail(err, EPD_ERR_INPUT,
                        "a %ux%u picture at %u,%u overhangs the %ux%u panel; move it, make it "
                        "smaller, or turn it with --rotate",
                        patch->width, patch->height, x, y, width, height);
    const struct walk walk = walk_turned(frame, degrees);
    const uint8_t *ink = patch->inks, *row_end = ink;
    uint8_t *inks = frame->inks;
    for (unsigned row = 0; row < patch->height; row++) {
        ptrdiff_t at = walk.origin + (ptrdiff_t)x * walk.right + (ptrdiff_t)(y + row) * walk.down;
        for (row_end += patch->width; ink < row_end; at += walk.right)
            inks[at] = *ink++;
    }
    return EPD_OK;
}

enum epd_status epd_frame_rotate(const struct epd_frame *frame, unsigned degrees,
                                 struct epd_frame *turned, struct epd_error *err)
{
    EPD_TRY(epd_frame_create(turned, degrees % 180 ? frame->height : frame->width,
                             degrees % 180 ? frame->width : frame->height, EPD_INK_WHITE, err));
    return epd_frame_place(turned, frame, 0, 0, degrees, err);
}
