/* Command 20: runs the steps that command 22 chose, from its highest bit down. */
#include "ssd.h"

#include <math.h>

enum {
    STEP_CLOCK_ON = 0x80,
    STEP_ANALOG_ON = 0x40,
    STEP_MEASURE = 0x20,
    STEP_LOAD_WAVEFORM = 0x10,
    STEP_MODE_2 = 0x08, /* on the first generation, an "initial display" before the real one */
    STEP_DISPLAY = 0x04,
    STEP_ANALOG_OFF = 0x02,
    STEP_CLOCK_OFF = 0x01,
};

/* The analog times are as measured on modules. The others are assumed, but GxEPD2 allows only 2 ms
 * for the clock and the load together. */
enum { ANALOG_ON_MS = 90, ANALOG_OFF_MS = 140, CLOCK_MS = 1, MEASURE_MS = 4, LOAD_MS = 1 };
enum { SCAN_UPWARDS = 1, SCAN_IN_HALVES = 2, SCAN_ODD_FIRST = 4 };
enum { NARROW_FIRST_SOURCE = 8, NARROW_SOURCES = 160, PING_PONG = 0x40 };

/* Each RAM bit reaches the LUT as (bit & keep) ^ flip. */
struct display {
    unsigned keep[2], flip[2];
    bool trades_rams;
    unsigned first_source, sources, first_gate, lines, scan_order;
};

static void read_ram_options(const struct sim_module *module, struct display *display)
{
    const unsigned options = module->registers[SSD_RAM_OPTIONS][0];
    for (unsigned plane = SSD_NEW_RAM; plane <= SSD_OLD_RAM; plane++) {
        if (ssd_has(module, SSD_FIRST_GENERATION)) {
            display->keep[plane] = !(options >> (6 + plane) & 1);
            display->flip[plane] = options >> ((display->keep[plane] ? 2 : 4) + plane) & 1;
        } else {
            display->keep[plane] = !(options >> 4 * plane & 4);
            display->flip[plane] = options >> (4 * plane + 3) & 1;
        }
        display->flip[plane] ^= ssd_has(module, SSD_PERVASIVE);
    }
}

static struct display read_display(const struct sim_module *module)
{
    const struct sim_chip *chip = module->chip;
    const bool is_narrow =
        ssd_has(module, SSD_NARROW_SOURCE_MODE) && module->registers[SSD_RAM_OPTIONS][1] & 0x80;
    struct display display = {
        .first_source = is_narrow ? NARROW_FIRST_SOURCE : 0,
        .sources = is_narrow ? NARROW_SOURCES : chip->sources,
        .first_gate = ssd_coordinate(module->registers[SSD_GATE_START], chip->y_bytes, 0),
        .lines = ssd_scanned_lines(module),
        .scan_order = module->registers[SSD_DRIVER_OUTPUT][chip->y_bytes],
    };
    if (ssd_has(module, SSD_ANY_GATE_ORDER))
        display.scan_order &= SCAN_UPWARDS;
    read_ram_options(module, &display);
    return display;
}

static int pick_table(const struct sim_module *module, const void *setup, unsigned source,
                      unsigned gate)
{
    const struct display *display = setup;
    const unsigned x = source - display->first_source;
    unsigned line = gate - display->first_gate;
    if (x >= display->sources || line >= display->lines)
        return SIM_NOTHING;
    /* SSD1680 8.1 */
    if (display->scan_order & SCAN_UPWARDS)
        line = display->lines - 1 - line;
    if (display->scan_order & SCAN_ODD_FIRST)
        line ^= 1;
    if (display->scan_order & SCAN_IN_HALVES)
        line = line / 2 + line % 2 * (display->lines / 2);

    unsigned table = 0;
    for (unsigned plane = SSD_NEW_RAM; plane <= SSD_OLD_RAM; plane++) {
        const unsigned bit =
            sim_ram_get(&module->ram[plane ^ display->trades_rams], x, display->first_gate + line);
        table |= ((bit & display->keep[plane]) ^ display->flip[plane]) << plane;
    }
    return (int)table;
}

static bool can_display(struct sim_module *module)
{
    const char *lack = NULL;
    if (!module->ssd.clock_on || !module->high_voltage)
        lack = "without power: the clock and the analog block must be on";
    else if (module->ssd.lut_source == SIM_LUT_EMPTY)
        lack = "without a waveform: none was written or found in OTP";
    if (lack)
        sim_violate(module->context, "refresh %s", lack);
    return !lack;
}

/* Every pixel makes the one transition that command 21 names. */
static sim_ticks show_initial_display(struct sim_module *module)
{
    struct display display = read_display(module);
    for (unsigned plane = SSD_NEW_RAM; plane <= SSD_OLD_RAM; plane++) {
        display.keep[plane] = 0;
        display.flip[plane] = module->registers[SSD_RAM_OPTIONS][0] >> plane & 1;
    }
    return sim_glass_drive(module, (struct sim_scan){ pick_table, &display, false });
}

static sim_ticks show_ram(struct sim_module *module, bool mode_2)
{
    struct display display = read_display(module);
    display.trades_rams = mode_2 && ssd_has(module, SSD_PERVASIVE);
    const sim_ticks duration =
        sim_glass_drive(module, (struct sim_scan){ pick_table, &display, true });
    /* The IL3897's sheet reserves the bit; Waveshare's driver sets it in byte E. */
    const uint8_t options =
        module->registers[SSD_OPTIONS][ssd_has(module, SSD_SECOND_GENERATION) ? 4 : 5];
    if (sim_chip_has(module, SIM_SWAPS_RAMS) || (mode_2 && options & PING_PONG))
        sim_ram_swap(module);
    return duration;
}

/* With the external sensor chosen and none fitted, the register keeps its value. */
static void measure_temperature(struct sim_module *module)
{
    const struct sim_faults *faults = &module->context->faults;
    const bool is_internal = module->registers[SSD_SENSOR_SELECT][0] == 0x80;
    if (!is_internal && !faults->on[SIM_EXTERNAL_SENSOR])
        return;
    const double celsius = faults->value[is_internal ? SIM_TEMPERATURE : SIM_EXTERNAL_SENSOR];
    const uint16_t left_aligned =
        (uint16_t)(ssd_has(module, SSD_WHOLE_DEGREES) ? lround(celsius) * 256
                                                      : lround(celsius * 16) * 16);
    module->registers[SSD_TEMPERATURE][0] = (uint8_t)(left_aligned >> 8);
    module->registers[SSD_TEMPERATURE][1] = (uint8_t)left_aligned;
}

/* The steps before the display. Returns their time in ms. */
static int prepare(struct sim_module *module, unsigned steps)
{
    int ms = CLOCK_MS;
    module->ssd.clock_on |= (steps & STEP_CLOCK_ON) != 0;
    if (!module->ssd.clock_on)
        return ms;
    if (steps & STEP_ANALOG_ON && !module->high_voltage) {
        module->high_voltage = true;
        ms += ANALOG_ON_MS;
    }
    if (steps & STEP_MEASURE && !ssd_has(module, SSD_FIRST_GENERATION)) {
        measure_temperature(module);
        ms += MEASURE_MS;
    }
    if (steps & STEP_LOAD_WAVEFORM) {
        const bool found = ssd_otp_load_waveform(module, steps & STEP_MODE_2);
        module->ssd.lut_source = found ? SIM_LUT_FROM_OTP : SIM_LUT_EMPTY;
        ms += LOAD_MS;
    }
    return ms;
}

void ssd_update(struct sim_module *module)
{
    const unsigned steps = module->registers[SSD_UPDATE_STEPS][0];
    sim_ticks duration = (sim_ticks)prepare(module, steps) * SIM_TICKS_PER_MS;

    const bool has_initial = steps & STEP_MODE_2 && ssd_has(module, SSD_FIRST_GENERATION);
    const bool refreshes = (has_initial || steps & STEP_DISPLAY) && can_display(module);
    if (refreshes)
        ssd_lut_decode(module, steps & STEP_MODE_2);
    if (refreshes && has_initial)
        duration += show_initial_display(module);
    if (refreshes && steps & STEP_DISPLAY)
        duration += show_ram(module, steps & STEP_MODE_2);

    if (steps & STEP_ANALOG_OFF && module->high_voltage) {
        module->high_voltage = false;
        duration += ANALOG_OFF_MS * SIM_TICKS_PER_MS;
    }
    if (steps & STEP_CLOCK_OFF)
        module->ssd.clock_on = false;
    sim_module_work(module, refreshes ? SIM_REFRESH : SIM_CHORE, duration);
}
