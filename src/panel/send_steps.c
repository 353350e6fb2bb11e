#include "send_steps.h"

/* One plane of both pictures, packed whole. `old` is filled only to be paired with `own`. */
struct packed {
    struct epd_buffer own, old;
    size_t row_bytes;
};

static uint8_t padding_of(const struct epd_plane *plane)
{
    unsigned byte = 0;
    for (unsigned filled = 0; filled < 8; filled += plane->bits)
        byte = byte << plane->bits | plane->pad_code;
    return (uint8_t)byte;
}

static void append_paired(uint8_t old, uint8_t next, struct epd_buffer *data)
{
    unsigned pairs = 0;
    for (int bit = 7; bit >= 0; bit--)
        pairs = pairs << 2 | ((unsigned)old >> bit & 1) << 1 | ((unsigned)next >> bit & 1);
    epd_buffer_append(data, (const uint8_t[]){ (uint8_t)(pairs >> 8), (uint8_t)pairs }, 2);
}

static void append_row(const struct epd_step *step, const struct packed *packed, size_t y,
                       struct epd_buffer *data)
{
    const ptrdiff_t bits = (ptrdiff_t)step->plane->bits, whole = (ptrdiff_t)packed->row_bytes;
    const ptrdiff_t first = step->cut.first_column * bits / 8;
    const ptrdiff_t end =
        step->cut.columns ? first + (ptrdiff_t)step->cut.columns * bits / 8 : whole;
    for (ptrdiff_t x = first; x < end; x++) {
        const bool is_inside = x >= 0 && x < whole;
        const size_t at = y * packed->row_bytes + (size_t)x;
        const uint8_t own = is_inside ? packed->own.bytes[at] : padding_of(step->plane);
        if (step->cut.pairs_old)
            append_paired(is_inside ? packed->old.bytes[at] : own, own, data);
        else
            epd_buffer_append(data, &own, 1);
    }
}

void epd_mode_fill_in(const struct epd_mode *mode, const struct epd_frame *old,
                      const struct epd_frame *next, struct epd_script *script)
{
    const struct epd_layout *layout = &mode->layout;
    struct packed packed = { 0 };
    struct epd_buffer data = { 0 };
    for (size_t i = 0; i < mode->script.count && !script->failed; i++) {
        struct epd_step step = mode->script.steps[i];
        if (step.kind != EPD_STEP_SEND || !next) {
            epd_script_add(script, step);
            continue;
        }
        if (!step.first_row) {
            epd_buffer_clear(&packed.own);
            epd_buffer_clear(&packed.old);
            packed.row_bytes = epd_plane_row_bytes(layout, step.plane);
            epd_plane_pack(layout, step.plane, step.is_old ? old : next, &packed.own);
            if (step.cut.pairs_old)
                epd_plane_pack(layout, step.plane, old, &packed.old);
        }
        script->failed |= packed.own.failed || packed.old.failed;
        epd_buffer_clear(&data);
        epd_buffer_append(&data, step.data.bytes, step.data.size);
        for (size_t row = step.first_row; row < step.first_row + step.count && !script->failed;
             row++)
            append_row(&step, &packed, epd_cut_row(&step.cut, row, layout->height), &data);
        step.kind = EPD_STEP_COMMAND;
        step.data = data;
        epd_script_add(script, step);
    }
    epd_buffer_free(&packed.own);
    epd_buffer_free(&packed.old);
    epd_buffer_free(&data);
}
