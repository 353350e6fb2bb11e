/* A growing run of bytes or text. */
#ifndef EPD_BUFFER_H
#define EPD_BUFFER_H

#include "epd/error.h"

#include <stdbool.h>
#include <stdint.h>

/* Starts zeroed. A NUL always follows the bytes. A failed allocation sets `failed` and makes later
 * appends do nothing, so a writer checks once, at its end. */
struct epd_buffer {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed;
};

void epd_buffer_append(struct epd_buffer *buffer, const void *bytes, size_t size);
void epd_buffer_repeat(struct epd_buffer *buffer, uint8_t byte, size_t count);
void epd_buffer_printf(struct epd_buffer *buffer, const char *format, ...) EPD_PRINTF(2, 3);
/* Appends lower-case hex pairs with `separator` between them. */
void epd_buffer_hex(struct epd_buffer *buffer, const uint8_t *bytes, size_t size,
                    const char *separator);
/* Never NULL; valid until the next append. */
const char *epd_buffer_text(const struct epd_buffer *buffer);
enum epd_status epd_buffer_check(const struct epd_buffer *buffer, struct epd_error *err);
void epd_buffer_clear(struct epd_buffer *buffer);
void epd_buffer_free(struct epd_buffer *buffer);

#endif
