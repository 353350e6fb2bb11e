/* What the factory burns into a Solomon-style controller. */
#include "sim/module/factory_waveforms.h"
#include "ssd.h"

#include <string.h>

enum { FACTORY_VCOM = 0x50, WAVEFORM_VCOM = 0x44, RATE_50_HZ = 2 };

static const struct range {
    int above, up_to; /* Celsius */
    enum sim_waveform_kind kind;
} factory_ranges[] = {
    { -40, 0, SIM_FACTORY_FULL },
    { 0, 10, SIM_FACTORY_FULL },
    { 10, 20, SIM_FACTORY_FULL },
    { 20, 30, SIM_FACTORY_FULL },
    /* It reaches the register's reset value, which is what a missing sensor leaves there. */
    { 30, 128, SIM_FACTORY_FULL },
    /* Hosts select the short waveform by claiming a temperature that no panel survives. */
    { 80, 120, SIM_FACTORY_FAST },
    { -40, 10, SIM_FACTORY_PARTIAL },
    { 10, 30, SIM_FACTORY_PARTIAL },
    { 30, 128, SIM_FACTORY_PARTIAL },
};

/* The levels of each table, then the timing of each group, then any frame rates. */
static void write_shared_groups(uint8_t *set, enum ssd_lut_format format,
                                const struct sim_factory_waveform *waveform)
{
    const size_t groups = format == SSD_LUT_70 ? 7 : format == SSD_LUT_153 ? 12 : 10;
    const size_t timing_bytes = format == SSD_LUT_153 ? 7 : 5;
    uint8_t *timings = set + SIM_TABLES * groups;
    for (size_t n = 0; n < waveform->stage_count; n++) {
        const struct sim_stage *stage = &waveform->stages[n];
        for (size_t table = 0; table < SIM_SOURCE_TABLES; table++)
            set[groups * table + n] = stage->levels[table];
        memcpy(timings + timing_bytes * n, stage->frames, sizeof stage->frames);
        timings[timing_bytes * (n + 1) - 1] = (uint8_t)(stage->runs - 1);
    }
    if (format == SSD_LUT_105 || format == SSD_LUT_153)
        memset(timings + timing_bytes * groups, RATE_50_HZ * 0x11, groups / 2);
}

/* SSD1683 figures 6-6 and 6-7. The VCOM table comes first, and stays at its DC level. */
static void write_separate_groups(uint8_t *set, bool mode_2,
                                  const struct sim_factory_waveform *waveform)
{
    enum { RATE_AT = 224 };
    static const size_t three_colour[] = { SIM_VCOM_TABLE, 2, 1, 0 };
    static const size_t black_white[] = { SIM_VCOM_TABLE, SIM_STAY_WHITE, SIM_TURN_BLACK,
                                          SIM_TURN_WHITE, SIM_STAY_BLACK };
    for (size_t place = 0; place < (mode_2 ? 5 : 4); place++) {
        const size_t table = mode_2 ? black_white[place] : three_colour[place];
        for (size_t n = 0; n < waveform->stage_count; n++) {
            const struct sim_stage *stage = &waveform->stages[n];
            const unsigned levels = table == SIM_VCOM_TABLE ? 0 : stage->levels[table];
            uint8_t *group = set + place * (mode_2 ? 42 : 56) + 7 * n;
            group[0] = stage->runs;
            group[1] = (uint8_t)((levels & 0xc0) | stage->frames[0]);
            group[2] = (uint8_t)((levels << 2 & 0xc0) | stage->frames[1]);
            group[5] = 1;
        }
    }
    set[RATE_AT] = RATE_50_HZ;
}

/* A normal ending, 20 V gates, sources at 15 V, 5 V and -15 V, and the line timing of a reset. */
static void write_tail(uint8_t *bytes, const struct ssd_traits *traits)
{
    static const uint8_t sources[] = { 0x41, 0xa8, 0x32 };
    const uint8_t values[] = { [SSD_GATE_VOLTAGE] = 0x17,
                               [SSD_VCOM] = WAVEFORM_VCOM,
                               [SSD_DUMMY_LINES] = traits->dummy_lines,
                               [SSD_LINE_WIDTH] = traits->line_code,
                               [SSD_END_OPTION] = 0x22 };
    size_t source = 0;
    for (const uint8_t *opcode = traits->set_tail; *opcode; opcode++)
        *bytes++ =
            *opcode == SSD_SOURCE_VOLTAGE ? sources[source++ % sizeof sources] : values[*opcode];
}

static void write_range(struct sim_module *module, size_t set, const struct range *range)
{
    uint8_t *bytes = module->otp + ssd_range_at(module, set);
    const unsigned low = (unsigned)(range->above * 16) & 0xfff;
    const unsigned high = (unsigned)sim_clamp(range->up_to * 16, -0x800, 0x7ff) & 0xfff;
    if (ssd_has(module, SSD_WHOLE_DEGREES)) {
        bytes[0] = (uint8_t)(low >> 4);
        bytes[1] = (uint8_t)(high >> 4);
        return;
    }
    bytes[0] = (uint8_t)low;
    bytes[1] = (uint8_t)(high << 4 | low >> 8);
    bytes[2] = (uint8_t)(high >> 4);
}

static void write_set(struct sim_module *module, size_t set, const struct range *range,
                      const struct sim_factory_waveform *waveform)
{
    const struct ssd_traits *traits = &module->chip->ssd;
    const bool mode_2 = range->kind == SIM_FACTORY_PARTIAL;
    uint8_t *bytes = module->otp + set * traits->set_bytes;
    if (traits->lut_format == SSD_LUT_227)
        write_separate_groups(bytes, mode_2, waveform);
    else
        write_shared_groups(bytes, traits->lut_format, waveform);
    write_tail(bytes + traits->lut_bytes, traits);
    write_range(module, set, range);
    module->otp[SSD_OPTIONS_AT + SSD_MODE_BITS_AT + set / 8] |= (uint8_t)(mode_2 << set % 8);
}

/* It whitens every pixel, and then darkens each table for longer than the one before. */
static void write_gray_set(struct sim_module *module, size_t set)
{
    enum { DARKEN = SIM_POSITIVE << 6, SHAKE = DARKEN | SIM_NEGATIVE << 4 };
    static const struct sim_factory_waveform grays = {
        4,
        {
            { { SHAKE, SHAKE, SHAKE, SHAKE }, { 20, 20 }, 3 },
            { { 0, DARKEN, DARKEN, DARKEN }, { 2, 0 }, 1 },
            { { 0, 0, DARKEN, DARKEN }, { 3, 0 }, 1 },
            { { 0, 0, 0, DARKEN }, { 15, 0 }, 1 },
        },
    };
    const int celsius = (int)module->glass.gray_celsius;
    write_set(module, set, &(struct range){ celsius - 1, celsius + 1, SIM_FACTORY_FULL }, &grays);
}

static void write_waveforms(struct sim_module *module)
{
    const bool has_third_ink = sim_third_ink(&module->glass.pigments) != EPD_INK_BLACK;
    memset(module->otp, 0, SSD_VCOM_SLOTS_AT);
    for (size_t set = 0; set < EPD_COUNT(factory_ranges); set++) {
        const struct range *range = &factory_ranges[set];
        /* Mode 2 reads RAM 26 as the old picture, so it is black and white on any glass. */
        const bool is_coloured = has_third_ink && range->kind != SIM_FACTORY_PARTIAL;
        const struct sim_factory_waveform waveform = sim_factory_waveform_for(
            is_coloured ? SIM_FACTORY_THREE_INKS : range->kind, range->up_to);
        write_set(module, set, range, &waveform);
    }
    if (module->glass.gray_celsius)
        write_gray_set(module, EPD_COUNT(factory_ranges));
}

void ssd_manufacture(struct sim_module *module)
{
    static const uint8_t version[] = { 'S', 'I', 'M', '1' };
    /* Every driver of these sends its own waveform and VCOM. */
    if (ssd_has(module, SSD_FIRST_GENERATION))
        return;
    module->otp[SSD_VCOM_SLOTS_AT] = FACTORY_VCOM;
    write_waveforms(module);
    if (ssd_has(module, SSD_SECOND_GENERATION))
        memcpy(module->otp + SSD_OPTIONS_AT + 5, version, 2);
    else
        memcpy(module->otp + SSD_OPTIONS_AT + 6, version, 4);
}

/* Some saved states have the SSD1680's map on every chip, with ranges where this one has none. */
static bool has_foreign_map(const struct sim_module *module)
{
    enum { SSD1680_RANGES_AT = 5724 };
    const size_t end = ssd_range_at(module, module->chip->ssd.set_count);
    return end > 0 && end <= SSD1680_RANGES_AT && module->otp[SSD1680_RANGES_AT];
}

/* Whether it is that ID, perhaps with more bits burnt since. */
static bool has_user_id(const struct sim_module *module, const uint8_t *id)
{
    for (size_t i = 0; i < SSD_OPTION_BYTES; i++)
        if (id[i] & ~module->otp[SSD_USER_ID_AT + i])
            return false;
    return true;
}

void ssd_stage_otp(struct sim_module *module)
{
    const struct sim_faults *faults = &module->context->faults;
    if (has_foreign_map(module))
        write_waveforms(module);
    if (faults->on[SIM_BLANK_VCOM] && !module->vcom_was_blanked) {
        module->otp[SSD_VCOM_SLOTS_AT] = 0;
        module->vcom_was_blanked = true;
    }
    if (faults->on[SIM_USER_ID] && !has_user_id(module, faults->user_id))
        memcpy(module->otp + SSD_USER_ID_AT, faults->user_id, SSD_OPTION_BYTES);
}
