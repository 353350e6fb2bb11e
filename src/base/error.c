#include "epd/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void epd_error_set(struct epd_error *err, const char *format, ...)
{
    if (!err)
        return;
    va_list args;
    va_start(args, format);
    vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
}

void epd_error_prefix(struct epd_error *err, const char *format, ...)
{
    if (!err)
        return;
    const struct epd_error cause = *err;
    va_list args;
    va_start(args, format);
    vsnprintf(err->message, sizeof err->message, format, args);
    va_end(args);
    const size_t used = strlen(err->message), room = sizeof err->message - used;
    snprintf(err->message + used, room, "%.*s", (int)room - 1, cause.message);
}
