#include "defaults.h"

#include "command_table.h"

#include <string.h>

static bool is(const struct cli_arguments *args, enum cli_option_id id, const char *value)
{
    return args->values[id] && strcmp(args->values[id], value) == 0;
}

static bool runs(const struct cli_arguments *args, const char *command)
{
    return args->command && strcmp(args->command->name, command) == 0;
}

static bool takes_standard_output(const struct cli_arguments *args)
{
    return is(args, OPT_OUTPUT, "-") || is(args, OPT_LOG, "-") ||
           (args->values[OPT_LUT_FORMAT] && !args->values[OPT_OUTPUT]);
}

/* Empty without one. */
static const char *output_extension(const struct cli_arguments *args)
{
    const char *path = args->values[OPT_OUTPUT];
    const char *dot = path ? strrchr(epd_path_name(path), '.') : NULL;
    return dot ? dot + 1 : "";
}

bool cli_default_suits(const struct cli_arguments *args, enum cli_option_id id, const char *value,
                       bool is_in_shell)
{
    const char *const *given = args->values;
    const bool has_many_panels = is(args, OPT_DEVICE, "all") || runs(args, "station");
    if (!cli_option_accepts(id, value))
        return false;
    switch (id) {
    case OPT_JSON:
    case OPT_JSON_LINES:
        return !given[OPT_JSON] && !given[OPT_JSON_LINES] && !takes_standard_output(args);
    case OPT_PICTURE_FORMAT:
        return !cli_option_accepts(id, output_extension(args));
    case OPT_LUT_FORMAT:
    case OPT_DECODE_FORMAT:
        return given[OPT_OUTPUT] && !*output_extension(args);
    case OPT_ICON_SIZE:
        return given[OPT_OUTPUT];
    case OPT_LOOP:
        return !is_in_shell && !given[OPT_WATCH];
    case OPT_WATCH:
        return !is_in_shell && !given[OPT_LOOP] && !given[OPT_REFRESH_COUNT] &&
               args->operand_count == 1;
    case OPT_IF_CHANGED:
        return !given[OPT_CSV] && !given[OPT_REFRESH_COUNT];
    case OPT_MODE:
        if (runs(args, "export"))
            return given[OPT_TRY_LUT];
        return !given[OPT_CSV] || !epd_name_equal(value, epd_mode_names[EPD_MODE_PARTIAL]);
    case OPT_PREVIOUS:
        return !given[OPT_CSV];
    case OPT_TRACE:
        return !has_many_panels;
    case OPT_SERIAL:
        return !has_many_panels && !given[OPT_CSV] && !runs(args, "report");
    case OPT_FIXTURE:
        return !cli_is_typed(args, OPT_DEVICE);
    case OPT_DRY_RUN:
        return !runs(args, "otp user-id") || args->operand_count || given[OPT_ID_TEXT];
    case OPT_LUT_TEMP:
    case OPT_SWEEP:
        return runs(args, "lut dump") && !given[OPT_LUT_TEMP] && !given[OPT_SWEEP];
    /* In the file, these are about the user's own pictures and new records. */
    case OPT_TAG:
        return !runs(args, "report");
    case OPT_FLIP:
        return !runs(args, "decode");
    case OPT_INTERVAL:
        return !runs(args, "vcom sweep");
    case OPT_ONLY_STATION:
    case OPT_GIVEN_VCOM:
    case OPT_SIZE:
        return false;
    default:
        return true;
    }
}
