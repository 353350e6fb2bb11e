/* Keeps the registers and RAMs of the chips that a script addresses. */
#include "played_chip.h"

#include "controller/family.h"

#include <stdlib.h>
#include <string.h>

struct epd_playback {
    const struct epd_script *script;
    struct epd_dialect dialect;
    size_t next_step;
    unsigned selected;
    struct epd_chip_state *states;
    struct epd_played_chip *chips;
    struct epd_refresh refresh;
};

/* The second of two cascaded chips takes its RAM commands under other opcodes. Gives it the usual
 * one. */
static bool is_for_cascaded_chip(const struct epd_dialect *dialect, struct epd_step *step)
{
    const uint8_t bit = dialect->chip ? dialect->chip->family->cascade_bit : 0;
    struct epd_step plain = *step;
    plain.opcode ^= bit;
    if (!(step->opcode & bit) ||
        !(epd_step_effects(dialect, &plain) & (EPD_ADDRESSES | EPD_FILLS_RAM)))
        return false;
    *step = plain;
    return true;
}

static void count_chips(struct epd_playback *playback)
{
    const struct epd_dialect *dialect = &playback->dialect;
    struct epd_refresh *refresh = &playback->refresh;
    unsigned chips =
        dialect->chip && dialect->chip->spi.needs_cs2 ? EPD_BOTH_CHIPS : EPD_FIRST_CHIP;
    refresh->pairing = EPD_PAIR_BY_CS2;
    for (size_t i = 0; i < playback->script->count; i++) {
        struct epd_step step = playback->script->steps[i];
        if (step.kind == EPD_STEP_SELECT) {
            chips |= step.count;
        } else if (epd_step_effects(dialect, &step) & EPD_CHOOSES_CHIPS) {
            refresh->pairing = EPD_PAIR_BY_COMMAND;
            chips |= EPD_BOTH_CHIPS | step.data.bytes[0];
        } else if (is_for_cascaded_chip(dialect, &step)) {
            refresh->pairing = EPD_PAIR_BY_OPCODE;
            chips |= EPD_SECOND_CHIP;
        }
    }
    for (; chips; chips >>= 1)
        refresh->chip_count++;
    if (refresh->chip_count == 1)
        refresh->pairing = EPD_UNPAIRED;
}

struct epd_playback *epd_playback_open(const struct epd_script *script,
                                       const struct epd_dialect *dialect, unsigned width,
                                       unsigned height)
{
    struct epd_playback *playback = calloc(1, sizeof *playback);
    if (!playback)
        return NULL;
    *playback = (struct epd_playback){ .script = script, .dialect = *dialect, .selected = ~0U };
    count_chips(playback);
    const size_t count = playback->refresh.chip_count;
    playback->states = calloc(count, sizeof *playback->states);
    playback->chips = calloc(count, sizeof *playback->chips);
    playback->refresh.chips = calloc(count, sizeof *playback->refresh.chips);
    if (!playback->states || !playback->chips || !playback->refresh.chips) {
        playback->refresh.chip_count = 0;
        epd_playback_close(playback);
        return NULL;
    }
    struct epd_played_chip chip = { .given_width = width / (unsigned)count,
                                    .given_height = height,
                                    .must_crop = width };
    if (!width && dialect->chip) {
        chip.given_width = 8 * dialect->chip->ram_row_bytes;
        chip.given_height = dialect->chip->ram_rows;
    }
    for (size_t i = 0; i < count; i++) {
        playback->chips[i] = chip;
        playback->chips[i].contents = &playback->refresh.chips[i];
    }
    return playback;
}

static void store(struct epd_playback *playback, struct epd_played_chip *chip,
                  const struct epd_step *plain, unsigned effects)
{
    struct epd_chip_contents *contents = chip->contents;
    chip->step = &playback->script->steps[playback->next_step - 1];
    if (effects & EPD_RESETS) {
        playback->refresh.first_step = playback->next_step;
        memset(contents->registers, 0, sizeof contents->registers);
    }
    if (effects & EPD_SETS && plain->kind == EPD_STEP_COMMAND)
        contents->registers[plain->opcode] = chip->step;
    if (playback->dialect.chip && effects != EPD_SETS && !(effects & EPD_ANSWERS))
        playback->dialect.chip->family->store(chip, plain, effects);
}

struct epd_meaning epd_playback_step(struct epd_playback *playback)
{
    struct epd_step step = playback->script->steps[playback->next_step++];
    const size_t count = playback->refresh.chip_count;
    if (step.kind == EPD_STEP_SELECT || (step.kind == EPD_STEP_RESET && !step.high))
        playback->selected = step.kind == EPD_STEP_SELECT ? step.count : ~0U;
    unsigned selected = playback->selected;
    if (playback->refresh.pairing == EPD_PAIR_BY_OPCODE) {
        if (is_for_cascaded_chip(&playback->dialect, &step))
            selected = EPD_SECOND_CHIP;
        else if (epd_step_effects(&playback->dialect, &step) & (EPD_ADDRESSES | EPD_FILLS_RAM))
            selected = EPD_FIRST_CHIP;
    }
    /* A recording may lack the reset or the power cycle that woke the chip. */
    for (size_t i = 0; i < count && epd_step_has_opcode(&step); i++) {
        struct epd_chip_state *state = &playback->states[i];
        if (selected >> i & 1 && (!state->chosen_chips || state->chosen_chips >> i & 1))
            state->asleep = false;
        state->in_reset = false;
    }
    const struct epd_meaning meaning =
        epd_chips_follow(&playback->dialect, playback->states, count, selected, &step);
    for (size_t i = 0; i < count; i++)
        if (meaning.chips >> i & 1)
            store(playback, &playback->chips[i], &step, meaning.effects);
    playback->refresh.number += (meaning.effects & EPD_REFRESHES) != 0;
    return meaning;
}

struct epd_chip_state epd_playback_state(const struct epd_playback *playback)
{
    struct epd_chip_state all = playback->states[0];
    for (size_t i = 1; i < playback->refresh.chip_count; i++)
        epd_chip_state_join(&all, &playback->states[i]);
    return all;
}

enum epd_status epd_playback_seek(struct epd_playback *playback, size_t number,
                                  const struct epd_refresh *like,
                                  const struct epd_refresh **refresh, struct epd_error *err)
{
    if (!playback)
        return epd_fail_memory(err);
    *refresh = &playback->refresh;
    while (playback->refresh.number < number) {
        playback->refresh.step = playback->next_step;
        if (playback->next_step == playback->script->count)
            break;
        epd_playback_step(playback);
    }
    for (size_t i = 0; i < playback->refresh.chip_count; i++) {
        if (like && i < like->chip_count && like->chips[i].width) {
            playback->chips[i].written.x_falls = like->chips[i].area.x_falls;
            playback->chips[i].written.y_falls = like->chips[i].area.y_falls;
        }
        playback->refresh.chips[i].state = playback->states[i];
        if (playback->dialect.chip)
            playback->dialect.chip->family->show(&playback->chips[i]);
        for (size_t ram = 0; ram < EPD_RAM_COUNT; ram++)
            EPD_TRY(epd_buffer_check(&playback->refresh.chips[i].rams[ram].bytes, err));
    }
    return EPD_OK;
}

void epd_playback_close(struct epd_playback *playback)
{
    if (!playback)
        return;
    for (size_t i = 0; i < playback->refresh.chip_count; i++) {
        for (size_t ram = 0; ram < EPD_RAM_COUNT; ram++) {
            epd_buffer_free(&playback->chips[i].cells[ram]);
            epd_buffer_free(&playback->refresh.chips[i].rams[ram].bytes);
        }
    }
    free(playback->states);
    free(playback->chips);
    free(playback->refresh.chips);
    free(playback);
}
