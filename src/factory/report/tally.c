#include "tally.h"

#include "log_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_STEP_NAMES = 100, MOST_DAMAGE_WARNINGS = 20 };

struct epd_report *epd_report_create(const struct epd_report_filter *filter,
                                     const struct epd_watcher *watcher)
{
    struct epd_report *report = malloc(sizeof *report);
    if (!report)
        return NULL;
    *report = (struct epd_report){ .filter = filter,
                                   .watcher = watcher,
                                   .files = { .row_size = sizeof(bool) },
                                   .logs = json_array(),
                                   .units = { .row_size = sizeof(struct epd_unit_tally) },
                                   .steps = { .row_size = sizeof(struct epd_step_tally) },
                                   .tags = { .row_size = sizeof(struct epd_cohort) },
                                   .soaks = epd_soaks_create(),
                                   .history = json_array(),
                                   .panels = json_object(),
                                   .burns = json_object(),
                                   .unknown_burns = json_array(),
                                   .damaged_lines = json_array() };
    report->fixtures = epd_fixtures_create();
    if (report->fixtures)
        return report;
    epd_report_free(report);
    return NULL;
}

void epd_report_free(struct epd_report *report)
{
    if (!report)
        return;
    for (size_t i = 0; i < report->steps.count; i++) {
        struct epd_step_tally *step = epd_index_row(&report->steps, i);
        epd_measurement_free(&step->measurement);
    }
    epd_index_free(&report->files);
    epd_index_free(&report->units);
    epd_index_free(&report->steps);
    epd_fixtures_free(report->fixtures);
    epd_index_free(&report->tags);
    epd_soaks_free(&report->soaks);
    epd_buffer_free(&report->marks);
    epd_buffer_free(&report->tags_of_marks);
    json_decref(report->history);
    json_decref(report->logs);
    json_decref(report->panels);
    json_decref(report->burns);
    json_decref(report->unknown_burns);
    json_decref(report->damaged_lines);
    free(report);
}

static void count_name(json_t *counts, const char *name)
{
    json_t *count = json_object_get(counts, name);
    if (count)
        json_integer_set(count, json_integer_value(count) + 1);
    else if (*name && json_object_size(counts) < EPD_MOST_LISTED)
        json_object_set_new(counts, name, json_integer(1));
}

static enum epd_status get_step(struct epd_report *report, const char *name,
                                struct epd_step_tally **step, struct epd_error *err)
{
    *step = epd_index_get(&report->steps, name);
    if (!*step)
        return epd_fail_memory(err);
    if (report->steps.count > MOST_STEP_NAMES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the logs name more than %d steps; check that epdctl wrote them",
                        MOST_STEP_NAMES);
    return EPD_OK;
}

static enum epd_status count_steps(struct epd_report *report, const struct epd_entry *test,
                                   struct epd_error *err)
{
    struct epd_step_tally *tally;
    bool lacks_cause = test->verdict == EPD_FAIL;
    for (size_t i = 0; i < json_array_size(test->steps); i++) {
        const json_t *step = json_array_get(test->steps, i);
        const bool has_failed = strcmp(epd_json_string(step, "verdict"), "fail") == 0,
                   is_number = json_is_number(json_object_get(step, "value"));
        if (!has_failed && !is_number)
            continue;
        EPD_TRY(get_step(report, epd_json_string(step, "name"), &tally, err));
        tally->failures += has_failed;
        lacks_cause &= !has_failed;
        if (is_number && !epd_measurement_add(&tally->measurement, step, test->time))
            return epd_fail_memory(err);
    }
    if (lacks_cause) {
        EPD_TRY(get_step(report, "(no step)", &tally, err));
        tally->failures++;
    }
    return EPD_OK;
}

/* Returns false if memory is short. */
static bool mark_tags(struct epd_report *report, json_t *tags, struct epd_test_mark *mark)
{
    struct epd_buffer name = { 0 };
    const char *key;
    json_t *value;
    mark->first_tag = (uint32_t)(report->tags_of_marks.size / sizeof(uint32_t));
    json_object_foreach(tags, key, value)
    {
        epd_buffer_clear(&name);
        epd_buffer_printf(&name, "%s=%s", key, epd_json_string(tags, key));
        const void *row = name.failed ? NULL : epd_index_get(&report->tags, epd_buffer_text(&name));
        const uint32_t number = row ? (uint32_t)epd_index_number(&report->tags, row) : 0;
        report->tags_of_marks.failed |= !row;
        epd_buffer_append(&report->tags_of_marks, &number, sizeof number);
        mark->tag_count++;
    }
    epd_buffer_free(&name);
    return !report->tags_of_marks.failed;
}

static enum epd_status count_test(struct epd_report *report, const struct epd_entry *test,
                                  struct epd_error *err)
{
    struct epd_unit_tally *unit =
        *test->serial ? epd_index_get(&report->units, test->serial) : NULL;
    struct epd_test_mark mark = {
        .time = test->time,
        .time_ms = test->time_ms,
        .cycle_ms = test->cycle_ms,
        .order = (uint32_t)report->records,
        .unit = unit ? (uint32_t)epd_index_number(&report->units, unit) + 1 : 0,
        .verdict = (uint8_t)test->verdict,
    };
    if ((*test->serial && !unit) || !epd_fixtures_add(report->fixtures, test, &mark.fixture) ||
        !mark_tags(report, test->tags, &mark))
        return epd_fail_memory(err);
    epd_buffer_append(&report->marks, &mark, sizeof mark);
    EPD_TRY(epd_buffer_check(&report->marks, err));
    epd_yield_add_test(&report->yield, unit, test->verdict, test->time);
    /* An error says nothing about the unit, and casts doubt on what was measured before it. */
    if (test->verdict == EPD_ERROR)
        return EPD_OK;
    report->without_serial += !unit;
    count_name(report->panels, test->panel);
    return count_steps(report, test, err);
}

static void count_burn(struct epd_report *report, const struct epd_entry *burn)
{
    count_name(report->burns, burn->outcome);
    if (strcmp(burn->outcome, "unknown") != 0 || report->unknown_burn_count++ >= EPD_MOST_LISTED)
        return;
    /* clang-format off */
    json_array_append_new(report->unknown_burns, json_pack("{ss? so ss ss% ss}",
        "serial", *burn->serial ? burn->serial : NULL,
        "time", epd_timestamp_json(burn->time),
        "station", burn->station,
        "fixture", burn->fixture, burn->fixture_length,
        "target", burn->target));
    /* clang-format on */
}

/* In order of time, and within one second in the order of reading. */
static void add_to_history(json_t *history, const struct epd_entry *entry)
{
    size_t place = json_array_size(history);
    uint32_t time;
    while (
        place &&
        epd_timestamp_parse(epd_json_string(json_array_get(history, place - 1), "time"), &time) &&
        time > entry->time)
        place--;
    json_array_insert(history, place, entry->record);
    if (json_array_size(history) > EPD_MOST_LISTED)
        json_array_remove(history, EPD_MOST_LISTED);
}

static bool is_wanted(const struct epd_report_filter *filter, const struct epd_entry *entry)
{
    const char *key;
    json_t *value;
    json_object_foreach(filter->tags, key, value)
    {
        if (strcmp(json_string_value(value), epd_json_string(entry->tags, key)) != 0)
            return false;
    }
    return entry->time >= filter->since &&
           (!filter->station || epd_identifier_equal(filter->station, entry->station)) &&
           (!filter->serial || epd_identifier_equal(filter->serial, entry->serial));
}

static enum epd_status count_entry(void *ctx, const struct epd_entry *entry, struct epd_error *err)
{
    struct epd_report *report = ctx;
    const struct epd_report_filter *filter = report->filter;
    if (!is_wanted(filter, entry)) {
        report->filtered_out++;
        return EPD_OK;
    }
    report->simulated += entry->is_simulated;
    if (entry->is_simulated && !filter->takes_simulated)
        return EPD_OK;
    if (!report->records++ || entry->time < report->first_time)
        report->first_time = entry->time;
    if (entry->time > report->last_time)
        report->last_time = entry->time;
    if (entry->kind == EPD_ENTRY_REFRESH) {
        report->refresh_records++;
        return epd_soaks_add(&report->soaks, entry) ? EPD_OK : epd_fail_memory(err);
    }
    if (report->records - report->refresh_records == 1 || entry->time < report->trend_start)
        report->trend_start = entry->time;
    if (entry->time > report->trend_end)
        report->trend_end = entry->time;
    if (filter->serial)
        add_to_history(report->history, entry);
    report->yield.refused += entry->kind == EPD_ENTRY_REFUSAL;
    if (entry->kind == EPD_ENTRY_BURN)
        count_burn(report, entry);
    return entry->kind == EPD_ENTRY_TEST ? count_test(report, entry, err) : EPD_OK;
}

static void count_damage(void *ctx, const char *file, uint64_t line, const char *flaw)
{
    struct epd_report *report = ctx;
    const size_t earlier = report->damaged_line_count++;
    if (earlier < EPD_MOST_LISTED)
        json_array_append_new(report->damaged_lines,
                              json_pack("{so sI ss}", "file", epd_json_text(file), "line",
                                        (json_int_t)line, "reason", flaw));
    if (earlier < MOST_DAMAGE_WARNINGS)
        epd_warn(report->watcher, "%s:%" PRIu64 ": skipped a damaged line: %s", file, line, flaw);
    else if (earlier == MOST_DAMAGE_WARNINGS)
        epd_warn(report->watcher, "more lines are damaged; --json lists the first %d",
                 EPD_MOST_LISTED);
}

/* Two patterns that match one log would make a duplicate of every serial in it. */
static bool was_read(struct epd_report *report, const char *path)
{
    struct stat info;
    char identity[48];
    if (stat(path, &info) != 0 || !S_ISREG(info.st_mode))
        return false;
    snprintf(identity, sizeof identity, "%jx:%jx", (uintmax_t)info.st_dev, (uintmax_t)info.st_ino);
    const bool is_known = epd_index_find(&report->files, identity);
    epd_index_get(&report->files, identity);
    return is_known;
}

enum epd_status epd_report_add_file(struct epd_report *report, const char *path,
                                    struct epd_error *err)
{
    const struct epd_log_visitor visitor = { report, count_entry, count_damage, report->watcher,
                                             NULL };
    if (was_read(report, path)) {
        epd_warn(report->watcher, "%s was named twice, and counts once", path);
        return EPD_OK;
    }
    json_array_append_new(report->logs, epd_json_text(epd_path_shown(path)));
    struct epd_log_reader *reader;
    enum epd_status status = epd_log_open(path, &visitor, &reader, err);
    if (status == EPD_OK)
        status = epd_log_read_on(reader, err);
    epd_log_close(reader);
    return status;
}
