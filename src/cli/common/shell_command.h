/* One of epdctl's own commands, given as a line of the shell. */
#ifndef EPD_CLI_SHELL_COMMAND_H
#define EPD_CLI_SHELL_COMMAND_H

#include "cli/cli.h"

/* Whether a line that begins with this word is meant as one. */
bool cli_begins_command(const char *word);
/* Runs it on the shell's rig and gives its answer, whose error is then the shell's too. The high
 * voltage is off afterwards. `last` is the command on the line before, or NULL, and is updated. */
enum epd_status cli_run_shell_command(struct cli *shell, char *line,
                                      const struct cli_command **last);

#endif
