/* The lot, operator and the like that a line adds to its records. */
#include "epd/factory.h"

#include "epd/escape.h"

#include <stdio.h>
#include <string.h>

/* Together they keep a record within the room that a log reserves. */
enum { MOST_TAGS = 16, MOST_BYTES = 1024 };

enum epd_status epd_tag_parse(const char *text, struct epd_tag *tag, struct epd_error *err)
{
    const size_t length = strcspn(text, "=");
    char key[EPD_IDENTIFIER_SIZE + 1];
    size_t value_length;
    snprintf(key, sizeof key, "%.*s", (int)length, text);
    if (!text[length] || !epd_is_utf8(text) || epd_identifier_take(key, false, tag->key, NULL))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is not KEY=VALUE in UTF-8; write it as in lot=2611", text);
    epd_identifier_find(text + length + 1, &value_length);
    *tag->value = '\0';
    return value_length ? epd_identifier_take(text + length + 1, false, tag->value, err) : EPD_OK;
}

enum epd_status epd_tags_set(json_t **tags, const struct epd_tag *tag, struct epd_error *err)
{
    json_t *changed = *tags ? json_copy(*tags) : json_object(), *value;
    const char *key;
    size_t bytes = 0;
    if (json_object_set_new(changed, tag->key, json_string(tag->value)) != 0) {
        json_decref(changed);
        return epd_fail_memory(err);
    }
    json_object_foreach(changed, key, value) bytes += strlen(key) + json_string_length(value);
    if (json_object_size(changed) > MOST_TAGS || bytes > MOST_BYTES) {
        json_decref(changed);
        return epd_fail(err, EPD_ERR_INPUT,
                        "a record takes %d tags, of %d bytes in all; shorten them", MOST_TAGS,
                        MOST_BYTES);
    }
    json_decref(*tags);
    *tags = changed;
    return EPD_OK;
}

void epd_tags_describe(json_t *tags, struct epd_buffer *out)
{
    const char *key, *separator = "";
    json_t *value;
    json_object_foreach(tags, key, value)
    {
        epd_buffer_printf(out, "%s%s=%s", separator, key, epd_json_string(tags, key));
        separator = ", ";
    }
}
