/* The physical facts: which pin goes where, and what glass is on the end. */
#ifndef EPD_WIRING_H
#define EPD_WIRING_H

#include "epd/frame.h"

enum { EPD_PIN_NONE = -1, EPD_PIN_SCK = 0, EPD_PIN_SDA = 1, EPD_PIN_SDA_IN = 2 };
enum { EPD_FIRST_FREE_PIN = 3, EPD_LAST_PIN = 15 };

/* With spidev: a chip select that only the kernel knows, and line 0 of the GPIO chip. */
enum { EPD_PIN_OF_NODE = 99, EPD_FIRST_GPIO = 100 };

enum { EPD_FIRST_CHIP = 1, EPD_SECOND_CHIP = 2, EPD_BOTH_CHIPS = 3 };

/* Pins 0-7 are D0-D7 and 8-15 are C0-C7. `dc`, `pwr`, `vpp` and `cs2` may be EPD_PIN_NONE. */
struct epd_wiring {
    int cs, dc, busy, rst, pwr, vpp;
    bool three_wire;
    int cs2;       /* of a second controller; 0 is none too */
    bool has_tout; /* D2 goes to the panel's TOUT1, and not to SDA */
};

/* What the user said about the adapter and its wiring. Pointers may be NULL, and zeros leave the
 * descriptor's. */
struct epd_setup {
    const char *device, *faults, *trace_path;
    const char *hat, *pins; /* for spidev, which takes only `three_wire` from the wiring */
    struct epd_wiring wiring;
    unsigned speed_hz, timeout_ms;
    bool may_burn, has_outside_vpp;
};

enum { EPD_CHIP_NAME_SIZE = 24 };

/* How the second controller of a pair is addressed. Saved states hold the numbers of these two
 * lists: append, never reorder. */
enum epd_pairing { EPD_UNPAIRED, EPD_PAIR_BY_CS2, EPD_PAIR_BY_OPCODE, EPD_PAIR_BY_COMMAND };

enum epd_row_order {
    EPD_ROWS_STRAIGHT,
    EPD_ROWS_FOLDED,  /* the gates start in the middle, and go below and above it in turn */
    EPD_ROWS_DOUBLED, /* a gate has two rows, the second on the later half of the sources */
};

struct epd_glass {
    char chip[EPD_CHIP_NAME_SIZE]; /* lower case: "ssd1680" */
    unsigned width, height;
    /* The lowest source and gate outputs that are bonded to the glass. */
    unsigned first_source, first_gate;
    /* Unflipped, the first source is the picture's left column and the first gate its top row. */
    bool flip_x, flip_y;
    /* The temperature under which the OTP keeps a waveform of four greys, or 0. */
    unsigned gray_celsius;
    bool starts_narrow; /* the OTP turns on an SSD1680's narrow source mode */
    struct epd_palette pigments;
    /* Unflipped, the first controller of a pair drives the left half. */
    enum epd_pairing pairing;
    bool second_is_mirrored; /* its sources run against the first one's */
    enum epd_row_order row_order;
};

#endif
