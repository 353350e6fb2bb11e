/* The options that describe a label. */
#ifndef EPD_CLI_COMMON_LABEL_OPTIONS_H
#define EPD_CLI_COMMON_LABEL_OPTIONS_H

#include "cli/cli.h"

#include "epd/label.h"

/* The label borrows the arguments' texts. */
enum epd_status cli_take_label(struct cli *cli, struct epd_label *label);

#endif
