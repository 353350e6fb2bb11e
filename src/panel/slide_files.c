#include "slide_files.h"

#include "album.h"

#include <string.h>

/* Zeroed if the file is missing. */
static struct stat file_version(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 ? info : (struct stat){ 0 };
}

static bool is_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool is_same_time(struct timespec one, struct timespec other)
{
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

/* The time of the status change gives away a copy that kept the old time, as "cp -p" does. */
static bool is_same_version(const struct stat *one, const struct stat *other)
{
    return is_same_file(one, other) && one->st_size == other->st_size &&
           is_same_time(one->st_mtim, other->st_mtim) && is_same_time(one->st_ctim, other->st_ctim);
}

static bool is_stream(const char *path)
{
    const mode_t type = file_version(path).st_mode;
    return strcmp(path, "-") == 0 || (type && !S_ISREG(type) && !S_ISDIR(type));
}

struct epd_slide_version epd_slide_version(const struct epd_slideshow *show,
                                           const struct epd_slide *slide)
{
    struct epd_slide_version version = { .picture = file_version(slide->name) };
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        if (show->options.layers[ink] && !is_stream(show->options.layers[ink]))
            version.layers[ink] = file_version(show->options.layers[ink]);
    return version;
}

bool epd_slide_has_changed(const struct epd_slideshow *show, const struct epd_slide *slide,
                           const struct epd_slide_version *since)
{
    const struct epd_slide_version now = epd_slide_version(show, slide);
    for (size_t ink = 0; ink < EPD_INK_COUNT; ink++)
        if (!is_same_version(&now.layers[ink], &since->layers[ink]))
            return true;
    return !is_same_version(&now.picture, &since->picture);
}

/* A rename leaves the open file whole, but writing in place may mix two pictures. */
static enum epd_status check_undisturbed(const char *path, const struct stat *before,
                                         struct epd_error *err)
{
    const struct stat after = file_version(path);
    if (is_same_file(before, &after) && !is_same_version(before, &after))
        return epd_fail(err, EPD_ERR_INPUT, "%s changed while it was read", path);
    return EPD_OK;
}

enum epd_status epd_slideshow_check(const struct epd_slideshow *show,
                                    const struct epd_picture *picture, struct epd_error *err)
{
    struct epd_update update = show->update;
    update.picture = picture;
    return epd_update_check(show->model, &update, show->watcher, err);
}

enum epd_status epd_slide_read_frame(const struct epd_slideshow *show, struct epd_reel *reel,
                                     struct epd_picture *picture, struct epd_error *err)
{
    const struct epd_layout *layout = &show->model->modes[show->update.mode].layout;
    EPD_TRY(epd_reel_read(reel, layout, &show->options, picture, err));
    return epd_slideshow_check(show, picture, err);
}

/* Keeps the first frame of a file, and checks the others. */
static enum epd_status load(const struct epd_slideshow *show, const char *path,
                            struct epd_picture *picture, struct epd_error *err)
{
    struct epd_reel reel;
    enum epd_status status = epd_reel_open(&reel, path, err);
    if (status == EPD_OK)
        status = epd_slide_read_frame(show, &reel, picture, err);
    while (status == EPD_OK && epd_reel_has_more(&reel)) {
        struct epd_picture later = { 0 };
        status = epd_should_stop(show->watcher)
                     ? epd_fail(err, EPD_ERR_STOPPED, "a signal came while %s was read", path)
                     : epd_slide_read_frame(show, &reel, &later, err);
        epd_frame_free(&later.frame);
    }
    if (reel.has_leftover)
        epd_warn(show->watcher, "%s " EPD_LEFTOVER_DOUBT, path);
    picture->may_have_next = reel.count > 1;
    epd_reel_close(&reel);
    return status;
}

enum epd_status epd_slide_reload(const struct epd_slideshow *show, struct epd_slide *slide,
                                 struct epd_error *err)
{
    slide->version = epd_slide_version(show, slide);
    /* A pipe would block the show. */
    if (slide->version.picture.st_mode && !S_ISREG(slide->version.picture.st_mode))
        return epd_fail(err, EPD_ERR_INPUT, "%s is not a regular file", slide->name);
    struct epd_picture picture = { 0 };
    enum epd_status status = load(show, slide->name, &picture, err);
    if (status == EPD_OK)
        status = check_undisturbed(slide->name, &slide->version.picture, err);
    for (size_t ink = 0; status == EPD_OK && ink < EPD_INK_COUNT; ink++)
        if (show->options.layers[ink])
            status = check_undisturbed(show->options.layers[ink], &slide->version.layers[ink], err);
    epd_frame_free(status == EPD_OK ? &slide->picture.frame : &picture.frame);
    if (status == EPD_OK)
        slide->picture = picture;
    return status;
}

static enum epd_status check_folder(const struct epd_slideshow *show, const char *folder,
                                    struct epd_error *err)
{
    struct epd_album album;
    enum epd_status status = epd_album_open(&album, folder, err);
    while (epd_album_next(&album)) {
        if (epd_album_check_name(&album, NULL) != EPD_OK)
            continue;
        status = epd_slide_reload(show, &album.slide, err);
        if (status != EPD_ERR_INPUT)
            break;
    }
    epd_album_close(&album);
    return status;
}

static enum epd_status check_watched(const struct epd_slideshow *show, const char *path,
                                     struct epd_error *err)
{
    const mode_t type = file_version(path).st_mode;
    char folder[EPD_PATH_SIZE];
    epd_path_folder(path, folder);
    if (strcmp(path, "-") == 0 || (type && !S_ISREG(type)))
        return epd_fail(err, EPD_ERR_INPUT,
                        "only a regular file can be watched, and %s is none; %s", path,
                        S_ISDIR(type) ? "--loop follows a folder" : "write the picture to a file");
    if (!S_ISDIR(file_version(folder).st_mode))
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot watch %s, as there is no folder %s; check the name", path, folder);
    /* The options can be checked before there is a picture. */
    struct epd_update update = show->update;
    update.is_patch = false;
    return epd_update_check(show->model, &update, show->watcher, err);
}

static enum epd_status check_layers(const struct epd_slideshow *show, bool are_read_again,
                                    struct epd_error *err)
{
    for (enum epd_ink ink = 0; are_read_again && ink < EPD_INK_COUNT; ink++)
        if (show->options.layers[ink] && is_stream(show->options.layers[ink]))
            return epd_fail(err, EPD_ERR_INPUT,
                            "the %s layer is read again for each picture, so it cannot come from a "
                            "pipe; save it as a file",
                            epd_ink_name(ink));
    return epd_picture_check_layers(&show->model->modes[show->update.mode].layout, &show->options,
                                    err);
}

enum epd_status epd_slide_open(const struct epd_slideshow *show, struct epd_slide *slide,
                               struct epd_error *err)
{
    if (strcmp(slide->name, "-") != 0)
        slide->version = epd_slide_version(show, slide);
    const mode_t type = slide->version.picture.st_mode;
    EPD_TRY(
        check_layers(show, show->count > 1 || show->repeat != EPD_PLAY_ONCE || S_ISDIR(type), err));
    if (show->repeat == EPD_PLAY_WATCH) {
        slide->kind = EPD_SLIDE_FILE;
        return check_watched(show, slide->name, err);
    }
    slide->kind = S_ISDIR(type)   ? EPD_SLIDE_FOLDER
                  : S_ISREG(type) ? EPD_SLIDE_FILE
                                  : EPD_SLIDE_PIPE;
    if (slide->kind == EPD_SLIDE_FOLDER)
        return check_folder(show, slide->name, err);
    if (slide->kind == EPD_SLIDE_FILE)
        return load(show, slide->name, &slide->picture, err);
    EPD_TRY(epd_reel_open(&slide->pipe, slide->name, err));
    return epd_slide_read_frame(show, &slide->pipe, &slide->picture, err);
}

void epd_slide_close(struct epd_slide *slide)
{
    epd_frame_free(&slide->picture.frame);
    epd_reel_close(&slide->pipe);
}
