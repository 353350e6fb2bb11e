#include "chips.h"

#include <string.h>

#define SSD_EARLY                                                                  \
    .family = &sim_ssd_family, .write_hz = 4000000, .x_bytes = 1, .pixel_bits = 1, \
    .features = SSD_FIRST_GENERATION | SIM_SWAPS_RAMS, .vcom_zero_mv = -100, .vcom_step_mv = 20
#define SSD_LATER                                                                      \
    .family = &sim_ssd_family, .write_hz = 20000000, .read_hz = 2500000, .y_bytes = 2, \
    .pixel_bits = 1, .vcom_step_mv = 25
/* Clock cycles of 100 ns and 150 ns, in every sheet of the family. */
#define UC_BUS .family = &sim_uc_family, .write_hz = 10000000, .read_hz = 6666667
#define UC_ONE_BIT UC_BUS, .pixel_bits = 1, .vcom_zero_mv = 100, .vcom_step_mv = 50
#define UC_COLOUR UC_BUS, .y_bytes = 2, .lut_format = SIM_LUT_UNKNOWN

/* clang-format off */
#define UC8151_PRESETS { { 96, 230 }, { 96, 252 }, { 128, 296 } }
#define FOUR_INKS { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED }
#define SEVEN_INKS { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_GREEN, EPD_INK_BLUE, EPD_INK_RED, \
                     EPD_INK_YELLOW, EPD_INK_ORANGE, EPD_INK_WHITE }

static const struct sim_chip chips[] = {
    { "il3895", SSD_EARLY, .sources = 150, .gates = 250, .y_bytes = 1, .lut_format = SSD_LUT_29,
      .ssd = { .dummy_lines = 6, .line_code = 11, .line_us = 78 } },
    { "ssd1608", SSD_EARLY, .sources = 240, .gates = 320, .y_bytes = 2, .lut_format = SSD_LUT_30,
      .ssd = { .dummy_lines = 22, .line_code = 8, .line_us = 62 } },
    { "il3897", SSD_LATER, .sources = 160, .gates = 296, .x_bytes = 1, .lut_format = SSD_LUT_70,
      .features = SIM_READS, .ssd = { .dummy_lines = 48, .line_code = 10, .line_us = 58 } },
    { "ssd1680", SSD_LATER, .sources = 176, .gates = 296, .x_bytes = 1, .lut_format = SSD_LUT_153,
      .features = SIM_READS | SSD_READS_LUT | SSD_NARROW_SOURCE_MODE },
    { "ssd1681", SSD_LATER, .sources = 200, .gates = 200, .x_bytes = 1, .lut_format = SSD_LUT_153,
      .features = SIM_READS },
    /* No sheet is at hand: it is taken to answer as the SSD1681 does. */
    { "ssd1683", SSD_LATER, .sources = 400, .gates = 300, .x_bytes = 1, .features = SIM_READS },
    /* The sheet gives 680 gates and one address counter. Drivers in wide use address 688 rows, and
     * fill part of both RAMs in turn after setting the counter once. */
    { "ssd1677", SSD_LATER, .sources = 960, .gates = 688, .x_bytes = 2, .lut_format = SSD_LUT_105,
      .features = SIM_READS | SSD_COUNTER_PER_RAM | SSD_ANY_GATE_ORDER },

    { "il0376f", UC_BUS, .sources = 200, .gates = 300, .x_bytes = 1, .y_bytes = 2, .pixel_bits = 2,
      .lut_format = UC_LUT_3_BYTE_GROUPS, .vcom_step_mv = 100,
      .features = SIM_READS | UC_NEEDS_BOOSTER,
      .uc = { .presets = { { 94, 230 }, { 94, 252 }, { 128, 296 } }, .rate_scale = UC_RATE_0376,
              .lut_groups = 5 } },
    { "uc8151", UC_ONE_BIT, .sources = 160, .gates = 296, .x_bytes = 1, .y_bytes = 2,
      .lut_format = UC_LUT_6_BYTE_STATES,
      .features = SIM_READS | UC_SECOND_GENERATION | UC_AUTO_SEQUENCE | UC_START_OFFSET,
      .uc = { .presets = UC8151_PRESETS, .otp_layout = UC_OTP_8151D, .lut_groups = 10,
              .source_base_mv = 6400, .source_top_code = 0x2b } },
    { "uc8151c", UC_ONE_BIT, .sources = 160, .gates = 296, .x_bytes = 1, .y_bytes = 2,
      .lut_format = UC_LUT_6_BYTE_STATES, .features = SIM_READS,
      .uc = { .presets = UC8151_PRESETS, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x2b } },
    { "uc8175", UC_ONE_BIT, .sources = 80, .gates = 160, .x_bytes = 1, .y_bytes = 1,
      .lut_format = UC_LUT_6_BYTE_STATES, .features = UC_AUTO_SEQUENCE | UC_TWO_TABLES,
      .uc = { .presets = { { 80, 160 }, { 80, 128 }, { 64, 128 }, { 64, 96 } },
              .rate_scale = UC_RATE_8175, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x3f } },
    { "uc8176", UC_ONE_BIT, .sources = 400, .gates = 300, .x_bytes = 2, .y_bytes = 2,
      .lut_format = UC_LUT_6_BYTE_STATES,
      .features = SIM_READS | UC_START_OFFSET | UC_PRESETS_RED_AS_ZERO,
      .uc = { .presets = { { 400, 300 }, { 320, 300 }, { 320, 240 }, { 200, 300 } },
              .lut_groups = 7, .source_base_mv = 2400, .source_top_code = 0x2b } },
    { "uc8179", UC_ONE_BIT, .sources = 800, .gates = 600, .x_bytes = 2, .y_bytes = 2,
      .lut_format = UC_LUT_6_BYTE_STATES,
      .features = SIM_READS | UC_SECOND_GENERATION | UC_AUTO_SEQUENCE | UC_START_OFFSET |
                  UC_KNOWS_GLASS_SIZE | UC_QUICK_RANGES | UC_WIDE_CDI,
      .uc = { .rate_scale = UC_RATE_8179, .otp_layout = UC_OTP_8179, .lut_groups = 10,
              .source_base_mv = 2400, .source_top_code = 0x3f } },
    { "uc8253", UC_ONE_BIT, .sources = 240, .gates = 480, .x_bytes = 1, .y_bytes = 2,
      .lut_format = UC_LUT_7_BYTE_GROUPS,
      .features = SIM_SWAPS_RAMS | UC_AUTO_SEQUENCE | UC_KNOWS_GLASS_SIZE | UC_QUICK_RANGES,
      .uc = { .rate_scale = UC_RATE_8253, .lut_groups = 8,
              .source_base_mv = 2400, .source_top_code = 0x3f } },
    { "il91874", UC_ONE_BIT, .sources = 320, .gates = 300, .x_bytes = 2, .y_bytes = 2,
      .lut_format = UC_LUT_6_BYTE_STATES, .features = UC_KNOWS_GLASS_SIZE | UC_VCOM_MASKS_FIRST,
      .uc = { .rate_scale = UC_RATE_91874, .lut_groups = 7,
              .source_base_mv = 2400, .source_top_code = 0x2b } },

    { "uc8159", UC_COLOUR, .sources = 640, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .features = UC_DDX_MIRRORS_CODES,
      .uc = { .presets = { { 640, 480 }, { 600, 450 }, { 640, 448 }, { 600, 448 } },
              .fixed_refresh_ms = 31000,
              .inks = { EPD_INK_BLACK, EPD_INK_DARK_GRAY, EPD_INK_LIGHT_GRAY, EPD_INK_WHITE,
                        EPD_INK_RED, EPD_INK_RED, EPD_INK_RED, EPD_INK_RED } } },
    { "jd79661", UC_COLOUR, .sources = 200, .gates = 384, .x_bytes = 2, .pixel_bits = 2,
      .features = UC_REFRESH_TAKES_BYTE, .uc = { .fixed_refresh_ms = 21000, .inks = FOUR_INKS } },
    /* The makers of these kinds do not name their controllers. */
    { "four-colour", UC_COLOUR, .sources = 800, .gates = 480, .x_bytes = 2, .pixel_bits = 2,
      .features = UC_REFRESH_TAKES_BYTE, .uc = { .fixed_refresh_ms = 14000, .inks = FOUR_INKS } },
    { "four-colour-small", UC_COLOUR, .sources = 200, .gates = 384, .x_bytes = 1, .pixel_bits = 2,
      .features = UC_REFRESH_TAKES_BYTE, .uc = { .fixed_refresh_ms = 14000, .inks = FOUR_INKS } },
    { "acep", UC_COLOUR, .sources = 640, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .uc = { .fixed_refresh_ms = 11000, .inks = SEVEN_INKS } },
    { "acep-large", UC_COLOUR, .sources = 800, .gates = 480, .x_bytes = 2, .pixel_bits = 4,
      .features = UC_REFRESH_TAKES_BYTE, .uc = { .fixed_refresh_ms = 39000, .inks = SEVEN_INKS } },
    { "spectra6", UC_COLOUR, .sources = 800, .gates = 600, .x_bytes = 2, .pixel_bits = 4,
      .features = UC_REFRESH_TAKES_BYTE,
      .uc = { .fixed_refresh_ms = 12500,
              .inks = { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED, EPD_INK_WHITE,
                        EPD_INK_BLUE, EPD_INK_GREEN, EPD_INK_WHITE } } },
};
/* clang-format on */

enum epd_status sim_chip_find(const char *name, const struct sim_chip **chip, struct epd_error *err)
{
    for (size_t i = 0; i < EPD_COUNT(chips); i++) {
        if (strcasecmp(chips[i].name, name) == 0) {
            *chip = &chips[i];
            return EPD_OK;
        }
    }
    struct epd_buffer known = { 0 };
    for (size_t i = 0; i < EPD_COUNT(chips); i++)
        epd_buffer_printf(&known, "%s%s", i ? ", " : "", chips[i].name);
    epd_error_set(err, "the simulator has no chip named '%s'; choose from %s", name,
                  epd_buffer_text(&known));
    epd_buffer_free(&known);
    return EPD_ERR_INPUT;
}
