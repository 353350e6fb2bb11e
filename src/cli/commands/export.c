#include "cli/command_table.h"
#include "cli/common/picture_options.h"
#include "cli/common/refresh_options.h"
#include "cli/output.h"

#include "epd/escape.h"
#include "epd/export.h"

#include <string.h>

static enum epd_status name_header(struct cli *cli, const char *source, char *header)
{
    if (!source)
        return cli_fail(cli, EPD_ERR_INPUT, "there is nowhere to write; add -o epd.c");
    if (!epd_path_has_extension(source, ".c") && !epd_path_has_extension(source, ".cpp"))
        return cli_fail(
            cli, EPD_ERR_INPUT,
            "-o names the source, and the header goes beside it; end it with .c or .cpp");
    const char *name = epd_path_name(source);
    if (strpbrk(name, "\"'\\?") || epd_has_control(name))
        return cli_fail(cli, EPD_ERR_INPUT, "the name %s cannot stand in an #include; use epd.c",
                        name);
    EPD_TRY(epd_path_format(header, &cli->error, "%.*s.h", (int)(strrchr(source, '.') - source),
                            source));
    struct cli_arguments for_header = *cli->args;
    for_header.values[OPT_OUTPUT] = header;
    EPD_TRY(cli_check_files(&for_header, &cli->error));
    EPD_TRY(epd_file_check_writable(header, &cli->error));
    return epd_file_check_writable(source, &cli->error);
}

/* A calibration is of this account's own panel, and firmware is for all. */
static void warn_of_calibration(struct cli *cli, const struct epd_tuning *built_in)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const struct epd_unit unit = cli_unit(cli);
    struct epd_tuning stored = { 0 };
    if (!built_in->has_vcom && epd_calibration_apply(&unit, chip, &stored, NULL) == EPD_OK &&
        stored.has_vcom)
        epd_warn(&cli->watcher,
                 "the VCOM from \"epdctl vcom set\" is not built in; add --vcom %g if you want it",
                 epd_vcom_volts(&chip->vcom, stored.vcom_code));
}

static void warn_of_unused_options(struct cli *cli)
{
    if (cli->args->values[OPT_TIMEOUT])
        epd_warn(&cli->watcher,
                 "--timeout is not built in; the driver has the descriptor's deadlines");
    if (cli->rig->setup.wiring.three_wire)
        epd_warn(&cli->watcher, "the header describes 4-wire SPI; for 3 wires, let your epd_write "
                                "send is_data as a bit before each byte");
    if (cli->args->values[OPT_MODE] && !cli->args->values[OPT_TRY_LUT])
        epd_warn(&cli->watcher,
                 "--mode only says which mode gets --lut; the driver has every mode");
}

enum epd_status cmd_export(struct cli *cli)
{
    const char *source_path = cli->args->values[OPT_OUTPUT],
               *lut_path = cli->args->values[OPT_TRY_LUT];
    char header_path[EPD_PATH_SIZE];
    struct epd_lut lut;
    EPD_TRY(name_header(cli, source_path, header_path));
    struct epd_export request = { .lut_name = lut_path ? epd_path_name(lut_path) : NULL,
                                  .header_name = epd_path_name(header_path),
                                  .watcher = &cli->watcher };
    EPD_TRY(cli_take_mode(cli, &request.mode));
    EPD_TRY(cli_take_tuning(cli, request.mode, &request.tuning, &lut));
    request.model = cli->rig->model;
    warn_of_calibration(cli, &request.tuning);
    warn_of_unused_options(cli);

    struct epd_buffer source = { 0 }, header = { 0 };
    enum epd_status status = epd_export_driver(&request, &source, &header, &cli->error);
    if (status == EPD_OK)
        status = epd_file_replace(header_path, &header, &cli->error);
    if (status == EPD_OK)
        status = epd_file_replace(source_path, &source, &cli->error);
    epd_buffer_free(&source);
    epd_buffer_free(&header);
    EPD_TRY(status);
    cli_set(cli, "output", epd_json_text(source_path));
    cli_set(cli, "header", epd_json_text(header_path));
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(request.model, kind))
            cli_add(cli, "modes", json_string(epd_mode_names[kind]));
    cli_tell(cli, "Wrote %s and %s for %s; the header says how to use them", source_path,
             header_path, request.model->name);
    if (lut_path)
        cli_tell(cli, "The waveform of %s is in epd_show_%s; --mode chooses the function",
                 request.lut_name, epd_mode_names[request.mode]);
    return EPD_OK;
}
