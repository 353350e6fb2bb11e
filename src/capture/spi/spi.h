/* From levels to the words of the bus. */
#ifndef EPD_CAPTURE_SPI_SPI_H
#define EPD_CAPTURE_SPI_SPI_H

#include "capture/transfers.h"

/* decode.c. Makes the capture's steps from the levels or, if they have no channel, the transfers.
 */
enum epd_status epd_spi_decode(struct epd_levels *levels, struct epd_transfers *transfers,
                               struct epd_capture *capture, struct epd_error *err);

/* In ticks. */
struct epd_clock {
    uint64_t glitch;        /* no real pulse on SCK, SDA or D/C is this short */
    uint64_t select_glitch; /* nor on CS, which a fast host may pulse between slow words */
    double sample;          /* 0 if nothing tells */
};

/* clock.c. Needs the channel of SCK. */
struct epd_clock epd_clock_measure(const struct epd_levels *levels);

/* find_wires.c. These fill the roles that are still open, where a channel behaves like one. */
void epd_find_clock(struct epd_levels *levels);
void epd_find_bus_wires(struct epd_levels *levels, const struct epd_clock *clock);
void epd_find_busy_and_reset(struct epd_levels *levels, const struct epd_transfers *transfers,
                             const struct epd_dialect *dialect);
/* The free channel that is most like the select of the words that have none, or NULL. */
const struct epd_signal *epd_find_other_select(const struct epd_levels *levels,
                                               const struct epd_clock *clock);
/* BUSY or RST, without pulses that are too short to mean anything. */
struct epd_edges epd_slow_edges(const struct epd_levels *levels, const struct epd_signal *signal);

/* What reading the words showed of the bus. Times are ticks. */
struct epd_words {
    unsigned wires, mode;
    size_t glitches, broken;
    size_t unselected; /* words that were clocked while no known select was low */
    bool starts_late, ends_early;
    uint64_t fastest, fastest_at; /* from a word's first clock to its last; or EPD_NEVER */
    unsigned cut_bits;            /* of the first word that CS cut short */
    uint64_t cut_at;
};

/* words.c. Replaces the transfers. */
enum epd_status epd_spi_read_words(const struct epd_levels *levels, const struct epd_clock *clock,
                                   const struct epd_capture *capture,
                                   struct epd_transfers *transfers, struct epd_words *found,
                                   struct epd_error *err);

/* resets.c. The pulses of RST between two commands. */
struct epd_reset_pulses {
    size_t count, left_out;
    struct epd_pulse {
        uint64_t fall, rise;
    } kept[3]; /* an edge outside that time is EPD_NEVER */
};

/* Passes the edges before `until`, and leaves out the chatter. */
struct epd_reset_pulses epd_take_reset_pulses(const struct epd_levels *levels,
                                              struct epd_edges *rst, uint64_t until);
/* Passes the same, and returns the length of the longest pulse, which starts at `fall`: 0 for none,
 * and EPD_NEVER for one that lacks an edge. */
uint64_t epd_pass_longest_reset(struct epd_edges *rst, uint64_t until, uint64_t *fall);

/* steps.c. Adds resets, waits and delays to the transfers, as the capture's script and instants.
 * `sample` is the clock's. */
enum epd_status epd_spi_make_steps(const struct epd_levels *levels, double sample,
                                   const struct epd_transfers *transfers,
                                   struct epd_capture *capture, struct epd_error *err);

#endif
