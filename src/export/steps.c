/* Turns a sequence into statements that wait and fail as script/runner.c does. */
#include "driver.h"

#include <inttypes.h>

static bool is_powered(const struct epd_body *body)
{
    return body->chips[0].high_voltage || body->chips[1].high_voltage;
}

/* What the statements so far have left behind. */
struct progress {
    uint64_t rise_us; /* that BUSY may still take to show the last command */
    bool is_powered;  /* the driver's variable */
};

static uint64_t whole_ms(uint64_t duration_us)
{
    return (duration_us + 999) / 1000;
}

static void write_pause(struct epd_body *body, const struct epd_step *step,
                        struct progress *progress)
{
    const struct epd_busy_line *busy = &body->driver->model->chip.busy;
    if (step->kind == EPD_STEP_DELAY) {
        epd_body_line(body, NULL, "epd_delay_ms(%" PRIu64 ");", whole_ms(step->duration_us));
        progress->rise_us -=
            step->duration_us < progress->rise_us ? step->duration_us : progress->rise_us;
        return;
    }
    if (body->is_blind) {
        epd_body_line(body, NULL, "epd_delay_ms(%d);", EPD_BLIND_WAIT_MS);
        return;
    }
    const uint64_t rise_ms = step->high == busy->high ? 0 : whole_ms(progress->rise_us);
    const char *level = step->high == busy->high ? "BUSY" : "IDLE";
    progress->rise_us = 0;
    if (body->driver->model->chip.may_rest_busy && body->chips[0].was_powered_off &&
        !is_powered(body))
        epd_body_line(body, "after a power-off, BUSY may never move",
                      "(void)wait_until(%s, %" PRIu64 ", %d);", level, rise_ms, EPD_POWER_OFF_MS);
    else
        epd_body_line(body, NULL, "TRY(wait_until(%s, %" PRIu64 ", %" PRIu64 "));", level, rise_ms,
                      step->duration_us ? whole_ms(step->duration_us) : busy->timeout_ms);
}

static void write_other(struct epd_body *body, const struct epd_step *step,
                        struct progress *progress)
{
    static const char *const choices[] = { NULL, "FIRST_CHIP", "SECOND_CHIP", "BOTH_CHIPS" };
    const bool has_cs2 = body->driver->model->chip.spi.needs_cs2;
    const unsigned selected = step->kind == EPD_STEP_SELECT                 ? step->count
                              : step->kind == EPD_STEP_RESET && !step->high ? EPD_BOTH_CHIPS
                                                                            : body->selected;
    if (has_cs2 && selected != body->selected)
        epd_body_line(body, NULL, "chips = %s;", choices[selected]);
    body->selected = has_cs2 ? selected : EPD_BOTH_CHIPS;
    if (step->kind == EPD_STEP_RESET)
        epd_body_line(body, NULL, "epd_set_reset(%s);", step->high ? "true" : "false");
    else if (step->kind == EPD_STEP_DELAY || step->kind == EPD_STEP_WAIT)
        write_pause(body, step, progress);
    else if (epd_step_is_read(step))
        body->driver->skips_reads = true;
}

/* If the steps from `first` on are those of a `send`, their number for each row; else 0. */
static size_t count_steps_per_row(const struct epd_script *script, size_t first, unsigned rows)
{
    size_t send = first, next;
    while (send < script->count && script->steps[send].kind != EPD_STEP_SEND)
        send++;
    if (send == script->count || script->steps[send].count == rows)
        return send == first;
    for (next = send + 1; script->steps[next].kind != EPD_STEP_SEND;)
        next++;
    return next - send == send + 1 - first ? next - send : 0;
}

static size_t count_commands(const struct epd_script *script, size_t first, unsigned rows)
{
    size_t end = first;
    while (end < script->count && script->steps[end].kind == EPD_STEP_COMMAND &&
           !count_steps_per_row(script, end, rows))
        if (script->steps[end++].is_refresh)
            break;
    return end - first;
}

static void follow(struct epd_body *body, const struct epd_step *steps, size_t count,
                   struct progress *progress)
{
    const struct epd_chip *chip = &body->driver->model->chip;
    for (const struct epd_step *step = steps; step < steps + count; step++) {
        epd_chips_follow(&(struct epd_dialect){ .chip = chip }, body->chips, EPD_COUNT(body->chips),
                         body->selected, step);
        if (step->kind == EPD_STEP_COMMAND || step->kind == EPD_STEP_SEND ||
            step->kind == EPD_STEP_RESET)
            progress->rise_us = chip->busy.rise_us;
    }
    if (is_powered(body) != progress->is_powered && !body->is_blind)
        epd_body_line(body, NULL, "is_powered = %s;", is_powered(body) ? "true" : "false");
    progress->is_powered = is_powered(body);
}

enum epd_status epd_body_steps(struct epd_body *body, const struct epd_script *script,
                               struct epd_error *err)
{
    const unsigned rows = body->driver->model->glass.height;
    struct progress progress = { .is_powered = is_powered(body) };
    for (size_t i = 0, taken; i < script->count; i += taken) {
        const struct epd_step *step = &script->steps[i];
        const size_t per_row = count_steps_per_row(script, i, rows);
        if (per_row) {
            EPD_TRY(epd_body_send(body, step, per_row, err));
            taken = per_row * (step[per_row - 1].count < rows ? rows : 1);
        } else if ((taken = count_commands(script, i, rows))) {
            epd_body_commands(body, step, taken);
        } else {
            write_other(body, step, &progress);
            taken = 1;
        }
        follow(body, step, taken, &progress);
        if (step[taken - 1].is_refresh && !body->is_blind) {
            epd_body_line(body, NULL, "TRY(wait_for_refresh(%u));", body->refresh_ms);
            progress.rise_us = 0;
        }
    }
    return EPD_OK;
}
