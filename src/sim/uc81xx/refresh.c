/* Command 12: from RAM, through the scan direction and data polarity, to the glass. */
#include "colour.h"
#include "uc.h"

#include <string.h>

enum {
    ONE_IS_WHITE = 1,
    SECOND_PLANE_DIFFERS = 2, /* three inks: 0 is red; black and white: the old plane is unused */
    COPY_NEW_TO_OLD = 0x08,
    CLOSING_FRAMES = 2,
    BLACK_WHITE_REFRESH_MS = 4500,
    THREE_INK_REFRESH_MS = 15000,
    PARTIAL_REFRESH_MS = 400,
};

struct display {
    struct uc_area active, window;
    unsigned polarity;
    unsigned (*table_for)(const struct display *display, unsigned first, unsigned second);
};

static unsigned is_white(const struct display *display, unsigned bit)
{
    return bit == (display->polarity & ONE_IS_WHITE);
}

static unsigned old_and_new_table(const struct display *display, unsigned first, unsigned second)
{
    return 2 * is_white(display, first) + is_white(display, second);
}

static unsigned new_only_table(const struct display *display, unsigned first, unsigned second)
{
    (void)first;
    return is_white(display, second) ? SIM_TURN_WHITE : SIM_TURN_BLACK;
}

static unsigned three_ink_table(const struct display *display, unsigned first, unsigned second)
{
    if (second == !(display->polarity & SECOND_PLANE_DIFFERS))
        return UC_RED_TABLE;
    return is_white(display, first) ? UC_WHITE_TABLE : UC_BLACK_TABLE;
}

static unsigned first_plane_code(const struct display *display, unsigned first, unsigned second)
{
    (void)second;
    return (display->polarity & ONE_IS_WHITE ? first : first ^ 3) % SIM_MAX_CODES;
}

static unsigned red_pass_table(const struct display *display, unsigned first, unsigned second)
{
    (void)first;
    return is_white(display, second);
}

static int pick_table(const struct sim_module *module, const void *setup, unsigned source,
                      unsigned gate)
{
    const struct display *display = setup;
    unsigned x = source - display->active.x, y = gate - display->active.y;
    if (x >= display->active.width || y >= display->active.height)
        return SIM_NOTHING;
    if (!uc_setting(module, UC_SHIFT_RIGHT))
        x = display->active.width - 1 - x;
    if (!uc_setting(module, UC_SCAN_UP))
        y = display->active.height - 1 - y;
    if (x - display->window.x >= display->window.width ||
        y - display->window.y >= display->window.height)
        return SIM_NOTHING;
    return (int)display->table_for(display, sim_ram_get(&module->ram[0], x, y),
                                   sim_ram_get(&module->ram[1], x, y));
}

static sim_ticks drive(struct sim_module *module, const struct uc_luts *luts,
                       const struct display *display)
{
    uc_lut_decode(luts, &module->waveform);
    return sim_glass_drive(
        module, (struct sim_scan){ pick_table, display, display->table_for == old_and_new_table });
}

static sim_ticks with_closing_frames(sim_ticks duration, const struct uc_luts *luts)
{
    return duration ? duration + (sim_ticks)CLOSING_FRAMES * luts->frame_us * SIM_TICKS_PER_US : 0;
}

static sim_ticks refresh_in_two_passes(struct sim_module *module, struct display *display)
{
    struct uc_luts luts = uc_pass_luts(module, false);
    display->table_for = first_plane_code;
    sim_ticks duration = drive(module, &luts, display);
    if (!uc_is_black_white(module)) {
        luts = uc_pass_luts(module, true);
        display->table_for = red_pass_table;
        duration += drive(module, &luts, display);
    }
    return with_closing_frames(duration, &luts);
}

static sim_ticks refresh_by_colour_code(struct sim_module *module, struct display *display)
{
    const struct epd_palette *pigments = &module->glass.pigments;
    const enum epd_ink third = sim_third_ink(pigments);
    struct sim_outcome outcome;
    for (unsigned code = 0; code < SIM_MAX_CODES; code++) {
        const enum epd_ink ink = uc_colour_ink(module, code);
        const bool is_colour = ink >= EPD_INK_RED && ink <= EPD_INK_ORANGE;
        memset(outcome.inks[code],
               (int)(is_colour && !epd_palette_has(pigments, ink) ? third : ink),
               sizeof outcome.inks[code]);
    }
    if (!uc_has(module, UC_DDX_MIRRORS_CODES))
        display->polarity = ONE_IS_WHITE;
    display->table_for = first_plane_code;
    sim_glass_apply(module, &outcome, (struct sim_scan){ pick_table, display, false });
    const sim_ticks ms =
        third == EPD_INK_BLACK ? BLACK_WHITE_REFRESH_MS : uc_colour_refresh_ms(module);
    return ms * SIM_TICKS_PER_MS;
}

/* Of a waveform that is not published. A partial one drives only the changes. */
static struct sim_outcome black_white_outcome(bool is_partial)
{
    struct sim_outcome outcome = { 0 };
    for (unsigned table = 0; table < SIM_SOURCE_TABLES; table++) {
        const bool rests = is_partial && (table == SIM_STAY_BLACK || table == SIM_STAY_WHITE);
        for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++)
            outcome.inks[table][ink] = (uint8_t)(rests       ? ink
                                                 : table & 1 ? EPD_INK_WHITE
                                                             : EPD_INK_BLACK);
    }
    return outcome;
}

/* As Pervasive Displays' drivers show it: hex 40 added to the temperature picks a partial refresh.
 */
static sim_ticks refresh_as_told(struct sim_module *module, struct display *display)
{
    if (!(module->registers[UC_CASCADE][0] & UC_TEMPERATURE_IS_FORCED))
        return 0;
    const enum epd_ink third = sim_third_ink(&module->glass.pigments);
    const bool is_partial = third == EPD_INK_BLACK && uc_waveform_celsius(module) >= 0x40;
    struct sim_outcome outcome = black_white_outcome(is_partial);
    if (!is_partial) {
        memset(outcome.inks[UC_BLACK_TABLE], EPD_INK_BLACK, sizeof outcome.inks[0]);
        memset(outcome.inks[UC_WHITE_TABLE], EPD_INK_WHITE, sizeof outcome.inks[0]);
        memset(outcome.inks[UC_RED_TABLE], (int)third, sizeof outcome.inks[0]);
    }
    display->table_for = is_partial ? old_and_new_table : three_ink_table;
    sim_glass_apply(module, &outcome, (struct sim_scan){ pick_table, display, is_partial });
    const sim_ticks ms = is_partial               ? PARTIAL_REFRESH_MS
                         : third == EPD_INK_BLACK ? BLACK_WHITE_REFRESH_MS
                                                  : THREE_INK_REFRESH_MS;
    return ms * SIM_TICKS_PER_MS;
}

/* As its one driver shows it: without a forced temperature, only the changes are driven. */
static sim_ticks refresh_by_pairs(struct sim_module *module, struct display *display)
{
    const bool is_partial = !(module->registers[UC_CASCADE][0] & UC_TEMPERATURE_IS_FORCED);
    const struct sim_outcome outcome = black_white_outcome(is_partial);
    display->polarity = ONE_IS_WHITE;
    display->table_for = first_plane_code;
    sim_glass_apply(module, &outcome, (struct sim_scan){ pick_table, display, true });
    const sim_ticks ms = is_partial ? PARTIAL_REFRESH_MS : module->chip->uc.fixed_refresh_ms;
    return ms * SIM_TICKS_PER_MS;
}

/* What a black and white refresh leaves for the next. */
static void pass_picture_on(struct sim_module *module)
{
    if (sim_chip_has(module, SIM_SWAPS_RAMS))
        sim_ram_swap(module);
    if (uc_has(module, UC_WIDE_CDI) && module->registers[UC_DATA_INTERVAL][0] & COPY_NEW_TO_OLD)
        memcpy(module->ram[0].bytes, module->ram[1].bytes, module->ram[0].size);
    module->uc.tables_traded ^= uc_has(module, UC_TRADES_TABLES);
}

static sim_ticks refresh_by_waveform(struct sim_module *module, struct display *display)
{
    struct uc_luts luts;
    if (uc_setting(module, UC_HOST_LUT))
        luts = uc_host_luts(module);
    else if (!uc_otp_find_luts(module, uc_waveform_celsius(module), &luts))
        return 0;

    if (!uc_is_black_white(module))
        display->table_for = three_ink_table;
    else if (display->polarity & SECOND_PLANE_DIFFERS && !uc_has(module, UC_TWO_TABLES))
        display->table_for = new_only_table;
    else
        display->table_for = old_and_new_table;
    const sim_ticks duration = drive(module, &luts, display);

    if (uc_is_black_white(module))
        pass_picture_on(module);
    return with_closing_frames(duration, &luts);
}

sim_ticks uc_refresh(struct sim_module *module, struct uc_area window)
{
    if (!module->high_voltage) {
        sim_violate(module->context, "refresh without power: the booster must be on");
        return 0;
    }
    struct display display = { uc_active_area(module), window, uc_polarity(module), NULL };
    sim_ticks duration;
    if (uc_has(module, UC_PAIRS_OLD_AND_NEW))
        duration = refresh_by_pairs(module, &display);
    else if (uc_has(module, UC_PERVASIVE))
        duration = refresh_as_told(module, &display);
    else if (module->chip->uc.fixed_refresh_ms)
        duration = refresh_by_colour_code(module, &display);
    else if (module->chip->uc.lut_format == UC_LUT_3_BYTE_GROUPS)
        duration = refresh_in_two_passes(module, &display);
    else
        duration = refresh_by_waveform(module, &display);
    if (!duration)
        sim_violate(module->context,
                    "refresh without a waveform: none was written or found in OTP");
    module->uc.has_plane[0] = module->uc.has_plane[1] = false;
    return duration;
}
