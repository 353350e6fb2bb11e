#include "cli/command_table.h"
#include "cli/common/capture_options.h"
#include "cli/common/diff_report.h"
#include "cli/common/picture_options.h"
#include "cli/common/violation_report.h"
#include "cli/output.h"

#include "epd/diff.h"

#include <string.h>

/* "N" for both files, or "A,B". */
static enum epd_status parse_refreshes(const char *text, unsigned *numbers, struct epd_error *err)
{
    static const char what[] = "the number of a refresh";
    EPD_TRY(epd_parse_count(epd_word_next(&text).text, 1, EPD_MAX_SCRIPT_LINES, what, &numbers[0],
                            err));
    numbers[1] = numbers[0];
    return *text ? epd_parse_count(text, 1, EPD_MAX_SCRIPT_LINES, what, &numbers[1], err) : EPD_OK;
}

static enum epd_status take_request(struct cli *cli, struct epd_diff_request *request)
{
    *request =
        (struct epd_diff_request){ .paths = { cli->args->operands[0], cli->args->operands[1] },
                                   .array = cli->args->values[OPT_ARRAY] };
    if (strcmp(cli->args->operands[0], "-") == 0 && strcmp(cli->args->operands[1], "-") == 0)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "only one of the two can be standard input; name a file");
    EPD_TRY(cli_take_size(cli, OPT_SIZE, &request->width, &request->height));
    if (cli->args->values[OPT_REFRESH_PAIR])
        EPD_TRY(cli_blame(
            cli, OPT_REFRESH_PAIR,
            parse_refreshes(cli->args->values[OPT_REFRESH_PAIR], request->refreshes, &cli->error)));
    return cli_take_capture_options(cli, &request->capture);
}

static enum epd_status run_and_plot(struct cli *cli, struct epd_diff_request *request,
                                    const char *path)
{
    if (strcmp(path, "-") != 0 && !epd_path_has_extension(path, ".svg"))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--output draws the two waveforms; end the file's name with .svg");
    EPD_TRY(cli_check_output(cli, path));
    struct epd_buffer plot = { 0 };
    request->plot = &plot;
    enum epd_status status = epd_diff_run(request, cli->out.result, &cli->error);
    request->plot = NULL;
    if (status == EPD_OK)
        status = cli_write_output(cli, path, &plot);
    epd_buffer_free(&plot);
    if (status == EPD_OK)
        cli_tell(cli, "Wrote %s", path);
    return status;
}

enum epd_status cmd_diff(struct cli *cli)
{
    struct epd_diff_request request;
    EPD_TRY(take_request(cli, &request));
    const char *plot_path = cli->args->values[OPT_OUTPUT];
    EPD_TRY(plot_path ? run_and_plot(cli, &request, plot_path)
                      : epd_diff_run(&request, cli->out.result, &cli->error));
    const char *const *names = request.paths;
    const bool are_same = json_is_true(json_object_get(cli->out.result, "same"));
    if (are_same)
        cli_tell(cli, "%s and %s mean the same", names[0], names[1]);
    else
        cli_say_differences(cli);
    cli_say_broken_rules(cli, "a", names[0]);
    cli_say_broken_rules(cli, "b", names[1]);
    cli->out.has_said_why = !are_same;
    return are_same ? EPD_OK : cli_fail(cli, EPD_ERR_VERIFY, "the files differ");
}
