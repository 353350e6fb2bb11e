#include "cli/command_table.h"
#include "cli/output.h"

static void warn_of_doubts(struct cli *cli, const struct epd_model *model)
{
    const struct epd_step *burn = epd_model_find_burn(model);
    if (burn)
        epd_warn(&cli->watcher,
                 "%s:%u: this step burns OTP or writes to flash, so each use must be confirmed",
                 burn->line.file, burn->line.number);
    epd_model_warn_of_steps(model, &cli->watcher);
    const struct epd_line *unused = epd_model_find_unused_section(model);
    if (unused)
        epd_warn(
            &cli->watcher,
            "%s:%u: the section %s is never used; check its name, unless only your scripts run it",
            unused->file, unused->number, unused->text);
    struct epd_error cause;
    if (epd_sim_check_glass(&model->glass, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "%s: %s", model->files[0].file, cause.message);
}

static enum epd_status check_all(struct cli *cli, const char *const *names, size_t count)
{
    size_t failures = 0;
    cli_set(cli, "panels", json_array());
    for (size_t i = 0; i < count; i++) {
        struct epd_model *model = NULL;
        struct epd_error cause;
        char name[EPD_PANEL_NAME_SIZE];
        epd_panel_name(names[i], name);
        const bool is_sound = epd_model_load(names[i], &model, &cause) == EPD_OK;
        cli_add(cli, "panels",
                json_pack("{so sb so}", "name", epd_json_text(name), "ok", is_sound, "message",
                          epd_json_text(is_sound ? NULL : cause.message)));
        if (is_sound) {
            warn_of_doubts(cli, model);
            cli_tell(cli, "%s: ok", name);
        } else if (!failures++) {
            cli->error = cause;
        } else {
            cli_remark(cli, COLOR_RED, "error", "%s", cause.message);
        }
        epd_model_free(model);
    }
    return failures ? EPD_ERR_INPUT : EPD_OK;
}

enum epd_status cmd_panels_check(struct cli *cli)
{
    if (cli->args->operand_count)
        return check_all(cli, cli->args->operands, cli->args->operand_count);
    if (cli->args->values[OPT_PANEL])
        return check_all(cli, &cli->args->values[OPT_PANEL], 1);
    struct epd_catalogue catalogue;
    enum epd_status status = epd_catalogue_list(&catalogue, &cli->error);
    if (status == EPD_OK)
        status = check_all(cli, (const char *const *)catalogue.paths, catalogue.count);
    epd_catalogue_free(&catalogue);
    return status;
}
