/* What the parsed arguments hold, and where each value came from. */
#include "arguments.h"

#include <string.h>

static const struct cli_given *next_given(const struct cli_arguments *args, enum cli_option_id id,
                                          size_t *position)
{
    const struct cli_given *all = (const struct cli_given *)args->given.bytes;
    while (*position < args->given.size / sizeof *all) {
        const struct cli_given *given = &all[(*position)++];
        if (strcmp(cli_options[given->id].name, cli_options[id].name) == 0)
            return given;
    }
    return NULL;
}

const struct cli_given *cli_find_given(const struct cli_arguments *args, enum cli_option_id id)
{
    return args->values[id] ? next_given(args, id, &(size_t){ 0 }) : NULL;
}

bool cli_is_typed(const struct cli_arguments *args, enum cli_option_id id)
{
    const struct cli_given *given = cli_find_given(args, id);
    return given && !given->source;
}

void cli_name_culprit(const struct cli_arguments *args, enum cli_option_id id,
                      struct epd_error *err)
{
    const struct cli_given *given = cli_find_given(args, id);
    if (given && given->line)
        epd_error_prefix(err, "%s:%u: %s: ", given->source, given->line, cli_options[id].name);
    else if (given && given->source && *given->source)
        epd_error_prefix(err, "$%s: ", given->source);
    else
        epd_error_prefix(err, "--%s: ", cli_options[id].name);
}

const char *cli_next_value(const struct cli_arguments *args, enum cli_option_id id,
                           size_t *position)
{
    const struct cli_given *given = next_given(args, id, position);
    return given ? given->value : NULL;
}

void cli_join_values(const struct cli_arguments *args, enum cli_option_id id,
                     struct epd_buffer *out)
{
    const char *value;
    for (size_t position = 0; (value = cli_next_value(args, id, &position));)
        epd_buffer_printf(out, "%s%s", out->size ? "," : "", value);
}

void cli_join_operands(const struct cli_arguments *args, size_t first, struct epd_buffer *out)
{
    for (size_t i = first; i < args->operand_count; i++)
        epd_buffer_printf(out, "%s%s", i > first ? " " : "", args->operands[i]);
}
