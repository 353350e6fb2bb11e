/* The steps from the last reset to a refresh, with `send` in the place of the picture. */
#include "products.h"

#include "controller/ssd16xx/ssd16xx.h"
#include "controller/uc81xx/uc81xx.h"

#include <sys/param.h>

struct writer {
    const struct epd_study *study;
    const struct epd_ram_packing *packing;
    const struct epd_registers *registers;
    struct epd_buffer *out;
    bool is_ssd, is_in_mode;
    bool keeps_pauses; /* the last command was kept, and was no picture */
    bool has_waited;   /* since that command */
    unsigned selected; /* the chips that take the draft's next command */
};

static void write_opcode(const struct writer *writer, const char *verb, uint8_t opcode)
{
    const struct epd_register *known = writer->registers->by_opcode[opcode];
    if (known)
        epd_buffer_printf(writer->out, "%s %s", verb, known->name);
    else
        epd_buffer_printf(writer->out, "%s %02x", verb, opcode);
}

static void write_command(const struct writer *writer, const char *verb,
                          const struct epd_step *step)
{
    enum { WORDS_IN_A_LINE = 18, SHORTEST_RUN = 6 };
    const uint8_t *bytes = step->data.bytes;
    write_opcode(writer, verb, step->opcode);
    for (size_t at = 0, words = 0; at < step->data.size; words++) {
        size_t run = 1;
        while (at + run < step->data.size && bytes[at + run] == bytes[at])
            run++;
        epd_buffer_printf(writer->out, "%s %02x",
                          words && words % WORDS_IN_A_LINE == 0 ? "\ndata" : "", bytes[at]);
        if (run >= SHORTEST_RUN)
            epd_buffer_printf(writer->out, "*%zu", run);
        at += run >= SHORTEST_RUN ? run : 1;
    }
    epd_buffer_printf(writer->out, "\n");
}

/* A window's two ends, or with a `count` of 1 the counter at its start. */
static void write_coordinates(const struct writer *writer, uint8_t opcode, const unsigned *ends,
                              size_t count, bool is_wide)
{
    write_opcode(writer, "cmd", opcode);
    for (size_t i = 0; i < count; i++) {
        epd_buffer_printf(writer->out, " %02x", ends[i] & 0xff);
        if (is_wide)
            epd_buffer_printf(writer->out, " %02x", ends[i] >> 8);
    }
    epd_buffer_printf(writer->out, "\n");
}

static bool has_wide_coordinates(const struct writer *writer, uint8_t window)
{
    const struct epd_step *seen = writer->study->refresh->chips->registers[window];
    const struct epd_register *known = writer->registers->by_opcode[window];
    return (seen ? seen->data.size : known ? known->size : 0) > 2;
}

/* What a chip's RAM commands have added to their opcodes. */
static uint8_t mark_for(const struct writer *writer, size_t chip)
{
    return chip && writer->study->refresh->pairing == EPD_PAIR_BY_OPCODE ? SSD_FOR_SECOND_CHIP : 0;
}

/* Drivers fill a Solomon chip's RAM in pieces of all kinds; one window takes their place. */
static void write_addressing(const struct writer *writer, size_t chip)
{
    const struct epd_ram_area *area = &writer->study->refresh->chips[chip].area;
    const uint8_t mark = mark_for(writer, chip);
    const bool is_x_wide = has_wide_coordinates(writer, SSD_X_WINDOW),
               is_y_wide = has_wide_coordinates(writer, SSD_Y_WINDOW);
    const unsigned left = is_x_wide ? 8 * area->left : area->left,
                   right = is_x_wide ? 8 * area->right + 7 : area->right;
    const unsigned x[] = { area->x_falls ? right : left, area->x_falls ? left : right },
                   y[] = { area->y_falls ? area->bottom : area->top,
                           area->y_falls ? area->top : area->bottom };
    const unsigned entry = (area->x_falls ? 0 : SSD_X_RISES) | (area->y_falls ? 0 : SSD_Y_RISES);
    epd_buffer_printf(writer->out, "\n[%swhole-ram]\n", chip ? "second-" : "");
    write_coordinates(writer, mark | SSD_ENTRY_MODE, &entry, 1, false);
    write_coordinates(writer, mark | SSD_X_WINDOW, x, 2, is_x_wide);
    write_coordinates(writer, mark | SSD_Y_WINDOW, y, 2, is_y_wide);
    write_coordinates(writer, mark | SSD_X_COUNTER, x, 1, is_x_wide);
    write_coordinates(writer, mark | SSD_Y_COUNTER, y, 1, is_y_wide);
}

static void select_chips(struct writer *writer, unsigned chips)
{
    const enum epd_pairing pairing = writer->study->refresh->pairing;
    if (chips != writer->selected && pairing == EPD_PAIR_BY_CS2) {
        epd_step_format(&(struct epd_step){ .kind = EPD_STEP_SELECT, .count = chips }, writer->out);
        epd_buffer_printf(writer->out, "\n");
    } else if (chips != writer->selected && pairing == EPD_PAIR_BY_COMMAND) {
        const struct epd_step choose =
            EPD_COMMAND(UC_CHOOSE_CHIPS, (uint8_t)(chips % EPD_BOTH_CHIPS));
        write_command(writer, "cmd", &choose);
    }
    writer->selected = chips;
}

static void write_ram(struct writer *writer, size_t chip, size_t which)
{
    const struct epd_ram *ram = &writer->study->refresh->chips[chip].rams[which];
    const enum epd_ram_use use = writer->packing->rams[which].use;
    const struct epd_cut cut = epd_assembly_cut(writer->study, chip);
    struct epd_buffer *out = writer->out;
    if (use == EPD_RAM_UNUSED)
        return;
    if (!writer->is_in_mode) {
        select_chips(writer, EPD_BOTH_CHIPS);
        epd_buffer_printf(out, "\n[mode full]\ndo init\n");
    }
    select_chips(writer, 1U << chip);
    if (writer->is_ssd)
        epd_buffer_printf(out, "do %swhole-ram\n", chip ? "second-" : "");
    write_opcode(writer, use == EPD_RAM_FILLED ? "cmd" : "send",
                 mark_for(writer, chip) | ram->opcode);
    if (use == EPD_RAM_FILLED)
        epd_buffer_printf(out, " %02x*%zu", writer->packing->rams[which].filling, ram->bytes.size);
    else
        epd_buffer_printf(out, " %s", writer->packing->rams[which].plane.name);
    if (use != EPD_RAM_FILLED && cut.columns)
        epd_buffer_printf(out, " columns %d..%d", cut.first_column,
                          cut.first_column + (int)cut.columns - 1);
    epd_buffer_printf(out, "%s%s\n", use != EPD_RAM_FILLED && cut.is_folded ? " folded" : "",
                      cut.pairs_old ? " old-and-new" : "");
    writer->is_in_mode = true;
    writer->keeps_pauses = false;
}

static void take_command(struct writer *writer, const struct epd_step *step,
                         struct epd_meaning meaning)
{
    /* Left out are questions whose answers nobody would hear, and what write_ram does anew. */
    if (epd_dialect_asks_status(&writer->study->capture->dialect, step->opcode))
        return;
    writer->keeps_pauses = false;
    if (meaning.effects & (EPD_FILLS_RAM | EPD_ADDRESSES | EPD_REFRESHES | EPD_CHOOSES_CHIPS) ||
        !meaning.chips)
        return;
    writer->keeps_pauses = !writer->study->match.relative->chip.burns[step->opcode];
    if (!writer->keeps_pauses) {
        epd_warn(writer->study->options.watcher,
                 "command %02x may burn OTP, so the draft leaves it out", step->opcode);
        return;
    }
    select_chips(writer, meaning.chips);
    write_command(writer, "cmd", step);
    /* Also where the host only paused, as ours is faster. */
    writer->has_waited = meaning.effects & EPD_TURNS_BUSY;
    if (writer->has_waited)
        epd_buffer_printf(writer->out, "wait idle\n");
}

static void take_step(struct writer *writer, struct epd_step step, struct epd_meaning meaning)
{
    /* Longer ones are the host drawing, or waiting for its user. */
    enum { LONGEST_DELAY_US = 1000000 };
    if (step.kind == EPD_STEP_COMMAND) {
        take_command(writer, &step, meaning);
    } else if (step.kind == EPD_STEP_WAIT && writer->keeps_pauses && !writer->has_waited) {
        epd_write_wait(writer->study, &step, writer->out);
        epd_buffer_printf(writer->out, "\n");
    } else if (step.kind == EPD_STEP_DELAY && writer->keeps_pauses) {
        step.duration_us = MIN(step.duration_us, LONGEST_DELAY_US);
        epd_step_format(&step, writer->out);
        epd_buffer_printf(writer->out, "\n");
    }
}

/* The inherited [reset] stands for the recorded one, unless it lacks the soft reset. */
static size_t find_start(const struct epd_study *study)
{
    const size_t first = study->refresh->first_step;
    const struct epd_script *reset = &study->match.relative->chip.reset;
    const bool is_soft = first && study->capture->script.steps[first - 1].kind == EPD_STEP_COMMAND;
    return first - (is_soft && !epd_script_find_last(reset, reset->count, SSD_SOFT_RESET));
}

enum epd_status epd_write_draft_steps(const struct epd_study *study,
                                      const struct epd_ram_packing *packing,
                                      const struct epd_registers *registers, struct epd_buffer *out,
                                      struct epd_error *err)
{
    const struct epd_capture *capture = study->capture;
    const struct epd_refresh *refresh = study->refresh;
    struct writer writer = { .study = study,
                             .packing = packing,
                             .registers = registers,
                             .out = out,
                             .is_ssd = capture->dialect.chip->family == &epd_family_ssd16xx,
                             .selected = EPD_BOTH_CHIPS };
    struct epd_playback *playback = epd_playback_open(&capture->script, &capture->dialect, 0, 0);
    if (!playback)
        return epd_fail_memory(err);
    for (size_t chip = 0; writer.is_ssd && chip < refresh->chip_count; chip++)
        write_addressing(&writer, chip);
    epd_buffer_printf(out, "\n[init]\n");
    const struct epd_step *steps = capture->script.steps, *start = steps + find_start(study),
                          *end = steps + refresh->step;
    struct epd_meaning meaning = { 0 };
    for (const struct epd_step *step = steps; step <= end; step++) {
        meaning = epd_playback_step(playback);
        for (size_t i = 0; i < refresh->chip_count * EPD_RAM_COUNT; i++) {
            /* The RAM outlasts a reset, so its last write may lie before the start. */
            const struct epd_step *last =
                refresh->chips[i / EPD_RAM_COUNT].rams[i % EPD_RAM_COUNT].last_write;
            if (last && step == (last < start ? end : last))
                write_ram(&writer, i / EPD_RAM_COUNT, i % EPD_RAM_COUNT);
        }
        if (step >= start && step < end)
            take_step(&writer, *step, meaning);
    }
    epd_playback_close(playback);
    /* Some boards start one chip after the other. */
    select_chips(&writer, EPD_BOTH_CHIPS);
    const struct epd_step whole = epd_step_command(UC_REFRESH, NULL, 0);
    write_command(&writer, "refresh", meaning.effects & EPD_ADDRESSES ? &whole : end);
    return EPD_OK;
}
