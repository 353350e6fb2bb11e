/* The options that say how and when the glass is refreshed. */
#ifndef EPD_CLI_COMMON_REFRESH_OPTIONS_H
#define EPD_CLI_COMMON_REFRESH_OPTIONS_H

#include "cli/cli.h"

#include "epd/slideshow.h"

/* Starts zeroed, and must not move: the show points into it. The caller frees previous.frame. */
struct cli_refresh {
    struct epd_slideshow show;
    struct epd_lut lut;
    struct epd_picture previous;
};

/* Loads the panel, and fills in all of the show but its slides and callbacks. */
enum epd_status cli_take_refresh_options(struct cli *cli, struct cli_refresh *refresh);
/* --temp, --vcom and --lut, for a mode of the loaded panel. The tuning borrows `lut`. */
enum epd_status cli_take_tuning(struct cli *cli, enum epd_mode_kind kind, struct epd_tuning *tuning,
                                struct epd_lut *lut);

#endif
