/* Turns a LUT's bytes into channels of phases, with their frames and time. */
#include "layout.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static bool has_outside_level(const struct epd_lut *lut, const struct epd_lut_row *row,
                              const struct epd_group *group)
{
    const struct epd_group_place place = lut->layout->place(row, group->number);
    const struct epd_lut_table *table = epd_lut_get(lut, row->opcode);
    for (size_t p = 0; p < EPD_COUNT(group->phases); p++)
        if (group->phases[p].frames &&
            isupper((unsigned char)row->levels[epd_bits_get(table, place.levels[p])]))
            return true;
    return false;
}

static void add_groups(const struct epd_lut *lut, const struct epd_lut_row *row,
                       struct epd_channel *channel, struct epd_waveform *waveform)
{
    const bool may_end = lut->layout->ends_at_empty_group;
    for (unsigned n = 0; n < row->groups; n++) {
        const struct epd_group group = epd_lut_group_at(lut, row, n);
        if (!epd_group_frames(&group) && may_end)
            return;
        if (!epd_group_frames(&group))
            continue;
        channel->groups[channel->group_count++] = group;
        channel->frames += epd_group_frames(&group);
        for (size_t p = 0; p < EPD_COUNT(group.phases); p++)
            channel->frames_at[group.phases[p].level] += epd_group_phase_frames(&group, p);
        if (has_outside_level(lut, row, &group))
            waveform->doubt = "a weak level that comes from an outside supply";
    }
    const struct epd_group next = epd_lut_group_at(lut, row, may_end ? row->groups : 0);
    if (may_end && epd_group_frames(&next))
        epd_lut_add_note(waveform,
                         "the chip runs only the first %u states of a table, so the later ones are "
                         "not counted",
                         row->groups);
}

static void add_channels(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    for (const struct epd_lut_row *row = lut->layout->rows; row->name; row++) {
        if (!epd_lut_get(lut, row->opcode))
            continue;
        struct epd_channel *channel = &waveform->channels[waveform->channel_count++];
        *channel = (struct epd_channel){ .name = row->name,
                                         .role = epd_lut_role(lut, row),
                                         .is_vcom = !row->role,
                                         .pass = row->pass };
        add_groups(lut, row, channel, waveform);
        if (channel->frames > waveform->pass_frames[row->pass])
            waveform->pass_frames[row->pass] = channel->frames;
    }
    waveform->frames = waveform->pass_frames[0] + waveform->pass_frames[1];
}

double epd_waveform_ms(const struct epd_waveform *waveform, double unknown_hz)
{
    double pass_ms[2] = { 0 };
    for (const struct epd_channel *channel = waveform->channels;
         channel < waveform->channels + waveform->channel_count; channel++) {
        double ms = 0;
        for (const struct epd_group *group = channel->groups;
             group < channel->groups + channel->group_count; group++)
            ms += (double)epd_group_frames(group) * 1000 /
                  (group->frame_hz > 0 ? group->frame_hz : unknown_hz);
        if (isnan(ms) || ms > pass_ms[channel->pass])
            pass_ms[channel->pass] = ms;
    }
    return pass_ms[0] + pass_ms[1];
}

void epd_lut_decode(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    struct epd_lut whole = *lut;
    epd_lut_take_panel_settings(&whole);
    *waveform = (struct epd_waveform){ 0 };
    add_channels(&whole, waveform);
    epd_lut_take_quantities(lut, &whole, waveform);
    if (lut->layout->finish)
        lut->layout->finish(&whole, waveform);

    const double ms = epd_waveform_ms(waveform, NAN);
    if (ms > 0)
        waveform->duration_ms = ms * (1 + lut->layout->closing_frames / (double)waveform->frames);
    if (epd_waveform_ms(waveform, EPD_FASTEST_FRAME_HZ) > EPD_LONGEST_WAVEFORM_MS)
        waveform->doubt = "whether these bytes are meant for this layout, since they run so long";
    epd_waveform_weigh(waveform);
}

const struct epd_channel *epd_waveform_find(const struct epd_waveform *waveform, const char *name)
{
    for (size_t i = 0; i < waveform->channel_count; i++)
        if (strcmp(waveform->channels[i].name, name) == 0)
            return &waveform->channels[i];
    return NULL;
}
