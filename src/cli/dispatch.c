#include "dispatch.h"

#include "all_adapters.h"
#include "command_table.h"
#include "output.h"

/* With --output, a command that draws writes a file and needs no adapter. */
static bool wants_all(const struct cli_arguments *args)
{
    return cli_names_all_adapters(args) && args->command->runs_on_all && !args->values[OPT_OUTPUT];
}

enum epd_status cli_dispatch(struct cli *cli, enum epd_status status)
{
    /* Scripts read a verdict and a report from every outcome of a test, a mistyped option too. */
    const bool is_test = cli->args->command && cli->args->command->run == cmd_test;
    if (is_test)
        cli_set(cli, "verdict", json_string(epd_verdict_name(EPD_ERROR)));
    if (status == EPD_OK)
        status = cli_read_setup(cli);
    if (status == EPD_OK)
        status = cli_check_files(cli->args, &cli->error);
    if (status == EPD_OK)
        return wants_all(cli->args) ? cli_run_on_all(cli) : cli->args->command->run(cli);
    return is_test ? cmd_test_refused(cli, status) : status;
}
