/* Jansson, and what every user of it here needs. */
#ifndef EPD_JSON_H
#define EPD_JSON_H

#include "epd/buffer.h"

#include <jansson.h>

/* A string even where `text` is not UTF-8, and null for NULL. */
json_t *epd_json_text(const char *text);
/* An integer if the value is whole. */
json_t *epd_json_number(double value);
json_t *epd_json_hex(const uint8_t *bytes, size_t size);
/* Appends the value and a line end. A NULL value fails the buffer. */
void epd_json_append(struct epd_buffer *out, const json_t *value, size_t flags);
/* The same, compact and without the line end. */
void epd_json_append_plain(struct epd_buffer *out, const json_t *value);
/* A member's text, or "" if it has none. */
const char *epd_json_string(const json_t *object, const char *key);
/* The same for an element of an array. */
const char *epd_json_string_at(const json_t *array, size_t index);

#endif
