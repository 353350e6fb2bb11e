#include "cli/command_table.h"
#include "cli/common/lut_report.h"
#include "cli/common/otp_dump_file.h"
#include "cli/common/picture_options.h"
#include "cli/output.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct dump {
    enum epd_mode_kind mode;
    size_t format, source; /* SIZE_MAX: whichever source there is */
    struct epd_lut_query query;
    double coldest, warmest;
    /* With neither of these, the chip is asked. */
    const struct epd_otp *saved;
    const struct epd_mode *ranged;
};

/* A format without a file is for standard output. */
static const char *output_path(const struct cli *cli)
{
    const char *path = cli->args->values[OPT_OUTPUT];
    return !path && cli->args->values[OPT_LUT_FORMAT] ? "-" : path;
}

static enum epd_status choose_format(struct cli *cli, size_t *format)
{
    const char *path = output_path(cli) ? output_path(cli) : "";
    *format = epd_lut_output_of(path);
    EPD_TRY(cli_take_choice(cli, OPT_LUT_FORMAT, format));
    static const char *const foreign[] = { ".png", ".jpg", ".jpeg", ".pdf", ".json", ".csv" };
    for (size_t i = 0; i < EPD_COUNT(foreign) && !cli->args->values[OPT_LUT_FORMAT]; i++)
        if (epd_path_has_extension(path, foreign[i]))
            return cli_fail(cli, EPD_ERR_INPUT,
                            "a waveform cannot be written as %s; end the name with .svg (a plot), "
                            ".lut, .phases, .bin or .h, or print it with --json",
                            foreign[i]);
    return cli_check_output(cli, output_path(cli));
}

static enum epd_status write_file(struct cli *cli, const struct epd_lut *lut, size_t format,
                                  const char *path, const char *title)
{
    struct epd_buffer content = { 0 };
    epd_lut_write(lut, (enum epd_lut_output)format, cli->out.has_raw_output ? "waveform" : path,
                  title, &content);
    const enum epd_status status = cli_write_output(cli, path, &content);
    epd_buffer_free(&content);
    if (status == EPD_OK)
        cli_tell(cli, "Wrote %s%s", path,
                 format == EPD_LUT_AS_RAW
                     ? ", the tables alone; .lut and .h files keep the settings too"
                     : "");
    return status;
}

static enum epd_status present(struct cli *cli, const struct epd_lut *lut, size_t format,
                               const char *title)
{
    json_object_update_new(cli->out.result, cli_json_lut(lut));
    cli_say(cli, "%s", title);
    cli_say_lut(cli, lut);
    cli_warn_of_lut(cli, lut);
    const char *path = output_path(cli);
    return path ? write_file(cli, lut, format, path, title) : EPD_OK;
}

static struct epd_error title_of(const struct cli *cli, const struct dump *dump,
                                 const struct epd_lut_sample *first,
                                 const struct epd_lut_sample *last)
{
    struct epd_error title;
    char range[64];
    snprintf(range, sizeof range, first == last ? "%g" : "%g to %g", first->celsius, last->celsius);
    epd_error_set(&title, "%s, %s refresh at %s C, from %s%s", cli->rig->model->name,
                  epd_mode_names[dump->mode], range,
                  dump->saved             ? epd_path_name(cli->args->operands[0])
                  : dump->ranged          ? "the descriptor"
                  : cli->out.is_simulated ? "the simulated chip"
                                          : "the chip",
                  first->is_guess ? " (its place in OTP is a guess)" : "");
    return title;
}

static bool are_alike(const struct epd_lut_sample *one, const struct epd_lut_sample *other)
{
    return one->found == other->found && (!one->found || epd_lut_equal(&one->lut, &other->lut));
}

/* With -o, each range gets a file of its own, named after its temperatures. */
static enum epd_status present_range(struct cli *cli, const struct dump *dump,
                                     const struct epd_lut_sample *first,
                                     const struct epd_lut_sample *last)
{
    json_t *range = json_pack("{so so sb}", "from_celsius", epd_json_number(first->celsius),
                              "to_celsius", epd_json_number(last->celsius), "found", first->found);
    cli_add(cli, "ranges", range);
    struct epd_buffer summary = { 0 };
    if (first->found) {
        json_object_update_new(range, cli_json_lut(&first->lut));
        cli_summarise_lut(&first->lut, &summary);
    }
    cli_say(cli, "%4g to %4g C  %s", first->celsius, last->celsius,
            first->found ? epd_buffer_text(&summary) : "no waveform");
    epd_buffer_free(&summary);

    const char *output = output_path(cli);
    if (!output || !first->found)
        return EPD_OK;
    const char *dot = strrchr(epd_path_name(output), '.');
    char path[EPD_PATH_SIZE];
    EPD_TRY(epd_path_format(path, &cli->error, "%.*s_%gto%gC%s",
                            (int)(dot ? (size_t)(dot - output) : strlen(output)), output,
                            first->celsius, last->celsius, dot ? dot : ""));
    json_object_set_new(range, "file", epd_json_text(path));
    return write_file(cli, &first->lut, dump->format, path,
                      title_of(cli, dump, first, last).message);
}

static enum epd_status present_samples(struct cli *cli, const struct dump *dump,
                                       const struct epd_lut_sample *samples, size_t count)
{
    cli_set(cli, "source",
            json_string(dump->saved    ? "dump"
                        : dump->ranged ? "descriptor"
                                       : "chip"));
    cli_set(cli, "guess", json_boolean(samples->is_guess));
    if (samples->is_guess)
        epd_warn(
            &cli->watcher,
            epd_chip_has_vcom_slot(&cli->rig->model->chip)
                ? "a dump does not say which waveforms are the partial ones. Where a temperature "
                  "has two, epdctl makes a guess: the longer is the full one"
                : "no datasheet says where this chip keeps its waveforms, so this decoding is a "
                  "guess; \"epdctl otp read -o FILE\" saves the raw bytes");
    const struct epd_error title = title_of(cli, dump, samples, samples + count - 1);
    if (!cli->args->values[OPT_SWEEP]) {
        cli_set(cli, "celsius", epd_json_number(samples->celsius));
        return present(cli, &samples->lut, dump->format, title.message);
    }
    cli_say(cli, "%s", title.message);
    for (size_t first = 0, last; first < count; first = last + 1) {
        for (last = first; last + 1 < count && are_alike(&samples[first], &samples[last + 1]);)
            last++;
        EPD_TRY(present_range(cli, dump, &samples[first], &samples[last]));
    }
    return EPD_OK;
}

/* A single temperature gets what a refresh would use; a sweep shows where the ranges end. */
static void sample_range(struct cli *cli, const struct dump *dump, struct epd_lut_sample *sample)
{
    const bool sweeps = cli->args->values[OPT_SWEEP];
    const struct epd_ranged_lut *range =
        epd_mode_find_range(dump->ranged, sample->celsius, sweeps ? NULL : &cli->watcher);
    sample->found =
        !sweeps || (sample->celsius >= range->coldest && sample->celsius <= range->warmest);
    sample->lut = range->lut;
    epd_lut_take_panel_settings(&sample->lut);
}

static enum epd_status take_samples(struct cli *cli, const struct dump *dump,
                                    struct epd_lut_sample *samples, size_t count)
{
    const struct epd_model *model = cli->rig->model;
    if (dump->ranged) {
        for (size_t i = 0; i < count; i++)
            sample_range(cli, dump, &samples[i]);
        return EPD_OK;
    }
    if (!dump->saved)
        EPD_TRY(cli_require(cli, EPD_CAN_LUT_READ));
    if (dump->mode != EPD_MODE_FULL && dump->mode != EPD_MODE_PARTIAL)
        return cli_fail(
            cli, EPD_ERR_UNSUPPORTED,
            "the OTP has only full and partial waveforms. A fast mode uses the full waveform of a "
            "higher temperature; to see that, leave out --mode and give, for example, --temp 100");
    if (dump->saved) {
        EPD_TRY(epd_otp_find_luts(&model->chip, dump->saved, &dump->query, samples, count,
                                  &cli->error));
    } else {
        EPD_TRY(cli_open(cli));
        EPD_TRY(cli_rest(cli, epd_controller_read_luts(&cli->rig->session.controller, &dump->query,
                                                       samples, count, &cli->error)));
    }
    /* None of the mode's settings holds for a waveform from OTP. */
    const struct epd_script *steps = &model->modes[dump->mode].script;
    for (size_t i = 0; i < count; i++) {
        if (samples[i].found)
            epd_lut_set_mode(&samples[i].lut, steps, steps->count);
        samples[i].lut.is_simulated = !dump->saved && cli->out.is_simulated;
    }
    return EPD_OK;
}

/* EPD_ERR_UNSUPPORTED if the source has nothing to give. */
static enum epd_status dump_by_temperature(struct cli *cli, const struct dump *dump)
{
    const size_t count = (size_t)floor(dump->warmest - dump->coldest) + 1;
    struct epd_lut_sample *samples = calloc(count, sizeof *samples);
    if (!samples)
        return epd_fail_memory(&cli->error);
    for (size_t i = 0; i < count; i++)
        samples[i].celsius = dump->coldest + (double)i;
    enum epd_status status = take_samples(cli, dump, samples, count);
    bool has_any = false;
    for (size_t i = 0; i < count; i++)
        has_any |= samples[i].found;
    if (status == EPD_OK && !has_any)
        status = cli_fail(cli, EPD_ERR_UNSUPPORTED,
                          "the %s has no %s waveform for %g C; look for one with --sweep -25..85",
                          dump->ranged ? "descriptor" : "OTP", epd_mode_names[dump->mode],
                          dump->coldest);
    if (status == EPD_OK)
        status = present_samples(cli, dump, samples, count);
    free(samples);
    return status;
}

static enum epd_status take_dump_options(struct cli *cli, struct dump *dump)
{
    EPD_TRY(cli_take_choice(cli, OPT_LUT_FROM, &dump->source));
    EPD_TRY(cli_take_quantity(cli, OPT_LUT_TEMP, EPD_CELSIUS, EPD_MIN_CELSIUS, EPD_MAX_CELSIUS,
                              &dump->coldest));
    dump->warmest = dump->coldest;
    EPD_TRY(cli_take_count(cli, OPT_OTP_BASE, 1, EPD_MAX_OTP_BYTES, &dump->query.otp_base));
    EPD_TRY(cli_take_count(cli, OPT_OTP_STRIDE, 1, EPD_MAX_OTP_BYTES, &dump->query.otp_stride));
    EPD_TRY(choose_format(cli, &dump->format));
    if (cli->args->values[OPT_SWEEP] &&
        (cli->args->values[OPT_LUT_TEMP] || cli->out.has_raw_output))
        return cli_fail(
            cli, EPD_ERR_INPUT,
            "--sweep reads many temperatures and writes a file for each table, so it cannot go "
            "with --temp or standard output; leave out --temp, and give -o a file name");
    if (cli->args->values[OPT_SWEEP])
        EPD_TRY(cli_blame(cli, OPT_SWEEP,
                          epd_parse_range(cli->args->values[OPT_SWEEP], EPD_CELSIUS,
                                          EPD_MIN_CELSIUS, EPD_MAX_CELSIUS, &dump->coldest,
                                          &dump->warmest, &cli->error)));
    if (cli->args->values[OPT_MODE])
        EPD_TRY(cli_blame(cli, OPT_MODE,
                          epd_mode_parse(cli->args->values[OPT_MODE], &dump->mode, &cli->error)));
    dump->query.partial = dump->mode == EPD_MODE_PARTIAL;
    dump->query.wants_settings = true;
    return EPD_OK;
}

/* The panel says how to read the file. One that is plainly for another chip is shown as such. */
static enum epd_status parse_for_panel(struct cli *cli, const struct dump *dump,
                                       const struct epd_buffer *content, struct epd_lut *lut)
{
    const char *path = cli->args->operands[0], *array = cli->args->values[OPT_ARRAY];
    const struct epd_lut_layout *layout = NULL;
    struct epd_error cause;
    if (cli->args->values[OPT_PANEL] && cli_load_panel(cli) != EPD_OK)
        epd_warn(&cli->watcher, "%s", cli->error.message);
    if (cli->rig->model)
        layout = epd_chip_mode_layout(&cli->rig->model->chip,
                                      &cli->rig->model->modes[dump->mode].script);
    const enum epd_status status =
        epd_lut_parse(path, content, array, layout, &cli->watcher, lut, &cli->error);
    if (status == EPD_OK && layout)
        epd_chip_place_lut(&cli->rig->model->chip, &cli->rig->model->modes[dump->mode].script, lut);
    if (status == EPD_OK || !layout ||
        epd_lut_parse(path, content, array, NULL, &cli->watcher, lut, &cause) != EPD_OK)
        return status;
    epd_warn(&cli->watcher, "%s", cli->error.message);
    return EPD_OK;
}

static enum epd_status show(struct cli *cli, struct dump dump, const struct epd_buffer *content)
{
    struct epd_lut lut;
    struct epd_otp otp;
    const char *path = cli->args->operands[0];
    const bool wants_dump = cli->args->values[OPT_LUT_TEMP] || cli->args->values[OPT_SWEEP];
    if (parse_for_panel(cli, &dump, content, &lut) == EPD_OK)
        return wants_dump
                   ? cli_fail(cli, EPD_ERR_INPUT,
                              "%s is one waveform, not an OTP dump; leave out --temp and --sweep",
                              path)
                   : present(cli, &lut, dump.format, epd_path_name(path));
    const struct epd_error as_lut = cli->error;
    const enum epd_status status = cli_decode_otp_dump(cli, path, content, &otp);
    if (status != EPD_OK && !wants_dump)
        return cli_fail(cli, EPD_ERR_INPUT, "%s", as_lut.message);
    EPD_TRY(status);
    dump.saved = &otp;
    cli_set(cli, "mode", json_string(epd_mode_names[dump.mode]));
    return dump_by_temperature(cli, &dump);
}

enum epd_status cmd_lut_show(struct cli *cli)
{
    struct dump dump = { .coldest = EPD_ROOM_CELSIUS };
    struct epd_buffer content = { 0 };
    EPD_TRY(take_dump_options(cli, &dump));
    enum epd_status status =
        epd_file_read(cli->args->operands[0], EPD_MAX_LUT_FILE_BYTES, &content, &cli->error);
    if (status == EPD_OK)
        status = show(cli, dump, &content);
    epd_buffer_free(&content);
    return status;
}

/* For a mode that sends a table. A quick or grey one has no counterpart in OTP. */
static bool puts_chip_first(const struct cli *cli, const struct dump *dump)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const bool asks_about_otp = cli->args->values[OPT_LUT_TEMP] || cli->args->values[OPT_SWEEP] ||
                                cli->args->values[OPT_OTP_BASE] ||
                                cli->args->values[OPT_OTP_STRIDE];
    return dump->mode == EPD_MODE_FULL && chip->can[EPD_CAN_LUT_READ] &&
           (asks_about_otp || !chip->prefers_host_lut);
}

enum epd_status cmd_lut_dump(struct cli *cli)
{
    struct dump dump = { .source = SIZE_MAX, .coldest = EPD_ROOM_CELSIUS };
    EPD_TRY(take_dump_options(cli, &dump));
    EPD_TRY(cli_take_mode(cli, &dump.mode));
    cli_set(cli, "mode", json_string(epd_mode_names[dump.mode]));
    const struct epd_model *model = cli->rig->model;
    const struct epd_script *steps = &model->modes[dump.mode].script;
    if (!model->chip.lut_layout)
        return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                        "epdctl does not know the waveform layout of the %s; to see any table that "
                        "the host sends, read %s, or record a refresh with --trace",
                        model->chip.name, model->files[0].file);
    if (model->modes[dump.mode].range_count && dump.source != FROM_CHIP) {
        dump.ranged = &model->modes[dump.mode];
        return dump_by_temperature(cli, &dump);
    }
    struct epd_lut lut;
    const bool is_described =
        dump.source != FROM_CHIP &&
        epd_lut_extract(epd_chip_mode_layout(&model->chip, steps), steps, &lut);

    const bool tries_chip = !is_described || puts_chip_first(cli, &dump);
    if (dump.source != FROM_DESCRIPTOR && tries_chip) {
        const enum epd_status status = dump_by_temperature(cli, &dump);
        if (status != EPD_ERR_UNSUPPORTED || !is_described)
            return status;
        epd_warn(&cli->watcher, "%s", cli->error.message);
    }
    if (!is_described)
        return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                        "this mode takes its waveform from the chip's OTP; leave out --from");
    epd_chip_place_lut(&model->chip, steps, &lut);
    struct epd_error title;
    epd_error_set(&title, "%s, %s refresh at any temperature, from the descriptor", model->name,
                  epd_mode_names[dump.mode]);
    cli_set(cli, "source", json_string("descriptor"));
    cli_set(cli, "guess", json_false());
    return present(cli, &lut, dump.format, title.message);
}
