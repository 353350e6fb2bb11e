#include "evidence.h"

#include <string.h>

enum epd_kinship epd_rams_kinship(const struct epd_ram *rams)
{
    if (rams[0].bytes.size != rams[1].bytes.size || epd_ram_is_blank(&rams[0]) ||
        epd_ram_is_blank(&rams[1]))
        return EPD_ONE_IS_BLANK;
    /* The last byte of a row may end in padding, which drivers fill as they like. */
    const size_t row_bytes = rams[0].row_bytes;
    bool both = false, neither = false, only_first = false, only_second = false;
    for (size_t i = 0; i < rams[0].bytes.size; i++) {
        if (row_bytes > 1 && i % row_bytes == row_bytes - 1)
            continue;
        const uint8_t first = rams[0].bytes.bytes[i], second = rams[1].bytes.bytes[i];
        both |= (first & second) != 0;
        neither |= (first | second) != 0xff;
        only_first |= (first & ~second) != 0;
        only_second |= (second & ~first) != 0;
    }
    if (!only_first && !only_second)
        return EPD_SAME_PICTURE;
    if (!both && !neither)
        return EPD_NEGATIVE;
    return both && neither && only_first && only_second ? EPD_FOUR_STATES : EPD_THREE_STATES;
}

unsigned epd_ram_list_codes(const struct epd_ram *ram)
{
    unsigned codes = 0;
    for (size_t i = 0; ram->bits > 1 && i < ram->bytes.size; i++)
        for (unsigned shift = 0; shift < 8; shift += ram->bits)
            codes |= 1U << ((unsigned)ram->bytes.bytes[i] >> shift & ((1U << ram->bits) - 1));
    return codes;
}

/* The last push that a table gives, or ground if it gives none. */
static enum epd_level last_drive(const struct epd_channel *channel)
{
    for (size_t group = channel->group_count; group--;) {
        for (size_t i = epd_group_phase_count(&channel->groups[group]); i--;) {
            const struct epd_phase *phase = &channel->groups[group].phases[i];
            if (phase->frames && (phase->level == EPD_LEVEL_HIGH || phase->level == EPD_LEVEL_LOW))
                return phase->level;
        }
    }
    return EPD_LEVEL_GROUND;
}

static bool has_ending(const char *text, const char *ending)
{
    return strlen(text) >= strlen(ending) &&
           strcmp(text + strlen(text) - strlen(ending), ending) == 0;
}

static bool find_waveform(const struct epd_chip_contents *contents, const struct epd_chip *chip,
                          struct epd_waveform *waveform)
{
    struct epd_lut lut;
    if (!epd_contents_find_lut(contents, chip, NULL, &lut))
        return false;
    epd_lut_decode(&lut, waveform);
    return true;
}

bool epd_waveform_is_negative(const struct epd_chip_contents *contents, const struct epd_chip *chip)
{
    struct epd_waveform waveform;
    if (!find_waveform(contents, chip, &waveform))
        return false;
    bool whites_end[EPD_LEVEL_COUNT] = { false }, blacks_end[EPD_LEVEL_COUNT] = { false };
    for (size_t i = 0; i < waveform.channel_count; i++) {
        const struct epd_channel *channel = &waveform.channels[i];
        whites_end[last_drive(channel)] |= has_ending(channel->role, "white");
        blacks_end[last_drive(channel)] |= has_ending(channel->role, "black");
    }
    return whites_end[EPD_LEVEL_HIGH] && !whites_end[EPD_LEVEL_LOW] && blacks_end[EPD_LEVEL_LOW] &&
           !blacks_end[EPD_LEVEL_HIGH];
}

bool epd_waveform_is_idle(const struct epd_chip_contents *contents, const struct epd_chip *chip)
{
    struct epd_waveform waveform;
    bool is_idle = find_waveform(contents, chip, &waveform);
    for (size_t i = 0; is_idle && i < waveform.channel_count; i++)
        is_idle = last_drive(&waveform.channels[i]) == EPD_LEVEL_GROUND;
    return is_idle;
}

enum epd_status epd_mode_play(const struct epd_dialect *dialect, const struct epd_model *model,
                              enum epd_mode_kind kind, struct epd_playback **playback,
                              const struct epd_refresh **refresh, struct epd_error *err)
{
    const struct epd_script *script = &model->modes[kind].script;
    *playback =
        epd_playback_open(script, &(struct epd_dialect){ &model->chip, dialect->typical }, 0, 0);
    for (size_t left = epd_script_find_refresh(script) + 1; *playback && left; left--)
        epd_playback_step(*playback);
    return epd_playback_seek(*playback, 0, NULL, refresh, err);
}

const struct epd_step *epd_ram_send(const struct epd_ram *ram)
{
    return ram->last_write && ram->last_write->kind == EPD_STEP_SEND ? ram->last_write : NULL;
}

unsigned epd_send_bits(const struct epd_step *send)
{
    return send->plane->bits << send->cut.pairs_old;
}
