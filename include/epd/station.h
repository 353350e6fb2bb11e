/* Many fixtures that take their units from one stream of scans (docs/factory.md). */
#ifndef EPD_STATION_H
#define EPD_STATION_H

#include "epd/history.h"
#include "epd/yield.h"

enum { EPD_MAX_FIXTURES = 64, EPD_MAX_FIXTURE_NAME_BYTES = 32, EPD_MAX_SCAN_BYTES = 512 };

enum epd_fixture_state {
    EPD_FIXTURE_EMPTY,
    EPD_FIXTURE_TESTING,
    EPD_FIXTURE_ASKING, /* for the operator's verdict */
    EPD_FIXTURE_DONE,
    EPD_FIXTURE_REFUSED, /* its last scan started nothing, so no verdict may stand for it */
};

struct epd_fixture {
    char name[EPD_MAX_FIXTURE_NAME_BYTES + 1];
    const char *device; /* borrowed; NULL is the default adapter */

    enum epd_fixture_state state;
    char serial[EPD_IDENTIFIER_SIZE];
    double given_volts; /* if it was scanned */
    char step[32];
    size_t steps_done, step_count;
    json_t *calibration; /* as the unit's process last told it; may be NULL */
    uint64_t started_ms; /* on the cycle clock */
    json_t *tags;        /* as they were at its scan */
    enum epd_verdict verdict;
    enum epd_status status;
    struct epd_error message; /* why the unit did not pass, or was refused */
};

struct epd_fixture_list {
    size_t count;
    struct epd_fixture items[EPD_MAX_FIXTURES];
};

/* Takes NAME=DEVICE, and borrows it. */
enum epd_status epd_fixture_list_add(struct epd_fixture_list *list, const char *spec,
                                     struct epd_error *err);
/* Refuses two on one adapter, and a mix of real and simulated ones. Warns of a missing adapter. */
enum epd_status epd_fixture_list_check(const struct epd_fixture_list *list,
                                       const struct epd_watcher *watcher, struct epd_error *err);
/* By the first `length` bytes of `name`, in any letter case. Returns its number, or the count. */
size_t epd_fixture_list_find(const struct epd_fixture_list *list, const char *name, size_t length);
/* Appends those of the simulator's `faults` that apply: each one, unless it begins with another
 * fixture's name and a colon. */
void epd_fixture_pick_faults(const struct epd_fixture_list *list, const struct epd_fixture *fixture,
                             const char *faults, struct epd_buffer *out);

/* Fills EPD_PATH_SIZE bytes: PLACE/SERIAL.xml, or NAME-SERIAL.xml if `place` is NAME.xml. */
enum epd_status epd_station_junit_path(const char *place, const char *serial, char *path,
                                       struct epd_error *err);
/* Makes the folder for those reports, and fails as writing one would. */
enum epd_status epd_station_junit_prepare(const char *place, struct epd_error *err);

struct epd_station;

struct epd_station_hooks {
    void *ctx;
    /* Called in a new process, which it must end after epd_station_send_result. If the unit's first
     * process `was_lost`, this one only powers the panel down. */
    void (*run_unit)(void *ctx, const struct epd_fixture *fixture, bool was_lost);
    /* Writes the records of a unit whose process died or never began, as the fixture's message
     * says, or with EPD_ERR_REFUSED logs a refusal. Returns the record, which the station frees. */
    json_t *(*keep_record)(void *ctx, const struct epd_fixture *fixture, enum epd_status status);
    /* `result` is the unit's record, or NULL. */
    void (*on_verdict)(void *ctx, const struct epd_fixture *fixture, json_t *result);
    void (*on_question)(void *ctx, const struct epd_fixture *fixture);
    /* A line that the unit's process wrote to its standard error, or a caveat about its burn. */
    void (*on_remark)(void *ctx, const struct epd_fixture *fixture, const char *line);
    void (*on_refusal)(void *ctx, const char *message);
    /* After any news, and ten times a second. May be NULL. */
    void (*on_tick)(void *ctx, const struct epd_station *station);
    /* A scan has changed one of them. */
    void (*on_tags)(void *ctx, json_t *tags);
};

enum epd_scan_order { EPD_SCAN_SERIAL, EPD_SCAN_SERIAL_VCOM, EPD_SCAN_VCOM_SERIAL };

/* "serial", "serial,vcom" or "vcom,serial". */
enum epd_status epd_scan_order_parse(const char *text, enum epd_scan_order *order,
                                     struct epd_error *err);

struct epd_station_setup {
    struct epd_fixture_list *fixtures;
    int input;
    bool has_operator; /* a person types the input, so no answer may come before its question */
    enum epd_scan_order order;
    const struct epd_test *test;
    const struct epd_model *model;
    const char *log_path; /* may be NULL */
    json_t *tags;         /* likewise; a scan can change only these */
    const struct epd_watcher *watcher;
    struct epd_station_hooks hooks;
};

/* Borrows `setup` until freed. Returns NULL if memory is short. */
struct epd_station *epd_station_create(const struct epd_station_setup *setup);
/* Accepts NULL. */
void epd_station_free(struct epd_station *station);
/* Learns from the log which serials have passed. */
enum epd_status epd_station_recall(struct epd_station *station, struct epd_error *err);
/* Returns once the input has ended or a signal has come, and every unit is at rest. A terminal
 * with raw keys leaves Backspace, Ctrl-U and Ctrl-D to the station. */
void epd_station_run(struct epd_station *station, bool has_raw_keys);
/* EPD_OK if each unit passed in the end, EPD_ERR_VERIFY if one failed, and else the first error. */
enum epd_status epd_station_conclude(const struct epd_station *station, struct epd_error *err);

/* What a display needs beside the fixtures. It is valid until the station goes on. */
struct epd_station_view {
    struct epd_yield totals;          /* of this run alone */
    const struct epd_fixture *chosen; /* named by the last line; or NULL */
    const char *first_field;          /* of a unit whose second is awaited; or "" */
    const char *typed;                /* the line so far */
    json_t *tags;
    bool is_closing;
};

struct epd_station_view epd_station_view(const struct epd_station *station);

/* These two are for a unit's own process. The hooks consent to a burn. */
struct epd_test_hooks epd_station_unit_hooks(const struct epd_watcher *watcher);
void epd_station_send_result(enum epd_status status, const struct epd_error *err, json_t *result);

#endif
