/* From the tally to the figures of a report, as JSON. Text and the page are written from this. */
#include "tally.h"

static json_t *count_json(size_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *list_duplicates(const struct epd_report *report)
{
    json_t *list = json_array();
    for (size_t i = 0; i < report->units.count && json_array_size(list) < EPD_MOST_LISTED; i++) {
        const struct epd_unit_tally *unit = epd_index_row(&report->units, i);
        if (unit->passes < 2)
            continue;
        /* clang-format off */
        json_array_append_new(list, json_pack("{ss so so so}",
            "serial", epd_index_name(&report->units, i),
            "passes", count_json(unit->passes),
            "first", epd_timestamp_json(unit->first_time),
            "last", epd_timestamp_json(unit->last_time)));
        /* clang-format on */
    }
    return list;
}

/* All of them, as someone must find each. */
static json_t *list_rejects(const struct epd_index *units)
{
    json_t *list = json_array();
    for (size_t i = 0; i < units->count; i++) {
        const struct epd_unit_tally *unit = epd_index_row(units, i);
        if (unit->tests && !unit->passed_last)
            json_array_append_new(list, json_string(epd_index_name(units, i)));
    }
    return list;
}

/* Each with the verdict of its unit's last test, which tells whether it may have been shipped. */
static json_t *list_unknown_burns(const struct epd_report *report)
{
    json_t *list = json_deep_copy(report->unknown_burns);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *burn = json_array_get(list, i);
        const struct epd_unit_tally *unit =
            epd_index_find(&report->units, epd_json_string(burn, "serial"));
        json_object_set_new(burn, "final_verdict",
                            unit && unit->tests ? json_string(epd_verdict_name(
                                                      unit->passed_last ? EPD_PASS : EPD_FAIL))
                                                : json_null());
    }
    return list;
}

/* The most frequent first. */
static json_t *list_failures(const struct epd_index *steps)
{
    json_t *counts = json_object();
    for (size_t round = 0; round < steps->count; round++) {
        const char *name = NULL;
        uint32_t most = 0;
        for (size_t i = 0; i < steps->count; i++) {
            const struct epd_step_tally *step = epd_index_row(steps, i);
            if (step->failures > most && !json_object_get(counts, epd_index_name(steps, i))) {
                most = step->failures;
                name = epd_index_name(steps, i);
            }
        }
        if (name)
            json_object_set_new(counts, name, count_json(most));
    }
    return counts;
}

static json_t *list_measurements(const struct epd_index *steps, const struct epd_periods *periods)
{
    json_t *measurements = json_object();
    for (size_t i = 0; i < steps->count; i++) {
        const struct epd_step_tally *step = epd_index_row(steps, i);
        if (step->measurement.count)
            json_object_set_new(measurements, epd_index_name(steps, i),
                                epd_measurement_summarise(&step->measurement, periods));
    }
    return measurements;
}

/* A unit belongs to the period of its first test. */
static json_t *list_periods(const struct epd_report *report, const struct epd_periods *periods)
{
    struct epd_yield yields[EPD_MAX_PERIODS] = { 0 };
    const struct epd_test_mark *marks = (const struct epd_test_mark *)report->marks.bytes;
    for (size_t i = 0; i < report->marks.size / sizeof *marks; i++)
        epd_yield_add_test(&yields[epd_periods_find(periods, marks[i].time)], NULL,
                           marks[i].verdict, marks[i].time);
    for (size_t i = 0; i < report->units.count; i++) {
        const struct epd_unit_tally *unit = epd_index_row(&report->units, i);
        if (unit->tests)
            epd_yield_add_unit(&yields[epd_periods_find(periods, unit->first_time)], unit);
    }
    json_t *list = json_array();
    for (uint32_t i = 0; report->records > report->refresh_records && i < periods->count; i++) {
        /* clang-format off */
        json_t *period = json_pack("{so so so}",
            "start", epd_timestamp_json(periods->start + i * periods->length_s),
            "units", count_json(yields[i].units),
            "first_pass_yield", epd_share_json(yields[i].passed_first, yields[i].units));
        /* clang-format on */
        json_object_update_new(period, epd_verdicts_json(&yields[i]));
        json_array_append_new(list, period);
    }
    return list;
}

static json_t *describe_scope(const struct epd_report *report)
{
    const struct epd_report_filter *filter = report->filter;
    /* clang-format off */
    return json_pack("{sO so so so so so so so so so so sO}",
        "logs", report->logs,
        "since", filter->since ? epd_timestamp_json(filter->since) : json_null(),
        "station", epd_json_text(filter->station),
        "serial", epd_json_text(filter->serial),
        "tags", filter->tags ? json_incref(filter->tags) : json_object(),
        "records", count_json(report->records),
        "first", report->records ? epd_timestamp_json(report->first_time) : json_null(),
        "last", report->records ? epd_timestamp_json(report->last_time) : json_null(),
        "filtered_out", count_json(report->filtered_out),
        "simulated_left_out", count_json(filter->takes_simulated ? 0 : report->simulated),
        "simulated_included", count_json(filter->takes_simulated ? report->simulated : 0),
        "panels", report->panels);
    /* clang-format on */
}

json_t *epd_report_summarise(struct epd_report *report)
{
    const struct epd_yield yield = report->yield;
    json_t *by_unit = epd_report_go_by_unit(report);
    const struct epd_periods periods = epd_periods_cover(report->trend_start, report->trend_end);
    /* clang-format off */
    json_t *summary = json_pack("{so so so so so so so so so so}",
        "units", count_json(yield.units),
        "first_pass_yield", epd_share_json(yield.passed_first, yield.units),
        "final_yield", epd_share_json(yield.passed_last, yield.units),
        "first_pass_units", count_json(yield.passed_first),
        "final_pass_units", count_json(yield.passed_last),
        "retested_units", count_json(yield.retested),
        "failed_serials", list_rejects(&report->units),
        "refused", count_json(yield.refused),
        "serials_with_only_errors", count_json(report->units.count - yield.units),
        "tests_without_serial", count_json(report->without_serial));
    json_t *findings = json_pack("{so so so so so so sO so so so sO so so}",
        "failures_by_step", list_failures(&report->steps),
        "fixture_count", count_json(epd_fixtures_count(report->fixtures)),
        "fixtures", epd_fixtures_summarise(report->fixtures),
        "measurements", list_measurements(&report->steps, &periods),
        "duplicate_serial_count", count_json(yield.passed_twice),
        "duplicate_serials", list_duplicates(report),
        "burns", report->burns,
        "unknown_burn_count", count_json(report->unknown_burn_count),
        "unknown_burns", list_unknown_burns(report),
        "damaged_line_count", count_json(report->damaged_line_count),
        "damaged_lines", report->damaged_lines,
        "period_seconds", count_json(periods.length_s),
        "trend", list_periods(report, &periods));
    /* clang-format on */
    int failures = json_object_update_new(summary, epd_verdicts_json(&yield));
    failures |= json_object_update_new(summary, describe_scope(report));
    failures |= json_object_update_new(summary, findings);
    failures |= json_object_update_new(summary, by_unit);
    failures |= json_object_update_new(
        summary, json_pack("{so so so}", "refresh_records", count_json(report->refresh_records),
                           "soak_count", count_json(report->soaks.count), "soaks",
                           epd_soaks_summarise(&report->soaks)));
    if (report->filter->serial)
        failures |= json_object_set(summary, "history", report->history);
    if (!failures)
        return summary;
    json_decref(summary);
    return NULL;
}
