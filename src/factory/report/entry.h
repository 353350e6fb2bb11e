/* One record of a log, checked, as a report needs it. */
#ifndef EPD_REPORT_ENTRY_H
#define EPD_REPORT_ENTRY_H

#include "epd/factory.h"

enum epd_entry_kind {
    EPD_ENTRY_TEST,
    EPD_ENTRY_BURN,
    EPD_ENTRY_REFUSAL,
    EPD_ENTRY_REFRESH,
    EPD_ENTRY_OTHER
};

/* All of it is borrowed from the record. Text that the record lacks is "". */
struct epd_entry {
    enum epd_entry_kind kind;
    json_t *record, *tags;
    uint32_t time, cycle_ms; /* its end, and how long it took at least */
    uint16_t time_ms;
    enum epd_verdict verdict;
    bool is_simulated;
    const char *serial, *station, *panel, *message;
    const char *fixture; /* its name or its adapter; not ended by a NUL */
    size_t fixture_length;
    const char *target, *outcome; /* of a burn */
    const json_t *steps;          /* of a test */
    uint32_t number;              /* of a refresh, in its run */
};

/* Returns what is wrong with the record, or NULL. */
const char *epd_entry_read(json_t *record, struct epd_entry *entry);

#endif
