/* The words on the bus, gathered into commands that still have their times. */
#ifndef EPD_CAPTURE_TRANSFERS_H
#define EPD_CAPTURE_TRANSFERS_H

#include "levels.h"

enum { EPD_SELECT_COUNT = 2 };

/* What the wires add to a command. */
struct epd_transfer {
    unsigned chips; /* a bit for each select that was low */
    uint64_t start, opcode_end, data_start, end;
};

/* Starts zeroed. */
struct epd_transfers {
    struct epd_script commands;
    struct epd_buffer items;         /* a transfer for each command */
    unsigned selected;               /* the reader sets it before a word; 0 is the first chip */
    size_t latest[EPD_SELECT_COUNT]; /* each chip's last command, counted from 1 */
    size_t size, orphans;            /* bytes of data, and those before the first command */
    bool is_full;
};

void epd_transfers_add_word(struct epd_transfers *transfers, bool is_data, uint8_t byte,
                            uint64_t start, uint64_t end);
const struct epd_transfer *epd_transfers_at(const struct epd_transfers *transfers, size_t index);
/* Fails past the limits. */
enum epd_status epd_transfers_check(const struct epd_transfers *transfers, struct epd_error *err);
void epd_transfers_free(struct epd_transfers *transfers);

#endif
