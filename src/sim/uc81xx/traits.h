/* What tells one UltraChip-style chip from another, and what each keeps beside its registers. */
#ifndef SIM_UC81XX_TRAITS_H
#define SIM_UC81XX_TRAITS_H

#include <stdbool.h>
#include <stdint.h>

enum uc_feature {
    UC_NEEDS_BOOSTER = 1 << 0,     /* BUSY is low while the booster is off; no sleep, no OTP */
    UC_SECOND_GENERATION = 1 << 1, /* I2C idle flag, A0 without a key */
    UC_AUTO_SEQUENCE = 1 << 2,
    UC_START_OFFSET = 1 << 3,     /* command 65 */
    UC_KNOWS_GLASS_SIZE = 1 << 4, /* modules come with their resolution preset */
    UC_QUICK_RANGES = 1 << 5,     /* impossible temperatures select fast and partial waveforms */
    UC_WIDE_CDI = 1 << 6,         /* DDX is in bits 1:0, beside N2OCP */
    UC_TWO_TABLES = 1 << 7,       /* only a white and a black LUT */
    UC_VCOM_MASKS_FIRST = 1 << 8, /* two mask bytes precede the VCOM LUT */
    UC_REFRESH_TAKES_BYTE = 1 << 9,
    UC_DDX_MIRRORS_CODES = 1 << 10,
    UC_PRESETS_RED_AS_ZERO = 1 << 11, /* three-ink modules come with DDX = 11 */
    UC_BREAK_CHECK = 1 << 12,
    UC_STORES_GLASS = 1 << 13, /* the defaults in OTP have the size and the number of inks */
    UC_CHARGE_PUMP = 1 << 14,  /* with a status flag; no I2C, and a temperature of one byte */
    UC_HALF_DEGREES = 1 << 15,
    UC_PRESETS_WHITE_AS_ZERO = 1 << 16, /* three-ink modules come with DDX = 00 */
    UC_INLINE_WINDOWS = 1 << 17,        /* commands 14 to 16 carry a window; 90 to 92 set none */
    UC_GRAY_RANGE = 1 << 18,            /* another impossible temperature selects four greys */
    UC_TRADES_TABLES = 1 << 19,         /* LUTs 22 and 23 change roles at each refresh */
    UC_PAIRS_OLD_AND_NEW = 1 << 20,     /* a pixel's two bits are the old and the new picture */
    UC_ONLY_SENSOR = 1 << 21,           /* of all reads, it answers 40 */
    UC_PERVASIVE = 1 << 22, /* a set bit is ink, and the host must give the temperature */
};

enum uc_lut_format {
    UC_LUT_UNKNOWN,
    UC_LUT_3_BYTE_GROUPS,
    UC_LUT_6_BYTE_STATES,
    UC_LUT_7_BYTE_GROUPS
};

/* How command 30 encodes the frame rate, named after a chip that does it so. */
enum uc_rate_scale {
    UC_RATE_8151,
    UC_RATE_0376,
    UC_RATE_8171,
    UC_RATE_8175,
    UC_RATE_8179,
    UC_RATE_8253,
    UC_RATE_91874,
};

enum uc_otp_layout {
    UC_OTP_8176,
    UC_OTP_8151D,
    UC_OTP_8171,
    UC_OTP_8175,
    UC_OTP_8179,
    UC_OTP_91874,
    UC_OTP_79653
};

struct sim_size {
    unsigned width, height;
};

/* The codes that a datasheet lists for one byte of a command. A NULL name ends a list of them. */
struct uc_voltage_limit {
    const char *name;
    uint8_t opcode, index;
    uint8_t mask, lowest, highest;
};

struct uc_traits {
    unsigned features;
    enum uc_lut_format lut_format;
    struct sim_size presets[4]; /* by the top bits of PSR; where empty, all outputs */
    enum uc_rate_scale rate_scale;
    enum uc_otp_layout otp_layout;
    unsigned lut_groups, three_ink_groups; /* that run; 0 for the second: as many */
    int source_base_mv, source_top_code;
    uint8_t power_setting[5];              /* after a reset */
    const struct uc_voltage_limit *limits; /* NULL: no datasheet is at hand */
    uint8_t top_sensed_code;
    unsigned sensor_ms, power_on_ms; /* 0: not known */
    /* A chip whose waveforms are not published shows the ink of each code after this long. */
    unsigned fixed_refresh_ms;
    uint8_t inks[8];
};

struct uc_state {
    bool measuring_on, powered_off, in_window, programming, sensor_missing, tables_traded;
    bool has_plane[2];
    unsigned program_size, sensed_vcom;
    uint8_t sample[2], earlier_sample[2];
};

#endif
