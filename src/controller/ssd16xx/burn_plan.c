/* Plans the burn of a VCOM or a user ID. */
#include "ssd16xx.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { INTERNAL_VPP = 0x03, NORMAL_MODE = 0x00 };
/* No source gives a time for the supply; this is what the UC8151 asks for. */
enum { VPP_SETTLE_MS = 10 };

static void add_activation(const struct epd_chip *chip, uint8_t stages, struct epd_script *script)
{
    size_t end = script->count;
    epd_ssd_insert_activation(chip, stages, script, &end);
}

static void add_burn(const struct epd_chip *chip, uint8_t opcode, struct epd_script *script)
{
    epd_script_add(script, epd_step_command(opcode, NULL, 0));
    epd_script_add(script, epd_step_wait_idle(chip, 0));
}

/* The one trace of the internal sequence is the SSD1683's command 17, which in that mode starts the
 * clock and the booster, burns, and stops both. */
static void add_supply(const struct epd_chip *chip, enum epd_vpp vpp, bool on,
                       struct epd_script *script)
{
    if (vpp == EPD_VPP_INTERNAL && on) {
        epd_script_add(script, EPD_COMMAND(SSD_PROGRAM_MODE, INTERNAL_VPP));
        add_activation(chip, SSD_CLOCK_ON | SSD_ANALOG_ON, script);
    } else if (vpp == EPD_VPP_INTERNAL) {
        add_activation(chip, SSD_ANALOG_OFF | SSD_CLOCK_OFF, script);
        epd_script_add(script, EPD_COMMAND(SSD_PROGRAM_MODE, NORMAL_MODE));
    } else {
        if (on)
            add_activation(chip, SSD_CLOCK_ON, script);
        epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_VPP, .high = on });
        if (!on)
            add_activation(chip, SSD_CLOCK_OFF, script);
    }
    if (on)
        epd_script_add(script, epd_step_delay_ms(VPP_SETTLE_MS));
}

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

static void add_check(uint8_t opcode, const uint8_t *value_and_mask, unsigned count,
                      struct epd_script *script)
{
    epd_script_add(script,
                   (struct epd_step){ .kind = EPD_STEP_READ, .opcode = opcode, .count = count });
    epd_script_add(script, epd_step_expect(value_and_mask, count));
}

/* What the early chips want after every reset. */
static void add_block_settings(const struct epd_ssd_map *map, struct epd_script *script)
{
    if (!map->is_early)
        return;
    epd_script_add(script, EPD_COMMAND(SSD_ANALOG_CONTROL, 0x54));
    epd_script_add(script, EPD_COMMAND(SSD_DIGITAL_CONTROL, 0x3b));
}

/* A chip with one slot stores the selection bit too (SSD1675B, command 37), and would merge the two
 * codes. Only a VCOM that has become blank after a reset shows that there is a second slot. */
static void add_spare_slot_check(const struct epd_chip *chip, struct epd_script *script)
{
    static const uint8_t answers[] = { 0x01, 0x03 };
    static const uint8_t is_blank_spare[] = { SSD_SPARE_VCOM, 0x00, SSD_SPARE_VCOM, 0xff };
    for (size_t i = 0; i < chip->reset.count; i++)
        epd_script_add(script, chip->reset.steps[i]);
    if (!epd_script_find_last(&chip->reset, chip->reset.count, SSD_SOFT_RESET)) {
        epd_script_add(script, epd_step_command(SSD_SOFT_RESET, NULL, 0));
        epd_script_add(script, epd_step_delay_ms(SSD_SOFT_RESET_MS));
        epd_script_add(script, epd_step_wait_idle(chip, 0));
    }
    add_check(SSD_READ_STATUS, answers, 1, script);
    add_check(SSD_READ_OPTIONS, is_blank_spare, 2, script);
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
        add_block_settings(map, script);
        add_options(map, wanted, script);
        add_supply(chip, request->vpp, true, script);
        add_burn(chip, SSD_BURN_OPTIONS, script);
        add_supply(chip, request->vpp, false, script);
    }
    if (selects_spare)
        add_spare_slot_check(chip, script);
    if (is_vcom) {
        add_block_settings(map, script);
        add_supply(chip, request->vpp, true, script);
        epd_script_add(script, EPD_COMMAND(SSD_WRITE_VCOM, wanted[SSD_VCOM_AT]));
        add_burn(chip, SSD_BURN_VCOM, script);
        add_supply(chip, request->vpp, false, script);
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
    if (!epd_ssd_map_of(chip)->is_early)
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

enum epd_status epd_ssd_plan_burn(struct epd_controller *controller,
                                  const struct epd_burn_request *request,
                                  struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    const struct epd_otp *before = &plan->before;
    EPD_TRY(check_request(chip, request, err));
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
    if (request->vpp == EPD_VPP_INTERNAL)
        epd_plan_add_caveat(plan,
                            "No datasheet or driver shows the whole sequence for the internal "
                            "programming voltage; --vpp external follows a datasheet.");
    write_script(chip, request, plan);
    return EPD_OK;
}
