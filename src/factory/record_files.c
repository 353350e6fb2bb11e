/* Sends a record to the files that were asked for, so that none of them tells another story. */
#include "epd/factory.h"

#include <string.h>
#include <unistd.h>

enum epd_status epd_records_prepare(const struct epd_records *records, struct epd_error *err)
{
    if (records->junit_path) {
        EPD_TRY(epd_file_set_aside(records->junit_path, err));
        EPD_TRY(epd_file_check_writable(records->junit_path, err));
    }
    return epd_log_check(records, err);
}

enum epd_status epd_records_log(const struct epd_records *records, const json_t *record,
                                enum epd_status status, struct epd_error *err)
{
    struct epd_error cause;
    enum epd_status written = epd_log_append(records, record, &cause);
    if (written == EPD_OK && records->print)
        written = records->print(records->watcher->ctx, record, &cause);
    return epd_keep_first_failure(status, written, &cause, records->watcher, err);
}

enum epd_status epd_records_log_refresh(const struct epd_records *records, unsigned number,
                                        const char *picture, const struct epd_outcome *outcome,
                                        enum epd_status status, struct epd_error *err)
{
    json_t *record = epd_record_create("refresh", &records->origin, status, err->message);
    /* These are a test's. */
    json_object_del(record, "cycle_ms");
    json_object_del(record, "limits_sha256");
    /* clang-format off */
    json_object_update_new(record, json_pack("{sI so ss? so so sb}",
        "number", (json_int_t)number,
        "picture", epd_json_text(picture),
        "mode", outcome ? epd_mode_names[outcome->mode] : NULL,
        "refresh_ms", outcome ? json_integer(outcome->refresh_ms) : json_null(),
        "celsius", outcome && outcome->has_celsius ? epd_json_number(outcome->celsius) : json_null(),
        "too_short", outcome && outcome->is_too_short));
    /* clang-format on */
    status = epd_records_log(records, record, status, err);
    json_decref(record);
    return status;
}

static enum epd_status write_report(const struct epd_records *records, const json_t *record,
                                    enum epd_status status, struct epd_error *err)
{
    struct epd_error cause;
    const enum epd_status written =
        records->junit_path ? epd_junit_write(records->junit_path, record, &cause) : EPD_OK;
    return epd_keep_first_failure(status, written, &cause, records->watcher, err);
}

static void describe(const struct epd_records *records, const struct epd_test *test,
                     enum epd_status status, const struct epd_error *err, json_t **record)
{
    json_decref(*record);
    *record = epd_record_create(test->was_turned_away ? "refusal" : "test", &records->origin,
                                status, err->message);
    json_object_set_new(*record, "steps", epd_record_steps(test));
    if (!test->calibrate)
        return;
    json_object_set_new(*record, "vcom_source",
                        json_string(epd_vcom_source_names[test->vcom_source]));
    json_object_set_new(*record, "calibration",
                        test->calibration ? json_incref(test->calibration)
                                          : epd_record_calibration(test, "none", NULL));
}

/* The log comes last, since a line cannot be taken back and a report can. */
enum epd_status epd_records_keep_test(const struct epd_records *records,
                                      const struct epd_test *test, enum epd_status status,
                                      json_t **record, struct epd_error *err)
{
    *record = NULL;
    describe(records, test, status, err, record);
    const enum epd_status reported = write_report(records, *record, status, err);
    if (reported != status)
        describe(records, test, reported, err, record);
    const enum epd_status logged = epd_records_log(records, *record, reported, err);
    if (logged == reported)
        return logged;
    describe(records, test, logged, err, record);
    if (records->junit_path && epd_junit_write(records->junit_path, *record, NULL) != EPD_OK &&
        truncate(records->junit_path, 0) != 0)
        epd_warn(records->watcher, "%s says that the unit passed, and could not be corrected",
                 records->junit_path);
    return logged;
}

/* The file's fault may be the very reason for the refusal. */
static bool is_usable(const struct epd_records *one_file, const struct epd_error *reason)
{
    struct epd_error cause;
    if (epd_records_prepare(one_file, &cause) == EPD_OK)
        return true;
    if (strcmp(cause.message, reason->message) != 0)
        epd_warn(one_file->watcher, "%s", cause.message);
    return false;
}

void epd_records_keep_refusal(const struct epd_records *records, const struct epd_test *test,
                              enum epd_status status, json_t **record, struct epd_error *err)
{
    struct epd_records usable = *records, report = *records, log = *records;
    report.log_path = log.junit_path = NULL;
    if (!is_usable(&report, err))
        usable.junit_path = NULL;
    if (epd_log_was_locked(err) || !is_usable(&log, err))
        usable.log_path = NULL;
    (void)epd_records_keep_test(&usable, test, status, record, err);
}
