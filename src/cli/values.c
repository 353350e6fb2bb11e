/* Turns the text of an option into a choice or a number. */
#include "cli.h"

enum epd_status cli_blame(struct cli *cli, enum cli_option_id id, enum epd_status status)
{
    if (status != EPD_OK)
        cli_name_culprit(cli->args, id, &cli->error);
    return status;
}

enum epd_status cli_take_choice(struct cli *cli, enum cli_option_id id, size_t *value)
{
    if (!cli->args->values[id])
        return EPD_OK;
    return cli_blame(cli, id,
                     epd_name_choose(cli->args->values[id], cli_options[id].choices, "value", value,
                                     &cli->error));
}

enum epd_status cli_take_count(struct cli *cli, enum cli_option_id id, unsigned min, unsigned max,
                               unsigned *value)
{
    if (!cli->args->values[id])
        return EPD_OK;
    return cli_blame(
        cli, id, epd_parse_count(cli->args->values[id], min, max, "the value", value, &cli->error));
}

enum epd_status cli_take_quantity(struct cli *cli, enum cli_option_id id, enum epd_quantity kind,
                                  double min, double max, double *value)
{
    if (!cli->args->values[id])
        return EPD_OK;
    return cli_blame(cli, id,
                     epd_parse_quantity(cli->args->values[id], kind, min, max, value, &cli->error));
}
