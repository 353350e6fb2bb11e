/* The one-time memory of the UltraChip-style controllers. Blank bits are 1, and a burn clears them.
 * Where a sheet does not say how waveforms are stored, they lie as in the UC8176. */
#include "sim/module/factory_waveforms.h"
#include "uc.h"

#include <string.h>

enum {
    LAST_BOUNDARY = 0x7f,
    STATE_BYTES = 6,
    GROUP_BYTES = 7,
    LUT_REVISION = 0x21,
    FACTORY_VCOM = 0x12
};
enum { UC8179_GEOMETRY_AT = 0x16, UC8179_VERSIONS_AT = 0xbdd, BURN_MS = 500 };
enum { JD79653_RATES_AT = 8, JD79653_VERSION_AT = 0xb4c };

/* A run of bytes in the block of register defaults. */
struct setting {
    int opcode; /* SIM_NOTHING: not a copy of a register */
    size_t size;
};

struct map {
    size_t size, bank_size;
    size_t boundaries_at, range_count, ranges_at, range_bytes;
    size_t defaults_at; /* of the key, which the settings follow */
    struct setting settings[16];
};

/* clang-format off */
static const struct map maps[] = {
    [UC_OTP_8176] = { 0x1000, 0x1000, 0x02, 15, 0x100, 0x100, 0x20, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_OFF_SEQUENCE, 1 }, { UC_BOOSTER, 3 },
        { UC_SENSOR_SELECT, 1 }, { UC_DATA_INTERVAL, 1 }, { UC_GATE_TIMING, 1 },
        { UC_RESOLUTION, 4 }, { UC_START, 4 }, { UC_CASCADE, 1 }, { UC_POWER_SAVING, 1 },
        { UC_FORCED_TEMPERATURE, 1 } } },
    /* The sheet allows ten ranges; at the UC8176's spacing a bank has room for seven. */
    [UC_OTP_8151D] = { 0x1000, 0x800, 0x02, 7, 0x100, 0x100, 0x0b, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_OFF_SEQUENCE, 1 }, { UC_BOOSTER, 3 },
        { UC_SENSOR_SELECT, 1 }, { UC_DATA_INTERVAL, 1 }, { UC_GATE_TIMING, 1 },
        { UC_RESOLUTION, 3 }, { UC_START, 3 }, { UC_CASCADE, 1 }, { UC_POWER_SAVING, 1 },
        { UC_SUPPLY_LEVEL, 1 }, { UC_FORCED_TEMPERATURE, 1 } } },
    [UC_OTP_8179] = { 0x1800, 0xc00, 0x01, 12, 0x49, 0xf7, 0x0c, {
        { UC_PANEL_SETTING, 1 }, { UC_BOOSTER, 4 }, { UC_KW_OPTION, 1 }, { UC_DATA_INTERVAL, 2 },
        { UC_GATE_TIMING, 1 }, { SIM_NOTHING, 6 }, { UC_POWER_SAVING, 1 },
        { UC_SUPPLY_LEVEL, 1 } } },
    [UC_OTP_8171] = { 0x1800, 0xc00, 0x02, 12, 0x49, 0xf7, 0x0d, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_OFF_SEQUENCE, 1 }, { UC_BOOSTER, 3 },
        { UC_KW_OPTION, 1 }, { UC_DATA_INTERVAL, 2 }, { UC_GATE_TIMING, 1 }, { UC_RESOLUTION, 3 },
        { UC_START, 3 }, { UC_POWER_SAVING, 1 }, { UC_SUPPLY_LEVEL, 1 } } },
    [UC_OTP_79653] = { 0x1800, 0xc00, 0x01, 12, 0x0c, 0xf0, 0xb50, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_SETTING, 5 }, { UC_POWER_OFF_SEQUENCE, 1 },
        { UC_BOOSTER, 3 }, { SIM_NOTHING, 2 }, { UC_SUPPLY_LEVEL, 1 }, { UC_POWER_SAVING, 1 },
        { SIM_NOTHING, 4 }, { UC_FRAME_RATE, 1 }, { UC_SENSOR_SELECT, 1 }, { SIM_NOTHING, 3 },
        { UC_DATA_INTERVAL, 1 }, { UC_GATE_TIMING, 1 }, { SIM_NOTHING, 1 }, { UC_RESOLUTION, 3 } } },
    [UC_OTP_8175] = { 0x800, 0x400, 0x03, 10, 0x30, 0x60, 0x11, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_OFF_SEQUENCE, 1 }, { UC_BOOSTER, 1 },
        { UC_SENSOR_SELECT, 1 }, { UC_DATA_INTERVAL, 1 }, { UC_GATE_TIMING, 1 },
        { UC_RESOLUTION, 2 }, { UC_START, 2 }, { UC_CASCADE, 1 }, { UC_POWER_SAVING, 1 },
        { UC_SUPPLY_LEVEL, 1 }, { UC_FORCED_TEMPERATURE, 1 } } },
    [UC_OTP_91874] = { 0x1000, 0x1000, 0x02, 15, 0x100, 0x100, 0x20, {
        { UC_PANEL_SETTING, 1 }, { UC_POWER_SETTING, 5 }, { UC_POWER_OFF_SEQUENCE, 1 },
        { UC_BOOSTER, 3 }, { SIM_NOTHING, 8 }, { UC_FRAME_RATE, 1 }, { UC_SENSOR_SELECT, 1 },
        { SIM_NOTHING, 3 }, { UC_DATA_INTERVAL, 1 }, { UC_GATE_TIMING, 1 }, { UC_RESOLUTION, 4 },
        { SIM_NOTHING, 1 }, { UC_VCOM, 1 }, { UC_CASCADE, 1 }, { UC_FORCED_TEMPERATURE, 1 } } },
};
/* clang-format on */

/* Where a range keeps its source voltages and each table; 0 for a table that it lacks. */
struct range_layout {
    enum uc_rate_scale rate_scale;
    uint8_t fifty_hz; /* as its first byte; on the JD79653A, as the rate of each group */
    size_t voltages_at, vcom_at;
    unsigned states;
    size_t tables_at[SIM_TABLES];
};

static const struct map *map_of(const struct sim_module *module)
{
    return &maps[module->chip->uc.otp_layout];
}

static bool has_layout(const struct sim_module *module, enum uc_otp_layout layout)
{
    return module->chip->uc.otp_layout == layout;
}

/* The UC8171 and UC8179 share a range's first byte between the frame rate and the gate level. */
static bool has_packed_settings(const struct sim_module *module)
{
    return has_layout(module, UC_OTP_8171) || has_layout(module, UC_OTP_8179);
}

static bool has_groups(const struct sim_module *module)
{
    return has_layout(module, UC_OTP_79653);
}

static const struct range_layout *range_layout(const struct sim_module *module, bool black_white)
{
    static const struct range_layout uc8176 = {
        UC_RATE_8151, 0x3c, 2, 5, 7, { 0xb0, 0x5c, 0x86, 0x32, 0x06 }
    };
    static const struct range_layout uc8175 = {
        UC_RATE_8175, 0x13, 2, 4, 7, { 0x30, 0x06, 0x30, 0x06, 0 }
    };
    static const struct range_layout il91874 = {
        UC_RATE_91874, 0x90, 1, 4, 7, { 0xb0, 0x5c, 0x86, 0x32, 0x08 }
    };
    static const struct range_layout uc8179_two_inks = {
        UC_RATE_8179, 0x67, 1, 5, 7, { 0xae, 0x5a, 0x84, 0x30, 0x06 }
    };
    static const struct range_layout uc8179_three_inks = {
        UC_RATE_8179, 0x67, 1, 5, 10, { 0xbb, 0x43, 0x7f, 0, 0x07 }
    };
    static const struct range_layout uc8171_two_inks = {
        UC_RATE_8171, 0x47, 1, 5, 7, { 0xae, 0x5a, 0x84, 0x30, 0x06 }
    };
    static const struct range_layout uc8171_three_inks = {
        UC_RATE_8171, 0x47, 1, 5, 10, { 0xbb, 0x43, 0x7f, 0, 0x07 }
    };
    static const struct range_layout jd79653_two_inks = {
        UC_RATE_8151, 0x3c, 2, 0, 6, { 0xb6, 0x62, 0x8c, 0x38, 0x0e }
    };
    static const struct range_layout jd79653_three_inks = {
        UC_RATE_8151, 0x3c, 2, 0, 8, { 0xb8, 0x48, 0x80, 0, 0x10 }
    };
    switch (module->chip->uc.otp_layout) {
    case UC_OTP_79653:
        return black_white ? &jd79653_two_inks : &jd79653_three_inks;
    case UC_OTP_8171:
        return black_white ? &uc8171_two_inks : &uc8171_three_inks;
    case UC_OTP_8175:
        return &uc8175;
    case UC_OTP_8179:
        return black_white ? &uc8179_two_inks : &uc8179_three_inks;
    case UC_OTP_91874:
        return &il91874;
    default:
        return &uc8176;
    }
}

static bool has_otp(const struct sim_module *module)
{
    return module->chip->pixel_bits == 1;
}

static bool has_three_inks(const struct sim_module *module)
{
    return sim_third_ink(&module->glass.pigments) != EPD_INK_BLACK;
}

/* 0 if the host cannot reach it. */
static size_t reachable_size(const struct sim_module *module)
{
    return has_otp(module) && sim_chip_has(module, SIM_READS) ? map_of(module)->size : 0;
}

static void write_state(uint8_t *state, uint8_t levels, const struct sim_stage *stage)
{
    const uint8_t bytes[STATE_BYTES] = { levels, stage->frames[0], stage->frames[1], 0,
                                         0,      stage->runs };
    memcpy(state, bytes, sizeof bytes);
}

static void write_group(uint8_t *group, uint8_t levels, const struct sim_stage *stage)
{
    group[0] = stage->runs;
    group[1] = (levels & 0xc0) | stage->frames[0];
    group[2] = (uint8_t)(levels << 2 & 0xc0) | stage->frames[1];
    group[5] = 1;
}

static void write_tables(const struct sim_module *module, uint8_t *range,
                         const struct range_layout *layout,
                         const struct sim_factory_waveform *waveform)
{
    const bool three_inks = has_three_inks(module);
    /* The waveform's table for each of the chip's. */
    static const size_t three_ink_order[] = {
        [UC_BLACK_TABLE] = 0, [UC_WHITE_TABLE] = 1, [UC_RED_TABLE] = 2, [SIM_STAY_WHITE] = 1
    };
    for (size_t table = 0; table < SIM_TABLES; table++) {
        for (size_t n = 0; n < waveform->stage_count && layout->tables_at[table]; n++) {
            const struct sim_stage *stage = &waveform->stages[n];
            const uint8_t levels = table == SIM_VCOM_TABLE
                                       ? 0
                                       : stage->levels[three_inks ? three_ink_order[table] : table];
            if (has_groups(module))
                write_group(range + layout->tables_at[table] + GROUP_BYTES * n, levels, stage);
            else
                write_state(range + layout->tables_at[table] + STATE_BYTES * n, levels, stage);
        }
    }
}

/* As Waveshare's drivers use the tables: the two for a change end a little short of their ink. */
static struct sim_factory_waveform gray_waveform(int celsius)
{
    enum { DARKEN = SIM_POSITIVE << 6, LIGHTEN = SIM_NEGATIVE << 6, SHADE_FRAMES = 2 };
    struct sim_factory_waveform waveform = sim_factory_waveform_for(SIM_FACTORY_FULL, celsius);
    waveform.stages[waveform.stage_count++] = (struct sim_stage){
        { [SIM_TURN_WHITE] = DARKEN, [SIM_TURN_BLACK] = LIGHTEN }, { SHADE_FRAMES, 0 }, 1
    };
    return waveform;
}

static void write_range(const struct sim_module *module, uint8_t *range,
                        const struct sim_factory_waveform *waveform)
{
    const bool three_inks = has_three_inks(module);
    const struct range_layout *layout = range_layout(module, !three_inks);
    memset(range, 0,
           layout->tables_at[SIM_STAY_BLACK] +
               layout->states * (has_groups(module) ? GROUP_BYTES : STATE_BYTES));
    write_tables(module, range, layout, waveform);

    const int top = module->chip->uc.source_top_code;
    const int weak_mv = (module->chip->uc.source_base_mv + 200 * top) / 3;
    if (has_groups(module))
        memset(range + JD79653_RATES_AT, layout->fifty_hz, layout->states);
    else
        range[0] = layout->fifty_hz;
    range[layout->voltages_at] = range[layout->voltages_at + 1] = (uint8_t)top;
    range[layout->voltages_at + 2] = (uint8_t)((weak_mv - 2400) / 200);
    range[layout->vcom_at] = FACTORY_VCOM; /* on the UC8175, in the place of VDHR */
}

static void write_ranges(struct sim_module *module)
{
    static const struct {
        uint8_t up_to;
        enum sim_waveform_kind kind;
        enum uc_feature needs;
    } ranges[] = {
        { 0, SIM_FACTORY_FULL, 0 },
        { 10, SIM_FACTORY_FULL, 0 },
        { 20, SIM_FACTORY_FULL, 0 },
        { 30, SIM_FACTORY_FULL, 0 },
        { 80, SIM_FACTORY_FULL, 0 },
        { 90, SIM_FACTORY_FAST, UC_QUICK_RANGES },
        { 100, SIM_FACTORY_FULL, UC_GRAY_RANGE },
        { LAST_BOUNDARY, SIM_FACTORY_PARTIAL, UC_QUICK_RANGES },
    };
    const struct map *map = map_of(module);
    size_t count = 0;
    for (size_t i = 0; i < EPD_COUNT(ranges); i++) {
        if (ranges[i].needs && !uc_has(module, ranges[i].needs))
            continue;
        /* These chips' partial waveform serves at room temperature, whatever selects it. */
        const int celsius = ranges[i].kind == SIM_FACTORY_PARTIAL ? 20 : ranges[i].up_to;
        const struct sim_factory_waveform waveform =
            has_three_inks(module) ? sim_factory_waveform_for(SIM_FACTORY_THREE_INKS, celsius)
            : ranges[i].needs == UC_GRAY_RANGE ? gray_waveform(celsius)
                                               : sim_factory_waveform_for(ranges[i].kind, celsius);
        write_range(module, module->otp + map->ranges_at + count * map->range_bytes, &waveform);
        module->otp[map->boundaries_at + count++] = ranges[i].up_to;
    }
    module->otp[map->boundaries_at + count - 1] = LAST_BOUNDARY;
}

static void write_defaults(struct sim_module *module)
{
    uint8_t *at = module->otp + map_of(module)->defaults_at;
    *at++ = UC_KEY;
    uc_set_chip_defaults(module);
    /* Module makers' code sends such planes without setting the polarity. */
    if (uc_has(module, UC_PRESETS_RED_AS_ZERO) && has_three_inks(module))
        module->registers[UC_DATA_INTERVAL][0] = 0xf7;
    if ((uc_has(module, UC_PRESETS_WHITE_AS_ZERO) && has_three_inks(module)) ||
        uc_has(module, UC_PERVASIVE))
        module->registers[UC_DATA_INTERVAL][0] = uc_has(module, UC_WIDE_CDI) ? 0x30 : 0xc7;
    if (uc_has(module, UC_STORES_GLASS)) {
        uc_preset_resolution(module);
        module->registers[UC_PANEL_SETTING][0] |= has_three_inks(module) ? 0 : UC_BLACK_WHITE;
    }
    for (const struct setting *setting = map_of(module)->settings; setting->size; setting++) {
        if (setting->opcode != SIM_NOTHING)
            memcpy(at, module->registers[setting->opcode], setting->size);
        at += setting->size;
    }
}

void uc_otp_manufacture(struct sim_module *module)
{
    memset(module->otp, 0xff, sizeof module->otp);
    if (!has_otp(module))
        return;
    module->otp[0] = UC_KEY;
    module->otp[1] = LUT_REVISION;
    write_defaults(module);
    write_ranges(module);
    if (has_layout(module, UC_OTP_79653))
        memcpy(module->otp + JD79653_VERSION_AT, (uint8_t[]){ LUT_REVISION, 0 }, 2);
    if (has_layout(module, UC_OTP_8179)) {
        const unsigned width = module->glass.width, height = module->glass.height;
        const uint8_t geometry[6] = { (uint8_t)(width / 8), (uint8_t)(height >> 8),
                                      (uint8_t)height };
        memcpy(module->otp + UC8179_GEOMETRY_AT, geometry, sizeof geometry);
        memcpy(module->otp + UC8179_VERSIONS_AT, (uint8_t[]){ 'S', 'I', 'M', 0, 0, LUT_REVISION },
               6);
    }
}

static const uint8_t *active_bank(const struct sim_module *module)
{
    const struct map *map = map_of(module);
    if (has_layout(module, UC_OTP_8175) && module->otp[map->bank_size] == UC_KEY)
        return module->otp + map->bank_size;
    for (size_t at = 0; at < map->size; at += map->bank_size)
        if (module->otp[at] == UC_KEY)
            return module->otp + at;
    return NULL;
}

void uc_otp_load_defaults(struct sim_module *module)
{
    const uint8_t *bank = active_bank(module);
    if (!bank || bank[map_of(module)->defaults_at] != UC_KEY)
        return;
    const uint8_t *at = bank + map_of(module)->defaults_at + 1;
    for (const struct setting *setting = map_of(module)->settings; setting->size; setting++) {
        if (setting->opcode != SIM_NOTHING)
            memcpy(module->registers[setting->opcode], at, setting->size);
        at += setting->size;
    }
    module->registers[UC_PANEL_SETTING][0] |= UC_BOOSTER_ENABLED | UC_NO_RESET;
}

bool uc_otp_find_luts(const struct sim_module *module, int celsius, struct uc_luts *luts)
{
    const struct map *map = map_of(module);
    const uint8_t *bank = active_bank(module);
    if (!bank)
        return false;
    /* The IL91874 leaves a range on reaching its boundary, and the others on passing it. */
    const int leaves_early = has_layout(module, UC_OTP_91874);
    size_t index = 0;
    while (index + 1 < map->range_count &&
           celsius + leaves_early > (int8_t)bank[map->boundaries_at + index])
        index++;
    const uint8_t *range = bank + map->ranges_at + index * map->range_bytes;
    const struct range_layout *layout = range_layout(module, uc_is_black_white(module));

    /* The JD79653A keeps to command 30 unless command 31 says otherwise, which is not simulated. */
    const uint8_t rate = has_groups(module)            ? module->registers[UC_FRAME_RATE][0]
                         : has_packed_settings(module) ? range[0] >> 4
                                                       : range[0];
    *luts = (struct uc_luts){
        .format = has_groups(module) ? UC_LUT_7_BYTE_GROUPS : UC_LUT_6_BYTE_STATES,
        .groups = layout->states,
        .frame_us = uc_frame_us(layout->rate_scale, rate),
    };
    uc_set_voltages(module, range + layout->voltages_at, luts);
    if (uc_has(module, UC_TWO_TABLES))
        luts->weak_mv = 0;
    for (size_t table = 0; table < SIM_TABLES; table++)
        luts->tables[table] = layout->tables_at[table] ? range + layout->tables_at[table] : NULL;
    return true;
}

size_t uc_otp_revision(const struct sim_module *module, uint8_t *reply)
{
    const uint8_t *bank = active_bank(module);
    if (!bank)
        bank = module->otp;
    if (has_layout(module, UC_OTP_8179)) {
        memcpy(reply, bank + UC8179_VERSIONS_AT, 6);
        reply[6] = 0x0c;
        return 7;
    }
    if (has_layout(module, UC_OTP_8175)) {
        memcpy(reply, (uint8_t[]){ bank[1], bank[2], 0x0e }, 3);
        return 3;
    }
    if (has_layout(module, UC_OTP_79653)) { /* the sheet gives the vendor's f, but no version */
        memcpy(reply, bank + JD79653_VERSION_AT, 2);
        reply[2] = 0xf0;
        return 3;
    }
    if (module->chip->uc.fixed_refresh_ms) { /* the UC8159 has it from its flash, low byte first */
        memcpy(reply, (uint8_t[]){ LUT_REVISION, 0 }, 2);
        return 2;
    }
    reply[0] = has_otp(module) ? bank[1] : 0;
    reply[1] = has_layout(module, UC_OTP_8171) ? 0x0c : 0x0d;
    return uc_has(module, UC_SECOND_GENERATION) ? 2 : 1;
}

int uc_otp_answer(const struct sim_module *module)
{
    const size_t size = reachable_size(module);
    const size_t dummies =
        !has_packed_settings(module) || sim_has_fault(module->context, SIM_OTP_DUMMY);
    if (!size || module->index >= size + dummies)
        return SIM_NOTHING;
    return module->index < dummies ? 0 : module->otp[module->index - dummies];
}

/* The UC8175 takes a range of addresses where the others take the key. */
void uc_otp_enter_program_mode(struct sim_module *module, uint8_t parameter)
{
    enum { SECOND_BANK = 3, LAST_RESERVED = 5 };
    const unsigned range = parameter & 7;
    if (!has_layout(module, UC_OTP_8175))
        module->uc.programming |= parameter == UC_KEY && reachable_size(module);
    else if (range >= SECOND_BANK && range <= LAST_RESERVED)
        sim_violate(module->context, "program range %u is reserved or not simulated", range);
    else
        module->uc.programming = true;
}

/* The image to burn waits in the first RAM, which on all but the UC8175 is larger than the OTP. */
void uc_otp_stage(struct sim_module *module, uint8_t byte)
{
    if (module->index >= reachable_size(module) || module->index >= module->ram[0].size)
        return;
    module->ram[0].bytes[module->index] = sim_ram_cell(module, module->index, byte);
    module->uc.program_size = module->index + 1;
}

/* "OTP address mapping" in each sheet, and the UC8151D's flow chart. */
static bool is_reserved(const struct sim_module *module, size_t address)
{
    const size_t in_bank = address % map_of(module)->bank_size;
    switch (module->chip->uc.otp_layout) {
    case UC_OTP_8151D:
        return address >= 0xff0;
    case UC_OTP_8171:
        return in_bank >= 0xbdd;
    case UC_OTP_8175:
        return in_bank >= 0x3f0;
    case UC_OTP_8179:
        return address >= 0xbf0 && address <= 0xbff;
    default:
        return false;
    }
}

void uc_otp_burn(struct sim_module *module)
{
    const size_t size = reachable_size(module);
    if (!size)
        return;
    if (!module->uc.programming) {
        sim_violate(module->context, "burn %02x outside program mode", module->opcode);
        return;
    }
    if (!sim_module_burn(module, module->lines.vpp, BURN_MS * SIM_TICKS_PER_MS))
        return;
    for (size_t i = 0; i < module->uc.program_size && i < size && i < module->ram[0].size; i++) {
        const uint8_t wanted = module->ram[0].bytes[i];
        /* A 1 leaves its cell alone, and no sheet forbids burning a 0 again. */
        if (wanted != 0xff && is_reserved(module, i))
            sim_violate(module->context, "burn into OTP bytes that the chip's maker reserves");
        module->otp[i] &= wanted;
    }
}
