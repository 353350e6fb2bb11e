#include "picture_options.h"

#include <string.h>

enum epd_status cli_take_mode(struct cli *cli, enum epd_mode_kind *mode)
{
    *mode = EPD_MODE_FULL;
    if (cli->args->values[OPT_MODE])
        EPD_TRY(cli_blame(cli, OPT_MODE,
                          epd_mode_parse(cli->args->values[OPT_MODE], mode, &cli->error)));
    EPD_TRY(cli_load_panel(cli));
    const enum epd_status status = epd_model_require_mode(cli->rig->model, *mode, &cli->error);
    const bool is_default = cli->args->values[OPT_MODE] && !cli_is_typed(cli->args, OPT_MODE);
    return is_default ? cli_blame(cli, OPT_MODE, status) : status;
}

enum epd_status cli_take_size(struct cli *cli, enum cli_option_id option, unsigned *width,
                              unsigned *height)
{
    const char *text = cli->args->values[option];
    if (!text || epd_parse_size(text, EPD_MAX_PANEL_SIDE, width, height, NULL) == EPD_OK)
        return EPD_OK;
    return cli_blame(cli, option,
                     cli_fail(cli, EPD_ERR_INPUT,
                              "\"%.60s\" is not a size; give the width and the height, each from 1 "
                              "to %d pixels, as in 122x250",
                              text, EPD_MAX_PANEL_SIDE));
}

enum epd_status cli_take_flip(struct cli *cli, bool *flip_x, bool *flip_y)
{
    size_t flip = SIZE_MAX;
    EPD_TRY(cli_take_choice(cli, OPT_FLIP, &flip));
    *flip_x = flip == FLIP_ACROSS || flip == FLIP_BOTH;
    *flip_y = flip == FLIP_DOWN || flip == FLIP_BOTH;
    return EPD_OK;
}

static enum epd_status take_background(struct cli *cli, struct epd_rgb *color)
{
    const char *text = cli->args->values[OPT_BACKGROUND];
    enum epd_ink ink;
    if (!text)
        return EPD_OK;
    if (epd_ink_find(text, &ink)) {
        *color = epd_ink_nominal(ink);
        return EPD_OK;
    }
    if (epd_parse_rgb(text + (*text == '#'), color))
        return EPD_OK;
    return cli_blame(
        cli, OPT_BACKGROUND,
        cli_fail(cli, EPD_ERR_INPUT,
                 "\"%.60s\" is not a colour; name an ink, or write six hex digits such "
                 "as ff8000",
                 text));
}

static enum epd_status take_geometry(struct cli *cli, struct epd_picture_options *options)
{
    size_t fit = options->fit, gravity = options->gravity, turn = 0;
    EPD_TRY(cli_take_choice(cli, OPT_FIT, &fit));
    EPD_TRY(cli_take_choice(cli, OPT_GRAVITY, &gravity));
    EPD_TRY(cli_take_choice(cli, OPT_ROTATE, &turn));
    EPD_TRY(cli_take_flip(cli, &options->flip_x, &options->flip_y));
    options->fit = (enum epd_fit)fit;
    options->gravity = (enum epd_gravity)gravity;
    options->rotate = turn ? ((int)turn - 1) * 90 : EPD_ROTATE_AUTO;
    options->ignore_exif = cli->args->values[OPT_NO_EXIF];
    return EPD_OK;
}

static enum epd_status take_layer(const char *text, struct epd_picture_options *options,
                                  struct epd_error *err)
{
    char name[32];
    const size_t length = strcspn(text, "=");
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    enum epd_ink ink;
    if (!text[length] || !text[length + 1] || !epd_ink_find(name, &ink))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is not an ink and a file; write it as in red=logo-red.bmp",
                        text);
    if (options->layers[ink])
        return epd_fail(err, EPD_ERR_INPUT, "%s has two layers; keep one", epd_ink_name(ink));
    options->layers[ink] = text + length + 1;
    return EPD_OK;
}

static enum epd_status take_codes(const char *text, struct epd_picture_options *options,
                                  struct epd_error *err)
{
    do {
        const struct epd_word ink = epd_word_next(&text);
        if (options->code_count == EPD_MAX_ARRAY_CODES ||
            !epd_ink_find(ink.text, &options->codes[options->code_count++]))
            return epd_fail(
                err, EPD_ERR_INPUT,
                "cannot take \"%.60s\"; list up to %d inks, as in white,yellow,red,black", ink.text,
                EPD_MAX_ARRAY_CODES);
    } while (*text);
    return EPD_OK;
}

static enum epd_status take_inking(struct cli *cli, struct epd_picture_options *options)
{
    size_t dither = options->dither, tone = options->tone, kind = options->kind;
    EPD_TRY(cli_take_choice(cli, OPT_DITHER, &dither));
    EPD_TRY(cli_take_choice(cli, OPT_TONE, &tone));
    EPD_TRY(cli_take_choice(cli, OPT_KIND, &kind));
    options->dither = (enum epd_dither)dither;
    options->tone = (enum epd_tone_curve)tone;
    options->kind = (enum epd_kind)kind;
    if (cli->args->values[OPT_CODES])
        EPD_TRY(cli_blame(cli, OPT_CODES,
                          take_codes(cli->args->values[OPT_CODES], options, &cli->error)));
    const char *layer;
    for (size_t position = 0; (layer = cli_next_value(cli->args, OPT_LAYER, &position));)
        EPD_TRY(cli_blame(cli, OPT_LAYER, take_layer(layer, options, &cli->error)));
    return EPD_OK;
}

enum epd_status cli_take_picture_options(struct cli *cli, struct epd_picture_options *options)
{
    *options = epd_picture_defaults();
    EPD_TRY(take_geometry(cli, options));
    EPD_TRY(take_inking(cli, options));
    options->array = cli->args->values[OPT_TRY_LUT] ? NULL : cli->args->values[OPT_ARRAY];
    EPD_TRY(cli_take_count(cli, OPT_PAGE, 1, 1000000, &options->page));
    options->invert = cli->args->values[OPT_INVERT];
    EPD_TRY(cli_take_quantity(cli, OPT_BRIGHTNESS, EPD_NUMBER, 0, 10, &options->brightness));
    EPD_TRY(cli_take_quantity(cli, OPT_CONTRAST, EPD_NUMBER, 0, 10, &options->contrast));
    EPD_TRY(cli_take_quantity(cli, OPT_GAMMA, EPD_NUMBER, 0.1, 10, &options->gamma));
    EPD_TRY(cli_take_quantity(cli, OPT_SATURATION, EPD_NUMBER, 0, 10, &options->saturation));
    return take_background(cli, &options->background);
}

enum epd_status cli_take_preview(struct cli *cli, enum epd_output output, bool *as_on_glass)
{
    size_t choice = 0;
    EPD_TRY(cli_take_choice(cli, OPT_PREVIEW, &choice));
    *as_on_glass = choice && output == EPD_OUTPUT_PNG;
    if (choice && !*as_on_glass && cli_is_typed(cli->args, OPT_PREVIEW))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "only a PNG can show the colours of the glass; write a .png file, or leave "
                        "out --preview");
    return EPD_OK;
}

void cli_warn_of_picture(struct cli *cli, const char *name, const struct epd_picture *picture)
{
    name = epd_path_shown(name);
    if (*picture->doubt)
        epd_warn(&cli->watcher, "%s %s", name, picture->doubt);
    if (picture->profile == EPD_PROFILE_UNUSABLE)
        epd_warn(&cli->watcher,
                 "the colour profile of %s is damaged or not supported, so its colours were taken "
                 "as sRGB; export it as sRGB if they look wrong",
                 name);
}

struct cli_framing cli_framing_of(const struct epd_picture *picture)
{
    struct cli_framing framing = { "" };
    if (picture->format && picture->rotation)
        snprintf(framing.text, sizeof framing.text, ", turned by %u degrees%s", picture->rotation,
                 picture->is_cropped ? " and cropped" : "");
    else if (picture->is_cropped)
        snprintf(framing.text, sizeof framing.text, ", cropped");
    return framing;
}

void cli_describe_picture(const struct epd_picture *picture, json_t *object)
{
    json_object_set_new(object, "rotation", json_integer(picture->rotation));
    if (!picture->format)
        return;
    json_object_set_new(object, "cropped", json_boolean(picture->is_cropped));
    json_object_set_new(object, "input",
                        json_pack("{ss si si sb ss ss}", "format", picture->format, "width",
                                  (int)picture->source_width, "height", (int)picture->source_height,
                                  "unchanged", picture->unchanged, "kind",
                                  epd_kind_names[picture->kind], "profile",
                                  epd_profile_use_names[picture->profile]));
}
