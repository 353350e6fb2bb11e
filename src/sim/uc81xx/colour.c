#include "colour.h"

#include "uc.h"

enum { FORCE_COLOUR_TEMPERATURE = 0xe6, USE_FORCED_TEMPERATURE = 0x02 };
/* Drivers ask for the fast waveform with 90 to 104 degrees. */
enum { FAST_FROM_CELSIUS = 90, FAST_TO_CELSIUS = 127 };

/* No datasheet is at hand, so each has just the outputs for the largest glass that a driver shows.
 * The times are GxEPD2's, or else the JD79661's. Some have been seen to answer 40. */
#define FOUR_INK_CHIP(chip_name, chip_sources, chip_gates, refresh_ms, reads)            \
    {                                                                                    \
        .name = (chip_name), .family = &sim_uc_family, .sources = (chip_sources),        \
        .gates = (chip_gates), .write_hz = 10000000, .read_hz = 6666667, .x_bytes = 2,   \
        .y_bytes = 2, .pixel_bits = 2, .features = (reads),                              \
        .uc = { .features = UC_REFRESH_TAKES_BYTE | UC_START_OFFSET | UC_ONLY_SENSOR,    \
                .fixed_refresh_ms = (refresh_ms),                                        \
                .inks = { EPD_INK_BLACK, EPD_INK_WHITE, EPD_INK_YELLOW, EPD_INK_RED } }, \
    }

const struct sim_chip sim_four_ink_chips[] = {
    FOUR_INK_CHIP("jd79660", 200, 200, 21000, 0),
    FOUR_INK_CHIP("jd79665", 800, 480, 21000, SIM_READS),
    FOUR_INK_CHIP("jd79667", 184, 384, 26000, SIM_READS),
    FOUR_INK_CHIP("jd79668", 400, 300, 21000, SIM_READS),
    FOUR_INK_CHIP("hx8717", 400, 300, 28000, SIM_READS),
    FOUR_INK_CHIP("ssd2677-colour", 960, 680, 21000, 0),
    FOUR_INK_CHIP("four-colour-wide", 960, 640, 21000, 0),
    { .name = NULL },
};

enum epd_ink uc_colour_ink(const struct sim_module *module, unsigned code)
{
    /* The waveforms come with the glass, so a UC8159 on ACeP has these for its greys and reds. */
    static const enum epd_ink acep[SIM_MAX_CODES] = {
        EPD_INK_BLACK, EPD_INK_WHITE,  EPD_INK_GREEN,  EPD_INK_BLUE,
        EPD_INK_RED,   EPD_INK_YELLOW, EPD_INK_ORANGE, EPD_INK_WHITE,
    };
    const bool is_acep = uc_has(module, UC_DDX_MIRRORS_CODES) &&
                         epd_palette_has(&module->glass.pigments, EPD_INK_ORANGE);
    return is_acep ? acep[code] : module->chip->uc.inks[code];
}

unsigned uc_colour_refresh_ms(const struct sim_module *module)
{
    const unsigned full_ms = module->chip->uc.fixed_refresh_ms;
    const unsigned celsius = module->registers[FORCE_COLOUR_TEMPERATURE][0];
    const bool is_fast = module->chip->pixel_bits == 2 &&
                         module->registers[UC_CASCADE][0] & USE_FORCED_TEMPERATURE &&
                         celsius >= FAST_FROM_CELSIUS && celsius <= FAST_TO_CELSIUS;
    /* The share is assumed. */
    return is_fast ? full_ms * 2 / 3 : full_ms;
}
