/* Finds the records in a log. Its lines tell its form, so a name or a pipe makes no difference. */
#ifndef EPD_REPORT_LOG_READER_H
#define EPD_REPORT_LOG_READER_H

#include "entry.h"

struct epd_log_visitor {
    void *ctx;
    enum epd_status (*on_entry)(void *ctx, const struct epd_entry *entry, struct epd_error *err);
    void (*on_damage)(void *ctx, const char *file, size_t line, const char *flaw);
    const struct epd_watcher *watcher; /* may be NULL */
};

/* "-" is stdin. */
enum epd_status epd_log_read(const char *path, const struct epd_log_visitor *visitor,
                             struct epd_error *err);

#endif
