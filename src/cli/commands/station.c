#include "cli/board/board.h"
#include "cli/burn_consent.h"
#include "cli/command_table.h"
#include "cli/common/log_option.h"
#include "cli/common/production_test.h"
#include "cli/common/station_unit.h"

#include "epd/report.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LISTED_REFUSALS = 1000 };

struct shift {
    struct cli *cli;
    struct epd_test test;
    struct epd_fixture_list fixtures;
    enum epd_scan_order order;
    char title[320];
    bool has_board;
};

enum line_kind { LINE_RESULT, LINE_REMARK };

/* The board's lines are held back too, so that the terminal has the whole shift afterwards. */
EPD_PRINTF(4, 5)
static void announce(struct shift *shift, enum line_kind kind, enum cli_color color,
                     const char *format, ...)
{
    struct cli *cli = shift->cli;
    char line[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof line, format, args);
    va_end(args);
    if (shift->has_board) {
        cli_board_say(color, line);
        cli_say_in(cli, color, "%s", line);
    } else if (kind == LINE_RESULT && !cli->args->values[OPT_JSON]) {
        cli_say_in(cli, color, "%s", line);
        cli_flush(cli);
    } else {
        cli_remark(cli, color, kind == LINE_REMARK ? "" : NULL, "%s", line);
    }
}

static json_t *describe(const struct epd_fixture *fixture, json_t *result)
{
    json_t *entry =
        json_pack("{ss ss ss so}", "fixture", fixture->name, "serial", fixture->serial, "verdict",
                  epd_verdict_name(fixture->verdict), "message",
                  epd_json_text(fixture->verdict == EPD_PASS ? NULL : fixture->message.message));
    json_object_update_missing(entry, result);
    return entry;
}

/* A shift's steps would fill the memory, and the log has them. */
static json_t *abridge(json_t *entry)
{
    json_object_del(entry, "steps");
    json_object_del(entry, "simulation");
    return entry;
}

/* Takes `details`. */
static void stream(struct cli *cli, const char *event, enum epd_status status, const char *message,
                   json_t *details)
{
    json_t *line = json_pack("{sb sb ss}", "ok", status == EPD_OK, "simulated",
                             cli->out.is_simulated, "event", event);
    if (status != EPD_OK)
        json_object_set_new(line, "error", cli_json_error(status, message));
    json_object_update_missing_new(line, details);
    cli_print_json(cli, line);
    json_decref(line);
    cli->out.has_told_all = true;
}

static void on_verdict(void *ctx, const struct epd_fixture *fixture, json_t *result)
{
    struct shift *shift = ctx;
    announce(shift, LINE_RESULT, cli_verdict_colors[fixture->verdict], "%s %s %s %s", fixture->name,
             fixture->serial, epd_verdict_title(fixture->verdict), fixture->message.message);
    if (shift->cli->out.streams)
        stream(shift->cli, "unit", fixture->status, fixture->message.message,
               describe(fixture, result));
    else if (shift->cli->args->values[OPT_JSON])
        cli_add(shift->cli, "results", abridge(describe(fixture, result)));
}

static void on_question(void *ctx, const struct epd_fixture *fixture)
{
    announce(ctx, LINE_REMARK, COLOR_YELLOW,
             "%s %s: was every pattern good? Answer \"%s y\", \"%s n\", or \"%s r\" to repeat",
             fixture->name, fixture->serial, fixture->name, fixture->name, fixture->name);
}

static void on_remark(void *ctx, const struct epd_fixture *fixture, const char *line)
{
    announce(ctx, LINE_REMARK, COLOR_NONE, "%s %s: %s", fixture->name, fixture->serial,
             cli_without_program_name(line));
}

static void on_refusal(void *ctx, const char *message)
{
    struct shift *shift = ctx;
    announce(shift, LINE_REMARK, COLOR_RED, "refused: %s", message);
    if (shift->has_board)
        cli_board_beep();
    if (shift->cli->out.streams)
        stream(shift->cli, "refusal", EPD_ERR_REFUSED, message,
               json_pack("{so s[]}", "message", epd_json_text(message), "warnings"));
    else if (json_array_size(json_object_get(shift->cli->out.result, "refusals")) <
             MOST_LISTED_REFUSALS)
        cli_add(shift->cli, "refusals", epd_json_text(message));
}

static void on_tags(void *ctx, json_t *tags)
{
    struct epd_buffer text = { 0 };
    epd_tags_describe(tags, &text);
    announce(ctx, LINE_REMARK, COLOR_NONE, "the tags are now %s", epd_buffer_text(&text));
    epd_buffer_free(&text);
}

static void on_tick(void *ctx, const struct epd_station *station)
{
    const struct epd_station_view view = epd_station_view(station);
    if (((struct shift *)ctx)->has_board)
        cli_board_draw(&view);
}

static void run_unit(void *ctx, const struct epd_fixture *fixture, bool was_lost)
{
    struct shift *shift = ctx;
    cli_run_station_unit(shift->cli, &shift->test, &shift->fixtures, fixture, was_lost);
}

static json_t *keep_record(void *ctx, const struct epd_fixture *fixture, enum epd_status status)
{
    struct shift *shift = ctx;
    return cli_record_untested_unit(shift->cli, &shift->test, fixture, status);
}

static enum epd_status take_fixtures(struct cli *cli, struct epd_fixture_list *fixtures)
{
    const char *spec;
    for (size_t position = 0; (spec = cli_next_value(cli->args, OPT_FIXTURE, &position));)
        EPD_TRY(cli_blame(cli, OPT_FIXTURE, epd_fixture_list_add(fixtures, spec, &cli->error)));
    if (fixtures->count && cli_is_typed(cli->args, OPT_DEVICE))
        return cli_fail(cli, EPD_ERR_INPUT, "each --fixture names its adapter; leave out -d");
    if (!fixtures->count)
        fixtures->items[fixtures->count++] =
            (struct epd_fixture){ .name = "fixture", .device = cli->rig->setup.device };
    EPD_TRY(epd_fixture_list_check(fixtures, &cli->watcher, &cli->error));
    cli->out.is_simulated = epd_device_is_simulated(fixtures->items->device);
    if (cli_is_typed(cli->args, OPT_SIM_FAULT) && !cli->out.is_simulated)
        return cli_fail(cli, EPD_ERR_INPUT, "--sim-fault is for the simulator; use NAME=sim");
    return EPD_OK;
}

/* All that would fail for every unit is found before the first scan. */
static enum epd_status prepare(struct shift *shift)
{
    struct cli *cli = shift->cli;
    if (cli->args->values[OPT_TRACE])
        return cli_fail(cli, EPD_ERR_INPUT, "--trace is for one unit; use \"epdctl test\"");
    if (cli->args->values[OPT_LIMITS] && strcmp(cli->args->values[OPT_LIMITS], "-") == 0)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "standard input brings the scans; put the limits in a file");
    EPD_TRY(take_fixtures(cli, &shift->fixtures));
    if (cli->args->values[OPT_SCAN])
        EPD_TRY(cli_blame(
            cli, OPT_SCAN,
            epd_scan_order_parse(cli->args->values[OPT_SCAN], &shift->order, &cli->error)));
    shift->test.vcom_source = shift->order ? EPD_VCOM_SCAN : EPD_VCOM_SENSED;
    EPD_TRY(cli_test_prepare(cli, &shift->test));
    EPD_TRY(cli_check_log(cli));
    if (cli->args->values[OPT_JUNIT])
        EPD_TRY(cli_blame(cli, OPT_JUNIT,
                          epd_station_junit_prepare(cli->args->values[OPT_JUNIT], &cli->error)));
    return EPD_OK;
}

static enum epd_status get_consent(struct shift *shift)
{
    struct cli *cli = shift->cli;
    EPD_TRY(cli_guard_step(cli, epd_model_find_burn(cli->rig->model)));
    if (!epd_test_burns(&shift->test))
        return EPD_OK;
    cli_remark(cli, COLOR_NONE, NULL,
               "Each good unit that is scanned gets its %s burnt, with no further question.",
               !shift->test.burns_serial                     ? "VCOM"
               : shift->test.calibrate == EPD_CALIBRATE_BURN ? "VCOM and serial"
                                                             : "serial");
    return cli->rig->setup.may_burn ? EPD_OK : cli_confirm_burn(cli);
}

static void report_totals(struct cli *cli, struct epd_yield totals)
{
    const size_t tests = epd_yield_tests(&totals);
    /* clang-format off */
    json_object_update_new(cli->out.result, json_pack("{sI sI sI sI sI sI so so}",
        "tests", (json_int_t)tests,
        "passed", (json_int_t)totals.passed,
        "failed", (json_int_t)totals.failed,
        "errors", (json_int_t)totals.errors,
        "refused", (json_int_t)totals.refused,
        "units", (json_int_t)totals.units,
        "first_pass_yield", epd_share_json(totals.passed_first, totals.units),
        "final_yield", epd_share_json(totals.passed_last, totals.units)));
    /* clang-format on */
    cli_say(cli, "Total: %zu tested, %zu passed, %zu failed, %zu with an error; %zu refused", tests,
            totals.passed, totals.failed, totals.errors, totals.refused);
    if (totals.units)
        cli_say(cli, "Yield: %s (%zu of %zu), %s at the first try",
                epd_share_text(epd_share(totals.passed_last, totals.units)).text,
                totals.passed_last, totals.units,
                epd_share_text(epd_share(totals.passed_first, totals.units)).text);
}

static void open_board(struct shift *shift)
{
    struct cli *cli = shift->cli;
    snprintf(shift->title, sizeof shift->title, "%s%s%s",
             cli->out.is_simulated ? "SIMULATED  " : "",
             epd_test_burns(&shift->test) ? "BURNS OTP  " : "", cli->rig->model->name);
    shift->has_board = !cli->args->values[OPT_JSON] && !cli->args->values[OPT_QUIET] &&
                       cli_board_open(shift->title, &shift->fixtures);
    /* The board has just covered them. */
    for (size_t i = 0; shift->has_board && i < json_array_size(cli->out.warnings); i++)
        cli_board_say(COLOR_YELLOW, epd_json_string_at(cli->out.warnings, i));
}

static enum epd_status work(struct shift *shift, struct epd_station *station)
{
    struct cli *cli = shift->cli;
    EPD_TRY(epd_station_recall(station, &cli->error));
    EPD_TRY(get_consent(shift));
    cli_set(cli, "results", json_array());
    cli_set(cli, "refusals", json_array());
    open_board(shift);
    epd_station_run(station, shift->has_board && isatty(STDIN_FILENO));
    if (shift->has_board)
        cli_board_close();
    report_totals(cli, epd_station_view(station).totals);
    cli_flush(cli);
    return epd_station_conclude(station, &cli->error);
}

enum epd_status cmd_station(struct cli *cli)
{
    static struct shift shift;
    shift.cli = cli;
    EPD_TRY(prepare(&shift));
    const struct epd_station_setup setup = {
        .fixtures = &shift.fixtures,
        .input = STDIN_FILENO,
        .has_operator = isatty(STDIN_FILENO),
        .order = shift.order,
        .test = &shift.test,
        .model = cli->rig->model,
        .log_path = cli->args->values[OPT_LOG],
        .tags = cli->args->tags,
        .watcher = &cli->watcher,
        .hooks = { &shift, run_unit, keep_record, on_verdict, on_question, on_remark, on_refusal,
                   on_tick, on_tags },
    };
    struct epd_station *station = epd_station_create(&setup);
    const enum epd_status status = station ? work(&shift, station) : epd_fail_memory(&cli->error);
    epd_station_free(station);
    return status;
}
