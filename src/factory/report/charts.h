/* The page's charts, as inline SVG. Each takes parts of a summary. */
#ifndef EPD_REPORT_CHARTS_H
#define EPD_REPORT_CHARTS_H

#include "epd/json.h"

void epd_chart_yield(const json_t *periods, struct epd_buffer *out);
void epd_chart_tests(const json_t *periods, struct epd_buffer *out);
void epd_chart_histogram(const json_t *measurement, struct epd_buffer *out);
void epd_chart_drift(const json_t *measurement, const json_t *periods, struct epd_buffer *out);
void epd_chart_cycles(const json_t *soak, const json_t *measurement, const char *caption,
                      struct epd_buffer *out);

#endif
