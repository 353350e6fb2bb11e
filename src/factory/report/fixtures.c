#include "fixtures.h"

#include "index.h"

#include "epd/escape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct fixture {
    struct epd_cohort cohort;
    uint32_t error_time;
    char *last_error;
};

struct epd_fixtures {
    struct epd_index index;
    struct epd_buffer key;
};

struct epd_fixtures *epd_fixtures_create(void)
{
    struct epd_fixtures *fixtures = calloc(1, sizeof *fixtures);
    if (fixtures)
        fixtures->index.row_size = sizeof(struct fixture);
    return fixtures;
}

size_t epd_fixtures_count(const struct epd_fixtures *fixtures)
{
    return fixtures->index.count;
}

/* The station, a line end, and the fixture. */
static void make_key(const struct epd_entry *test, struct epd_buffer *key)
{
    epd_buffer_clear(key);
    epd_escape_line(key, test->station);
    epd_buffer_append(key, "\n", 1);
    epd_buffer_append(key, test->fixture, test->fixture_length);
}

bool epd_fixtures_add(struct epd_fixtures *fixtures, const struct epd_entry *test, uint32_t *number)
{
    enum { MESSAGE_BYTES = 400 };
    make_key(test, &fixtures->key);
    struct fixture *fixture = epd_index_get(&fixtures->index, epd_buffer_text(&fixtures->key));
    if (!fixture || fixtures->key.failed)
        return false;
    *number = (uint32_t)epd_index_number(&fixtures->index, fixture);
    /* A log with a new adapter on every line must not fill the memory with messages. */
    const bool has_room = fixture->last_error || fixtures->index.count <= EPD_MOST_LISTED;
    if (test->verdict == EPD_ERROR && test->time >= fixture->error_time && has_room) {
        free(fixture->last_error);
        fixture->last_error = strndup(test->message, MESSAGE_BYTES);
        fixture->error_time = test->time;
    }
    return true;
}

struct epd_cohort *epd_fixtures_cohort(struct epd_fixtures *fixtures, size_t number)
{
    return &((struct fixture *)epd_index_row(&fixtures->index, number))->cohort;
}

json_t *epd_fixtures_name(const struct epd_fixtures *fixtures, size_t number)
{
    const char *key = epd_index_name(&fixtures->index, number);
    const size_t length = strcspn(key, "\n");
    return json_pack("{ss% ss}", "station", key, length, "fixture", key + length + 1);
}

/* At least three cases, at twice the rate of all the others, and three standard errors above it. */
static bool stands_out(size_t cases, size_t trials, size_t all_cases, size_t all_trials)
{
    if (cases < 3 || trials == all_trials)
        return false;
    const size_t other_trials = all_trials - trials;
    const double rate = epd_share(cases, trials), pooled = epd_share(all_cases, all_trials),
                 other_rate = epd_share(all_cases - cases, other_trials);
    return rate >= 2 * other_rate &&
           rate - other_rate > 3 * sqrt(pooled * (1 - pooled) *
                                        (epd_share(1, trials) + epd_share(1, other_trials)));
}

static json_t *describe(const struct epd_fixtures *fixtures, size_t number,
                        const struct epd_unit_counts *all)
{
    const struct fixture *fixture = epd_index_row(&fixtures->index, number);
    const struct epd_yield *tests = &fixture->cohort.yield;
    const struct epd_unit_counts *own = &fixture->cohort.units;
    json_t *result = epd_fixtures_name(fixtures, number);
    json_object_update_new(result, epd_verdicts_json(tests));
    /* clang-format off */
    json_object_update_new(result, json_pack("{so so sI sI sb so}",
        "yield", epd_share_json(tests->passed, tests->passed + tests->failed),
        "error_rate", epd_share_json(tests->errors, epd_yield_tests(tests)),
        "units", (json_int_t)own->judged,
        "failed_units", (json_int_t)own->with_failure,
        "suspect", stands_out(own->with_error, own->all, all->with_error, all->all) ||
                   stands_out(own->with_failure, own->judged, all->with_failure, all->judged),
        "last_error", epd_json_text(fixture->last_error)));
    /* clang-format on */
    return result;
}

static double pass_rate(const struct epd_index *index, size_t number)
{
    const struct fixture *fixture = epd_index_row(index, number);
    return epd_share(fixture->cohort.yield.passed, epd_yield_tests(&fixture->cohort.yield));
}

static int worst_first(const void *one, const void *other, void *index)
{
    const uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    const double lead = pass_rate(index, a) - pass_rate(index, b);
    return lead != 0 ? (lead > 0) - (lead < 0)
                     : strverscmp(epd_index_name(index, a), epd_index_name(index, b));
}

json_t *epd_fixtures_summarise(const struct epd_fixtures *fixtures)
{
    const size_t count = fixtures->index.count;
    uint32_t *order = epd_index_sort(&fixtures->index, worst_first);
    if (!order)
        return NULL;
    struct epd_unit_counts all = { 0 };
    for (size_t i = 0; i < count; i++) {
        const struct fixture *fixture = epd_index_row(&fixtures->index, i);
        all.all += fixture->cohort.units.all;
        all.judged += fixture->cohort.units.judged;
        all.with_failure += fixture->cohort.units.with_failure;
        all.with_error += fixture->cohort.units.with_error;
    }
    json_t *list = json_array();
    for (size_t i = 0; i < count && i < EPD_MOST_LISTED; i++)
        json_array_append_new(list, describe(fixtures, order[i], &all));
    free(order);
    return list;
}

void epd_fixtures_free(struct epd_fixtures *fixtures)
{
    if (!fixtures)
        return;
    for (size_t i = 0; i < fixtures->index.count; i++)
        free(((struct fixture *)epd_index_row(&fixtures->index, i))->last_error);
    epd_index_free(&fixtures->index);
    epd_buffer_free(&fixtures->key);
    free(fixtures);
}
