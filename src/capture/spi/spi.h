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
/* BUSY or RST, without pulses that are too short to mean anything. */
struct epd_edges epd_slow_edges(const struct epd_levels *levels, const struct epd_signal *signal);

/* words.c. Fills in what the capture says of the bus, and warns of what was lost. */
enum epd_status epd_spi_read_words(const struct epd_levels *levels, const struct epd_clock *clock,
                                   struct epd_transfers *transfers, struct epd_capture *capture,
                                   struct epd_error *err);

/* steps.c. Adds resets, waits and delays to the transfers, as the capture's script. */
enum epd_status epd_spi_make_steps(const struct epd_levels *levels,
                                   const struct epd_transfers *transfers,
                                   struct epd_capture *capture, struct epd_error *err);

#endif
