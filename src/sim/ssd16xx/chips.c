/* The facts that tell the Solomon-style controllers apart. */
#include "ssd.h"

#define SSD_EARLY                                                                  \
    .family = &sim_ssd_family, .write_hz = 4000000, .x_bytes = 1, .pixel_bits = 1, \
    .ssd.features = SSD_FIRST_GENERATION, .vcom_zero_mv = -100, .vcom_step_mv = 20
#define SSD_LATER                                                                      \
    .family = &sim_ssd_family, .write_hz = 20000000, .read_hz = 2500000, .y_bytes = 2, \
    .pixel_bits = 1, .features = SIM_READS, .vcom_step_mv = 25

/* clang-format off */
#define VGH(count, ...) { "VGH", SSD_GATE_VOLTAGE, 0, 0xff, count, { __VA_ARGS__ } }
#define VSH1(count, ...) { "VSH1", SSD_SOURCE_VOLTAGE, 0, 0xff, count, { __VA_ARGS__ } }
#define VSH2(count, ...) { "VSH2", SSD_SOURCE_VOLTAGE, 1, 0xff, count, { __VA_ARGS__ } }
#define VSL(first, last) { "VSL", SSD_SOURCE_VOLTAGE, 2, 0xff, 1, { { first, last } } }
#define VCOM(last) { "VCOM", SSD_VCOM, 0, 0xff, 2, { { 0, 0 }, { 0x08, last } } }

/* The tables of commands 03, 04 and 2C, with each register's reset value. Drivers in wide use add
 * VCOM a8 on the IL3895, VSH1 07 on the IL3897 and SSD1619A, and VSH2 00 on the SSD1680 and
 * SSD1681. */
static const struct ssd_voltage il3895_voltages[] = {
    { "VGH", SSD_GATE_VOLTAGE, 0, 0xff, 1, { { 0, 0x1f } } },
    { "VGL", SSD_GATE_VOLTAGE, 1, 0xff, 1, { { 0, 0x0f } } },
    { "VSH", SSD_SOURCE_VOLTAGE, 0, 0xff, 1, { { 0, 0x1f } } },
    { "VCOM", SSD_VCOM, 0, 0xff, 3, { { 0, 0 }, { 0x0f, 0x9b }, { 0xa8, 0xa8 } } }, { NULL },
};
static const struct ssd_voltage ssd1608_voltages[] = {
    { "VGH", SSD_GATE_VOLTAGE, 0, 0xf0, 1, { { 0, 0xe0 } } },
    { "VGL", SSD_GATE_VOLTAGE, 0, 0x0f, 1, { { 0, 0x0a } } },
    { "VSH", SSD_SOURCE_VOLTAGE, 0, 0xff, 1, { { 0, 0x0e } } }, { NULL },
};
static const struct ssd_voltage il3897_voltages[] = {
    VGH(1, { 0x03, 0x19 }), VSH1(3, { 0x07, 0x07 }, { 0x23, 0x50 }, { 0x8e, 0xce }),
    VSH2(2, { 0x23, 0x50 }, { 0x8e, 0xce }), VSL(0x1a, 0x3e), VCOM(0x78), { NULL },
};
static const uint8_t il3897_vcom_codes[] = {
    0x08, 0x0b, 0x10, 0x14, 0x17, 0x1b, 0x20, 0x24, 0x28, 0x2c, 0x2f, 0x34, 0x37, 0x3c, 0x40,
    0x44, 0x48, 0x4b, 0x50, 0x54, 0x58, 0x5b, 0x5f, 0x64, 0x68, 0x6c, 0x6f, 0x73, 0x78, 0,
};
static const struct ssd_voltage ssd1619a_voltages[] = {
    VGH(1, { 0x03, 0x19 }), VSH1(3, { 0x07, 0x07 }, { 0x23, 0x4b }, { 0x8e, 0xce }),
    VSH2(2, { 0x23, 0x4b }, { 0x8e, 0xce }), VSL(0x1a, 0x3a), VCOM(0x78), { NULL },
};
static const struct ssd_voltage ssd1675b_voltages[] = {
    VGH(2, { 0, 0 }, { 0x07, 0x17 }), VSH1(2, { 0x23, 0x4b }, { 0x8e, 0xce }),
    VSH2(2, { 0x23, 0x4b }, { 0x8e, 0xce }), VSL(0x1a, 0x3a), VCOM(0x78), { NULL },
};
static const struct ssd_voltage ssd1677_voltages[] = {
    VGH(2, { 0, 0 }, { 0x07, 0x17 }), VSH1(1, { 0x23, 0x4b }),
    VSH2(2, { 0x23, 0x4b }, { 0x8e, 0xce }), VSL(0x1a, 0x3a), VCOM(0xa0), { NULL },
};
static const struct ssd_voltage ssd1680_voltages[] = {
    VGH(2, { 0, 0 }, { 0x03, 0x17 }), VSH1(2, { 0x23, 0x4b }, { 0x8e, 0xce }),
    VSH2(3, { 0, 0 }, { 0x23, 0x4b }, { 0x8e, 0xce }), VSL(0x0a, 0x3a), VCOM(0x78), { NULL },
};
static const struct ssd_voltage ssd1683_voltages[] = {
    VGH(2, { 0, 0 }, { 0x03, 0x17 }), VSH1(1, { 0x21, 0x4b }),
    VSH2(2, { 0x21, 0x4b }, { 0x8e, 0xcc }), VSL(0x0a, 0x3a), VCOM(0x78), { NULL },
};

#define SETS(count, bytes, lut, ...) .ssd.set_count = (count), .ssd.set_bytes = (bytes), \
    .ssd.lut_bytes = (lut), .ssd.set_tail = { __VA_ARGS__ }
#define IL3897_SETS SETS(25, 76, 70, 0x03, 0x04, 0x04, 0x04, 0x3a, 0x3b)
#define SSD1680_SETS SETS(36, 159, 153, 0x3f, 0x03, 0x04, 0x04, 0x04, 0x2c)
#define SSD1683_SETS SETS(24, 233, 227, 0x3f, 0x03, 0x04, 0x04, 0x04, 0x2c)

const struct sim_chip sim_ssd_chips[] = {
    { "il3895", SSD_EARLY, .sources = 150, .gates = 250, .y_bytes = 1, .ssd.lut_format = SSD_LUT_29,
      .ssd.dummy_lines = 6, .ssd.line_code = 11, .ssd.line_us = 78,
      .features = SIM_SWAPS_RAMS | SIM_ANSWERS_ON_TOUT, .read_hz = 4000000 /* as for writes */,
      .ssd.voltages = il3895_voltages },
    { "ssd1608", SSD_EARLY, .sources = 240, .gates = 320, .y_bytes = 2, .ssd.lut_format = SSD_LUT_30,
      .ssd.dummy_lines = 22, .ssd.line_code = 8, .ssd.line_us = 62,
      .features = SIM_SWAPS_RAMS, .ssd.voltages = ssd1608_voltages },
    { "il3897", SSD_LATER, .sources = 160, .gates = 296, .x_bytes = 1, .ssd.lut_format = SSD_LUT_70,
      .ssd.features = SSD_SECOND_GENERATION | SSD_FEW_COMMANDS | SSD_EVEN_VSL,
      .ssd.vcom_codes = il3897_vcom_codes, .ssd.dummy_lines = 48,
      .ssd.line_code = 10, .ssd.voltages = il3897_voltages, IL3897_SETS },
    { "ssd1619a", SSD_LATER, .sources = 400, .gates = 300, .x_bytes = 1, .ssd.lut_format = SSD_LUT_70,
      .ssd.features = SSD_SECOND_GENERATION | SSD_EVEN_VSL, .ssd.dummy_lines = 44, .ssd.line_code = 10,
      .ssd.voltages = ssd1619a_voltages, IL3897_SETS },
    { "ssd1675b", SSD_LATER, .sources = 160, .gates = 296, .x_bytes = 1,
      .ssd.lut_format = SSD_LUT_100, .ssd.features = SSD_ONE_VCOM_SLOT | SSD_EVEN_VSL,
      .ssd.dummy_lines = 48, .ssd.line_code = 10, .ssd.voltages = ssd1675b_voltages,
      SETS(36, 107, 100, 0x03, 0x04, 0x04, 0x04, 0x2c, 0x3a, 0x3b) },
    { "ssd1680", SSD_LATER, .sources = 176, .gates = 296, .x_bytes = 1, .ssd.lut_format = SSD_LUT_153,
      .ssd.features = SSD_READS_LUT | SSD_NARROW_SOURCE_MODE | SSD_EVEN_VSL | SSD_VSH2_AT_MOST_VSH1,
      .ssd.voltages = ssd1680_voltages, SSD1680_SETS },
    { "ssd1681", SSD_LATER, .sources = 200, .gates = 200, .x_bytes = 1, .ssd.lut_format = SSD_LUT_153,
      .ssd.features = SSD_EVEN_VSL | SSD_VSH2_AT_MOST_VSH1, .ssd.voltages = ssd1680_voltages,
      SSD1680_SETS },
    { "ssd1683", SSD_LATER, .sources = 400, .gates = 300, .x_bytes = 1, .ssd.lut_format = SSD_LUT_227,
      .ssd.features = SSD_WHOLE_DEGREES | SSD_AUTOMATIC_BURN, .ssd.voltages = ssd1683_voltages,
      SSD1683_SETS },
    /* No datasheet was found. GxEPD2 gives its size, and drives it as an SSD1683. */
    { "ssd1685", SSD_LATER, .sources = 200, .gates = 384, .x_bytes = 1, .ssd.lut_format = SSD_LUT_227,
      .ssd.features = SSD_WHOLE_DEGREES | SSD_AUTOMATIC_BURN, .ssd.voltages = ssd1683_voltages,
      SSD1683_SETS },
    /* Nor does this one have a name. Its outputs are those that Pervasive Displays' driver uses. */
    { "pervasive-ssd", SSD_LATER, .sources = 200, .gates = 384, .x_bytes = 1,
      .ssd.lut_format = SSD_LUT_227, .ssd.features = SSD_WHOLE_DEGREES | SSD_PERVASIVE,
      .ssd.voltages = ssd1683_voltages, SSD1683_SETS },
    /* The sheet gives 680 gates and one address counter. Drivers in wide use address 688 rows, and
     * fill part of both RAMs in turn after setting the counter once. */
    { "ssd1677", SSD_LATER, .sources = 960, .gates = 688, .x_bytes = 2, .ssd.lut_format = SSD_LUT_105,
      .ssd.features = SSD_COUNTER_PER_RAM | SSD_ANY_GATE_ORDER | SSD_ONE_VCOM_SLOT | SSD_EVEN_VSL |
                      SSD_VSH2_BELOW_VSH1,
      .ssd.voltages = ssd1677_voltages, SETS(34, 112, 105, 0x03, 0x04, 0x04, 0x04, 0x2c) },
    { .name = NULL },
};
/* clang-format on */
