/* The MPSSE commands that epdctl sends (FTDI AN_108). */
#ifndef EPD_BUS_OPCODES_H
#define EPD_BUS_OPCODES_H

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

static inline uint16_t epd_pin_mask(int pin)
{
    return (uint16_t)(pin == EPD_PIN_NONE ? 0 : 1U << pin);
}

#endif
