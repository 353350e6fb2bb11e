/* The tests of each fixture, and which fixture stands out. */
#ifndef EPD_REPORT_FIXTURES_H
#define EPD_REPORT_FIXTURES_H

#include "cohort.h"
#include "entry.h"

/* The longest list in a summary. Its count is always whole. */
enum { EPD_MOST_LISTED = 1000 };

struct epd_fixtures;

/* NULL if memory is short. */
struct epd_fixtures *epd_fixtures_create(void);
/* Accepts NULL. */
void epd_fixtures_free(struct epd_fixtures *fixtures);
/* Finds the test's fixture, and keeps its last error. Returns false if memory is short. */
bool epd_fixtures_add(struct epd_fixtures *fixtures, const struct epd_entry *test,
                      uint32_t *number);
/* Where its tests are counted, once all were read. */
struct epd_cohort *epd_fixtures_cohort(struct epd_fixtures *fixtures, size_t number);
/* An object with "station" and "fixture", which the caller owns. */
json_t *epd_fixtures_name(const struct epd_fixtures *fixtures, size_t number);
size_t epd_fixtures_count(const struct epd_fixtures *fixtures);
/* The worst first. The caller owns the list. */
json_t *epd_fixtures_summarise(const struct epd_fixtures *fixtures);

#endif
