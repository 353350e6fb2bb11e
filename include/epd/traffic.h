/* Makes sense of a capture with the help of the catalogue. Failures are EPD_ERR_INPUT. */
#ifndef EPD_TRAFFIC_H
#define EPD_TRAFFIC_H

#include "epd/capture.h"
#include "epd/playback.h"
#include "epd/violations.h"

enum { EPD_MAX_NEIGHBOURS = 3 };

struct epd_neighbour {
    char name[EPD_PANEL_NAME_SIZE];
    enum epd_mode_kind mode;
    unsigned width, height;
    size_t same_registers, all_registers; /* of those that either side sets */
    unsigned distance;
};

struct epd_match {
    size_t count;
    struct epd_neighbour closest[EPD_MAX_NEIGHBOURS];

    struct epd_neighbour named; /* the panel of the options, which must be of the family */

    /* The panel whose controller suits the traffic best, whatever its size; or NULL. */
    struct epd_model *relative;
    enum epd_mode_kind mode;
    bool is_exact;          /* the relative sets the same registers to the same values */
    size_t controller_file; /* among the relative's files */
    char controller[EPD_PANEL_NAME_SIZE];
};

/* All may be zero. */
struct epd_study_options {
    unsigned width, height;
    unsigned refresh; /* from 1; else the first whose picture is not blank */
    const char *controller;
    const struct epd_model *panel; /* says how its picture is sent; the capture's own */
    bool is_default_panel;         /* it counts only if the traffic sets just its registers */
    bool flip_x, flip_y;           /* the host sent the picture mirrored on these axes */
    const struct epd_watcher *watcher;
};

/* If the options name a controller, the relative must descend from that file. Free the match after
 * a failure too. */
enum epd_status epd_match_find(const struct epd_dialect *dialect, const struct epd_refresh *refresh,
                               const struct epd_study_options *options, struct epd_match *match,
                               struct epd_error *err);
void epd_match_free(struct epd_match *match);

/* One refresh of a capture, and the panels that it resembles. */
struct epd_study {
    const struct epd_capture *capture;
    struct epd_study_options options;
    size_t refresh_count;
    const struct epd_refresh *refresh; /* the state at the end, if there is no refresh */
    unsigned width, height;            /* 0: unknown */
    struct epd_match match;
    struct epd_playback *playback;
    struct epd_assembly *assembly; /* the picture, from all chips */
};

/* Borrows `capture` until closed. Close the study after a failure too. */
enum epd_status epd_study_open(const struct epd_capture *capture,
                               const struct epd_study_options *options, struct epd_study *study,
                               struct epd_error *err);
void epd_study_close(struct epd_study *study);

/* As epd_violations_find, for the chip that was named or else the nearest. */
enum epd_status epd_study_find_violations(const struct epd_study *study, json_t *violations,
                                          struct epd_error *err);
/* The name that the nearest controller has for a command, or NULL. */
const char *epd_study_register_name(const struct epd_study *study, uint8_t opcode);
/* How long BUSY lasted at the refresh; 0 if the capture does not show. */
unsigned epd_study_refresh_ms(const struct epd_study *study);

/* A read or a fetch whose answer was recorded. */
struct epd_answer {
    uint8_t opcode;
    const struct epd_buffer *bytes;
    bool is_temperature;
    double celsius;
};

/* Returns false if the step is none. */
bool epd_study_answer(const struct epd_study *study, size_t step, struct epd_answer *answer);
/* Appends "19 00, a temperature of 25 C", or at most `most_bytes` of a long one. */
void epd_answer_describe(const struct epd_answer *answer, size_t most_bytes,
                         struct epd_buffer *out);

enum epd_product {
    EPD_PRODUCT_SCRIPT,
    EPD_PRODUCT_PICTURE,
    EPD_PRODUCT_LUT,
    EPD_PRODUCT_DRAFT,
};

/* "script", "png", "lut", "panel": indexed by the enum and ended by NULL. */
extern const char *const epd_product_names[];

/* Appends the content of the file at `path`. `source` names the capture in it. */
enum epd_status epd_study_write(const struct epd_study *study, enum epd_product product,
                                const char *source, const char *path, struct epd_buffer *out,
                                struct epd_error *err);

#endif
