/* From the bytes of a scanner or a keyboard to what the operator means. */
#ifndef EPD_STATION_SCANNER_H
#define EPD_STATION_SCANNER_H

#include "epd/station.h"

/* Starts zeroed but for the first group. */
struct epd_scanner {
    const struct epd_fixture_list *fixtures;
    const struct epd_test *test;
    enum epd_scan_order order;
    json_t *tags; /* a scan replaces them, and the owner releases them */
    bool has_raw_keys;

    char line[EPD_MAX_SCAN_BYTES + 1]; /* so far */
    size_t length;
    bool is_too_long;
    const struct epd_fixture *chosen;      /* by the line before */
    char first_field[EPD_IDENTIFIER_SIZE]; /* likewise, of two */
};

enum epd_scan_kind {
    EPD_SCAN_NOTHING, /* yet */
    EPD_SCAN_UNIT,
    EPD_SCAN_ANSWER,
    EPD_SCAN_TAG,
    EPD_SCAN_BAD,
    EPD_SCAN_END,
};

struct epd_scan {
    size_t fixture; /* the list's count if a bad scan names none */
    char text[EPD_IDENTIFIER_SIZE];
    bool has_serial; /* `text` is one, even if the scan is bad */
    double volts;
    enum epd_look answer;
    struct epd_error flaw;
    struct epd_error dropped; /* of every kind: "", or which half-scanned unit this line ended */
    char dropped_serial[EPD_IDENTIFIER_SIZE];
};

/* The serial that waits for its VCOM, or "". */
const char *epd_scanner_waiting_serial(const struct epd_scanner *scanner);

/* Fills `scan` for a unit, an answer and a bad scan. */
enum epd_scan_kind epd_scanner_feed(struct epd_scanner *scanner, char byte, struct epd_scan *scan);

#endif
