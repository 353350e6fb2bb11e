#include "text_block.h"

#include <math.h>

const char *const epd_align_names[] = { "center", "left", "right", NULL };

/* The title's size over the body's. */
static const double least_ratio = 1.3, usual_ratio = 1.7, greatest_ratio = 3;
/* How much larger text must get to be worth wrapping. */
static const double wrap_cost[EPD_WRAP_COUNT] = { 1, 1.3, 2.6 };

enum epd_status epd_text_block_open(struct epd_text_block *block, const struct epd_label *label,
                                    const struct epd_fonts *fonts, struct epd_error *err)
{
    block->label = label;
    block->count = label->line_count;
    for (size_t i = 0; i < block->count; i++) {
        const enum epd_status status = epd_paragraph_open(&block->paragraphs[i], fonts->context,
                                                          i ? fonts->body : fonts->title,
                                                          label->lines[i].text, label->align, err);
        if (status != EPD_OK) {
            epd_error_prefix(err, "line %zu: ", i + 1);
            return status;
        }
    }
    return EPD_OK;
}

void epd_text_block_close(struct epd_text_block *block)
{
    for (size_t i = 0; i < block->count; i++)
        epd_paragraph_close(&block->paragraphs[i]);
}

/* Wrapped lines stand further apart than their rows, to show where each begins. */
static int least_gap(const struct epd_text_fit *fit)
{
    return fit->body.size_px / (fit->body.wrap == EPD_WRAP_NEVER ? 8 : 2);
}

/* Ink reaches a little past the width that Pango wraps to. */
static int wrap_width(const struct epd_text_fit *fit, struct epd_text_style style)
{
    return MAX(1, fit->area.width - 2 - style.size_px / 8);
}

/* Returns the height that the paragraphs leave over, or less than 0 if they overflow. */
static int spare_height(struct epd_text_block *block, const struct epd_text_fit *fit)
{
    int spare = fit->area.height;
    for (size_t i = 0; i < block->count && spare >= 0; i++) {
        struct epd_paragraph *paragraph = &block->paragraphs[i];
        const struct epd_text_style style = i ? fit->body : fit->title;
        const struct epd_box extent =
            epd_paragraph_measure(paragraph, style, wrap_width(fit, style));
        if (extent.width > fit->area.width)
            return -1;
        spare -= extent.height + (i ? least_gap(fit) : 0);
    }
    return spare;
}

enum growth { GROW_BOTH, GROW_TITLE, GROW_BODY };

static struct epd_text_fit resized(struct epd_text_fit fit, enum growth growth, int size_px)
{
    if (growth == GROW_BODY)
        fit.body.size_px = size_px;
    else
        fit.title.size_px = size_px;
    if (growth == GROW_BOTH)
        fit.body.size_px = MAX(EPD_SMALLEST_TEXT_PX, (int)(size_px / usual_ratio));
    return fit;
}

/* `fit` fits before and after. */
static void grow(struct epd_text_block *block, struct epd_text_fit *fit, enum growth growth,
                 int most_px)
{
    if (block->stays_small)
        return;
    int fitting_px = growth == GROW_BODY ? fit->body.size_px : fit->title.size_px;
    while (fitting_px < most_px) {
        const int tried_px = (fitting_px + most_px + 1) / 2;
        const struct epd_text_fit tried = resized(*fit, growth, tried_px);
        if (spare_height(block, &tried) >= 0) {
            *fit = tried;
            fitting_px = tried_px;
        } else {
            most_px = tried_px - 1;
        }
    }
}

static struct epd_text_fit fit_wrapped(struct epd_text_block *block, struct epd_box area,
                                       enum epd_wrap title_wrap, enum epd_wrap body_wrap)
{
    const bool has_body = block->count > 1;
    const int least_title_px = (int)ceil(EPD_SMALLEST_TEXT_PX * (has_body ? least_ratio : 1));
    struct epd_text_fit fit = { .area = area,
                                .title = { least_title_px, title_wrap },
                                .body = { EPD_SMALLEST_TEXT_PX, body_wrap } };
    if (spare_height(block, &fit) < 0)
        return fit;
    grow(block, &fit, GROW_BOTH, area.height);
    if (has_body) {
        /* Where the width stopped one of the two, the other takes the height that is left. */
        grow(block, &fit, GROW_TITLE, (int)(fit.body.size_px * greatest_ratio));
        grow(block, &fit, GROW_BODY, (int)(fit.title.size_px / least_ratio));
    }
    fit.merit = fit.title.size_px / wrap_cost[title_wrap];
    if (has_body)
        fit.merit = sqrt(fit.merit * fit.body.size_px / wrap_cost[body_wrap]);
    return fit;
}

/* Each fit has the same merit, so that the labels of a batch keep one arrangement. A word that is
 * too wide is not broken, as a smaller size is most likely what the user would choose. */
static struct epd_text_fit fit_fixed(struct epd_text_block *block, struct epd_box area)
{
    struct epd_text_fit fit = { .area = area,
                                .title = { block->label->title_px, EPD_WRAP_WORDS },
                                .body = { block->label->body_px, EPD_WRAP_NEVER } };
    if (spare_height(block, &fit) < 0)
        fit.body.wrap = EPD_WRAP_WORDS;
    fit.merit = spare_height(block, &fit) >= 0;
    return fit;
}

struct epd_text_fit epd_text_block_fit(struct epd_text_block *block, struct epd_box area)
{
    if (block->label->title_px)
        return fit_fixed(block, area);
    struct epd_text_fit best = { 0 };
    for (enum epd_wrap title = 0; title < EPD_WRAP_COUNT; title++) {
        for (enum epd_wrap body = 0; body < (block->count > 1 ? EPD_WRAP_COUNT : 1); body++) {
            const struct epd_text_fit fit = fit_wrapped(block, area, title, body);
            if (fit.merit > best.merit)
                best = fit;
        }
    }
    return best;
}

void epd_text_block_place(struct epd_text_block *block, const struct epd_text_fit *fit,
                          struct epd_placed_line *lines)
{
    const int spare = spare_height(block, fit), gaps = (int)block->count - 1;
    const int wider = MIN(spare / (gaps + 2), fit->body.size_px / 2);
    const enum epd_align align = block->label->align;
    int y = fit->area.y + (spare - gaps * wider) / 2;
    for (size_t i = 0; i < block->count; i++) {
        const struct epd_text_style style = i ? fit->body : fit->title;
        epd_paragraph_set(&block->paragraphs[i], style, wrap_width(fit, style));
        const struct epd_box extent = block->paragraphs[i].extent;
        const int slack = fit->area.width - extent.width;
        const int indent = align == EPD_ALIGN_LEFT    ? 0
                           : align == EPD_ALIGN_RIGHT ? slack
                                                      : slack / 2;
        lines[i] = (struct epd_placed_line){
            .box = { fit->area.x + indent, y, extent.width, extent.height },
            .size_px = style.size_px,
            .rows = block->paragraphs[i].rows,
        };
        y += extent.height + least_gap(fit) + wider;
    }
}
