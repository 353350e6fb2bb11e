/* Loads the panel, opens the adapter, and brings both to an end. */
#include "burn_consent.h"
#include "command_table.h"
#include "output.h"

#include <math.h>
#include <string.h>

static enum epd_status read_numbers(struct cli *cli)
{
    struct epd_setup *setup = &cli->rig->setup;
    size_t is_four_wire = true, vpp = EPD_VPP_INTERNAL;
    double hertz = 0, seconds = 0;
    EPD_TRY(cli_take_choice(cli, OPT_WIRES, &is_four_wire));
    EPD_TRY(cli_take_choice(cli, OPT_VPP, &vpp));
    EPD_TRY(
        cli_take_quantity(cli, OPT_SPEED, EPD_HERTZ, EPD_MIN_CLOCK_HZ, EPD_MAX_CLOCK_HZ, &hertz));
    EPD_TRY(cli_take_quantity(cli, OPT_TIMEOUT, EPD_SECONDS, 0.001, EPD_MAX_WAIT_S, &seconds));
    setup->speed_hz = (unsigned)lround(hertz);
    setup->timeout_ms = (unsigned)lround(seconds * 1000);
    setup->has_outside_vpp = vpp == EPD_VPP_EXTERNAL;
    size_t hat;
    EPD_TRY(cli_take_choice(cli, OPT_HAT, &hat));
    setup->hat = cli->args->values[OPT_HAT];
    setup->pins = cli->args->values[OPT_PINS];
    return cli_blame(cli, OPT_PINS,
                     epd_wiring_parse(epd_device_spi_node(setup->device) ? NULL : setup->pins,
                                      !is_four_wire, &setup->wiring, &cli->error));
}

static void say_sources(struct cli *cli)
{
    const struct cli_given *all = (const struct cli_given *)cli->args->given.bytes;
    for (const struct cli_given *given = all; given < all + cli->args->given.size / sizeof *all;
         given++) {
        const char *name = cli_options[given->id].name, *gap = *given->value ? " " : "";
        if (given->line)
            cli_detail(cli, "--%s%s%s from %s:%u", name, gap, given->value, given->source,
                       given->line);
        else if (given->source && *given->source)
            cli_detail(cli, "--%s %s from $%s", name, given->value, given->source);
        else if (given->id != OPT_VERBOSE)
            cli_detail(cli, "--%s%s%s from the command line", name, gap, given->value);
    }
}

static void warn_of_vpp_pin(struct cli *cli)
{
    const int pin = cli->rig->setup.wiring.vpp;
    char settings[EPD_PATH_SIZE] = "$XDG_CONFIG_HOME/epdctl/config";
    if (!epd_default_signal_on(pin) || cli->args->command->is_offline ||
        !cli_is_typed(cli->args, OPT_PINS))
        return;
    (void)epd_path_in_config("config", settings);
    epd_warn(&cli->watcher,
             "%s is %s in the default wiring, so every later run needs the same pins, or it may "
             "switch VPP on; put the line \"pins %s\" in the settings file, %s",
             epd_pin_name(pin), epd_default_signal_on(pin), cli->args->values[OPT_PINS], settings);
}

/* --pins replaces the settings file's line, and with it the knowledge of which pin must stay low.
 */
static enum epd_status guard_stored_vpp_pin(struct cli *cli)
{
    const struct cli_settings *settings = &cli->args->settings;
    const struct epd_wiring *used = &cli->rig->setup.wiring;
    struct epd_wiring stored;
    if (cli->args->command->is_offline || epd_device_spi_node(cli->rig->setup.device))
        return EPD_OK;
    for (size_t at = 0; at < settings->count; at++) {
        const struct cli_given *line = &settings->items[at];
        if (line->id != OPT_PINS ||
            epd_wiring_parse(line->value, used->three_wire, &stored, NULL) != EPD_OK ||
            stored.vpp == EPD_PIN_NONE)
            continue;
        const int outputs[] = { used->cs, used->dc, used->rst, used->pwr, used->cs2 };
        for (size_t i = 0; i < EPD_COUNT(outputs); i++)
            if (outputs[i] == stored.vpp)
                return cli_fail(cli, EPD_ERR_REFUSED,
                                "%s:%u says that %s switches VPP, and these --pins would drive it "
                                "high; repeat \"%s\" in them, or change that line",
                                line->source, line->line, epd_pin_name(stored.vpp), line->value);
    }
    return EPD_OK;
}

bool cli_names_all_adapters(const struct cli_arguments *args)
{
    return args->values[OPT_DEVICE] && strcmp(args->values[OPT_DEVICE], "all") == 0;
}

enum epd_status cli_read_setup(struct cli *cli)
{
    const struct cli_arguments *args = cli->args;
    struct epd_setup *setup = &cli->rig->setup;
    const bool has_fixtures = args->values[OPT_FIXTURE];
    say_sources(cli);
    setup->device = args->values[OPT_DEVICE];
    if (cli_names_all_adapters(args) && !args->command->runs_on_all && !args->command->is_offline &&
        !has_fixtures)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "-d all is for show, clear, pattern and label; name one adapter, or give "
                        "\"epdctl station\" a --fixture for each");
    if (cli_is_typed(args, OPT_HAT) && !epd_device_spi_node(setup->device) &&
        !epd_device_is_simulated(setup->device) && !args->command->is_offline)
        return cli_fail(cli, EPD_ERR_INPUT, "--hat is for a Raspberry Pi; add -d spidev:0.0");
    if (cli_is_typed(args, OPT_SIM_FAULT) && !epd_device_is_simulated(setup->device) &&
        !has_fixtures)
        return cli_fail(cli, EPD_ERR_INPUT, "--sim-fault is for the simulator; add -d sim");
    epd_buffer_clear(&cli->rig->faults);
    cli_join_values(args, OPT_SIM_FAULT, &cli->rig->faults);
    setup->faults = args->values[OPT_SIM_FAULT] ? epd_buffer_text(&cli->rig->faults) : NULL;
    setup->trace_path = args->values[OPT_TRACE];
    EPD_TRY(read_numbers(cli));
    if (cli->rig->session.transport.sim)
        epd_sim_connect_vpp(cli->rig->session.transport.sim, setup->has_outside_vpp);
    warn_of_vpp_pin(cli);
    return guard_stored_vpp_pin(cli);
}

enum epd_status cli_load_named_panel(struct cli *cli, const char *name)
{
    if (!name)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "no panel is named; give -p NAME or set EPDCTL_PANEL. \"epdctl panels\" "
                        "lists the names");
    EPD_TRY(epd_model_load(name, &cli->rig->model, &cli->error));
    epd_chip_take_wiring(&cli->rig->model->chip, &cli->rig->setup.wiring);
    cli_name_rig(cli);
    for (size_t i = 0; i < cli->rig->model->file_count; i++)
        cli_detail(cli, "%s %s", i ? "inherits" : "descriptor", cli->rig->model->files[i].file);
    return EPD_OK;
}

enum epd_status cli_load_panel(struct cli *cli)
{
    if (cli->rig->model)
        return EPD_OK;
    const enum epd_status status = cli_load_named_panel(cli, cli->args->values[OPT_PANEL]);
    const struct cli_given *given = cli_find_given(cli->args, OPT_PANEL);
    return given && given->line ? cli_blame(cli, OPT_PANEL, status) : status;
}

enum epd_status cli_require(struct cli *cli, enum epd_feature feature)
{
    EPD_TRY(cli_load_panel(cli));
    return epd_chip_require(&cli->rig->model->chip, feature, &cli->error);
}

static enum epd_status use_adapter(struct cli *cli)
{
    cli->out.uses_adapter = true;
    cli_name_rig(cli);
    return EPD_OK;
}

enum epd_status cli_open_bare(struct cli *cli)
{
    if (cli->rig->is_shared)
        return use_adapter(cli);
    EPD_TRY(epd_session_open(&cli->rig->session, &cli->rig->setup, cli->rig->model, &cli->watcher,
                             &cli->error));
    memcpy(cli->rig->adapter, cli->rig->session.transport.name, sizeof cli->rig->adapter);
    cli_detail(cli, "adapter %s, %d-wire SPI", cli->rig->session.transport.name,
               cli->rig->setup.wiring.three_wire ? 3 : 4);
    return use_adapter(cli);
}

enum epd_status cli_open(struct cli *cli)
{
    if (cli->rig->session.transport.ops)
        return use_adapter(cli);
    EPD_TRY(cli_load_panel(cli));
    EPD_TRY(cli_guard_step(cli, epd_model_find_burn(cli->rig->model)));
    EPD_TRY(cli_open_bare(cli));
    cli_detail(cli, "writing at %g MHz",
               epd_bus_write_hz(cli->rig->session.controller.runner.bus) / 1e6);
    return EPD_OK;
}

enum epd_status cli_rest(struct cli *cli, enum epd_status status)
{
    return epd_session_rest(&cli->rig->session, status, &cli->error);
}

void cli_say_violations(struct cli *cli)
{
    if (!cli->rig->session.transport.sim)
        return;
    const struct epd_sim_report report = epd_sim_report(cli->rig->session.transport.sim);
    while (cli->rig->violations_said < report.violation_count)
        cli_remark(cli, COLOR_RED, "simulated violation", "%s",
                   report.violations[cli->rig->violations_said++]);
}

void cli_report_simulation(struct cli *cli)
{
    if (!cli->rig->session.transport.sim || (cli->rig->is_shared && !cli->out.uses_adapter))
        return;
    size_t told_before = cli->rig->is_shared ? cli->rig->violations_said : 0;
    cli_say_violations(cli);
    const struct epd_sim_report report = epd_sim_report(cli->rig->session.transport.sim);
    json_t *simulation = epd_sim_report_json(cli->rig->session.transport.sim);
    json_t *violations = json_copy(json_object_get(simulation, "violations"));
    while (told_before--)
        json_array_remove(violations, 0);
    cli_set(cli, "violations", violations);
    cli_set(cli, "simulation", simulation);
    cli_detail(cli, "simulated time: %.1f ms, of which the panel was busy for %.1f ms",
               (double)report.elapsed_us / 1000, (double)report.busy_us / 1000);
}

void cli_save_glass(struct cli *cli)
{
    struct epd_error cause;
    struct epd_sim *sim = cli->rig->session.transport.sim;
    if (sim && epd_sim_save(sim, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "%s", cause.message);
}

enum epd_status cli_close(struct cli *cli, enum epd_status status)
{
    status = cli_rest(cli, status);
    cli_report_simulation(cli);
    if (!cli->rig->is_shared)
        return epd_session_close(&cli->rig->session, status, &cli->error);
    if (!cli->rig->session.controller.needs_power_down)
        cli_save_glass(cli);
    return status;
}

void cli_rig_free(struct cli_rig *rig)
{
    epd_model_free(rig->model);
    epd_buffer_free(&rig->faults);
}

struct epd_unit cli_unit(const struct cli *cli)
{
    return (struct epd_unit){ cli->rig->setup.device, cli->rig->model->name,
                              cli->args->values[OPT_SERIAL], &cli->watcher };
}
