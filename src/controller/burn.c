/* The checks around each family's burns. */
#include "family.h"

#include "epd/digest.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const epd_vpp_names[] = { "internal", "external", NULL };

struct epd_step epd_step_expect(const uint8_t *value_and_mask, unsigned count)
{
    return (struct epd_step){ .kind = EPD_STEP_EXPECT,
                              .count = count,
                              .data = { .bytes = (uint8_t *)value_and_mask, .size = 2UL * count } };
}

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
static enum epd_status check_chip(struct epd_controller *controller, enum epd_feature target,
                                  struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, target, err));
    const enum epd_status status = controller->chip->family->check_chip(controller, err);
    /* A wire that has come loose is not the chip's fault. */
    if (status == EPD_ERR_REFUSED)
        EPD_TRY(epd_controller_prove_reads(controller, err));
    EPD_TRY(status);
    return epd_controller_wake(controller, err);
}

/* Reading the status starts the booster, which also proves the BUSY wire that times the burn. */
static enum epd_status check_supply(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_readings status = { 0 };
    EPD_TRY(epd_controller_read_status(controller, &status, err));
    if (epd_readings_find(&status, "supply_low")->number != 0)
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
    EPD_TRY(check_chip(controller, plan->target, err));
    EPD_TRY(epd_controller_read_otp(controller, &plan->before, err));
    plan->expected = plan->before;
    EPD_TRY(controller->chip->family->plan_burn(controller, request, plan, err));
    EPD_TRY(epd_script_check(&plan->script, err));
    return plan->script.count ? check_supply(controller, err) : EPD_OK;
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
    EPD_TRY(epd_controller_read_otp(controller, &now, err));
    if (find_difference(controller->chip, &plan->before, &now) < plan->before.size)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the OTP no longer reads as it did a moment ago, so nothing was burnt; "
                        "leave the panel in place and start again");
    EPD_TRY(check_chip(controller, plan->target, err));
    return epd_runner_check_stop(&controller->runner, err);
}

static enum epd_status verify(struct epd_controller *controller, const struct epd_burn_plan *plan,
                              bool has_halted, struct epd_error *err)
{
    const struct epd_otp *expected = &plan->expected;
    struct epd_otp after;
    EPD_TRY(epd_controller_read_otp(controller, &after, err));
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

enum epd_status epd_controller_burn(struct epd_controller *controller,
                                    const struct epd_burn_plan *plan, struct epd_error *err)
{
    const bool could_burn = controller->may_burn;
    controller->may_burn = controller->runner.must_finish = true;
    epd_runner_note(&controller->runner, "burn");
    /* Nothing is gained by speed here, and the slower clock has a margin on every timing. */
    const struct epd_spi usual = epd_bus_spi(controller->runner.bus);
    struct epd_spi slow = usual;
    slow.write_hz = usual.read_hz < usual.write_hz ? usual.read_hz : usual.write_hz;
    epd_bus_configure(controller->runner.bus, &slow);
    enum epd_status status = epd_controller_run(controller, &plan->script, err);
    epd_bus_configure(controller->runner.bus, &usual);
    controller->may_burn = could_burn;
    const bool has_halted = status == EPD_ERR_VERIFY && controller->chip->family->explain_halt;
    if (status == EPD_OK || has_halted)
        status = verify(controller, plan, has_halted, err);
    if (status != EPD_OK && status != EPD_ERR_VERIFY)
        epd_error_prefix(
            err, "the burn had begun and its outcome is unknown; look with \"epdctl otp read\": ");
    controller->runner.must_finish = false;
    return status;
}
