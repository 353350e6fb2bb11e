/* The steps of the production test that draw on the glass. */
#include "test_steps.h"

#include "epd/label.h"

/* How long each pattern stays for the operator. */
enum { LOOK_US = 2000000 };

static const struct epd_layout *full_layout(const struct epd_model *model)
{
    return &model->modes[EPD_MODE_FULL].layout;
}

/* Takes the picture's frame, which was made with `status`. */
static enum epd_status show(struct epd_run *run, struct epd_picture *picture,
                            enum epd_status status, struct epd_outcome *outcome,
                            struct epd_error *err)
{
    const struct epd_update update = { .picture = picture,
                                       .tuning = run->test->tuning,
                                       .serial = run->test->unit.serial };
    if (status == EPD_OK)
        status = epd_update_run(run->session, &update, &run->last, outcome, err);
    epd_frame_free(&picture->frame);
    return status;
}

static enum epd_status show_checker(struct epd_run *run, struct epd_outcome *outcome,
                                    struct epd_error *err)
{
    struct epd_picture picture = { 0 };
    const enum epd_status status =
        epd_pattern_draw("checker", full_layout(run->session->model), &picture.frame, err);
    return show(run, &picture, status, outcome, err);
}

static enum epd_status show_ink(struct epd_run *run, enum epd_ink ink, struct epd_error *err)
{
    const struct epd_layout *layout = full_layout(run->session->model);
    struct epd_picture picture = { 0 };
    const enum epd_status status =
        epd_frame_create(&picture.frame, layout->width, layout->height, ink, err);
    return show(run, &picture, status, &(struct epd_outcome){ 0 }, err);
}

enum epd_status epd_test_refresh(struct epd_run *run, struct epd_error *err)
{
    struct epd_outcome outcome = { 0 };
    EPD_TRY(show_checker(run, &outcome, err));
    return epd_result_set_number(run->result, run->check, outcome.refresh_ms);
}

enum epd_status epd_test_clear(struct epd_run *run, struct epd_error *err)
{
    EPD_TRY(show_ink(run, EPD_INK_WHITE, err));
    return epd_result_set_text(run->result, EPD_FLAG_GOOD);
}

/* A stuck pixel shows on a plain field of another ink, and bridged lines show in the checker. */
static enum epd_status show_patterns(struct epd_run *run, struct epd_error *err)
{
    const struct epd_palette *palette = &full_layout(run->session->model)->palette;
    for (size_t i = 0; i < palette->count; i++) {
        EPD_TRY(show_ink(run, palette->inks[i], err));
        EPD_TRY(epd_runner_pause(&run->controller->runner, LOOK_US, err));
    }
    return show_checker(run, &(struct epd_outcome){ 0 }, err);
}

enum epd_status epd_test_look(struct epd_run *run, struct epd_error *err)
{
    const struct epd_test_hooks *hooks = &run->test->hooks;
    enum epd_look answer = EPD_LOOK_AGAIN;
    while (answer == EPD_LOOK_AGAIN) {
        EPD_TRY(show_patterns(run, err));
        EPD_TRY(hooks->ask_look(hooks->ctx, &answer, err));
    }
    return epd_result_set_text(run->result, answer == EPD_LOOK_GOOD ? EPD_FLAG_GOOD : "rejected");
}

static enum epd_status draw_label(const char *serial, enum epd_verdict verdict,
                                  const struct epd_model *model, struct epd_picture *picture,
                                  struct epd_error *err)
{
    const struct epd_label label = { .lines = { { .text = epd_verdict_title(verdict) },
                                                { .text = serial } },
                                     .line_count = 2,
                                     .qr = serial,
                                     .rotate = EPD_ROTATE_AUTO };
    return epd_label_draw(&label, full_layout(model), NULL, picture, NULL, err);
}

enum epd_status epd_test_check_label(const struct epd_test *test, const struct epd_model *model,
                                     struct epd_error *err)
{
    if (!test->unit.serial)
        return epd_fail(err, EPD_ERR_INPUT, "--label draws the unit's serial; give --serial");
    struct epd_picture picture = { 0 };
    /* The longest of the verdicts. */
    const enum epd_status status = draw_label(test->unit.serial, EPD_ERROR, model, &picture, err);
    epd_frame_free(&picture.frame);
    if (status != EPD_OK)
        epd_error_prefix(err, "--label: ");
    return status;
}

enum epd_status epd_test_label(struct epd_run *run, struct epd_error *err)
{
    const enum epd_verdict verdict = run->has_error                   ? EPD_ERROR
                                     : epd_test_has_failed(run->test) ? EPD_FAIL
                                                                      : EPD_PASS;
    struct epd_picture picture = { 0 };
    const enum epd_status status =
        draw_label(run->test->unit.serial, verdict, run->session->model, &picture, err);
    EPD_TRY(show(run, &picture, status, &(struct epd_outcome){ 0 }, err));
    return epd_result_set_text(run->result, EPD_FLAG_GOOD);
}

enum epd_status epd_test_withdraw_label(struct epd_session *session, struct epd_test *test,
                                        struct epd_error *err)
{
    struct epd_result unrecorded = { 0 };
    struct epd_run run = {
        .session = session, .test = test, .has_error = true, .result = &unrecorded
    };
    const enum epd_status status = epd_test_label(&run, err);
    epd_frame_free(&run.last.frame);
    return epd_session_rest(session, status, err);
}
