/* Frames to the bytes that a controller takes, and back. */
#include "epd/frame.h"

#include <sys/param.h>

size_t epd_plane_row_bytes(const struct epd_layout *layout, const struct epd_plane *plane)
{
    return ((size_t)layout->ram_width * plane->bits + 7) / 8;
}

size_t epd_layout_size(const struct epd_layout *layout)
{
    size_t size = 0;
    for (size_t i = 0; i < layout->plane_count; i++)
        size += epd_plane_row_bytes(layout, &layout->planes[i]) * layout->height;
    return size;
}

/* The place in a frame of the first pixel of row `y` of the planes. */
static size_t row_start(const struct epd_layout *layout, size_t y)
{
    return (layout->mirror_y ? layout->height - 1 - y : y) * layout->width +
           (layout->mirror_x ? layout->width - 1 : 0);
}

/* With read_plain_row, a quarter of the work on a prepared 800x480 picture. */
static uint8_t pack_eight(const uint8_t *codes, const uint8_t *inks, ptrdiff_t step)
{
    unsigned byte = 0;
#pragma GCC unroll 8
    for (ptrdiff_t x = 0; x < 8; x++)
        byte = byte << 1 | codes[inks[x * step]];
    return (uint8_t)byte;
}

void epd_plane_pack(const struct epd_layout *layout, const struct epd_plane *plane,
                    const struct epd_frame *frame, struct epd_buffer *packed)
{
    const size_t row_bytes = epd_plane_row_bytes(layout, plane), start = packed->size;
    epd_buffer_repeat(packed, 0, row_bytes * layout->height);
    if (packed->failed)
        return;
    const ptrdiff_t width = (ptrdiff_t)layout->width, step = layout->mirror_x ? -1 : 1;
    const unsigned bits = plane->bits;
    uint8_t *out = packed->bytes + start;
    for (size_t y = 0; y < layout->height; y++) {
        const uint8_t *inks = frame->inks + row_start(layout, y), *end = out + row_bytes;
        ptrdiff_t x = 0;
        for (; bits == 1 && x + 8 <= width; x += 8)
            *out++ = pack_eight(plane->codes, inks + x * step, step);
        for (; out < end; out++) {
            unsigned byte = 0;
            for (unsigned filled = 0; filled < 8; filled += bits, x++)
                byte = byte << bits | (x < width ? plane->codes[inks[x * step]] : plane->pad_code);
            *out = (uint8_t)byte;
        }
    }
}

void epd_layout_pack(const struct epd_layout *layout, const struct epd_frame *frame,
                     struct epd_buffer *packed)
{
    for (size_t i = 0; i < layout->plane_count; i++)
        epd_plane_pack(layout, &layout->planes[i], frame, packed);
}

/* One plane while it is read. A set of inks has one bit for each. */
struct plane_reader {
    const uint8_t *bytes;
    size_t row_bytes;
    unsigned bits;
    uint16_t inks_with_code[256];
};

static unsigned read_ink_set(const struct plane_reader *plane, size_t x, size_t y)
{
    const size_t bit = x * plane->bits;
    const unsigned byte = plane->bytes[y * plane->row_bytes + bit / 8];
    return plane->inks_with_code[byte >> (8 - plane->bits - bit % 8) & ((1U << plane->bits) - 1)];
}

/* Returns EPD_INK_COUNT for codes that mean nothing. */
static enum epd_ink read_ink(const struct plane_reader *planes, size_t count, size_t x, size_t y)
{
    unsigned agreed = ~0U;
    for (size_t i = 0; i < count; i++)
        agreed &= read_ink_set(&planes[i], x, y);
    if (agreed)
        return (enum epd_ink)__builtin_ctz(agreed);

    /* Controllers let a colour's own plane override the black and white one. */
    unsigned colors = 0;
    for (size_t i = 0; i < count; i++) {
        const unsigned set = read_ink_set(&planes[i], x, y);
        if (__builtin_popcount(set) == 1 && !epd_ink_is_gray((enum epd_ink)__builtin_ctz(set)))
            colors |= set;
    }
    return __builtin_popcount(colors) == 1 ? (enum epd_ink)__builtin_ctz(colors) : EPD_INK_COUNT;
}

/* The common case of one bit for each pixel, whose two codes both mean an ink. */
static bool read_plain_row(const struct plane_reader *plane, size_t y, size_t width, uint8_t *inks,
                           ptrdiff_t step)
{
    if (plane->bits != 1 || !plane->inks_with_code[0] || !plane->inks_with_code[1])
        return false;
    const uint8_t *bytes = plane->bytes + y * plane->row_bytes;
    const uint8_t meanings[] = { (uint8_t)__builtin_ctz(plane->inks_with_code[0]),
                                 (uint8_t)__builtin_ctz(plane->inks_with_code[1]) };
    for (size_t x = 0; x < width; x += 8) {
        unsigned byte = *bytes++;
        for (size_t bit = x, end = MIN(x + 8, width); bit < end; bit++, byte <<= 1)
            inks[(ptrdiff_t)bit * step] = meanings[byte >> 7 & 1];
    }
    return true;
}

enum epd_status epd_layout_unpack(const struct epd_layout *layout, const uint8_t *packed,
                                  size_t size, struct epd_frame *frame, struct epd_error *err)
{
    if (size != epd_layout_size(layout))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the planes have %zu bytes, but this %ux%u panel takes %zu in this mode; "
                        "make them with `epdctl convert` for the same panel and mode",
                        size, layout->width, layout->height, epd_layout_size(layout));
    struct plane_reader planes[EPD_MAX_PLANES];
    for (size_t i = 0; i < layout->plane_count; i++) {
        const struct epd_plane *plane = &layout->planes[i];
        planes[i] =
            (struct plane_reader){ packed, epd_plane_row_bytes(layout, plane), plane->bits, { 0 } };
        packed += planes[i].row_bytes * layout->height;
        for (size_t k = 0; k < layout->palette.count; k++) {
            const enum epd_ink ink = layout->palette.inks[k];
            planes[i].inks_with_code[plane->codes[ink]] |= (uint16_t)(1U << ink);
        }
    }

    EPD_TRY(epd_frame_create(frame, layout->width, layout->height, EPD_INK_WHITE, err));
    const size_t width = layout->width, count = layout->plane_count;
    const ptrdiff_t step = layout->mirror_x ? -1 : 1;
    for (size_t y = 0; y < layout->height; y++) {
        uint8_t *inks = frame->inks + row_start(layout, y);
        if (count == 1 && read_plain_row(planes, y, width, inks, step))
            continue;
        for (size_t x = 0; x < width; x++) {
            const enum epd_ink ink = read_ink(planes, count, x, y);
            if (ink == EPD_INK_COUNT) {
                epd_frame_free(frame);
                return epd_fail(err, EPD_ERR_INPUT,
                                "pixel %zu,%zu of the planes has a code that is no ink of this "
                                "panel; make them with `epdctl convert` for the same panel and "
                                "mode",
                                x, y);
            }
            inks[(ptrdiff_t)x * step] = (uint8_t)ink;
        }
    }
    return EPD_OK;
}
