/* The violations that decode and diff found, in words. */
#ifndef EPD_CLI_COMMON_VIOLATION_REPORT_H
#define EPD_CLI_COMMON_VIOLATION_REPORT_H

#include "cli/cli.h"

/* Those of the result that are on this `side`, which is "" in decode. Returns their number. */
size_t cli_say_broken_rules(struct cli *cli, const char *side, const char *heading);

#endif
