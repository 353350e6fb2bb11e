/* A burn within the production test, and the step that burns the unit's serial. */
#include "test_steps.h"

#include <ctype.h>
#include <string.h>

struct burning {
    const struct epd_run *run;
    epd_test_burn_watch *on_outcome;
    struct epd_error *err;
};

static enum epd_status confirm(void *ctx, const struct epd_burn *burn)
{
    const struct burning *burning = ctx;
    const struct epd_test_hooks *hooks = &burning->run->test->hooks;
    if (!hooks->confirm_burn)
        return epd_fail(burning->err, EPD_ERR_REFUSED,
                        "nobody could be asked, so nothing was burnt");
    return hooks->confirm_burn(hooks->ctx, burn);
}

static void pass_on(void *ctx, const struct epd_burn *burn)
{
    const struct burning *burning = ctx;
    burning->on_outcome(burning->run, burn);
}

enum epd_status epd_test_burn(struct epd_run *run, struct epd_burn_request request,
                              epd_test_burn_watch *on_outcome, const char **outcome,
                              struct epd_error *err)
{
    const struct epd_test *test = run->test;
    struct burning burning = { run, on_outcome, err };
    struct epd_burn burn = {
        .request = request,
        .vcom_source = epd_vcom_source_names[test->vcom_source],
        .unit = test->unit,
        .records = test->records,
        .confirm = confirm,
        .on_outcome = on_outcome ? pass_on : NULL,
        .ctx = &burning,
    };
    burn.request.vpp = test->vpp;
    const enum epd_status status = epd_burn_run(run->session, &burn, err);
    epd_script_free(&burn.plan.script);
    *outcome = burn.outcome == EPD_BURN_DONE        ? "burnt"
               : burn.outcome == EPD_BURN_UNCHANGED ? "kept"
                                                    : NULL;
    return status;
}

enum epd_status epd_user_id_from_text(const char *text, struct epd_buffer *id,
                                      struct epd_error *err)
{
    const size_t length = strlen(text);
    for (size_t i = 0; i < length; i++)
        if (!isascii((uint8_t)text[i]))
            return epd_fail(err, EPD_ERR_INPUT,
                            "\"%s\" is not ASCII, as a user ID must be; check the scanner's "
                            "keyboard layout",
                            text);
    if (length > EPD_USER_ID_BYTES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the user ID holds %d characters, and \"%s\" has %zu; shorten it",
                        EPD_USER_ID_BYTES, text, length);
    epd_buffer_append(id, text, length);
    epd_buffer_repeat(id, 0, EPD_USER_ID_BYTES - length);
    return epd_buffer_check(id, err);
}

/* A burn by itself only refuses to clear a bit, and would turn the ID "S1" into "S3". */
enum epd_status epd_test_check_user_id(struct epd_run *run, struct epd_error *err)
{
    struct epd_otp otp;
    EPD_TRY(epd_controller_read_otp(run->controller, &otp, err));
    const struct epd_reading *held = epd_readings_find(&otp.readings, "user_id");
    if (!held)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "this %s has no user ID; leave out --burn-serial",
                        run->controller->chip->name);
    struct epd_buffer id = { 0 }, hex = { 0 };
    enum epd_status status = epd_user_id_from_text(run->test->unit.serial, &id, err);
    epd_buffer_hex(&hex, id.bytes, id.size, "");
    if (status == EPD_OK && held->text[strspn(held->text, "0")] &&
        strcmp(held->text, epd_buffer_text(&hex)) != 0)
        status = epd_fail(err, EPD_ERR_REFUSED,
                          "the user ID holds %s, which is not the serial %s, so nothing was burnt; "
                          "compare the label with \"epdctl otp user-id\"",
                          held->text, run->test->unit.serial);
    epd_buffer_free(&hex);
    epd_buffer_free(&id);
    return status;
}

enum epd_status epd_test_burn_serial(struct epd_run *run, struct epd_error *err)
{
    struct epd_buffer id = { 0 };
    const char *outcome = NULL;
    EPD_TRY(epd_test_check_user_id(run, err));
    enum epd_status status = epd_user_id_from_text(run->test->unit.serial, &id, err);
    const struct epd_burn_request request = { .target = EPD_CAN_USER_ID,
                                              .bytes = id.bytes,
                                              .size = id.size };
    if (status == EPD_OK)
        status = epd_test_burn(run, request, NULL, &outcome, err);
    if (outcome)
        epd_result_set_text(run->result, outcome);
    epd_buffer_free(&id);
    return status;
}
