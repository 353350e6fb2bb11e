#include "cli/command_table.h"
#include "cli/output.h"

enum epd_status cmd_status(struct cli *cli)
{
    struct epd_readings readings = { 0 };
    EPD_TRY(cli_require(cli, EPD_CAN_STATUS));
    EPD_TRY(cli_open(cli));
    EPD_TRY(cli_rest(
        cli, epd_controller_read_status(&cli->rig->session.controller, &readings, &cli->error)));
    cli_report_readings(cli, &readings);
    return EPD_OK;
}
