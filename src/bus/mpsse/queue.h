/* The adapter's command engine (FTDI AN_108): a queue of opcodes, and the replies to them. */
#ifndef EPD_BUS_MPSSE_QUEUE_H
#define EPD_BUS_MPSSE_QUEUE_H

#include "opcodes.h"

#include "bus/transport.h"
#include "epd/link.h"

/* More unread replies than one USB packet holds can stall the engine. */
enum { MPSSE_MAX_REPLY = 510 };

struct epd_mpsse {
    struct epd_transport *transport; /* while it has failed, the queue is dropped, not sent */
    struct epd_link link;
    const struct epd_wiring *wiring;
    struct epd_vcd *vcd; /* may be NULL */
    struct epd_buffer queue;
    uint64_t queued_us;
    uint16_t levels, outputs;
    unsigned clock_hz, drawn_hz; /* at the end of the queue, and of the trace */
};

/* Finds the engine, restarting it only if it does not answer, and applies levels and outputs. */
void epd_mpsse_start(struct epd_mpsse *mpsse);

/* These queue, and send a full queue. */
void epd_mpsse_set_clock(struct epd_mpsse *mpsse, unsigned limit_hz);
/* Holds the new state for at least `hold_ns`. */
void epd_mpsse_set_pin(struct epd_mpsse *mpsse, int pin, bool high, unsigned hold_ns);
void epd_mpsse_drive_sda(struct epd_mpsse *mpsse, bool drive);
void epd_mpsse_write(struct epd_mpsse *mpsse, const uint8_t *bytes, size_t bit_count);
void epd_mpsse_read(struct epd_mpsse *mpsse, size_t size);
/* Asks for the byte of eight pins that holds `pin`. */
void epd_mpsse_get_pin(struct epd_mpsse *mpsse, int pin);
/* SCK toggles meanwhile, so CS must be high. */
void epd_mpsse_pause(void *mpsse, uint64_t duration_us);

/* Sends the queue and collects the `size` bytes that it asks for. */
void epd_mpsse_exchange(struct epd_mpsse *mpsse, uint8_t *reply, size_t size);

/* draw.c: adds the queue, and the reply to it, to the trace. */
void epd_mpsse_draw(struct epd_mpsse *mpsse, const uint8_t *reply, uint64_t sent_us);

#endif
