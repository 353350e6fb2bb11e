/* Which lines of the settings file a command takes. */
#ifndef EPD_CLI_DEFAULTS_H
#define EPD_CLI_DEFAULTS_H

#include "arguments.h"

/* A default gives way to whatever in `args` it would contradict, and does not reach a command for
 * which its name means something else. `args` has no defaults from the file yet. */
bool cli_default_suits(const struct cli_arguments *args, enum cli_option_id id, const char *value,
                       bool is_in_shell);

#endif
