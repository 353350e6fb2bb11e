/* What is kept of the records while they are read. */
#ifndef EPD_REPORT_TALLY_H
#define EPD_REPORT_TALLY_H

#include "fixtures.h"
#include "index.h"
#include "measurement.h"
#include "soaks.h"

#include "epd/report.h"

struct epd_step_tally {
    uint32_t failures;
    struct epd_measurement measurement;
};

struct epd_report {
    const struct epd_report_filter *filter;
    const struct epd_watcher *watcher;
    struct epd_index files; /* by device and inode */
    json_t *logs;

    size_t records, filtered_out, simulated, without_serial;
    uint32_t first_time, last_time;
    size_t refresh_records;
    uint32_t trend_start, trend_end; /* those times again, without the refreshes */
    struct epd_buffer marks;         /* struct epd_test_mark */
    struct epd_index units;          /* struct epd_unit_tally */
    struct epd_index steps;          /* struct epd_step_tally */
    struct epd_index tags;           /* struct epd_cohort, by KEY=VALUE */
    struct epd_buffer tags_of_marks; /* uint32_t */
    struct epd_index soaks;
    struct epd_yield yield;
    struct epd_fixtures *fixtures;
    json_t *panels, *burns; /* counts by name */

    size_t unknown_burn_count, damaged_line_count;
    json_t *unknown_burns, *damaged_lines, *history;
};

/* by_unit.c. Counts the tests of fixtures and tags, and returns its part of the summary. */
json_t *epd_report_go_by_unit(struct epd_report *report);

#endif
