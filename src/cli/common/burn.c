#include "burn.h"

#include "cli/burn_consent.h"
#include "cli/output.h"
#include "log_option.h"

enum epd_status cli_require_burn(struct cli *cli, enum epd_feature target)
{
    EPD_TRY(cli_load_panel(cli));
    const struct epd_chip *chip = &cli->rig->model->chip;
    if (cli->args->values[OPT_UNVERIFIED])
        return epd_chip_require_unverified_burn(chip, &cli->error);
    if (target == EPD_CAN_VCOM_PROGRAM && epd_chip_require_unverified_burn(chip, NULL) == EPD_OK)
        return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                        "the %s cannot be read, so its burn can be neither backed up nor checked; "
                        "give --unverified if you accept that, or use \"epdctl vcom set\"",
                        chip->name);
    EPD_TRY(epd_chip_require(chip, target, &cli->error));
    if (cli->args->values[OPT_SPARE_SLOT])
        return cli_fail(cli, EPD_ERR_INPUT,
                        "the %s says which VCOM slot is free; leave out --spare-slot", chip->name);
    return EPD_OK;
}

enum epd_status cli_prepare_burn(struct cli *cli, enum epd_feature target)
{
    EPD_TRY(cli_require_burn(cli, target));
    if (cli->args->values[OPT_DRY_RUN])
        return EPD_OK;
    EPD_TRY(cli_require_burn_options(cli));
    return cli_check_log(cli);
}

static void say_steps(struct cli *cli, const struct epd_script *script)
{
    struct epd_buffer line = { 0 };
    for (size_t i = 0; i < script->count; i++) {
        epd_buffer_clear(&line);
        epd_step_format(&script->steps[i], &line);
        cli_add(cli, "traffic", json_string(epd_buffer_text(&line)));
        epd_step_trace(&script->steps[i], &cli->rig->model->chip.registers, NULL, &cli->out.text);
    }
    epd_buffer_free(&line);
}

static void say_dry_run(struct cli *cli, const struct epd_burn *burn)
{
    const struct epd_burn_plan *plan = &burn->plan;
    struct epd_buffer overrides = { 0 };
    epd_burn_explain_overrides(burn, &overrides);
    cli_say(cli, "# Dry run from %s to %s: nothing was burnt.", plan->old_value, plan->new_value);
    cli_say(cli, "# %s", plan->caveat);
    if (overrides.size)
        cli_say(cli, "# %s", epd_buffer_text(&overrides));
    epd_buffer_free(&overrides);
    cli_say(cli, "# %s", cli_burn_warning);
    cli_say(cli, "# With --vpp %s, this goes out%s:", epd_vpp_names[burn->request.vpp],
            plan->is_unverified ? "" : " between two reads of the OTP");
    say_steps(cli, &cli->rig->model->chip.reset);
    say_steps(cli, &plan->script);
}

enum epd_status cli_ask_to_burn(void *ctx, const struct epd_burn *burn)
{
    struct cli *cli = ctx;
    cli_remark(cli, COLOR_NONE, NULL, "Old:    %s", burn->plan.old_value);
    cli_remark(cli, COLOR_NONE, NULL, "New:    %s", burn->plan.new_value);
    cli_remark(cli, COLOR_NONE, NULL, "Backup: %s", *burn->backup ? burn->backup : "none");
    cli_remark(cli, COLOR_NONE, NULL, "%s", burn->plan.caveat);
    struct epd_buffer overrides = { 0 };
    epd_burn_explain_overrides(burn, &overrides);
    if (overrides.size)
        cli_remark(cli, COLOR_YELLOW, NULL, "%s", epd_buffer_text(&overrides));
    epd_buffer_free(&overrides);
    return cli_confirm_burn(cli);
}

static void report(struct cli *cli, const struct epd_burn *burn)
{
    const struct epd_burn_plan *plan = &burn->plan;
    json_object_update_new(cli->out.result, epd_burn_details(burn));
    if (burn->outcome == EPD_BURN_UNCHANGED)
        cli_tell(cli, "The OTP holds %s already; nothing was burnt", plan->old_value);
    else if (burn->outcome == EPD_BURN_DRY_RUN)
        say_dry_run(cli, burn);
    else if (burn->outcome == EPD_BURN_DONE)
        cli_tell(cli, "Burnt and read back: %s, was %s", plan->new_value, plan->old_value);
    else if (burn->outcome == EPD_BURN_UNVERIFIED)
        cli_tell(cli, "Sent the burn of %s; it is unverified, as the chip cannot be read",
                 plan->new_value);
}

enum epd_status cli_burn(struct cli *cli, enum epd_feature target, const uint8_t *bytes,
                         size_t size)
{
    /* A dry run may leave --vpp out, and then shows the sequence that the datasheets give. */
    const bool is_external = !cli->args->values[OPT_VPP] || cli->rig->setup.has_outside_vpp;
    enum epd_status status = cli_open(cli);
    struct epd_burn burn = {
        .request = { target, bytes, size, is_external ? EPD_VPP_EXTERNAL : EPD_VPP_INTERNAL,
                     cli->args->values[OPT_FORCE], cli->args->values[OPT_UNVERIFIED],
                     cli->args->values[OPT_SPARE_SLOT] },
        .is_dry_run = cli->args->values[OPT_DRY_RUN],
        .unit = cli_unit(cli),
        .records = cli_records(cli),
        .confirm = cli_ask_to_burn,
        .ctx = cli,
    };
    status = status == EPD_OK ? epd_burn_run(&cli->rig->session, &burn, &cli->error)
                              : epd_burn_record(&burn, status, &cli->error);
    report(cli, &burn);
    epd_script_free(&burn.plan.script);
    return status;
}
