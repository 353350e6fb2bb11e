/* The figures that need each unit's tests side by side. */
#include "tally.h"

#include <stdlib.h>
#include <string.h>

static int64_t end_ms(const struct epd_test_mark *test)
{
    return (int64_t)test->time * 1000 + test->time_ms;
}

static int by_unit_and_end(const void *one, const void *other)
{
    const struct epd_test_mark *a = one, *b = other;
    const int64_t lead = a->unit != b->unit       ? (int64_t)a->unit - b->unit
                         : end_ms(a) != end_ms(b) ? end_ms(a) - end_ms(b)
                                                  : (int64_t)a->order - b->order;
    return (lead > 0) - (lead < 0);
}

/* The unit's latest test so far, and its latest on another fixture than that. */
struct whereabouts {
    const struct epd_test_mark *last, *elsewhere;
    bool has_overlapped;
};

/* Returns an earlier test that ended on another fixture after this one began, once for a unit. */
static const struct epd_test_mark *find_overlap(struct whereabouts *unit,
                                                const struct epd_test_mark *test)
{
    if (!test->unit || !unit->last || unit->last->unit != test->unit)
        *unit = (struct whereabouts){ 0 };
    else if (unit->last->fixture != test->fixture)
        unit->elsewhere = unit->last;
    unit->last = test;
    if (unit->has_overlapped || !unit->elsewhere ||
        end_ms(unit->elsewhere) <= end_ms(test) - test->cycle_ms)
        return NULL;
    unit->has_overlapped = true;
    return unit->elsewhere;
}

static json_t *describe_overlap(const struct epd_report *report, const struct epd_test_mark *first,
                                const struct epd_test_mark *second)
{
    json_t *item = json_pack("{ss so}", "serial", epd_index_name(&report->units, first->unit - 1),
                             "time", epd_timestamp_json(first->time));
    json_t *other = epd_fixtures_name(report->fixtures, second->fixture);
    json_object_update_new(item, epd_fixtures_name(report->fixtures, first->fixture));
    json_object_set(item, "other_station", json_object_get(other, "station"));
    json_object_set(item, "other_fixture", json_object_get(other, "fixture"));
    json_decref(other);
    return item;
}

static int by_name(const void *one, const void *other, void *index)
{
    return strverscmp(epd_index_name(index, *(const uint32_t *)one),
                      epd_index_name(index, *(const uint32_t *)other));
}

static json_t *describe_tag(const struct epd_index *tags, size_t number)
{
    const struct epd_yield *yield =
        &((const struct epd_cohort *)epd_index_row(tags, number))->yield;
    const char *name = epd_index_name(tags, number), *sign = strchr(name, '=');
    /* clang-format off */
    json_t *item = json_pack("{ss% ss sI so so}",
        "key", name, (size_t)(sign - name),
        "value", sign + 1,
        "units", (json_int_t)yield->units,
        "first_pass_yield", epd_share_json(yield->passed_first, yield->units),
        "final_yield", epd_share_json(yield->passed_last, yield->units));
    /* clang-format on */
    json_object_update_new(item, epd_verdicts_json(yield));
    return item;
}

static json_t *list_tags(const struct epd_index *tags)
{
    uint32_t *order = epd_index_sort(tags, by_name);
    json_t *list = order ? json_array() : NULL;
    for (size_t i = 0; order && i < tags->count && i < EPD_MOST_LISTED; i++)
        json_array_append_new(list, describe_tag(tags, order[i]));
    free(order);
    return list;
}

json_t *epd_report_go_by_unit(struct epd_report *report)
{
    struct epd_test_mark *tests = (struct epd_test_mark *)report->marks.bytes;
    const size_t count = report->marks.size / sizeof *tests;
    const uint32_t *tags = (const uint32_t *)report->tags_of_marks.bytes;
    struct whereabouts unit = { 0 };
    json_t *overlaps = json_array();
    json_int_t overlap_count = 0;
    int64_t first_ms = INT64_MAX, last_ms = 0;
    if (count)
        qsort(tests, count, sizeof *tests, by_unit_and_end);
    for (size_t i = 0; i < count; i++) {
        const struct epd_test_mark *test = &tests[i], *other = find_overlap(&unit, test);
        if (other && overlap_count++ < EPD_MOST_LISTED)
            json_array_append_new(overlaps, describe_overlap(report, other, test));
        epd_cohort_add(epd_fixtures_cohort(report->fixtures, test->fixture), test);
        for (size_t k = 0; k < test->tag_count; k++)
            epd_cohort_add(epd_index_row(&report->tags, tags[test->first_tag + k]), test);
        if (end_ms(test) - test->cycle_ms < first_ms)
            first_ms = end_ms(test) - test->cycle_ms;
        last_ms = end_ms(test) > last_ms ? end_ms(test) : last_ms;
    }
    const size_t span_ms = count ? (size_t)(last_ms - first_ms) : 0;
    /* clang-format off */
    return json_pack("{so sI so sI so}",
        "units_per_hour", epd_share_json(report->yield.units * EPD_HOUR_S * 1000, span_ms),
        "tag_count", (json_int_t)report->tags.count,
        "yield_by_tag", list_tags(&report->tags),
        "overlapping_serial_count", overlap_count,
        "overlapping_serials", overlaps);
    /* clang-format on */
}
