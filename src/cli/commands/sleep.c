#include "cli/command_table.h"
#include "cli/output.h"

enum epd_status cmd_sleep(struct cli *cli)
{
    EPD_TRY(cli_open(cli));
    EPD_TRY(cli_rest(cli, epd_controller_wake(&cli->rig->session.controller, &cli->error)));
    cli_tell(cli, "%s is at rest", cli->rig->model->name);
    return EPD_OK;
}
