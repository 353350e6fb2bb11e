/* What is kept about one test or burn, as JSON. Logs and reports are written from this. */
#include "checks.h"
#include "report/timestamp.h"

#include "epd/host_clock.h"

#include <time.h>
#include <unistd.h>

static json_t *without_empty(json_t *tags)
{
    json_t *filled = json_object(), *value;
    const char *key;
    json_object_foreach(tags, key, value)
    {
        if (json_string_length(value))
            json_object_set(filled, key, value);
    }
    return filled;
}

json_t *epd_record_create(const char *kind, const struct epd_origin *origin, enum epd_status status,
                          const char *message)
{
    char host[256] = "";
    const char *limits = origin->limits_sha256;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    gethostname(host, sizeof host - 1);
    /* clang-format off */
    return json_pack("{si so ss so so ss* so so so ss sb ss so si sI so so}",
        "format", EPD_LOG_FORMAT,
        "time", epd_timestamp_json((uint32_t)now.tv_sec),
        "kind", kind,
        "serial", epd_json_text(origin->serial),
        "station", epd_json_text(origin->station ? origin->station : host),
        "fixture", origin->fixture,
        "adapter", epd_json_text(origin->adapter),
        "panel", epd_json_text(origin->model ? origin->model->name : NULL),
        "descriptor_sha256", epd_json_text(origin->model ? epd_model_digest(origin->model).hex : NULL),
        "version", EPD_VERSION,
        "simulated", origin->simulated,
        "verdict", epd_verdict_name(epd_verdict_of(status)),
        "message", epd_json_text(status == EPD_OK ? NULL : message),
        "time_ms", (int)(now.tv_nsec / 1000000),
        "cycle_ms", (json_int_t)(epd_host_now_ms() - origin->started_ms),
        "limits_sha256", epd_json_text(limits && *limits ? limits : NULL),
        "tags", without_empty(origin->tags));
    /* clang-format on */
}

static json_t *step_of(enum epd_check check, const struct epd_limit *limit,
                       const struct epd_result *result)
{
    struct epd_buffer limits = { 0 };
    epd_limit_describe(check, limit, &limits);
    const char *remark = *result->remark.message          ? result->remark.message
                         : result->verdict == EPD_SKIPPED ? "not reached"
                                                          : NULL;
    /* clang-format off */
    json_t *step = json_pack("{ss ss so so so so}",
        "name", epd_check_names[check],
        "verdict", epd_verdict_name(result->verdict),
        "value", result->is_number ? epd_json_number(result->number)
                                   : epd_json_text(*result->text ? result->text : NULL),
        "unit", epd_json_text(epd_check_kind(check)->unit),
        "limits", epd_json_text(limits.size ? epd_buffer_text(&limits) : NULL),
        "message", epd_json_text(remark));
    /* clang-format on */
    epd_buffer_free(&limits);
    if (limit->kind == EPD_LIMIT_RANGE) {
        json_object_set_new(step, "low", epd_json_number(limit->low));
        json_object_set_new(step, "high", epd_json_number(limit->high));
    }
    return step;
}

json_t *epd_record_steps(const struct epd_test *test)
{
    json_t *steps = json_array();
    const struct epd_check_list list = epd_test_list_checks(test);
    for (size_t i = 0; i < list.count; i++) {
        const enum epd_check check = list.items[i];
        json_array_append_new(steps,
                              step_of(check, &test->limits.of[check], &test->results[check]));
    }
    return steps;
}

json_t *epd_record_calibration(const struct epd_test *test, const char *outcome,
                               const double *volts)
{
    return json_pack("{ss ss so so*}", "mode", epd_calibrate_names[test->calibrate], "outcome",
                     outcome, "volts", volts ? epd_json_number(*volts) : json_null(),
                     "requested_volts",
                     test->given_volts != 0 ? epd_json_number(test->given_volts) : NULL);
}
