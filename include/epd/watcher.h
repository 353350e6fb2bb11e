/* How library code reaches whoever started it. */
#ifndef EPD_WATCHER_H
#define EPD_WATCHER_H

#include "epd/buffer.h"

/* Any member may be NULL. */
struct epd_watcher {
    void *ctx;
    bool (*should_stop)(void *ctx);
    /* Called often while waiting. `typical_ms` is 0 unless this is a refresh of known length. */
    void (*on_wait)(void *ctx, unsigned elapsed_ms, unsigned typical_ms);
    /* The answer to a `read` or `fetch` in a script. */
    void (*on_read)(void *ctx, uint8_t opcode, const struct epd_buffer *reply);
    void (*on_warning)(void *ctx, const char *message);
};

/* These accept a NULL watcher. */
bool epd_should_stop(const struct epd_watcher *watcher);
/* EPD_ERR_STOPPED if so. */
enum epd_status epd_check_stop(const struct epd_watcher *watcher, struct epd_error *err);
void epd_warn(const struct epd_watcher *watcher, const char *format, ...) EPD_PRINTF(2, 3);

/* For tidying up after work that ended in `status`. A `later` failure, with its `cause`, is
 * returned after a success, and is a warning after another failure. */
enum epd_status epd_keep_first_failure(enum epd_status status, enum epd_status later,
                                       const struct epd_error *cause,
                                       const struct epd_watcher *watcher, struct epd_error *err);

#endif
