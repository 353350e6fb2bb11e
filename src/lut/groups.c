/* The groups of phases in a table, whatever its layout, and the notes that go with them. */
#include "layout.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *epd_level_symbol(enum epd_level level)
{
    static const char *const symbols[EPD_LEVEL_COUNT] = { "0", "+", "-", "w", "z", "v" };
    return symbols[level];
}

enum epd_level epd_level_of_symbol(char symbol)
{
    enum epd_level level = 0;
    while (level < EPD_LEVEL_COUNT && *epd_level_symbol(level) != tolower((unsigned char)symbol))
        level++;
    return level;
}

const char *epd_level_name(enum epd_level level)
{
    static const char *const names[EPD_LEVEL_COUNT] = { "ground", "high",     "low",
                                                        "weak",   "floating", "weak-low" };
    return names[level];
}

unsigned epd_bits_get(const struct epd_lut_table *table, struct epd_bits bits)
{
    return bits.at < table->size ? table->bytes[bits.at] >> bits.shift & ((1U << bits.width) - 1)
                                 : 0;
}

struct epd_group_place epd_place_packed_group(const struct epd_lut_row *row, unsigned group)
{
    const size_t at = row->start + 7 * (size_t)group;
    struct epd_group_place place = { .pair_repeats = { { at + 5, 0, 8 }, { at + 6, 0, 8 } },
                                     .repeat = { at, 0, 8 } };
    for (unsigned p = 0; p < 4; p++) {
        place.levels[p] = (struct epd_bits){ at + 1 + p, 6, 2 };
        place.frames[p] = (struct epd_bits){ at + 1 + p, 0, 6 };
    }
    return place;
}

struct epd_group epd_lut_group_at(const struct epd_lut *lut, const struct epd_lut_row *row,
                                  unsigned number)
{
    const struct epd_lut_table *table = epd_lut_get(lut, row->opcode);
    const struct epd_group_place place = lut->layout->place(row, number);
    struct epd_group group = {
        .number = number,
        .repeat = place.least_runs + epd_bits_get(table, place.repeat) +
                  (epd_bits_get(table, place.repeat_high) << place.repeat.width),
    };
    for (size_t p = 0; p < (place.frames[4].width ? 8 : 4); p++) {
        const struct epd_bits runs = place.pair_repeats[p / 2];
        group.pair_repeat[p / 2] = runs.width ? place.least_runs + epd_bits_get(table, runs) : 1;
        group.phases[p] = (struct epd_phase){
            epd_level_of_symbol(row->levels[epd_bits_get(table, place.levels[p])]),
            epd_bits_get(table, place.frames[p])
        };
    }
    return group;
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

const struct epd_group *epd_channel_find(const struct epd_channel *channel, unsigned number)
{
    for (size_t i = 0; channel && i < channel->group_count; i++)
        if (channel->groups[i].number == number)
            return &channel->groups[i];
    return NULL;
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
