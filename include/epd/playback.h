/* Follows steps as a controller would, and stops at each refresh to show what the chip holds. */
#ifndef EPD_PLAYBACK_H
#define EPD_PLAYBACK_H

#include "epd/meaning.h"

enum { EPD_RAM_COUNT = 2 };

/* Rows in the order of sending: the top left pixel is in the high bits of the first byte. */
struct epd_ram {
    uint8_t opcode;          /* 24 and 26, or 10 and 13 */
    struct epd_buffer bytes; /* empty if nothing was written; ff where a part was not */
    size_t row_bytes;        /* 0 if the traffic does not tell; then `bytes` is as it was sent */
    unsigned bits;           /* for each pixel; 0 likewise */
    const struct epd_step *last_write; /* NULL if there was none; a `send` leaves no bytes */
};

/* The part of a Solomon chip's RAM that was written: bytes across, and rows. */
struct epd_ram_area {
    unsigned left, right, top, bottom;
    bool x_falls, y_falls;
};

/* What the registers say about planes of one bit. */
struct epd_polarity {
    unsigned ink_count; /* 2 or 3, or 0 if they do not tell */
    size_t picture_ram; /* with two inks */
    bool is_stated;     /* else the OTP decides on the next two */
    uint8_t white, red;
};

/* The outputs on which the RAM appears, and whether they run against its order of sending. */
struct epd_scan {
    unsigned first_source, first_gate;
    bool flip_x, flip_y;
};

struct epd_chip_contents {
    /* By opcode, the last write since a reset, or NULL. RAM, address counters, reads, and commands
     * that only act (power, sleep, reset) are left out. */
    const struct epd_step *registers[256];
    struct epd_ram rams[EPD_RAM_COUNT];
    unsigned width, height; /* 0: unknown. A Solomon chip's width is a multiple of 8 */
    struct epd_ram_area area;
    struct epd_polarity polarity;
    struct epd_scan scan;
    struct epd_chip_state state;
};

struct epd_refresh {
    size_t number;     /* from 1; at the end, that of the last */
    size_t step;       /* the command that starts it, or the script's count at the end */
    size_t first_step; /* the one after the last reset */
    size_t chip_count; /* as many as the whole script addresses */
    enum epd_pairing pairing;
    struct epd_chip_contents *chips;
};

struct epd_playback;

/* Borrows `script` and the dialect's chips until closed. `width` and `height` are of the whole
 * glass, for traffic that does not tell them; with 0 they are the chip's, if a panel gave it some.
 * Returns NULL without memory. */
struct epd_playback *epd_playback_open(const struct epd_script *script,
                                       const struct epd_dialect *dialect, unsigned width,
                                       unsigned height);
/* Takes the next step, which must exist. */
struct epd_meaning epd_playback_step(struct epd_playback *playback);
/* Of all chips together, as epd_chip_state_join gives it. */
struct epd_chip_state epd_playback_state(const struct epd_playback *playback);
/* Runs on to refresh `number`, or else to the end, and shows what the chips hold until the next
 * call. Unless `like` is NULL, the rows and columns of RAM are in its order, not that of sending.
 * A NULL playback is a failure for want of memory. */
enum epd_status epd_playback_seek(struct epd_playback *playback, size_t number,
                                  const struct epd_refresh *like,
                                  const struct epd_refresh **refresh, struct epd_error *err);
/* Accepts NULL. */
void epd_playback_close(struct epd_playback *playback);

/* The waveform that the registers hold, in `layout` or else in the chip's. Either may be NULL.
 * Returns false if they hold no whole one; the LUT has the layout, if any, all the same. */
bool epd_contents_find_lut(const struct epd_chip_contents *contents, const struct epd_chip *chip,
                           const struct epd_lut_layout *layout, struct epd_lut *lut);
/* A byte of a register, or `otherwise` if it was not written. */
uint8_t epd_contents_byte(const struct epd_chip_contents *contents, uint8_t opcode, size_t index,
                          uint8_t otherwise);
/* The code of a pixel, in a RAM whose rows are known. */
unsigned epd_ram_code(const struct epd_ram *ram, size_t x, size_t y);
/* Whether all its bytes are the same, or it has none. */
bool epd_ram_is_blank(const struct epd_ram *ram);

#endif
