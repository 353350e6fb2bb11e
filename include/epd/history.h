/* What a log says about each serial. A rehearsal and a real run ignore each other. */
#ifndef EPD_HISTORY_H
#define EPD_HISTORY_H

#include "epd/factory.h"

struct epd_history;

/* Borrows all. `log_path` may be NULL, and so may `only_serial`, which saves reading about others.
 * Returns NULL if memory is short. */
struct epd_history *epd_history_create(const char *log_path, bool simulated,
                                       const char *only_serial, const struct epd_watcher *watcher);
/* Accepts NULL. */
void epd_history_free(struct epd_history *history);
/* Reads what was added to the log since the last call. */
enum epd_status epd_history_update(struct epd_history *history, struct epd_error *err);
/* At its last verdict. */
bool epd_history_has_passed(const struct epd_history *history, const char *serial);
/* EPD_ERR_REFUSED if the log, as it is now, has all the attempts that the limits allow. */
enum epd_status epd_history_admit(struct epd_history *history, const struct epd_limits *limits,
                                  const char *serial, struct epd_error *err);

#endif
