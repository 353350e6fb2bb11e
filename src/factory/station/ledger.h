/* What a station knows about each serial, and the totals that follow from it. */
#ifndef EPD_STATION_LEDGER_H
#define EPD_STATION_LEDGER_H

#include "epd/station.h"

struct epd_ledger;

/* NULL if memory is short. */
struct epd_ledger *epd_ledger_create(void);
void epd_ledger_free(struct epd_ledger *ledger);
/* Takes the verdicts of earlier runs, real or simulated. They count in no total. */
enum epd_status epd_ledger_recall(struct epd_ledger *ledger, const char *log_path, bool simulated,
                                  const struct epd_watcher *watcher, struct epd_error *err);
void epd_ledger_add_test(struct epd_ledger *ledger, const char *serial, enum epd_status status);
/* `serial` may be empty. */
void epd_ledger_add_refusal(struct epd_ledger *ledger, const char *serial);
struct epd_yield epd_ledger_totals(const struct epd_ledger *ledger);
bool epd_ledger_has_passed(const struct epd_ledger *ledger, const char *serial);
/* Returns as epd_station_conclude does, and warns of refused serials that never got their test. */
enum epd_status epd_ledger_conclude(const struct epd_ledger *ledger,
                                    const struct epd_watcher *watcher, struct epd_error *err);

#endif
