#include "dispatch.h"

#include "all_adapters.h"
#include "command_table.h"
#include "output.h"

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
        return cli_run_command(cli);
    return is_test ? cmd_test_refused(cli, status) : status;
}
