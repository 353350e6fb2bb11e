#include "cli/command_table.h"
#include "cli/common/picture_output.h"

static enum epd_status load(struct cli *cli, const struct epd_layout *layout,
                            const struct epd_picture_options *options, struct epd_picture *picture)
{
    return epd_picture_load(cli->args->operands[0], layout, options, picture, &cli->error);
}

enum epd_status cmd_convert(struct cli *cli)
{
    return cli_write_picture(cli, cli->args->operands[0], load);
}
