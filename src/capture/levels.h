/* A recording as the times at which each channel changes. Its length costs no memory. */
#ifndef EPD_CAPTURE_LEVELS_H
#define EPD_CAPTURE_LEVELS_H

#include "epd/capture.h"

/* Times are ticks since the first sample. They stay far enough below this to be added. */
#define EPD_NEVER UINT64_MAX
#define EPD_LAST_TICK (UINT64_MAX >> 4)

struct epd_signal {
    char name[EPD_CHANNEL_NAME_SIZE];
    bool is_known, first_level, level;
    uint64_t last_edge;
    size_t edge_count;
    struct epd_buffer gaps; /* between edges, seven bits to a byte, lowest first */
};

/* Start it zeroed but for the options. A reader adds the channels, calls epd_roles_assign, and then
 * gives the levels. */
struct epd_levels {
    const struct epd_capture_options *options;
    size_t count;
    struct epd_signal signals[EPD_MAX_CAPTURE_CHANNELS];
    uint64_t wanted; /* a bit for each signal that may get a role; the others are not kept */
    uint64_t spare;  /* of those, the ones that are given up when memory runs short */
    double tick_s, sample_hz; /* 0: the file does not say */
    uint64_t end;
    size_t stored_bytes;

    const struct epd_signal *roles[EPD_ROLE_COUNT];
    enum epd_basis bases[EPD_ROLE_COUNT];
};

enum epd_status epd_levels_add_channel(struct epd_levels *levels, const char *name,
                                       struct epd_error *err);
/* A channel's first level holds from the start. Its times must not fall. */
void epd_levels_put(struct epd_levels *levels, size_t channel, uint64_t time, bool level);
/* Call it often: it reports a full store, and a signal. */
enum epd_status epd_levels_check(const struct epd_levels *levels, struct epd_error *err);
void epd_levels_free(struct epd_levels *levels);
/* The ticks in that time, as far as there can be so many. */
uint64_t epd_levels_ticks(const struct epd_levels *levels, double seconds);

/* Walks along a signal, without the pulses of at most `glitch` ticks. A copy walks by itself. */
struct epd_edges {
    bool level;
    uint64_t next; /* when the level changes, or EPD_NEVER */
    size_t glitch_count;

    const uint8_t *at;
    size_t left;
    uint64_t ahead, glitch;
};

/* A NULL signal stays low. */
struct epd_edges epd_edges_start(const struct epd_signal *signal, uint64_t glitch);
/* Passes the next edge, which must exist. */
void epd_edges_pass(struct epd_edges *edges);
/* Passes the edges up to and including `time`, and returns whether there were any. */
bool epd_edges_reach(struct epd_edges *edges, uint64_t time);
/* Passes the next rising edge and returns its time, or EPD_NEVER. */
uint64_t epd_edges_pass_rise(struct epd_edges *edges);

#endif
