#include "epd/watcher.h"

#include <stdarg.h>
#include <stdio.h>

bool epd_should_stop(const struct epd_watcher *watcher)
{
    return watcher && watcher->should_stop && watcher->should_stop(watcher->ctx);
}

enum epd_status epd_check_stop(const struct epd_watcher *watcher, struct epd_error *err)
{
    return epd_should_stop(watcher) ? epd_fail(err, EPD_ERR_STOPPED, "stopped by a signal")
                                    : EPD_OK;
}

void epd_warn(const struct epd_watcher *watcher, const char *format, ...)
{
    struct epd_error warning;
    va_list args;
    va_start(args, format);
    vsnprintf(warning.message, sizeof warning.message, format, args);
    va_end(args);
    if (watcher && watcher->on_warning)
        watcher->on_warning(watcher->ctx, warning.message);
}

enum epd_status epd_keep_first_failure(enum epd_status status, enum epd_status later,
                                       const struct epd_error *cause,
                                       const struct epd_watcher *watcher, struct epd_error *err)
{
    if (later != EPD_OK && status == EPD_OK)
        return epd_fail(err, later, "the work is done, but: %s", cause->message);
    if (later != EPD_OK)
        epd_warn(watcher, "%s", cause->message);
    return status;
}
