/* Jansson parses every key and value, unless the same text stood in its place the last time. */
#include "epd/json_series.h"

#include <string.h>

struct walk {
    const char *at, *end;
    struct epd_json_series *series;
    size_t members, items;
};

static bool accept(struct walk *walk, char mark)
{
    const bool is_there = *walk->at == mark;
    walk->at += is_there;
    return is_there;
}

/* The part keeps the value. */
static json_t *take_part(struct walk *walk, struct epd_json_part *parts, size_t *count)
{
    struct epd_json_part *part = &parts[(*count)++ % EPD_JSON_PARTS];
    const size_t left = (size_t)(walk->end - walk->at);
    if (!part->value || part->text.size > left ||
        memcmp(walk->at, part->text.bytes, part->text.size) != 0) {
        json_error_t stop;
        json_decref(part->value);
        part->value = json_loadb(walk->at, left, JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &stop);
        epd_buffer_clear(&part->text);
        if (part->value)
            epd_buffer_append(&part->text, walk->at, (size_t)stop.position + 1);
    }
    if (part->text.failed) {
        json_decref(part->value);
        part->value = NULL;
    }
    walk->at += part->value ? part->text.size - 1 : 0;
    return part->value;
}

static json_t *take_value(struct walk *walk)
{
    if (walk->at[0] != '[' || walk->at[1] == ']')
        return json_incref(take_part(walk, walk->series->members, &walk->members));
    json_t *array = json_array();
    bool is_sound = accept(walk, '[');
    do
        is_sound &=
            json_array_append(array, take_part(walk, walk->series->items, &walk->items)) == 0;
    while (is_sound && accept(walk, ','));
    if (is_sound && accept(walk, ']'))
        return array;
    json_decref(array);
    return NULL;
}

static bool take_member(struct walk *walk, json_t *object)
{
    const char *key = json_string_value(take_part(walk, walk->series->members, &walk->members));
    return key && accept(walk, ':') &&
           json_object_set_new_nocheck(object, key, take_value(walk)) == 0;
}

json_t *epd_json_series_parse(struct epd_json_series *series, const char *text)
{
    struct walk walk = { .at = text, .end = text + strlen(text), .series = series };
    json_t *object = json_object();
    bool is_sound = accept(&walk, '{') && take_member(&walk, object);
    while (is_sound && accept(&walk, ','))
        is_sound = take_member(&walk, object);
    if (is_sound && accept(&walk, '}') && walk.at == walk.end)
        return object;
    /* Text that is laid out in another way, or is no JSON. */
    json_decref(object);
    return json_loads(text, 0, NULL);
}

void epd_json_series_free(struct epd_json_series *series)
{
    for (size_t i = 0; i < EPD_JSON_PARTS; i++) {
        json_decref(series->members[i].value);
        json_decref(series->items[i].value);
        epd_buffer_free(&series->members[i].text);
        epd_buffer_free(&series->items[i].text);
    }
}
