/* Times as logs write them, held as seconds since 1970 in UTC. */
#ifndef EPD_REPORT_TIMESTAMP_H
#define EPD_REPORT_TIMESTAMP_H

#include "epd/json.h"

enum { EPD_MINUTE_S = 60, EPD_HOUR_S = 3600, EPD_DAY_S = 86400 };

/* ISO 8601, from a date alone to seconds and a zone. Without a zone it is UTC. */
bool epd_timestamp_parse(const char *text, uint32_t *timestamp);
json_t *epd_timestamp_json(uint32_t timestamp);

/* Equal stretches of time that cover a report, for its trends. */
enum { EPD_MAX_PERIODS = 60 };

struct epd_periods {
    uint32_t start, length_s;
    size_t count;
};

struct epd_periods epd_periods_cover(uint32_t first, uint32_t last);
size_t epd_periods_find(const struct epd_periods *periods, uint32_t timestamp);

#endif
