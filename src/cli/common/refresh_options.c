#include "refresh_options.h"

#include "cli/output.h"
#include "picture_options.h"
#include "vcom_values.h"

#include <math.h>

#include <string.h>

enum { DEFAULT_INTERVAL_S = 5, LONGEST_INTERVAL_S = 7 * 24 * 3600, MOST_REFRESHES = 100000000 };

enum epd_status cli_take_tuning(struct cli *cli, enum epd_mode_kind kind, struct epd_tuning *tuning,
                                struct epd_lut *lut)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    tuning->has_celsius = cli->args->values[OPT_FORCE_TEMP];
    EPD_TRY(cli_take_quantity(cli, OPT_FORCE_TEMP, EPD_CELSIUS, EPD_MIN_CELSIUS, EPD_MAX_CELSIUS,
                              &tuning->celsius));
    if (cli->args->values[OPT_TRY_LUT]) {
        if (!chip->lut_layout)
            return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                            "epdctl does not know the waveform layout of the %s; put the table in "
                            "a descriptor of your own",
                            chip->name);
        const struct epd_script *mode = &cli->rig->model->modes[kind].script;
        EPD_TRY(epd_lut_load(cli->args->values[OPT_TRY_LUT], cli->args->values[OPT_ARRAY],
                             epd_chip_mode_layout(chip, mode), &cli->watcher, lut, &cli->error));
        epd_chip_place_lut(chip, mode, lut);
        tuning->is_forced = cli->args->values[OPT_FORCE];
        tuning->lut = lut;
    }
    tuning->has_vcom = cli->args->values[OPT_TRY_VCOM];
    if (!tuning->has_vcom)
        return EPD_OK;
    EPD_TRY(cli_blame(cli, OPT_TRY_VCOM,
                      cli_parse_vcom(cli, cli->args->values[OPT_TRY_VCOM], &tuning->vcom_code)));
    cli_set(cli, "vcom", cli_json_vcom(chip, tuning->vcom_code, "option"));
    return EPD_OK;
}

static enum epd_status take_calibration(struct cli *cli, struct epd_tuning *tuning)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const struct epd_unit unit = cli_unit(cli);
    EPD_TRY(epd_calibration_apply(&unit, chip, tuning, &cli->error));
    if (tuning->has_vcom)
        cli_set(cli, "vcom", cli_json_vcom(chip, tuning->vcom_code, "calibration"));
    return EPD_OK;
}

static enum epd_status take_place(struct cli *cli, struct epd_slideshow *show)
{
    struct epd_update *update = &show->update;
    const char *cursor = cli->args->values[OPT_AT];
    update->is_patch = cursor;
    update->patch_rotation = show->options.rotate;
    if (!cursor)
        return EPD_OK;
    if (cli_is_typed(cli->args, OPT_FIT) && show->options.fit != EPD_FIT_NONE)
        return cli_fail(cli, EPD_ERR_INPUT, "the picture keeps its size; leave out --fit");
    EPD_TRY(epd_parse_count(epd_word_next(&cursor).text, 0, EPD_MAX_PANEL_SIDE, "X in X,Y",
                            &update->x, &cli->error));
    return epd_parse_count(cursor, 0, EPD_MAX_PANEL_SIDE, "Y in X,Y", &update->y, &cli->error);
}

static enum epd_status take_timing(struct cli *cli, struct epd_slideshow *show)
{
    const bool watches = cli->args->values[OPT_WATCH], loops = cli->args->values[OPT_LOOP];
    if (watches && (loops || cli->args->operand_count > 1))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--watch follows one file; for several use --loop alone, which reads "
                        "changed files anew too");
    double interval_s = watches ? 0 : DEFAULT_INTERVAL_S;
    EPD_TRY(cli_take_quantity(cli, OPT_INTERVAL, EPD_SECONDS, 0, LONGEST_INTERVAL_S, &interval_s));
    show->interval_us = (uint64_t)llround(interval_s * 1e6);
    show->pipe_interval_us = cli->args->values[OPT_INTERVAL] ? show->interval_us : 0;
    show->shuffles = cli->args->values[OPT_SHUFFLE];
    EPD_TRY(cli_take_count(cli, OPT_REFRESH_COUNT, 1, MOST_REFRESHES, &show->refresh_limit));
    show->repeat = watches                        ? EPD_PLAY_WATCH
                   : loops || show->refresh_limit ? EPD_PLAY_LOOP
                                                  : EPD_PLAY_ONCE;
    show->update.if_changed = watches || cli->args->values[OPT_IF_CHANGED];
    return EPD_OK;
}

enum epd_status cli_take_refresh_options(struct cli *cli, struct cli_refresh *refresh)
{
    struct epd_slideshow *show = &refresh->show;
    struct epd_update *update = &show->update;
    unsigned full_every = 0;
    EPD_TRY(cli_take_picture_options(cli, &show->options));
    EPD_TRY(cli_take_count(cli, OPT_FULL_EVERY, 0, 1000000, &full_every));
    EPD_TRY(take_timing(cli, show));
    EPD_TRY(cli_blame(cli, OPT_AT, take_place(cli, show)));
    EPD_TRY(cli_take_mode(cli, &update->mode));
    show->model = cli->rig->model;
    show->watcher = &cli->watcher;
    update->full_every =
        cli->args->values[OPT_FULL_EVERY] ? (int)full_every : EPD_FULL_EVERY_AS_DESCRIBED;
    update->serial = cli->args->values[OPT_SERIAL];
    update->timeout_ms = cli->rig->setup.timeout_ms;
    EPD_TRY(cli_take_tuning(cli, update->mode, &update->tuning, &refresh->lut));
    if (!update->tuning.has_vcom)
        EPD_TRY(take_calibration(cli, &update->tuning));
    if (cli->args->values[OPT_PREVIOUS]) {
        struct epd_picture_options unlayered = show->options;
        unlayered.array_is_hint = true;
        unlayered.page = 0;
        memset(unlayered.layers, 0, sizeof unlayered.layers);
        EPD_TRY(cli_blame(cli, OPT_PREVIOUS,
                          epd_picture_load(cli->args->values[OPT_PREVIOUS],
                                           &cli->rig->model->modes[update->mode].layout, &unlayered,
                                           &refresh->previous, &cli->error)));
        cli_warn_of_picture(cli, cli->args->values[OPT_PREVIOUS], &refresh->previous);
        update->previous = &refresh->previous;
    }
    show->options.keep_size = update->is_patch;
    return EPD_OK;
}
