/* Puts the RAMs of all chips together as the planes of one picture. */
#ifndef EPD_TRAFFIC_ASSEMBLY_H
#define EPD_TRAFFIC_ASSEMBLY_H

#include "evidence.h"

struct epd_assembly {
    /* The panel that is asked how pictures are sent, and its mode played; NULL if there is none. */
    const struct epd_model *guide;
    enum epd_mode_kind mode;
    struct epd_playback *playback;
    const struct epd_refresh *own;

    enum {
        EPD_FIRST_CHIP_ONLY, /* as it was sent */
        EPD_AS_GUIDE_SENDS,
        EPD_SIDE_BY_SIDE,
        EPD_FROM_ODD_COMMAND,
    } arrangement;
    struct epd_chip_contents whole; /* the first chip's, with the RAMs of all */
    struct epd_buffer joined[EPD_RAM_COUNT];
    /* The longest command with much data that no controller file explains, or NULL. */
    const struct epd_step *odd_command;
    bool is_cut_short;   /* a later chip has less than the first */
    bool flip_x, flip_y; /* the planes are mirrored */
};

/* Takes another guide, which it borrows, and joins anew. */
enum epd_status epd_assembly_guide(const struct epd_study *study, const struct epd_model *guide,
                                   enum epd_mode_kind mode, struct epd_error *err);
/* For the study's refresh; valid as long as that is. */
enum epd_status epd_assembly_join(const struct epd_study *study, struct epd_error *err);
/* The part of the planes that a chip has. */
struct epd_cut epd_assembly_cut(const struct epd_study *study, size_t chip);
/* Accepts NULL. */
void epd_assembly_free(struct epd_assembly *assembly);

#endif
