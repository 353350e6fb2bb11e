/* The OTP of each chip, from its datasheet unless a comment says otherwise. */
#include "otp.h"

/* A range does not say where its voltages come from. Every module makes them on the chip. */
enum { INTERNAL_SUPPLIES = 0x03, INTERNAL_RED_SUPPLY = 0x04, FIXED_VCOM_SLEW = 0x10 };

/* Cannot fail: each chip's layout has a slot for every setting of its OTP. */
static void put(struct epd_lut *lut, uint8_t opcode, const uint8_t *bytes, size_t size)
{
    (void)epd_lut_set(lut, opcode, bytes, size, NULL);
}

static unsigned big_endian(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

/* UC8176. The datasheet places the ranges but does not describe one; this is what two real dumps
 * hold. That the first bytes are these settings is inferred from their values. */

static void unpack_uc8176(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    (void)bank;
    const uint8_t power[] = { INTERNAL_SUPPLIES, range[1], range[2], range[3], range[4] };
    put(lut, UC_FRAME_RATE, range, 1);
    put(lut, UC_POWER_SETTING, power, sizeof power);
}

static const struct uc_otp_table uc8176_tables[] = {
    { 0x20, 0x06, 44, 0 }, { 0x21, 0x32, 42, 0 }, { 0x22, 0x5c, 42, 0 },
    { 0x23, 0x86, 42, 0 }, { 0x24, 0xb0, 42, 0 }, { 0 },
};
static const struct uc_range_layout uc8176_range = { 5, 0xff, uc8176_tables, NULL, unpack_uc8176 };

static const struct uc_otp_setting uc8176_defaults[] = {
    { "default_panel_setting", 0x21, 1 }, { "default_power_off_sequence", 0x22, 1 },
    { "default_booster", 0x23, 3 },       { "default_sensor", 0x26, 1 },
    { "default_data_interval", 0x27, 1 }, { "default_timing", 0x28, 1 },
    { "default_resolution", 0x29, 4 },    { "default_start", 0x2d, 4 },
    { "default_cascade", 0x31, 1 },       { "default_power_saving", 0x32, 1 },
    { "default_temperature", 0x33, 1 },   { NULL, 0, 0 },
};

/* As a temperature boundary, which it is on the other chips, this byte would mean -91 C. */
static bool has_uc8151d_defaults(const uint8_t *dump)
{
    return dump[0x0b] == UC_CHECK_CODE;
}

/* On a chip with its own defaults at 0x20, that byte may be a part of a table. */
static bool has_jd79653a_defaults(const uint8_t *dump)
{
    return dump[0xb50] == UC_CHECK_CODE && dump[0x20] != UC_CHECK_CODE;
}

/* The second byte of a range is a gate level here, and a source voltage on the IL91874. */
static bool resembles_uc8176(const uint8_t *dump)
{
    return !has_uc8151d_defaults(dump) && !has_jd79653a_defaults(dump) && dump[0x101] <= 7;
}

static const struct uc_otp_map uc8176 = {
    .head = { "uc8176", &epd_family_uc81xx },
    .title = "UC8176",
    .size = 0x1000,
    .bank_size = 0x1000,
    .dummy = UC_DUMMY,
    .program_parameter = UC_CHECK_CODE,
    .vpp_volts = 7.5, /* as in the flow chart; the list of pins has 7.75 */
    .resembles = resembles_uc8176,
    .revision = 0x01,
    .revision_size = 1,
    .boundaries = 0x02,
    .boundary_count = 14,
    .defaults_key = 0x20,
    .has_third_ink_bit = true,
    .defaults = uc8176_defaults,
    .ranges = 0x100,
    .range_bytes = 0x100,
    .range = &uc8176_range,
};

/* UC8151. The C's datasheet gives only the size and the revision, and the D's adds the header. All
 * else is guessed to be as on the UC8176. */

/* The two larger chips give themselves away by the width in their defaults. */
static bool resembles_uc8151c(const uint8_t *dump)
{
    const unsigned uc8176_width = big_endian(dump + 0x29), il91874_width = big_endian(dump + 0x3a);
    if (dump[0x20] != UC_CHECK_CODE)
        return !has_jd79653a_defaults(dump);
    return !((uc8176_width > 160 && uc8176_width <= 400) ||
             (il91874_width > 160 && il91874_width <= 320));
}

static const struct uc_otp_map uc8151c = {
    .head = { "uc8151", &epd_family_uc81xx },
    .title = "UC8151C",
    .size = 0x1000,
    .bank_size = 0x1000,
    .resembles = resembles_uc8151c,
    .revision = 0x01,
    .revision_size = 1,
    .header_is_guessed = true,
    .boundaries = 0x02,
    .boundary_count = 14,
    .ranges = 0x100,
    .range_bytes = 0x100,
    .certainty = UC_GUESSED,
    .range = &uc8176_range,
};

static const struct uc_otp_setting uc8151d_defaults[] = {
    { "default_panel_setting", 0x0c, 1 },
    { "default_power_off_sequence", 0x0d, 1 },
    { "default_booster", 0x0e, 3 },
    { "default_sensor", 0x11, 1 },
    { "default_data_interval", 0x12, 1 },
    { "default_timing", 0x13, 1 },
    { "default_resolution", 0x14, 3 },
    { "default_start", 0x17, 3 },
    { "default_cascade", 0x1a, 1 },
    { "default_power_saving", 0x1b, 1 },
    { "default_supply_limit", 0x1c, 1 },
    { "default_temperature", 0x1d, 1 },
    { NULL, 0, 0 },
};

static const struct uc_otp_map uc8151d = {
    .head = { "uc8151", &epd_family_uc81xx },
    .title = "UC8151D",
    .size = 0x1000,
    .bank_size = 0x800,
    .reserved = { { 0xff0, 0xfff } },
    .dummy = UC_DUMMY,
    .program_parameter = UC_CHECK_CODE, /* the C wants it, and the D drops surplus bytes */
    .vpp_volts = 7.75,
    .predecessor = &uc8151c,
    .revision = 0x01,
    .revision_size = 1,
    .boundaries = 0x02,
    .boundary_count = 9,
    .defaults_key = 0x0b,
    .defaults = uc8151d_defaults,
    .ranges = 0x100,
    .range_bytes = 0x100,
    .certainty = UC_GUESSED,
    .range = &uc8176_range,
};

/* UC8175: "OTP address mapping" and "LUT format in OTP". */

static void unpack_uc8175(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    (void)bank;
    const uint8_t power[] = { INTERNAL_SUPPLIES, range[1] & 0x07, range[2] & 0x3f,
                              range[3] & 0x3f };
    put(lut, UC_FRAME_RATE, &(uint8_t){ range[0] & 0x3f }, 1);
    put(lut, UC_POWER_SETTING, power, sizeof power);
    put(lut, UC_LUT_OPTIONS, range + 5, 1);
}

static const struct uc_otp_table uc8175_tables[] = { { 0x23, 0x06, 42, 0 },
                                                     { 0x24, 0x30, 42, 0 },
                                                     { 0 } };
static const struct uc_range_layout uc8175_range = { 4, 0x3f, uc8175_tables, NULL, unpack_uc8175 };

static const struct uc_otp_setting uc8175_defaults[] = {
    { "default_panel_setting", 0x12, 1 },
    { "default_power_off_sequence", 0x13, 1 },
    { "default_booster", 0x14, 1 },
    { "default_sensor", 0x15, 1 },
    { "default_data_interval", 0x16, 1 },
    { "default_timing", 0x17, 1 },
    { "default_resolution", 0x18, 2 },
    { "default_start", 0x1a, 2 },
    { "default_cascade", 0x1c, 1 },
    { "default_power_saving", 0x1d, 1 },
    { "default_supply_limit", 0x1e, 1 },
    { "default_temperature", 0x1f, 1 },
    { NULL, 0, 0 },
};

static const struct uc_otp_map uc8175 = {
    .head = { "uc8175", &epd_family_uc81xx },
    .title = "UC8175",
    .size = 0x800,
    .bank_size = 0x400,
    .reserved = { { 0x3f0, 0x3ff }, { 0x7f0, 0x7ff } },
    .dummy = UC_DUMMY,
    .prefers_second_bank = true,
    .program_parameter = 0x00, /* the whole range of addresses */
    .vpp_volts = 7.75,
    .revision = 0x01,
    .revision_size = 2,
    .boundaries = 0x03,
    .boundary_count = 9,
    .defaults_key = 0x11,
    .defaults = uc8175_defaults,
    .ranges = 0x30,
    .range_bytes = 0x60,
    .range = &uc8175_range,
};

/* UC8179: the same two chapters. A real chip's header agrees, and shows that no dummy is sent. */

/* What the UC8171 has alike, but for the place of its defaults and the bits around the gate level.
 */
static void unpack_packed(const uint8_t *bank, const uint8_t *defaults, uint8_t gate_setting,
                          const uint8_t *range, struct epd_lut *lut)
{
    enum { TWO_INK_CHOICE = 6, BORDER = 0x1f, BORDER_BYTES = 42 };
    const uint8_t power[] = { INTERNAL_SUPPLIES | INTERNAL_RED_SUPPLY, gate_setting,
                              range[1] & 0x3f, range[2] & 0x3f, range[3] & 0x3f };
    const uint8_t all_gates_on[] = { range[2] & 0xc0, range[4] };
    const uint8_t two_inks[] = { defaults[0] == UC_CHECK_CODE ? defaults[TWO_INK_CHOICE] & 0x03 : 0,
                                 range[3] & 0xc0, range[6] };
    put(lut, UC_FRAME_RATE, &(uint8_t){ range[0] >> 4 }, 1);
    put(lut, UC_POWER_SETTING, power, sizeof power);
    put(lut, UC_LUT_OPTIONS, all_gates_on, sizeof all_gates_on);
    if (!epd_lut_get(lut, UC_WHITE_TO_WHITE_LUT))
        put(lut, UC_TWO_INK_OPTIONS, two_inks, sizeof two_inks);
    if (bank[BORDER + 5] != UC_BLANK) /* the repeats of its first state */
        put(lut, UC_BORDER_LUT, bank + BORDER, BORDER_BYTES);
}

static void unpack_uc8179(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    unpack_packed(bank, bank + 0x0c, FIXED_VCOM_SLEW | (range[0] & 0x07), range, lut);
}

static const struct uc_otp_table uc8179_tables[] = {
    { 0x20, 0x06, 42, 0 }, { 0x21, 0x30, 42, 0 }, { 0x22, 0x5a, 42, 0 },
    { 0x23, 0x84, 42, 0 }, { 0x24, 0xae, 42, 0 }, { 0 },
};
static const struct uc_otp_table uc8179_three_ink_tables[] = {
    { 0x20, 0x07, 60, 0 },
    { 0x22, 0x43, 60, 0 },
    { 0x23, 0x7f, 60, 0 },
    { 0x24, 0xbb, 60, 0 },
    { 0 },
};
static const struct uc_range_layout uc8179_range = { 5, 0x7f, uc8179_tables,
                                                     uc8179_three_ink_tables, unpack_uc8179 };

static const struct uc_otp_setting uc8179_defaults[] = {
    { "defaults", 0x0d, 18 },
    { "default_panel_setting", 0x0d, 1 },
    { "default_booster", 0x0e, 4 },
    { "default_data_interval", 0x13, 2 },
    { "default_timing", 0x15, 1 },
    { "default_resolution", 0x16, 3 },
    { "default_start", 0x19, 3 },
    { "default_power_saving", 0x1c, 1 },
    { "default_supply_limit", 0x1d, 1 },
    { NULL, 0, 0 },
};

static const struct uc_otp_map uc8179 = {
    .head = { "uc8179", &epd_family_uc81xx },
    .title = "UC8179",
    .size = 0x1800,
    .bank_size = 0xc00,
    .reserved = { { 0xbf0, 0xbff } },
    .twins_with_vpp = "GD7965 and IL0326",
    .program_parameter = UC_CHECK_CODE,
    .vpp_volts = 7.75,
    .revision = 0xbe0,
    .revision_size = 3,
    .boundaries = 0x01,
    .boundary_count = 11,
    .defaults_key = 0x0c,
    .has_third_ink_bit = true,
    .defaults = uc8179_defaults,
    .ranges = 0x49,
    .range_bytes = 0xf7,
    .range = &uc8179_range,
};

/* UC8171: the same two chapters. Its header has a version byte first, so the rest comes one later.
 */

static void unpack_uc8171(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    unpack_packed(bank, bank + 0x0d, range[0] & 0x0f, range, lut);
}

static const struct uc_range_layout uc8171_range = { 5, 0x3f, uc8179_tables,
                                                     uc8179_three_ink_tables, unpack_uc8171 };

static const struct uc_otp_setting uc8171_defaults[] = {
    { "default_panel_setting", 0x0e, 1 }, { "default_power_off_sequence", 0x0f, 1 },
    { "default_booster", 0x10, 3 },       { "default_data_interval", 0x14, 2 },
    { "default_timing", 0x16, 1 },        { "default_resolution", 0x17, 3 },
    { "default_start", 0x1a, 3 },         { "default_power_saving", 0x1d, 1 },
    { "default_supply_limit", 0x1e, 1 },  { NULL, 0, 0 },
};

/* On the two other chips with an OTP of this size, that byte is a boundary or a VCOM. */
static bool lacks_uc8179_defaults(const uint8_t *dump)
{
    return dump[uc8179.defaults_key] != UC_CHECK_CODE;
}

static const struct uc_otp_map uc8171 = {
    .head = { "uc8171", &epd_family_uc81xx },
    .title = "UC8171",
    .size = 0x1800,
    .bank_size = 0xc00,
    /* As the text of all three sheets has it; one of their tables calls a part of these blank. */
    .reserved = { { 0xbdd, 0xbff }, { 0x17dd, 0x17ff } },
    .dummy = UC_MAYBE_DUMMY, /* not in its own sheet, but in the IL0324's and GD8102's */
    .program_parameter = UC_CHECK_CODE,
    .vpp_volts = 7.75,
    .resembles = lacks_uc8179_defaults,
    .revision = 0x01,
    .revision_size = 1,
    .boundaries = 0x02,
    .boundary_count = 11,
    .defaults_key = 0x0d,
    .has_third_ink_bit = true,
    .defaults = uc8171_defaults,
    .ranges = 0x49,
    .range_bytes = 0xf7,
    .range = &uc8171_range,
};

/* JD79653A, section 9.2. Command A2's page ends the OTP at 0xfff, against this map's 6 KiB. */

static void unpack_jd79653a(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    enum {
        DEFAULTS_KEY = 0xb50,
        RATE_SOURCE = 0xb61,
        RATE = 0xb63,
        GROUP_RATES = 0x25,
        CHOOSE_RATES = 0x31
    };
    const uint8_t power[] = { INTERNAL_SUPPLIES, range[1] & 0x1f, range[2] & 0x3f, range[3] & 0x3f,
                              range[4] };
    put(lut, UC_POWER_SETTING, power, sizeof power);
    put(lut, UC_LUT_OPTIONS, range + 5, 3);
    put(lut, GROUP_RATES, range + 8, epd_lut_get(lut, UC_WHITE_TO_WHITE_LUT) ? 6 : 8);
    if (bank[DEFAULTS_KEY] != UC_CHECK_CODE)
        return;
    put(lut, CHOOSE_RATES, &(uint8_t){ bank[RATE_SOURCE] & 0x01 }, 1);
    put(lut, UC_FRAME_RATE, &(uint8_t){ bank[RATE] & 0x3f }, 1);
}

static const struct uc_otp_table jd79653a_tables[] = {
    { 0x20, 0x0e, 42, 0 }, { 0x21, 0x38, 42, 0 }, { 0x22, 0x62, 42, 0 },
    { 0x23, 0x8c, 42, 0 }, { 0x24, 0xb6, 42, 0 }, { 0 },
};
static const struct uc_otp_table jd79653a_three_ink_tables[] = {
    { 0x20, 0x10, 56, 0 },
    { 0x22, 0x48, 56, 0 },
    { 0x23, 0x80, 56, 0 },
    { 0x24, 0xb8, 56, 0 },
    { 0 },
};
static const struct uc_range_layout jd79653a_range = { 0, 0x3f, jd79653a_tables,
                                                       jd79653a_three_ink_tables, unpack_jd79653a };

static const struct uc_otp_setting jd79653a_defaults[] = {
    { "default_panel_setting", 0xb51, 1 },      { "default_power_setting", 0xb52, 5 },
    { "default_power_off_sequence", 0xb57, 1 }, { "default_booster", 0xb58, 3 },
    { "default_frame_rate", 0xb63, 1 },         { "default_sensor", 0xb64, 1 },
    { "default_data_interval", 0xb68, 1 },      { "default_timing", 0xb69, 1 },
    { "default_resolution", 0xb6b, 3 },         { NULL, 0, 0 },
};

static const struct uc_otp_map jd79653a = {
    .head = { "jd79653a", &epd_family_uc81xx },
    .title = "JD79653A",
    .size = 0x1800,
    .bank_size = 0xc00,
    .dummy = UC_DUMMY,
    .vpp_volts = 7.5,
    .resembles = lacks_uc8179_defaults,
    .revision = 0xb4c,
    .revision_size = 2,
    .boundaries = 0x01,
    .boundary_count = 11,
    .defaults_key = 0xb50,
    .has_third_ink_bit = true,
    .defaults = jd79653a_defaults,
    .ranges = 0x0c,
    .range_bytes = 0xf0,
    .has_packed_groups = true,
    .range = &jd79653a_range,
};

/* IL91874, section 9.2. It gives each table's address in decimal and in hex, and the two differ by
 * one. These are the hex ones, which are also the UC8176's. */

static void unpack_il91874(const uint8_t *bank, const uint8_t *range, struct epd_lut *lut)
{
    (void)bank;
    const uint8_t gate_level = range[1] >> 6, vcom_high = range[2] >> 4 & 0x04;
    const uint8_t power[] = { INTERNAL_SUPPLIES, vcom_high | gate_level, range[1] & 0x3f,
                              range[2] & 0x3f, range[3] & 0x7f };
    put(lut, UC_FRAME_RATE, range, 1);
    put(lut, UC_POWER_SETTING, power, sizeof power);
}

static const struct uc_otp_table il91874_tables[] = {
    { 0x20, 0x06, 44, 2 }, { 0x21, 0x32, 42, 0 }, { 0x22, 0x5c, 42, 0 },
    { 0x23, 0x86, 42, 0 }, { 0x24, 0xb0, 42, 0 }, { 0 },
};
static const struct uc_range_layout il91874_range = { 4, 0x3f, il91874_tables, NULL,
                                                      unpack_il91874 };

static const struct uc_otp_setting il91874_defaults[] = {
    { "default_panel_setting", 0x21, 1 },
    { "default_power_setting", 0x22, 5 },
    { "default_power_off_sequence", 0x27, 1 },
    { "default_booster", 0x28, 3 },
    { "default_frame_rate", 0x33, 1 },
    { "default_sensor", 0x34, 1 },
    { "default_data_interval", 0x38, 1 },
    { "default_timing", 0x39, 1 },
    { "default_resolution", 0x3a, 4 },
    { "default_vcom", 0x3f, 1 },
    { "default_cascade", 0x40, 1 },
    { "default_temperature", 0x41, 1 },
    { "default_start", 0x42, 4 },
    { NULL, 0, 0 },
};

static bool resembles_il91874(const uint8_t *dump)
{
    return !has_uc8151d_defaults(dump) && !has_jd79653a_defaults(dump) && dump[0x101] > 7;
}

static const struct uc_otp_map il91874 = {
    .head = { "il91874", &epd_family_uc81xx },
    .title = "IL91874",
    .size = 0x1000,
    .bank_size = 0x1000,
    .dummy = UC_DUMMY,
    .program_parameter = UC_CHECK_CODE,
    .vpp_volts = 7.5, /* the typical value; the flow chart's 7.75 is also the upper limit */
    .resembles = resembles_il91874,
    .revision = 0x01,
    .revision_size = 1,
    .boundaries = 0x02,
    .boundary_count = 14,
    .boundary_starts_range = true,
    .defaults_key = 0x20,
    .has_third_ink_bit = true,
    .defaults = il91874_defaults,
    .ranges = 0x100,
    .range_bytes = 0x100,
    .certainty = UC_AMBIGUOUS,
    .range = &il91874_range,
};

const struct epd_otp_map *const epd_uc_otp_maps[] = { &uc8151d.head,  &uc8175.head,  &uc8176.head,
                                                      &uc8179.head,   &il91874.head, &uc8171.head,
                                                      &jd79653a.head, NULL };

const struct uc_otp_map *epd_uc_map_of(const struct epd_chip *chip)
{
    return (const struct uc_otp_map *)chip->otp_map;
}

const struct uc_otp_map *epd_uc_map_of_dump(const struct epd_chip *chip, const uint8_t *dump)
{
    const struct uc_otp_map *map = epd_uc_map_of(chip);
    if (!map->predecessor || has_uc8151d_defaults(dump))
        return map;
    const bool uses_second_bank = dump[0] != UC_CHECK_CODE && dump[map->bank_size] == UC_CHECK_CODE;
    return uses_second_bank ? map : map->predecessor;
}

bool epd_uc_is_reserved(const struct epd_chip *chip, size_t address)
{
    const struct uc_otp_map *map = epd_uc_map_of(chip);
    for (size_t i = 0; i < EPD_COUNT(map->reserved) && map->reserved[i].last; i++)
        if (address >= map->reserved[i].first && address <= map->reserved[i].last)
            return true;
    return false;
}
