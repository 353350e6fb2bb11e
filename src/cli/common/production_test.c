#include "production_test.h"

#include "cli/burn_consent.h"
#include "log_option.h"

const enum cli_color cli_verdict_colors[] = { COLOR_NONE, COLOR_GREEN, COLOR_RED, COLOR_YELLOW };

struct epd_records cli_test_records(struct cli *cli, const struct epd_test *test)
{
    struct epd_records records = cli_records(cli);
    records.origin.limits_sha256 = test->limits.digest.hex;
    return records;
}

enum epd_status cli_test_prepare(struct cli *cli, struct epd_test *test)
{
    static const enum epd_calibrate choices[] = { EPD_CALIBRATE_SET, EPD_CALIBRATE_BURN };
    size_t choice = SIZE_MAX;
    EPD_TRY(cli_take_choice(cli, OPT_CALIBRATE, &choice));
    test->calibrate = choice < EPD_COUNT(choices) ? choices[choice] : EPD_CALIBRATE_NONE;
    test->vpp = cli->rig->setup.has_outside_vpp ? EPD_VPP_EXTERNAL : EPD_VPP_INTERNAL;
    test->wants_look = cli->args->values[OPT_LOOK];
    test->wants_label = cli->args->values[OPT_LABEL];
    test->will_draft_limits = cli->args->values[OPT_WRITE_LIMITS];
    test->burns_serial = cli->args->values[OPT_BURN_SERIAL];
    if (test->vcom_source && !test->calibrate)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "nothing would become of the given VCOM; add --calibrate set or burn");
    EPD_TRY(cli_load_panel(cli));
    epd_limits_default(cli->rig->model, &test->limits);
    test->limits.vcom_is_given = test->vcom_source;
    if (cli->args->values[OPT_LIMITS])
        EPD_TRY(epd_limits_load(cli->args->values[OPT_LIMITS], cli->rig->model, &test->limits,
                                &cli->error));
    EPD_TRY(epd_test_check_setup(test, cli->rig->model, cli_records(cli).log_path, &cli->error));
    if (test->will_draft_limits)
        EPD_TRY(epd_file_check_writable(cli->args->values[OPT_WRITE_LIMITS], &cli->error));
    if (epd_test_burns(test))
        EPD_TRY(cli_require_burn_options(cli));
    if (epd_test_burns(test) && test->calibrate && !test->vcom_source)
        cli_warn_of_sensing_under_vpp(cli);
    return EPD_OK;
}

enum epd_status cli_test_refuse(struct cli *cli, const struct epd_test *test,
                                enum epd_status status)
{
    const struct epd_records records = cli_test_records(cli, test);
    json_t *record;
    epd_records_keep_refusal(&records, test, status, &record, &cli->error);
    json_object_update_new(cli->out.result, record);
    return status;
}

static enum epd_status write_limits(struct cli *cli, const struct epd_test *test,
                                    enum epd_status status)
{
    if (status != EPD_OK) {
        epd_warn(&cli->watcher, "no limits were drafted, as this unit did not pass");
        return status;
    }
    struct epd_buffer text = { 0 };
    if (cli->out.is_simulated)
        epd_buffer_printf(&text, "# The unit was simulated.\n");
    epd_test_draft_limits(test, cli->rig->model, &text);
    status = epd_file_replace_keeping(cli->args->values[OPT_WRITE_LIMITS], &text, &cli->error);
    epd_buffer_free(&text);
    return status;
}

static enum epd_status withdraw_label(struct cli *cli, struct epd_test *test, struct epd_error *err)
{
    struct cli_rig *rig = cli->rig;
    if (rig->is_shared)
        return epd_test_withdraw_label(&rig->session, test, err);
    /* The test's own trace must stay. */
    struct epd_setup untraced = rig->setup;
    untraced.trace_path = NULL;
    struct epd_session session = { 0 };
    enum epd_status status = epd_session_open(&session, &untraced, rig->model, &cli->watcher, err);
    if (status == EPD_OK)
        status = epd_test_withdraw_label(&session, test, err);
    return epd_session_close(&session, epd_session_rest(&session, status, err), err);
}

static enum epd_status test_unit(struct cli *cli, struct epd_test *test, struct epd_claim *claim)
{
    test->unit = cli_unit(cli);
    test->records = cli_test_records(cli, test);
    test->records.claim = claim;
    enum epd_status status = epd_test_prepare(test, cli->rig->model, &cli->error);
    if (status == EPD_OK)
        status = epd_records_prepare(&test->records, &cli->error);
    if (status != EPD_OK)
        return cli_test_refuse(cli, test, status);

    status = cli_open(cli);
    test->records.origin = cli_test_records(cli, test).origin; /* now with the adapter's name */
    if (status == EPD_OK)
        status = epd_test_run(&cli->rig->session, test, &cli->error);
    const bool glass_says_pass = test->wants_label && status == EPD_OK;
    /* All else that can fail comes before the records, which then hold the final verdict. */
    status = cli_close(cli, status);
    if (test->will_draft_limits)
        status = write_limits(cli, test, status);

    json_t *record;
    status = epd_records_keep_test(&test->records, test, status, &record, &cli->error);
    json_object_update_new(cli->out.result, record);
    json_decref(test->calibration);
    test->calibration = NULL;
    struct epd_error cause;
    if (glass_says_pass && status != EPD_OK && withdraw_label(cli, test, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "the glass may still say PASS, so test the unit again: %s",
                 cause.message);
    return status;
}

enum epd_status cli_test_unit(struct cli *cli, struct epd_test *test)
{
    struct epd_claim claim = { 0 };
    const enum epd_status status = test_unit(cli, test, &claim);
    epd_claim_release(&claim);
    test->records.claim = NULL;
    return status;
}
