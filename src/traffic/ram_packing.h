/* How the picture of a refresh was packed into the RAMs. */
#ifndef EPD_TRAFFIC_RAM_PACKING_H
#define EPD_TRAFFIC_RAM_PACKING_H

#include "assembly.h"

enum epd_ram_use {
    EPD_RAM_UNUSED,
    EPD_RAM_FILLED, /* with one byte, whatever the picture */
    EPD_RAM_ECHOES, /* it has the picture again, which adds nothing */
    EPD_RAM_TELLS,  /* the picture is read from it */
};

struct epd_ram_packing {
    struct epd_palette palette;
    unsigned ram_width;
    struct {
        enum epd_ram_use use;
        struct epd_plane plane;
        uint8_t filling;
    } rams[EPD_RAM_COUNT];
    bool had_old_picture; /* where the filling now is */
};

/* Fails if the refresh has no whole picture of a known size. Warns of what is a guess. */
enum epd_status epd_ram_packing_infer(const struct epd_study *study,
                                      struct epd_ram_packing *packing, struct epd_error *err);

#endif
