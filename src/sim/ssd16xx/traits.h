/* What tells one Solomon-style chip from another, and what each keeps beside its registers. */
#ifndef SIM_SSD16XX_TRAITS_H
#define SIM_SSD16XX_TRAITS_H

#include <stdbool.h>
#include <stdint.h>

enum ssd_feature {
    /* No command 26, sensor or stored waveform, and other meanings for 04, 21 and 22. */
    SSD_FIRST_GENERATION = 1 << 0,
    SSD_READS_LUT = 1 << 1,
    SSD_NARROW_SOURCE_MODE = 1 << 2, /* 21 can move RAM column 0 to S8 */
    SSD_COUNTER_PER_RAM = 1 << 3,
    SSD_ANY_GATE_ORDER = 1 << 4, /* the glass is taken to be routed as GD and SM say */
    /* IL3897 and SSD1619A: 14 takes no byte, and 37 has seven. */
    SSD_SECOND_GENERATION = 1 << 5,
    SSD_ONE_VCOM_SLOT = 1 << 6,
    SSD_WHOLE_DEGREES = 1 << 7,
    SSD_AUTOMATIC_BURN = 1 << 8, /* commands 16 and 17 */
    SSD_FEW_COMMANDS = 1 << 9,   /* IL3897: no sensor, user ID or internal VPP */
    SSD_EVEN_VSL = 1 << 10,
    SSD_VSH2_AT_MOST_VSH1 = 1 << 11,
    SSD_VSH2_BELOW_VSH1 = 1 << 12,
    /* Modules come with their geometry. A set bit is black, and in mode 2 the RAMs trade roles. */
    SSD_PERVASIVE = 1 << 13,
};

enum ssd_lut_format {
    SSD_LUT_29,
    SSD_LUT_30,
    SSD_LUT_70,
    SSD_LUT_100,
    SSD_LUT_105,
    SSD_LUT_153,
    SSD_LUT_227,
};

/* One field of a voltage register, and up to three runs of the codes that it may hold. */
struct ssd_voltage {
    const char *name; /* NULL ends a list */
    uint8_t opcode, byte, mask;
    unsigned run_count;
    uint8_t runs[3][2];
};

struct ssd_traits {
    unsigned features;
    enum ssd_lut_format lut_format;
    /* The reset values of 3A and 3B, and on the first generation the line time they give. */
    uint8_t dummy_lines, line_code, line_us;
    const struct ssd_voltage *voltages;
    const uint8_t *vcom_codes; /* ended by 0; NULL if the table is evenly spaced */
    /* The waveform OTP. `set_tail` names the command of each byte that follows a set's LUT. */
    unsigned set_count, set_bytes, lut_bytes;
    uint8_t set_tail[8];
};

enum sim_lut_source { SIM_LUT_EMPTY, SIM_LUT_FROM_HOST, SIM_LUT_FROM_OTP };

struct sim_counter {
    unsigned x, y;
};

struct ssd_state {
    bool clock_on;
    unsigned lut_source; /* an enum sim_lut_source */
    unsigned detections, crc;
    struct sim_counter counters[2];
};

#endif
