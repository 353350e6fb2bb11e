/* The waveform tables of UltraChip's controllers: commands 20 to 2A of each datasheet. */
#include "layout.h"

enum { POWER = 0x01, VCOM_TABLE = 0x20, STATE_BYTES = 6, USUAL_STATES = 7, TABLES = 5 };

/* A state is the levels of four phases, their frames, and a repeat. */
static struct epd_group_place place_state(const struct epd_lut_row *row, unsigned group)
{
    const size_t at = row->start + STATE_BYTES * (size_t)group;
    struct epd_group_place place = { .repeat = { at + 5, 0, 8 } };
    for (unsigned p = 0; p < 4; p++) {
        place.levels[p] = (struct epd_bits){ at, 6 - 2 * p, 2 };
        place.frames[p] = (struct epd_bits){ at + 1 + p, 0, 8 };
    }
    return place;
}

/* `bit` is in the first byte of the power setting, and turns the chip's own source supply on. */
static void check_supply(const struct epd_lut *lut, uint8_t bit, struct epd_waveform *waveform)
{
    if (!(epd_lut_setting(lut, POWER, bit) & bit))
        epd_waveform_assume_rails(waveform, "command 01 takes them from an outside supply");
}

/* Those levels are then no longer VCOM's own plus a source rail, so even equal frames leave a net.
 */
static void doubt_swings_of_vcom(struct epd_waveform *waveform)
{
    const struct epd_channel *vcom = &waveform->channels[0];
    if (vcom->frames_at[EPD_LEVEL_HIGH] || vcom->frames_at[EPD_LEVEL_LOW])
        waveform->doubt = "what VCOM does when it is driven with the gate voltages";
}

/* `bit` is VCOM_HV, in the second byte of the power setting. */
static void note_vcom_from_gates(const struct epd_lut *lut, uint8_t bit,
                                 struct epd_waveform *waveform)
{
    const struct epd_lut_table *power = epd_lut_get(lut, POWER);
    if (!power || !(power->bytes[1] & bit))
        return;
    epd_lut_add_note(waveform, "command 01 makes table 20 drive VCOM with the gate voltages, "
                               "which the DC balance does not count");
    doubt_swings_of_vcom(waveform);
}

/* Two bytes with a bit for each state. `chips` says where that holds, if not everywhere. */
static void note_masks(const struct epd_lut *lut, size_t offset, const char *chips,
                       struct epd_waveform *waveform)
{
    const uint8_t *masks = &epd_lut_get(lut, VCOM_TABLE)->bytes[offset];
    if (masks[0] & 0x7f)
        epd_lut_add_note(waveform,
                         "byte %zu of table 20 is %02x: each set bit turns all gates on in one "
                         "state of the waveform%s",
                         offset + 1, masks[0], chips);
    epd_waveform_open_gates(waveform, masks[0] & 0x7f);
    if (!(masks[1] & 0x7f))
        return;
    epd_lut_add_note(waveform,
                     "byte %zu of table 20 is %02x: each set bit puts VCOM at high voltage in one "
                     "state of the waveform%s, which the DC balance does not count",
                     offset + 2, masks[1], chips);
    waveform->doubt = "the states in which table 20 puts VCOM at high voltage";
}

/* Zero beyond the end, or without the command. */
static unsigned option_byte(const struct epd_lut *lut, uint8_t opcode, size_t at)
{
    const struct epd_lut_table *option = epd_lut_get(lut, opcode);
    return option ? epd_bits_get(option, (struct epd_bits){ at, 0, 8 }) : 0;
}

/* The UC8179's bits for ten states: the last two at the top of one byte, and eight in the next. */
static uint32_t ten_states(const struct epd_lut *lut, uint8_t opcode, size_t at)
{
    return option_byte(lut, opcode, at) >> 6 << 8 | option_byte(lut, opcode, at + 1);
}

static void note_gate_option(uint32_t states, struct epd_waveform *waveform)
{
    if (states)
        epd_lut_add_note(waveform, "command 2a turns all gates on in some states");
    epd_waveform_open_gates(waveform, states);
}

/* Command 30 of the UC8151, UC8176, UC8159 and JD79653A. */
static double pll_hz(unsigned code)
{
    static const double base_hz[] = { 0, 29, 57, 86, 114, 150, 171, 200 };
    return code & 7 ? base_hz[code >> 3 & 7] / (code & 7) : 0;
}

/* Panels come with a C or a D under one name. This follows the C, and notes where the D differs. */
static void finish_uc8151(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    waveform->twin_volts = 4;
    waveform->rail_caveat = "these are a UC8151C's, and a UC8151D gives 4 V more on + and -";
    check_supply(lut, 0x02, waveform);
    note_vcom_from_gates(lut, 0x04, waveform);
    note_masks(lut, USUAL_STATES * STATE_BYTES, " on a UC8151C or IL0373", waveform);
    note_gate_option(option_byte(lut, 0x2a, 0) & 0x3f, waveform);
    if (lut->layout->with_third_ink) {
        waveform->optional_groups = 1U << (USUAL_STATES - 1);
        waveform->optional_cause = "whether the chip runs the seventh state, as a UC8151D may not";
    } else if (option_byte(lut, 0x2a, 1) & 0x3f) {
        waveform->doubt = "the extra and dummy states that command 2a asks of a UC8151D";
    }
    for (size_t i = 0; i < waveform->channel_count && lut->layout->with_third_ink; i++)
        if (!waveform->channels[i].is_vcom && waveform->channels[i].group_count == USUAL_STATES)
            epd_lut_add_note(waveform,
                             "a UC8151D has room for six states, so it would leave out the "
                             "seventh; this is inferred from the length of its tables");
}

/* Its datasheet omits the tables. Drivers and OTP dumps show the lengths of the UC8151C's. */
static void finish_uc8176(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    check_supply(lut, 0x02, waveform);
    note_vcom_from_gates(lut, 0x04, waveform);
    note_masks(lut, USUAL_STATES * STATE_BYTES, " (inferred from the UC8151C)", waveform);
}

static double uc8179_hz(unsigned code)
{
    static const uint8_t rates_hz[] = { 5,  10, 15, 20,  30,  40,  50,  60,
                                        70, 80, 90, 100, 110, 130, 150, 200 };
    return rates_hz[code];
}

static void finish_uc8179(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    check_supply(lut, 0x02, waveform);
    if (!(epd_lut_setting(lut, POWER, 0x04) & 0x04))
        epd_rail_doubt(&waveform->rails[EPD_LEVEL_WEAK]);
    note_gate_option(ten_states(lut, 0x2a, 0), waveform);
    /* ATRED and NORED: three-ink glass then runs only the states of KWE, or does so without red. */
    if (!lut->layout->with_third_ink && option_byte(lut, 0x2b, 0) & 0x03) {
        waveform->optional_groups = ~ten_states(lut, 0x2b, 1);
        waveform->optional_cause = "the states that command 2b leaves out of a refresh without red";
    }
}

static double uc8171_hz(unsigned code)
{
    return code == 15 ? 200 : 10 * (code + 1);
}

static void finish_uc8171(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    note_vcom_from_gates(lut, 0x08, waveform);
    finish_uc8179(lut, waveform);
}

static double il91874_hz(unsigned code)
{
    const int step = (int)(code & 0x1f);
    return (156.25 + 2.757 * (code & 0x20 ? -step - 1 : step)) / (1 << (code >> 6));
}

/* Sections 8.2.16 to 8.2.21. Its two masks come before the states. */
static void finish_il91874(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    check_supply(lut, 0x02, waveform);
    note_vcom_from_gates(lut, 0x04, waveform);
    note_masks(lut, 0, "", waveform);
}

static double uc8175_hz(unsigned code)
{
    return code <= 0x27 ? 2.5 * (code + 1) : 0;
}

static void finish_uc8175(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    check_supply(lut, 0x02, waveform);
    note_gate_option(option_byte(lut, 0x2a, 0) & 0x7f, waveform);
}

/* No datasheet is at hand. Its drivers' tables have the groups of the JD79653A, section 8.2.16,
 * and their power settings have the two main rails where the other chips do. */
static void finish_uc8253(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    const struct epd_lut_table *power = epd_lut_get(lut, POWER);
    waveform->rail_caveat = "no known datasheet gives this chip's voltages";
    if (power && power->bytes[2] != power->bytes[3])
        epd_rail_doubt(&waveform->rails[EPD_LEVEL_LOW]);
    if (power || epd_lut_get(lut, 0x82))
        epd_lut_add_note(waveform, "no known datasheet gives the voltages that this chip allows, "
                                   "so commands 01 and 82 are not checked");
}

/* Sections 8.2.16 to 8.2.25. Command 31 chooses between one frame rate and one for each group. */
static void finish_jd79653a(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    const struct epd_lut_table *rates =
        epd_lut_setting(lut, 0x31, 0x01) & 1 ? NULL : epd_lut_get(lut, 0x25);
    for (size_t i = 0; rates && i < waveform->channel_count; i++) {
        struct epd_channel *channel = &waveform->channels[i];
        for (struct epd_group *group = channel->groups;
             group < channel->groups + channel->group_count; group++) {
            group->rate_code = rates->bytes[group->number];
            group->frame_hz = pll_hz(group->rate_code);
        }
    }
    check_supply(lut, 0x02, waveform);
    note_vcom_from_gates(lut, 0x10, waveform);
    note_gate_option(option_byte(lut, 0x2a, 1) || option_byte(lut, 0x2a, 2) ? UINT32_MAX : 0,
                     waveform);
}

/* IL0376F datasheet, commands 20 to 27: two phases of level and frames, and a repeat. */
static struct epd_group_place place_il0376f(const struct epd_lut_row *row, unsigned group)
{
    const size_t at = row->start + 3 * (size_t)group;
    return (struct epd_group_place){ .levels = { { at, 6, 2 }, { at + 1, 6, 2 } },
                                     .frames = { { at, 0, 6 }, { at + 1, 0, 6 } },
                                     .repeat = { at + 2, 0, 8 } };
}

static double il0376f_hz(unsigned code)
{
    return code & 7 ? 19.6 * (code >> 3) / (code & 7) : 0;
}

/* The first pass always has 15 V. Two bits of the power setting give the red pass that too. */
static void finish_il0376f(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    const uint8_t supplies = epd_lut_setting(lut, POWER, 0);
    waveform->rail_source = EPD_RAILS_OF_CHIP;
    waveform->rail_caveat = "- in the red pass is the weak low one";
    if (supplies & 0x08)
        waveform->rails[EPD_LEVEL_WEAK] = waveform->rails[EPD_LEVEL_HIGH];
    if (supplies & 0x04)
        waveform->rails[EPD_LEVEL_WEAK_LOW] = waveform->rails[EPD_LEVEL_LOW];
    check_supply(lut, 0x02, waveform);
}

/* A state is a repeat, the levels of eight phases, and their frames. */
static struct epd_group_place place_uc8159(const struct epd_lut_row *row, unsigned group)
{
    const size_t level_bytes = row->role ? 4 : 2, at = (1 + level_bytes + 8) * group;
    struct epd_group_place place = { .repeat = { at, 0, 8 } };
    for (unsigned p = 0; p < 8; p++) {
        place.levels[p] = row->role ? (struct epd_bits){ at + 1 + p / 2, p % 2 ? 0 : 4, 3 }
                                    : (struct epd_bits){ at + 1 + p / 4, 6 - p % 4 * 2, 2 };
        place.frames[p] = (struct epd_bits){ at + 1 + level_bytes + p, 0, 8 };
    }
    return place;
}

static void finish_uc8159(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    enum { GATE_TABLE = 0x29, GATE_STATE_BYTES = 10, OWN_WEAK_SUPPLY = 0x02, VCOM_FLOATS = 0x08 };
    const uint8_t supplies = epd_lut_setting(lut, POWER, OWN_WEAK_SUPPLY);
    waveform->rail_source = EPD_RAILS_OF_CHIP;
    check_supply(lut, 0x04, waveform);
    if (!(supplies & OWN_WEAK_SUPPLY)) {
        epd_rail_doubt(&waveform->rails[EPD_LEVEL_WEAK]);
        epd_rail_doubt(&waveform->rails[EPD_LEVEL_WEAK_LOW]);
    }
    if (supplies & VCOM_FLOATS)
        waveform->doubt = "the voltage of VCOM, which command 01 leaves floating";
    const struct epd_lut_table *gates = epd_lut_get(lut, GATE_TABLE);
    for (size_t at = 0; at < gates->size && gates->bytes[at]; at += GATE_STATE_BYTES)
        if (gates->bytes[at + 1] != 0xff) {
            epd_lut_add_note(waveform,
                             "table 29 turns all gates on in the phases whose bits are 0");
            epd_waveform_open_gates(waveform, 1U << at / GATE_STATE_BYTES);
        }
}

/* clang-format off */
#define ROWS(...) (const uint8_t[]){ __VA_ARGS__, 0 }
#define STATES(opcode, size, name, need) { opcode, name, size, 36, 60, ROWS(6), need }
#define GROUPS(opcode, size, name, need) { opcode, name, size, 42, 56, ROWS(7), need }
#define EXACT(opcode, size, row, name, need) { opcode, name, size, size, size, ROWS(row), need }
#define OPTION(opcode, most, name) { opcode, name, most, 1, most, NULL, EPD_LUT_USUAL }
#define SETTINGS(power_bytes, need)                                    \
    OPTION(0x30, 1, "frame rate"), { 0x82, "VCOM", 1, 1, 1, NULL, need }, \
    { 0x01, "power setting", power_bytes, 2, power_bytes, NULL, need }

#define TWO_INKS(KIND, short_size, size)                                                             \
    KIND(0x21, short_size, "white to white", EPD_LUT_USUAL), KIND(0x22, size, "black to white", EPD_LUT_USUAL), \
    KIND(0x23, size, "white to black", EPD_LUT_USUAL), KIND(0x24, size, "black to black", EPD_LUT_USUAL)
#define THREE_INKS(KIND, short_size, size)                                                  \
    KIND(0x21, short_size, "unused", EPD_LUT_OPTIONAL), KIND(0x22, size, "red", EPD_LUT_USUAL), \
    KIND(0x23, size, "white", EPD_LUT_USUAL), KIND(0x24, size, "black", EPD_LUT_USUAL)
#define TWO_INK_ROWS(vcom_start, groups) (const struct epd_lut_row[]){                            \
    { "LUTC", NULL, 0x20, vcom_start, groups, "0+-z", 0 },                                        \
    { "LUTWW", "white to white", 0x21, 0, groups, "0+-w", 0 }, { "LUTBW", "black to white", 0x22, 0, groups, "0+-w", 0 }, \
    { "LUTWB", "white to black", 0x23, 0, groups, "0+-w", 0 }, { "LUTBB", "black to black", 0x24, 0, groups, "0+-w", 0 }, { 0 } }
#define THREE_INK_ROWS(vcom_start, groups) (const struct epd_lut_row[]){                          \
    { "LUTC", NULL, 0x20, vcom_start, groups, "0+-z", 0 }, { "LUTR", "red", 0x22, 0, groups, "0+-w", 0 }, \
    { "LUTW", "white", 0x23, 0, groups, "0+-w", 0 }, { "LUTB", "black", 0x24, 0, groups, "0+-w", 0 }, { 0 } }
#define STATES_PLACE .place = place_state, .ends_at_empty_group = true
#define GROUPS_PLACE .place = epd_place_packed_group
#define EITHER_INKS(chip, family, KIND, power)                                                    \
    .kin = (family), .table_count = TABLES, KIND##_PLACE, .quantities = QUANTITIES_OF_##chip,        \
    .finish = finish_##chip, .usual_power = { (power) >> 8, (power) & 0xff }, .closing_frames = 2, \
    .host_lut_bits = { 0x20 }
/* Defines the layout of a chip with five tables, and its twin for a third ink. */
#define FIVE_TABLES(chip, family, power, vcom_start, groups, red_groups, vcom_table, KIND, size, ...) \
    static const struct epd_lut_layout chip##_red = {                                             \
        .name = #chip "-red", .controller = #chip, EITHER_INKS(chip, family, KIND, power),        \
        .rows = THREE_INK_ROWS(vcom_start, red_groups),                                           \
        .slots = { vcom_table, THREE_INKS(KIND, 42, size), __VA_ARGS__ } };                       \
    static const struct epd_lut_layout chip = {                                                   \
        .name = #chip, .with_third_ink = &chip##_red, EITHER_INKS(chip, family, KIND, power),     \
        .rows = TWO_INK_ROWS(vcom_start, groups),                                                 \
        .slots = { vcom_table, TWO_INKS(KIND, 42, size), __VA_ARGS__ } }

#define VCOM_STATES(size) STATES(0x20, size, "VCOM; each line is levels, 4 frame counts, repeat", EPD_LUT_USUAL)
#define MASKS_FIRST { 0x20, "VCOM; two masks, then levels, 4 frame counts, repeat", 44, 38, 44, ROWS(2, 6), EPD_LUT_USUAL }
#define VCOM_GROUPS GROUPS(0x20, 56, "VCOM; each line is repeat, A B C D, 2 repeats", EPD_LUT_USUAL)

/* The tables of commands 01, 30 and 82. `last` is the code at which a chip's table ends. */
#define VGH(width, ...) EPD_VOLTAGE("vgh", POWER, 1, 0, width, 0, GROUND, __VA_ARGS__)
#define RAIL_PAIR(high, HIGH, low, LOW, reset, last, least)                                       \
    EPD_VOLTAGE(high, POWER, 2, 0, 8, reset, HIGH, { 0, last, 1, least, 0.2 }),                   \
    EPD_VOLTAGE(low, POWER, 3, 0, 8, reset, LOW, { 0, last, 1, -(least), -0.2 })
#define VDH_AND_VDL(reset, last) RAIL_PAIR("vdh", HIGH, "vdl", LOW, reset, last, 2.4)
#define VDHR(last) EPD_VOLTAGE("vdhr", POWER, 4, 0, 8, 0x03, WEAK, { 0, last, 1, 2.4, 0.2 })
#define VCOM_DC(...) EPD_VOLTAGE("vcom", 0x82, 0, 0, 8, 0, GROUND, __VA_ARGS__)
#define USUAL_VCOM(last) VCOM_DC({ 0, last, 1, -0.1, -0.05 })
#define RATE(width, reset, hertz) EPD_FRAME_RATE(0x30, 0, width, reset, hertz, 0)
#define WIDE_VGH VGH(3, { 0, 3, 1, 9, 1 }, { 4, 7, 1, 17, 1 })

#define QUANTITIES_OF_uc8151 EPD_QUANTITIES(VGH(2, { 0, 3, 1, 16, -1 }), VDH_AND_VDL(0x26, 0x2b), VDHR(0x2b), \
                                         USUAL_VCOM(0x3a), RATE(6, 0x3c, pll_hz))
#define QUANTITIES_OF_uc8176 QUANTITIES_OF_uc8151
#define QUANTITIES_OF_il91874 EPD_QUANTITIES(VGH(2, { 0, 3, 1, 16, -1 }), RAIL_PAIR("vsh", HIGH, "vsl", LOW, 0x26, 0x2b, 2.4), \
    EPD_VOLTAGE("vshr", POWER, 4, 0, 8, 0x03, WEAK, { 0, 0x2b, 1, 2.4, 0.2 }, { 0x40, 0x6b, 1, -2.4, -0.2 }), \
    USUAL_VCOM(0x4e), RATE(8, 0x3c, il91874_hz))
#define QUANTITIES_OF_uc8179 EPD_QUANTITIES(WIDE_VGH, VDH_AND_VDL(0x3a, 0x3f), VDHR(0x3f), USUAL_VCOM(0x4f), RATE(4, 0x06, uc8179_hz))
#define QUANTITIES_OF_uc8171 EPD_QUANTITIES(WIDE_VGH, VDH_AND_VDL(0x26, 0x3f), VDHR(0x3f), USUAL_VCOM(0x3a), RATE(4, 0x04, uc8171_hz))
#define QUANTITIES_OF_jd79653a EPD_QUANTITIES(VGH(4, { 0, 12, 1, 10, 1 }), RAIL_PAIR("vsh", HIGH, "vsl", LOW, 0x39, 0x39, 3.6), \
    EPD_VOLTAGE("vshr", POWER, 4, 0, 8, 0x06, WEAK, { 0, 0x3f, 1, 2.4, 0.2 }, { 0x80, 0xfe, 1, 2.4, 0.1 }), \
    USUAL_VCOM(0x3a), RATE(6, 0x3c, pll_hz))
#define QUANTITIES_OF_uc8253 (const struct epd_lut_quantity[]){ { 0 } }

FIVE_TABLES(uc8151, "uc8151", 0x0300, 0, 7, 7, VCOM_STATES(44), STATES, 42, SETTINGS(5, EPD_LUT_VITAL), OPTION(0x2a, 3, "options"));
FIVE_TABLES(uc8176, "uc8151", 0x0300, 0, 7, 7, VCOM_STATES(44), STATES, 42, SETTINGS(5, EPD_LUT_VITAL));
FIVE_TABLES(il91874, "il91874", 0x0300, 2, 7, 7, MASKS_FIRST, STATES, 42, SETTINGS(5, EPD_LUT_VITAL));
FIVE_TABLES(uc8179, "uc8179", 0x0710, 0, 7, 10, VCOM_STATES(60), STATES, 60, SETTINGS(5, EPD_LUT_VITAL),
            STATES(0x25, 42, "border", EPD_LUT_USUAL), OPTION(0x2a, 2, "options"), OPTION(0x2b, 3, "three-ink options"));
FIVE_TABLES(uc8171, "uc8171", 0x0700, 0, 7, 10, VCOM_STATES(60), STATES, 60, SETTINGS(5, EPD_LUT_VITAL),
            STATES(0x25, 42, "border", EPD_LUT_USUAL), OPTION(0x2a, 2, "options"), OPTION(0x2b, 3, "three-ink options"));
FIVE_TABLES(jd79653a, "jd79653a", 0x0300, 0, 6, 8, VCOM_GROUPS, GROUPS, 56, SETTINGS(5, EPD_LUT_VITAL),
            OPTION(0x25, 8, "frame rates of the groups"), OPTION(0x2a, 3, "options"), OPTION(0x31, 1, "choice of frame rates"));
FIVE_TABLES(uc8253, "uc8253", 0x0300, 0, 6, 8, VCOM_GROUPS, GROUPS, 56, SETTINGS(5, EPD_LUT_VITAL));

/* VCOM has no table here, and stays at its DC level. */
static const struct epd_lut_layout uc8175 = {
    .name = "uc8175", .table_count = 2, STATES_PLACE, .finish = finish_uc8175, .closing_frames = 2,
    .usual_power = { 0x03 }, .host_lut_bits = { 0x20 },
    .rows = (const struct epd_lut_row[]){ { "LUTW", "white", 0x23, 0, 7, "0+-z", 0 },
                                          { "LUTB", "black", 0x24, 0, 7, "0+-z", 0 }, { 0 } },
    .quantities = EPD_QUANTITIES(VGH(3, { 0, 5, 1, 16, -1 }), VDH_AND_VDL(0x26, 0x2b), USUAL_VCOM(0x3a),
                                 RATE(6, 0x13, uc8175_hz)),
    .slots = { STATES(0x23, 42, "white; each line is levels, 4 frame counts, repeat", EPD_LUT_USUAL),
               STATES(0x24, 42, "black", EPD_LUT_USUAL), SETTINGS(4, EPD_LUT_VITAL), OPTION(0x2a, 2, "options") },
};

/* It has no OTP, so its modes all set the voltages. The red pass drives with rails of its own. */
static const struct epd_lut_layout il0376f = {
    .name = "il0376f", .table_count = 8, .place = place_il0376f, .finish = finish_il0376f, .closing_frames = 2,
    .usual_power = { 0x03 },
    .rows = (const struct epd_lut_row[]){
        { "LUTC1", NULL, 0x20, 0, 5, "0+-z", 0 }, { "LUTW", "white", 0x21, 0, 5, "0+-z", 0 },
        { "LUTB", "black", 0x22, 0, 5, "0+-z", 0 }, { "LUTG1", "grey 1", 0x23, 0, 5, "0+-z", 0 },
        { "LUTG2", "grey 2", 0x24, 0, 5, "0+-z", 0 }, { "LUTC2", NULL, 0x25, 0, 5, "0w-z", 1 },
        { "LUTR0", "red", 0x26, 0, 5, "0w-z", 1 }, { "LUTR1", "not red", 0x27, 0, 5, "0w-z", 1 }, { 0 } },
    .quantities = EPD_QUANTITIES(VGH(2, { 0, 3, 1, 20, -1 }), RAIL_PAIR("red-vsh", WEAK, "red-vsl", WEAK_LOW, 0x08, 0x1c, 2.4),
                                 VCOM_DC({ 0, 0x1e, 1, 0, -0.1 }), RATE(6, 0x39, il0376f_hz)),
    .slots = { EXACT(0x20, 15, 3, "VCOM; each line is phase A, phase B, repeat", EPD_LUT_USUAL),
               EXACT(0x21, 15, 3, "white", EPD_LUT_USUAL), EXACT(0x22, 15, 3, "black", EPD_LUT_USUAL),
               EXACT(0x23, 15, 3, "grey 1", EPD_LUT_OPTIONAL), EXACT(0x24, 15, 3, "grey 2", EPD_LUT_OPTIONAL),
               EXACT(0x25, 15, 3, "VCOM in the red pass", EPD_LUT_OPTIONAL),
               EXACT(0x26, 15, 3, "red", EPD_LUT_OPTIONAL), EXACT(0x27, 15, 3, "not red", EPD_LUT_OPTIONAL),
               SETTINGS(4, EPD_LUT_USUAL) },
};

#define UC8159_ROW(name, role, opcode) { name, role, opcode, 0, 20, "0+-wvWVz", 0 }

/* Its datasheet names no bit for host tables. Shelf-label firmware that sends them sets these. */
static const struct epd_lut_layout uc8159 = {
    .name = "uc8159", .table_count = 10, .place = place_uc8159, .ends_at_empty_group = true,
    .finish = finish_uc8159, .closing_frames = 2, .usual_power = { 0x37 }, .host_lut_bits = { 0x20, 0x80 },
    .rows = (const struct epd_lut_row[]){
        { "LUTC", NULL, 0x20, 0, 20, "0+-z", 0 }, UC8159_ROW("LUTB", "black", 0x21), UC8159_ROW("LUTW", "white", 0x22),
        UC8159_ROW("LUTG1", "grey 1", 0x23), UC8159_ROW("LUTG2", "grey 2", 0x24), UC8159_ROW("LUTR0", "red 0", 0x25),
        UC8159_ROW("LUTR1", "red 1", 0x26), UC8159_ROW("LUTR2", "red 2", 0x27), UC8159_ROW("LUTR3", "red 3", 0x28), { 0 } },
    .quantities = EPD_QUANTITIES(VGH(2, { 0, 3, 1, 20, -1 }), RAIL_PAIR("red-vsh", WEAK, "red-vsl", WEAK_LOW, 0x05, 0x3c, 3.0),
                                 VCOM_DC({ 0x02, 0x50, 1, -0.1, -0.05 }), RATE(6, 0x3c, pll_hz)),
    .slots = { EXACT(0x20, 220, 11, "VCOM; each line is repeat, levels, 8 frame counts", EPD_LUT_USUAL),
               EXACT(0x21, 260, 13, "black", EPD_LUT_USUAL), EXACT(0x22, 260, 13, "white", EPD_LUT_USUAL),
               EXACT(0x23, 260, 13, "grey 1", EPD_LUT_OPTIONAL), EXACT(0x24, 260, 13, "grey 2", EPD_LUT_OPTIONAL),
               EXACT(0x25, 260, 13, "red 0", EPD_LUT_OPTIONAL), EXACT(0x26, 260, 13, "red 1", EPD_LUT_OPTIONAL),
               EXACT(0x27, 260, 13, "red 2", EPD_LUT_OPTIONAL), EXACT(0x28, 260, 13, "red 3", EPD_LUT_OPTIONAL),
               EXACT(0x29, 200, 10, "all gates on", EPD_LUT_USUAL), SETTINGS(4, EPD_LUT_VITAL) },
};

const struct epd_lut_layout *const epd_uc_lut_layouts[] = {
    &uc8151, &uc8176, &il91874, &uc8179, &uc8253, &uc8175, &il0376f, &uc8159, &uc8171, &jd79653a,
    &uc8151_red, &uc8176_red, &il91874_red, &uc8179_red, &uc8253_red, &uc8171_red, &jd79653a_red, NULL,
};
/* clang-format on */
