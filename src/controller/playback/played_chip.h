/* One controller during a playback, as its family's model sees it. */
#ifndef EPD_CONTROLLER_PLAYBACK_PLAYED_CHIP_H
#define EPD_CONTROLLER_PLAYBACK_PLAYED_CHIP_H

#include "epd/playback.h"

struct epd_played_chip {
    struct epd_chip_contents *contents;
    const struct epd_step *step; /* the one at hand, as the script has it */
    unsigned given_width, given_height;
    bool must_crop; /* the user gave that size */

    /* Only for a Solomon chip: each RAM by address, once it is written, and the counters. */
    struct epd_buffer cells[EPD_RAM_COUNT];
    struct epd_ram_area written;
    unsigned x, y;
    bool lacks_window;
};

#endif
