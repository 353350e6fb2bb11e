/* The numbers that one step gave, and their statistics. */
#ifndef EPD_REPORT_MEASUREMENT_H
#define EPD_REPORT_MEASUREMENT_H

#include "timestamp.h"

/* Starts zeroed. */
struct epd_measurement {
    size_t count;
    struct epd_buffer values, times; /* double and uint32_t */
    char unit[16];
    /* The latest limits; NAN for an end that is open. */
    bool has_limits, limits_changed;
    double low, high;
    uint32_t limits_time;
};

/* Takes a step whose value is a number. Returns false if memory is short. */
bool epd_measurement_add(struct epd_measurement *measurement, const json_t *step, uint32_t time);
/* Needs one value at least. The caller owns the result. */
json_t *epd_measurement_summarise(const struct epd_measurement *measurement,
                                  const struct epd_periods *periods);
void epd_measurement_free(struct epd_measurement *measurement);

/* A figure that cannot be given is NAN in C and null in JSON. */
json_t *epd_figure_json(double figure);
double epd_figure_of(const json_t *object, const char *key);

#endif
