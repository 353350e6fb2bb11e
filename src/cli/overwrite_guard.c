/* Keeps a slip on the command line from writing over a file that the same command needs. */
#include "command_table.h"

#include <string.h>

static const enum cli_option_id outputs[] = { OPT_TRACE, OPT_OUTPUT, OPT_JUNIT, OPT_WRITE_LIMITS,
                                              OPT_LOG };

static enum epd_status keep_apart(const struct cli_arguments *args, enum cli_option_id output,
                                  const char *other, struct epd_error *err)
{
    const char *path = args->values[output];
    if (!other || strcmp(path, "-") == 0 || !epd_path_same_file(path, other))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "--%s would write over %s, which this command also uses; name another file",
                    cli_options[output].name, other);
}

/* No option makes a file named "-". */
static enum epd_status check_dash(const struct cli_arguments *args, enum cli_option_id output,
                                  struct epd_error *err)
{
    if (output == OPT_OUTPUT || strcmp(args->values[output], "-") != 0)
        return EPD_OK;
    if (output != OPT_LOG)
        return epd_fail(err, EPD_ERR_INPUT, "--%s cannot write to standard output; name a %s",
                        cli_options[output].name,
                        args->command->run == cmd_station && output == OPT_JUNIT ? "folder"
                                                                                 : "file");
    if (args->values[OPT_JSON] || args->command->run == cmd_station)
        return epd_fail(err, EPD_ERR_INPUT, "%s needs standard output; give --log a file",
                        args->values[OPT_JSON] ? "--json" : "the station");
    return EPD_OK;
}

static enum epd_status check_output(const struct cli_arguments *args, enum cli_option_id output,
                                    struct epd_error *err)
{
    EPD_TRY(check_dash(args, output, err));
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++) {
        const bool names_file =
            cli_options[id].hint == HINT_FILE ||
            (id == OPT_PANEL && args->values[id] && epd_file_exists(args->values[id]));
        if (id != output && names_file)
            EPD_TRY(keep_apart(args, output, args->values[id], err));
    }
    EPD_TRY(keep_apart(args, output, args->settings.text.file, err));
    const char *layer;
    for (size_t position = 0; (layer = cli_next_value(args, OPT_LAYER, &position));) {
        const char *sign = strchr(layer, '=');
        EPD_TRY(keep_apart(args, output, sign ? sign + 1 : NULL, err));
    }
    for (size_t i = 0; args->command->hint == HINT_FILE && i < args->operand_count; i++)
        EPD_TRY(keep_apart(args, output, args->operands[i], err));
    return EPD_OK;
}

struct cli_arguments cli_without_unsafe_outputs(const struct cli_arguments *args)
{
    struct cli_arguments safe = *args;
    for (size_t i = 0; i < EPD_COUNT(outputs); i++)
        if (args->values[outputs[i]] && check_output(args, outputs[i], NULL) != EPD_OK)
            safe.values[outputs[i]] = NULL;
    return safe;
}

enum epd_status cli_check_files(const struct cli_arguments *args, struct epd_error *err)
{
    for (size_t i = 0; i < EPD_COUNT(outputs); i++)
        if (args->values[outputs[i]])
            EPD_TRY(check_output(args, outputs[i], err));
    /* As in "show --trace *.jpg", where the first picture would become the trace. */
    const char *trace = args->values[OPT_TRACE];
    if (trace && epd_file_is_binary(trace))
        return epd_fail(err, EPD_ERR_INPUT,
                        "--trace would write over %s, which is no trace; follow --trace with the "
                        "name of a new file",
                        trace);
    return EPD_OK;
}
