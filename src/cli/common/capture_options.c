#include "capture_options.h"

enum epd_status cli_take_capture_options(struct cli *cli, struct epd_capture_options *options)
{
    *options = (struct epd_capture_options){ .channels = cli->args->values[OPT_CHANNELS],
                                             .watcher = &cli->watcher };
    if (cli->args->values[OPT_WIRES])
        options->wires = cli->rig->setup.wiring.three_wire ? 3 : 4;
    if (cli->args->values[OPT_PANEL]) {
        EPD_TRY(cli_load_panel(cli));
        options->panel = cli->rig->model;
    }
    return EPD_OK;
}
