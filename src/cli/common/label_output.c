#include "label_output.h"

#include "cli/output.h"
#include "drawing.h"
#include "picture_options.h"
#include "picture_output.h"

#include <string.h>

static json_t *describe_box(struct epd_box box)
{
    return json_pack("{si si si si}", "x", box.x, "y", box.y, "width", box.width, "height",
                     box.height);
}

static void report_code(struct cli *cli, const char *key, const struct epd_placed_code *code)
{
    if (!code->symbology)
        return;
    cli_set(cli, key,
            json_pack("{ss si so}", "symbology", code->symbology, "module_px", code->module_px,
                      "box", describe_box(code->box)));
}

static void report_plan(struct cli *cli, const struct epd_label *label,
                        const struct epd_label_plan *plan)
{
    cli_set(cli, "lines", json_array());
    for (size_t i = 0; i < label->line_count; i++)
        cli_add(cli, "lines",
                json_pack("{so ss si si so}", "text", epd_json_text(label->lines[i].text), "ink",
                          epd_ink_name(label->lines[i].ink), "size_px", plan->lines[i].size_px,
                          "rows", plan->lines[i].rows, "box", describe_box(plan->lines[i].box)));
    report_code(cli, "qr", &plan->qr);
    report_code(cli, "barcode", &plan->barcode);
    if (label->logo)
        cli_set(cli, "logo", json_pack("{so}", "box", describe_box(plan->logo)));
}

static void warn_of_barcode(struct cli *cli, const char *text)
{
    const char digit = epd_ean13_check_digit(text), *rest = text + strspn(text, "0123456789.,");
    if (digit && digit != rest[-1])
        epd_warn(&cli->watcher,
                 "the barcode %s is a Code 128, which a till will not know; as an EAN-13 its check "
                 "digit must be %c, as in %.12s%c",
                 text, digit, text, digit);
    const char *point = text + strspn(text, "0123456789");
    const bool ends_in_zeros =
        point - text >= 12 && *point && !*rest && point[1] && !point[1 + strspn(point + 1, "0")];
    if (ends_in_zeros || (rest != text && strncmp(rest, "E+", 2) == 0))
        epd_warn(&cli->watcher,
                 "the barcode %s looks like a number that a spreadsheet has %s; format its "
                 "column as text",
                 text, ends_in_zeros ? "given decimals" : "rounded");
}

enum epd_status cli_draw_label(struct cli *cli, const struct epd_label *label,
                               const struct epd_layout *layout, struct epd_label_kit *kit,
                               struct epd_picture *picture)
{
    struct epd_label_plan plan;
    EPD_TRY(epd_label_draw(label, layout, kit, picture, &plan, &cli->error));
    if (picture)
        report_plan(cli, label, &plan);
    if (plan.qr.module_px == 1)
        epd_warn(&cli->watcher, "the QR code's modules are single pixels, which few cameras read; "
                                "shorten its text or the lines");
    if (label->barcode)
        warn_of_barcode(cli, label->barcode);
    if (label->logo)
        cli_warn_of_picture(cli, label->logo, &kit->logo);
    return EPD_OK;
}

/* A mode matters to a file only through its inks and planes. */
static void warn_of_mode(struct cli *cli, const struct cli_picture_file *file)
{
    if (!cli_is_typed(cli->args, OPT_MODE))
        return;
    const struct epd_layout *own = &file->layout,
                            *full = &cli->rig->model->modes[EPD_MODE_FULL].layout;
    const bool has_planes = file->output == EPD_OUTPUT_HEADER || file->output == EPD_OUTPUT_PLANES;
    if (!has_planes && own->palette.count == full->palette.count)
        epd_warn(&cli->watcher, "--mode is ignored, as -o writes a file and refreshes no panel");
}

enum epd_status cli_write_label(struct cli *cli, const struct epd_label *label,
                                struct epd_label_kit *kit, const char *path)
{
    struct cli_picture_file file;
    struct epd_picture picture;
    EPD_TRY(cli_plan_picture_file(cli, path, &file));
    warn_of_mode(cli, &file);
    enum epd_status status = cli_draw_label(cli, label, &file.layout, kit, &picture);
    if (status == EPD_OK)
        status = cli_write_picture(cli, &file, "label", &picture);
    epd_frame_free(&picture.frame);
    return status;
}

enum epd_status cli_show_label(struct cli *cli, const struct epd_label *label,
                               struct epd_label_kit *kit, struct epd_slideshow show,
                               const char *name)
{
    const struct epd_layout *layout = &show.model->modes[show.update.mode].layout;
    struct epd_slide slide = { .name = name };
    show.slides = &slide;
    show.count = 1;
    enum epd_status status = cli_draw_label(cli, label, layout, kit, &slide.picture);
    if (status == EPD_OK)
        status = epd_slideshow_check(&show, &slide.picture, &cli->error);
    if (status == EPD_OK)
        status = cli_play(cli, show);
    epd_slide_close(&slide);
    return status;
}
