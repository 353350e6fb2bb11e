/* Parses a series of JSON objects that mostly repeat each other, as the records of a log do. */
#ifndef EPD_JSON_SERIES_H
#define EPD_JSON_SERIES_H

#include "epd/buffer.h"

#include <jansson.h>

enum { EPD_JSON_PARTS = 64 };

struct epd_json_part {
    struct epd_buffer text; /* with the character that ended it, so that 12 does not match 123 */
    json_t *value;
};

/* Start it zeroed. It holds the last object's keys and values, and the items of its arrays. */
struct epd_json_series {
    struct epd_json_part members[EPD_JSON_PARTS], items[EPD_JSON_PARTS];
};

/* Gives what json_loads gives. The results share their values, so change only the top level. */
json_t *epd_json_series_parse(struct epd_json_series *series, const char *text);
void epd_json_series_free(struct epd_json_series *series);

#endif
