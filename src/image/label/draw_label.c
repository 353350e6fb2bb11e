/* Shares the glass out: a barcode along the bottom, a logo before or above the text, and a QR code
 * after or below it. */
#include "codes.h"
#include "logo.h"
#include "text_block.h"

#include "epd/text.h"

enum { MARGINS_IN_A_SIDE = 24, LEAST_MARGIN_PX = 2, LEAST_BAR_HEIGHT_PX = 12 };
/* What a code takes when it shares the label. */
enum { BAR_HEIGHT_PERCENT = 24, QR_WIDTH_PERCENT = 42, QR_HEIGHT_PERCENT = 55 };
enum { LOGO_PERCENT = 28, LOGO_WITH_QR_PERCENT = 20 };
/* A camera needs this much, so a QR code may take more than its share to get it. */
enum { GOOD_MODULE_PX = 2 };

struct sheet {
    int width, height, margin;
    int left, top, bottom; /* of what the logo and the barcode leave */
    struct epd_label_kit *kit;
    struct epd_code qr, barcode;
    struct epd_text_block text;
    struct epd_text_fit fit;
    struct epd_label_plan plan;
};

static enum epd_status check_ink(enum epd_ink ink, size_t number, const struct epd_palette *palette,
                                 struct epd_error *err)
{
    if (ink != EPD_INK_WHITE && epd_palette_has(palette, ink))
        return EPD_OK;
    struct epd_buffer others = { 0 };
    for (size_t i = 0; i < palette->count; i++)
        if (palette->inks[i] != EPD_INK_WHITE)
            epd_buffer_printf(&others, "%s%s", others.size ? ", " : "",
                              epd_ink_name(palette->inks[i]));
    epd_error_set(err, "line %zu cannot be %s on this panel's white; use one of: %s", number,
                  epd_ink_name(ink), epd_buffer_text(&others));
    epd_buffer_free(&others);
    return EPD_ERR_INPUT;
}

static enum epd_status take_content(struct sheet *sheet, const struct epd_label *label,
                                    const struct epd_palette *palette, struct epd_error *err)
{
    size_t bytes = 0;
    for (size_t i = 0; i < label->line_count; i++) {
        size_t length;
        epd_text_trim(label->lines[i].text, &length);
        bytes += length;
        EPD_TRY(check_ink(label->lines[i].ink, i + 1, palette, err));
    }
    if (bytes > EPD_MAX_LABEL_TEXT_BYTES)
        return epd_fail(err, EPD_ERR_INPUT, "a label takes at most %d bytes of text; shorten it",
                        EPD_MAX_LABEL_TEXT_BYTES);
    if (!bytes && !label->qr && !label->barcode && !label->logo)
        return epd_fail(err, EPD_ERR_INPUT, "the label is empty; give a line of text or a code");
    if (label->qr)
        EPD_TRY(epd_code_make_qr(label->qr, &sheet->qr, err));
    if (label->barcode)
        EPD_TRY(epd_code_make_barcode(label->barcode, &sheet->barcode, err));
    if (bytes && !sheet->kit->fonts)
        EPD_TRY(epd_fonts_open(label->font, &sheet->kit->fonts, err));
    return bytes ? epd_text_block_open(&sheet->text, label, sheet->kit->fonts, err) : EPD_OK;
}

static int shared_bar_height(const struct sheet *sheet)
{
    return MAX(LEAST_BAR_HEIGHT_PX, sheet->height * BAR_HEIGHT_PERCENT / 100);
}

static enum epd_status place_barcode(struct sheet *sheet, bool has_logo, struct epd_error *err)
{
    const int modules = (int)sheet->barcode.modules.width, qr_side = (int)sheet->qr.modules.width;
    const int module_px = sheet->width / modules, room = sheet->height - 2 * sheet->margin;
    if (!module_px || room < LEAST_BAR_HEIGHT_PX)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the barcode does not fit: with its quiet zone it needs %dx%d pixels, and "
                        "the label has %dx%d; shorten its text, or use a QR code",
                        modules, LEAST_BAR_HEIGHT_PX + 2 * sheet->margin, sheet->width,
                        sheet->height);
    int height = room;
    if (sheet->text.count || qr_side || has_logo)
        height = MAX(LEAST_BAR_HEIGHT_PX,
                     MIN(shared_bar_height(sheet), room - qr_side * GOOD_MODULE_PX));
    const int width = modules * module_px;
    sheet->bottom = sheet->height - sheet->margin - height;
    sheet->plan.barcode =
        (struct epd_placed_code){ sheet->barcode.symbology,
                                  { (sheet->width - width) / 2, sheet->bottom, width, height },
                                  module_px };
    return EPD_OK;
}

/* Its room does not depend on the texts, so it is the same on each label of a batch. */
static enum epd_status place_logo(struct sheet *sheet, const struct epd_label *label,
                                  const struct epd_layout *layout, struct epd_error *err)
{
    const int margin = sheet->margin, percent = label->qr ? LOGO_WITH_QR_PERCENT : LOGO_PERCENT;
    const bool is_alone = !label->line_count && !label->qr;
    const bool is_beside = sheet->width > sheet->height;
    struct epd_box room = { margin, margin, sheet->width - 2 * margin,
                            sheet->height - 2 * margin -
                                (label->barcode ? shared_bar_height(sheet) + margin : 0) };
    if (!is_alone && is_beside)
        room.width = sheet->width * percent / 100;
    else if (!is_alone)
        room.height = MIN(room.height, sheet->height * percent / 100);
    const struct epd_frame *logo = &sheet->kit->logo.frame;
    if (!logo->inks)
        EPD_TRY(epd_logo_load(label->logo, layout, room, &sheet->kit->logo, err));
    const int width = (int)logo->width, height = (int)logo->height;
    if (!is_alone && is_beside) {
        room.width = width;
        sheet->left = 2 * margin + width;
    } else if (!is_alone) {
        room.height = height;
        sheet->top = margin + height;
    }
    sheet->plan.logo = (struct epd_box){ room.x + (room.width - width) / 2,
                                         room.y + (room.height - height) / 2, width, height };
    return EPD_OK;
}

static struct epd_box free_area(const struct sheet *sheet)
{
    return (struct epd_box){ sheet->left, sheet->top, sheet->width - sheet->left,
                             sheet->bottom - sheet->top };
}

/* What is left once `right` and `below` pixels are taken. A quiet zone serves as a margin. */
static struct epd_box text_area(const struct sheet *sheet, int right, int below)
{
    const int margin = sheet->margin;
    const struct epd_box area = free_area(sheet);
    return (struct epd_box){ area.x + margin, area.y + margin,
                             area.width - margin - (right ? right : margin),
                             area.height - margin - (below ? below : margin) };
}

static void put_qr(struct sheet *sheet, struct epd_box area, int module_px)
{
    const int side = (int)sheet->qr.modules.width * module_px;
    sheet->plan.qr = (struct epd_placed_code){ sheet->qr.symbology,
                                               { area.x + (area.width - side) / 2,
                                                 area.y + (area.height - side) / 2, side, side },
                                               module_px };
}

/* Keeps this arrangement if the text fits, and text and code together are the largest so far. */
static void try_qr(struct sheet *sheet, bool is_beside, int module_px)
{
    const int side = (int)sheet->qr.modules.width * module_px;
    const struct epd_text_fit fit = epd_text_block_fit(
        &sheet->text, is_beside ? text_area(sheet, side, 0) : text_area(sheet, 0, side));
    if (fit.merit * module_px <= sheet->fit.merit * sheet->plan.qr.module_px)
        return;
    sheet->fit = fit;
    const struct epd_box area = free_area(sheet);
    put_qr(sheet,
           is_beside ? (struct epd_box){ sheet->width - side, area.y, side, area.height }
                     : (struct epd_box){ area.x, sheet->bottom - side, area.width, side },
           module_px);
}

static enum epd_status place_qr_and_text(struct sheet *sheet, struct epd_error *err)
{
    const int modules = (int)sheet->qr.modules.width;
    const struct epd_box area = free_area(sheet);
    const int most_px = MIN(area.width, area.height) / modules;
    if (most_px < 1)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the QR code does not fit: with its quiet zone it needs %dx%d pixels, and "
                        "the label has %dx%d for it; shorten its text",
                        modules, modules, area.width, area.height);
    if (!sheet->text.count) {
        put_qr(sheet, area, most_px);
        return EPD_OK;
    }
    const int beside_px = area.width * QR_WIDTH_PERCENT / 100 / modules;
    const int below_px = area.height * QR_HEIGHT_PERCENT / 100 / modules;
    /* The code gives way, down to single pixels, only to text that would not fit otherwise. */
    for (int limit_px = most_px; limit_px && !sheet->fit.merit; limit_px = limit_px * 2 / 3) {
        try_qr(sheet, true, MIN(limit_px, MAX(beside_px, GOOD_MODULE_PX)));
        try_qr(sheet, false, MIN(limit_px, MAX(below_px, GOOD_MODULE_PX)));
    }
    return EPD_OK;
}

static enum epd_status arrange(struct sheet *sheet, const struct epd_label *label,
                               const struct epd_layout *layout, struct epd_error *err)
{
    sheet->margin = MAX(LEAST_MARGIN_PX, MIN(sheet->width, sheet->height) / MARGINS_IN_A_SIDE);
    sheet->bottom = sheet->height;
    if (sheet->barcode.symbology)
        EPD_TRY(place_barcode(sheet, label->logo, err));
    if (label->logo)
        EPD_TRY(place_logo(sheet, label, layout, err));
    if (sheet->qr.symbology)
        EPD_TRY(place_qr_and_text(sheet, err));
    else if (sheet->text.count)
        sheet->fit = epd_text_block_fit(&sheet->text, text_area(sheet, 0, 0));
    if (!sheet->text.count)
        return EPD_OK;
    if (!sheet->fit.merit && label->title_px)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the text does not fit the %dx%d label at its fixed size; shorten it, or "
                        "lower --text-size",
                        sheet->width, sheet->height);
    if (!sheet->fit.merit)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the text does not fit the %dx%d label, even %d pixels high; shorten it%s",
                        sheet->width, sheet->height, EPD_SMALLEST_TEXT_PX,
                        sheet->qr.symbology || sheet->barcode.symbology ? ", or leave out a code"
                                                                        : "");
    epd_text_block_place(&sheet->text, &sheet->fit, sheet->plan.lines);
    return EPD_OK;
}

static enum epd_status paint(const struct sheet *sheet, const struct epd_label *label,
                             struct epd_frame *frame, struct epd_error *err)
{
    EPD_TRY(epd_frame_create(frame, (unsigned)sheet->width, (unsigned)sheet->height, EPD_INK_WHITE,
                             err));
    for (size_t i = 0; i < sheet->text.count; i++)
        EPD_TRY(epd_paragraph_draw(&sheet->text.paragraphs[i], sheet->plan.lines[i].box,
                                   label->lines[i].ink, frame, err));
    if (label->logo)
        EPD_TRY(epd_frame_place(frame, &sheet->kit->logo.frame, (unsigned)sheet->plan.logo.x,
                                (unsigned)sheet->plan.logo.y, 0, err));
    if (sheet->qr.symbology)
        epd_code_draw(&sheet->qr, sheet->plan.qr.box, frame);
    if (sheet->barcode.symbology)
        epd_code_draw(&sheet->barcode, sheet->plan.barcode.box, frame);
    return EPD_OK;
}

void epd_label_kit_free(struct epd_label_kit *kit)
{
    epd_fonts_close(kit->fonts);
    epd_frame_free(&kit->logo.frame);
    *kit = (struct epd_label_kit){ 0 };
}

enum epd_status epd_label_draw(const struct epd_label *label, const struct epd_layout *layout,
                               struct epd_label_kit *kit, struct epd_picture *picture,
                               struct epd_label_plan *plan, struct epd_error *err)
{
    const unsigned rotation = label->rotate != EPD_ROTATE_AUTO ? (unsigned)label->rotate
                              : layout->width < layout->height ? 90
                                                               : 0;
    if (picture)
        *picture = (struct epd_picture){ .rotation = rotation };
    struct epd_label_kit own_kit = { 0 };
    struct sheet sheet = { .width = (int)(rotation % 180 ? layout->height : layout->width),
                           .height = (int)(rotation % 180 ? layout->width : layout->height),
                           .kit = kit ? kit : &own_kit,
                           .text.stays_small = !picture };
    struct epd_frame upright = { 0 };
    enum epd_status status = take_content(&sheet, label, &layout->palette, err);
    if (status == EPD_OK)
        status = arrange(&sheet, label, layout, err);
    if (status == EPD_OK && picture)
        status = paint(&sheet, label, &upright, err);
    if (status == EPD_OK && picture)
        status = epd_frame_rotate(&upright, rotation, &picture->frame, err);
    if (plan)
        *plan = sheet.plan;
    epd_frame_free(&upright);
    epd_frame_free(&sheet.qr.modules);
    epd_frame_free(&sheet.barcode.modules);
    epd_text_block_close(&sheet.text);
    epd_label_kit_free(&own_kit);
    return status;
}
