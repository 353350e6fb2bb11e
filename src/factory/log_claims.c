/* A claim is a hidden file beside the log, locked for as long as its run lives. Each line in it is
 * a record, and the last whole one is what the log should get if the run ends now. */
#include "log_claims.h"

#include "epd/digest.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define UNIQUE_END "XXXXXX"

enum { USUAL_CLAIM_BYTES = 4096, MOST_CLAIM_BYTES = 64 << 10 };

/* The second is for a pipe, and for a log in a folder that takes no new file. */
enum place { BESIDE_LOG, IN_STATE_FOLDER, PLACE_COUNT };

/* What the paths of the claims in one place begin with. Returns false if there is no such place. */
static bool find_stem(const char *log_path, enum place place, char *stem)
{
    char resolved[EPD_PATH_SIZE], folder[EPD_PATH_SIZE];
    struct stat info;
    const bool is_file =
        stat(log_path, &info) == 0 && S_ISREG(info.st_mode) && realpath(log_path, resolved);
    const char *path = is_file ? resolved : log_path;
    if (place == IN_STATE_FOLDER)
        return epd_state_folder(NULL, folder, NULL) == EPD_OK &&
               epd_path_format(stem, NULL, "%s/pending/%.16s-", folder,
                               epd_digest_of(path, strlen(path)).hex) == EPD_OK;
    epd_path_folder(path, folder);
    return is_file && epd_path_format(stem, NULL, "%s/.%.200s.pending-", folder,
                                      epd_path_name(path)) == EPD_OK;
}

static bool is_disk_full(int cause)
{
    return cause == ENOSPC || cause == EDQUOT;
}

/* Sets errno on failure. */
static bool create_claim(struct epd_claim *claim, const char *log_path, enum place place)
{
    char stem[EPD_PATH_SIZE], folder[EPD_PATH_SIZE];
    struct stat log;
    if (!find_stem(log_path, place, stem) ||
        epd_path_format(claim->path, NULL, "%s" UNIQUE_END, stem) != EPD_OK)
        return false;
    epd_path_folder(stem, folder);
    if (place == IN_STATE_FOLDER && epd_folder_create(folder, NULL) != EPD_OK)
        return false;
    claim->fd = mkostemp(claim->path, O_CLOEXEC | O_APPEND);
    if (claim->fd < 0)
        return false;
    /* Whoever may add to the log may also finish this run's work. */
    if (place == BESIDE_LOG && stat(log_path, &log) == 0) {
        (void)!fchown(claim->fd, geteuid() == 0 ? log.st_uid : (uid_t)-1, log.st_gid);
        fchmod(claim->fd, (log.st_mode & 0666) | 0600);
    }
    claim->is_held = true;
    const bool is_ready = flock(claim->fd, LOCK_EX) == 0 &&
                          (fallocate(claim->fd, FALLOC_FL_KEEP_SIZE, 0, USUAL_CLAIM_BYTES) == 0 ||
                           !is_disk_full(errno));
    const int cause = errno;
    if (!is_ready)
        epd_claim_release(claim);
    errno = cause;
    return is_ready;
}

enum epd_status epd_claim_take(struct epd_claim *claim, const char *log_path, struct epd_error *err)
{
    errno = 0;
    if (create_claim(claim, log_path, BESIDE_LOG))
        return EPD_OK;
    /* Other accounts do not see the second place, so a full disk is no reason to go there. */
    if (!is_disk_full(errno) && create_claim(claim, log_path, IN_STATE_FOLDER))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "cannot reserve a place in the log %s: %s; name a file in a writable folder "
                    "that has room",
                    log_path, strerror(errno));
}

enum epd_status epd_claim_write(struct epd_claim *claim, const json_t *record,
                                struct epd_error *err)
{
    char folder[EPD_PATH_SIZE];
    struct epd_buffer line = { 0 };
    const off_t old_size = lseek(claim->fd, 0, SEEK_END);
    epd_json_append(&line, record, JSON_COMPACT);
    errno = line.failed ? ENOMEM : ENOSPC;
    const bool is_safe = !line.failed &&
                         write(claim->fd, line.bytes, line.size) == (ssize_t)line.size &&
                         fsync(claim->fd) == 0;
    const int cause = errno;
    epd_buffer_free(&line);
    if (!is_safe) {
        (void)!ftruncate(claim->fd, old_size);
        return epd_fail(err, EPD_ERR_INPUT, "cannot write %s: %s; make room on its disk",
                        claim->path, strerror(cause));
    }
    epd_path_folder(claim->path, folder);
    epd_folder_sync(folder);
    claim->has_record = true;
    return EPD_OK;
}

void epd_claim_clear(struct epd_claim *claim)
{
    claim->has_record = false;
    if (ftruncate(claim->fd, 0) == 0)
        fsync(claim->fd);
}

void epd_claim_release(struct epd_claim *claim)
{
    if (!claim->is_held)
        return;
    if (!claim->has_record)
        unlink(claim->path);
    close(claim->fd);
    claim->is_held = claim->has_record = false;
}

/* `record` stays NULL if no line was finished, and then no burn began. */
static enum epd_status read_last_record(const char *path, json_t **record, struct epd_error *err)
{
    struct epd_buffer content = { 0 };
    enum epd_status status = epd_file_read(path, MOST_CLAIM_BYTES, &content, err);
    const char *text = epd_buffer_text(&content), *end = memrchr(text, '\n', content.size);
    if (status == EPD_OK && end) {
        const char *before = memrchr(text, '\n', (size_t)(end - text));
        const char *line = before ? before + 1 : text;
        *record = json_loadb(line, (size_t)(end - line), 0, NULL);
        if (json_integer_value(json_object_get(*record, "format")) != EPD_LOG_FORMAT)
            status = epd_fail(err, EPD_ERR_INPUT,
                              "%s should hold the record of an unfinished burn, but is damaged or "
                              "from a newer epdctl; look at it, and then remove it",
                              path);
    }
    epd_buffer_free(&content);
    return status;
}

struct survey {
    epd_claim_rescuer *rescue;
    void *ctx;
    struct epd_claim_count *count;
};

static enum epd_status wind_up(const struct survey *survey, int fd, const char *path,
                               struct epd_error *err)
{
    json_t *record = NULL;
    enum epd_status status = read_last_record(path, &record, err);
    if (status == EPD_OK && record)
        status = survey->rescue(survey->ctx, record, err);
    json_decref(record);
    /* In a folder such as /tmp, another account's file can only be emptied. */
    if (status == EPD_OK && unlink(path) != 0)
        (void)!ftruncate(fd, 0);
    return status;
}

static enum epd_status visit(const struct survey *survey, const char *path, struct epd_error *err)
{
    struct stat info;
    enum epd_status status = EPD_OK;
    const int fd =
        open(path, (survey->rescue ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW);
    if (fd < 0) {
        survey->count->live += errno != ENOENT;
        return EPD_OK;
    }
    /* A run removes its claim before it unlocks it. */
    const bool is_live = flock(fd, LOCK_SH | LOCK_NB) != 0;
    const bool is_abandoned =
        !is_live && fstat(fd, &info) == 0 && S_ISREG(info.st_mode) && info.st_nlink;
    survey->count->live += is_live;
    if (is_abandoned && survey->rescue)
        status = wind_up(survey, fd, path, err);
    else if (is_abandoned)
        survey->count->abandoned += info.st_size > 0;
    close(fd);
    return status;
}

static enum epd_status survey_place(const struct survey *survey, const char *stem,
                                    struct epd_error *err)
{
    char folder[EPD_PATH_SIZE], path[EPD_PATH_SIZE];
    const char *prefix = epd_path_name(stem);
    const size_t length = strlen(prefix);
    enum epd_status status = EPD_OK;
    epd_path_folder(stem, folder);
    DIR *dir = opendir(folder);
    for (const struct dirent *entry; dir && status == EPD_OK && (entry = readdir(dir));)
        if (strncmp(entry->d_name, prefix, length) == 0 &&
            strlen(entry->d_name + length) == strlen(UNIQUE_END) &&
            epd_path_format(path, NULL, "%s%s", stem, entry->d_name + length) == EPD_OK)
            status = visit(survey, path, err);
    if (dir)
        closedir(dir);
    return status;
}

enum epd_status epd_claims_survey(const char *log_path, epd_claim_rescuer *rescue, void *ctx,
                                  struct epd_claim_count *count, struct epd_error *err)
{
    const struct survey survey = { rescue, ctx, count };
    *count = (struct epd_claim_count){ 0 };
    for (enum place place = 0; place < PLACE_COUNT; place++) {
        char stem[EPD_PATH_SIZE];
        if (find_stem(log_path, place, stem))
            EPD_TRY(survey_place(&survey, stem, err));
    }
    return EPD_OK;
}
