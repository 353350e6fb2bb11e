/* Status, temperature and VCOM sensing. */
#include "ssd16xx.h"

enum {
    STATUS_HV_NOT_READY = 0x20,
    STATUS_SUPPLY_LOW = 0x10,
    STATUS_BUSY = 0x04,
    SUPPLY_LIMIT_2V3 = 0x04,
    /* Up to seven looks at the high voltage, 10 ms apart, ending at the first good one. */
    HV_DETECT_PATIENTLY = 0x07,
    SENSE_FOR_10_S = 0x49,
};

static bool is_status(uint8_t answer)
{
    return (answer & SSD_STATUS_CHIP_ID) == 1;
}

static enum epd_status take_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    uint8_t *raw = temperature->raw;
    const bool is_whole = epd_ssd_map_of(controller->chip)->has_whole_degrees;
    *temperature = (struct epd_temperature){ .has_one_byte = is_whole };
    EPD_TRY(epd_controller_read(controller, SSD_READ_TEMPERATURE, raw, is_whole ? 1 : 2, err));
    const int sixteenths = (raw[0] << 4 | raw[1] >> 4) - (raw[0] & 0x80 ? 4096 : 0);
    temperature->celsius = sixteenths / 16.0;
    /* The register resets to its highest value; an empty I2C bus gives all ones or all zeros. */
    const bool is_unset = sixteenths == (is_whole ? 0x7f0 : 0x7ff);
    if (is_unset || (external && sixteenths >= (is_whole ? -16 : -2) && sixteenths <= 0))
        return epd_fail_no_sensor(external, err);
    return EPD_OK;
}

static enum epd_status peek_temperature(struct epd_controller *controller,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    if (!controller->state.has_measured_temperature)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "this refresh did not measure the temperature");
    EPD_TRY(take_temperature(controller, false, temperature, err));
    const size_t size = temperature->has_one_byte ? 1 : 2;
    return epd_answer_is_silence(temperature->raw, size)
               ? epd_controller_prove_reads(controller, err)
               : EPD_OK;
}

static enum epd_status read_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    EPD_TRY(epd_ssd_measure_and_load(controller,
                                     external ? SSD_EXTERNAL_SENSOR : SSD_INTERNAL_SENSOR, err));
    return take_temperature(controller, external, temperature, err);
}

/* A chip without a sensor keeps the host's table, or else loads the one for a room. */
static enum epd_status load_waveform(struct epd_controller *controller, struct epd_error *err)
{
    const struct epd_script *init = &controller->chip->init;
    if (!epd_ssd_map_of(controller->chip)->is_early)
        return epd_ssd_measure_and_load(controller, SSD_INTERNAL_SENSOR, err);
    if (epd_script_find_last(init, init->count, SSD_WRITE_LUT))
        return EPD_OK;
    EPD_TRY(epd_ssd_write_temperature(controller, EPD_ROOM_CELSIUS, err));
    return epd_ssd_activate(controller, SSD_CLOCK_ON | SSD_LOAD_LUT, err);
}

/* With the settings and voltages of a real refresh. */
static enum epd_status power_up(struct epd_controller *controller, struct epd_error *err)
{
    EPD_TRY(epd_controller_run(controller, &controller->chip->init, err));
    EPD_TRY(load_waveform(controller, err));
    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_ON | SSD_ANALOG_ON, err));
    return epd_controller_require_busy(controller, err);
}

static enum epd_status read_status(struct epd_controller *controller, struct epd_readings *readings,
                                   struct epd_error *err)
{
    if (controller->chip->answers_on_tout)
        return epd_ssd_read_tout_status(controller, readings, err);
    EPD_TRY(power_up(controller, err));
    const uint8_t patience = HV_DETECT_PATIENTLY;
    const size_t hv_bytes = epd_ssd_map_of(controller->chip)->is_early ? 0 : 1;
    EPD_TRY(epd_controller_perform(controller, epd_step_command(SSD_DETECT_HV, &patience, hv_bytes),
                                   0, err));
    EPD_TRY(epd_controller_perform(controller, EPD_COMMAND(SSD_DETECT_SUPPLY, SUPPLY_LIMIT_2V3), 0,
                                   err));
    uint8_t status;
    EPD_TRY(epd_controller_read_status_byte(controller, &status, err));
    epd_readings_flag(readings, "hv_ready", !(status & STATUS_HV_NOT_READY));
    epd_readings_flag(readings, "supply_low", status & STATUS_SUPPLY_LOW);
    epd_readings_flag(readings, "busy", status & STATUS_BUSY);
    epd_readings_text(readings, "revision", "%02x", status & SSD_STATUS_CHIP_ID);
    epd_readings_hex(readings, "2f", EPD_READING_RAW, &status, 1);
    return EPD_OK;
}

/* The order is that of 9.2 in the IL3897's and SSD1619A's datasheets; the later ones give none. */
static enum epd_status measure_vcom(struct epd_controller *controller, uint8_t *code,
                                    struct epd_error *err)
{
    EPD_TRY(power_up(controller, err));
    EPD_TRY(epd_controller_step(controller, EPD_COMMAND(SSD_SENSE_DURATION, SENSE_FOR_10_S), err));
    EPD_TRY(epd_controller_sense(controller, epd_step_command(SSD_SENSE_VCOM, NULL, 0), err));
    return epd_ssd_read_vcom_register(controller, code, err);
}

static enum epd_status decode_dump(const struct epd_chip *chip, struct epd_otp *otp,
                                   struct epd_error *err)
{
    return otp->size == epd_ssd_waveform_otp_bytes(epd_ssd_map_of(chip))
               ? epd_ssd_decode_waveforms(chip, otp, err)
               : epd_ssd_decode_image(chip, otp, err);
}

const struct epd_family epd_family_ssd16xx = {
    .name = "ssd16xx",
    .features = ~(1U << EPD_CAN_OTP_PROGRAM),
    .features_with_map = 1U << EPD_CAN_OTP_WAVEFORMS,
    .otp_maps = epd_ssd_maps,
    .has_vcom_slot = true,
    .status_opcode = SSD_READ_STATUS,
    .vcom_opcode = SSD_WRITE_VCOM,
    .is_status = is_status,
    .typical_controller = "ssd1680",
    .cascade_bit = SSD_FOR_SECOND_CHIP,
    .follow = epd_ssd_follow,
    .store = epd_ssd_store,
    .show = epd_ssd_show,
    .table_choice = epd_ssd_table_choice,
    .tune = epd_ssd_tune,
    .find_framing = epd_ssd_find_framing,
    .decode_dump = decode_dump,
    .find_luts = epd_ssd_find_luts,
    .check_build = epd_ssd_check_build,
    .place_luts = epd_ssd_place_luts,
    .identify = epd_ssd_identify,
    .peek_temperature = peek_temperature,
    .read_status = read_status,
    .read_temperature = read_temperature,
    .test_ram = epd_ssd_test_ram,
    .read_vcom = epd_ssd_read_vcom,
    .measure_vcom = measure_vcom,
    .read_otp = epd_ssd_read_otp,
    .read_otp_waveforms = epd_ssd_read_otp_waveforms,
    .read_luts = epd_ssd_read_luts,
    .check_chip = epd_ssd_check_chip,
    .explain_halt = epd_ssd_explain_halt,
    .plan_burn = epd_ssd_plan_burn,
};
