/* The log that many stations may share: one line for each record, added under a lock. */
#include "log_claims.h"
#include "log_format.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool is_csv(const char *path)
{
    return epd_path_has_extension(path, ".csv");
}

/* Ends a line that a kill or a power cut left unfinished, so that it spoils no other. */
static void end_torn_line(int fd, off_t size, bool csv, struct epd_buffer *out)
{
    char tail[32768];
    const off_t start = size > (off_t)sizeof tail ? size - (off_t)sizeof tail : 0;
    ssize_t count = pread(fd, tail, sizeof tail, start);
    if (count <= 0 || tail[count - 1] == '\n')
        return;
    bool in_quotes = false;
    while (count-- && tail[count] != '\n')
        in_quotes ^= tail[count] == '"';
    epd_buffer_printf(out, csv && in_quotes ? "\"\n" : "\n");
}

static enum epd_status fail_log(const char *path, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "cannot add to the log %s: %s; name a file in a writable folder that has room",
                    path, strerror(errno));
}

static enum epd_status write_whole(int fd, const char *path, const struct epd_buffer *lines,
                                   off_t old_size, struct epd_error *err)
{
    EPD_TRY(epd_buffer_check(lines, err));
    errno = ENOSPC;
    /* A pipe or a terminal cannot be synced. */
    if (write(fd, lines->bytes, lines->size) == (ssize_t)lines->size &&
        (fsync(fd) == 0 || errno == EINVAL))
        return EPD_OK;
    const enum epd_status status = fail_log(path, err);
    if (ftruncate(fd, old_size) != 0)
        epd_error_prefix(err, "a line may be unfinished: ");
    return status;
}

/* Sets blocks aside beyond the end, so that a disk that fills meanwhile still takes the records of
 * that many units. */
static enum epd_status reserve_room(int fd, const char *path, size_t units, struct epd_error *err)
{
    enum { UNIT_BYTES = 8192 };
    const size_t size = units * UNIT_BYTES;
    struct stat info;
    struct rlimit limit;
    struct statvfs disk;
    if (write(fd, "", 0) != 0 || fstat(fd, &info) != 0)
        return fail_log(path, err);
    if (!S_ISREG(info.st_mode))
        return EPD_OK;
    errno = EFBIG;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && (rlim_t)info.st_size + size > limit.rlim_cur)
        return fail_log(path, err);
    if (fallocate(fd, FALLOC_FL_KEEP_SIZE, info.st_size, (off_t)size) == 0)
        return EPD_OK;
    if (errno != EOPNOTSUPP && errno != ENOSYS)
        return fail_log(path, err);
    const bool is_full =
        fstatvfs(fd, &disk) == 0 && disk.f_blocks && disk.f_bavail * disk.f_frsize < size;
    errno = ENOSPC;
    return is_full ? fail_log(path, err) : EPD_OK;
}

static enum epd_status recognise(int fd, const char *path, off_t size, bool *is_blank,
                                 struct epd_error *err)
{
    uint8_t start[32768];
    const ssize_t got = size ? pread(fd, start, sizeof start - 1, 0) : 0;
    if (got < 0)
        return fail_log(path, err);
    start[got] = 0;
    return epd_log_recognise(path, is_csv(path),
                             &(struct epd_buffer){ .bytes = start, .size = (size_t)got }, is_blank,
                             err);
}

static const char locked[] = "is locked by another process";

bool epd_log_was_locked(const struct epd_error *failure)
{
    return strstr(failure->message, locked);
}

/* Other fixtures hold the lock for one write each, so even after a signal it is worth a moment. */
static enum epd_status lock(int fd, const struct epd_records *records, struct epd_error *err)
{
    enum { POLL_MS = 4, USUAL_MS = 1000, DEADLINE_S = 10 };
    const char *path = records->log_path;
    for (unsigned waited_ms = 0; flock(fd, LOCK_EX | LOCK_NB) != 0; waited_ms += POLL_MS) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return fail_log(path, err);
        if (waited_ms == USUAL_MS)
            epd_warn(records->watcher, "waiting up to %d s for the log %s, which %s", DEADLINE_S,
                     path, locked);
        if (waited_ms >= USUAL_MS && epd_should_stop(records->watcher))
            return epd_fail(err, EPD_ERR_STOPPED, "a signal ended the wait for a log that %s: %s",
                            locked, path);
        if (waited_ms >= DEADLINE_S * 1000)
            return epd_fail(err, EPD_ERR_INPUT,
                            "after %d s, the log still %s; close the program that has it open, or "
                            "name another file than %s",
                            DEADLINE_S, locked, path);
        poll(NULL, 0, POLL_MS);
    }
    return EPD_OK;
}

/* Open and locked. */
struct log {
    int fd;
    const struct epd_records *records;
};

static void format_record(const char *path, const json_t *record, struct epd_buffer *out)
{
    if (is_csv(path))
        epd_log_write_row(record, out);
    else
        epd_json_append(out, record, JSON_COMPACT);
}

/* With a NULL record it only checks that the file is a log. */
static enum epd_status add(const struct log *log, const json_t *record, struct epd_error *err)
{
    const char *path = log->records->log_path;
    struct stat info;
    bool is_blank;
    if (fstat(log->fd, &info) != 0)
        return fail_log(path, err);
    EPD_TRY(recognise(log->fd, path, info.st_size, &is_blank, err));
    if (!record)
        return EPD_OK;

    struct epd_buffer lines = { 0 };
    if (info.st_size)
        end_torn_line(log->fd, info.st_size, is_csv(path), &lines);
    if (is_csv(path) && is_blank) {
        epd_log_write_header(&lines);
        epd_buffer_printf(&lines, "\n");
    }
    format_record(path, record, &lines);
    const enum epd_status status = write_whole(log->fd, path, &lines, info.st_size, err);
    epd_buffer_free(&lines);
    return status;
}

/* A run may die between logging a record and clearing its claim. Every run that takes the lock
 * rescues first, so that record is then near the end. */
static bool has_already(const struct log *log, const json_t *record)
{
    char tail[32768];
    struct epd_buffer line = { 0 };
    const off_t start = lseek(log->fd, 0, SEEK_END) - (off_t)sizeof tail;
    const ssize_t count = pread(log->fd, tail, sizeof tail, start > 0 ? start : 0);
    format_record(log->records->log_path, record, &line);
    const bool found =
        count > 0 && !line.failed && memmem(tail, (size_t)count, line.bytes, line.size);
    epd_buffer_free(&line);
    return found;
}

static enum epd_status rescue(void *ctx, const json_t *record, struct epd_error *err)
{
    const struct log *log = ctx;
    const char *serial = epd_json_string(record, "serial");
    if (has_already(log, record))
        return EPD_OK;
    EPD_TRY(add(log, record, err));
    epd_warn(log->records->watcher,
             "a run ended before it could log its burn of %s%s%s at %s; that record is now in %s, "
             "with the outcome \"%s\"",
             epd_json_string(record, "panel"), *serial ? " " : "", serial,
             epd_json_string(record, "time"), log->records->log_path,
             epd_json_string(record, "outcome"));
    return EPD_OK;
}

enum job { COMPLETE, CHECK, APPEND };

static enum epd_status work(struct log *log, enum job job, const json_t *record,
                            struct epd_error *err)
{
    const char *path = log->records->log_path;
    struct epd_claim *claim = log->records->claim;
    const bool has_room = claim && claim->is_held;
    struct epd_claim_count claims;
    EPD_TRY(lock(log->fd, log->records, err));
    EPD_TRY(add(log, NULL, err));
    /* Nothing that another run left behind may cost a finished unit its record. */
    const enum epd_status surveyed = epd_claims_survey(path, rescue, log, &claims, err);
    if (job == COMPLETE || (job == CHECK && surveyed != EPD_OK))
        return surveyed;
    if (job == CHECK || !has_room)
        EPD_TRY(reserve_room(log->fd, path, claims.live + !has_room, err));
    if (job == CHECK)
        return claim && !has_room ? epd_claim_take(claim, path, err) : EPD_OK;
    EPD_TRY(add(log, record, err));
    if (has_room && strcmp(epd_json_string(record, "kind"), "burn") == 0)
        epd_claim_clear(claim);
    return EPD_OK;
}

static enum epd_status open_and_work(const struct epd_records *records, enum job job,
                                     const json_t *record, struct epd_error *err)
{
    const char *path = records->log_path;
    const bool is_new = access(path, F_OK) != 0;
    struct log log = { open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666), records };
    if (log.fd < 0)
        return fail_log(path, err);
    if (is_new)
        epd_file_adopt(log.fd, path);
    const enum epd_status status = work(&log, job, record, err);
    close(log.fd);
    return status;
}

enum epd_status epd_log_check(const struct epd_records *records, struct epd_error *err)
{
    return records->log_path ? open_and_work(records, CHECK, NULL, err) : EPD_OK;
}

enum epd_status epd_log_append(const struct epd_records *records, const json_t *record,
                               struct epd_error *err)
{
    if (!records->log_path)
        return EPD_OK;
    return record ? open_and_work(records, APPEND, record, err) : epd_fail_memory(err);
}

void epd_log_complete(const char *path, const struct epd_watcher *watcher)
{
    const struct epd_records records = { .log_path = path, .watcher = watcher };
    struct epd_claim_count claims;
    struct epd_error cause;
    if (epd_file_exists(path) && epd_claims_survey(path, NULL, NULL, &claims, NULL) == EPD_OK &&
        claims.abandoned && open_and_work(&records, COMPLETE, NULL, &cause) != EPD_OK)
        epd_warn(watcher,
                 "%s lacks the records of interrupted burns (%zu), which could not be added: %s",
                 path, claims.abandoned, cause.message);
}
