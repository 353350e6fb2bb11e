/* A chip that never drives SDA. Its one answer, the status, comes on a pin of its own, TOUT1. */
#include "ssd16xx.h"

#include <stdio.h>

/* Waveshare's 2.13 inch specification, section 9, and its commands 23 and 2F. */
enum epd_status epd_ssd_read_tout_status(struct epd_controller *controller,
                                         struct epd_readings *readings, struct epd_error *err)
{
    enum { DETECT_BREAK = 0x23, STATUS_BROKEN = 0x08 };
    const bool has_loop = controller->chip->has_glass_loop;
    uint8_t status;
    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_ON, err));
    if (has_loop)
        EPD_TRY(
            epd_controller_perform(controller, epd_step_command(DETECT_BREAK, NULL, 0), 0, err));
    EPD_TRY(epd_controller_read_status_byte(controller, &status, err));
    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_OFF, err));
    if (has_loop)
        epd_readings_flag(readings, "glass_broken", status & STATUS_BROKEN);
    epd_readings_text(readings, "revision", "%02x", status & SSD_STATUS_CHIP_ID);
    epd_readings_hex(readings, "2f", EPD_READING_RAW, &status, 1);
    return EPD_OK;
}

/* An answer that is garbled is still an answer, and a wire that carries none proves nothing. */
static enum epd_status check_silence(struct epd_controller *controller, struct epd_error *err)
{
    enum { READS = 8 };
    const struct epd_step read = { .kind = EPD_STEP_READ, .opcode = SSD_READ_STATUS, .count = 1 };
    for (size_t i = 0; i < READS; i++) {
        const enum epd_status status = epd_controller_step(controller, read, err);
        if (status == EPD_ERR_PANEL)
            epd_error_prefix(err, "a later chip on a panel that looks the same could not be ruled "
                                  "out, so nothing was burnt: ");
        EPD_TRY(status);
        if (!epd_answer_is_silence(controller->runner.reply.bytes, 1))
            return epd_fail_other_chip(controller->chip, err,
                                       "it answers on SDA, as only later chips do");
    }
    return EPD_OK;
}

/* The panels that look like this one have chips that answer on SDA, and none on TOUT1. Starting the
 * booster proves the BUSY wire that times the burn. */
enum epd_status epd_ssd_check_mute_chip(struct epd_controller *controller, struct epd_error *err)
{
    EPD_TRY(controller->chip->can[EPD_CAN_STATUS] ? epd_controller_prove_reads(controller, err)
                                                  : check_silence(controller, err));
    EPD_TRY(epd_controller_run(controller, &controller->chip->init, err));
    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_ON | SSD_ANALOG_ON, err));
    return epd_controller_require_busy(controller, err);
}

/* Its datasheet's 9.2. That names the bits of 37, and the SSD1608's (p42) says how they are used.
 */
void epd_ssd_plan_unverified_burn(const struct epd_controller *controller,
                                  const struct epd_burn_request *request,
                                  struct epd_burn_plan *plan)
{
    enum { DEFAULT_USED = 0x40, SPARE_USED = 0xc0 };
    const struct epd_chip *chip = controller->chip;
    struct epd_script *script = &plan->script;
    plan->overridden_by_waveform = EPD_OVERRIDE_NO; /* its waveforms have no VCOM (6.9.3) */
    snprintf(plan->old_value, sizeof plan->old_value, "unknown");
    epd_plan_add_caveat(
        plan,
        "This chip cannot be read: there is no backup, and the burn cannot be checked. It "
        "goes into the %s VCOM slot. If that slot was burnt before, the two codes merge "
        "into a wrong VCOM for good.",
        request->wants_spare ? "spare" : "default");
    epd_ssd_add_soft_reset(chip, script);
    epd_ssd_add_start(chip, EPD_VPP_EXTERNAL, script);
    epd_ssd_add_supply(chip, EPD_VPP_EXTERNAL, script);
    epd_script_add(
        script, EPD_COMMAND(SSD_WRITE_OPTIONS, request->wants_spare ? SPARE_USED : DEFAULT_USED));
    epd_ssd_add_burn(chip, SSD_BURN_OPTIONS, script);
    epd_script_add(script, EPD_COMMAND(SSD_WRITE_VCOM, request->bytes[0]));
    epd_ssd_add_burn(chip, SSD_BURN_VCOM, script);
    epd_ssd_add_end(chip, EPD_VPP_EXTERNAL, script);
}
