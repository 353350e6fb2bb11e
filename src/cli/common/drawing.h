/* What the commands that draw share: the refresh options, the refreshes and their report. */
#ifndef EPD_CLI_COMMON_DRAWING_H
#define EPD_CLI_COMMON_DRAWING_H

#include "cli/cli.h"

#include "epd/slideshow.h"

/* Fills in a slide that has only its name, which is its operand or else NULL. */
typedef enum epd_status cli_slide_maker(struct cli *cli, const struct epd_slideshow *show,
                                        struct epd_slide *slide);

/* Makes and checks `count` slides, and only then opens the adapter and shows them. */
enum epd_status cli_draw(struct cli *cli, size_t count, cli_slide_maker *make);
/* Shows slides that are ready. A further call counts the frames on. */
enum epd_status cli_play(struct cli *cli, struct epd_slideshow show);

#endif
