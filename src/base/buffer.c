#include "epd/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns where `size` more bytes go, or NULL. */
static uint8_t *extend(struct epd_buffer *buffer, size_t size)
{
    if (buffer->failed)
        return NULL;
    const size_t needed = buffer->size + size + 1;
    if (!buffer->bytes || needed > buffer->capacity) {
        const size_t capacity = needed > 2 * buffer->capacity ? needed + 63 : 2 * buffer->capacity;
        uint8_t *bytes = realloc(buffer->bytes, capacity);
        if (!bytes) {
            buffer->failed = true;
            return NULL;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    uint8_t *place = buffer->bytes + buffer->size;
    buffer->size += size;
    buffer->bytes[buffer->size] = 0;
    return place;
}

void epd_buffer_append(struct epd_buffer *buffer, const void *bytes, size_t size)
{
    uint8_t *place = extend(buffer, size);
    if (place && size)
        memcpy(place, bytes, size);
}

void epd_buffer_repeat(struct epd_buffer *buffer, uint8_t byte, size_t count)
{
    uint8_t *place = extend(buffer, count);
    if (place)
        memset(place, byte, count);
}

void epd_buffer_printf(struct epd_buffer *buffer, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const int length = vsnprintf(NULL, 0, format, args);
    va_end(args);
    char *place = length < 0 ? NULL : (char *)extend(buffer, (size_t)length);
    if (!place)
        return;
    va_start(args, format);
    vsnprintf(place, (size_t)length + 1, format, args);
    va_end(args);
}

void epd_buffer_hex(struct epd_buffer *buffer, const uint8_t *bytes, size_t size,
                    const char *separator)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < size; i++) {
        if (i)
            epd_buffer_append(buffer, separator, strlen(separator));
        const char pair[] = { digits[bytes[i] >> 4], digits[bytes[i] & 15] };
        epd_buffer_append(buffer, pair, sizeof pair);
    }
}

const char *epd_buffer_text(const struct epd_buffer *buffer)
{
    return buffer->bytes ? (const char *)buffer->bytes : "";
}

enum epd_status epd_buffer_check(const struct epd_buffer *buffer, struct epd_error *err)
{
    return buffer->failed ? epd_fail_memory(err) : EPD_OK;
}

void epd_buffer_clear(struct epd_buffer *buffer)
{
    buffer->size = 0;
    if (buffer->bytes)
        buffer->bytes[0] = 0;
}

void epd_buffer_free(struct epd_buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct epd_buffer){ 0 };
}
