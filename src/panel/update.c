#include "epd/update.h"

#include "panel/state/last_frame.h"
#include "send_steps.h"
#include "trial_lut.h"

#include <math.h>
#include <string.h>

static const char full_is_due[] = "one is due, to clear ghosts";

struct frames {
    struct epd_frame next;
    const struct epd_frame *old;
    unsigned rotation;
};

static enum epd_status check_patch(const struct epd_model *model, const struct epd_update *update,
                                   unsigned rotation, struct epd_error *err)
{
    struct epd_frame glass = { 0 };
    EPD_TRY(epd_frame_create(&glass, model->glass.width, model->glass.height, EPD_INK_WHITE, err));
    const enum epd_status status =
        epd_frame_place(&glass, &update->picture->frame, update->x, update->y, rotation, err);
    epd_frame_free(&glass);
    return status;
}

/* NULL where --lut takes its place, or the mode has none. */
static const struct epd_ranged_lut *range_of(const struct epd_mode *mode,
                                             const struct epd_tuning *tuning,
                                             const struct epd_watcher *watcher)
{
    return tuning->lut
               ? NULL
               : epd_mode_find_range(mode, tuning->has_celsius ? tuning->celsius : EPD_ROOM_CELSIUS,
                                     tuning->has_celsius ? watcher : NULL);
}

enum epd_status epd_mode_build_steps(const struct epd_chip *chip, const struct epd_mode *mode,
                                     const struct epd_tuning *tuning, const struct epd_frame *old,
                                     const struct epd_frame *next,
                                     const struct epd_watcher *watcher, struct epd_script *script,
                                     struct epd_error *err)
{
    struct epd_tuning chosen = *tuning;
    const struct epd_ranged_lut *range = range_of(mode, tuning, watcher);
    if (range) {
        chosen.lut = &range->lut;
        chosen.has_celsius = false;
    }
    epd_mode_fill_in(mode, old, next, script);
    return epd_chip_tune(chip, &chosen, watcher, script, err);
}

struct epd_refresh_time epd_mode_time(const struct epd_mode *mode, const struct epd_tuning *tuning)
{
    const struct epd_ranged_lut *range = range_of(mode, tuning, NULL);
    const struct epd_lut *lut = range ? &range->lut : tuning->lut;
    if (!lut)
        return mode->time;
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    const double duration_ms =
        fmin(epd_waveform_ms(&waveform, EPD_SLOWEST_FRAME_HZ), EPD_MAX_WAIT_S * 1000);
    return (struct epd_refresh_time){ .timeout_ms = mode->time.timeout_ms + (unsigned)duration_ms };
}

/* A shorter --timeout is no reason to refuse what the descriptor itself sends. */
static enum epd_status check_durations(const struct epd_model *model,
                                       const struct epd_update *update,
                                       const struct epd_watcher *watcher, struct epd_error *err)
{
    const struct epd_mode *mode = &model->modes[update->mode];
    const unsigned panels_ms = (unsigned)fmax(mode->time.timeout_ms, model->chip.busy.timeout_ms),
                   longer_ms = (unsigned)fmax(panels_ms, update->timeout_ms);
    if (update->tuning.lut)
        return epd_lut_check_duration(
            update->tuning.lut, update->timeout_ms ? update->timeout_ms : panels_ms, watcher, err);
    for (size_t i = 0; i < mode->range_count; i++)
        EPD_TRY(epd_line_blame(&mode->ranges[i].heading,
                               epd_lut_check_duration(&mode->ranges[i].lut, longer_ms, NULL, err),
                               err));
    const struct epd_lut_layout *layout = epd_chip_mode_layout(&model->chip, &mode->script);
    struct epd_lut own;
    if (mode->range_count || !layout || !epd_lut_extract(layout, &mode->script, &own))
        return EPD_OK;
    const struct epd_step *table = epd_script_find_last(
        &mode->script, epd_script_find_refresh(&mode->script), own.tables[0].opcode);
    return epd_line_blame(&table->line, epd_lut_check_duration(&own, longer_ms, NULL, err), err);
}

enum epd_status epd_update_check(const struct epd_model *model, const struct epd_update *update,
                                 const struct epd_watcher *watcher, struct epd_error *err)
{
    EPD_TRY(epd_model_require_mode(model, update->mode, err));
    if (update->is_patch && update->patch_rotation != EPD_ROTATE_AUTO)
        EPD_TRY(check_patch(model, update, (unsigned)update->patch_rotation, err));
    const struct epd_mode *mode = &model->modes[update->mode];
    EPD_TRY(check_durations(model, update, watcher, err));
    if (update->tuning.lut)
        EPD_TRY(epd_trial_lut_check(&model->chip, mode, &update->tuning, watcher, err));
    struct epd_script script = { 0 };
    const enum epd_status status = epd_mode_build_steps(&model->chip, mode, &update->tuning, NULL,
                                                        NULL, watcher, &script, err);
    epd_script_free(&script);
    return status;
}

/* For a panel that takes its temperature from the host. */
static double told_celsius(const struct epd_model *model, const struct epd_tuning *tuning)
{
    return tuning->has_celsius ? tuning->celsius : model->chip.host_temperature.celsius;
}

bool epd_mode_suits_told_temperature(const struct epd_model *model, enum epd_mode_kind kind,
                                     const struct epd_tuning *tuning)
{
    const struct epd_mode *mode = &model->modes[kind];
    const double celsius = told_celsius(model, tuning);
    return !model->chip.host_temperature.is_needed || !mode->is_rated ||
           (celsius >= mode->coldest && celsius <= mode->warmest);
}

static const char *reason_for_full(const struct epd_model *model, const struct epd_update *update,
                                   const struct epd_last_frame *last)
{
    const unsigned limit = update->full_every == EPD_FULL_EVERY_AS_DESCRIBED
                               ? model->full_every
                               : (unsigned)update->full_every;
    if (!epd_mode_is_quick(update->mode))
        return NULL;
    if (!epd_mode_suits_told_temperature(model, update->mode, &update->tuning))
        return "the mode is not rated for this temperature";
    if (last->is_gray)
        return "the last picture was grey";
    if (update->mode == EPD_MODE_PARTIAL && !update->previous && !last->frame.inks)
        return last->why_unknown;
    return limit && last->quick_count >= limit ? full_is_due : NULL;
}

/* Returns whether any ink had to give way to black or white. */
static bool keep_to_palette(struct epd_frame *frame, const struct epd_palette *palette)
{
    uint8_t nearest[EPD_INK_COUNT];
    for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++)
        nearest[ink] = (uint8_t)(epd_palette_has(palette, ink) ? ink
                                 : ink == EPD_INK_DARK_GRAY    ? EPD_INK_BLACK
                                                               : EPD_INK_WHITE);
    bool changed = false;
    for (size_t i = 0; i < (size_t)frame->width * frame->height; i++) {
        changed |= frame->inks[i] != nearest[frame->inks[i]];
        frame->inks[i] = nearest[frame->inks[i]];
    }
    return changed;
}

static enum epd_status compose(const struct epd_session *session, const struct epd_update *update,
                               const struct epd_last_frame *last, struct frames *frames,
                               struct epd_error *err)
{
    const struct epd_layout *layout = &session->model->modes[update->mode].layout;
    const struct epd_watcher *watcher = session->controller.runner.watcher;
    frames->old = update->previous ? &update->previous->frame : &last->frame;
    frames->rotation = update->picture->rotation;
    if (!update->is_patch)
        return epd_frame_rotate(&update->picture->frame, 0, &frames->next, err);

    if (frames->old->inks) {
        EPD_TRY(epd_frame_rotate(frames->old, 0, &frames->next, err));
        if (keep_to_palette(&frames->next, &layout->palette))
            epd_warn(watcher, "the greys around the picture turn black and white in this mode");
    } else {
        EPD_TRY(epd_frame_create(&frames->next, layout->width, layout->height, EPD_INK_WHITE, err));
        epd_warn(watcher, "the picture is placed on white: %s", last->why_unknown);
    }
    frames->rotation = update->patch_rotation != EPD_ROTATE_AUTO ? (unsigned)update->patch_rotation
                       : update->previous                        ? update->previous->rotation
                                                                 : last->rotation;
    return epd_frame_place(&frames->next, &update->picture->frame, update->x, update->y,
                           frames->rotation, err);
}

static void warn_of_rating(const struct epd_model *model, double celsius,
                           const struct epd_watcher *watcher)
{
    if (model->is_rated && (celsius < model->coldest || celsius > model->warmest))
        epd_warn(watcher,
                 "the panel is at %g C, outside its rated %g to %g C; the picture may be poor",
                 celsius, model->coldest, model->warmest);
}

void epd_warn_of_told_temperature(const struct epd_model *model, const struct epd_tuning *tuning,
                                  const struct epd_watcher *watcher)
{
    const double celsius = told_celsius(model, tuning);
    if (!tuning->has_celsius)
        epd_warn(watcher,
                 "this panel takes its temperature from the host, and %g C is assumed; commands "
                 "that draw take the true one as --temp",
                 celsius);
    else if (celsius > EPD_MAX_HOST_CELSIUS)
        epd_warn(watcher, "the panel is told %d C, as a higher value would select another waveform",
                 EPD_MAX_HOST_CELSIUS);
    warn_of_rating(model, celsius, watcher);
}

/* A picture never depends on reads, so only the adapter's failure counts. */
static enum epd_status check_temperature(struct epd_session *session, struct epd_outcome *outcome,
                                         struct epd_error *err)
{
    const struct epd_model *model = session->model;
    struct epd_temperature temperature;
    const enum epd_status status =
        epd_controller_peek_temperature(&session->controller, &temperature, err);
    if (status != EPD_OK)
        return status == EPD_ERR_ADAPTER ? status : EPD_OK;
    outcome->has_celsius = true;
    outcome->celsius = temperature.celsius;
    warn_of_rating(model, temperature.celsius, session->controller.runner.watcher);
    return EPD_OK;
}

static enum epd_status drive(struct epd_session *session, const struct epd_script *script,
                             const struct epd_tuning *tuning, struct epd_outcome *outcome,
                             struct epd_error *err)
{
    struct epd_controller *controller = &session->controller;
    struct epd_runner *runner = &controller->runner;
    runner->refresh = epd_mode_time(&session->model->modes[outcome->mode], tuning);
    EPD_TRY(epd_runner_check_stop(runner, err));
    epd_session_forget_frame(session);
    EPD_TRY(epd_controller_wake(controller, err));
    epd_runner_note(runner, epd_mode_names[outcome->mode]);
    EPD_TRY(epd_controller_run(controller, script, err));
    outcome->refresh_ms = runner->refresh_ms;
    outcome->is_too_short =
        !tuning->has_celsius &&
        runner->refresh_ms < runner->refresh.typical_ms / EPD_IMPLAUSIBLE_SPEEDUP;
    if (outcome->is_too_short)
        epd_warn(runner->watcher,
                 "the refresh took %u ms, far shorter than the usual %u ms; if the glass did not "
                 "change, check the supply, the flex cable, and that --panel names this model",
                 runner->refresh_ms, runner->refresh.typical_ms);
    return EPD_OK;
}

/* Takes the new frame. */
static void remember(struct epd_session *session, const char *serial, enum epd_mode_kind mode,
                     struct frames *frames, struct epd_last_frame *last)
{
    epd_frame_free(&last->frame);
    *last =
        (struct epd_last_frame){ .is_loaded = true,
                                 .frame = frames->next,
                                 .rotation = frames->rotation,
                                 .quick_count = epd_mode_is_quick(mode) ? last->quick_count + 1 : 0,
                                 .is_gray = mode == EPD_MODE_GRAY4,
                                 .cs_pin = last->cs_pin };
    frames->next = (struct epd_frame){ 0 };
    struct epd_error cause;
    if (!*session->last_frame_path)
        return;
    if (epd_last_frame_save(session->last_frame_path, session->model, serial, last, &cause) ==
        EPD_OK)
        session->is_marked = false;
    else
        epd_warn(session->controller.runner.watcher,
                 "the last frame cannot be remembered for partial refreshes: %s", cause.message);
}

/* A picture never depends on reads, so without a temperature it is drawn for a room's. */
static enum epd_status sense_for_ranges(struct epd_controller *controller,
                                        struct epd_tuning *tuning, struct epd_outcome *outcome,
                                        struct epd_error *err)
{
    struct epd_temperature temperature;
    struct epd_error cause;
    const enum epd_status status =
        epd_controller_read_temperature(controller, false, &temperature, &cause);
    if (status == EPD_ERR_ADAPTER || status == EPD_ERR_STOPPED)
        return epd_fail(err, status, "%s", cause.message);
    if (status != EPD_OK)
        epd_warn(controller->runner.watcher,
                 "the temperature is unknown, so the waveform is the one for %d C; give it with "
                 "--temp. The sensor was not read: %s",
                 EPD_ROOM_CELSIUS, cause.message);
    tuning->has_celsius = true;
    tuning->celsius = status == EPD_OK ? temperature.celsius : EPD_ROOM_CELSIUS;
    outcome->has_celsius = status == EPD_OK;
    outcome->celsius = tuning->celsius;
    return EPD_OK;
}

static enum epd_status refresh(struct epd_session *session, const struct epd_update *update,
                               const struct frames *frames, struct epd_outcome *outcome,
                               struct epd_error *err)
{
    const struct epd_mode *mode = &session->model->modes[outcome->mode];
    const struct epd_watcher *watcher = session->controller.runner.watcher;
    struct epd_tuning tuning = update->tuning;
    if (outcome->reason && tuning.lut) {
        epd_warn(
            watcher,
            "this refresh does not use --lut, because it is not in the mode that you asked for");
        tuning.lut = NULL;
    }
    if (session->model->chip.host_temperature.is_needed)
        epd_warn_of_told_temperature(session->model, &tuning, watcher);
    struct epd_lut whole_lut;
    if (tuning.lut) {
        EPD_TRY(epd_trial_lut_complete(&session->controller, mode, &tuning, &whole_lut, err));
        tuning.lut = &whole_lut;
    }
    /* Such a --temp was for the ranges of the mode that was asked for. */
    if (!mode->range_count && session->model->modes[update->mode].range_count)
        tuning.has_celsius = false;
    if (mode->range_count && !tuning.lut && !tuning.has_celsius)
        EPD_TRY(sense_for_ranges(&session->controller, &tuning, outcome, err));
    outcome->range = range_of(mode, &tuning, NULL);
    struct epd_script script = { 0 };
    enum epd_status status = epd_mode_build_steps(&session->model->chip, mode, &tuning, frames->old,
                                                  &frames->next, watcher, &script, err);
    if (status == EPD_OK)
        status = drive(session, &script, &tuning, outcome, err);
    if (status == EPD_OK && (session->model->is_rated || update->wants_celsius))
        status = check_temperature(session, outcome, err);
    epd_script_free(&script);
    return status;
}

/* Wakes the chip once more, for a mode that measures nothing itself. */
static enum epd_status measure_afterwards(struct epd_session *session, struct epd_outcome *outcome,
                                          struct epd_error *err)
{
    struct epd_temperature temperature = { 0 };
    const enum epd_status status =
        epd_controller_read_temperature(&session->controller, false, &temperature, err);
    outcome->has_celsius = status == EPD_OK;
    outcome->celsius = temperature.celsius;
    return epd_session_rest(session, status == EPD_ERR_ADAPTER ? status : EPD_OK, err);
}

static bool is_on_glass(const struct frames *frames)
{
    const struct epd_frame *old = frames->old, *next = &frames->next;
    return old->inks && memcmp(old->inks, next->inks, (size_t)next->width * next->height) == 0;
}

enum epd_status epd_update_run(struct epd_session *session, const struct epd_update *update,
                               struct epd_last_frame *last, struct epd_outcome *outcome,
                               struct epd_error *err)
{
    const struct epd_model *model = session->model;
    last->cs_pin = session->transport.wiring.cs;
    if (!last->is_loaded &&
        (epd_mode_is_quick(update->mode) || update->is_patch || update->if_changed))
        epd_last_frame_load(session->last_frame_path, model, update->serial, last);
    const char *reason = reason_for_full(model, update, last);
    *outcome = (struct epd_outcome){ .mode = reason ? EPD_MODE_FULL : update->mode,
                                     .reason = reason,
                                     .was_due = reason == full_is_due };

    struct frames frames = { 0 };
    enum epd_status status = compose(session, update, last, &frames, err);
    if (status == EPD_OK && update->if_changed && is_on_glass(&frames))
        *outcome = (struct epd_outcome){ .is_skipped = true };
    else if (status == EPD_OK)
        status = refresh(session, update, &frames, outcome, err);
    status = epd_session_rest(session, status, err);
    if (status == EPD_OK && !outcome->is_skipped)
        remember(session, update->serial, outcome->mode, &frames, last);
    epd_frame_free(&frames.next);
    if (status == EPD_OK && update->wants_celsius && !outcome->is_skipped && !outcome->has_celsius)
        status = measure_afterwards(session, outcome, err);
    return status;
}
