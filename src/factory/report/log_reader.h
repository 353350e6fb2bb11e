/* Finds the records in a log. Its lines tell its form, so a name or a pipe makes no difference. */
#ifndef EPD_REPORT_LOG_READER_H
#define EPD_REPORT_LOG_READER_H

#include "entry.h"

struct epd_log_visitor {
    void *ctx;
    enum epd_status (*on_entry)(void *ctx, const struct epd_entry *entry, struct epd_error *err);
    void (*on_damage)(void *ctx, const char *file, uint64_t line, const char *flaw);
    const struct epd_watcher *watcher; /* may be NULL */
    const char *only_serial;           /* if not NULL, the records of others may be passed over */
};

struct epd_log_reader;

/* "-" is stdin. Borrows `path` and `visitor`. Close the reader after a failure too. */
enum epd_status epd_log_open(const char *path, const struct epd_log_visitor *visitor,
                             struct epd_log_reader **reader, struct epd_error *err);
/* To the end of the file. A later call reads what was added since. */
enum epd_status epd_log_read_on(struct epd_log_reader *reader, struct epd_error *err);
/* Accepts NULL. */
void epd_log_close(struct epd_log_reader *reader);

#endif
