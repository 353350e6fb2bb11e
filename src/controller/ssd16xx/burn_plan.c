/* Plans the burn of a VCOM or a user ID, and hands the other burns on. */
#include "ssd16xx.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Command 36 burns all of 37 and 38, so both are written back as they were read, but for the
 * change. */
static void add_options(const struct epd_ssd_map *map, const uint8_t *image,
                        struct epd_script *script)
{
    const size_t size = epd_ssd_option_bytes(map);
    uint8_t options[SSD_MOST_OPTION_BYTES] = { image[SSD_SELECTION_AT] };
    memcpy(options + 1, image + SSD_MODE_BITS_AT, size - SSD_MODE_BITS_AT);
    epd_script_add(script, epd_step_command(SSD_WRITE_OPTIONS, options, size - 1));
    if (!map->is_early)
        epd_script_add(script,
                       epd_step_command(SSD_WRITE_USER_ID, image + size, EPD_USER_ID_BYTES));
}

/* A chip with one slot stores the selection bit too (SSD1675B, command 37), and would merge the two
 * codes. Only a VCOM that has become blank after a reset shows that there is a second slot. */
static void add_spare_slot_check(const struct epd_chip *chip, struct epd_script *script)
{
    static const uint8_t answers[] = { 0x01, 0x03 };
    static const uint8_t is_blank_spare[] = { SSD_SPARE_VCOM, 0x00, SSD_SPARE_VCOM, 0xff };
    for (size_t i = 0; i < chip->reset.count; i++)
        epd_script_add(script, chip->reset.steps[i]);
    epd_ssd_add_soft_reset(chip, script);
    epd_ssd_add_check(SSD_READ_STATUS, answers, 1, script);
    epd_ssd_add_check(SSD_READ_OPTIONS, is_blank_spare, 2, script);
}

/* After 9.2 in the IL3897's and SSD1619A's datasheets, which also remove VPP between the two burns.
 * 36 is left out where it would change nothing. */
static void write_script(const struct epd_chip *chip, const struct epd_burn_request *request,
                         struct epd_burn_plan *plan)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    struct epd_script *script = &plan->script;
    const uint8_t *wanted = plan->expected.bytes;
    const bool is_vcom = request->target == EPD_CAN_VCOM_PROGRAM;
    const bool selects_spare = wanted[SSD_SELECTION_AT] != plan->before.bytes[SSD_SELECTION_AT];
    if (!is_vcom || selects_spare) {
        epd_ssd_add_start(chip, request->vpp, script);
        add_options(map, wanted, script);
        epd_ssd_add_supply(chip, request->vpp, script);
        epd_ssd_add_burn(chip, SSD_BURN_OPTIONS, script);
        epd_ssd_add_end(chip, request->vpp, script);
    }
    if (selects_spare)
        add_spare_slot_check(chip, script);
    if (is_vcom) {
        epd_ssd_add_start(chip, request->vpp, script);
        epd_ssd_add_supply(chip, request->vpp, script);
        epd_script_add(script, EPD_COMMAND(SSD_WRITE_VCOM, wanted[SSD_VCOM_AT]));
        epd_ssd_add_burn(chip, SSD_BURN_VCOM, script);
        epd_ssd_add_end(chip, request->vpp, script);
    }
}

enum epd_status epd_ssd_explain_halt(const struct epd_chip *chip, const struct epd_burn_plan *plan,
                                     const struct epd_otp *found, struct epd_error *err)
{
    const uint8_t code = found->bytes[SSD_VCOM_AT];
    if (epd_ssd_is_half_burnt(found->bytes))
        return epd_fail(err, EPD_ERR_VERIFY,
                        "the spare VCOM slot misread once, so the new VCOM was not burnt. That "
                        "slot is now selected and empty, and the panel has no VCOM; check the "
                        "wires, and run the same command again to finish");
    if (code != plan->before.bytes[SSD_VCOM_AT])
        return epd_fail(
            err, EPD_ERR_VERIFY,
            "the spare VCOM slot is not blank, so the new VCOM was not burnt. The panel "
            "now has %g V (code %02x) and no slot left; store the value that you want "
            "on the host with \"epdctl vcom set\"",
            epd_vcom_volts(&chip->vcom, code), code);
    if (!(found->bytes[SSD_SELECTION_AT] & SSD_SPARE_VCOM))
        return epd_fail(err, EPD_ERR_VERIFY,
                        "the burn did not take: the spare VCOM slot is not selected, so the new "
                        "VCOM was not sent. The panel still has %s; check the programming voltage, "
                        "and run the same command again",
                        plan->old_value);
    return epd_fail(err, EPD_ERR_VERIFY,
                    "the spare VCOM slot was selected, but the old VCOM is still there, so this "
                    "chip may have only one slot. The new VCOM was not burnt, as the two would "
                    "merge. The panel keeps %s for good; check --panel, and store the new value on "
                    "the host with \"epdctl vcom set\"",
                    plan->old_value);
}

static void name_vcom(const struct epd_chip *chip, uint8_t code, char *text, size_t capacity)
{
    if (code)
        snprintf(text, capacity, "%g V (code %02x)", epd_vcom_volts(&chip->vcom, code), code);
    else
        snprintf(text, capacity, "none stored (code 00)");
}

static enum epd_status take_vcom(const struct epd_controller *controller, uint8_t code,
                                 struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    name_vcom(chip, code, plan->new_value, sizeof plan->new_value);
    if (epd_vcom_burnable(&chip->vcom, code) != code)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "the datasheet of the %s calls VCOM code %02x unavailable; choose a multiple of 0.1 V",
            chip->name, code);
    if (lround(epd_vcom_volts(&chip->vcom, code) * 1000) % 100)
        epd_warn(controller->runner.watcher,
                 "this VCOM lies between the datasheet's steps of 100 mV; drivers use such values, "
                 "but no known source burns one into OTP");
    return EPD_OK;
}

/* The default slot comes first, then the spare one (SSD1608 9.1). */
static enum epd_status change_vcom(const struct epd_controller *controller, uint8_t code,
                                   struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    const uint8_t *old = plan->before.bytes;
    const bool is_blank = old[SSD_VCOM_AT] == 0;
    const bool has_next_slot =
        epd_ssd_map_of(chip)->has_spare_vcom && !(old[SSD_SELECTION_AT] & SSD_SPARE_VCOM);
    name_vcom(chip, old[SSD_VCOM_AT], plan->old_value, sizeof plan->old_value);
    EPD_TRY(take_vcom(controller, code, plan, err));
    if (!is_blank &&
        epd_vcom_volts(&chip->vcom, code) == epd_vcom_volts(&chip->vcom, old[SSD_VCOM_AT]))
        return EPD_OK;
    if (!is_blank && !has_next_slot)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the OTP's last VCOM slot is spent: it holds %s and cannot be burnt again. "
                        "Store the new value on the host with \"epdctl vcom set\"",
                        plan->old_value);
    epd_plan_add_caveat(plan, "%s",
                        is_blank && has_next_slot
                            ? "This fills the default VCOM slot, and leaves the spare one."
                            : "This spends the last VCOM slot, so VCOM cannot be burnt again.");
    if (!is_blank)
        plan->expected.bytes[SSD_SELECTION_AT] |= SSD_SPARE_VCOM;
    plan->expected.bytes[SSD_VCOM_AT] = code;
    return EPD_OK;
}

static enum epd_status change_user_id(const struct epd_chip *chip, const uint8_t *id,
                                      struct epd_burn_plan *plan, struct epd_error *err)
{
    const size_t id_at = epd_ssd_option_bytes(epd_ssd_map_of(chip));
    const uint8_t *old = plan->before.bytes + id_at;
    for (size_t i = 0; i < EPD_USER_ID_BYTES; i++) {
        snprintf(plan->old_value + 2 * i, 3, "%02x", old[i]);
        snprintf(plan->new_value + 2 * i, 3, "%02x", id[i]);
    }
    epd_plan_add_caveat(
        plan, "A burnt bit stays set, and no source says that the ID can be burnt twice. "
              "Some drivers read the ID, even a blank one, to tell which panel they have.");
    for (size_t i = 0; i < EPD_USER_ID_BYTES; i++)
        if (old[i] & ~id[i])
            return epd_fail(err, EPD_ERR_REFUSED,
                            "the user ID is %s, and a burnt bit cannot be restored (byte %zu would "
                            "go from %02x to %02x); choose an ID that keeps every set bit",
                            plan->old_value, i, old[i], id[i]);
    memcpy(plan->expected.bytes + id_at, id, EPD_USER_ID_BYTES);
    return EPD_OK;
}

/* What was read is burnt back, and the status proves only a first byte. */
static enum epd_status mark_vcom(struct epd_controller *controller, uint8_t marker,
                                 struct epd_error *err)
{
    uint8_t code;
    EPD_TRY(epd_controller_step(controller, EPD_COMMAND(SSD_WRITE_VCOM, marker), err));
    EPD_TRY(epd_ssd_read_vcom_register(controller, &code, err));
    if (code != marker)
        return epd_fail(
            err, EPD_ERR_PANEL,
            "the VCOM register reads %02x after %02x was written, so what was read from the OTP "
            "cannot be trusted either; use 4-wire SPI, and a lower --speed",
            code, marker);
    return EPD_OK;
}

/* Loads a waveform over two markers, since its own VCOM may equal one of them. If what appears is
 * the stored code, it may have come from the slot as well as from the waveform. */
static enum epd_status find_override(struct epd_controller *controller, struct epd_burn_plan *plan,
                                     struct epd_error *err)
{
    static const uint8_t markers[] = { SSD_VCOM_MARKER, SSD_VCOM_MARKER - 4 };
    plan->overridden_by_waveform = EPD_OVERRIDE_NO;
    if (!epd_ssd_waveforms_have_vcom(epd_ssd_map_of(controller->chip)))
        return EPD_OK;
    for (size_t i = 0; i < EPD_COUNT(markers); i++) {
        uint8_t code;
        EPD_TRY(mark_vcom(controller, markers[i], err));
        EPD_TRY(epd_ssd_measure_and_load(controller, SSD_INTERNAL_SENSOR, err));
        EPD_TRY(epd_ssd_read_vcom_register(controller, &code, err));
        if (code != markers[i])
            plan->overridden_by_waveform =
                code == plan->before.bytes[SSD_VCOM_AT] ? EPD_OVERRIDE_UNKNOWN : EPD_OVERRIDE_YES;
    }
    return EPD_OK;
}

static enum epd_status check_request(const struct epd_chip *chip,
                                     const struct epd_burn_request *request, struct epd_error *err)
{
    if (!epd_ssd_map_of(chip)->is_early && !request->is_unverified)
        return EPD_OK;
    if (request->target == EPD_CAN_USER_ID)
        return epd_fail(
            err, EPD_ERR_UNSUPPORTED,
            "the OTP of the %s has no user ID; keep serial numbers with \"epdctl test --log\"",
            chip->name);
    if (request->vpp == EPD_VPP_INTERNAL)
        return epd_fail(
            err, EPD_ERR_UNSUPPORTED,
            "the %s cannot make its programming voltage; give its VPP pin 7.5 V, and use "
            "--vpp external",
            chip->name);
    return EPD_OK;
}

static enum epd_status plan_option_burn(struct epd_controller *controller,
                                        const struct epd_burn_request *request,
                                        struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    const struct epd_otp *before = &plan->before;
    /* All zeros is what a real chip with nothing but waveforms gives, and the marker proves it. */
    if (epd_answer_is_silence(before->bytes, before->size) && before->bytes[SSD_VCOM_AT])
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the whole OTP reads ff, so the fields that a burn must keep are unknown; "
                        "check the read path with \"epdctl test\"");
    EPD_TRY(mark_vcom(controller, SSD_VCOM_MARKER, err));
    if (request->target == EPD_CAN_VCOM_PROGRAM) {
        EPD_TRY(change_vcom(controller, request->bytes[0], plan, err));
        EPD_TRY(find_override(controller, plan, err));
    } else {
        EPD_TRY(change_user_id(chip, request->bytes, plan, err));
    }
    if (memcmp(before->bytes, plan->expected.bytes, before->size) == 0)
        return EPD_OK;
    write_script(chip, request, plan);
    return EPD_OK;
}

enum epd_status epd_ssd_plan_burn(struct epd_controller *controller,
                                  const struct epd_burn_request *request,
                                  struct epd_burn_plan *plan, struct epd_error *err)
{
    EPD_TRY(check_request(controller->chip, request, err));
    if (request->is_unverified) {
        EPD_TRY(take_vcom(controller, request->bytes[0], plan, err));
        epd_ssd_plan_unverified_burn(controller, request, plan);
    } else if (request->target == EPD_CAN_WAVEFORM_PROGRAM) {
        EPD_TRY(epd_ssd_plan_waveform_burn(controller, request, plan, err));
    } else {
        EPD_TRY(plan_option_burn(controller, request, plan, err));
    }
    if (request->vpp == EPD_VPP_INTERNAL)
        epd_plan_add_caveat(plan,
                            "No datasheet or driver shows the whole sequence for the internal "
                            "programming voltage; --vpp external follows a datasheet.");
    return EPD_OK;
}
