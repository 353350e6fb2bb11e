#include "queue.h"

#include <string.h>

enum {
    /* No length is specified for a pin command: its three bytes at 60 MHz are the least. */
    PIN_COMMAND_NS = 50,
    PAUSE_CLOCK_HZ = 1000000,
    /* Keeps every write well inside libftdi's timeout of 5 s, whatever the clock. */
    MAX_QUEUED_US = 500000,
    /* Leaves room for one more shift and the pin commands around it. */
    MAX_SHIFT_BYTES = 16384,
    MAX_QUEUED_BYTES = EPD_LINK_MAX_WRITE - MAX_SHIFT_BYTES - 256,
    REPLY_TIMEOUT_US = 3000000,
    WARM_TIMEOUT_US = 30000,
};

static unsigned divisor_for(unsigned limit_hz)
{
    return (EPD_MAX_CLOCK_HZ + limit_hz - 1) / limit_hz - 1;
}

unsigned epd_clock_actual_hz(unsigned limit_hz)
{
    return EPD_MAX_CLOCK_HZ / (divisor_for(limit_hz) + 1);
}

/* Sets `received` to the bytes that came before the deadline. */
static enum epd_status transfer(struct epd_link *link, const uint8_t *request, size_t request_size,
                                uint8_t *reply, size_t size, uint64_t timeout_us, size_t *received,
                                struct epd_error *err)
{
    *received = 0;
    EPD_TRY(link->ops->write(link->ctx, request, request_size, err));
    /* An idle chip keeps sending empty packets, so libftdi's own timeout never fires. */
    const uint64_t deadline_us = link->ops->now_us(link->ctx) + timeout_us;
    for (bool is_late = false; *received < size && !is_late;) {
        is_late = link->ops->now_us(link->ctx) > deadline_us;
        size_t got;
        EPD_TRY(link->ops->read(link->ctx, reply + *received, size - *received, &got, err));
        *received += got;
    }
    return EPD_OK;
}

static enum epd_status send_queue(struct epd_mpsse *mpsse, uint8_t *reply, size_t size,
                                  struct epd_error *err)
{
    if (size)
        epd_buffer_repeat(&mpsse->queue, MPSSE_SEND_NOW, 1);
    EPD_TRY(epd_buffer_check(&mpsse->queue, err));
    if (!mpsse->queue.size)
        return EPD_OK;
    const uint64_t start_us = mpsse->link.ops->now_us(mpsse->link.ctx);
    size_t received;
    EPD_TRY(transfer(&mpsse->link, mpsse->queue.bytes, mpsse->queue.size, reply, size,
                     REPLY_TIMEOUT_US, &received, err));
    if (received < size)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the adapter sent %zu of %zu bytes and fell silent; plug it in again, "
                        "without a hub if you can",
                        received, size);
    if (mpsse->vcd)
        epd_mpsse_draw(mpsse, reply, start_us);
    return EPD_OK;
}

void epd_mpsse_exchange(struct epd_mpsse *mpsse, uint8_t *reply, size_t size)
{
    if (mpsse->transport->status == EPD_OK)
        mpsse->transport->status = send_queue(mpsse, reply, size, &mpsse->transport->error);
    epd_buffer_clear(&mpsse->queue);
    mpsse->queued_us = 0;
}

static void queue_opcode(struct epd_mpsse *mpsse, uint8_t opcode, size_t argument)
{
    const uint8_t bytes[] = { opcode, (uint8_t)argument, (uint8_t)(argument >> 8) };
    epd_buffer_append(&mpsse->queue, bytes, sizeof bytes);
}

/* Only writes and pauses come here, and no reply is ever pending when they do. */
static void account(struct epd_mpsse *mpsse, size_t clocks)
{
    mpsse->queued_us += (uint64_t)clocks * 1000000 / mpsse->clock_hz;
    if (mpsse->queued_us >= MAX_QUEUED_US || mpsse->queue.size >= MAX_QUEUED_BYTES)
        epd_mpsse_exchange(mpsse, NULL, 0);
}

void epd_mpsse_set_clock(struct epd_mpsse *mpsse, unsigned limit_hz)
{
    if (mpsse->clock_hz == epd_clock_actual_hz(limit_hz))
        return;
    mpsse->clock_hz = epd_clock_actual_hz(limit_hz);
    queue_opcode(mpsse, MPSSE_SET_DIVISOR, divisor_for(limit_hz));
}

static void queue_pins(struct epd_mpsse *mpsse, int pin)
{
    const unsigned shift = pin < 8 ? 0 : 8, levels = mpsse->levels, outputs = mpsse->outputs;
    queue_opcode(mpsse, pin < 8 ? MPSSE_SET_D_PINS : MPSSE_SET_C_PINS,
                 (levels >> shift & 0xffU) | (outputs >> shift & 0xffU) << 8);
}

void epd_mpsse_set_pin(struct epd_mpsse *mpsse, int pin, bool high, unsigned hold_ns)
{
    if (pin == EPD_PIN_NONE)
        return;
    const uint16_t mask = epd_pin_mask(pin);
    mpsse->levels = (uint16_t)(high ? mpsse->levels | mask : mpsse->levels & ~mask);
    queue_pins(mpsse, pin);
    for (unsigned held_ns = PIN_COMMAND_NS; held_ns < hold_ns; held_ns += PIN_COMMAND_NS)
        queue_pins(mpsse, pin);
}

void epd_mpsse_drive_sda(struct epd_mpsse *mpsse, bool drive)
{
    const uint16_t mask = epd_pin_mask(EPD_PIN_SDA);
    mpsse->outputs = (uint16_t)(drive ? mpsse->outputs | mask : mpsse->outputs & ~mask);
    epd_mpsse_set_pin(mpsse, EPD_PIN_SDA, false, 0);
}

void epd_mpsse_write(struct epd_mpsse *mpsse, const uint8_t *bytes, size_t bit_count)
{
    const size_t in_time = (size_t)((uint64_t)mpsse->clock_hz * MAX_QUEUED_US / 8000000);
    const size_t most = in_time < MAX_SHIFT_BYTES ? in_time : MAX_SHIFT_BYTES;
    for (size_t left = bit_count / 8; left;) {
        const size_t size = left < most ? left : most;
        queue_opcode(mpsse, MPSSE_WRITE_BYTES, size - 1);
        epd_buffer_append(&mpsse->queue, bytes, size);
        account(mpsse, size * 8);
        bytes += size;
        left -= size;
    }
    if (bit_count % 8)
        queue_opcode(mpsse, MPSSE_WRITE_BITS, (bit_count % 8 - 1) | (size_t)*bytes << 8);
}

void epd_mpsse_read(struct epd_mpsse *mpsse, size_t size)
{
    queue_opcode(mpsse, MPSSE_READ_BYTES, size - 1);
}

void epd_mpsse_get_pin(struct epd_mpsse *mpsse, int pin)
{
    epd_buffer_repeat(&mpsse->queue, pin < 8 ? MPSSE_GET_D_PINS : MPSSE_GET_C_PINS, 1);
}

void epd_mpsse_pause(void *mpsse, uint64_t duration_us)
{
    if (!duration_us)
        return;
    epd_mpsse_set_clock(mpsse, PAUSE_CLOCK_HZ);
    const size_t bytes = (size_t)(duration_us + 7) / 8;
    queue_opcode(mpsse, MPSSE_IDLE_CLOCK_BYTES, bytes - 1);
    account(mpsse, bytes * 8);
}

/* The engine answers an opcode that it does not know with FA and that opcode. */
static enum epd_status ping(struct epd_link *link, uint64_t timeout_us, bool *answered,
                            struct epd_error *err)
{
    static const uint8_t request[] = { 0xaa, 0xab, MPSSE_SEND_NOW };
    static const uint8_t expected[] = { MPSSE_BAD_OPCODE_REPLY, 0xaa, MPSSE_BAD_OPCODE_REPLY,
                                        0xab };
    uint8_t reply[sizeof expected];
    size_t received;
    EPD_TRY(
        transfer(link, request, sizeof request, reply, sizeof reply, timeout_us, &received, err));
    *answered = received == sizeof reply && memcmp(reply, expected, sizeof reply) == 0;
    return EPD_OK;
}

/* A restart lets go of the pins, which on some boards cuts the panel's power. */
static enum epd_status find_engine(struct epd_link *link, struct epd_error *err)
{
    bool answered;
    EPD_TRY(ping(link, WARM_TIMEOUT_US, &answered, err));
    if (answered)
        return EPD_OK;
    EPD_TRY(link->ops->restart(link->ctx, err));
    EPD_TRY(ping(link, REPLY_TIMEOUT_US, &answered, err));
    if (!answered)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the adapter does not answer in MPSSE mode; plug it in again");
    return EPD_OK;
}

void epd_mpsse_start(struct epd_mpsse *mpsse)
{
    static const uint8_t plain_spi[] = { MPSSE_DIVIDE_BY_5_OFF, MPSSE_ADAPTIVE_OFF,
                                         MPSSE_THREE_PHASE_OFF, MPSSE_LOOPBACK_OFF };
    epd_buffer_clear(&mpsse->queue);
    mpsse->clock_hz = 0;
    mpsse->transport->status = find_engine(&mpsse->link, &mpsse->transport->error);
    queue_pins(mpsse, 0);
    if (mpsse->outputs >> 8)
        queue_pins(mpsse, 8);
    epd_buffer_append(&mpsse->queue, plain_spi, sizeof plain_spi);
    if (mpsse->link.has_open_drain)
        queue_opcode(mpsse, MPSSE_OPEN_DRAIN, 0);
}
