#include "epd/history.h"

#include "report/index.h"
#include "report/log_reader.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct past {
    uint32_t attempts;
    bool has_passed;
};

struct epd_history {
    const char *path;
    bool simulated;
    struct epd_log_visitor visitor;
    struct epd_log_reader *reader;
    struct stat file; /* as it was last read */
    struct epd_index serials;
    size_t damaged;
};

/* Pulling the cable after a step has failed must not win another try. */
static bool is_attempt(const struct epd_entry *test)
{
    bool has_failed = false;
    for (size_t i = 0; i < json_array_size(test->steps); i++)
        has_failed |=
            strcmp(epd_json_string(json_array_get(test->steps, i), "verdict"), "fail") == 0;
    return test->verdict != EPD_ERROR || has_failed;
}

static enum epd_status on_entry(void *ctx, const struct epd_entry *entry, struct epd_error *err)
{
    struct epd_history *history = ctx;
    if (entry->kind != EPD_ENTRY_TEST || entry->is_simulated != history->simulated ||
        !*entry->serial || !is_attempt(entry))
        return EPD_OK;
    /* Earlier versions logged a scanner's prefix or line end. */
    char serial[EPD_IDENTIFIER_SIZE];
    if (epd_identifier_take(entry->serial, true, serial, NULL) != EPD_OK)
        return EPD_OK;
    struct past *past = epd_index_get(&history->serials, serial);
    if (!past)
        return epd_fail_memory(err);
    past->attempts++;
    past->has_passed = entry->verdict == EPD_PASS;
    return EPD_OK;
}

static void on_damage(void *ctx, const char *file, uint64_t line, const char *flaw)
{
    (void)file, (void)line, (void)flaw;
    ((struct epd_history *)ctx)->damaged++;
}

struct epd_history *epd_history_create(const char *log_path, bool simulated,
                                       const char *only_serial, const struct epd_watcher *watcher)
{
    struct epd_history *history = malloc(sizeof *history);
    if (history)
        *history = (struct epd_history){
            .path = log_path,
            .simulated = simulated,
            .visitor = { history, on_entry, on_damage, watcher, only_serial },
        };
    return history;
}

static void forget(struct epd_history *history)
{
    epd_log_close(history->reader);
    epd_index_free(&history->serials);
    history->reader = NULL;
    history->serials = (struct epd_index){ .row_size = sizeof(struct past) };
    history->damaged = 0;
}

void epd_history_free(struct epd_history *history)
{
    if (history)
        forget(history);
    free(history);
}

/* Damage in the new part may be a line that was being written, or a file that was edited. */
static bool catch_up(struct epd_history *history, const struct stat *file)
{
    const size_t damaged = history->damaged;
    return history->reader && file->st_dev == history->file.st_dev &&
           file->st_ino == history->file.st_ino && file->st_size >= history->file.st_size &&
           epd_log_read_on(history->reader, NULL) == EPD_OK && history->damaged == damaged;
}

enum epd_status epd_history_update(struct epd_history *history, struct epd_error *err)
{
    struct stat file;
    /* A pipe or a terminal has no past. */
    if (!history->path || stat(history->path, &file) != 0 || !S_ISREG(file.st_mode)) {
        forget(history);
        return EPD_OK;
    }
    const bool has_caught_up = catch_up(history, &file);
    history->file = file;
    if (has_caught_up)
        return EPD_OK;
    forget(history);
    enum epd_status status = epd_log_open(history->path, &history->visitor, &history->reader, err);
    if (status == EPD_OK)
        status = epd_log_read_on(history->reader, err);
    if (status != EPD_OK)
        forget(history);
    if (history->damaged)
        epd_warn(history->visitor.watcher,
                 "%s has damaged lines (%zu), whose units could be tested twice; \"epdctl report\" "
                 "lists them",
                 history->path, history->damaged);
    return status;
}

bool epd_history_has_passed(const struct epd_history *history, const char *serial)
{
    const struct past *past = epd_index_find(&history->serials, serial);
    return past && past->has_passed;
}

enum epd_status epd_history_admit(struct epd_history *history, const struct epd_limits *limits,
                                  const char *serial, struct epd_error *err)
{
    if (!limits->attempts)
        return EPD_OK;
    EPD_TRY(epd_history_update(history, err));
    const struct past *past = epd_index_find(&history->serials, serial);
    if (!past || past->attempts < limits->attempts)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_REFUSED,
                    "%s has had %u of the %u attempts that the limits allow, so it was not tested; "
                    "set it aside, and see its history with \"epdctl report --serial\"",
                    serial, past->attempts, limits->attempts);
}
