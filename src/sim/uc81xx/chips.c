/* The facts that tell the UltraChip-style controllers apart. */
#include "uc.h"

/* Clock cycles of 100 ns and 150 ns, in every sheet but the UC8175's. */
#define UC_BUS .family = &sim_uc_family, .write_hz = 10000000, .read_hz = 6666667
#define UC_ONE_BIT .pixel_bits = 1, .vcom_zero_mv = 100, .vcom_step_mv = 50
#define UC_COLOUR UC_BUS, .y_bytes = 2

/* clang-format off */
#define UC8151_PRESETS { { 96, 230 }, { 96, 252 }, { 128, 296 } }
#define FOUR_INKS { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED }
#define SEVEN_INKS { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_GREEN, EPD_INK_BLUE, EPD_INK_RED, \
                     EPD_INK_YELLOW, EPD_INK_ORANGE, EPD_INK_WHITE }

/* Commands 01 and 82 in each datasheet. */
static const struct uc_voltage_limit uc8151_limits[] = {
    { "VDH", 0x01, 2, 0xff, 0, 0x2b }, { "VDL", 0x01, 3, 0xff, 0, 0x2b },
    { "VDHR", 0x01, 4, 0xff, 0, 0x2b }, { "VCOM", 0x82, 0, 0xff, 0, 0x3a }, { 0 } };
static const struct uc_voltage_limit uc8175_limits[] = {
    { "gate", 0x01, 1, 0xff, 0, 5 }, { "VDH", 0x01, 2, 0xff, 0, 0x2b },
    { "VDL", 0x01, 3, 0xff, 0, 0x2b }, { "VCOM", 0x82, 0, 0xff, 0, 0x3a }, { 0 } };
static const struct uc_voltage_limit uc8179_limits[] = {
    { "VDH", 0x01, 2, 0xff, 0, 0x3f }, { "VDL", 0x01, 3, 0xff, 0, 0x3f },
    { "VDHR", 0x01, 4, 0xff, 0, 0x3f }, { "VCOM", 0x82, 0, 0xff, 0, 0x4f }, { 0 } };
static const struct uc_voltage_limit uc8171_limits[] = {
    { "VDH", 0x01, 2, 0xff, 0, 0x3f }, { "VDL", 0x01, 3, 0xff, 0, 0x3f },
    { "VDHR", 0x01, 4, 0xff, 0, 0x3f }, { "VCOM", 0x82, 0, 0xff, 0, 0x3a }, { 0 } };
static const struct uc_voltage_limit jd79653a_limits[] = {
    { "gate", 0x01, 1, 0x0f, 0, 0x0c }, { "VSH", 0x01, 2, 0xff, 0, 0x39 },
    { "VSL", 0x01, 3, 0xff, 0, 0x39 }, { "VCOM", 0x82, 0, 0xff, 0, 0x3a }, { 0 } };
static const struct uc_voltage_limit il91874_limits[] = {
    { "VSH", 0x01, 2, 0xff, 0, 0x2b }, { "VSL", 0x01, 3, 0xff, 0, 0x2b },
    { "VSHR", 0x01, 4, 0xbf, 0, 0x2b }, { "VCOM", 0x82, 0, 0xff, 0, 0x4e }, { 0 } };
static const struct uc_voltage_limit uc8159_limits[] = {
    { "VSH_LV", 0x01, 2, 0xff, 0, 0x3c }, { "VSL_LV", 0x01, 3, 0xff, 0, 0x3c },
    { "VCOM", 0x82, 0, 0xff, 2, 0x50 }, { 0 } };
static const struct uc_voltage_limit il0376f_limits[] = {
    { "VDPS", 0x01, 2, 0xff, 0, 0x1c }, { "VDNS", 0x01, 3, 0xff, 0, 0x1c },
    { "VCOM", 0x82, 0, 0xff, 0, 0x1e }, { 0 } };

#define USUAL_POWER { 0x03, 0x00, 0x26, 0x26, 0x03 }
/* Assumed. The groups are those of the JD79653A, whose tables have the same lengths. */
#define LIKE_UC8253 .lut_format = UC_LUT_7_BYTE_GROUPS, .lut_groups = 6, .three_ink_groups = 8, \
    .rate_scale = UC_RATE_8253, .source_base_mv = 2400, .source_top_code = 0x3f, \
    .power_setting = USUAL_POWER

const struct sim_chip sim_uc_chips[] = {
    { "il0376f", UC_BUS, .sources = 200, .gates = 300, .x_bytes = 1, .y_bytes = 2, .pixel_bits = 2,
      .vcom_step_mv = 100, .features = SIM_READS,
      .uc = { .features = UC_NEEDS_BOOSTER, .presets = { { 94, 230 }, { 94, 252 }, { 128, 296 } },
              .lut_format = UC_LUT_3_BYTE_GROUPS, .lut_groups = 5, .rate_scale = UC_RATE_0376,
              .power_setting = { 0x03, 0x00, 0x08, 0x08 }, .limits = il0376f_limits,
              .top_sensed_code = 0x3f, .power_on_ms = 10 } },
    /* No datasheet says that RAMs swap. GxEPD2 counts on it for these chips: it never writes the old
     * plane, and writes the new one again after each refresh. */
    { "uc8151", UC_BUS, UC_ONE_BIT, .sources = 160, .gates = 296, .x_bytes = 1, .y_bytes = 2,
      .features = SIM_READS | SIM_SWAPS_RAMS,
      .uc = { .features = UC_SECOND_GENERATION | UC_BREAK_CHECK | UC_AUTO_SEQUENCE |
                          UC_START_OFFSET | UC_STORES_GLASS,
              .presets = UC8151_PRESETS, .otp_layout = UC_OTP_8151D,
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7, .three_ink_groups = 10,
              .source_base_mv = 6400, .source_top_code = 0x2b, .power_setting = USUAL_POWER,
              .limits = uc8151_limits, .top_sensed_code = 0x3f } },
    { "uc8151c", UC_BUS, UC_ONE_BIT, .sources = 160, .gates = 296, .x_bytes = 1, .y_bytes = 2,
      .features = SIM_READS | SIM_SWAPS_RAMS,
      .uc = { .presets = UC8151_PRESETS, .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x2b, .power_setting = USUAL_POWER,
              .limits = uc8151_limits, .top_sensed_code = 0x3f } },
    /* A bit takes 200 ns to appear after the falling edge, and is sampled half a cycle after it. */
    { "uc8175", .family = &sim_uc_family, .write_hz = 10000000, .read_hz = 2500000, UC_ONE_BIT,
      .sources = 80, .gates = 160, .x_bytes = 1, .y_bytes = 1,
      .features = SIM_READS | SIM_SWAPS_RAMS,
      .uc = { .features = UC_AUTO_SEQUENCE | UC_TWO_TABLES | UC_BREAK_CHECK | UC_CHARGE_PUMP,
              .presets = { { 80, 160 }, { 80, 128 }, { 64, 128 }, { 64, 96 } },
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7, .rate_scale = UC_RATE_8175,
              .otp_layout = UC_OTP_8175, .source_base_mv = 2400, .source_top_code = 0x2b,
              .power_setting = { 0x03, 0x00, 0x26, 0x26 }, .limits = uc8175_limits,
              .top_sensed_code = 0x3f } },
    { "uc8176", UC_BUS, UC_ONE_BIT, .sources = 400, .gates = 300, .x_bytes = 2, .y_bytes = 2,
      .features = SIM_READS | SIM_SWAPS_RAMS,
      .uc = { .features = UC_START_OFFSET | UC_PRESETS_RED_AS_ZERO | UC_STORES_GLASS,
              .presets = { { 400, 300 }, { 320, 300 }, { 320, 240 }, { 200, 300 } },
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x2b, .power_setting = USUAL_POWER,
              .limits = uc8151_limits, .top_sensed_code = 0x3f } },
    /* As on the UC8175, but a bit takes 350 ns. */
    { "uc8171", .family = &sim_uc_family, .write_hz = 10000000, .read_hz = 1428571, UC_ONE_BIT,
      .sources = 240, .gates = 512, .x_bytes = 1, .y_bytes = 2, .features = SIM_READS,
      .uc = { .features = UC_SECOND_GENERATION | UC_BREAK_CHECK | UC_AUTO_SEQUENCE |
                          UC_START_OFFSET | UC_STORES_GLASS | UC_WIDE_CDI,
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7, .three_ink_groups = 10,
              .rate_scale = UC_RATE_8171, .otp_layout = UC_OTP_8171,
              .source_base_mv = 2400, .source_top_code = 0x3f,
              .power_setting = { 0x07, 0x00, 0x26, 0x26, 0x03 }, .limits = uc8171_limits,
              .top_sensed_code = 0x3b } },
    /* The sensor's time is a real chip's. */
    { "uc8179", UC_BUS, UC_ONE_BIT, .sources = 800, .gates = 600, .x_bytes = 2, .y_bytes = 2,
      .features = SIM_READS,
      .uc = { .features = UC_SECOND_GENERATION | UC_BREAK_CHECK | UC_AUTO_SEQUENCE |
                          UC_START_OFFSET | UC_KNOWS_GLASS_SIZE | UC_STORES_GLASS |
                          UC_QUICK_RANGES | UC_GRAY_RANGE | UC_WIDE_CDI | UC_PRESETS_WHITE_AS_ZERO,
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7, .three_ink_groups = 10,
              .rate_scale = UC_RATE_8179, .otp_layout = UC_OTP_8179,
              .source_base_mv = 2400, .source_top_code = 0x3f,
              .power_setting = { 0x07, 0x17, 0x3a, 0x3a, 0x03 }, .limits = uc8179_limits,
              .top_sensed_code = 0x4f, .sensor_ms = 106 } },
    { "jd79653a", UC_BUS, UC_ONE_BIT, .sources = 200, .gates = 200, .x_bytes = 1, .y_bytes = 2,
      .features = SIM_READS,
      .uc = { .features = UC_SECOND_GENERATION | UC_BREAK_CHECK | UC_AUTO_SEQUENCE |
                          UC_START_OFFSET,
              .lut_format = UC_LUT_7_BYTE_GROUPS, .lut_groups = 6, .three_ink_groups = 8,
              .otp_layout = UC_OTP_79653, .source_base_mv = 3600, .source_top_code = 0x39,
              .power_setting = { 0x03, 0x0a, 0x39, 0x39, 0x06 }, .limits = jd79653a_limits,
              .top_sensed_code = 0x3a } },
    /* Waveshare's driver swaps two tables at each refresh, so the chip must swap them back. */
    { "uc8253", UC_BUS, UC_ONE_BIT, .sources = 240, .gates = 480, .x_bytes = 1, .y_bytes = 2,
      .features = SIM_SWAPS_RAMS,
      .uc = { .features = UC_AUTO_SEQUENCE | UC_KNOWS_GLASS_SIZE | UC_QUICK_RANGES |
                          UC_TRADES_TABLES, LIKE_UC8253, .power_on_ms = 45 } },
    { "uc8276", UC_BUS, UC_ONE_BIT, .sources = 400, .gates = 300, .x_bytes = 2, .y_bytes = 2,
      .features = SIM_SWAPS_RAMS, .uc = { .features = UC_KNOWS_GLASS_SIZE, LIKE_UC8253 } },
    { "il91874", UC_BUS, UC_ONE_BIT, .sources = 320, .gates = 300, .x_bytes = 2, .y_bytes = 2,
      .features = SIM_READS,
      .uc = { .features = UC_KNOWS_GLASS_SIZE | UC_STORES_GLASS | UC_VCOM_MASKS_FIRST |
                          UC_INLINE_WINDOWS,
              .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7, .rate_scale = UC_RATE_91874,
              .otp_layout = UC_OTP_91874, .source_base_mv = 2400, .source_top_code = 0x2b,
              .power_setting = USUAL_POWER, .limits = il91874_limits, .top_sensed_code = 0x4e } },
    /* These have no datasheet, and the last three no name. Their outputs are those that drivers use. */
    { "ek79686", UC_BUS, UC_ONE_BIT, .sources = 176, .gates = 264, .x_bytes = 2, .y_bytes = 2,
      .uc = { .features = UC_INLINE_WINDOWS, LIKE_UC8253 } },
    { "ssd2677-mono", UC_BUS, .sources = 920, .gates = 680, .x_bytes = 2, .y_bytes = 2,
      .pixel_bits = 2, .features = SIM_READS,
      .uc = { .features = UC_REFRESH_TAKES_BYTE | UC_PAIRS_OLD_AND_NEW, .fixed_refresh_ms = 1050 } },
    { "two-ink-wide", UC_BUS, UC_ONE_BIT, .sources = 768, .gates = 256, .x_bytes = 2, .y_bytes = 2,
      .uc = { LIKE_UC8253 } },
    { "three-ink-small", UC_BUS, UC_ONE_BIT, .sources = 240, .gates = 360, .x_bytes = 1,
      .y_bytes = 2,
      .uc = { .features = UC_REFRESH_TAKES_BYTE | UC_PRESETS_WHITE_AS_ZERO, LIKE_UC8253 } },
    { "pervasive-uc", UC_BUS, UC_ONE_BIT, .sources = 400, .gates = 480, .x_bytes = 2, .y_bytes = 2,
      .uc = { .features = UC_PERVASIVE | UC_KNOWS_GLASS_SIZE, LIKE_UC8253 } },

    { "uc8159", UC_COLOUR, .sources = 640, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .vcom_step_mv = 50, .features = SIM_READS,
      .uc = { .features = UC_DDX_MIRRORS_CODES | UC_HALF_DEGREES,
              .presets = { { 640, 480 }, { 600, 450 }, { 640, 448 }, { 600, 448 } },
              .power_setting = { 0x08, 0x01, 0x05, 0x05 }, .limits = uc8159_limits,
              .top_sensed_code = 0x50, .fixed_refresh_ms = 31000,
              .inks = { EPD_INK_BLACK, EPD_INK_DARK_GRAY, EPD_INK_LIGHT_GRAY, EPD_INK_WHITE,
                        EPD_INK_RED, EPD_INK_RED, EPD_INK_RED, EPD_INK_RED } } },
    { "jd79661", UC_COLOUR, .sources = 200, .gates = 384, .x_bytes = 2, .pixel_bits = 2,
      .uc.features = UC_REFRESH_TAKES_BYTE, .uc.fixed_refresh_ms = 21000, .uc.inks = FOUR_INKS },
    /* The makers of these kinds do not name their controllers. */
    { "four-colour", UC_COLOUR, .sources = 800, .gates = 480, .x_bytes = 2, .pixel_bits = 2,
      .uc.features = UC_REFRESH_TAKES_BYTE | UC_START_OFFSET | UC_KNOWS_GLASS_SIZE,
      .uc.fixed_refresh_ms = 14000, .uc.inks = FOUR_INKS },
    { "four-colour-small", UC_COLOUR, .sources = 200, .gates = 384, .x_bytes = 1, .pixel_bits = 2,
      .uc.features = UC_REFRESH_TAKES_BYTE, .uc.fixed_refresh_ms = 14000, .uc.inks = FOUR_INKS },
    { "acep", UC_COLOUR, .sources = 640, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .uc.fixed_refresh_ms = 11000, .uc.inks = SEVEN_INKS },
    { "acep-large", UC_COLOUR, .sources = 800, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .uc.features = UC_REFRESH_TAKES_BYTE, .uc.fixed_refresh_ms = 39000, .uc.inks = SEVEN_INKS },
    { "spectra6", UC_COLOUR, .sources = 800, .gates = 600, .x_bytes = 2, .pixel_bits = 4,
      .features = SIM_READS, .uc.features = UC_REFRESH_TAKES_BYTE | UC_ONLY_SENSOR,
      .uc.fixed_refresh_ms = 12500,
      .uc.inks = { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED, EPD_INK_WHITE,
                   EPD_INK_BLUE, EPD_INK_GREEN, EPD_INK_WHITE } },
    /* These come in pairs. No sheet is at hand, so their sizes are assumed from drivers. */
    { "jd79686ab", UC_BUS, UC_ONE_BIT, .sources = 680, .gates = 480, .x_bytes = 2, .y_bytes = 2,
      .uc = { .features = UC_QUICK_RANGES, .lut_format = UC_LUT_6_BYTE_STATES, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x3f, .power_setting = USUAL_POWER } },
    { "spectra6-large", UC_COLOUR, .sources = 1200, .gates = 800, .x_bytes = 2, .pixel_bits = 4,
      .features = SIM_OPCODE_FOLLOWS_CS, .uc.features = UC_REFRESH_TAKES_BYTE,
      .uc.fixed_refresh_ms = 19000,
      .uc.inks = { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED, EPD_INK_WHITE,
                   EPD_INK_BLUE, EPD_INK_GREEN, EPD_INK_WHITE } },
    { .name = NULL },
};
/* clang-format on */
