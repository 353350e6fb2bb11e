/* The tally of tests and units that a station and a report share. */
#ifndef EPD_YIELD_H
#define EPD_YIELD_H

#include "epd/factory.h"

/* The passes and failures of one serial. Starts zeroed, and errors leave it so. */
struct epd_unit_tally {
    uint32_t tests, passes, first_time, last_time;
    bool passed_first, passed_last;
};

/* Starts zeroed. A unit is a serial that has passed or failed; errors count against none. */
struct epd_yield {
    size_t passed, failed, errors, refused;
    size_t units, passed_first, passed_last, retested, passed_twice;
};

/* Tests may come in any order; within one second, that order decides. `unit` may be NULL. */
void epd_yield_add_test(struct epd_yield *yield, struct epd_unit_tally *unit,
                        enum epd_verdict verdict, uint32_t time);
/* Counts a unit whose tests were added to another yield. */
void epd_yield_add_unit(struct epd_yield *yield, const struct epd_unit_tally *unit);
size_t epd_yield_tests(const struct epd_yield *yield);

/* NAN if `whole` is 0. */
double epd_share(size_t part, size_t whole);
/* Null if `whole` is 0. */
json_t *epd_share_json(size_t part, size_t whole);

#endif
