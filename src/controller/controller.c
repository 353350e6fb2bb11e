/* Sends steps, follows the chip's state, and trusts no read that was not proven. */
#include "family.h"

#include "epd/file.h"

#include <string.h>

struct epd_step epd_step_delay_ms(unsigned duration_ms)
{
    return (struct epd_step){ .kind = EPD_STEP_DELAY, .duration_us = duration_ms * 1000ULL };
}

static enum epd_status test_wire(struct epd_controller *controller, struct epd_error *err)
{
    if (controller->chip->answers_on_tout && epd_bus_wiring(controller->runner.bus)->has_tout)
        return EPD_OK;
    if (!controller->wire_is_tested)
        EPD_TRY(epd_bus_test_read_wire(controller->runner.bus, &controller->wire_is_tested, err));
    if (!controller->wire_is_tested)
        return epd_fail(err, EPD_ERR_PANEL,
                        "there is no read path: D2 does not follow D1. Join both to SDA (on "
                        "Adafruit's board, turn the I2C switch on), and check that SDA is not "
                        "shorted to the supply or to ground");
    return EPD_OK;
}

/* A lone chip is followed as two that hear the same. */
static struct epd_meaning follow_chips(const struct epd_controller *controller,
                                       struct epd_chip_state *each, const struct epd_step *step)
{
    const unsigned selected =
        controller->chip->spi.needs_cs2 ? epd_bus_selected(controller->runner.bus) : EPD_BOTH_CHIPS;
    return epd_chips_follow(&(struct epd_dialect){ .chip = controller->chip }, each,
                            EPD_COUNT(controller->state_of_chip), selected, step);
}

static void follow(struct epd_controller *controller, const struct epd_step *step)
{
    struct epd_chip_state *state = &controller->state, *each = controller->state_of_chip;
    controller->flash_is_open =
        epd_flash_is_open_after(controller->chip, controller->flash_is_open, step);
    if (step->kind == EPD_STEP_VPP)
        controller->vpp_on = step->high;
    else if (step->kind == EPD_STEP_WAIT)
        controller->last_deadline_us = step->duration_us;
    controller->runner.is_driving |=
        follow_chips(controller, each, step).effects & EPD_REFRESHES || step->is_refresh ||
        (epd_step_has_opcode(step) && controller->chip->burns[step->opcode]);
    *state = each[0];
    epd_chip_state_join(state, &each[1]);
    if (state->asleep || state->in_reset)
        controller->reads_are_proven = false;
}

static enum epd_status follow_and_send(struct epd_controller *controller,
                                       const struct epd_step *step, struct epd_error *err)
{
    struct epd_runner *runner = &controller->runner;
    const bool had_high_voltage = controller->state.high_voltage;
    follow(controller, step);
    /* With the voltages up, any command may drive the glass, as VCOM sensing does. */
    if (epd_step_has_opcode(step))
        runner->must_not_cut = had_high_voltage && controller->state.high_voltage;
    runner->must_not_cut |= runner->is_driving || controller->may_burn;
    runner->may_rest_busy = controller->chip->may_rest_busy && controller->state.was_powered_off &&
                            !controller->state.high_voltage && !runner->is_driving;
    EPD_TRY(epd_runner_step(runner, step, err));
    if (runner->seen_idle || controller->state.in_reset)
        runner->is_driving = runner->must_not_cut = false;
    return EPD_OK;
}

enum epd_status epd_controller_step(struct epd_controller *controller, struct epd_step step,
                                    struct epd_error *err)
{
    const struct epd_script alone = { .steps = &step, .count = 1 };
    const bool may_burn =
        controller->may_burn && !epd_bus_transport(controller->runner.bus)->why_no_burns;
    if (!may_burn && epd_chip_find_burn(controller->chip, &alone))
        return epd_fail(err, EPD_ERR_REFUSED,
                        "this step burns OTP, and no burn was confirmed; "
                        "give --confirm-burn and --vpp if you mean it");
    if (!may_burn && epd_chip_find_flash_write(controller->chip, controller->flash_is_open, &alone))
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "command %02x could erase or overwrite the flash chip that holds the waveforms; "
            "close the flash first, with \"cmd flash-access 00\"",
            step.opcode);
    EPD_TRY(epd_runner_check_stop(&controller->runner, err));
    if (epd_step_is_read(&step))
        EPD_TRY(test_wire(controller, err));
    controller->needs_power_down = true;
    return follow_and_send(controller, &step, err);
}

enum epd_status epd_controller_perform(struct epd_controller *controller, struct epd_step command,
                                       unsigned deadline_ms, struct epd_error *err)
{
    EPD_TRY(epd_controller_step(controller, command, err));
    controller->last_deadline_us = deadline_ms * 1000ULL;
    return epd_controller_step(controller, epd_step_wait_idle(controller->chip, deadline_ms), err);
}

bool epd_controller_lacks_framing(const struct epd_controller *controller)
{
    const struct epd_bus *bus = controller->runner.bus;
    const struct epd_spi spi = epd_bus_spi(bus);
    return controller->chip->family->find_framing && epd_bus_wiring(bus)->three_wire &&
           spi.burst_read && spi.read_framing == EPD_FRAMING_UNKNOWN;
}

/* In the middle of other work, where the chip cannot be reset afterwards. */
static enum epd_status find_framing_in_passing(struct epd_controller *controller,
                                               struct epd_error *err)
{
    bool is_restored;
    EPD_TRY(epd_controller_prove_reads(controller, err));
    EPD_TRY(controller->chip->family->find_framing(&controller->runner, &is_restored, err));
    if (is_restored)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_PANEL,
                    "to learn how this chip answers in 3-wire SPI, epdctl wrote a test value to "
                    "the VCOM register. It could not save the old value, because SDA does not "
                    "float high; fit a 10k pull-up to SDA, or use 4-wire SPI");
}

static enum epd_status prepare_read(struct epd_controller *controller, const struct epd_step *step,
                                    struct epd_error *err)
{
    const bool is_long_read = step->kind == EPD_STEP_READ && step->count > 1;
    return is_long_read && epd_controller_lacks_framing(controller)
               ? find_framing_in_passing(controller, err)
               : EPD_OK;
}

enum epd_status epd_controller_read_once(struct epd_controller *controller, struct epd_step step,
                                         uint8_t *reply, struct epd_error *err)
{
    EPD_TRY(prepare_read(controller, &step, err));
    EPD_TRY(epd_controller_step(controller, step, err));
    memcpy(reply, controller->runner.reply.bytes, step.count);
    return EPD_OK;
}

enum epd_status epd_check_same_answer(uint8_t opcode, const uint8_t *first, const uint8_t *second,
                                      size_t size, struct epd_error *err)
{
    if (memcmp(first, second, size) == 0)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_PANEL,
                    "the read path is unreliable: two reads of command %02x differ. Shorten the "
                    "wires, check the ground, or lower --speed",
                    opcode);
}

enum epd_status epd_controller_read(struct epd_controller *controller, uint8_t opcode,
                                    uint8_t *reply, size_t size, struct epd_error *err)
{
    const struct epd_step step = { .kind = EPD_STEP_READ,
                                   .opcode = opcode,
                                   .count = (unsigned)size };
    EPD_TRY(epd_controller_read_once(controller, step, reply, err));
    EPD_TRY(epd_controller_step(controller, step, err));
    return epd_check_same_answer(opcode, reply, controller->runner.reply.bytes, size, err);
}

bool epd_answer_is_silence(const uint8_t *bytes, size_t size)
{
    /* The first bit of a floating line may still hold the last one written. */
    const uint8_t level = bytes[0] & 1 ? 0xff : 0x00;
    for (size_t i = 0; i < size; i++)
        if ((bytes[i] ^ level) & (i ? 0xff : 0x7f))
            return false;
    return true;
}

enum epd_status epd_controller_fail_silent(const struct epd_controller *controller, uint8_t opcode,
                                           uint8_t answer, struct epd_error *err)
{
    const char *why = epd_bus_transport(controller->runner.bus)->why_silent;
    if (why)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "this wiring cannot read: nothing answers command %02x. %s", opcode, why);
    return epd_fail(
        err, EPD_ERR_PANEL,
        "there is no read path: command %02x gave %02x, so the controller is not answering. Check "
        "the SDA wire; a one-way level shifter in it blocks reads. Check that the panel is powered "
        "and awake, and that --wires and --panel suit it",
        opcode, answer);
}

enum epd_status epd_controller_read_status_byte(struct epd_controller *controller, uint8_t *status,
                                                struct epd_error *err)
{
    const struct epd_family *family = controller->chip->family;
    const struct epd_step read = { .kind = EPD_STEP_READ,
                                   .opcode = family->status_opcode,
                                   .count = 1 };
    EPD_TRY(epd_controller_step(controller, read, err));
    *status = controller->runner.reply.bytes[0];
    EPD_TRY(epd_controller_step(controller, read, err));
    EPD_TRY(epd_check_same_answer(read.opcode, status, controller->runner.reply.bytes, 1, err));
    controller->reads_are_proven = family->is_status(*status);
    if (!controller->reads_are_proven && epd_bus_wiring(controller->runner.bus)->has_tout)
        return epd_fail(err, EPD_ERR_PANEL,
                        "there is no read path: the status on TOUT1 is %02x. Check that D2 goes to "
                        "pin 7 of the flex cable and not to D1, and that --panel names this model",
                        *status);
    return controller->reads_are_proven
               ? EPD_OK
               : epd_controller_fail_silent(controller, family->status_opcode, *status, err);
}

enum epd_status epd_controller_prove_reads(struct epd_controller *controller, struct epd_error *err)
{
    uint8_t status;
    return epd_controller_read_status_byte(controller, &status, err);
}

/* All ones or all zeros count as an answer only if the status register can be read too. */
static enum epd_status vouch_for_reply(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_runner *runner = &controller->runner;
    const uint8_t opcode = runner->last_opcode;
    const struct epd_buffer reply = runner->reply;
    if (!epd_answer_is_silence(reply.bytes, reply.size)) {
        controller->reads_are_proven = true;
        return EPD_OK;
    }
    const struct epd_register *known = runner->registers->by_opcode[opcode];
    if (!controller->chip->can[EPD_CAN_STATUS] || !known || !known->is_read)
        return epd_controller_fail_silent(controller, opcode, reply.bytes[0], err);
    if (controller->reads_are_proven)
        return EPD_OK;
    runner->reply = (struct epd_buffer){ 0 };
    const enum epd_status status = epd_controller_prove_reads(controller, err);
    epd_buffer_free(&runner->reply);
    runner->reply = reply;
    runner->last_opcode = opcode;
    return status;
}

/* Traces and vendors' scripts write "cmd" and "wait", and a dead BUSY line ends that wait at once.
 */
static bool is_unmarked_refresh(const struct epd_controller *controller,
                                const struct epd_step *step)
{
    struct epd_chip_state each[] = { controller->state_of_chip[0], controller->state_of_chip[1] };
    each[0].was_driven = each[1].was_driven = false;
    follow_chips(controller, each, step);
    return !step->is_refresh && (each[0].was_driven || each[1].was_driven);
}

static enum epd_status run_step(struct epd_controller *controller, const struct epd_step *step,
                                struct epd_error *err)
{
    const bool must_turn_busy = is_unmarked_refresh(controller, step);
    EPD_TRY(prepare_read(controller, step, err));
    EPD_TRY(epd_controller_step(controller, *step, err));
    if (must_turn_busy)
        return epd_runner_see_refresh_start(&controller->runner, err);
    if (!epd_step_is_read(step))
        return EPD_OK;
    EPD_TRY(vouch_for_reply(controller, err));
    const struct epd_watcher *watcher = controller->runner.watcher;
    if (watcher->on_read)
        watcher->on_read(watcher->ctx, controller->runner.last_opcode, &controller->runner.reply);
    return EPD_OK;
}

enum epd_status epd_controller_run(struct epd_controller *controller,
                                   const struct epd_script *script, struct epd_error *err)
{
    EPD_TRY(epd_script_check(script, err));
    for (size_t i = 0; i < script->count; i++)
        if (epd_step_is_read(&script->steps[i]))
            EPD_TRY(epd_line_blame(&script->steps[i].line,
                                   epd_bus_require_reads(controller->runner.bus, err), err));
    for (size_t i = 0; i < script->count; i++) {
        const struct epd_line *line = &script->steps[i].line;
        const enum epd_status status = run_step(controller, &script->steps[i], err);
        if (status == EPD_ERR_STOPPED || status == EPD_ERR_ADAPTER)
            return status;
        /* The fault is in the hardware, so the line comes last. */
        if (status == EPD_ERR_PANEL && line->file && err) {
            const struct epd_error cause = *err;
            return epd_fail(err, status, "%s (at %s:%u)", cause.message, epd_path_name(line->file),
                            line->number);
        }
        EPD_TRY(epd_line_blame(line, status, err));
    }
    return EPD_OK;
}

enum epd_status epd_controller_require_busy(struct epd_controller *controller,
                                            struct epd_error *err)
{
    struct epd_runner *runner = &controller->runner;
    if (runner->busy_is_proven)
        return EPD_OK;
    runner->busy_is_broken = true;
    return epd_fail(err, EPD_ERR_PANEL,
                    "BUSY (%s) did not move while the booster started, so epdctl cannot tell when "
                    "the chip is ready; check the BUSY wire and --pins",
                    epd_pin_name(epd_bus_wiring(runner->bus)->busy));
}
