/* Sends a label to a file or the glass. */
#ifndef EPD_CLI_COMMON_LABEL_OUTPUT_H
#define EPD_CLI_COMMON_LABEL_OUTPUT_H

#include "cli/cli.h"

#include "epd/label.h"
#include "epd/slideshow.h"

/* Draws the label and reports its parts. Without a `picture`, only checks it and warns. */
enum epd_status cli_draw_label(struct cli *cli, const struct epd_label *label,
                               const struct epd_layout *layout, struct epd_label_kit *kit,
                               struct epd_picture *picture);
enum epd_status cli_write_label(struct cli *cli, const struct epd_label *label,
                                struct epd_label_kit *kit, const char *path);
/* `show` lacks only its slides. `name` is for the report. */
enum epd_status cli_show_label(struct cli *cli, const struct epd_label *label,
                               struct epd_label_kit *kit, struct epd_slideshow show,
                               const char *name);

#endif
