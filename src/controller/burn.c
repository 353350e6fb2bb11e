/* The checks around each family's burns. */
#include "family.h"

#include "epd/digest.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const epd_vpp_names[] = { "internal", "external", NULL };

void epd_plan_add_caveat(struct epd_burn_plan *plan, const char *format, ...)
{
    size_t used = strlen(plan->caveat);
    if (used && used + 1 < sizeof plan->caveat)
        plan->caveat[used++] = ' ';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(plan->caveat + used, sizeof plan->caveat - used, format, arguments);
    va_end(arguments);
}

void epd_plan_name_images(struct epd_burn_plan *plan)
{
    const struct epd_otp *old = &plan->before, *new = &plan->expected;
    size_t changes = 0;
    for (size_t i = 0; i < old->size; i++)
        changes += old->bytes[i] != new->bytes[i];
    snprintf(plan->old_value, sizeof plan->old_value, "sha256 %.16s",
             epd_digest_of(old->bytes, old->size).hex);
    snprintf(plan->new_value, sizeof plan->new_value, "sha256 %.16s (bytes changed: %zu)",
             epd_digest_of(new->bytes, new->size).hex, changes);
}

enum epd_status epd_fail_other_chip(const struct epd_chip *chip, struct epd_error *err,
                                    const char *format, ...)
{
    char sign[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sign, sizeof sign, format, arguments);
    va_end(arguments);
    return epd_fail(err, EPD_ERR_REFUSED,
                    "this chip does not answer like the %s: %s. Nothing was burnt; check --panel "
                    "against the part number on the flex cable",
                    chip->name, sign);
}

/* Leaves the chip freshly reset, so that nothing which the check wrote can be burnt. */
static enum epd_status check_chip(struct epd_controller *controller,
                                  const struct epd_burn_plan *plan, struct epd_error *err)
{
    if (plan->is_unverified) {
        EPD_TRY(epd_chip_require_unverified_burn(controller->chip, err));
        EPD_TRY(epd_controller_wake(controller, err));
    } else {
        EPD_TRY(epd_controller_begin(controller, plan->target, err));
    }
    const enum epd_status status = controller->chip->family->check_chip(controller, err);
    /* A wire that has come loose is not the chip's fault. */
    if (status == EPD_ERR_REFUSED)
        EPD_TRY(epd_controller_prove_reads(controller, err));
    EPD_TRY(status);
    return epd_controller_wake(controller, err);
}

/* The part of the OTP that the burn goes into; nothing if it cannot be read. */
static enum epd_status read_target(struct epd_controller *controller,
                                   const struct epd_burn_plan *plan, struct epd_otp *otp,
                                   struct epd_error *err)
{
    if (plan->is_unverified) {
        *otp = (struct epd_otp){ 0 };
        return EPD_OK;
    }
    return plan->target == EPD_CAN_WAVEFORM_PROGRAM
               ? epd_controller_read_otp_waveforms(controller, otp, err)
               : epd_controller_read_otp(controller, otp, err);
}

/* Nothing is gained by speed here, and the slower clock has a margin on every timing. */
static enum epd_status run_slowly(struct epd_controller *controller,
                                  const struct epd_script *script, size_t first, size_t end,
                                  struct epd_error *err)
{
    const struct epd_script part = { .steps = script->steps + first, .count = end - first };
    const struct epd_spi usual = epd_bus_spi(controller->runner.bus);
    struct epd_spi slow = usual;
    slow.write_hz = usual.read_hz < usual.write_hz ? usual.read_hz : usual.write_hz;
    epd_bus_configure(controller->runner.bus, &slow);
    const enum epd_status status = epd_controller_run(controller, &part, err);
    epd_bus_configure(controller->runner.bus, &usual);
    return status;
}

/* Reading the status starts the booster, which also proves the BUSY wire that times the burn. */
static enum epd_status check_supply(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_readings status = { 0 };
    EPD_TRY(epd_controller_read_status(controller, &status, err));
    const struct epd_reading *is_low = epd_readings_find(&status, "supply_low");
    if (is_low && is_low->number != 0)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the chip reports that its supply is low, so nothing was burnt: a weak "
                        "burn cannot be repeated. Give it a steady 3.3 V");
    return EPD_OK;
}

enum epd_status epd_controller_plan_burn(struct epd_controller *controller,
                                         const struct epd_burn_request *request,
                                         struct epd_burn_plan *plan, struct epd_error *err)
{
    plan->target = request->target;
    plan->is_unverified = request->is_unverified;
    EPD_TRY(check_chip(controller, plan, err));
    EPD_TRY(read_target(controller, plan, &plan->before, err));
    plan->expected = plan->before;
    EPD_TRY(controller->chip->family->plan_burn(controller, request, plan, err));
    EPD_TRY(epd_script_check(&plan->script, err));
    return plan->script.count && !plan->is_unverified ? check_supply(controller, err) : EPD_OK;
}

/* The address of the first byte that differs and counts, or else the size. */
static size_t find_difference(const struct epd_chip *chip, const struct epd_otp *expected,
                              const struct epd_otp *found)
{
    for (size_t i = 0; i < expected->size; i++)
        if (found->bytes[i] != expected->bytes[i] &&
            !(chip->family->is_reserved && chip->family->is_reserved(chip, i)))
            return i;
    return expected->size;
}

enum epd_status epd_controller_ready_burn(struct epd_controller *controller,
                                          const struct epd_burn_plan *plan, struct epd_error *err)
{
    struct epd_otp now;
    EPD_TRY(read_target(controller, plan, &now, err));
    if (find_difference(controller->chip, &plan->before, &now) < plan->before.size)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the OTP no longer reads as it did a moment ago, so nothing was burnt; "
                        "leave the panel in place and start again");
    EPD_TRY(check_chip(controller, plan, err));
    const enum epd_status status =
        run_slowly(controller, &plan->script, 0, plan->harmless_steps, err);
    if (status == EPD_ERR_VERIFY)
        return epd_fail(err, EPD_ERR_PANEL,
                        "the image did not read back from the chip's RAM, so nothing was burnt; "
                        "shorten the wires, or lower --speed");
    EPD_TRY(status);
    return epd_runner_check_stop(&controller->runner, err);
}

static enum epd_status verify(struct epd_controller *controller, const struct epd_burn_plan *plan,
                              bool has_halted, struct epd_error *err)
{
    const struct epd_otp *expected = &plan->expected;
    struct epd_otp after;
    const enum epd_status status = read_target(controller, plan, &after, err);
    /* Neither of these says anything about the burn. */
    if (status != EPD_OK)
        return status == EPD_ERR_VERIFY || status == EPD_ERR_UNSUPPORTED ? EPD_ERR_PANEL : status;
    if (has_halted)
        return controller->chip->family->explain_halt(controller->chip, plan, &after, err);
    const size_t at = find_difference(controller->chip, expected, &after);
    if (at < expected->size)
        return epd_fail(err, EPD_ERR_VERIFY,
                        "the burn did not take: OTP byte %zu reads %02x instead of %02x. It was "
                        "not repeated; check the programming voltage, and look with \"epdctl "
                        "otp read\" before you try again",
                        at, after.bytes[at], expected->bytes[at]);
    return EPD_OK;
}

const char *epd_plan_remedy(const struct epd_burn_plan *plan)
{
    return plan->is_unverified ? "do not burn that slot again" : "look with \"epdctl otp read\"";
}

enum epd_status epd_controller_burn(struct epd_controller *controller,
                                    const struct epd_burn_plan *plan, struct epd_error *err)
{
    const bool could_burn = controller->may_burn;
    controller->may_burn = controller->runner.must_finish = true;
    epd_runner_note(&controller->runner, "burn");
    enum epd_status status =
        run_slowly(controller, &plan->script, plan->harmless_steps, plan->script.count, err);
    controller->may_burn = could_burn;
    const bool has_halted = status == EPD_ERR_VERIFY && controller->chip->family->explain_halt;
    if (status == EPD_OK || has_halted)
        status = verify(controller, plan, has_halted, err);
    if (status != EPD_OK && status != EPD_ERR_VERIFY)
        epd_error_prefix(
            err, "the burn had begun and its outcome is unknown; %s: ", epd_plan_remedy(plan));
    controller->runner.must_finish = false;
    return status;
}
