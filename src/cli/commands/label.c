#include "cli/command_table.h"
#include "cli/common/label_batch.h"
#include "cli/common/label_options.h"
#include "cli/common/label_output.h"
#include "cli/common/refresh_options.h"

static enum epd_status show_label(struct cli *cli, const struct epd_label *label,
                                  struct epd_label_kit *kit)
{
    struct cli_refresh refresh = { 0 };
    enum epd_status status = cli_take_refresh_options(cli, &refresh);
    if (status == EPD_OK)
        status = cli_show_label(cli, label, kit, refresh.show, "the label");
    epd_frame_free(&refresh.previous.frame);
    return status;
}

static enum epd_status check_target(struct cli *cli)
{
    static const enum cli_option_id for_files[] = { OPT_PICTURE_FORMAT, OPT_PREVIEW, OPT_LAYOUT,
                                                    OPT_ICON_SIZE };
    static const enum cli_option_id for_panels[] = { OPT_PREVIOUS, OPT_FULL_EVERY, OPT_FORCE_TEMP,
                                                     OPT_TRY_VCOM, OPT_TRY_LUT,    OPT_FORCE,
                                                     OPT_ARRAY,    OPT_SERIAL,     OPT_IF_CHANGED };
    const char *const *values = cli->args->values;
    if (cli_is_typed(cli->args, OPT_FROM_ROW) && !values[OPT_CSV])
        return cli_fail(cli, EPD_ERR_INPUT, "--from-row is for a table; add --csv FILE");
    for (size_t i = 0; !values[OPT_OUTPUT] && i < EPD_COUNT(for_files); i++)
        if (cli_is_typed(cli->args, for_files[i]))
            return cli_blame(cli, for_files[i],
                             cli_fail(cli, EPD_ERR_INPUT, "this is for a file; add -o FILE"));
    for (size_t i = 0; values[OPT_OUTPUT] && i < EPD_COUNT(for_panels); i++)
        if (cli_is_typed(cli->args, for_panels[i]))
            epd_warn(&cli->watcher, "--%s is ignored, as -o writes a file and refreshes no panel",
                     cli_options[for_panels[i]].name);
    return EPD_OK;
}

enum epd_status cmd_label(struct cli *cli)
{
    const char *path = cli->args->values[OPT_OUTPUT];
    if (path)
        cli->out.is_simulated = false; /* not even the simulator has a part in this */
    struct epd_label label;
    EPD_TRY(check_target(cli));
    EPD_TRY(cli_take_label(cli, &label));
    struct epd_label_kit kit = { 0 };
    const enum epd_status status = cli->args->values[OPT_CSV] ? cli_make_labels(cli, &label, &kit)
                                   : path ? cli_write_label(cli, &label, &kit, path)
                                          : show_label(cli, &label, &kit);
    epd_label_kit_free(&kit);
    return status;
}
