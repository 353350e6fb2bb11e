/* The yield of a fixture or a tag. Its tests come unit by unit, so it need keep only one unit. */
#ifndef EPD_REPORT_COHORT_H
#define EPD_REPORT_COHORT_H

#include "epd/yield.h"

/* What is kept of each test. */
struct epd_test_mark {
    uint32_t time, cycle_ms, order;
    uint32_t unit; /* its number plus one; 0 without a serial */
    uint32_t fixture, first_tag;
    uint16_t time_ms;
    uint8_t verdict, tag_count;
};

/* Here a test without a serial is a unit of its own. */
struct epd_unit_counts {
    size_t all, judged, with_failure, with_error;
};

/* Starts zeroed. */
struct epd_cohort {
    struct epd_yield yield;
    struct epd_unit_counts units;

    uint32_t unit;
    struct epd_unit_tally tally;
    bool had_error;
};

void epd_cohort_add(struct epd_cohort *cohort, const struct epd_test_mark *test);
/* An object with "tests" and the three counts, which the caller owns. */
json_t *epd_verdicts_json(const struct epd_yield *yield);

#endif
