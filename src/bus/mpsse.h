/* The adapter's command engine (FTDI AN_108): a queue of opcodes, and the replies to them. */
#ifndef EPD_BUS_MPSSE_H
#define EPD_BUS_MPSSE_H

#include "epd/bus.h"

/* Shifts are SPI mode 0, MSB first: out on the falling edge, in on the rising one. */
enum {
    MPSSE_WRITE_BYTES = 0x11,
    MPSSE_WRITE_BITS = 0x13,
    MPSSE_READ_BYTES = 0x20,
    MPSSE_SET_D_PINS = 0x80,
    MPSSE_GET_D_PINS = 0x81,
    MPSSE_SET_C_PINS = 0x82,
    MPSSE_GET_C_PINS = 0x83,
    MPSSE_LOOPBACK_OFF = 0x85,
    MPSSE_SET_DIVISOR = 0x86,
    MPSSE_SEND_NOW = 0x87,
    MPSSE_DIVIDE_BY_5_OFF = 0x8a,
    MPSSE_THREE_PHASE_OFF = 0x8d,
    MPSSE_IDLE_CLOCK_BYTES = 0x8f,
    MPSSE_ADAPTIVE_OFF = 0x97,
    MPSSE_OPEN_DRAIN = 0x9e,
    MPSSE_BAD_OPCODE_REPLY = 0xfa,
};

/* More unread replies than one USB packet holds can stall the engine. */
enum { MPSSE_MAX_REPLY = 510 };

struct epd_vcd;

struct epd_mpsse {
    struct epd_link *link;
    struct epd_vcd *vcd; /* may be NULL */
    struct epd_buffer queue;
    uint64_t queued_us;
    uint16_t levels, outputs;
    unsigned clock_hz;
    /* The first failure. While it stands, the queue is dropped instead of sent. */
    enum epd_status status;
    struct epd_error error;
};

static inline uint16_t epd_pin_mask(int pin)
{
    return (uint16_t)(pin == EPD_PIN_NONE ? 0 : 1U << pin);
}

/* Finds the engine, restarting it only if it does not answer, and applies levels and outputs. */
enum epd_status epd_mpsse_start(struct epd_mpsse *mpsse, struct epd_error *err);

/* These queue, and send a full queue. A failure shows in epd_mpsse_check. */
void epd_mpsse_set_clock(struct epd_mpsse *mpsse, unsigned limit_hz);
/* Holds the new state for at least `hold_ns`. */
void epd_mpsse_set_pin(struct epd_mpsse *mpsse, int pin, bool high, unsigned hold_ns);
void epd_mpsse_drive_sda(struct epd_mpsse *mpsse, bool drive);
void epd_mpsse_write(struct epd_mpsse *mpsse, const uint8_t *bytes, size_t bit_count);
void epd_mpsse_read(struct epd_mpsse *mpsse, size_t size);
/* Asks for the byte of eight pins that holds `pin`. */
void epd_mpsse_get_pin(struct epd_mpsse *mpsse, int pin);
/* SCK toggles meanwhile, so CS must be high. */
void epd_mpsse_pause(struct epd_mpsse *mpsse, uint64_t duration_us);

enum epd_status epd_mpsse_check(const struct epd_mpsse *mpsse, struct epd_error *err);
/* Sends the queue and collects the `size` bytes that it asks for. */
enum epd_status epd_mpsse_exchange(struct epd_mpsse *mpsse, uint8_t *reply, size_t size,
                                   struct epd_error *err);

#endif
