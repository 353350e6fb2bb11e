/* The family's operations. */
#include "uc81xx.h"

static bool is_status(uint8_t answer)
{
    return !epd_answer_is_silence(&answer, 1);
}

static enum epd_status read_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    return controller->chip->can[EPD_CAN_STATUS]
               ? epd_uc_read_temperature(controller, external, temperature, err)
               : epd_uc_read_lone_sensor(controller, external, temperature, err);
}

const struct epd_family epd_family_uc81xx = {
    .name = "uc81xx",
    .features = ~(1U << EPD_CAN_RAM_READ | 1U << EPD_CAN_VCOM_PROGRAM | 1U << EPD_CAN_USER_ID |
                  1U << EPD_CAN_OTP_WAVEFORMS | 1U << EPD_CAN_WAVEFORM_PROGRAM),
    .features_with_map = 1U << EPD_CAN_OTP_READ | 1U << EPD_CAN_LUT_READ | 1U << EPD_CAN_VCOM_READ,
    .otp_maps = epd_uc_otp_maps,
    .may_detect_cracks = true,
    .status_opcode = UC_READ_STATUS,
    .vcom_opcode = UC_WRITE_VCOM,
    .is_status = is_status,
    .typical_controller = "uc8151",
    .reads_while_busy = true,
    .follow = epd_uc_follow,
    .store = epd_uc_store,
    .show = epd_uc_show,
    .table_choice = epd_uc_table_choice,
    .tune = epd_uc_tune,
    .decode_dump = epd_uc_decode_dump,
    .find_luts = epd_uc_find_luts,
    .check_build = epd_uc_check_build,
    .place_luts = epd_uc_place_luts,
    .identify = epd_uc_identify,
    .peek_temperature = epd_uc_peek_temperature,
    .read_status = epd_uc_read_status,
    .read_temperature = read_temperature,
    .read_vcom = epd_uc_read_vcom,
    .measure_vcom = epd_uc_measure_vcom,
    .read_otp = epd_uc_read_otp,
    .is_reserved = epd_uc_is_reserved,
    .read_luts = epd_uc_read_luts,
    .check_chip = epd_uc_check_chip,
    .plan_burn = epd_uc_plan_burn,
};
