#include "cli/command_table.h"
#include "cli/common/picture_output.h"

enum epd_status cmd_convert(struct cli *cli)
{
    const char *source = cli->args->operands[0];
    struct cli_picture_file file;
    struct epd_picture picture;
    EPD_TRY(cli_plan_picture_file(cli, cli->args->values[OPT_OUTPUT], &file));
    EPD_TRY(epd_picture_load(source, &file.layout, &file.options, &picture, &cli->error));
    const enum epd_status status = cli_write_picture(cli, &file, source, &picture);
    epd_frame_free(&picture.frame);
    return status;
}
