#include "label_options.h"

#include "picture_options.h"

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
