#include "epd/slideshow.h"

#include "slide_files.h"

#include <sys/param.h>
#include <time.h>

/* A watch polls. That follows renames, links and network folders alike, which inotify does not. */
enum { POLL_US = 100000, POLLS_OF_PATIENCE = 10 };

struct player {
    struct epd_session *session;
    const struct epd_slideshow *show;
    struct epd_update update;
    struct epd_last_frame last;
    bool owes_pause, has_refreshed;
};

static enum epd_status pause_for(struct player *player, uint64_t duration_us, struct epd_error *err)
{
    struct epd_runner *runner = &player->session->controller.runner;
    player->owes_pause = false;
    player->show->on_pause(player->show->ctx);
    EPD_TRY(epd_runner_check_stop(runner, err));
    return epd_runner_pause(runner, duration_us, err);
}

static enum epd_status pause_if_owed(struct player *player, struct epd_error *err)
{
    return player->owes_pause ? pause_for(player, player->show->interval_us, err)
                              : epd_runner_check_stop(&player->session->controller.runner, err);
}

static enum epd_status draw(struct player *player, const struct epd_slide *slide,
                            struct epd_error *err)
{
    struct epd_update update = player->update;
    struct epd_outcome outcome;
    update.picture = &slide->picture;
    EPD_TRY(epd_update_run(player->session, &update, &player->last, &outcome, err));
    player->show->on_shown(player->show->ctx, slide->name, &update, &outcome);
    player->owes_pause = true;
    if (!outcome.is_skipped) {
        player->has_refreshed = true;
        player->update.previous = NULL;
    }
    return EPD_OK;
}

static enum epd_status play_slide(struct player *player, struct epd_slide *slide,
                                  struct epd_error *err)
{
    EPD_TRY(pause_if_owed(player, err));
    const bool has_picture = slide->picture.frame.inks;
    if (slide->kind == EPD_SLIDE_FILE) {
        struct epd_error cause;
        if ((!has_picture || epd_slide_has_changed(player->show, slide, &slide->version)) &&
            epd_slide_reload(player->show, slide, &cause) != EPD_OK)
            epd_warn(player->show->watcher, "%s: %s",
                     has_picture ? "an earlier version stands in" : "a picture is left out",
                     cause.message);
    }
    return slide->picture.frame.inks ? draw(player, slide, err) : EPD_OK;
}

static enum epd_status play_folder(struct player *player, const char *folder, struct epd_error *err)
{
    struct epd_album album;
    struct epd_error cause;
    EPD_TRY(pause_if_owed(player, err));
    if (epd_album_open(&album, folder, &cause) != EPD_OK)
        epd_warn(player->show->watcher, "%s", cause.message);
    enum epd_status status = EPD_OK;
    while (status == EPD_OK && epd_album_next(&album))
        status = play_slide(player, &album.slide, err);
    epd_album_close(&album);
    return status;
}

static enum epd_status play_round(struct player *player, struct epd_error *err)
{
    const struct epd_slideshow *show = player->show;
    for (struct epd_slide *slide = show->slides; slide < show->slides + show->count; slide++)
        EPD_TRY(slide->kind == EPD_SLIDE_FOLDER ? play_folder(player, slide->name, err)
                                                : play_slide(player, slide, err));
    return EPD_OK;
}

/* Waits for other programs, whose time is real even where the simulator's is not. */
static enum epd_status wait_for_files(struct player *player, struct epd_error *err)
{
    if (player->session->transport.sim)
        nanosleep(&(struct timespec){ .tv_nsec = POLL_US * 1000L }, NULL);
    return epd_runner_pause(&player->session->controller.runner, POLL_US, err);
}

static enum epd_status loop(struct player *player, struct epd_error *err)
{
    for (;;) {
        player->has_refreshed = false;
        EPD_TRY(play_round(player, err));
        EPD_TRY(pause_for(player, player->show->interval_us, err));
        if (!player->has_refreshed)
            EPD_TRY(wait_for_files(player, err));
    }
}

/* Returns once the file has stood still for one poll. One that never does is worth a try too. */
static enum epd_status let_settle(struct player *player, const struct epd_slide *slide,
                                  struct epd_error *err)
{
    for (int polls = 0; polls < POLLS_OF_PATIENCE; polls++) {
        const struct epd_slide_version before = epd_slide_version(player->show, slide);
        EPD_TRY(wait_for_files(player, err));
        if (!epd_slide_has_changed(player->show, slide, &before))
            break;
    }
    return EPD_OK;
}

/* A file that is being written is unreadable for a while, so a `complaint` waits too. */
static enum epd_status await_change(struct player *player, const struct epd_slide *slide,
                                    const char *complaint, struct epd_error *err)
{
    for (int polls = 0;; polls = MIN(polls + 1, POLLS_OF_PATIENCE + 1)) {
        if (epd_slide_has_changed(player->show, slide, &slide->version))
            return EPD_OK;
        if (complaint && polls == POLLS_OF_PATIENCE)
            epd_warn(player->show->watcher, "waiting for a whole picture: %s", complaint);
        EPD_TRY(wait_for_files(player, err));
    }
}

static enum epd_status watch(struct player *player, struct epd_slide *slide, struct epd_error *err)
{
    for (;;) {
        struct epd_error cause;
        EPD_TRY(let_settle(player, slide, err));
        const bool is_whole = epd_slide_reload(player->show, slide, &cause) == EPD_OK;
        player->has_refreshed = false;
        if (is_whole)
            EPD_TRY(draw(player, slide, err));
        EPD_TRY(pause_for(player, player->has_refreshed ? player->show->interval_us : 0, err));
        EPD_TRY(await_change(player, slide, is_whole ? NULL : cause.message, err));
    }
}

enum epd_status epd_slideshow_play(struct epd_session *session, const struct epd_slideshow *show,
                                   struct epd_error *err)
{
    struct player player = { .session = session, .show = show, .update = show->update };
    const enum epd_status status = show->repeat == EPD_PLAY_WATCH
                                       ? watch(&player, show->slides, err)
                                   : show->repeat == EPD_PLAY_LOOP ? loop(&player, err)
                                                                   : play_round(&player, err);
    epd_frame_free(&player.last.frame);
    return status;
}
