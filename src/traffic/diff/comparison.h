/* What the parts of a comparison share. Every pair is indexed by file: A, then B. */
#ifndef EPD_TRAFFIC_DIFF_COMPARISON_H
#define EPD_TRAFFIC_DIFF_COMPARISON_H

#include "epd/diff.h"
#include "epd/playback.h"

/* A LUT file becomes a script of its commands. */
struct epd_diff_file {
    const char *path, *array;
    struct epd_capture capture;
    struct epd_lut lut; /* its layout is NULL unless this is a LUT file */
    size_t refresh_count;
};

/* Refreshes count from 1. In a file without any, 0 stands for its end. */
struct epd_refresh_pair {
    size_t numbers[2];
};

struct epd_comparison {
    const struct epd_diff_request *request;
    struct epd_diff_file files[2];
    struct epd_dialect dialect;
    const struct epd_chip *chip; /* for names and the LUT's layout; may be NULL */
    struct epd_model *nearest;   /* owned, and what `chip` points into without a panel */
    bool knows_chip;             /* it was named, or a panel on it has just these registers */
    json_t *violations;
    size_t pair_count;
    struct epd_refresh_pair pairs[EPD_MAX_COMPARED_REFRESHES];
    /* For the plot: the first two that differ, or else the first two. The layouts may be NULL. */
    struct epd_lut drawn[2];
    json_t *differences; /* a tally */
    bool has_failed;     /* for want of memory */
};

/* One controller at one pair of refreshes. */
struct epd_sides {
    const struct epd_chip_contents *contents[2];
    const struct epd_chip *chip; /* may be NULL */
    bool is_settled[256];        /* registers that need no comparison of their own */
    struct epd_lut luts[2];      /* their layouts are NULL unless both sides have a waveform */
    json_t *found;               /* the differences so far */
};

/* files.c. Free the captures after a failure too. */
enum epd_status epd_diff_load_files(struct epd_comparison *comparison, struct epd_error *err);

/* named_script.c. For a script whose lines are loaded. Takes the first controller file, of `family`
 * if that is known, that has all its names. Returns false if there is none. */
bool epd_diff_read_named_script(struct epd_diff_file *file, const struct epd_family *family,
                                const struct epd_watcher *watcher);

/* chip.c */
enum epd_status epd_diff_find_chip(struct epd_comparison *comparison, struct epd_error *err);

/* tally.c. A tally is a JSON object. This takes `finding` and `place`, which may be NULL and joins
 * the finding's array named `list`. Returns false without memory. */
bool epd_tally_add(json_t *tally, json_t *finding, const char *list, json_t *place);
json_t *epd_tally_list(json_t *tally);

/* pairing.c */
enum epd_status epd_diff_pair_refreshes(struct epd_comparison *comparison, struct epd_error *err);
struct epd_playback *epd_diff_play(const struct epd_comparison *comparison, size_t file);

/* registers.c. The start of a difference that concerns one command. */
json_t *epd_diff_name_command(const struct epd_sides *sides, const char *kind, uint8_t opcode);
void epd_diff_registers(struct epd_sides *sides);

/* waveforms.c. Settles the tables, unless they do not fit the layout. NULL is the chip's. */
void epd_diff_waveforms(struct epd_sides *sides, const struct epd_lut_layout *layout);

/* planes.c */
void epd_diff_planes(struct epd_sides *sides);

/* state.c */
void epd_diff_states(struct epd_sides *sides);

#endif
