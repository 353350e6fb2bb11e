#include "cli/command_table.h"
#include "cli/common/burn.h"
#include "cli/common/look_prompt.h"
#include "cli/common/production_test.h"
#include "cli/output.h"

#include "epd/history.h"

#include <string.h>

/* Why a step has no value. */
static const char *explain(const struct epd_result *result, const struct epd_result *before)
{
    const char *remark = result->remark.message;
    if (result->verdict == EPD_ERROR)
        return "see below";
    if (!*remark)
        return "not reached";
    return before && strcmp(before->remark.message, remark) == 0 ? "likewise" : remark;
}

static void say_results(struct cli *cli, const struct epd_test *test, enum epd_verdict verdict)
{
    struct epd_buffer limits = { 0 };
    cli_tell(cli, "%-17s %-8s %-17s %s", "STEP", "VERDICT", "VALUE", "LIMITS");
    const struct epd_check_list list = epd_test_list_checks(test);
    for (size_t i = 0; i < list.count && !cli->args->values[OPT_QUIET]; i++) {
        const enum epd_check check = list.items[i];
        const struct epd_result *result = &test->results[check];
        const char *name = epd_check_names[check], *word = epd_verdict_name(result->verdict);
        const enum cli_color color =
            result->verdict == EPD_PASS ? COLOR_NONE : cli_verdict_colors[result->verdict];
        epd_buffer_clear(&limits);
        epd_limit_describe(check, &test->limits.of[check], &limits);
        if (*result->text && (check == EPD_CHECK_CALIBRATE || check == EPD_CHECK_BURN_SERIAL))
            cli_say_in(cli, color, "%-17s %-8s %s %s", name, word, result->text,
                       result->remark.message);
        else if (*result->text)
            cli_say_in(cli, color, "%-17s %-8s %-17.16s %.40s", name, word, result->text,
                       limits.size ? epd_buffer_text(&limits) : "any");
        else
            cli_say_in(cli, color, "%-17s %-8s %s", name, word,
                       explain(result, i ? &test->results[list.items[i - 1]] : NULL));
    }
    epd_buffer_free(&limits);
    cli_say_in(cli, cli_verdict_colors[verdict], "Verdict: %s", epd_verdict_name(verdict));
}

enum epd_status cmd_test_refused(struct cli *cli, enum epd_status status)
{
    const struct cli_arguments *typed = cli->args, safe = cli_without_unsafe_outputs(typed);
    cli->args = &safe;
    status = cli_test_refuse(cli, &(struct epd_test){ 0 }, status);
    cli->args = typed;
    return status;
}

static enum epd_status admit(struct cli *cli, struct epd_test *test)
{
    const char *serial = cli->args->values[OPT_SERIAL];
    struct epd_history *history = epd_history_create(cli_test_records(cli, test).log_path,
                                                     cli->out.is_simulated, serial, &cli->watcher);
    enum epd_status status =
        history ? epd_test_check_serial(test, serial, &cli->error) : epd_fail_memory(&cli->error);
    if (status == EPD_OK)
        status = epd_test_admit(test, cli->rig->model, serial, test->given_volts, &cli->error);
    if (status == EPD_OK)
        status = epd_history_admit(history, &test->limits, serial, &cli->error);
    epd_history_free(history);
    test->was_turned_away = status == EPD_ERR_REFUSED;
    return status;
}

static enum epd_status take_given_vcom(struct cli *cli, struct epd_test *test)
{
    if (!cli->args->values[OPT_GIVEN_VCOM])
        return EPD_OK;
    test->vcom_source = EPD_VCOM_OPTION;
    return cli_blame(
        cli, OPT_GIVEN_VCOM,
        epd_printed_vcom_parse(cli->args->values[OPT_GIVEN_VCOM], &test->given_volts, &cli->error));
}

enum epd_status cmd_test(struct cli *cli)
{
    struct epd_test test = {
        .hooks = { .ctx = cli, .confirm_burn = cli_ask_to_burn, .ask_look = cli_ask_look }
    };
    enum epd_status status = take_given_vcom(cli, &test);
    if (status == EPD_OK)
        status = cli_test_prepare(cli, &test);
    if (status == EPD_OK && test.wants_look)
        status = cli_require_operator(cli);
    if (status == EPD_OK)
        status = admit(cli, &test);
    if (status != EPD_OK)
        return cli_test_refuse(cli, &test, status);

    status = cli_test_unit(cli, &test);
    if (status != EPD_ERR_INPUT || cli->out.uses_adapter)
        say_results(cli, &test, epd_verdict_of(status));
    if (cli->args->values[OPT_WRITE_LIMITS] && status == EPD_OK)
        cli_tell(cli, "Wrote %s", cli->args->values[OPT_WRITE_LIMITS]);
    return status;
}
