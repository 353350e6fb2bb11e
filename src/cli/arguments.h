/* What was asked for. Constant once parsed: code that needs other values makes a copy. */
#ifndef EPD_CLI_ARGUMENTS_H
#define EPD_CLI_ARGUMENTS_H

#include "settings.h"

#include "epd/factory.h"

struct cli_command;

/* Starts zeroed, and borrows the words that it was parsed from. */
struct cli_arguments {
    const struct cli_command *command;
    const char *values[OPT_COUNT]; /* the last of each: NULL if not given, "" for a switch */
    const char **operands;
    size_t operand_count;

    struct epd_buffer given; /* a cli_given for each option that applies, in order */
    struct cli_settings settings;
    char serial[EPD_IDENTIFIER_SIZE],
        station[EPD_IDENTIFIER_SIZE]; /* those two values, once trimmed */
    json_t *tags;                     /* NULL without --tag */
};

/* The command line beats the environment, which beats the settings file. Reads on after a mistake,
 * so that --json and --device hold for its report. A line of the `shell`, unless that is NULL, has
 * its global options and settings. */
enum epd_status cli_parse(int argc, char **argv, const struct cli_arguments *shell,
                          struct cli_arguments *args, struct epd_error *err);
void cli_arguments_free(struct cli_arguments *args);

/* Where its value came from, or NULL. */
const struct cli_given *cli_find_given(const struct cli_arguments *args, enum cli_option_id id);
/* A default is for the commands that it suits, so only a typed option is refused as out of place.
 */
bool cli_is_typed(const struct cli_arguments *args, enum cli_option_id id);
/* Puts the option's name, and any file or variable that gave it, before the message. */
void cli_name_culprit(const struct cli_arguments *args, enum cli_option_id id,
                      struct epd_error *err);
/* Each value of a repeated option in turn, and then NULL. `position` starts at 0. */
const char *cli_next_value(const struct cli_arguments *args, enum cli_option_id id,
                           size_t *position);
/* Appends them all, with commas between them. */
void cli_join_values(const struct cli_arguments *args, enum cli_option_id id,
                     struct epd_buffer *out);
/* Appends the operands from `first` on, with blanks between them. */
void cli_join_operands(const struct cli_arguments *args, size_t first, struct epd_buffer *out);

#endif
