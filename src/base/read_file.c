/* Reads whole files. */
#include "epd/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static enum epd_status read_all(int fd, const char *path, size_t limit, struct epd_buffer *content,
                                struct epd_error *err)
{
    uint8_t chunk[16384];
    for (size_t total = 0; total <= limit;) {
        const ssize_t got = read(fd, chunk, sizeof chunk);
        if (got < 0)
            return epd_fail(err, EPD_ERR_INPUT, "cannot read %s: %s; name a readable file", path,
                            strerror(errno));
        epd_buffer_append(content, chunk, (size_t)got);
        if (got == 0)
            return epd_buffer_check(content, err);
        total += (size_t)got;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "%s is larger than the limit of %zu bytes; check that it is the file you meant",
                    path, limit);
}

enum epd_status epd_file_read(const char *path, size_t limit, struct epd_buffer *content,
                              struct epd_error *err)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, epd_path_shown(path), limit, content, err);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return epd_fail(err, EPD_ERR_INPUT, "cannot open %s: %s; check the name and permissions",
                        path, strerror(errno));
    const enum epd_status status = read_all(fd, path, limit, content, err);
    close(fd);
    return status;
}

bool epd_file_exists(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && !S_ISDIR(info.st_mode);
}

bool epd_file_is_binary(const char *path)
{
    struct stat info;
    uint8_t head[512];
    const int fd =
        stat(path, &info) == 0 && S_ISREG(info.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0)
        return false;
    const ssize_t size = read(fd, head, sizeof head);
    close(fd);
    return size > 0 && memchr(head, 0, (size_t)size);
}
