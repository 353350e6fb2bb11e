#include "log_option.h"

#include "cli/output.h"

#include <string.h>

static bool logs_to_output(const struct cli *cli)
{
    return cli->args->values[OPT_LOG] && strcmp(cli->args->values[OPT_LOG], "-") == 0;
}

enum epd_status cli_check_log(struct cli *cli)
{
    const struct epd_records records = cli_records(cli);
    return epd_log_check(&records, &cli->error);
}

/* Standard output then carries nothing else. */
static enum epd_status print_record(void *ctx, const json_t *record, struct epd_error *err)
{
    struct cli *cli = ctx;
    const struct epd_error earlier = cli->error;
    struct epd_buffer line = { 0 };
    cli->out.has_raw_output = true;
    epd_json_append(&line, record, JSON_COMPACT);
    const enum epd_status status = cli_write_output(cli, "-", &line);
    epd_buffer_free(&line);
    *err = cli->error;
    cli->error = earlier;
    return status;
}

struct epd_records cli_records(struct cli *cli)
{
    return (struct epd_records){
        .origin = { .model = cli->rig->model,
                    .serial = cli->args->values[OPT_SERIAL],
                    .station = cli->args->values[OPT_STATION],
                    .fixture = cli->rig->fixture,
                    .adapter = *cli->rig->adapter ? cli->rig->adapter : cli->rig->setup.device,
                    .tags = cli->args->tags,
                    .started_ms = cli->started_ms,
                    .simulated = cli->out.is_simulated },
        .log_path = logs_to_output(cli) ? NULL : cli->args->values[OPT_LOG],
        .print = logs_to_output(cli) ? print_record : NULL,
        .junit_path = cli->args->values[OPT_JUNIT],
        .watcher = &cli->watcher,
    };
}
