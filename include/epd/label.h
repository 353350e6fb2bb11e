/* Lays out a badge, a price tag or a serial label, and draws it in a panel's inks. */
#ifndef EPD_LABEL_H
#define EPD_LABEL_H

#include "epd/image.h"

enum { EPD_MAX_LABEL_LINES = 32, EPD_MAX_LABEL_TEXT_BYTES = 4000 };
enum { EPD_SMALLEST_TEXT_PX = 9, EPD_LARGEST_TEXT_PX = 2000 };

enum epd_align { EPD_ALIGN_CENTER, EPD_ALIGN_LEFT, EPD_ALIGN_RIGHT };
/* Indexed by the enum and ended by NULL. */
extern const char *const epd_align_names[];

/* Plain UTF-8, never markup. A zeroed ink is black. */
struct epd_label_line {
    const char *text;
    enum epd_ink ink;
};

/* `qr`, `barcode`, `logo` and `font` may be NULL. */
struct epd_label {
    struct epd_label_line lines[EPD_MAX_LABEL_LINES];
    size_t line_count;
    const char *qr, *barcode;
    const char *logo; /* the path of a picture */
    const char *font; /* a family and perhaps a style, such as "DejaVu Serif Bold" */
    int rotate;       /* degrees anticlockwise; EPD_ROTATE_AUTO reads along the longer side */
    enum epd_align align;
    int title_px, body_px; /* of the first line and of the others; both 0 to fill the glass */
};

/* In pixels, as the label is read. */
struct epd_box {
    int x, y, width, height;
};

struct epd_placed_line {
    struct epd_box box;
    int size_px, rows;
};

struct epd_placed_code {
    const char *symbology; /* "qr", "code128" or "ean13"; NULL if there is no such code */
    struct epd_box box;    /* with the quiet zone */
    int module_px;
};

struct epd_label_plan {
    struct epd_placed_line lines[EPD_MAX_LABEL_LINES];
    struct epd_placed_code qr, barcode;
    struct epd_box logo;
};

/* What is slow to load, kept for labels that differ only in their texts. Starts zeroed. */
struct epd_label_kit {
    struct epd_fonts *fonts;
    struct epd_picture logo;
};

void epd_label_kit_free(struct epd_label_kit *kit);

/* Takes the size and the inks from `layout`. The caller frees picture->frame, after a failure too.
 * Without a `picture` it only checks. `kit` may be NULL, and so may `plan`, which learns where
 * everything went. What does not fit, and a character that no font has, are EPD_ERR_INPUT. */
enum epd_status epd_label_draw(const struct epd_label *label, const struct epd_layout *layout,
                               struct epd_label_kit *kit, struct epd_picture *picture,
                               struct epd_label_plan *plan, struct epd_error *err);

/* For a text of 13 digits, the one that must come last in an EAN-13. Otherwise 0. */
char epd_ean13_check_digit(const char *text);

#endif
