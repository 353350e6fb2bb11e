#include "logo.h"

#include "epd/firmware.h"

#include <string.h>
#include <sys/param.h>

/* Returns false if it is all white. */
static bool trim(struct epd_frame *frame)
{
    size_t left = frame->width, right = 0, top = frame->height, bottom = 0;
    for (size_t y = 0; y < frame->height; y++) {
        for (size_t x = 0; x < frame->width; x++) {
            if (frame->inks[y * frame->width + x] == EPD_INK_WHITE)
                continue;
            left = MIN(left, x);
            right = MAX(right, x + 1);
            top = MIN(top, y);
            bottom = y + 1;
        }
    }
    if (!bottom)
        return false;
    for (size_t y = top; y < bottom; y++)
        memmove(frame->inks + (y - top) * (right - left), frame->inks + y * frame->width + left,
                right - left);
    frame->width = (unsigned)(right - left);
    frame->height = (unsigned)(bottom - top);
    return true;
}

enum epd_status epd_logo_load(const char *path, const struct epd_layout *layout,
                              struct epd_box room, struct epd_picture *logo, struct epd_error *err)
{
    if (room.width < 1 || room.height < 1)
        return epd_fail(err, EPD_ERR_INPUT, "the label is too small for a logo; leave it out");
    const struct epd_layout icon =
        epd_icon_layout(layout, (unsigned)room.width, (unsigned)room.height);
    struct epd_picture_options options = epd_picture_defaults();
    options.rotate = 0;
    EPD_TRY(epd_picture_load(path, &icon, &options, logo, err));
    if (trim(&logo->frame))
        return EPD_OK;
    epd_frame_free(&logo->frame);
    return epd_fail(err, EPD_ERR_INPUT,
                    "the logo %s comes out all white; use one that is made for a white ground",
                    path);
}
