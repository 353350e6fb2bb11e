#include "label_options.h"

#include "cli/output.h"
#include "drawing.h"
#include "picture_options.h"
#include "picture_output.h"

#include <string.h>

static enum epd_status find_ink(struct cli *cli, const char *name, enum epd_ink *ink)
{
    if (epd_ink_find(name, ink))
        return EPD_OK;
    return cli_fail(cli, EPD_ERR_INPUT,
                    "there is no ink \"%.60s\"; write red for all lines, or 2=red for the second",
                    name);
}

static enum epd_status find_line(struct cli *cli, const struct epd_label *label, const char *text,
                                 unsigned *number)
{
    if (epd_parse_count(text, 1, (unsigned)label->line_count, "", number, NULL) == EPD_OK)
        return EPD_OK;
    return cli_fail(
        cli, EPD_ERR_INPUT,
        "there is no line \"%.60s\"; lines count from 1, and the label has %zu line%s of text",
        text, label->line_count, label->line_count == 1 ? "" : "s");
}

/* An ink without a number is for the lines that have none of their own. */
static enum epd_status take_inks(struct cli *cli, const char *cursor, struct epd_label *label)
{
    bool has_own[EPD_MAX_LABEL_LINES] = { false }, has_common = false;
    enum epd_ink common = EPD_INK_BLACK;
    for (struct epd_word word = epd_word_next(&cursor); *word.text; word = epd_word_next(&cursor)) {
        char *equals = strchr(word.text, '=');
        if (equals) {
            unsigned number;
            *equals = '\0';
            EPD_TRY(find_line(cli, label, word.text, &number));
            EPD_TRY(find_ink(cli, equals + 1, &label->lines[number - 1].ink));
            has_own[number - 1] = true;
        } else if (has_common) {
            return cli_fail(cli, EPD_ERR_INPUT,
                            "say which line each ink is for, as in 1=red,2=black");
        } else {
            EPD_TRY(find_ink(cli, word.text, &common));
            has_common = true;
        }
    }
    for (size_t i = 0; i < label->line_count; i++)
        if (!has_own[i])
            label->lines[i].ink = common;
    return EPD_OK;
}

static enum epd_status take_text_size(const char *cursor, struct epd_label *label,
                                      struct epd_error *err)
{
    unsigned sizes[2] = { 0 };
    for (size_t i = 0; cursor && i < EPD_COUNT(sizes) && (!i || *cursor); i++)
        EPD_TRY(epd_parse_count(epd_word_next(&cursor).text, EPD_SMALLEST_TEXT_PX,
                                EPD_LARGEST_TEXT_PX, "a size in pixels", &sizes[i], err));
    label->title_px = (int)sizes[0];
    label->body_px = (int)(sizes[1] ? sizes[1] : sizes[0]);
    if (cursor && *epd_word_next(&cursor).text)
        return epd_fail(err, EPD_ERR_INPUT, "give one size, or two as in 24,16");
    return EPD_OK;
}

enum epd_status cli_take_label(struct cli *cli, struct epd_label *label)
{
    const struct cli_arguments *args = cli->args;
    if (args->operand_count > EPD_MAX_LABEL_LINES)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a label takes at most %d lines; put quotes around the words of a line",
                        EPD_MAX_LABEL_LINES);
    struct epd_picture_options options;
    size_t align = EPD_ALIGN_CENTER;
    EPD_TRY(cli_take_picture_options(cli, &options));
    EPD_TRY(cli_take_choice(cli, OPT_ALIGN, &align));
    const bool is_icon = args->values[OPT_ICON_SIZE] && options.rotate == EPD_ROTATE_AUTO;
    *label = (struct epd_label){ .line_count = args->operand_count,
                                 .qr = args->values[OPT_QR],
                                 .barcode = args->values[OPT_BARCODE],
                                 .logo = args->values[OPT_LOGO],
                                 .font = args->values[OPT_FONT],
                                 .rotate = is_icon ? 0 : options.rotate,
                                 .align = (enum epd_align)align };
    for (size_t i = 0; i < label->line_count; i++)
        label->lines[i].text = args->operands[i];
    EPD_TRY(cli_blame(cli, OPT_TEXT_SIZE,
                      take_text_size(args->values[OPT_TEXT_SIZE], label, &cli->error)));
    struct epd_buffer inks = { 0 };
    cli_join_values(args, OPT_INK, &inks);
    const enum epd_status status = take_inks(cli, epd_buffer_text(&inks), label);
    epd_buffer_free(&inks);
    return cli_blame(cli, OPT_INK, status);
}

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
