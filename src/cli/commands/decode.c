#include "cli/command_table.h"
#include "cli/common/capture_options.h"
#include "cli/common/picture_options.h"
#include "cli/common/violation_report.h"
#include "cli/output.h"

#include <math.h>
#include <string.h>

static enum epd_status choose_product(struct cli *cli, const char *path, size_t *product)
{
    static const char *const scripts[] = { "txt", "trace", "script", NULL };
    *product = EPD_PRODUCT_SCRIPT;
    const char *dot = path ? strrchr(epd_path_name(path), '.') : NULL;
    size_t unused;
    if (cli->args->values[OPT_DECODE_FORMAT] && !path)
        return cli_fail(cli, EPD_ERR_INPUT, "there is nowhere to write; add -o FILE");
    if (cli->args->values[OPT_DECODE_FORMAT])
        return cli_take_choice(cli, OPT_DECODE_FORMAT, product);
    if (!dot || epd_name_choose(dot + 1, epd_product_names, "", product, NULL) == EPD_OK ||
        epd_name_choose(dot + 1, scripts, "", &unused, NULL) == EPD_OK)
        return EPD_OK;
    return cli_fail(cli, EPD_ERR_INPUT,
                    "the name %s does not say what to write; end it with .txt for a script, or "
                    "with .png, .lut or .panel, or give --format",
                    path);
}

static json_t *number_or_null(double value)
{
    return value ? epd_json_number(value) : json_null();
}

static void report_channels(struct cli *cli, const struct epd_capture *capture)
{
    static const char *const bases[] = { NULL, "option", "name", "behaviour" };
    static const char *const reasons[] = { "", "as given", "by its name", "by its behaviour" };
    json_t *channels = json_object();
    for (size_t role = 0; role < EPD_ROLE_COUNT; role++) {
        const enum epd_basis basis = capture->channels[role].basis;
        const char *name = capture->channels[role].name;
        if (role == EPD_ROLE_CS2 && !basis)
            continue;
        json_object_set_new(
            channels, epd_role_names[role],
            basis ? json_pack("{so ss}", "channel", epd_json_text(name), "found_by", bases[basis])
                  : json_null());
        cli_say(cli, "%-12s%-4s  %-12s %s", role ? "" : "Channels", epd_role_names[role],
                basis ? name : "none", reasons[basis]);
    }
    cli_set(cli, "channels", channels);
}

static void report_bus(struct cli *cli, const struct epd_capture *capture)
{
    cli_set(cli, "seconds", epd_json_number(capture->seconds));
    cli_set(cli, "sample_hz", number_or_null(capture->sample_hz));
    cli_set(cli, "wires", json_integer(capture->wires));
    cli_set(cli, "broken_words", json_integer((json_int_t)capture->broken_words));
    struct epd_buffer line = { 0 };
    if (capture->sample_hz)
        epd_buffer_printf(&line, ", sampled at %g MHz", capture->sample_hz / 1e6);
    cli_say(cli, "Recording   %s, %.3g s%s", capture->format, capture->seconds,
            epd_buffer_text(&line));
    epd_buffer_clear(&line);
    if (capture->has_levels) {
        report_channels(cli, capture);
        cli_set(cli, "spi_mode", json_integer(capture->spi_mode));
        cli_set(cli, "clock_hz", number_or_null(round(capture->clock_hz)));
        cli_set(cli, "unselected_bytes", json_integer((json_int_t)capture->unselected_bytes));
        cli_set(cli, "glitches", json_integer((json_int_t)capture->glitches));
        epd_buffer_printf(&line, ", mode %u, up to %.2g MHz", capture->spi_mode,
                          capture->clock_hz / 1e6);
    }
    if (capture->glitches)
        epd_buffer_printf(&line, "; %zu glitch%s ignored", capture->glitches,
                          capture->glitches == 1 ? "" : "es");
    cli_say(cli, "Bus         %u-wire SPI%s", capture->wires, epd_buffer_text(&line));
    epd_buffer_free(&line);
}

static void report_answers(struct cli *cli, const struct epd_study *study)
{
    enum { MOST_LINES = 8, MOST_BYTES = 12 };
    struct epd_buffer text = { 0 };
    size_t count = 0;
    cli_set(cli, "reads", json_array());
    for (size_t i = 0; i < study->capture->script.count; i++) {
        struct epd_answer answer;
        if (!epd_study_answer(study, i, &answer))
            continue;
        const char *name = epd_study_register_name(study, answer.opcode);
        cli_add(cli, "reads",
                json_pack("{so ss? so so}", "opcode", epd_json_hex(&answer.opcode, 1), "name", name,
                          "bytes", epd_json_hex(answer.bytes->bytes, answer.bytes->size), "celsius",
                          answer.is_temperature ? epd_json_number(answer.celsius) : json_null()));
        epd_buffer_clear(&text);
        epd_answer_describe(&answer, MOST_BYTES, &text);
        if (count++ < MOST_LINES)
            cli_say(cli, "%-12s%02x%s%s: %s", count == 1 ? "Reads" : "", answer.opcode,
                    name ? " " : "", name ? name : "", epd_buffer_text(&text));
    }
    if (count > MOST_LINES)
        cli_say(cli, "%-12sand %zu more, which the script has", "", count - MOST_LINES);
    epd_buffer_free(&text);
}

static void report_refresh(struct cli *cli, const struct epd_study *study)
{
    const unsigned refresh_ms = epd_study_refresh_ms(study);
    cli_set(cli, "refresh", number_or_null((double)study->refresh->number));
    cli_set(cli, "refresh_ms", number_or_null(refresh_ms));
    cli_set(cli, "chips", json_integer((json_int_t)study->refresh->chip_count));
    cli_set(cli, "width", number_or_null(study->width));
    cli_set(cli, "height", number_or_null(study->height));
    struct epd_buffer line = { 0 };
    if (study->refresh_count)
        epd_buffer_printf(&line, "%zu of %zu", study->refresh->number, study->refresh_count);
    else
        epd_buffer_printf(&line, "none");
    if (study->width)
        epd_buffer_printf(&line, ", %ux%u pixels", study->width, study->height);
    if (study->refresh->chip_count > 1)
        epd_buffer_printf(&line, ", %zu controllers", study->refresh->chip_count);
    if (refresh_ms)
        epd_buffer_printf(&line, ", busy for %u ms", refresh_ms);
    cli_say(cli, "Refresh     %s", epd_buffer_text(&line));
    epd_buffer_free(&line);
}

static void report_match(struct cli *cli, const struct epd_study *study)
{
    const struct epd_match *match = &study->match;
    const struct epd_chip *chip = study->capture->dialect.chip;
    const char *family = chip ? epd_family_name(chip->family) : NULL;
    cli_set(cli, "family", epd_json_text(family));
    cli_set(cli, "controller", epd_json_text(match->relative ? match->controller : NULL));
    cli_say(cli, "Family      %s%s%s", family ? family : "unknown",
            match->relative ? "; the nearest controller is " : "", match->controller);
    cli_set(cli, "closest", json_array());
    for (const struct epd_neighbour *near = match->closest; near < match->closest + match->count;
         near++) {
        cli_add(cli, "closest",
                json_pack("{so ss si si si si}", "name", epd_json_text(near->name), "mode",
                          epd_mode_names[near->mode], "width", (int)near->width, "height",
                          (int)near->height, "same_registers", (int)near->same_registers,
                          "registers", (int)near->all_registers));
        cli_say(cli, "%-12s%s (%ux%u, %s): %zu of %zu registers are the same",
                near == match->closest ? "Closest" : "", near->name, near->width, near->height,
                epd_mode_names[near->mode], near->same_registers, near->all_registers);
    }
}

static enum epd_status report_violations(struct cli *cli, const struct epd_study *study)
{
    const char *blind_spot = epd_violations_blind_spot(study->capture);
    cli_set(cli, "violations", json_array());
    cli_set(cli, "unchecked", epd_json_text(blind_spot));
    EPD_TRY(epd_study_find_violations(study, json_object_get(cli->out.result, "violations"),
                                      &cli->error));
    if (!cli_say_broken_rules(cli, "", ""))
        cli_say(cli, "Violations  none%s", blind_spot ? " found" : "");
    if (blind_spot)
        cli_say(cli, "%-12ssome rules were not checked: %s", "", blind_spot);
    return EPD_OK;
}

static enum epd_status report(struct cli *cli, const struct epd_study *study)
{
    const struct epd_capture *capture = study->capture;
    size_t commands = 0;
    for (size_t i = 0; i < capture->script.count; i++)
        commands += epd_step_has_opcode(&capture->script.steps[i]);
    cli_set(cli, "input", json_string(capture->format));
    if (capture->wires)
        report_bus(cli, capture);
    cli_set(cli, "commands", json_integer((json_int_t)commands));
    cli_set(cli, "refreshes", json_integer((json_int_t)study->refresh_count));
    cli_say(cli, "Commands    %zu", commands);
    report_answers(cli, study);
    report_refresh(cli, study);
    report_match(cli, study);
    return report_violations(cli, study);
}

static enum epd_status write_product(struct cli *cli, const struct epd_study *study, size_t product)
{
    const char *path = cli->args->values[OPT_OUTPUT], *source = cli->args->operands[0];
    struct epd_buffer content = { 0 };
    enum epd_status status =
        epd_study_write(study, (enum epd_product)product, epd_path_name(epd_path_shown(source)),
                        path, &content, &cli->error);
    if (status == EPD_OK)
        status = cli_write_output(cli, path, &content);
    epd_buffer_free(&content);
    EPD_TRY(status);
    cli_set(cli, "output", epd_json_text(path));
    cli_set(cli, "format", json_string(epd_product_names[product]));
    cli_tell(cli, "Wrote %s", path);
    return EPD_OK;
}

enum epd_status cmd_decode(struct cli *cli)
{
    struct epd_study_options options = { .controller = cli->args->values[OPT_CONTROLLER],
                                         .watcher = &cli->watcher };
    struct epd_capture_options reading;
    size_t product;
    EPD_TRY(choose_product(cli, cli->args->values[OPT_OUTPUT], &product));
    EPD_TRY(cli_take_size(cli, OPT_SIZE, &options.width, &options.height));
    EPD_TRY(cli_take_count(cli, OPT_REFRESH, 1, EPD_MAX_SCRIPT_LINES, &options.refresh));
    EPD_TRY(cli_take_flip(cli, &options.flip_x, &options.flip_y));
    EPD_TRY(cli_check_output(cli, cli->args->values[OPT_OUTPUT]));
    EPD_TRY(cli_take_capture_options(cli, &reading));
    options.panel = reading.panel;
    options.is_default_panel = reading.lends_only_names = !cli_is_typed(cli->args, OPT_PANEL);

    struct epd_capture capture = { 0 };
    struct epd_study study = { 0 };
    enum epd_status status =
        epd_capture_load(cli->args->operands[0], &reading, &capture, &cli->error);
    if (status == EPD_OK)
        status = epd_study_open(&capture, &options, &study, &cli->error);
    if (status == EPD_OK)
        status = report(cli, &study);
    if (status == EPD_OK && cli->args->values[OPT_OUTPUT])
        status = write_product(cli, &study, product);
    epd_study_close(&study);
    epd_capture_free(&capture);
    return status;
}
