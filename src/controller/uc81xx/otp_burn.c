/* Plans the burn of a whole OTP image. */
#include "otp.h"

#include <string.h>

enum { VPP_SETTLE_MS = 10 };

enum epd_status epd_uc_check_chip(struct epd_controller *controller, struct epd_error *err)
{
    const struct uc_otp_map *map;
    EPD_TRY(epd_uc_choose_map(controller, &map, err));
    return epd_uc_check_revision(controller, map->title, err);
}

static enum epd_status fail_internal_vpp(const struct epd_chip *chip, const struct uc_otp_map *map,
                                         struct epd_error *err)
{
    epd_error_set(err,
                  "; feed %g V to VPP through a switch that pin C0 turns on, and give --vpp "
                  "external --pins vpp=C0",
                  map->vpp_volts);
    if (map->twins_with_vpp)
        epd_error_prefix(err,
                         "the datasheets of the %s describe an internal programming voltage, but "
                         "that of the %s lacks it, and epdctl cannot tell these chips apart",
                         map->twins_with_vpp, map->title);
    else
        epd_error_prefix(err, "the %s cannot make its programming voltage", chip->name);
    return EPD_ERR_UNSUPPORTED;
}

/* What an image without the check code of the bank in use does to the panel. */
static const char *describe_loss(const struct uc_otp_map *map, const uint8_t *image)
{
    if (map->bank_size == map->size)
        return "This chip has only one bank, so its stored waveforms are lost for good.";
    return epd_uc_find_bank(map, image)
               ? "The chip then uses its other bank, which must hold a whole set of waveforms."
               : "The image has no waveforms in a second bank either, so the chip is left with "
                 "none.";
}

static bool destroys_bank(const struct uc_otp_map *map, const uint8_t *old, const uint8_t *image)
{
    const uint8_t *bank = epd_uc_find_bank(map, old);
    return bank && image[bank - old] != UC_CHECK_CODE;
}

/* `map` is that of the chip as it is fitted. */
static enum epd_status check_request(const struct epd_controller *controller,
                                     const struct uc_otp_map *map,
                                     const struct epd_burn_request *request,
                                     const struct epd_otp *old, struct epd_error *err)
{
    if (request->vpp != EPD_VPP_EXTERNAL)
        return fail_internal_vpp(controller->chip, epd_uc_map_of(controller->chip), err);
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
    if (destroys_bank(map, old->bytes, request->bytes) && !request->is_forced)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "the image destroys the check code a5 at 0x%03tx, so the chip never again "
            "uses the waveforms that follow. %s Keep that byte, or give --force if you mean it",
            bank - old->bytes, describe_loss(map, request->bytes));
    return EPD_OK;
}

/* The flow chart that every datasheet of the family has under command A2. */
enum epd_status epd_uc_plan_burn(struct epd_controller *controller,
                                 const struct epd_burn_request *request, struct epd_burn_plan *plan,
                                 struct epd_error *err)
{
    const struct epd_otp *old = &plan->before;
    const struct uc_otp_map *fitted;
    EPD_TRY(epd_uc_choose_map(controller, &fitted, err));
    EPD_TRY(check_request(controller, fitted, request, old, err));
    const struct uc_otp_map *map = epd_uc_map_of(controller->chip);
    uint8_t image[EPD_MAX_OTP_BYTES];
    memset(image, UC_BLANK, sizeof image);
    for (size_t i = 0; i < old->size; i++) {
        if (epd_uc_is_reserved(controller->chip, i))
            continue;
        plan->expected.bytes[i] = request->bytes[i];
        /* A 1 leaves its cell alone, which spares those that are burnt already. */
        image[i] = (uint8_t)(request->bytes[i] | ~old->bytes[i]);
    }
    epd_plan_name_images(plan);
    epd_plan_add_caveat(plan, "VPP must be %g V. A cleared bit stays cleared.", map->vpp_volts);
    if (map->reserved[0].last)
        epd_plan_add_caveat(plan, "The bytes that the chip's maker reserves are left alone.");
    if (destroys_bank(fitted, old->bytes, request->bytes))
        epd_plan_add_caveat(plan, "The image destroys the check code a5. %s",
                            describe_loss(fitted, request->bytes));
    if (epd_uc_is_blank(image, old->size))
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
