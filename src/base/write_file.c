/* Replaces whole files atomically. */
#include "epd/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NO_SPOOL = -1, CHUNK_BYTES = 1 << 16 };

static enum epd_status fail_to_write(const char *path, int cause, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT, "cannot write %s: %s; %s", path, strerror(cause),
                    cause == ENOENT ? "create its folder first"
                                    : "name a file in a writable folder that has room");
}

/* These three return 0 or an errno value. */
static int write_all(int fd, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t wrote = write(fd, bytes + done, size - done);
        if (wrote >= 0)
            done += (size_t)wrote;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static int copy_spool(int spool, int fd)
{
    uint8_t chunk[CHUNK_BYTES];
    int cause = 0;
    ssize_t got = spool != NO_SPOOL;
    for (off_t at = 0; got && !cause; at += got) {
        got = pread(spool, chunk, sizeof chunk, at);
        cause = got < 0 ? errno : write_all(fd, chunk, (size_t)got);
    }
    return cause;
}

static int write_and_close(int fd, int spool, const struct epd_buffer *content, bool durable)
{
    int cause = copy_spool(spool, fd);
    if (!cause)
        cause = write_all(fd, content->bytes, content->size);
    if (!cause && durable && fsync(fd) != 0)
        cause = errno;
    if (close(fd) != 0 && !cause)
        cause = errno;
    return cause;
}

void epd_file_adopt(int fd, const char *path)
{
    char folder[EPD_PATH_SIZE];
    struct stat owner;
    epd_path_folder(path, folder);
    /* Where the file system has no owners, there is nothing to mend. */
    if (geteuid() == 0 && stat(folder, &owner) == 0 && owner.st_uid != 0)
        (void)!fchown(fd, owner.st_uid, owner.st_gid);
}

static mode_t new_file_mode(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

void epd_folder_sync(const char *folder)
{
    const int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

static enum epd_status replace(const char *path, int spool, const struct epd_buffer *content,
                               bool durable, struct epd_error *err)
{
    EPD_TRY(epd_buffer_check(content, err));
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        const int fd = open(path, O_WRONLY | O_CLOEXEC);
        const int cause = fd < 0 ? errno : write_and_close(fd, spool, content, false);
        return cause ? fail_to_write(path, cause, err) : EPD_OK;
    }

    char resolved[EPD_PATH_SIZE], folder[EPD_PATH_SIZE], draft[EPD_PATH_SIZE];
    const char *target = exists && realpath(path, resolved) ? resolved : path;
    epd_path_folder(target, folder);
    EPD_TRY(epd_path_format(draft, err, "%s/.epdctl-XXXXXX", folder));
    const int fd = mkostemp(draft, O_CLOEXEC);
    if (fd < 0)
        return fail_to_write(path, errno, err);
    if (exists)
        (void)!fchown(fd, old.st_uid, old.st_gid);
    else
        epd_file_adopt(fd, target);
    fchmod(fd, exists ? old.st_mode & 0777 : new_file_mode());
    int cause = write_and_close(fd, spool, content, durable);
    if (!cause && rename(draft, target) != 0)
        cause = errno;
    if (cause) {
        unlink(draft);
        return fail_to_write(path, cause, err);
    }
    if (durable)
        epd_folder_sync(folder);
    return EPD_OK;
}

enum epd_status epd_file_replace(const char *path, const struct epd_buffer *content,
                                 struct epd_error *err)
{
    return replace(path, NO_SPOOL, content, false, err);
}

enum epd_status epd_file_replace_durably(const char *path, const struct epd_buffer *content,
                                         struct epd_error *err)
{
    return replace(path, NO_SPOOL, content, true, err);
}

static int rename_to_new_name(const char *from, const char *to)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    /* Not every file system knows that flag. */
    if (errno != EINVAL && errno != ENOSYS)
        return errno;
    return access(to, F_OK) == 0 ? EEXIST : rename(from, to) == 0 ? 0 : errno;
}

/* The file keeps its old name too, where the file system has hard links. */
static int link_to_new_name(const char *from, const char *to)
{
    return link(from, to) == 0 ? 0 : errno == EEXIST ? EEXIST : rename_to_new_name(from, to);
}

/* Fills `kept` with its new name, or with "" if there was nothing to keep. */
static enum epd_status set_aside(const char *path,
                                 int (*give_name)(const char *from, const char *to), char *kept,
                                 struct epd_error *err)
{
    struct stat info;
    *kept = '\0';
    if (lstat(path, &info) != 0 || !S_ISREG(info.st_mode) || !info.st_size)
        return EPD_OK;
    int cause = EEXIST;
    for (unsigned number = 1; cause == EEXIST; number++) {
        EPD_TRY(epd_path_format(kept, err, "%s.%u", path, number));
        cause = give_name(path, kept);
    }
    if (cause && cause != ENOENT)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot keep the earlier %s as %s: %s; make room, or name a new file", path,
                        kept, strerror(cause));
    return EPD_OK;
}

enum epd_status epd_file_set_aside(const char *path, struct epd_error *err)
{
    char kept[EPD_PATH_SIZE];
    struct stat info;
    EPD_TRY(set_aside(path, rename_to_new_name, kept, err));
    if (!*kept && stat(path, &info) == 0 && S_ISREG(info.st_mode) && info.st_size &&
        truncate(path, 0) != 0)
        return fail_to_write(path, errno, err);
    return EPD_OK;
}

enum epd_status epd_file_replace_keeping(const char *path, const struct epd_buffer *content,
                                         struct epd_error *err)
{
    char kept[EPD_PATH_SIZE];
    EPD_TRY(epd_buffer_check(content, err));
    EPD_TRY(set_aside(path, link_to_new_name, kept, err));
    return replace(path, NO_SPOOL, content, true, err);
}

enum epd_status epd_file_check_writable(const char *path, struct epd_error *err)
{
    struct stat info;
    const bool exists = stat(path, &info) == 0;
    if (!exists && (errno != ENOENT || !*path))
        return fail_to_write(path, errno, err);
    if (exists && S_ISDIR(info.st_mode))
        return fail_to_write(path, EISDIR, err);
    char folder[EPD_PATH_SIZE];
    epd_path_folder(path, folder);
    if (access(exists && !S_ISREG(info.st_mode) ? path : folder, W_OK) != 0)
        return fail_to_write(path, errno, err);
    return EPD_OK;
}

static int make_folder(const char *path)
{
    if (mkdir(path, 0777) != 0)
        return errno == EEXIST ? 0 : errno;
    const int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (fd >= 0) {
        epd_file_adopt(fd, path);
        close(fd);
    }
    return 0;
}

enum epd_status epd_folder_create(const char *path, struct epd_error *err)
{
    char partial[EPD_PATH_SIZE];
    EPD_TRY(epd_path_format(partial, err, "%s/", path));
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        const int cause = make_folder(partial);
        if (cause)
            return epd_fail(err, EPD_ERR_INPUT,
                            "cannot create the folder %s: %s; choose a writable place", partial,
                            strerror(cause));
        *slash = '/';
    }
    return EPD_OK;
}

/* Nameless from the start, so that a killed run leaves nothing behind. A pipe's goes elsewhere. */
static int open_spool(struct epd_stream *stream)
{
    char folder[EPD_PATH_SIZE], draft[EPD_PATH_SIZE];
    struct stat info;
    epd_path_folder(stream->path, folder);
    const bool is_special = stat(stream->path, &info) == 0 && !S_ISREG(info.st_mode);
    if (epd_path_format(draft, NULL, "%s/.epdctl-XXXXXX", is_special ? P_tmpdir : folder) != EPD_OK)
        return ENAMETOOLONG;
    stream->spool = mkostemp(draft, O_CLOEXEC);
    stream->has_spool = stream->spool >= 0;
    return stream->has_spool && unlink(draft) == 0 ? 0 : errno;
}

void epd_stream_drain(struct epd_stream *stream)
{
    if (stream->pending.size < CHUNK_BYTES)
        return;
    if (!stream->cause && !stream->has_spool)
        stream->cause = open_spool(stream);
    if (!stream->cause)
        stream->cause = write_all(stream->spool, stream->pending.bytes, stream->pending.size);
    epd_buffer_clear(&stream->pending);
}

enum epd_status epd_stream_close(struct epd_stream *stream, struct epd_error *err)
{
    enum epd_status status = EPD_OK;
    if (stream->cause)
        status = fail_to_write(stream->path, stream->cause, err);
    else if (stream->has_spool || stream->pending.size || stream->pending.failed)
        status = replace(stream->path, stream->has_spool ? stream->spool : NO_SPOOL,
                         &stream->pending, false, err);
    if (stream->has_spool)
        close(stream->spool);
    epd_buffer_free(&stream->pending);
    *stream = (struct epd_stream){ 0 };
    return status;
}
