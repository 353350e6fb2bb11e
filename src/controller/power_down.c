/* The way out of every command. High voltage left on and an interrupted waveform both ruin panels.
 */
#include "family.h"

static uint64_t longer(uint64_t one, uint64_t other)
{
    return one > other ? one : other;
}

enum epd_status epd_controller_let_work_end(struct epd_controller *controller, bool *is_idle,
                                            struct epd_error *err)
{
    struct epd_runner *runner = &controller->runner;
    const struct epd_chip *chip = controller->chip;
    const bool is_resting =
        chip->busy_when_off && !controller->state.high_voltage && runner->has_opcode;
    *is_idle =
        !runner->busy_is_broken && !controller->state.in_reset && (runner->seen_idle || is_resting);
    if (*is_idle || !runner->has_opcode || controller->state.asleep || controller->state.in_reset)
        return EPD_OK;

    const uint64_t stated_ms = longer(chip->busy.timeout_ms, runner->refresh.timeout_ms);
    uint64_t limit_us =
        longer(longer(stated_ms, runner->timeout_override_ms) * 1000, controller->last_deadline_us);
    /* With a broken BUSY wire the refresh may be running all the same. */
    if (runner->busy_is_broken && runner->refresh.typical_ms)
        limit_us = epd_refresh_blind_ms(&runner->refresh) * 1000ULL;
    if (runner->timeout_override_ms && !runner->must_not_cut)
        limit_us = longer(runner->timeout_override_ms, EPD_POWER_OFF_MS) * 1000;
    if (runner->quiet_us >= limit_us)
        return EPD_OK;
    const unsigned left_ms = (unsigned)((limit_us - runner->quiet_us + 999) / 1000);
    if (runner->busy_is_broken)
        return epd_controller_step(controller, epd_step_delay_ms(left_ms), err);
    /* The limit has taken the override into account. */
    const unsigned override_ms = runner->timeout_override_ms;
    runner->timeout_override_ms = 0;
    const enum epd_status status =
        epd_controller_step(controller, epd_step_wait_idle(chip, left_ms), err);
    runner->timeout_override_ms = override_ms;
    *is_idle = status == EPD_OK;
    return status;
}

static void select_chips(struct epd_controller *controller, unsigned chips)
{
    const struct epd_step step = { .kind = EPD_STEP_SELECT, .count = chips };
    if (controller->chip->spi.needs_cs2 && chips != epd_bus_selected(controller->runner.bus))
        (void)epd_controller_step(controller, step, NULL);
}

/* A script may have left it open, and the flash would take power-off for one of its own commands.
 */
static void close_flash(struct epd_controller *controller)
{
    if (controller->flash_is_open)
        (void)epd_controller_step(
            controller, EPD_COMMAND(epd_chip_flash_access(controller->chip)->opcode, 0x00), NULL);
}

static void switch_vpp_off(struct epd_controller *controller)
{
    if (controller->vpp_on)
        (void)epd_controller_step(controller, (struct epd_step){ .kind = EPD_STEP_VPP }, NULL);
}

/* Failures of the adapter stay in the bus, which is checked at the end. */
static void play_blind(struct epd_controller *controller, const struct epd_script *script,
                       bool pins_only)
{
    for (size_t i = 0; i < script->count; i++) {
        const struct epd_step *step = &script->steps[i];
        if (step->kind == EPD_STEP_RESET || step->kind == EPD_STEP_DELAY ||
            ((step->kind == EPD_STEP_COMMAND || step->kind == EPD_STEP_SELECT) && !pins_only))
            (void)epd_controller_step(controller, *step, NULL);
        else if (step->kind == EPD_STEP_WAIT && !pins_only)
            (void)epd_controller_step(controller, epd_step_delay_ms(EPD_BLIND_WAIT_MS), NULL);
    }
}

/* For a chip whose state is unknown: a reset turns the booster off even if no command is heard. */
static void force_to_rest(struct epd_controller *controller)
{
    select_chips(controller, EPD_BOTH_CHIPS);
    close_flash(controller);
    if (controller->state.high_voltage)
        play_blind(controller, &controller->chip->off, false);
    play_blind(controller, &controller->chip->reset, true);
    play_blind(controller, &controller->chip->sleep, false);
}

enum epd_status epd_controller_run_on_all(struct epd_controller *controller,
                                          const struct epd_script *script, struct epd_error *err)
{
    const struct epd_chip_state *each = controller->state_of_chip;
    close_flash(controller);
    if (!each[0].asleep) {
        select_chips(controller, each[1].asleep ? EPD_FIRST_CHIP : EPD_BOTH_CHIPS);
        return epd_controller_run(controller, script, err);
    }
    /* BUSY may come from the first chip alone. */
    select_chips(controller, EPD_SECOND_CHIP);
    play_blind(controller, script, false);
    return EPD_OK;
}

static enum epd_status go_to_rest(struct epd_controller *controller, struct epd_error *err)
{
    if (controller->state.high_voltage)
        EPD_TRY(epd_controller_run_on_all(controller, &controller->chip->off, err));
    return epd_controller_run_on_all(controller, &controller->chip->sleep, err);
}

/* On one chip select, no command reaches only that chip of a pair which is awake. */
static bool is_half_asleep(const struct epd_controller *controller)
{
    const struct epd_chip_state *each = controller->state_of_chip;
    return each[0].asleep != each[1].asleep && !controller->chip->spi.needs_cs2;
}

static enum epd_status attempt(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_bus *bus = controller->runner.bus;
    const bool lost_traffic = epd_bus_has_failed(bus);
    if (lost_traffic)
        EPD_TRY(epd_bus_recover(bus, err));

    bool is_idle;
    enum epd_status status = epd_controller_let_work_end(controller, &is_idle, err);
    if (status == EPD_ERR_ADAPTER)
        return status;
    controller->vpp_on |= lost_traffic && epd_bus_wiring(bus)->vpp != EPD_PIN_NONE;
    switch_vpp_off(controller);
    if (lost_traffic || (!is_idle && !controller->state.asleep) || is_half_asleep(controller)) {
        force_to_rest(controller);
    } else if (!controller->state.asleep) {
        status = go_to_rest(controller, err);
        if (status == EPD_ERR_PANEL)
            force_to_rest(controller);
    }
    EPD_TRY(epd_bus_flush(bus, err));
    return status;
}

enum epd_status epd_controller_power_down(struct epd_controller *controller, struct epd_error *err)
{
    if (!controller->needs_power_down)
        return EPD_OK;
    struct epd_runner *runner = &controller->runner;
    const bool had_to_finish = runner->must_finish;
    runner->must_finish = true;
    epd_runner_note(runner, "power down");
    const bool had_failed = epd_bus_has_failed(runner->bus);
    const enum epd_status status = attempt(controller, err);
    const bool at_rest =
        status != EPD_ERR_ADAPTER || (!had_failed && attempt(controller, NULL) != EPD_ERR_ADAPTER);
    runner->must_finish = had_to_finish;
    controller->needs_power_down = !at_rest;
    return status;
}

enum epd_status epd_controller_stand_by(struct epd_controller *controller, struct epd_error *err)
{
    if (!controller->needs_power_down)
        return EPD_OK;
    bool is_idle;
    struct epd_bus *bus = controller->runner.bus;
    if (!epd_bus_has_failed(bus) && !controller->vpp_on &&
        epd_controller_let_work_end(controller, &is_idle, NULL) == EPD_OK &&
        (!controller->state.high_voltage ||
         (is_idle &&
          epd_controller_run_on_all(controller, &controller->chip->off, NULL) == EPD_OK)) &&
        !controller->state.high_voltage && epd_bus_flush(bus, NULL) == EPD_OK)
        return EPD_OK;
    return epd_controller_power_down(controller, err);
}
