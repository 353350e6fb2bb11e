/* The log that many stations may share: one line for each record, added under a lock. */
#include "epd/factory.h"

#include "epd/escape.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* The columns of format 1. Later steps and keys appear in "details", so they need no new ones. */
static const char *const record_columns[] = {
    "format",  "time",      "kind",    "serial", "station", "adapter", "panel", "descriptor_sha256",
    "version", "simulated", "verdict", "message"
};
static const char *const step_columns[] = { "temperature", "vcom", "refresh-ms" };

static bool is_csv(const char *path)
{
    return epd_path_has_extension(path, ".csv");
}

static void write_header(struct epd_buffer *out)
{
    for (size_t i = 0; i < EPD_COUNT(record_columns); i++)
        epd_buffer_printf(out, "%s,", record_columns[i]);
    for (size_t i = 0; i < EPD_COUNT(step_columns); i++)
        epd_buffer_printf(out, "%s,", step_columns[i]);
    epd_buffer_printf(out, "details");
}

static void write_cell(const json_t *value, struct epd_buffer *out)
{
    if (json_is_string(value))
        epd_escape_csv(out, json_string_value(value));
    else if (value && !json_is_null(value))
        epd_json_append_plain(out, value);
    epd_buffer_printf(out, ",");
}

static const json_t *step_value(const json_t *record, const char *name)
{
    const json_t *steps = json_object_get(record, "steps");
    for (size_t i = 0; i < json_array_size(steps); i++)
        if (strcmp(epd_json_string(json_array_get(steps, i), "name"), name) == 0)
            return json_object_get(json_array_get(steps, i), "value");
    return NULL;
}

static void write_row(const json_t *record, struct epd_buffer *out)
{
    json_t *rest = json_deep_copy(record);
    for (size_t i = 0; i < EPD_COUNT(record_columns); i++) {
        write_cell(json_object_get(record, record_columns[i]), out);
        json_object_del(rest, record_columns[i]);
    }
    for (size_t i = 0; i < EPD_COUNT(step_columns); i++)
        write_cell(step_value(record, step_columns[i]), out);
    struct epd_buffer details = { 0 };
    epd_json_append_plain(&details, rest);
    epd_escape_csv(out, epd_buffer_text(&details));
    epd_buffer_printf(out, "\n");
    out->failed |= details.failed;
    epd_buffer_free(&details);
    json_decref(rest);
}

/* A spreadsheet that saved the log may have added a byte-order mark and quotes. */
static bool begins_like_a_log(int fd, bool csv)
{
    char start[512];
    const ssize_t size = pread(fd, start, sizeof start, 0);
    struct epd_buffer found = { 0 }, wanted = { 0 };
    for (ssize_t i = 0; i < size && start[i] != '\r' && start[i] != '\n'; i++)
        if (!strchr("\xef\xbb\xbf\"", start[i]))
            epd_buffer_append(&found, &start[i], 1);
    if (csv)
        write_header(&wanted);
    else
        epd_buffer_printf(&wanted, "{");
    const size_t shorter = found.size < wanted.size ? found.size : wanted.size;
    const bool matches = strncmp(epd_buffer_text(&found), epd_buffer_text(&wanted), shorter) == 0;
    epd_buffer_free(&found);
    epd_buffer_free(&wanted);
    return matches;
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

/* With a NULL record it only checks. */
static enum epd_status add(int fd, const char *path, const json_t *record, struct epd_error *err)
{
    struct stat info;
    while (flock(fd, LOCK_EX) != 0)
        if (errno != EINTR)
            return fail_log(path, err);
    if (fstat(fd, &info) != 0)
        return fail_log(path, err);
    const bool csv = is_csv(path);
    if (info.st_size && !begins_like_a_log(fd, csv))
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s holds something other than an epdctl %s log; name a new file", path,
                        csv ? "CSV" : "JSON Lines");
    if (!record)
        return EPD_OK;

    struct epd_buffer lines = { 0 };
    if (info.st_size) {
        end_torn_line(fd, info.st_size, csv, &lines);
    } else if (csv) {
        write_header(&lines);
        epd_buffer_printf(&lines, "\n");
    }
    if (csv)
        write_row(record, &lines);
    else
        epd_json_append(&lines, record, JSON_COMPACT);
    const enum epd_status status = write_whole(fd, path, &lines, info.st_size, err);
    epd_buffer_free(&lines);
    return status;
}

static enum epd_status open_and_add(const char *path, const json_t *record, struct epd_error *err)
{
    const int fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0)
        return fail_log(path, err);
    const enum epd_status status = add(fd, path, record, err);
    close(fd);
    return status;
}

enum epd_status epd_log_check(const char *path, struct epd_error *err)
{
    return epd_file_exists(path) ? open_and_add(path, NULL, err)
                                 : epd_file_check_writable(path, err);
}

enum epd_status epd_log_append(const char *path, const json_t *record, struct epd_error *err)
{
    return record ? open_and_add(path, record, err) : epd_fail_memory(err);
}
