#include "burn_consent.h"

#include "output.h"

#include <string.h>
#include <unistd.h>

const char cli_burn_warning[] =
    "This cannot be undone. The burn sequences come from datasheets and are unproven on hardware.";

static enum epd_status require_fit_device(struct cli *cli)
{
    const char *why_not = epd_device_why_no_burns(cli->rig->setup.device);
    return why_not ? cli_fail(cli, EPD_ERR_REFUSED, "%s", why_not) : EPD_OK;
}

enum epd_status cli_require_burn_options(struct cli *cli)
{
    EPD_TRY(require_fit_device(cli));
    if (!cli->args->values[OPT_CONFIRM_BURN] && !isatty(STDIN_FILENO))
        return cli_fail(
            cli, EPD_ERR_REFUSED,
            "this burns OTP, which cannot be undone, and there is no terminal to confirm "
            "on; give --confirm-burn%s if you mean it",
            cli->args->values[OPT_VPP] ? "" : " and --vpp internal|external");
    if (!cli->args->values[OPT_VPP])
        return cli_fail(cli, EPD_ERR_REFUSED,
                        "this burns OTP, which cannot be undone; say where its voltage comes from, "
                        "with --vpp internal or --vpp external");
    return EPD_OK;
}

void cli_warn_of_sensing_under_vpp(struct cli *cli)
{
    const struct epd_setup *setup = &cli->rig->setup;
    if (setup->has_outside_vpp && setup->wiring.vpp == EPD_PIN_NONE)
        epd_warn(
            &cli->watcher,
            "the datasheets remove VPP while VCOM is sensed, but this supply is not switched "
            "and stays on. Either switch it, with --pins vpp=C0, or run \"epdctl vcom measure\" "
            "with the supply off and then burn that value");
}

enum epd_status cli_confirm_burn(struct cli *cli)
{
    char answer[64] = "";
    cli_remark(cli, COLOR_YELLOW, NULL, "%s%s", cli_burn_warning,
               cli->out.is_simulated ? " (This panel is simulated.)" : "");
    if (cli->args->values[OPT_CONFIRM_BURN])
        return EPD_OK;
    cli_prompt("Type BURN to go on: ");
    /* One read of a terminal is one line, and leaves the next for the shell. */
    const ssize_t size = cli_signal() ? 0 : read(STDIN_FILENO, answer, sizeof answer - 1);
    answer[size > 0 ? strcspn(answer, "\r\n") : 0] = '\0';
    if (strcmp(answer, "BURN") != 0)
        return cli_fail(cli, EPD_ERR_REFUSED, "the answer was not BURN, so nothing was burnt");
    return EPD_OK;
}

enum epd_status cli_guard_step(struct cli *cli, const struct epd_step *burning)
{
    if (!burning || cli->rig->setup.may_burn)
        return EPD_OK;
    EPD_TRY(epd_line_blame(&burning->line, require_fit_device(cli), &cli->error));
    const bool writes_flash =
        epd_step_has_opcode(burning) && !cli->rig->model->chip.burns[burning->opcode];
    char what[32] = "vpp on";
    if (epd_step_has_opcode(burning))
        snprintf(what, sizeof what, "command %02x", burning->opcode);
    if (cli_require_burn_options(cli) != EPD_OK) {
        if (writes_flash)
            epd_error_set(&cli->error,
                          "this can erase or overwrite the flash chip that holds the waveforms. "
                          "Close the flash first with \"cmd flash-access 00\", or give "
                          "--confirm-burn --vpp internal if you mean it");
        epd_error_prefix(&cli->error, "%s: ", what);
        return epd_line_blame(&burning->line, EPD_ERR_REFUSED, &cli->error);
    }
    cli_remark(cli, COLOR_NONE, NULL, "\"%s\" %s, or prepares for it, with no backup and no check.",
               what, writes_flash ? "writes to the waveform flash" : "burns OTP");
    EPD_TRY(cli_confirm_burn(cli));
    cli->rig->setup.may_burn = cli->rig->session.controller.may_burn = true;
    return EPD_OK;
}
