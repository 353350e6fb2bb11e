/* The tests of each fixture, and which fixture stands out. */
#ifndef EPD_REPORT_FIXTURES_H
#define EPD_REPORT_FIXTURES_H

#include "entry.h"

#include "epd/yield.h"

/* The longest list in a summary. Its count is always whole. */
enum { EPD_MOST_LISTED = 1000 };

/* An object with "tests" and the three counts, which the caller owns. */
json_t *epd_verdicts_json(const struct epd_yield *yield);

struct epd_fixtures;

/* NULL if memory is short. */
struct epd_fixtures *epd_fixtures_create(void);
/* Accepts NULL. */
void epd_fixtures_free(struct epd_fixtures *fixtures);
/* Returns false if memory is short. */
bool epd_fixtures_add(struct epd_fixtures *fixtures, const struct epd_entry *test);
size_t epd_fixtures_count(const struct epd_fixtures *fixtures);
/* The worst first. The caller owns the list. */
json_t *epd_fixtures_summarise(const struct epd_fixtures *fixtures);

#endif
