#include "commands.h"
#include "output.h"

enum epd_status cmd_status(struct cli *cli)
{
    struct epd_facts facts = { 0 };
    EPD_TRY(cli_require(cli, EPD_CAN_STATUS));
    EPD_TRY(cli_open(cli));
    EPD_TRY(
        cli_rest(cli, epd_controller_read_status(&cli->session.controller, &facts, &cli->error)));
    cli_report_facts(cli, &facts);
    return EPD_OK;
}
