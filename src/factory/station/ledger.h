/* What a station has seen of each serial in this run, and the totals that follow from it. */
#ifndef EPD_STATION_LEDGER_H
#define EPD_STATION_LEDGER_H

#include "epd/station.h"

struct epd_ledger;

/* Borrows the history. NULL if memory is short. */
struct epd_ledger *epd_ledger_create(const struct epd_history *history);
void epd_ledger_free(struct epd_ledger *ledger);
void epd_ledger_add_test(struct epd_ledger *ledger, const char *serial, enum epd_status status);
/* `serial` may be empty. Only a refusal that `is_final` counts for the exit code. */
void epd_ledger_add_refusal(struct epd_ledger *ledger, const char *serial, bool is_final);
struct epd_yield epd_ledger_totals(const struct epd_ledger *ledger);
/* In this run, or else in the history. */
bool epd_ledger_has_passed(const struct epd_ledger *ledger, const char *serial);
/* Returns as epd_station_conclude does, and warns of refused serials that never got their test. */
enum epd_status epd_ledger_conclude(const struct epd_ledger *ledger,
                                    const struct epd_watcher *watcher, struct epd_error *err);

#endif
