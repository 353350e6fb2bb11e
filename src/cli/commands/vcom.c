#include "cli/burn_consent.h"
#include "cli/command_table.h"
#include "cli/common/burn.h"
#include "cli/common/vcom_calibration.h"
#include "cli/common/vcom_values.h"
#include "cli/output.h"

static void set_result(struct cli *cli, uint8_t code, const char *source)
{
    json_object_update_new(cli->out.result, cli_json_vcom(&cli->rig->model->chip, code, source));
}

static void report(struct cli *cli, uint8_t code, const char *source, const char *origin)
{
    const struct epd_vcom_scale *scale = &cli->rig->model->chip.vcom;
    set_result(cli, code, source);
    if (scale->volts_per_code != 0)
        cli_say(cli, "%g V (code %02x), %s", epd_vcom_volts(scale, code), code, origin);
    else
        cli_say(cli, "code %02x, %s; epdctl does not know this chip's scale in volts", code,
                origin);
}

static enum epd_status get_from_chip(struct cli *cli)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    struct epd_chip_vcom vcom;
    EPD_TRY(cli_require(cli, EPD_CAN_VCOM_READ));
    EPD_TRY(cli_open(cli));
    EPD_TRY(
        cli_rest(cli, epd_controller_read_vcom(&cli->rig->session.controller, &vcom, &cli->error)));
    /* Scripts that take the first "volts" they meet must find this one. */
    if (vcom.is_stored)
        report(cli, vcom.stored_code, "chip", "from the chip's OTP");
    else
        report(cli, vcom.waveform_code, "waveform",
               "from the OTP waveform for this temperature; the chip stores no VCOM of its own");
    cli_set(cli, "waveform",
            vcom.has_waveform ? cli_json_vcom(chip, vcom.waveform_code, "chip") : json_null());
    cli_set(cli, "stored", json_boolean(vcom.is_stored));
    if (vcom.is_stored && vcom.has_waveform && vcom.waveform_code != vcom.stored_code)
        cli_say(cli, "%g V (code %02x) once the OTP waveform for this temperature is loaded",
                epd_vcom_volts(&chip->vcom, vcom.waveform_code), vcom.waveform_code);
    return EPD_OK;
}

enum epd_status cmd_vcom_get(struct cli *cli)
{
    size_t source = SIZE_MAX;
    EPD_TRY(cli_take_choice(cli, OPT_VCOM_FROM, &source));
    EPD_TRY(cli_load_panel(cli));
    const struct epd_chip *chip = &cli->rig->model->chip;
    const struct epd_unit unit = cli_unit(cli);
    const bool takes_any = source == SIZE_MAX;

    struct epd_tuning stored = { 0 };
    if (takes_any || source == FROM_CALIBRATION)
        EPD_TRY(epd_calibration_apply(&unit, chip, &stored, &cli->error));
    uint8_t code = stored.vcom_code;
    if (stored.has_vcom)
        report(cli, code, "calibration", "from the calibration of this account");
    else if (source == FROM_CALIBRATION)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "no calibration is stored; \"epdctl vcom set\" stores one");
    else if (source != FROM_CHIP && epd_mode_vcom(cli->rig->model, EPD_MODE_FULL, &code))
        report(cli, code, "descriptor", "from the descriptor");
    else if (source == FROM_DESCRIPTOR)
        return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                        "the descriptor leaves VCOM to the chip's OTP; try --from chip");
    else
        return get_from_chip(cli);
    return EPD_OK;
}

static enum epd_status measure(struct cli *cli, uint8_t *code)
{
    EPD_TRY(cli_require(cli, EPD_CAN_VCOM_MEASURE));
    EPD_TRY(cli_open(cli));
    epd_session_forget_frame(&cli->rig->session);
    return cli_rest(cli,
                    epd_controller_measure_vcom(&cli->rig->session.controller, code, &cli->error));
}

enum epd_status cmd_vcom_measure(struct cli *cli)
{
    uint8_t code;
    EPD_TRY(measure(cli, &code));
    report(cli, code, "measured", "measured by the chip");
    return EPD_OK;
}

static bool wants_measurement(const struct cli *cli)
{
    return cli->args->operand_count == 1 && (epd_name_equal(cli->args->operands[0], "measured") ||
                                             epd_name_equal(cli->args->operands[0], "measure"));
}

static enum epd_status take_measurement(struct cli *cli, uint8_t *code)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    EPD_TRY(measure(cli, code));
    if (*code < chip->vcom.least || *code > chip->vcom.most)
        return cli_fail(cli, EPD_ERR_VERIFY,
                        "the measured %g V is outside the range of the %s, so it was not kept; "
                        "check the unit with \"epdctl test\"",
                        epd_vcom_volts(&chip->vcom, *code), chip->name);
    return EPD_OK;
}

/* A blank may stand between the number and its unit. */
static enum epd_status take_typed(struct cli *cli, uint8_t *code)
{
    struct epd_buffer text = { 0 };
    cli_join_operands(cli->args, 0, &text);
    const enum epd_status status = cli_parse_vcom(cli, epd_buffer_text(&text), code);
    epd_buffer_free(&text);
    return status;
}

enum epd_status cmd_vcom_set(struct cli *cli)
{
    uint8_t code;
    EPD_TRY(cli_load_panel(cli));
    EPD_TRY(wants_measurement(cli) ? take_measurement(cli, &code) : take_typed(cli, &code));
    return cli_keep_vcom(cli, code);
}

enum epd_status cmd_vcom_unset(struct cli *cli)
{
    EPD_TRY(cli_load_panel(cli));
    const struct epd_unit unit = cli_unit(cli);
    struct epd_calibration calibration;
    EPD_TRY(epd_calibration_remove(&unit, &calibration, &cli->error));
    cli_set(cli, "removed", json_boolean(calibration.found));
    if (calibration.found)
        cli_tell(cli, "Removed %s", calibration.path);
    else
        cli_tell(cli, "No calibration is stored for %s %s", unit.panel,
                 unit.serial ? "with that serial"
                             : "as a model; give --serial to remove the calibration of one unit");
    return EPD_OK;
}

static void round_for_burn(struct cli *cli, uint8_t *code)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const double wanted = epd_vcom_volts(&chip->vcom, *code);
    *code = epd_vcom_burnable(&chip->vcom, *code);
    if (epd_vcom_volts(&chip->vcom, *code) == wanted)
        return;
    cli_set(cli, "rounded", json_true());
    epd_warn(&cli->watcher,
             "%g V is rounded to %g V: the datasheet of the %s calls the codes between its steps "
             "of 100 mV unavailable",
             wanted, epd_vcom_volts(&chip->vcom, *code), chip->name);
}

enum epd_status cmd_vcom_program(struct cli *cli)
{
    uint8_t code = 0;
    EPD_TRY(cli_require_burn(cli, EPD_CAN_VCOM_PROGRAM));
    if (!wants_measurement(cli))
        EPD_TRY(take_typed(cli, &code));
    EPD_TRY(cli_prepare_burn(cli, EPD_CAN_VCOM_PROGRAM));
    if (wants_measurement(cli)) {
        cli_warn_of_sensing_under_vpp(cli);
        EPD_TRY(take_measurement(cli, &code));
    }
    round_for_burn(cli, &code);
    EPD_TRY(cli_burn(cli, EPD_CAN_VCOM_PROGRAM, &code, 1));
    const bool is_in_otp = !cli->args->values[OPT_DRY_RUN] && !cli->args->values[OPT_UNVERIFIED];
    set_result(cli, code, is_in_otp ? "chip" : wants_measurement(cli) ? "measured" : "option");

    const struct epd_unit unit = cli_unit(cli);
    struct epd_calibration calibration;
    if (epd_calibration_find(&unit, &calibration, NULL) == EPD_OK && calibration.found)
        epd_warn(&cli->watcher,
                 "this account's calibration of %g V overrides the OTP; \"epdctl vcom unset\" "
                 "removes it",
                 calibration.volts);
    return EPD_OK;
}
