#include "epd/slideshow.h"

#include "album.h"
#include "slide_files.h"

#include "epd/host_clock.h"
#include "epd/json.h"

#include <sys/param.h>

/* A watch polls. That follows renames, links and network folders alike, which inotify does not. */
enum { POLL_US = 100000, POLLS_OF_PATIENCE = 10 };

struct player {
    struct epd_session *session;
    const struct epd_slideshow *show;
    struct epd_update update;
    struct epd_last_frame last;
    bool owes_pause, has_refreshed;
    unsigned refreshes;
    char latest[EPD_PATH_SIZE]; /* the name of the last slide that was drawn */
    /* The files that this round and the one before left out, as keys. */
    json_t *left_out, *left_out_before;
};

static enum epd_status check_stop(const struct player *player, struct epd_error *err)
{
    return epd_runner_check_stop(&player->session->controller.runner, err);
}

static enum epd_status pause_for(struct player *player, uint64_t duration_us, struct epd_error *err)
{
    player->owes_pause = false;
    player->show->on_pause(player->show->ctx);
    EPD_TRY(check_stop(player, err));
    return epd_runner_pause(&player->session->controller.runner, duration_us, err);
}

static enum epd_status pause_if_owed(struct player *player, struct epd_error *err)
{
    return player->owes_pause ? pause_for(player, player->show->interval_us, err)
                              : check_stop(player, err);
}

static bool is_complete(const struct player *player)
{
    return player->show->refresh_limit && player->refreshes == player->show->refresh_limit;
}

/* The last refresh that is wanted ends the show as a signal would. */
static enum epd_status draw(struct player *player, const char *name,
                            const struct epd_picture *picture, struct epd_error *err)
{
    struct epd_update update = player->update;
    struct epd_outcome outcome;
    update.picture = picture;
    EPD_TRY(epd_update_run(player->session, &update, &player->last, &outcome, err));
    EPD_TRY(player->show->on_shown(player->show->ctx, name, &update, &outcome));
    player->owes_pause = true;
    snprintf(player->latest, sizeof player->latest, "%s", name);
    if (!outcome.is_skipped) {
        player->has_refreshed = true;
        player->refreshes++;
        player->update.previous = NULL;
    }
    return is_complete(player) ? EPD_ERR_STOPPED : EPD_OK;
}

/* Says so once, however many rounds leave the file out. A signal too may have ended its read. */
static enum epd_status leave_out(struct player *player, const char *path,
                                 const struct epd_error *cause, struct epd_error *err)
{
    EPD_TRY(check_stop(player, err));
    if (!json_object_get(player->left_out, path) && !json_object_get(player->left_out_before, path))
        epd_warn(player->show->watcher, "a file is left out: %s", cause->message);
    json_object_set_new_nocheck(player->left_out, path, json_true());
    return EPD_OK;
}

/* The frames are read anew, as there may be too many to hold. */
static enum epd_status draw_frames(struct player *player, const char *path, struct epd_error *err)
{
    struct epd_reel reel;
    struct epd_error cause;
    enum epd_status status = EPD_OK, reading = epd_reel_open(&reel, path, &cause);
    while (status == EPD_OK && reading == EPD_OK && (!reel.count || epd_reel_has_more(&reel))) {
        struct epd_picture picture = { 0 };
        reading = epd_slide_read_frame(player->show, &reel, &picture, &cause);
        if (reading == EPD_OK)
            status = pause_if_owed(player, err);
        if (reading == EPD_OK && status == EPD_OK)
            status = draw(player, path, &picture, err);
        epd_frame_free(&picture.frame);
    }
    epd_reel_close(&reel);
    return reading == EPD_OK ? status : leave_out(player, path, &cause, err);
}

static enum epd_status draw_file(struct player *player, const struct epd_slide *slide,
                                 struct epd_error *err)
{
    return slide->picture.may_have_next ? draw_frames(player, slide->name, err)
                                        : draw(player, slide->name, &slide->picture, err);
}

static enum epd_status play_file(struct player *player, struct epd_slide *slide,
                                 struct epd_error *err)
{
    const bool has_picture = slide->picture.frame.inks;
    struct epd_error cause;
    if ((!has_picture || epd_slide_has_changed(player->show, slide, &slide->version)) &&
        epd_slide_reload(player->show, slide, &cause) != EPD_OK) {
        if (!has_picture)
            return leave_out(player, slide->name, &cause, err);
        EPD_TRY(check_stop(player, err));
        epd_warn(player->show->watcher, "an earlier version stands in: %s", cause.message);
        return draw(player, slide->name, &slide->picture, err);
    }
    return draw_file(player, slide, err);
}

/* The wait for a frame counts towards the pause before it. */
static enum epd_status play_pipe(struct player *player, struct epd_slide *slide,
                                 struct epd_error *err)
{
    const struct epd_slideshow *show = player->show;
    EPD_TRY(draw(player, slide->name, &slide->picture, err));
    while (slide->pipe.may_go_on) {
        show->on_pause(show->ctx);
        EPD_TRY(check_stop(player, err));
        const uint64_t start_us = epd_host_now_us(NULL);
        if (!epd_reel_has_more(&slide->pipe))
            break;
        epd_frame_free(&slide->picture.frame);
        const enum epd_status status =
            epd_slide_read_frame(show, &slide->pipe, &slide->picture, err);
        EPD_TRY(check_stop(player, err));
        EPD_TRY(status);
        const uint64_t waited_us = (epd_host_now_us(NULL) - start_us) / POLL_US * POLL_US;
        EPD_TRY(pause_for(player, MAX(show->pipe_interval_us, waited_us) - waited_us, err));
        EPD_TRY(draw(player, slide->name, &slide->picture, err));
    }
    EPD_TRY(check_stop(player, err));
    if (slide->pipe.has_leftover)
        epd_warn(show->watcher, "%s " EPD_LEFTOVER_DOUBT, slide->pipe.name);
    if (slide->pipe.count > 1 && show->repeat == EPD_PLAY_LOOP)
        epd_warn(show->watcher,
                 "%s cannot be read again, so only its last frame is repeated; save the frames as "
                 "a file",
                 slide->pipe.name);
    return EPD_OK;
}

static enum epd_status play_album(struct player *player, struct epd_album *album,
                                  struct epd_error *err)
{
    struct epd_error cause;
    if (player->show->shuffles)
        epd_album_shuffle(album, player->latest);
    while (epd_album_next(album)) {
        EPD_TRY(pause_if_owed(player, err));
        EPD_TRY(epd_album_check_name(album, &cause) == EPD_OK
                    ? play_file(player, &album->slide, err)
                    : leave_out(player, album->path, &cause, err));
    }
    return EPD_OK;
}

static enum epd_status play_folder(struct player *player, const char *folder, struct epd_error *err)
{
    struct epd_album album;
    struct epd_error cause;
    if (epd_album_open(&album, folder, &cause) != EPD_OK)
        epd_warn(player->show->watcher, "%s", cause.message);
    const enum epd_status status = play_album(player, &album, err);
    epd_album_close(&album);
    return status;
}

static enum epd_status play_slide(struct player *player, struct epd_slide *slide,
                                  struct epd_error *err)
{
    EPD_TRY(pause_if_owed(player, err));
    switch (slide->kind) {
    case EPD_SLIDE_FOLDER:
        return play_folder(player, slide->name, err);
    case EPD_SLIDE_FILE:
        return play_file(player, slide, err);
    case EPD_SLIDE_PIPE:
        return play_pipe(player, slide, err);
    default:
        return draw(player, slide->name, &slide->picture, err);
    }
}

static enum epd_status play_round(struct player *player, struct epd_error *err)
{
    const struct epd_slideshow *show = player->show;
    json_decref(player->left_out_before);
    player->left_out_before = player->left_out;
    player->left_out = json_object();
    if (show->shuffles)
        epd_shuffle(show->slides, show->count, sizeof *show->slides,
                    *player->latest ? show->count - 1 : show->count);
    for (size_t i = 0; i < show->count; i++)
        EPD_TRY(play_slide(player, &show->slides[i], err));
    return EPD_OK;
}

/* Waits for other programs, whose time is real even where the simulator's is not. */
static enum epd_status wait_for_files(struct player *player, struct epd_error *err)
{
    if (player->session->transport.sim)
        epd_host_sleep_us(NULL, POLL_US);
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
            EPD_TRY(draw_file(player, slide, err));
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
    json_decref(player.left_out);
    json_decref(player.left_out_before);
    return is_complete(&player) ? EPD_OK : status;
}
