/* Decides what each scan starts, and sees each unit's process through to its verdict. */
#include "ledger.h"
#include "scanner.h"
#include "unit_news.h"

#include "epd/host_clock.h"
#include "epd/workers.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TICK_MS = 100 };

_Static_assert((int)EPD_MAX_FIXTURES <= (int)EPD_MAX_WORKERS, "a process for each fixture");

struct run {
    struct epd_unit_end end;
    size_t early_answers;
    bool was_lost;       /* its first process died */
    json_t *lost_record; /* written in its place */
};

struct epd_station {
    const struct epd_station_setup *setup;
    const struct epd_station_hooks *hooks;
    struct epd_fixture *fixtures;
    size_t count;
    struct run runs[EPD_MAX_FIXTURES];
    struct epd_workers workers;
    struct epd_scanner scanner;
    struct epd_history *history;
    struct epd_ledger *ledger;
    bool is_closing, is_stopping, has_told_caveat;
    int input_cause; /* the errno of a failed read */
};

static bool is_busy(const struct epd_fixture *fixture)
{
    return fixture->state == EPD_FIXTURE_TESTING || fixture->state == EPD_FIXTURE_ASKING;
}

static void finish_unit(struct epd_station *station, size_t index, enum epd_status status)
{
    struct epd_fixture *fixture = &station->fixtures[index];
    struct run *run = &station->runs[index];
    /* The process that powered a lost unit down adds its warnings. */
    json_object_update_missing(run->lost_record, run->end.result);
    json_t *record = run->lost_record ? run->lost_record : run->end.result;
    fixture->state = EPD_FIXTURE_DONE;
    fixture->status = status;
    fixture->verdict = epd_verdict_of(status);
    json_decref(fixture->calibration);
    fixture->calibration = NULL;
    /* A signal that only this process got does not stop the station. */
    epd_ledger_add_test(station->ledger, fixture->serial,
                        status == EPD_ERR_STOPPED ? EPD_ERR_ADAPTER : status);
    station->hooks->on_verdict(station->hooks->ctx, fixture, record);
    json_decref(run->end.result);
    json_decref(run->lost_record);
    *run = (struct run){ 0 };
}

/* Returns only in the station's own process. */
static enum epd_status start_process(struct epd_station *station, size_t index,
                                     struct epd_error *err)
{
    bool is_worker;
    EPD_TRY(epd_worker_start(&station->workers, index, &is_worker, err));
    if (is_worker)
        station->hooks->run_unit(station->hooks->ctx, &station->fixtures[index],
                                 station->runs[index].was_lost);
    return EPD_OK;
}

static void start_unit(struct epd_station *station, size_t index)
{
    struct epd_fixture *fixture = &station->fixtures[index];
    const enum epd_status status = start_process(station, index, &fixture->message);
    if (status == EPD_OK)
        return;
    station->runs[index].lost_record =
        station->hooks->keep_record(station->hooks->ctx, fixture, status);
    finish_unit(station, index, status);
}

static void give_up_powered(struct epd_station *station, size_t index)
{
    epd_error_prefix(&station->fixtures[index].message,
                     "the panel may still be powered, so cut its supply: ");
    finish_unit(station, index, EPD_ERR_ADAPTER);
}

static void recover(struct epd_station *station, size_t index, int killed_by)
{
    struct epd_fixture *fixture = &station->fixtures[index];
    struct run *run = &station->runs[index];
    const char *outcome = epd_json_string(fixture->calibration, "outcome");
    fixture->state = EPD_FIXTURE_TESTING;
    epd_error_set(&fixture->message, "the test's process died (%s) at step %s; %s",
                  killed_by ? strsignal(killed_by) : "no result", fixture->step,
                  strcmp(outcome, "unknown") == 0 ||
                          strcmp(fixture->step, epd_check_names[EPD_CHECK_BURN_SERIAL]) == 0
                      ? "the burn's outcome is unknown, so look with \"epdctl otp read\""
                  : strcmp(outcome, "burnt") == 0 ? "its VCOM is burnt, but test the unit again"
                                                  : "test the unit again");
    run->was_lost = true;
    /* The power-down comes first, since the log may keep us waiting. */
    const enum epd_status started = start_process(station, index, NULL);
    run->lost_record = station->hooks->keep_record(station->hooks->ctx, fixture, EPD_ERR_ADAPTER);
    if (started != EPD_OK)
        give_up_powered(station, index);
}

static void on_line(void *ctx, size_t index, enum epd_worker_stream stream, const char *line)
{
    struct epd_station *station = ctx;
    struct epd_fixture *fixture = &station->fixtures[index];
    struct run *run = &station->runs[index];
    if (stream == EPD_WORKER_STDERR) {
        station->hooks->on_remark(station->hooks->ctx, fixture, line);
        return;
    }
    struct epd_error caveat = { "" };
    const bool asks = epd_unit_news_take(line, fixture, &run->end, &caveat);
    if (*caveat.message && !station->has_told_caveat) {
        station->has_told_caveat = true;
        station->hooks->on_remark(station->hooks->ctx, fixture, caveat.message);
    }
    if (!asks)
        return;
    if (run->early_answers) {
        run->early_answers--;
    } else if (!station->is_closing) {
        fixture->state = EPD_FIXTURE_ASKING;
        station->hooks->on_question(station->hooks->ctx, fixture);
    }
}

static void on_end(void *ctx, size_t index, int code, int killed_by)
{
    struct epd_station *station = ctx;
    const struct run *run = &station->runs[index];
    (void)code;
    if (run->end.is_known)
        finish_unit(station, index, run->end.status);
    else if (run->was_lost)
        give_up_powered(station, index);
    else
        recover(station, index, killed_by);
}

static enum epd_status admit(const struct epd_station *station, const struct epd_scan *scan,
                             struct epd_error *err)
{
    const struct epd_fixture *fixture = &station->fixtures[scan->fixture];
    if (fixture->state == EPD_FIXTURE_ASKING)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s was not started, as fixture %s is busy with %s; answer y, n or r first",
                        scan->text, fixture->name, fixture->serial);
    if (is_busy(fixture))
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s was not started, as fixture %s is busy with %s; wait for its verdict",
                        scan->text, fixture->name, fixture->serial);
    for (const struct epd_fixture *other = station->fixtures;
         other < station->fixtures + station->count; other++)
        if (is_busy(other) && strcmp(other->serial, scan->text) == 0)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s is being tested on fixture %s; check the labels of both units",
                            scan->text, other->name);
    EPD_TRY(epd_test_check_serial(station->setup->test, scan->text, err));
    if (epd_ledger_has_passed(station->ledger, scan->text))
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s has passed already; check its label, or retest it with \"epdctl test\"",
                        scan->text);
    return EPD_OK;
}

static void refuse(struct epd_station *station, const char *serial, bool is_final,
                   const struct epd_error *why)
{
    epd_ledger_add_refusal(station->ledger, serial, is_final);
    station->hooks->on_refusal(station->hooks->ctx, why->message);
}

/* A program may answer ahead, as it can for "test --look". */
static void take_answer(struct epd_station *station, size_t index, enum epd_look answer)
{
    struct epd_fixture *fixture = &station->fixtures[index];
    struct epd_error why;
    if (fixture->state == EPD_FIXTURE_ASKING) {
        fixture->state = EPD_FIXTURE_TESTING;
    } else if (is_busy(fixture) && !station->setup->has_operator) {
        station->runs[index].early_answers++;
    } else {
        epd_error_set(&why, "fixture %s has asked nothing; wait for its question", fixture->name);
        refuse(station, "", false, &why);
        return;
    }
    epd_worker_send(&station->workers, index, (uint8_t)answer);
}

static void take_scan(struct epd_station *station, struct epd_scan *scan, bool is_bad)
{
    const struct epd_station_setup *setup = station->setup;
    /* A slip of the operator is not logged. A unit that is turned away is. */
    enum epd_status status =
        is_bad || admit(station, scan, &scan->flaw) != EPD_OK ? EPD_ERR_INPUT : EPD_OK;
    if (status == EPD_OK)
        status = epd_test_admit(setup->test, setup->model, scan->text, scan->volts, &scan->flaw);
    if (status == EPD_OK)
        status = epd_history_admit(station->history, &setup->test->limits, scan->text, &scan->flaw);
    if (scan->fixture < station->count && !is_busy(&station->fixtures[scan->fixture])) {
        struct epd_fixture *fixture = &station->fixtures[scan->fixture];
        fixture->state = status == EPD_OK ? EPD_FIXTURE_TESTING : EPD_FIXTURE_REFUSED;
        fixture->steps_done = fixture->step_count = 0;
        fixture->given_volts = scan->volts;
        fixture->started_ms = epd_host_now_ms();
        json_decref(fixture->tags);
        fixture->tags = json_incref(station->scanner.tags);
        snprintf(fixture->step, sizeof fixture->step, "start");
        snprintf(fixture->serial, sizeof fixture->serial, "%s", scan->text);
        epd_error_set(&fixture->message, "%s", status == EPD_OK ? "" : scan->flaw.message);
        if (status == EPD_ERR_REFUSED)
            json_decref(station->hooks->keep_record(station->hooks->ctx, fixture, status));
    }
    if (status == EPD_OK)
        start_unit(station, scan->fixture);
    else
        refuse(station, is_bad && !scan->has_serial ? "" : scan->text, status == EPD_ERR_REFUSED,
               &scan->flaw);
}

static void close_input(struct epd_station *station)
{
    station->is_closing = true;
    for (size_t i = 0; i < station->count; i++)
        epd_worker_end_input(&station->workers, i);
}

/* Returns whether the input goes on. */
static bool feed(struct epd_station *station, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size && !epd_should_stop(station->setup->watcher); i++) {
        struct epd_scan scan;
        const enum epd_scan_kind kind = epd_scanner_feed(&station->scanner, bytes[i], &scan);
        if (kind == EPD_SCAN_END)
            return false;
        if (*scan.dropped.message)
            refuse(station, scan.dropped_serial, false, &scan.dropped);
        if (kind == EPD_SCAN_TAG)
            station->hooks->on_tags(station->hooks->ctx, station->scanner.tags);
        else if (kind == EPD_SCAN_ANSWER)
            take_answer(station, scan.fixture, scan.answer);
        else if (kind != EPD_SCAN_NOTHING)
            take_scan(station, &scan, kind == EPD_SCAN_BAD);
    }
    return true;
}

static void read_input(struct epd_station *station)
{
    char bytes[4096];
    const ssize_t size = read(station->setup->input, bytes, sizeof bytes);
    if (size > 0 ? feed(station, bytes, (size_t)size)
                 : size < 0 && (errno == EINTR || errno == EAGAIN))
        return;
    station->input_cause = size < 0 ? errno : 0;
    /* A file's last line may lack its end, but what a scanner left unfinished is no serial. */
    if (size == 0 && !station->setup->has_operator)
        feed(station, "\n", 1);
    if (station->scanner.chosen || station->scanner.length) {
        struct epd_error why;
        epd_error_set(&why, "the input ended before the serial%s of the last scan",
                      station->setup->order ? " or the VCOM" : "");
        refuse(station, epd_scanner_waiting_serial(&station->scanner), false, &why);
    }
    close_input(station);
}

void epd_station_run(struct epd_station *station, bool has_raw_keys)
{
    const struct epd_station_hooks *hooks = station->hooks;
    station->scanner.has_raw_keys = has_raw_keys;
    while (!station->is_closing || station->workers.running) {
        if (hooks->on_tick)
            hooks->on_tick(hooks->ctx, station);
        if (epd_should_stop(station->setup->watcher) && !station->is_stopping) {
            station->is_stopping = true;
            epd_workers_signal(&station->workers, SIGTERM);
            close_input(station);
        } else if (epd_workers_wait(&station->workers,
                                    station->is_closing ? -1 : station->setup->input, TICK_MS)) {
            read_input(station);
        }
    }
}

enum epd_status epd_station_conclude(const struct epd_station *station, struct epd_error *err)
{
    EPD_TRY(epd_ledger_conclude(station->ledger, station->setup->watcher, err));
    if (station->input_cause)
        return epd_fail(err, EPD_ERR_INPUT, "cannot read the scans: %s; check the scanner",
                        strerror(station->input_cause));
    return EPD_OK;
}

struct epd_station *epd_station_create(const struct epd_station_setup *setup)
{
    struct epd_station *station = malloc(sizeof *station);
    if (!station)
        return NULL;
    *station = (struct epd_station){
        .setup = setup,
        .hooks = &setup->hooks,
        .fixtures = setup->fixtures->items,
        .count = setup->fixtures->count,
        .workers = { .ctx = station, .on_line = on_line, .on_end = on_end },
        .scanner = { .fixtures = setup->fixtures,
                     .test = setup->test,
                     .order = setup->order,
                     .tags = json_incref(setup->tags) },
        .history = epd_history_create(setup->log_path,
                                      epd_device_is_simulated(setup->fixtures->items->device), NULL,
                                      setup->watcher),
    };
    station->ledger = epd_ledger_create(station->history);
    if (station->history && station->ledger)
        return station;
    epd_station_free(station);
    return NULL;
}

void epd_station_free(struct epd_station *station)
{
    if (!station)
        return;
    for (size_t i = 0; i < station->count; i++) {
        json_decref(station->fixtures[i].tags);
        station->fixtures[i].tags = NULL;
    }
    json_decref(station->scanner.tags);
    epd_ledger_free(station->ledger);
    epd_history_free(station->history);
    free(station);
}

enum epd_status epd_station_recall(struct epd_station *station, struct epd_error *err)
{
    return epd_history_update(station->history, err);
}

struct epd_station_view epd_station_view(const struct epd_station *station)
{
    return (struct epd_station_view){ .totals = epd_ledger_totals(station->ledger),
                                      .chosen = station->scanner.chosen,
                                      .first_field = station->scanner.first_field,
                                      .typed = station->scanner.line,
                                      .tags = station->scanner.tags,
                                      .is_closing = station->is_closing };
}
