#include "drawing.h"

#include "cli/output.h"
#include "log_option.h"
#include "picture_options.h"
#include "refresh_options.h"

#include <stdlib.h>

/* A show that never ends can list only its latest pictures and warnings. */
enum { MAX_SLIDES = 500, LISTED_WHEN_ENDLESS = 100 };

struct report {
    struct cli *cli;
    bool is_endless;
    json_int_t shown, skipped;
};

static void keep_latest(const struct report *report, json_t *array)
{
    while (json_array_size(array) > (report->is_endless ? LISTED_WHEN_ENDLESS : MAX_SLIDES))
        json_array_remove(array, 0);
}

static json_t *describe(const struct epd_update *update, const struct epd_outcome *outcome)
{
    json_t *entry = json_pack(
        "{ss? ss ss? si sb}", "mode", outcome->is_skipped ? NULL : epd_mode_names[outcome->mode],
        "requested_mode", epd_mode_names[update->mode], "reason", outcome->reason, "refresh_ms",
        (int)outcome->refresh_ms, "skipped", outcome->is_skipped);
    json_object_set_new(entry, "celsius",
                        outcome->has_celsius ? epd_json_number(outcome->celsius) : json_null());
    if (outcome->range)
        json_object_set_new(entry, "waveform_celsius",
                            json_pack("[oo]", epd_json_number(outcome->range->coldest),
                                      epd_json_number(outcome->range->warmest)));
    cli_describe_picture(update->picture, entry);
    if (update->is_patch)
        json_object_set_new(entry, "window",
                            json_pack("{si si si si}", "x", (int)update->x, "y", (int)update->y,
                                      "width", (int)update->picture->frame.width, "height",
                                      (int)update->picture->frame.height));
    return entry;
}

/* The refresh that was to come next gets the blame for a fault. */
static enum epd_status log_refresh(const struct report *report, const char *name,
                                   const struct epd_outcome *outcome, enum epd_status status)
{
    struct cli *cli = report->cli;
    if (!cli->args->values[OPT_LOG])
        return status;
    const struct epd_records records = cli_records(cli);
    return epd_records_log_refresh(&records, (unsigned)report->shown + !outcome, name, outcome,
                                   status, &cli->error);
}

static enum epd_status on_shown(void *ctx, const char *name, const struct epd_update *update,
                                const struct epd_outcome *outcome)
{
    struct report *report = ctx;
    struct cli *cli = report->cli;
    cli_warn_of_picture(cli, name, update->picture);
    json_t *entry = describe(update, outcome);
    json_object_set_new(entry, "name", epd_json_text(name));
    json_object_update(cli->out.result, entry);
    cli_add(cli, "pictures", entry);
    keep_latest(report, json_object_get(cli->out.result, "pictures"));
    if (outcome->reason && !(outcome->was_due && cli->args->values[OPT_QUIET]))
        epd_warn(&cli->watcher, "a full refresh took the place of the %s one: %s",
                 epd_mode_names[update->mode], outcome->reason);
    if (outcome->is_skipped) {
        report->skipped++;
        cli_tell(cli, "Skipped %s: %s shows it already", name, cli->rig->model->name);
    } else {
        report->shown++;
        cli_tell(cli, "Showed %s on %s%s: %s refresh, %u ms", name, cli->rig->model->name,
                 cli_framing_of(update->picture).text, epd_mode_names[outcome->mode],
                 outcome->refresh_ms);
        if (outcome->range)
            cli_tell(cli, "Used the waveform for %g to %g C", outcome->range->coldest,
                     outcome->range->warmest);
    }
    return outcome->is_skipped ? EPD_OK : log_refresh(report, name, outcome, EPD_OK);
}

static void count_frames(const struct report *report)
{
    cli_set(report->cli, "frames_shown", json_integer(report->shown));
    cli_set(report->cli, "frames_skipped", json_integer(report->skipped));
}

static void on_pause(void *ctx)
{
    const struct report *report = ctx;
    struct cli *cli = report->cli;
    if (report->is_endless || cli->out.streams)
        cli_save_glass(cli);
    if (cli->out.streams && json_object_get(cli->out.result, "pictures")) {
        count_frames(report);
        cli_report_simulation(cli);
        cli_end_line(cli, EPD_OK);
    }
    keep_latest(report, cli->out.warnings);
    cli_flush(cli);
}

static enum epd_status make_slides(struct cli *cli, const struct epd_slideshow *show,
                                   cli_slide_maker *make)
{
    for (size_t i = 0; i < show->count; i++) {
        struct epd_slide *slide = &show->slides[i];
        if (cli_signal())
            return EPD_ERR_STOPPED;
        slide->name = cli->args->operands[i];
        EPD_TRY(make(cli, show, slide));
    }
    return EPD_OK;
}

enum epd_status cli_play(struct cli *cli, struct epd_slideshow show)
{
    struct report report = { .cli = cli,
                             .is_endless = show.repeat != EPD_PLAY_ONCE,
                             .shown = json_integer_value(
                                 json_object_get(cli->out.result, "frames_shown")) };
    for (size_t i = 0; i < show.count; i++)
        report.is_endless |= show.slides[i].pipe.may_go_on;
    show.on_shown = on_shown;
    show.on_pause = on_pause;
    show.ctx = &report;
    show.update.wants_celsius = cli->args->values[OPT_LOG];
    EPD_TRY(cli_check_log(cli));
    enum epd_status status = cli_open(cli);
    if (status == EPD_OK)
        status = epd_slideshow_play(&cli->rig->session, &show, &cli->error);
    if (status != EPD_OK && status != EPD_ERR_STOPPED)
        status = log_refresh(&report, NULL, NULL, status);
    count_frames(&report);
    /* A frame's line leaves in the pause after it, and the last one's at the end. */
    cli->out.has_told_all = cli->out.streams && status == EPD_OK && report.shown + report.skipped &&
                            !json_object_get(cli->out.result, "pictures");
    if (status == EPD_OK && epd_device_folder(cli->rig->setup.device))
        cli_tell(cli, "The simulated glass is in %s/glass.png",
                 epd_device_folder(cli->rig->setup.device));
    return status;
}

enum epd_status cli_draw(struct cli *cli, size_t count, cli_slide_maker *make)
{
    if (count > MAX_SLIDES)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "one run takes at most %d pictures; split the list, or name their folder",
                        MAX_SLIDES);
    struct epd_slide *slides = calloc(count, sizeof *slides);
    if (!slides)
        return epd_fail_memory(&cli->error);
    struct cli_refresh refresh = { .show = { .slides = slides, .count = count } };
    enum epd_status status = cli_take_refresh_options(cli, &refresh);
    if (status == EPD_OK)
        status = make_slides(cli, &refresh.show, make);
    if (status == EPD_OK)
        status = cli_play(cli, refresh.show);
    for (size_t i = 0; i < count; i++)
        epd_slide_close(&slides[i]);
    free(slides);
    epd_frame_free(&refresh.previous.frame);
    return status;
}
