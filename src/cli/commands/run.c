#include "cli/command_table.h"
#include "cli/common/user_steps.h"
#include "cli/output.h"

/* Otherwise the chip is still in the deep sleep that the last run left it in. */
static bool resets_first(const struct epd_script *script)
{
    for (size_t i = 0; i < script->count && !epd_step_has_opcode(&script->steps[i]); i++)
        if (script->steps[i].kind == EPD_STEP_RESET && !script->steps[i].high)
            return true;
    return false;
}

static enum epd_status run(struct cli *cli, struct epd_text *text, struct epd_script *script)
{
    struct epd_parser parser = { .vocabulary = &cli->rig->model->vocabulary };
    struct epd_controller *controller = &cli->rig->session.controller;
    if (epd_path_has_extension(cli->args->operands[0], ".vcd"))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a .vcd file holds pin levels, which cannot be replayed; turn it into a "
                        "script with \"epdctl decode\", or record one with --trace FILE.txt");
    EPD_TRY(epd_text_load(cli->args->operands[0], EPD_MAX_SCRIPT_BYTES, text, &cli->error));
    EPD_TRY(epd_script_parse(&parser, text->lines, text->count, script, &cli->error));
    if (!script->count)
        return cli_fail(cli, EPD_ERR_INPUT, "%s has no steps; epdctl-script(5) lists them",
                        cli->args->operands[0]);
    epd_script_warn_of_bare_numbers(text, &cli->watcher);
    EPD_TRY(cli_check_steps(cli, script));
    EPD_TRY(cli_open_for_steps(cli));
    cli_set(cli, "reads", json_array());
    epd_session_forget_frame(&cli->rig->session);
    if (!resets_first(script))
        EPD_TRY(epd_controller_wake(controller, &cli->error));
    EPD_TRY(cli_rest(cli, epd_controller_run(controller, script, &cli->error)));
    cli_set(cli, "steps", json_integer((json_int_t)script->count));
    cli_tell(cli, "Ran %zu step%s", script->count, script->count == 1 ? "" : "s");
    return EPD_OK;
}

enum epd_status cmd_run(struct cli *cli)
{
    EPD_TRY(cli_load_panel(cli));
    struct epd_text text = { 0 };
    struct epd_script script = { 0 };
    const enum epd_status status = run(cli, &text, &script);
    epd_script_free(&script);
    epd_text_free(&text);
    return status;
}
