/* The panel is at rest whenever this pauses or asks. */
#include "cli/command_table.h"
#include "cli/common/picture_options.h"
#include "cli/common/vcom_calibration.h"
#include "cli/common/vcom_values.h"
#include "cli/output.h"

#include "epd/vcom_sweep.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_STEP_MV = 100, DEFAULT_INTERVAL_S = 5, LONGEST_INTERVAL_S = 3600 };

static enum epd_status parse_ends(const char *text, double *first, double *last,
                                  struct epd_error *err)
{
    double low, high, typed_last;
    EPD_TRY(epd_parse_range(text, EPD_VOLTS, -10, 10, &low, &high, err));
    const char *dots = strstr(text, "..");
    const bool falls =
        dots && epd_parse_quantity(dots + 2, EPD_VOLTS, -10, 10, &typed_last, NULL) == EPD_OK &&
        typed_last < high;
    /* As for "vcom set", the sign is ignored. Zero must not become -0. */
    *first = 0 - fabs(falls ? high : low);
    *last = 0 - fabs(falls ? low : high);
    return EPD_OK;
}

static enum epd_status plan(struct cli *cli, struct epd_vcom_sweep *sweep)
{
    double first, last, step = DEFAULT_STEP_MV / 1000.0;
    struct epd_buffer text = { 0 };
    cli_join_operands(cli->args, 0, &text);
    const enum epd_status status = parse_ends(epd_buffer_text(&text), &first, &last, &cli->error);
    epd_buffer_free(&text);
    EPD_TRY(status);
    EPD_TRY(cli_take_quantity(cli, OPT_VCOM_STEP, EPD_VOLTS, -4, 4, &step));
    if (step == 0)
        return cli_fail(cli, EPD_ERR_INPUT, "--step is zero; give a step such as 50mV");
    EPD_TRY(cli_take_mode(cli, &sweep->update.mode));
    sweep->update.serial = cli->args->values[OPT_SERIAL];
    return epd_vcom_sweep_plan(sweep, cli->rig->model, first, last, step, &cli->watcher,
                               &cli->error);
}

static enum epd_status show(struct cli *cli, struct epd_vcom_sweep *sweep, size_t index)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const uint8_t code = sweep->codes[index];
    struct epd_outcome outcome;
    EPD_TRY(epd_vcom_sweep_show(sweep, &cli->rig->session, index, &outcome, &cli->error));
    if (outcome.reason)
        epd_warn(&cli->watcher, "%g V was shown by a full refresh: %s",
                 epd_vcom_volts(&chip->vcom, code), outcome.reason);
    json_t *entry = cli_json_vcom(chip, code, "option");
    json_object_update_new(entry, json_pack("{ss si}", "mode", epd_mode_names[outcome.mode],
                                            "refresh_ms", (int)outcome.refresh_ms));
    cli_add(cli, "values", entry);
    cli_say(cli, "%g V (code %02x), %zu of %zu", epd_vcom_volts(&chip->vcom, code), code, index + 1,
            sweep->count);
    cli_flush(cli);
    return EPD_OK;
}

static enum epd_status play(struct cli *cli, struct epd_vcom_sweep *sweep, double interval_s)
{
    for (size_t i = 0; i < sweep->count; i++) {
        if (i)
            EPD_TRY(epd_runner_pause(&cli->rig->session.controller.runner,
                                     (uint64_t)llround(interval_s * 1e6), &cli->error));
        EPD_TRY(show(cli, sweep, i));
    }
    return EPD_OK;
}

/* Returns false at the end of input, or after a signal. */
static bool ask(const char *prompt, struct epd_word *answer)
{
    char line[4096]; /* a terminal's longest, so that one read takes it all */
    cli_prompt(prompt);
    const ssize_t size = cli_signal() ? 0 : read(STDIN_FILENO, line, sizeof line - 1);
    if (size <= 0 || cli_signal()) {
        cli_prompt("\n");
        return false;
    }
    line[size] = '\0';
    size_t length;
    const char *text = epd_text_trim(line, &length);
    snprintf(answer->text, sizeof answer->text, "%.*s", (int)length, text);
    return true;
}

/* A value outside the sweep is most likely a slip, such as the number of a step. */
static bool take_choice(struct cli *cli, const struct epd_vcom_sweep *sweep, const char *text,
                        uint8_t *code)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    double volts;
    if (epd_vcom_parse(text, &volts, NULL) == EPD_OK &&
        epd_chip_vcom_code(chip, volts, code, NULL) == EPD_OK &&
        epd_vcom_sweep_covers(sweep, *code))
        return true;
    cli_remark(cli, COLOR_NONE, NULL, "\"%.60s\" is not a value from %g to %g V.", text,
               epd_vcom_volts(&chip->vcom, sweep->codes[0]),
               epd_vcom_volts(&chip->vcom, sweep->codes[sweep->count - 1]));
    return false;
}

static enum epd_status keep_none(struct cli *cli)
{
    cli_tell(cli, "Nothing was kept; \"epdctl vcom set VOLTS\" keeps a value");
    return EPD_OK;
}

static enum epd_status offer_to_keep(struct cli *cli, const struct epd_vcom_sweep *sweep)
{
    struct epd_word answer;
    uint8_t code;
    while (ask("Volts to keep, or Enter for none: ", &answer) && *answer.text &&
           !epd_word_is(&answer, "q"))
        if (take_choice(cli, sweep, answer.text, &code))
            return cli_keep_vcom(cli, code);
    return keep_none(cli);
}

static enum epd_status step_by_hand(struct cli *cli, struct epd_vcom_sweep *sweep)
{
    struct epd_word answer;
    for (size_t index = 0, shown = SIZE_MAX; index < sweep->count;) {
        if (index != shown)
            EPD_TRY(show(cli, sweep, index));
        shown = index;
        if (!ask("Enter for the next, b to go back, k to keep this one, q to quit: ", &answer) ||
            epd_word_is(&answer, "q"))
            return keep_none(cli);
        if (epd_word_is(&answer, "k"))
            return cli_keep_vcom(cli, sweep->codes[index]);
        if (epd_word_is(&answer, "b") && index)
            index--;
        else if (!*answer.text)
            index++;
    }
    return offer_to_keep(cli, sweep);
}

static enum epd_status run(struct cli *cli, struct epd_vcom_sweep *sweep)
{
    const bool may_ask =
        isatty(STDIN_FILENO) && isatty(STDERR_FILENO) && !cli->args->values[OPT_JSON];
    double interval_s = DEFAULT_INTERVAL_S;
    EPD_TRY(cli_take_quantity(cli, OPT_INTERVAL, EPD_SECONDS, 0, LONGEST_INTERVAL_S, &interval_s));
    EPD_TRY(plan(cli, sweep));
    EPD_TRY(cli_open(cli));
    if (may_ask && !cli->args->values[OPT_INTERVAL])
        return step_by_hand(cli, sweep);
    EPD_TRY(play(cli, sweep, interval_s));
    return may_ask ? offer_to_keep(cli, sweep) : keep_none(cli);
}

enum epd_status cmd_vcom_sweep(struct cli *cli)
{
    struct epd_vcom_sweep sweep = { 0 };
    const enum epd_status status = run(cli, &sweep);
    epd_vcom_sweep_free(&sweep);
    return status;
}
