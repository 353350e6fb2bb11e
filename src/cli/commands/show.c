/* The commands that draw what they are told by name: show, clear and pattern. */
#include "cli/command_table.h"
#include "cli/common/drawing.h"

static enum epd_status open_file(struct cli *cli, const struct epd_slideshow *show,
                                 struct epd_slide *slide)
{
    return epd_slide_open(show, slide, &cli->error);
}

static enum epd_status choose_ink(struct cli *cli, const struct epd_palette *palette,
                                  const char *name, enum epd_ink *ink)
{
    if (epd_ink_find(name, ink) && epd_palette_has(palette, *ink))
        return EPD_OK;
    struct epd_buffer list = { 0 };
    epd_palette_describe(palette, &list);
    epd_error_set(&cli->error, "%s has no ink \"%.60s\"; use one of: %s", cli->rig->model->name,
                  name, epd_buffer_text(&list));
    epd_buffer_free(&list);
    return EPD_ERR_INPUT;
}

static enum epd_status fill_with_ink(struct cli *cli, const struct epd_slideshow *show,
                                     struct epd_slide *slide)
{
    const struct epd_layout *layout = &show->model->modes[show->update.mode].layout;
    enum epd_ink ink = EPD_INK_WHITE;
    if (slide->name)
        EPD_TRY(choose_ink(cli, &layout->palette, slide->name, &ink));
    else
        slide->name = epd_ink_name(ink);
    EPD_TRY(
        epd_frame_create(&slide->picture.frame, layout->width, layout->height, ink, &cli->error));
    return epd_slideshow_check(show, &slide->picture, &cli->error);
}

static enum epd_status paint_pattern(struct cli *cli, const struct epd_slideshow *show,
                                     struct epd_slide *slide)
{
    const struct epd_layout *layout = &show->model->modes[show->update.mode].layout;
    size_t index;
    enum epd_ink ink;
    if (epd_ink_find(slide->name, &ink))
        return fill_with_ink(cli, show, slide);
    if (epd_name_choose(slide->name, epd_pattern_names, "pattern", &index, &cli->error) != EPD_OK) {
        const struct epd_error choices = cli->error;
        return cli_fail(cli, EPD_ERR_INPUT, "%.900s, or an ink such as black", choices.message);
    }
    EPD_TRY(epd_pattern_draw(epd_pattern_names[index], layout, &slide->picture.frame, &cli->error));
    return epd_slideshow_check(show, &slide->picture, &cli->error);
}

enum epd_status cmd_show(struct cli *cli)
{
    return cli_draw(cli, cli->args->operand_count, open_file);
}

enum epd_status cmd_clear(struct cli *cli)
{
    return cli_draw(cli, 1, fill_with_ink);
}

enum epd_status cmd_pattern(struct cli *cli)
{
    return cli_draw(cli, cli->args->operand_count, paint_pattern);
}
