/* The waveform tables of Solomon's controllers: command 32, in section 6.7 of each datasheet. */
#include "layout.h"

/* The SSD1680's three bytes have two bits for each group (6.7). The SSD1683's order is not known.
 */
static void note_all_gates_on(const struct epd_lut *lut, size_t size, struct epd_waveform *waveform)
{
    const uint8_t *flags = epd_lut_get(lut, 0x32)->bytes + lut->layout->slots[0].size - size;
    for (size_t i = 0; i < size; i++)
        if (flags[i])
            epd_lut_add_note(waveform,
                             "the last %zu bytes of table 32 turn all gates on in some phases, so "
                             "every row is driven alike there",
                             size);
    for (unsigned group = 0; group < 4 * size; group++)
        if (flags[group / 4] >> (6 - group % 4 * 2) & 3)
            epd_waveform_open_gates(waveform, size == 3 ? 1U << group : UINT32_MAX);
}

static bool ends_driven(const struct epd_channel *channel)
{
    for (size_t p = EPD_COUNT(channel->groups->phases); channel->group_count && p--;)
        if (epd_group_phase_frames(&channel->groups[channel->group_count - 1], p))
            return channel->groups[channel->group_count - 1].phases[p].level != EPD_LEVEL_GROUND;
    return false;
}

/* With this end option, the sources keep their last level until the power goes off. */
static void doubt_held_sources(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    enum { HOLD = 0x07 };
    for (size_t i = 0; i < waveform->channel_count && epd_lut_setting(lut, 0x3f, 0) == HOLD; i++)
        if (!waveform->channels[i].is_vcom && ends_driven(&waveform->channels[i]))
            waveform->doubt = "how long end option 07 holds the last level";
}

/* SSD1680 datasheet 6.6 and 6.7. */
static struct epd_group_place place_ssd1680(const struct epd_lut_row *row, unsigned group)
{
    const size_t timing = 60 + 7 * (size_t)group;
    struct epd_group_place place = {
        .pair_repeats = { { timing + 2, 0, 8 }, { timing + 5, 0, 8 } },
        .repeat = { timing + 6, 0, 8 },
        .least_runs = 1,
    };
    for (unsigned p = 0; p < 4; p++) {
        place.levels[p] = (struct epd_bits){ row->start + group, 6 - 2 * p, 2 };
        place.frames[p] = (struct epd_bits){ timing + p + p / 2, 0, 8 };
    }
    return place;
}

/* It has no table of frame rates; these two are inferred from the measured times of known
 * waveforms, and agree with the SSD1683's. */
static double ssd1680_hz(unsigned code)
{
    return code == 2 || code == 4 ? 25.0 * code : 0;
}

static void finish_ssd1680(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    note_all_gates_on(lut, 3, waveform);
    doubt_held_sources(lut, waveform);
    waveform->is_rate_inferred = true;
}

/* IL3895 datasheet 6.7 and 6.8. Each level byte serves all four rows. */
static struct epd_group_place place_il3895(const struct epd_lut_row *row, unsigned group)
{
    const size_t levels = 2 * (size_t)group, timing = 16 + levels;
    return (struct epd_group_place){
        .levels = { { levels, row->start, 2 }, { levels + 1, row->start, 2 } },
        .frames = { { timing, 0, 5 }, { timing + 1, 0, 5 } },
        .repeat = { timing, 5, 3 },
        .repeat_high = { timing + 1, 5, 3 },
        .least_runs = 1,
    };
}

/* 50 Hz with its default line timing. The 62 Hz of the drivers' timing is inferred from their
 * measured refresh. */
static void finish_il3895(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    const unsigned line_timing =
        (unsigned)epd_lut_setting(lut, 0x3a, 0x1a) << 8 | epd_lut_setting(lut, 0x3b, 0x08);
    epd_waveform_set_hz(waveform, line_timing == 0x1a08 ? 62 : line_timing == 0x060b ? 50 : 0);
    waveform->is_rate_inferred = line_timing == 0x1a08;
}

/* Twenty phases without repeats, shown four to a group. */
static struct epd_group_place place_ssd1608(const struct epd_lut_row *row, unsigned group)
{
    struct epd_group_place place = { .least_runs = 1 };
    for (unsigned p = 0; p < 4; p++) {
        place.levels[p] = (struct epd_bits){ 4 * group + p, row->start, 2 };
        place.frames[p] = (struct epd_bits){ 20 + 2 * group + p / 2, p % 2 * 4, 4 };
    }
    return place;
}

/* A frame is one line time, which command 3b chooses, for each gate and each dummy line. */
static void set_line_timing(const struct epd_lut *lut, const uint8_t *line_us,
                            struct epd_waveform *waveform)
{
    const struct epd_lut_table *dummies = epd_lut_get(lut, 0x3a), *width = epd_lut_get(lut, 0x3b);
    if (!lut->gates || !dummies || !width || !line_us[width->bytes[0] & 15])
        return;
    const unsigned lines = lut->gates + (dummies->bytes[0] & 0x7fU);
    epd_waveform_set_hz(waveform, 1e6 / (lines * line_us[width->bytes[0] & 15]));
}

static void finish_ssd1608(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    static const uint8_t line_us[16] = { 30, 34, 38, 40, 44,  46,  52,  56,
                                         62, 68, 78, 88, 104, 125, 156, 208 };
    set_line_timing(lut, line_us, waveform);
}

/* These times give the frame rates that the IL3897, SSD1619A and SSD1675B list for command 3b. */
static void finish_il3897(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    static const uint8_t line_us[16] = {
        0, 0, 16, 19, 22, 26, 30, 36, 42, 50, 58, 68, 88, 118, 158
    };
    set_line_timing(lut, line_us, waveform);
}

/* IL3897, SSD1675B and SSD1677: a level byte for each row and group, then four frame counts and a
 * repeat for each group. */
static struct epd_group_place place_plain(const struct epd_lut_row *row, unsigned group)
{
    const size_t timing = 5 * (size_t)(row->groups + group);
    struct epd_group_place place = { .repeat = { timing + 4, 0, 8 }, .least_runs = 1 };
    for (unsigned p = 0; p < 4; p++) {
        place.levels[p] = (struct epd_bits){ row->start + group, 6 - 2 * p, 2 };
        place.frames[p] = (struct epd_bits){ timing + p, 0, 8 };
    }
    return place;
}

/* The datasheet says only that five bytes hold it. They are taken to be like the SSD1680's. */
static double ssd1677_hz(unsigned code)
{
    (void)code;
    return 0;
}

static double ssd1683_hz(unsigned code)
{
    return code >= 1 && code <= 5 ? 25.0 * code : code >= 9 && code <= 12 ? 25.0 * (code - 7.5) : 0;
}

static void finish_ssd1683(const struct epd_lut *lut, struct epd_waveform *waveform)
{
    note_all_gates_on(lut, 2, waveform);
    doubt_held_sources(lut, waveform);
}

/* clang-format off */
#define ROWS(...) (const uint8_t[]){ __VA_ARGS__, 0 }
#define TABLE(size, most, name, ...) { 0x32, name, size, size, most, ROWS(__VA_ARGS__), EPD_LUT_USUAL }
#define SETTING(opcode, size, name) { opcode, name, size, size, size, NULL, EPD_LUT_USUAL }
#define END_OPTION SETTING(0x3f, 1, "end option")
#define LEVELS SETTING(0x03, 1, "gate voltage"), SETTING(0x04, 3, "source voltages")
#define VCOM SETTING(0x2c, 1, "VCOM")
#define LINE_TIMING SETTING(0x3a, 1, "dummy lines"), SETTING(0x3b, 1, "gate time")

#define FIVE_ROWS(groups) (const struct epd_lut_row[]){                                           \
    { "LUT0", "black to black", 0x32, 0, groups, "0+-w", 0 },                                      \
    { "LUT1", "black to white", 0x32, groups, groups, "0+-w", 0 },                                 \
    { "LUT2", "white to black", 0x32, 2 * (groups), groups, "0+-w", 0 },                           \
    { "LUT3", "white to white", 0x32, 3 * (groups), groups, "0+-w", 0 },                           \
    { "LUT4", NULL, 0x32, 4 * (groups), groups, "0+-z", 0 }, { 0 } }

static const struct epd_lut_row pixel_changes[] = {
    { "0 to 0", "black to black", 0x32, 0, 5, "0+-z", 0 }, { "0 to 1", "black to white", 0x32, 2, 5, "0+-z", 0 },
    { "1 to 0", "white to black", 0x32, 4, 5, "0+-z", 0 }, { "1 to 1", "white to white", 0x32, 6, 5, "0+-z", 0 },
    { 0 },
};

/* The tables of commands 03, 04 and 2c. The arguments are the codes at which a chip's tables end. */
#define FINE(last) { 0x8e, last, 1, 2.4, 0.1 }
#define COARSE(first, last) { first, last, 1, 2 + 0.2 * (first), 0.2 }
#define VGH(first, last) EPD_VOLTAGE("vgh", 0x03, 0, 0, 8, 0x00, GROUND, { first, last, 1, 8.5 + 0.5 * (first), 0.5 }, { 0, 0, 1, 20, 0 })
#define VSH1(...) EPD_VOLTAGE("vsh1", 0x04, 0, 0, 8, 0x41, HIGH, __VA_ARGS__)
#define VSH2(...) EPD_VOLTAGE("vsh2", 0x04, 1, 0, 8, 0xa8, WEAK, __VA_ARGS__)
#define VSL(first, last) EPD_VOLTAGE("vsl", 0x04, 2, 0, 8, 0x32, LOW, { first, last, 2, -2.5 - 0.25 * (first), -0.25 })
#define VCOM_DC(last) EPD_VOLTAGE("vcom", 0x2c, 0, 0, 8, 0x00, GROUND, { 0x08, last, 1, -0.2, -0.025 })
#define BOTH_VSH(last) VSH1(FINE(0xce), COARSE(0x23, last)), VSH2(FINE(0xce), COARSE(0x23, last))

static const struct epd_lut_layout ssd1680 = {
    .name = "ssd1680", .table_count = 1, .long_raw = { { 159, 4 } },
    .rows = FIVE_ROWS(12), .place = place_ssd1680, .finish = finish_ssd1680,
    .quantities = EPD_QUANTITIES(VGH(0x03, 0x17), BOTH_VSH(0x4b), VSL(0x0a, 0x3a), VCOM_DC(0x78),
                                 EPD_FRAME_RATE(0x32, 144, 4, 0, ssd1680_hz, 12)),
    .slots = { TABLE(153, 159, "5 tables of 12 groups; 12 x (A B repeat C D repeat repeat); rates; gates",
                     12, 12, 12, 12, 12, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 6),
               END_OPTION, LEVELS, VCOM },
};

static const struct epd_lut_layout il3895 = {
    .name = "il3895", .table_count = 1, .long_raw = { { 30, 0 } },
    .rows = pixel_changes, .place = place_il3895, .finish = finish_il3895,
    .quantities = EPD_QUANTITIES(EPD_VOLTAGE("vcom", 0x2c, 0, 0, 8, 0x00, GROUND, { 0x0f, 0x9b, 1, -0.2, -0.02 })),
    .slots = { TABLE(29, 30, "levels of 10 phases; unused; frames and repeats; unused", 10, 6, 10),
               LINE_TIMING, VCOM },
};

static const struct epd_lut_layout ssd1608 = {
    .name = "ssd1608", .table_count = 1, .rows = pixel_changes, .place = place_ssd1608, .finish = finish_ssd1608,
    .quantities = EPD_QUANTITIES(EPD_VOLTAGE("vgh", 0x03, 0, 4, 4, 0x0e, GROUND, { 0, 0x0e, 1, 15, 0.5 }),
                                 EPD_VOLTAGE("vgl", 0x03, 0, 0, 4, 0x0a, GROUND, { 0, 0x0a, 1, -15, -0.5 }),
                                 EPD_VOLTAGE("vsh", 0x04, 0, 0, 8, 0x0a, HIGH, { 0, 0x0e, 1, 10, 0.5 })),
    .slots = { TABLE(30, 30, "levels of 20 phases; their frames, two to a byte", 10),
               SETTING(0x03, 1, "gate voltages"), SETTING(0x04, 1, "source voltage"), LINE_TIMING, VCOM },
};

static const struct epd_lut_layout il3897 = {
    .name = "il3897", .table_count = 1, .long_raw = { { 76, 4 } },
    .rows = FIVE_ROWS(7), .place = place_plain, .finish = finish_il3897,
    .quantities = EPD_QUANTITIES(VGH(0x03, 0x19), BOTH_VSH(0x50), VSL(0x1a, 0x3e), VCOM_DC(0x78)),
    .slots = { TABLE(70, 76, "5 tables of 7 groups; 7 x (A B C D repeat)", 7, 7, 7, 7, 7, 5),
               LEVELS, LINE_TIMING, VCOM },
};

static const struct epd_lut_layout ssd1675b = {
    .name = "ssd1675b", .table_count = 1, .long_raw = { { 107, 5 } },
    .rows = FIVE_ROWS(10), .place = place_plain, .finish = finish_il3897,
    .quantities = EPD_QUANTITIES(VGH(0x07, 0x17), BOTH_VSH(0x4b), VSL(0x1a, 0x3a), VCOM_DC(0x78)),
    .slots = { TABLE(100, 107, "5 tables of 10 groups; 10 x (A B C D repeat)", 10, 10, 10, 10, 10, 5),
               LEVELS, VCOM, LINE_TIMING },
};

static const struct epd_lut_layout ssd1677 = {
    .name = "ssd1677", .table_count = 1, .long_raw = { { 110, 3 }, { 112, 3 } },
    .rows = FIVE_ROWS(10), .place = place_plain,
    .quantities = EPD_QUANTITIES(VGH(0x07, 0x17), VSH1(COARSE(0x23, 0x4b)), VSH2(FINE(0xce), COARSE(0x23, 0x4b)),
                                 VSL(0x1a, 0x3a), VCOM_DC(0xa0), EPD_FRAME_RATE(0x32, 100, 4, 0, ssd1677_hz, 10)),
    .slots = { TABLE(105, 112, "5 tables of 10 groups; 10 x (A B C D repeat); rates", 10, 10, 10, 10, 10, 5),
               LEVELS, VCOM },
};

#define SSD1683(tables)                                                                            \
    .controller = "ssd1683", .table_count = 1, .long_raw = { { 233, 4 } },                         \
    .place = epd_place_packed_group, .finish = finish_ssd1683,                                     \
    .quantities = EPD_QUANTITIES(VGH(0x03, 0x17), VSH1(COARSE(0x21, 0x4b)),                        \
                                 VSH2(FINE(0xcc), COARSE(0x21, 0x4b)), VSL(0x0a, 0x3a),            \
                                 VCOM_DC(0x78), EPD_FRAME_RATE(0x32, 224, 4, 0, ssd1683_hz, 0)),   \
    .slots = { TABLE(227, 233, tables " of (repeat A B C D repeat repeat); rate; gates", 7),       \
               END_OPTION, LEVELS, VCOM }

/* Figures 6-6 and 6-7. In mode 2 the datasheet's names put the new pixel first. */
static const struct epd_lut_layout ssd1683_mode_2 = {
    .name = "ssd1683-mode-2", SSD1683("5 tables of 6 groups"),
    .rows = (const struct epd_lut_row[]){
        { "LUTC", NULL, 0x32, 0, 6, "0+-z", 0 },
        { "LUTWW", "white to white", 0x32, 42, 6, "0+-w", 0 }, { "LUTBW", "white to black", 0x32, 84, 6, "0+-w", 0 },
        { "LUTWB", "black to white", 0x32, 126, 6, "0+-w", 0 }, { "LUTBB", "black to black", 0x32, 168, 6, "0+-w", 0 },
        { 0 } },
};
static const struct epd_lut_layout ssd1683 = {
    .name = "ssd1683", SSD1683("4 tables of 8 groups"), .in_mode_2 = &ssd1683_mode_2,
    .rows = (const struct epd_lut_row[]){
        { "LUTC", NULL, 0x32, 0, 8, "0+-z", 0 }, { "LUTR", "red", 0x32, 56, 8, "0+-w", 0 },
        { "LUTW", "white", 0x32, 112, 8, "0+-w", 0 }, { "LUTB", "black", 0x32, 168, 8, "0+-w", 0 }, { 0 } },
};

const struct epd_lut_layout *const epd_ssd_lut_layouts[] = {
    &ssd1680, &il3895, &ssd1608, &il3897, &ssd1675b, &ssd1677, &ssd1683, &ssd1683_mode_2, NULL,
};
/* clang-format on */
