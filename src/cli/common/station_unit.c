#include "station_unit.h"

#include "cli/output.h"
#include "production_test.h"

#include <stdlib.h>
#include <unistd.h>

/* From here on, the options read as those of "epdctl test" for this unit. */
static enum epd_status adopt(struct cli *cli, const struct epd_fixture_list *fixtures,
                             const struct epd_fixture *fixture)
{
    static struct epd_buffer faults;
    static struct cli_arguments args;
    static char junit_path[EPD_PATH_SIZE];
    const char *junit_place = cli->args->values[OPT_JUNIT];
    args = *cli->args;
    cli->args = &args;
    cli->rig->fixture = args.values[OPT_FIXTURE] ? fixture->name : NULL;
    cli->rig->setup.device = fixture->device;
    args.values[OPT_SERIAL] = fixture->serial;
    args.values[OPT_JUNIT] = NULL;
    args.tags = fixture->tags;
    cli->started_ms = fixture->started_ms;
    cli->watcher.on_wait = NULL;
    json_object_clear(cli->out.result);
    json_array_clear(cli->out.warnings);
    if (cli->rig->setup.faults) {
        epd_fixture_pick_faults(fixtures, fixture, cli->rig->setup.faults, &faults);
        cli->rig->setup.faults = epd_buffer_text(&faults);
    }
    if (junit_place) {
        EPD_TRY(epd_station_junit_path(junit_place, fixture->serial, junit_path, &cli->error));
        args.values[OPT_JUNIT] = junit_path;
    }
    return epd_buffer_check(&faults, &cli->error);
}

/* Does what "epdctl sleep" does. */
static enum epd_status tidy_up(struct cli *cli, const char *loss)
{
    enum epd_status status = cli_open(cli);
    if (status == EPD_OK)
        status = epd_controller_wake(&cli->rig->session.controller, &cli->error);
    if (cli_close(cli, status) != EPD_OK)
        epd_warn(&cli->watcher, "the panel may still be powered, so cut its supply: %s",
                 cli->error.message);
    return cli_fail(cli, EPD_ERR_ADAPTER, "%s", loss);
}

void cli_run_station_unit(struct cli *cli, struct epd_test *test,
                          const struct epd_fixture_list *fixtures,
                          const struct epd_fixture *fixture, bool was_lost)
{
    enum epd_status status = adopt(cli, fixtures, fixture);
    test->given_volts = fixture->given_volts;
    test->hooks = epd_station_unit_hooks(&cli->watcher);
    if (was_lost) {
        cli->watcher.should_stop = NULL;
        status = tidy_up(cli, fixture->message.message);
    } else {
        status = status == EPD_OK ? cli_test_unit(cli, test) : cli_test_refuse(cli, test, status);
    }
    cli_set(cli, "warnings", json_incref(cli->out.warnings));
    epd_station_send_result(status, &cli->error, cli->out.result);
    _exit(EXIT_SUCCESS);
}

json_t *cli_record_untested_unit(struct cli *cli, const struct epd_test *test,
                                 const struct epd_fixture *fixture, enum epd_status status)
{
    char junit_path[EPD_PATH_SIZE];
    struct epd_records records = cli_test_records(cli, test);
    records.origin.serial = fixture->serial;
    records.origin.fixture = cli->args->values[OPT_FIXTURE] ? fixture->name : NULL;
    records.origin.adapter = fixture->device;
    records.origin.tags = fixture->tags;
    records.origin.started_ms = fixture->started_ms;
    /* The report of a unit's last attempt stays its report. */
    const bool has_report =
        records.junit_path && status != EPD_ERR_REFUSED &&
        epd_station_junit_path(records.junit_path, fixture->serial, junit_path, NULL) == EPD_OK;
    records.junit_path = has_report ? junit_path : NULL;

    struct epd_error reason = fixture->message;
    struct epd_test unit = *test;
    unit.given_volts = fixture->given_volts;
    unit.was_turned_away = status == EPD_ERR_REFUSED;
    unit.calibration = fixture->calibration;
    json_t *record;
    epd_records_keep_refusal(&records, &unit, status, &record, &reason);
    return record;
}
