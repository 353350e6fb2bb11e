#include "cli/command_table.h"
#include "cli/common/drawing.h"
#include "cli/common/picture_options.h"
#include "cli/common/picture_output.h"
#include "cli/output.h"

#include "epd/label.h"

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
    if (plan->qr.module_px == 1)
        epd_warn(&cli->watcher, "the QR code's modules are single pixels, which few cameras read; "
                                "shorten its text or the lines");
}

static enum epd_status make_picture(struct cli *cli, const struct epd_layout *layout,
                                    const struct epd_picture_options *options,
                                    struct epd_picture *picture)
{
    if (cli->args->operand_count > EPD_MAX_LABEL_LINES)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a label takes at most %d lines; put quotes around the words of a line",
                        EPD_MAX_LABEL_LINES);
    struct epd_label label = { .line_count = cli->args->operand_count,
                               .qr = cli->args->values[OPT_QR],
                               .barcode = cli->args->values[OPT_BARCODE],
                               .font = cli->args->values[OPT_FONT],
                               .rotate = options->rotate };
    struct epd_label_plan plan;
    for (size_t i = 0; i < label.line_count; i++)
        label.lines[i].text = cli->args->operands[i];
    struct epd_buffer inks = { 0 };
    cli_join_values(cli->args, OPT_INK, &inks);
    const enum epd_status status = take_inks(cli, epd_buffer_text(&inks), &label);
    epd_buffer_free(&inks);
    EPD_TRY(cli_blame(cli, OPT_INK, status));
    EPD_TRY(epd_label_draw(&label, layout, picture, &plan, &cli->error));
    report_plan(cli, &label, &plan);
    return EPD_OK;
}

static enum epd_status make_slide(struct cli *cli, const struct epd_slideshow *show,
                                  struct epd_slide *slide)
{
    slide->name = "the label";
    EPD_TRY(make_picture(cli, &show->model->modes[show->update.mode].layout, &show->options,
                         &slide->picture));
    return epd_slideshow_check(show, &slide->picture, &cli->error);
}

enum epd_status cmd_label(struct cli *cli)
{
    if (cli->args->values[OPT_OUTPUT]) {
        cli->out.is_simulated = false; /* not even the simulator has a part in this */
        return cli_write_picture(cli, "label", make_picture);
    }
    static const enum cli_option_id for_files[] = { OPT_PICTURE_FORMAT, OPT_PREVIEW, OPT_LAYOUT,
                                                    OPT_ICON_SIZE };
    for (size_t i = 0; i < EPD_COUNT(for_files); i++)
        if (cli_is_typed(cli->args, for_files[i]))
            return cli_blame(cli, for_files[i],
                             cli_fail(cli, EPD_ERR_INPUT, "this is for a file; add -o FILE"));
    return cli_draw(cli, 1, make_slide);
}
