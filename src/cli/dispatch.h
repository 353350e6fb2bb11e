#ifndef EPD_CLI_DISPATCH_H
#define EPD_CLI_DISPATCH_H

#include "cli.h"

/* Runs the command, unless its parsing ended in a failed `status`. The output must be started. */
enum epd_status cli_dispatch(struct cli *cli, enum epd_status status);

#endif
