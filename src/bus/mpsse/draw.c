/* Follows the MPSSE bytes that were sent, for a trace of the pins. */
#include "queue.h"

#include "bus/vcd.h"

static void draw_pins(struct epd_vcd *vcd, int first_pin, uint8_t levels, uint8_t outputs)
{
    for (int bit = 0; bit < 8; bit++)
        if (outputs >> bit & 1)
            epd_vcd_set(vcd, first_pin + bit, levels >> bit & 1);
    epd_vcd_hold(vcd);
}

/* Returns the length of the command, and moves `reply` past its answer. */
static size_t draw_command(struct epd_mpsse *mpsse, const uint8_t *command, const uint8_t **reply)
{
    struct epd_vcd *vcd = mpsse->vcd;
    const int busy_pin = mpsse->wiring->busy;
    const int first_pin = *command == MPSSE_SET_C_PINS || *command == MPSSE_GET_C_PINS ? 8 : 0;
    switch (*command) {
    case MPSSE_GET_D_PINS:
    case MPSSE_GET_C_PINS:
        if (busy_pin / 8 == first_pin / 8)
            epd_vcd_set(vcd, busy_pin, **reply >> busy_pin % 8 & 1);
        ++*reply;
        return 1;
    case MPSSE_SET_D_PINS:
    case MPSSE_SET_C_PINS:
        draw_pins(vcd, first_pin, command[1], command[2]);
        return 3;
    case MPSSE_WRITE_BITS:
        epd_vcd_shift(vcd, &command[2], command[1] + 1U, mpsse->drawn_hz);
        return 3;
    case MPSSE_OPEN_DRAIN:
        return 3;
    case MPSSE_SET_DIVISOR:
    case MPSSE_WRITE_BYTES:
    case MPSSE_READ_BYTES:
    case MPSSE_IDLE_CLOCK_BYTES:
        break;
    default:
        return 1;
    }

    const unsigned count = (command[1] | (unsigned)command[2] << 8) + 1;
    if (*command == MPSSE_SET_DIVISOR) {
        mpsse->drawn_hz = EPD_MAX_CLOCK_HZ / count;
    } else if (*command == MPSSE_WRITE_BYTES) {
        epd_vcd_shift(vcd, &command[3], (size_t)count * 8, mpsse->drawn_hz);
        return 3 + count;
    } else if (*command == MPSSE_READ_BYTES) {
        epd_vcd_shift(vcd, *reply, (size_t)count * 8, mpsse->drawn_hz);
        *reply += count;
    } else {
        epd_vcd_shift(vcd, NULL, (size_t)count * 8, mpsse->drawn_hz);
    }
    return 3;
}

void epd_mpsse_draw(struct epd_mpsse *mpsse, const uint8_t *reply, uint64_t sent_us)
{
    epd_vcd_resume(mpsse->vcd, sent_us);
    for (size_t done = 0; done < mpsse->queue.size;)
        done += draw_command(mpsse, mpsse->queue.bytes + done, &reply);
}
