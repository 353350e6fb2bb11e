/* Plans the burn of a whole OTP image. */
#include "otp.h"

#include "epd/digest.h"

#include <stdio.h>
#include <string.h>

enum { VPP_SETTLE_MS = 10 };

enum epd_status epd_uc_check_chip(struct epd_controller *controller, struct epd_error *err)
{
    const struct uc_otp_map *map;
    EPD_TRY(epd_uc_choose_map(controller, &map, err));
    return epd_uc_check_revision(controller, map->title, err);
}

static enum epd_status check_request(const struct epd_controller *controller,
                                     const struct epd_burn_request *request,
                                     const struct epd_otp *old, struct epd_error *err)
{
    const struct uc_otp_map *map = epd_uc_map_of(controller->chip);
    if (request->vpp != EPD_VPP_EXTERNAL)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "the %s cannot make its programming voltage; feed %g V to VPP through a "
                        "switch that pin C0 turns on, and give --vpp external --pins vpp=C0",
                        controller->chip->name, map->vpp_volts);
    if (request->size != old->size)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the image has %zu bytes, but the OTP has %zu; edit a copy from \"epdctl "
                        "otp read -o FILE\"",
                        request->size, old->size);
    const uint8_t *bank = epd_uc_find_bank(map, old->bytes);
    /* An image made from a shifted read would clear bits in every byte of the waveforms. */
    if (!bank && !epd_uc_is_blank(old->bytes, map->ranges) && !request->is_forced)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "the OTP is not blank but lacks the check code a5 that should start it. The bytes read "
            "may be shifted, and a burn would then ruin the waveforms. Check that --panel names "
            "this model, or give --force if the code was cleared on purpose");
    /* Several chips have no fixed revision. */
    const struct uc_otp_map *layout = epd_uc_map_of_dump(controller->chip, old->bytes);
    if (bank && layout->resembles && !layout->resembles(old->bytes))
        return epd_fail_other_chip(controller->chip, err,
                                   "its OTP is laid out like another chip's");
    for (size_t i = 0; i < old->size; i++)
        if (request->bytes[i] & ~old->bytes[i] && !epd_uc_is_reserved(controller->chip, i))
            return epd_fail(err, EPD_ERR_REFUSED,
                            "a burnt bit cannot be restored: byte 0x%03zx would go from %02x to "
                            "%02x. Start from \"epdctl otp read -o FILE\" and only clear bits",
                            i, old->bytes[i], request->bytes[i]);
    if (bank && request->bytes[bank - old->bytes] != UC_CHECK_CODE && !request->is_forced)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the image destroys the check code a5 at 0x%03tx. Without it the chip "
                        "never again uses the waveforms that follow. Keep that byte, or give "
                        "--force if the image has a whole new set of waveforms in the second bank",
                        bank - old->bytes);
    return EPD_OK;
}

/* The flow chart that every datasheet of the family has under command A2. */
enum epd_status epd_uc_plan_burn(struct epd_controller *controller,
                                 const struct epd_burn_request *request, struct epd_burn_plan *plan,
                                 struct epd_error *err)
{
    const struct epd_otp *old = &plan->before;
    EPD_TRY(check_request(controller, request, old, err));
    const struct uc_otp_map *map = epd_uc_map_of(controller->chip);
    uint8_t image[EPD_MAX_OTP_BYTES];
    memset(image, UC_BLANK, sizeof image);
    size_t changes = 0;
    for (size_t i = 0; i < old->size; i++) {
        if (epd_uc_is_reserved(controller->chip, i))
            continue;
        image[i] = plan->expected.bytes[i] = request->bytes[i];
        changes += image[i] != old->bytes[i];
    }
    snprintf(plan->old_value, sizeof plan->old_value, "sha256 %.16s",
             epd_digest_of(old->bytes, old->size).hex);
    snprintf(plan->new_value, sizeof plan->new_value, "sha256 %.16s (bytes changed: %zu)",
             epd_digest_of(plan->expected.bytes, old->size).hex, changes);
    snprintf(plan->caveat, sizeof plan->caveat, "VPP must be %g V. A cleared bit stays cleared.%s",
             map->vpp_volts,
             map->reserved[0].last ? " The bytes that the chip's maker reserves are left alone."
                                   : "");
    if (!changes)
        return EPD_OK;
    if (epd_bus_wiring(controller->runner.bus)->vpp == EPD_PIN_NONE)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the datasheet applies VPP only for the burn itself, so epdctl must switch "
                        "it; wire the supply's switch to a free pin and give --pins vpp=C0");

    struct epd_script *script = &plan->script;
    epd_script_add(script, EPD_COMMAND(UC_PROGRAM_MODE, map->program_parameter));
    epd_script_add(script, epd_step_command(UC_DATA_1, image, old->size));
    epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_VPP, .high = true });
    epd_script_add(script, epd_step_delay_ms(VPP_SETTLE_MS));
    epd_script_add(script, epd_step_command(UC_BURN, NULL, 0));
    epd_script_add(script, epd_step_wait_idle(controller->chip, 0));
    epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_VPP });
    epd_script_add(script, epd_step_delay_ms(VPP_SETTLE_MS));
    return EPD_OK;
}
