#include "log_option.h"

enum epd_status cli_check_log(struct cli *cli)
{
    return cli->args->values[OPT_LOG] ? epd_log_check(cli->args->values[OPT_LOG], &cli->error)
                                      : EPD_OK;
}

struct epd_records cli_records(struct cli *cli)
{
    return (struct epd_records){
        .origin = { .model = cli->rig->model,
                    .serial = cli->args->values[OPT_SERIAL],
                    .station = cli->args->values[OPT_STATION],
                    .fixture = cli->rig->fixture,
                    .adapter = *cli->rig->adapter ? cli->rig->adapter : cli->rig->setup.device,
                    .simulated = cli->out.is_simulated },
        .log_path = cli->args->values[OPT_LOG],
        .junit_path = cli->args->values[OPT_JUNIT],
        .watcher = &cli->watcher,
    };
}
