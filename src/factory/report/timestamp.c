#include "timestamp.h"

#include "epd/report.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <time.h>

/* Takes one of the characters in `before`, if any are given, and then exactly `count` digits. */
static bool take_digits(const char **cursor, const char *before, int count, int *value)
{
    const char *at = *cursor;
    if (*before && (!*at || !strchr(before, *at++)))
        return false;
    int number = 0;
    for (; count; count--, at++) {
        if (!isdigit((uint8_t)*at))
            return false;
        number = 10 * number + (*at - '0');
    }
    *cursor = at;
    *value = number;
    return true;
}

static bool parse_zone(const char *text, int *offset_s)
{
    const int sign = *text == '-' ? -1 : 1;
    int hours = 0, minutes = 0;
    if (*text == 'Z' || *text == 'z')
        text++;
    else if (take_digits(&text, "+-", 2, &hours))
        take_digits(&text, *text == ':' ? ":" : "", 2, &minutes);
    *offset_s = sign * (hours * EPD_HOUR_S + minutes * EPD_MINUTE_S);
    return !*text && hours < 24 && minutes < 60;
}

bool epd_timestamp_parse(const char *text, uint32_t *timestamp)
{
    int year, month, day, offset_s = 0;
    struct tm utc = { 0 };
    if (!take_digits(&text, "", 4, &year) || !take_digits(&text, "-", 2, &month) ||
        !take_digits(&text, "-", 2, &day))
        return false;
    if (*text) {
        if (!take_digits(&text, "Tt ", 2, &utc.tm_hour) || !take_digits(&text, ":", 2, &utc.tm_min))
            return false;
        if (take_digits(&text, ":", 2, &utc.tm_sec) && *text == '.')
            text += 1 + strspn(text + 1, "0123456789");
        if (!parse_zone(text, &offset_s) || utc.tm_min > 59 || utc.tm_sec > 59)
            return false;
    }
    utc.tm_year = year - 1900;
    utc.tm_mon = month - 1;
    utc.tm_mday = day;
    const int64_t seconds = (int64_t)timegm(&utc) - offset_s;
    *timestamp = (uint32_t)seconds;
    /* timegm turns the 30th of February into a day in March. */
    return utc.tm_mon == month - 1 && utc.tm_mday == day && seconds == *timestamp;
}

json_t *epd_timestamp_json(uint32_t timestamp)
{
    char text[32];
    const time_t seconds = (time_t)timestamp;
    struct tm utc;
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &utc));
    return json_string(text);
}

enum epd_status epd_report_parse_since(const char *text, uint32_t *since, struct epd_error *err)
{
    if (epd_timestamp_parse(text, since))
        return EPD_OK;
    double age_s;
    if (epd_parse_quantity(text, EPD_DURATION, 0, INFINITY, &age_s, NULL) != EPD_OK)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is no time; write 2026-01-31, 2026-01-31T06:00 (UTC), "
                        "2026-01-31T06:00+08:00, or an age such as 30min, 8h or 7d",
                        text);
    const double timestamp = (double)time(NULL) - age_s;
    *since = timestamp > 0 ? (uint32_t)timestamp : 0;
    return EPD_OK;
}

struct epd_periods epd_periods_cover(uint32_t first, uint32_t last)
{
    static const uint32_t lengths_s[] = { EPD_MINUTE_S,    5 * EPD_MINUTE_S, 15 * EPD_MINUTE_S,
                                          EPD_HOUR_S,      4 * EPD_HOUR_S,   EPD_DAY_S,
                                          7 * EPD_DAY_S,   30 * EPD_DAY_S,   365 * EPD_DAY_S,
                                          3650 * EPD_DAY_S };
    const uint32_t *length_s = lengths_s;
    while (last / *length_s - first / *length_s >= EPD_MAX_PERIODS)
        length_s++;
    return (struct epd_periods){ .start = first - first % *length_s,
                                 .length_s = *length_s,
                                 .count = last / *length_s - first / *length_s + 1 };
}

size_t epd_periods_find(const struct epd_periods *periods, uint32_t timestamp)
{
    return (timestamp - periods->start) / periods->length_s;
}
