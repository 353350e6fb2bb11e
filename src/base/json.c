#include "epd/json.h"

#include "epd/escape.h"

#include <math.h>

json_t *epd_json_text(const char *text)
{
    if (!text)
        return json_null();
    struct epd_buffer valid = { 0 };
    epd_escape_utf8(&valid, text);
    json_t *string = json_string(epd_buffer_text(&valid));
    epd_buffer_free(&valid);
    return string;
}

json_t *epd_json_number(double value)
{
    return value == floor(value) && fabs(value) < 1e15 ? json_integer((json_int_t)value)
                                                       : json_real(value);
}

json_t *epd_json_hex(const uint8_t *bytes, size_t size)
{
    struct epd_buffer hex = { 0 };
    epd_buffer_hex(&hex, bytes, size, "");
    json_t *string = json_string(epd_buffer_text(&hex));
    epd_buffer_free(&hex);
    return string;
}

/* Jansson leaves DEL and the C1 characters as they are. Its chunks end between characters. */
static int append_chunk(const char *chunk, size_t size, void *out)
{
    size_t done = 0;
    for (size_t i = 0; i < size; i++) {
        const bool is_pair = (uint8_t)chunk[i] == 0xc2 && i + 1 < size;
        if (is_pair ? !epd_is_control(chunk + i) : chunk[i] != 0x7f)
            continue;
        epd_buffer_append(out, chunk + done, i - done);
        i += is_pair;
        epd_buffer_printf(out, "\\u%04x", (uint8_t)chunk[i]);
        done = i + 1;
    }
    epd_buffer_append(out, chunk + done, size - done);
    return 0;
}

static void append(struct epd_buffer *out, const json_t *value, size_t flags)
{
    /* Ten digits print -1.35 as it was typed. */
    flags |= JSON_REAL_PRECISION(10) | JSON_ENCODE_ANY;
    out->failed |= !value || json_dump_callback(value, append_chunk, out, flags) != 0;
}

void epd_json_append(struct epd_buffer *out, const json_t *value, size_t flags)
{
    append(out, value, flags);
    epd_buffer_printf(out, "\n");
}

void epd_json_append_plain(struct epd_buffer *out, const json_t *value)
{
    append(out, value, JSON_COMPACT);
}

const char *epd_json_string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

const char *epd_json_string_at(const json_t *array, size_t index)
{
    const char *text = json_string_value(json_array_get(array, index));
    return text ? text : "";
}
