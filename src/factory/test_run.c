/* Runs the steps of the production test in order, and judges them. */
#include "test_steps.h"

#include <string.h>

enum epd_status epd_test_prepare(struct epd_test *test, const struct epd_model *model,
                                 struct epd_error *err)
{
    if (test->wants_label)
        EPD_TRY(epd_test_check_label(test, model, err));
    return test->calibrate ? EPD_OK
                           : epd_calibration_apply(&test->unit, &model->chip, &test->tuning, err);
}

static bool matches(enum epd_check check, const char *expected, const char *value)
{
    return check == EPD_CHECK_LUT_HASH ? strncmp(value, expected, strlen(expected)) == 0
                                       : strcmp(value, expected) == 0;
}

static enum epd_verdict judge(enum epd_check check, const struct epd_limit *limit,
                              const struct epd_result *result)
{
    bool passes = limit->kind != EPD_LIMIT_ONE_OF && epd_limit_admits(limit, result->number);
    for (const char *cursor = limit->expected; limit->kind == EPD_LIMIT_ONE_OF && *cursor;)
        passes |= matches(check, epd_word_next(&cursor).text, result->text);
    return passes ? EPD_PASS : EPD_FAIL;
}

static const char *reason_to_skip(const struct epd_run *run)
{
    const struct epd_test *test = run->test;
    if (run->limit->kind == EPD_LIMIT_SKIP)
        return "left out by the limits file";
    const struct epd_chip *chip = run->controller->chip;
    if (run->check == EPD_CHECK_TEMPERATURE && !run->limit->line && chip->can[EPD_CAN_TEMP] &&
        !chip->can[EPD_CAN_STATUS])
        return "this fixture may not be wired for reads; a limit for the step asks for it";
    if (epd_check_kind(run->check)->is_option && run->check != EPD_CHECK_LABEL &&
        epd_test_has_failed(test))
        return "the unit has failed already";
    if (run->check == EPD_CHECK_VCOM && test->calibrate &&
        test->results[EPD_CHECK_CALIBRATE].verdict != EPD_PASS)
        return "the unit was not calibrated";
    return NULL;
}

static enum epd_verdict judge_unsupported(const struct epd_run *run)
{
    /* No unit may pass without what the command line asked for. */
    if (epd_check_kind(run->check)->is_option ||
        (run->check == EPD_CHECK_VCOM_MEASURED && run->test->calibrate))
        return EPD_ERROR;
    /* The chip could be read, so it is the wiring that cannot. */
    if (run->check == EPD_CHECK_READ_PATH && run->controller->chip->can[EPD_CAN_STATUS])
        return EPD_ERROR;
    /* A unit that lacks what the limits file asks for is not the unit that it describes. */
    return run->limit->line ? EPD_FAIL : EPD_SKIPPED;
}

/* Fails only for what ends the test. */
static enum epd_status run_step(struct epd_run *run, struct epd_error *err)
{
    struct epd_result *result = run->result;
    const char *reason = reason_to_skip(run);
    if (reason) {
        epd_error_set(&result->remark, "%s", reason);
        return EPD_OK;
    }
    enum epd_status status = epd_check_asks_chip(run->check, &run->test->limits)
                                 ? epd_check_require(run->check, run->controller->chip, err)
                                 : EPD_OK;
    if (status == EPD_OK)
        status = epd_test_step_of(run->check)(run, err);
    if (status == EPD_OK) {
        result->verdict = judge(run->check, run->limit, result);
        return EPD_OK;
    }
    result->remark = *err;
    result->verdict =
        status == EPD_ERR_UNSUPPORTED ? judge_unsupported(run) : epd_verdict_of(status);
    if (result->verdict != EPD_ERROR)
        return EPD_OK;
    const bool lacks_reads = run->check == EPD_CHECK_READ_PATH &&
                             (status == EPD_ERR_PANEL || status == EPD_ERR_UNSUPPORTED) &&
                             !run->test->calibrate && !run->test->burns_serial;
    return epd_fail(
        err, status, "step %s: %s%s", epd_check_names[run->check], result->remark.message,
        lacks_reads ? ". A fixture that cannot read needs the limit \"read-path skip\"" : "");
}

static void describe_failure(const struct epd_test *test, enum epd_check check,
                             struct epd_buffer *out)
{
    const struct epd_result *result = &test->results[check];
    if (!*result->text) {
        epd_buffer_printf(out, "%s: %s", epd_check_names[check], result->remark.message);
        return;
    }
    epd_buffer_printf(out, "%s is %s, expected ", epd_check_names[check], result->text);
    epd_limit_describe(check, &test->limits.of[check], out);
}

static enum epd_status sum_up(const struct epd_test *test, const struct epd_check_list *list,
                              struct epd_error *err)
{
    if (!epd_test_has_failed(test))
        return EPD_OK;
    struct epd_buffer failures = { 0 };
    for (size_t i = 0; i < list->count; i++) {
        if (test->results[list->items[i]].verdict != EPD_FAIL)
            continue;
        epd_buffer_printf(&failures, "%s", failures.size ? "; " : "");
        describe_failure(test, list->items[i], &failures);
    }
    epd_error_set(err, "the unit failed: %s", epd_buffer_text(&failures));
    epd_buffer_free(&failures);
    return EPD_ERR_VERIFY;
}

static bool can_still_draw(enum epd_status status)
{
    return status != EPD_ERR_ADAPTER && status != EPD_ERR_PANEL && status != EPD_ERR_STOPPED;
}

enum epd_status epd_test_run(struct epd_session *session, struct epd_test *test,
                             struct epd_error *err)
{
    const struct epd_check_list list = epd_test_list_checks(test);
    struct epd_run run = { .session = session, .controller = &session->controller, .test = test };
    enum epd_status status = EPD_OK;
    epd_session_forget_frame(session);
    for (size_t i = 0; i < list.count; i++) {
        run.check = list.items[i];
        run.result = &test->results[run.check];
        run.limit = &test->limits.of[run.check];
        run.has_error = status != EPD_OK;
        /* The label of an earlier run must not stand for this one. */
        if (run.has_error && !(run.check == EPD_CHECK_LABEL && can_still_draw(status)))
            continue;
        if (test->hooks.on_step)
            test->hooks.on_step(test->hooks.ctx, epd_check_names[run.check], i, list.count);
        if (run.has_error)
            (void)run_step(&run, &(struct epd_error){ "" });
        else
            status = run_step(&run, err);
    }
    epd_frame_free(&run.last.frame);
    /* An open pin can rest at the idle level too. */
    if (test->results[EPD_CHECK_WIRING].verdict == EPD_PASS &&
        !session->controller.runner.busy_is_proven)
        test->results[EPD_CHECK_WIRING] =
            (struct epd_result){ .remark = { "BUSY was not seen to move" } };
    EPD_TRY(epd_session_rest(session, status, err));
    return sum_up(test, &list, err);
}
