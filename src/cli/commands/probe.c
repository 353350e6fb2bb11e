#include "cli/command_table.h"
#include "cli/output.h"

/* A longer list would push the findings off the screen. */
enum { MOST_LISTED = 12 };

static void report_wire(struct cli *cli, const char *key, const char *label,
                        enum epd_finding finding, const char *if_faulty)
{
    static const char *const names[] = { "unconfirmed", "ok", "faulty" };
    cli_set(cli, key, json_string(names[finding]));
    cli_say(cli, "%-11s%s%s%s", label, names[finding], finding == EPD_FAULTY ? ": " : "",
            finding == EPD_FAULTY ? if_faulty : "");
}

static const char *const swap_names[] = { NULL, "DC and CS", "CLK and DIN", "BUSY and RST" };

static void report_wires(struct cli *cli, const struct epd_probe *probe)
{
    static const char *const keys[] = { NULL, "dc-cs", "clk-din", "busy-rst" };
    const bool is_crossed = probe->swap == EPD_SWAP_BUSY_RST;
    report_wire(cli, "read_wire", cli->rig->session.transport.why_silent ? "Reads" : "D1 to D2",
                probe->read_wire,
                probe->is_noisy ? "the line is noisy"
                : cli->rig->setup.wiring.has_tout
                    ? "as it must be with tout=D2"
                    : "join both to SDA for reads; pictures work without reads");
    report_wire(cli, "busy_wire", "BUSY", probe->busy_wire,
                is_crossed ? "it is on the pin of RST" : "it does not follow the chip");
    report_wire(cli, "reset_wire", "RST", probe->reset_wire, "it does not wake the chip");
    cli_set(cli, "noisy", json_boolean(probe->is_noisy));
    cli_set(cli, "swapped", epd_json_text(keys[probe->swap]));
    if (probe->swap)
        cli_say(cli, "%-11s%s", "Swapped", swap_names[probe->swap]);
}

static void report_family(struct cli *cli, const struct epd_probe *probe)
{
    const char *family = probe->family ? epd_family_name(probe->family) : NULL;
    cli_set(cli, "busy_after_reset", json_string(probe->idles_high ? "high" : "low"));
    cli_set(cli, "family", epd_json_text(family));
    cli_set(cli, "evidence", epd_json_text(probe->answered ? "status" : family ? "busy" : NULL));
    cli_set(cli, "bytes", probe->answered ? epd_json_hex(&probe->status, 1) : json_null());
    if (probe->answered)
        cli_say(cli, "%-11s%s: its status register reads %02x", "Family", family, probe->status);
    else if (family)
        cli_say(cli, "%-11sprobably %s: BUSY behaves as in that family, but nothing was read",
                "Family", family);
    else
        cli_say(cli, "%-11sunknown: nothing answered, and BUSY rests %s", "Family",
                probe->idles_high ? "high, as an open pin does" : "low");
}

static void report_identity(struct cli *cli, const struct epd_identity *identity)
{
    cli_set(cli, "chip", epd_json_text(identity->chip));
    cli_set(cli, "chip_is_inferred",
            identity->chip ? json_boolean(identity->is_inferred) : json_null());
    if (identity->chip)
        cli_say(cli, "%-11s%s%s, by %s", "Chip", identity->is_inferred ? "probably " : "",
                identity->chip, identity->basis);
    cli_report_readings(cli, &identity->readings);
}

/* Adds a name to the result, and a line to `rows`, for each panel that could have answered so. */
static enum epd_status find_candidates(struct cli *cli, const struct epd_probe *probe,
                                       struct epd_buffer *rows)
{
    struct epd_catalogue catalogue;
    const enum epd_status status = epd_catalogue_list(&catalogue, &cli->error);
    for (size_t i = 0; i < catalogue.count; i++) {
        struct epd_model *model = NULL;
        if (epd_model_load(catalogue.paths[i], &model, NULL) == EPD_OK &&
            epd_probe_allows(probe, &model->chip)) {
            cli_add(cli, "candidates", epd_json_text(model->name));
            epd_buffer_printf(rows, "  %-35s %4ux%-4u %s\n", model->name, model->glass.width,
                              model->glass.height, model->chip.name);
        }
        epd_model_free(model);
    }
    epd_catalogue_free(&catalogue);
    return status;
}

static enum epd_status list_candidates(struct cli *cli, const struct epd_probe *probe)
{
    struct epd_buffer rows = { 0 };
    const enum epd_status status = find_candidates(cli, probe, &rows);
    const size_t count = json_array_size(json_object_get(cli->out.result, "candidates"));
    cli_say(
        cli,
        "The controller cannot report which panel it is mounted on. Known panels that fit: %zu.",
        count);
    if (count > MOST_LISTED && !cli->args->values[OPT_VERBOSE])
        cli_say(cli, "\"epdctl probe -v\" lists them.");
    else
        cli_say_lines(cli, epd_buffer_text(&rows));
    cli_say(
        cli,
        "Read the part number on the flex cable, and look it up with \"epdctl panels NUMBER\".");
    epd_buffer_free(&rows);
    return status;
}

static enum epd_status conclude(struct cli *cli, const struct epd_probe *probe)
{
    if (!probe->family && cli->out.is_simulated &&
        !epd_sim_glass(cli->rig->session.transport.sim) && !cli->rig->model)
        return cli_fail(cli, EPD_ERR_PANEL,
                        "the simulator has no panel yet; name one with -p NAME");
    const struct epd_transport *transport = &cli->rig->session.transport;
    if (probe->is_noisy)
        return cli_fail(cli, EPD_ERR_PANEL,
                        "the line is noisy: repeated reads of the status differ. Try shorter "
                        "wires, a better ground, or a lower --speed such as 100kHz");
    if (probe->swap)
        return cli_fail(cli, EPD_ERR_PANEL,
                        "%s are swapped; turn the power off and exchange those two wires",
                        swap_names[probe->swap]);
    if (!probe->family)
        return cli_fail(
            cli, EPD_ERR_PANEL,
            "nothing shows that a panel is there. Check the flex cable, 3.3 V, PWR on a "
            "Waveshare HAT and --wires, and look for swapped wires (DC and CS, CLK and DIN, BUSY "
            "and RST)%s",
            probe->may_read           ? "; a level shifter may also block the answer"
            : transport->why_no_reads ? ""
                                      : "; also join D2 to D1, as some controllers can be "
                                        "detected only by reading from them");
    if (probe->busy_wire == EPD_FAULTY || probe->reset_wire == EPD_FAULTY)
        return cli_fail(
            cli, EPD_ERR_PANEL, "a controller is there, but its %s; check that wire and --pins%s",
            probe->reset_wire == EPD_FAULTY ? "RST does not wake it"
                                            : "BUSY is stuck, reversed or not connected",
            probe->reset_wire != EPD_WORKS && probe->busy_wire != EPD_WORKS
                ? ". BUSY and RST may be swapped"
                : "");
    if (!probe->answered && (!transport->can_rewire || transport->wiring.three_wire))
        cli_say(cli, "Nothing was read, so swapped wires cannot be ruled out.");
    if (cli->rig->model && !epd_probe_allows(probe, &cli->rig->model->chip))
        epd_warn(&cli->watcher, "the chip does not behave like the %s of %s; check --panel",
                 cli->rig->model->chip.name, cli->rig->model->name);
    return EPD_OK;
}

enum epd_status cmd_probe(struct cli *cli)
{
    struct epd_probe probe;
    if (cli->args->values[OPT_PANEL])
        EPD_TRY(cli_load_panel(cli));
    EPD_TRY(cli_open_bare(cli));
    EPD_TRY(cli_rest(cli, EPD_OK)); /* finishes the power-down after a killed run */
    EPD_TRY(epd_probe_run(&cli->rig->session.controller.runner, cli->rig->setup.speed_hz, &probe,
                          &cli->error));
    report_wires(cli, &probe);
    report_family(cli, &probe);
    report_identity(cli, &probe.identity);
    cli_set(cli, "candidates", json_array());
    if (!probe.swap && (probe.family || !probe.may_read))
        EPD_TRY(list_candidates(cli, &probe));
    return conclude(cli, &probe);
}
