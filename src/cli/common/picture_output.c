#include "picture_output.h"

#include "cli/output.h"
#include "picture_options.h"

#include "epd/firmware.h"

#include <string.h>

static enum epd_status choose_output(struct cli *cli, const char *path, size_t *output)
{
    const char *dot = strrchr(epd_path_name(path), '.');
    if (cli->args->values[OPT_PICTURE_FORMAT])
        return cli_take_choice(cli, OPT_PICTURE_FORMAT, output);
    *output = EPD_OUTPUT_PNG;
    if (strcmp(path, "-") == 0 ||
        (dot && epd_name_choose(dot + 1, epd_output_names, "", output, NULL) == EPD_OK))
        return EPD_OK;
    return cli_fail(
        cli, EPD_ERR_INPUT,
        "the name %s does not say what to write; end it with .png, .pbm, .bin or .h, or "
        "give --format",
        path);
}

static enum epd_status choose_packing(struct cli *cli, size_t output, size_t *packing)
{
    *packing = EPD_PACKING_PLANES;
    if (output == EPD_OUTPUT_HEADER || output == EPD_OUTPUT_PLANES)
        return cli_take_choice(cli, OPT_LAYOUT, packing);
    if (cli_is_typed(cli->args, OPT_LAYOUT))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a preview looks the same in every layout; leave out --layout, or write a "
                        ".h or .bin file");
    return EPD_OK;
}

/* An icon takes only its inks from the panel, so one in black and white needs none. */
static enum epd_status choose_layout(struct cli *cli, struct epd_layout *layout,
                                     struct epd_picture_options *options)
{
    const char *size = cli->args->values[OPT_ICON_SIZE];
    const struct epd_layout *panel = NULL;
    if (!size || cli->args->values[OPT_PANEL] || cli->args->values[OPT_MODE]) {
        enum epd_mode_kind mode;
        EPD_TRY(cli_take_mode(cli, &mode));
        panel = &cli->rig->model->modes[mode].layout;
    }
    unsigned width = 0, height = 0;
    EPD_TRY(cli_take_size(cli, OPT_ICON_SIZE, &width, &height));
    *layout = size ? epd_icon_layout(panel, width, height) : *panel;
    options->whole_frame = size ? panel : NULL;
    if (size && options->rotate == EPD_ROTATE_AUTO)
        options->rotate = 0;
    return EPD_OK;
}

static void report(struct cli *cli, const struct cli_picture_file *file,
                   const struct epd_picture *picture, size_t size)
{
    const char *path = file->path;
    const size_t output = file->output, packing = file->packing;
    const struct epd_frame *frame = &picture->frame;
    const bool is_upright =
        packing == EPD_PACKING_GFX || output == EPD_OUTPUT_PNG || output == EPD_OUTPUT_PBM;
    const bool is_crosswise =
        is_upright && picture->rotation % 180 && !cli->args->values[OPT_ICON_SIZE];
    cli_set(cli, "output", epd_json_text(path));
    cli_set(cli, "format", json_string(epd_output_names[output]));
    cli_set(cli, "layout", json_string(epd_packing_names[packing]));
    cli_set(cli, "size", json_integer((json_int_t)size));
    cli_set(cli, "width", json_integer(is_crosswise ? frame->height : frame->width));
    cli_set(cli, "height", json_integer(is_crosswise ? frame->width : frame->height));
    cli_describe_picture(picture, cli->out.result);
    cli_tell(cli, "Wrote %s for %s (%ux%u)%s", path,
             cli->rig->model ? cli->rig->model->name : "any panel", frame->width, frame->height,
             cli_framing_of(picture).text);
}

enum epd_status cli_plan_picture_file(struct cli *cli, const char *path,
                                      struct cli_picture_file *file)
{
    if (!path)
        return cli_fail(cli, EPD_ERR_INPUT, "there is nowhere to write; add -o preview.png");
    file->path = path;
    EPD_TRY(choose_output(cli, path, &file->output));
    EPD_TRY(choose_packing(cli, file->output, &file->packing));
    EPD_TRY(cli_take_preview(cli, (enum epd_output)file->output, &file->as_on_glass));
    EPD_TRY(cli_take_picture_options(cli, &file->options));
    EPD_TRY(choose_layout(cli, &file->layout, &file->options));
    return cli_check_output(cli, path);
}

static enum epd_status encode(const struct cli_picture_file *file,
                              const struct epd_picture *picture, const char *name,
                              struct epd_buffer *content, struct epd_error *err)
{
    if (file->as_on_glass)
        return epd_picture_encode_glass(picture, &file->layout.palette, content, err);
    if (file->packing != EPD_PACKING_PLANES)
        return epd_firmware_encode(picture, &file->layout, (enum epd_packing)file->packing,
                                   file->output == EPD_OUTPUT_HEADER ? name : NULL, content, err);
    return epd_picture_encode(picture, &file->layout, (enum epd_output)file->output, name, content,
                              err);
}

enum epd_status cli_write_picture(struct cli *cli, const struct cli_picture_file *file,
                                  const char *source, const struct epd_picture *picture)
{
    /* An icon keeps the size that was asked for, so it is never turned back. */
    const struct epd_picture written = { .frame = picture->frame,
                                         .rotation = cli->args->values[OPT_ICON_SIZE]
                                                         ? 0
                                                         : picture->rotation };
    struct epd_buffer content = { 0 };
    cli_warn_of_picture(cli, source, picture);
    enum epd_status status = encode(file, &written, cli->out.has_raw_output ? source : file->path,
                                    &content, &cli->error);
    if (status == EPD_OK)
        status = cli_write_output(cli, file->path, &content);
    if (status == EPD_OK)
        report(cli, file, picture, content.size);
    epd_buffer_free(&content);
    return status;
}
