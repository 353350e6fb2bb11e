/* Every option, once: parsing, help and completion all read this table. */
#ifndef EPD_CLI_OPTIONS_H
#define EPD_CLI_OPTIONS_H

#include "epd/error.h"

#include <stdbool.h>

#include <stdint.h>

enum cli_option_id {
    OPT_PANEL,
    OPT_DEVICE,
    OPT_HAT,
    OPT_PINS,
    OPT_WIRES,
    OPT_SPEED,
    OPT_TIMEOUT,
    OPT_TRACE,
    OPT_SIM_FAULT,
    OPT_CONFIG, /* the last that describes the rig */
    OPT_JSON,
    OPT_JSON_LINES,
    OPT_CONFIRM_BURN,
    OPT_VPP,
    OPT_VERBOSE,
    OPT_QUIET,
    OPT_HELP,
    OPT_VERSION, /* the last global one */

    OPT_MODE,
    OPT_FIT,
    OPT_GRAVITY,
    OPT_DITHER,
    OPT_KIND,
    OPT_TONE,
    OPT_LAYER,
    OPT_PREVIEW,
    OPT_ROTATE,
    OPT_FLIP,
    OPT_INVERT,
    OPT_BRIGHTNESS,
    OPT_CONTRAST,
    OPT_GAMMA,
    OPT_SATURATION,
    OPT_BACKGROUND,
    OPT_NO_EXIF,
    OPT_PAGE,
    OPT_AT,
    OPT_INTERVAL,
    OPT_LOOP,
    OPT_REFRESH_COUNT,
    OPT_SHUFFLE,
    OPT_WATCH,
    OPT_IF_CHANGED,
    OPT_QR,
    OPT_BARCODE,
    OPT_FONT,
    OPT_INK,
    OPT_LOGO,
    OPT_ALIGN,
    OPT_TEXT_SIZE,
    OPT_CSV,
    OPT_FROM_ROW,
    OPT_PREVIOUS,
    OPT_FULL_EVERY,
    OPT_FORCE_TEMP,
    OPT_TRY_VCOM,
    OPT_TRY_LUT,
    OPT_ARRAY,
    OPT_CODES,
    OPT_SERIAL,
    OPT_OUTPUT,
    OPT_PICTURE_FORMAT,
    OPT_LAYOUT,
    OPT_ICON_SIZE,
    OPT_LUT_FORMAT,
    OPT_DECODE_FORMAT,
    OPT_CHANNELS,
    OPT_SIZE,
    OPT_REFRESH,
    OPT_CONTROLLER,
    OPT_SENSOR,
    OPT_VCOM_FROM,
    OPT_VCOM_STEP,
    OPT_LUT_FROM,
    OPT_LUT_TEMP,
    OPT_SWEEP,
    OPT_OTP_BASE,
    OPT_OTP_STRIDE,
    OPT_REFRESH_PAIR,
    OPT_INIT,
    OPT_DRY_RUN,
    OPT_FORCE,
    OPT_WAVEFORMS,
    OPT_UNVERIFIED,
    OPT_SPARE_SLOT,
    OPT_ID_TEXT,
    OPT_CALIBRATE,
    OPT_GIVEN_VCOM,
    OPT_SCAN,
    OPT_BURN_SERIAL,
    OPT_LOOK,
    OPT_LABEL,
    OPT_SINCE,
    OPT_SIMULATED,
    OPT_LIMITS,
    OPT_WRITE_LIMITS,
    OPT_JUNIT,
    OPT_LOG,
    OPT_TAG,
    OPT_STATION,
    OPT_ONLY_STATION,
    OPT_FIXTURE,
    OPT_COUNT,
};

/* What to offer for a value, beside its fixed choices. */
enum cli_hint {
    HINT_NONE,
    HINT_FILE,
    HINT_PANEL,
    HINT_DEVICE,
    HINT_FAULT,
    HINT_REGISTER,
    HINT_INK,
    HINT_COMMAND,
};

/* Two may share a name if no command takes both, and both take a value. */
struct cli_option {
    const char *name;
    const char *value; /* NULL for a switch */
    const char *summary;
    const char *const *choices; /* ended by NULL */
    enum cli_hint hint;
    char letter;
    bool repeats;
    bool is_consent; /* it allows or asks for harm that cannot be undone, so no file may give it */
};

extern const struct cli_option cli_options[OPT_COUNT];

/* The first of that name, or OPT_COUNT. */
enum cli_option_id cli_option_find(const char *name);
/* Whether the value is among its choices, if it has any. */
bool cli_option_accepts(enum cli_option_id id, const char *value);
static inline bool cli_option_is_for_rig(enum cli_option_id id)
{
    return id <= OPT_CONFIG;
}
static inline bool cli_option_is_global(enum cli_option_id id)
{
    return id <= OPT_VERSION;
}

/* What the choices of these options mean, by position. */
enum cli_flip { FLIP_ACROSS, FLIP_DOWN, FLIP_BOTH };
enum cli_source { FROM_CHIP, FROM_DESCRIPTOR, FROM_CALIBRATION };

#endif
