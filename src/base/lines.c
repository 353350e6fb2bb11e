#include "epd/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file is told by its first START_BYTES, even if a pipe gives them one by one. */
enum { CHUNK_BYTES = 1 << 16, START_BYTES = 4096, LONGEST_LINE_BYTES = 1 << 20 };

const char *epd_wide_encoding(const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    if (size >= 4 &&
        (memcmp(bytes, "\xff\xfe\0\0", 4) == 0 || memcmp(bytes, "\0\0\xfe\xff", 4) == 0))
        return "UTF-32";
    /* Without a mark, the zero half of the first letter gives UTF-16 away. */
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

static void drop_front(struct epd_buffer *buffer, size_t size)
{
    buffer->size -= size;
    if (size)
        memmove(buffer->bytes, buffer->bytes + size, buffer->size + 1);
}

static void convert(struct epd_lines *lines)
{
    char *from = (char *)lines->raw.bytes;
    size_t left = lines->raw.size;
    while (left) {
        char chunk[4096], *to = chunk;
        size_t room = sizeof chunk;
        const int cause =
            iconv(lines->converter, &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        epd_buffer_append(&lines->text, chunk, sizeof chunk - room);
        if (cause == EINVAL && !lines->has_ended)
            break;
        if (cause && cause != E2BIG) {
            const size_t skipped = left < 2 ? left : 2;
            epd_buffer_repeat(&lines->text, 0, 1);
            from += skipped;
            left -= skipped;
        }
    }
    drop_front(&lines->raw, lines->raw.size - left);
}

static enum epd_status decode(struct epd_lines *lines, const void *bytes, size_t size,
                              struct epd_error *err)
{
    const char *encoding = lines->has_encoding ? NULL : epd_wide_encoding(bytes, size);
    if (encoding) {
        lines->converter = iconv_open("UTF-8", encoding);
        lines->is_wide = (intptr_t)lines->converter != -1;
    }
    lines->has_encoding = true;
    lines->total += size;
    epd_buffer_append(&lines->text, bytes, lines->is_wide ? 0 : size);
    if (lines->is_wide) {
        epd_buffer_append(&lines->raw, bytes, size);
        convert(lines);
    }
    EPD_TRY(epd_buffer_check(&lines->raw, err));
    return epd_buffer_check(&lines->text, err);
}

static enum epd_status check_size(const struct epd_lines *lines, uint64_t size,
                                  struct epd_error *err)
{
    const unsigned shift = lines->most_bytes >> 30 ? 30 : 20;
    if (size <= lines->most_bytes)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "it is larger than the limit of %" PRIu64 " %s; check that it is the file you "
                    "meant, or save only a part",
                    lines->most_bytes >> shift, shift == 30 ? "GiB" : "MiB");
}

static enum epd_status refill(struct epd_lines *lines, struct epd_error *err)
{
    char chunk[CHUNK_BYTES];
    size_t size = 0;
    while (size < (lines->has_encoding ? 1 : START_BYTES) && !lines->has_ended) {
        EPD_TRY(epd_check_stop(lines->watcher, err));
        const ssize_t got = read(lines->fd, chunk + size, sizeof chunk - size);
        if (got < 0 && errno != EINTR)
            return epd_fail(err, EPD_ERR_INPUT, "cannot read it: %s; name a readable file",
                            strerror(errno));
        lines->has_ended = got == 0;
        size += got > 0 ? (size_t)got : 0;
    }
    EPD_TRY(check_size(lines, lines->total + size, err));
    drop_front(&lines->text, lines->at);
    lines->at = 0;
    return decode(lines, chunk, size, err);
}

enum epd_status epd_lines_open(struct epd_lines *lines, const char *path, uint64_t most_bytes,
                               const struct epd_watcher *watcher, struct epd_error *err)
{
    *lines = (struct epd_lines){ .most_bytes = most_bytes,
                                 .longest_line = LONGEST_LINE_BYTES,
                                 .watcher = watcher };
    lines->fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat info;
    if (lines->fd < 0 || fstat(lines->fd, &info) != 0)
        return epd_fail(err, EPD_ERR_INPUT, "cannot open it: %s; check the name and permissions",
                        strerror(errno));
    EPD_TRY(check_size(lines, (uint64_t)info.st_size, err));
    return refill(lines, err);
}

void epd_lines_open_live(struct epd_lines *lines, int fd, const struct epd_watcher *watcher)
{
    *lines = (struct epd_lines){ .most_bytes = UINT64_MAX,
                                 .longest_line = LONGEST_LINE_BYTES,
                                 .fd = fd,
                                 .watcher = watcher,
                                 .has_encoding = true };
}

enum epd_status epd_lines_open_bytes(struct epd_lines *lines, const void *bytes, size_t size,
                                     struct epd_error *err)
{
    *lines = (struct epd_lines){ .longest_line = SIZE_MAX, .fd = -1, .has_ended = true };
    return decode(lines, bytes, size, err);
}

void epd_lines_close(struct epd_lines *lines)
{
    if (lines->fd >= 0)
        close(lines->fd);
    if (lines->is_wide)
        iconv_close(lines->converter);
    epd_buffer_free(&lines->raw);
    epd_buffer_free(&lines->text);
}

/* Takes the text up to a line end, or more than the longest line; NULL at the end of the file. */
static enum epd_status take_piece(struct epd_lines *lines, char **piece, struct epd_error *err)
{
    for (*piece = NULL; lines->at < lines->text.size || !lines->has_ended;) {
        char *start = (char *)epd_buffer_text(&lines->text) + lines->at;
        const size_t left = lines->text.size - lines->at;
        if (lines->follows_return && left) {
            lines->follows_return = false;
            lines->at += *start == '\n';
            continue;
        }
        const size_t clean = strcspn(start, "\r\n");
        size_t length = clean;
        while (length < left && !start[length])
            length += 1 + strcspn(start + length + 1, "\r\n");
        const bool is_unfinished = length == left && !lines->has_ended;
        if (is_unfinished && length <= lines->longest_line) {
            EPD_TRY(refill(lines, err));
            continue;
        }
        lines->flaw = lines->is_cut || length > lines->longest_line ? "it is too long"
                      : clean < length ? "it holds zero bytes, or is not text"
                                       : NULL;
        lines->number += !lines->is_cut;
        lines->is_cut = is_unfinished;
        lines->follows_return = start[length] == '\r';
        lines->at += length + (length < left);
        start[length] = '\0';
        *piece = start;
        break;
    }
    return EPD_OK;
}

enum epd_status epd_lines_next(struct epd_lines *lines, char **line, struct epd_error *err)
{
    lines->flaw = NULL;
    EPD_TRY(take_piece(lines, line, err));
    if (lines->flaw)
        return epd_fail(err, EPD_ERR_INPUT, "%s; save the file as text, in lines of up to %zu KiB",
                        lines->flaw, lines->longest_line >> 10);
    /* On any line, as files may have been joined with cat. DOS ends a file with Ctrl-Z. */
    if (*line && **line == '\xef' && strncmp(*line, "\xef\xbb\xbf", 3) == 0)
        *line += 3;
    if (*line && **line == '\x1a')
        ++*line;
    return EPD_OK;
}

enum epd_status epd_lines_take_all(struct epd_lines *lines, struct epd_error *err)
{
    while (!lines->has_ended)
        EPD_TRY(refill(lines, err));
    return EPD_OK;
}

bool epd_lines_at_end(const struct epd_lines *lines)
{
    return lines->has_ended && lines->at == lines->text.size;
}

enum epd_status epd_lines_blame(const struct epd_lines *lines, enum epd_status status,
                                struct epd_error *err)
{
    if (status == EPD_ERR_INPUT)
        epd_error_prefix(err, "line %" PRIu64 ": ", lines->number);
    return status;
}
