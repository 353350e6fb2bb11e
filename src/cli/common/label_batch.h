/* A label for each row of a spreadsheet: into files, or onto one panel after the other. */
#ifndef EPD_CLI_COMMON_LABEL_BATCH_H
#define EPD_CLI_COMMON_LABEL_BATCH_H

#include "cli/cli.h"

#include "epd/label.h"

/* The texts of `form` name the columns. Checks every row before it makes the first label. */
enum epd_status cli_make_labels(struct cli *cli, const struct epd_label *form,
                                struct epd_label_kit *kit);

#endif
