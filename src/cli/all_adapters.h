/* "-d all": one command on every attached FT232H at once, in a process for each. */
#ifndef EPD_CLI_ALL_ADAPTERS_H
#define EPD_CLI_ALL_ADAPTERS_H

#include "cli.h"

/* Runs the command's handler. It returns in each of those processes too, which end as any run does.
 */
enum epd_status cli_run_on_all(struct cli *cli);

#endif
