/* The pieces from which each layout's decoder builds a waveform. */
#include "layout.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const epd_lut_transitions[5] = { "black to black", "black to white", "white to black",
                                             "white to white", NULL };

struct epd_channel *epd_lut_add_channel(struct epd_waveform *waveform, const char *name,
                                        const char *role)
{
    struct epd_channel *channel = &waveform->channels[waveform->channel_count++];
    *channel = (struct epd_channel){ .name = name,
                                     .role = role ? role : "common electrode",
                                     .is_vcom = !role };
    return channel;
}

void epd_lut_add_group(struct epd_channel *channel, const struct epd_group *group)
{
    if (epd_group_frames(group))
        channel->groups[channel->group_count++] = *group;
}

enum epd_level epd_lut_level_at(uint8_t levels, unsigned position, enum epd_level code_3)
{
    const unsigned code = levels >> (6 - 2 * position) & 3;
    return code == 3 ? code_3 : (enum epd_level)code;
}

enum epd_level epd_lut_weak_or_floating(const struct epd_channel *channel)
{
    return channel->is_vcom ? EPD_LEVEL_FLOATING : EPD_LEVEL_WEAK;
}

uint8_t epd_lut_setting(const struct epd_lut *lut, uint8_t opcode, uint8_t otherwise)
{
    const struct epd_lut_table *table = epd_lut_get(lut, opcode);
    return table ? table->bytes[0] : otherwise;
}

void epd_lut_add_note(struct epd_waveform *waveform, const char *format, ...)
{
    if (waveform->note_count == EPD_COUNT(waveform->notes))
        return;
    char *note = waveform->notes[waveform->note_count];
    va_list args;
    va_start(args, format);
    vsnprintf(note, sizeof waveform->notes[0], format, args);
    va_end(args);
    for (size_t i = 0; i < waveform->note_count; i++)
        if (strcmp(waveform->notes[i], note) == 0)
            return;
    waveform->note_count++;
}

void epd_lut_add_packed_groups(struct epd_channel *channel, const uint8_t *bytes, size_t count,
                               double frame_hz)
{
    for (unsigned n = 0; n < count; n++, bytes += 7) {
        struct epd_group group = { .number = n,
                                   .pair_repeat = { bytes[5], bytes[6] },
                                   .repeat = bytes[0],
                                   .frame_hz = frame_hz };
        for (unsigned p = 0; p < 4; p++)
            group.phases[p] =
                (struct epd_phase){ epd_lut_level_at(bytes[1 + p], 0,
                                                     epd_lut_weak_or_floating(channel)),
                                    bytes[1 + p] & 0x3fU };
        epd_lut_add_group(channel, &group);
    }
}

long epd_group_phase_frames(const struct epd_group *group, size_t phase)
{
    return (long)group->phases[phase].frames * (long)group->pair_repeat[phase / 2] *
           (long)group->repeat;
}

long epd_group_frames(const struct epd_group *group)
{
    long frames = 0;
    for (size_t phase = 0; phase < EPD_COUNT(group->phases); phase++)
        frames += epd_group_phase_frames(group, phase);
    return frames;
}

size_t epd_group_phase_count(const struct epd_group *group)
{
    return group->pair_repeat[2] ? 8 : 4;
}
