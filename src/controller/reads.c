/* The checks around each family's reads. */
#include "family.h"

enum epd_status epd_controller_read_status(struct epd_controller *controller,
                                           struct epd_readings *readings, struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_STATUS, err));
    return controller->chip->family->read_status(controller, readings, err);
}

enum epd_status epd_fail_no_sensor(bool external, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_PANEL, "%s",
                    external ? "no external sensor answers; fit an LM75 to TSCL and TSDA, or use "
                               "--sensor internal"
                             : "the internal sensor gave no temperature; check the supply, and "
                               "that --panel names this model");
}

enum epd_status epd_controller_read_temperature(struct epd_controller *controller, bool external,
                                                struct epd_temperature *temperature,
                                                struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_TEMP, err));
    return controller->chip->family->read_temperature(controller, external, temperature, err);
}

enum epd_status epd_controller_peek_temperature(struct epd_controller *controller,
                                                struct epd_temperature *temperature,
                                                struct epd_error *err)
{
    EPD_TRY(epd_chip_require(controller->chip, EPD_CAN_TEMP, err));
    const char *doubt = epd_bus_transport(controller->runner.bus)->why_silent;
    if (doubt)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "%s", doubt);
    EPD_TRY(epd_chip_require(controller->chip, EPD_CAN_STATUS, err));
    return controller->chip->family->peek_temperature(controller, temperature, err);
}

enum epd_status epd_controller_test_ram(struct epd_controller *controller, size_t *bad_bytes,
                                        struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_RAM_READ, err));
    return controller->chip->family->test_ram(controller, bad_bytes, err);
}

enum epd_status epd_controller_read_vcom(struct epd_controller *controller,
                                         struct epd_chip_vcom *vcom, struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_VCOM_READ, err));
    *vcom = (struct epd_chip_vcom){ 0 };
    return controller->chip->family->read_vcom(controller, vcom, err);
}

enum epd_status epd_controller_sense(struct epd_controller *controller, struct epd_step command,
                                     struct epd_error *err)
{
    enum { DEADLINE_MS = 20000, SHORTEST_US = 1000000 };
    EPD_TRY(epd_controller_perform(controller, command, DEADLINE_MS, err));
    if (controller->runner.quiet_us >= SHORTEST_US)
        return EPD_OK;
    controller->runner.busy_is_broken = true;
    return epd_fail(err, EPD_ERR_PANEL,
                    "BUSY did not last through the VCOM sensing: it ended within a second, and "
                    "sensing takes several. There is no measurement; check the BUSY wire");
}

enum epd_status epd_controller_measure_vcom(struct epd_controller *controller, uint8_t *code,
                                            struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_VCOM_MEASURE, err));
    EPD_TRY(controller->chip->family->measure_vcom(controller, code, err));
    if (epd_answer_is_silence(code, 1))
        return epd_fail(err, EPD_ERR_VERIFY,
                        "VCOM sensing gave code %02x, which is not a valid measurement; check the "
                        "high voltages with \"epdctl status\", and the VCOM line of the flex cable",
                        *code);
    return EPD_OK;
}

enum epd_status epd_controller_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                        struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_OTP_READ, err));
    *otp = (struct epd_otp){ 0 };
    EPD_TRY(controller->chip->family->read_otp(controller, otp, err));
    /* A blank OTP reads like a line that has come loose since the first proof. */
    return epd_controller_prove_reads(controller, err);
}

enum epd_status epd_controller_read_otp_waveforms(struct epd_controller *controller,
                                                  struct epd_otp *otp, struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_OTP_WAVEFORMS, err));
    *otp = (struct epd_otp){ 0 };
    EPD_TRY(controller->chip->family->read_otp_waveforms(controller, otp, err));
    return epd_controller_prove_reads(controller, err);
}

static void follow_display_mode(const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                size_t count)
{
    for (size_t i = 0; i < count && query->partial; i++)
        samples[i].lut.layout = epd_lut_layout_in_mode_2(samples[i].lut.layout);
}

enum epd_status epd_controller_read_luts(struct epd_controller *controller,
                                         const struct epd_lut_query *query,
                                         struct epd_lut_sample *samples, size_t count,
                                         struct epd_error *err)
{
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_LUT_READ, err));
    EPD_TRY(controller->chip->family->read_luts(controller, query, samples, count, err));
    follow_display_mode(query, samples, count);
    return EPD_OK;
}

enum epd_status epd_otp_decode_dump(const struct epd_chip *chip, struct epd_otp *otp,
                                    struct epd_error *err)
{
    EPD_TRY(epd_chip_require(chip, EPD_CAN_OTP_READ, err));
    return chip->family->decode_dump(chip, otp, err);
}

enum epd_status epd_otp_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err)
{
    if (!chip->can[EPD_CAN_OTP_WAVEFORMS])
        EPD_TRY(epd_chip_require(chip, EPD_CAN_LUT_READ, err));
    EPD_TRY(chip->family->find_luts(chip, otp, query, samples, count, err));
    follow_display_mode(query, samples, count);
    return EPD_OK;
}
