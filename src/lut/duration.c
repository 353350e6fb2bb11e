/* Refuses a waveform that runs longer than anyone can have meant. */
#include "layout.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_FRAME_HZ = 50 };

/* A driver may stop a table at any point after which it has only zeros. */
static bool recast(const struct epd_lut *lut, struct epd_lut *other)
{
    for (size_t i = 0; i < lut->layout->table_count; i++) {
        const struct epd_lut_table *table = epd_lut_get(lut, lut->layout->slots[i].opcode);
        const struct epd_lut_slot *slot =
            table ? epd_lut_find_slot(other->layout, table->opcode) : NULL;
        if (table && !slot)
            return false;
        if (!table)
            continue;
        size_t size = table->size;
        while (size > slot->least && !table->bytes[size - 1] && lut->layout->table_count > 1)
            size--;
        if (epd_lut_set(other, table->opcode, table->bytes, size, NULL) != EPD_OK)
            return false;
    }
    for (size_t i = 0; i < other->layout->table_count; i++)
        if (other->layout->slots[i].need != EPD_LUT_OPTIONAL &&
            !epd_lut_get(other, other->layout->slots[i].opcode))
            return false;
    return true;
}

/* The tables of a real waveform run side by side, and a wrong reading seldom keeps them alike. */
static bool is_sane(const struct epd_waveform *waveform, double limit_ms)
{
    for (size_t i = 0; i < waveform->channel_count; i++)
        if (waveform->channels[i].frames &&
            labs(waveform->channels[i].frames - waveform->frames) > waveform->frames / 3)
            return false;
    return waveform->frames && epd_waveform_ms(waveform, USUAL_FRAME_HZ) <= limit_ms;
}

/* Appends the layouts that agree on the first sane reading, and returns its frames. */
static long list_sane_layouts(const struct epd_lut *lut, long own_frames, double limit_ms,
                              struct epd_buffer *names)
{
    long frames = 0;
    const struct epd_lut_layout *layout;
    for (size_t i = 0; (layout = epd_lut_layout_at(i)); i++) {
        struct epd_lut other = { .layout = layout };
        struct epd_waveform waveform;
        /* The twin for other glass has the same groups, and may just leave a long table out. */
        if (layout == lut->layout ||
            (layout->kin && !layout->with_third_ink != !lut->layout->with_third_ink) ||
            !recast(lut, &other))
            continue;
        epd_lut_decode(&other, &waveform);
        if (waveform.frames == own_frames || !is_sane(&waveform, limit_ms) ||
            (frames && waveform.frames != frames))
            continue;
        epd_buffer_printf(names, "%s%s", frames ? ", " : "", layout->name);
        frames = waveform.frames;
    }
    return frames;
}

enum epd_status epd_lut_check_duration(const struct epd_lut *lut, unsigned timeout_ms,
                                       const struct epd_watcher *watcher, struct epd_error *err)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    const bool is_timed = waveform.duration_ms > 0;
    const double limit_ms = fmin(timeout_ms, EPD_LONGEST_WAVEFORM_MS),
                 least_ms = is_timed ? waveform.duration_ms
                                     : epd_waveform_ms(&waveform, EPD_FASTEST_FRAME_HZ),
                 usual_ms = epd_waveform_ms(&waveform, USUAL_FRAME_HZ);
    if (least_ms <= limit_ms) {
        if (usual_ms > limit_ms)
            epd_warn(watcher,
                     "the waveform's frame rate is unknown; at the usual %d Hz its %ld frames take "
                     "%.0f s, which is more than the %g s that a refresh may take here",
                     USUAL_FRAME_HZ, waveform.frames, usual_ms / 1000, limit_ms / 1000);
        return EPD_OK;
    }
    struct epd_buffer text = { 0 }, names = { 0 };
    epd_buffer_printf(
        &text, "as a %s waveform this has %ld frames and runs for %s %.1f s, which is ",
        lut->layout->name, waveform.frames, is_timed ? "about" : "at least", least_ms / 1000);
    if (least_ms > EPD_LONGEST_WAVEFORM_MS)
        epd_buffer_printf(&text, "over the limit of two minutes; check its frames and repeats");
    else
        epd_buffer_printf(&text,
                          "longer than the panel's timeout of %g s; shorten it, or raise --timeout",
                          limit_ms / 1000);
    const long frames = list_sane_layouts(lut, waveform.frames, limit_ms, &names);
    if (frames)
        epd_buffer_printf(&text,
                          ". It may be meant for another chip: the same bytes are %ld frames in "
                          "the layout of the %s",
                          frames, epd_buffer_text(&names));
    epd_error_set(err, "%s", epd_buffer_text(&text));
    epd_buffer_free(&text);
    epd_buffer_free(&names);
    return EPD_ERR_REFUSED;
}
