/* One line of a label, which Pango shapes and may wrap into several rows. */
#ifndef EPD_IMAGE_LABEL_PARAGRAPH_H
#define EPD_IMAGE_LABEL_PARAGRAPH_H

#include "epd/label.h"
#include "fonts.h"

enum epd_wrap { EPD_WRAP_NEVER, EPD_WRAP_WORDS, EPD_WRAP_ANYWHERE, EPD_WRAP_COUNT };

struct epd_text_style {
    int size_px;
    enum epd_wrap wrap;
};

/* Starts zeroed. */
struct epd_paragraph {
    PangoLayout *layout;
    PangoFontDescription *font;
    struct epd_box extent; /* from the layout's origin; it holds all of the ink */
    int rows;
    GHashTable *measured; /* extents, by style and width */
};

/* Refuses text that cannot be drawn. Close the paragraph after a failure too. */
enum epd_status epd_paragraph_open(struct epd_paragraph *paragraph, PangoContext *context,
                                   const PangoFontDescription *font, const char *text,
                                   enum epd_align align, struct epd_error *err);
void epd_paragraph_close(struct epd_paragraph *paragraph);
/* Sets `extent` and `rows`. What cannot be wrapped comes out wider than `width`. */
void epd_paragraph_set(struct epd_paragraph *paragraph, struct epd_text_style style, int width);
/* The extent that epd_paragraph_set would give. The search for the best sizes asks often. */
struct epd_box epd_paragraph_measure(struct epd_paragraph *paragraph, struct epd_text_style style,
                                     int width);
/* Draws it as it was last set. `box` has the size of the extent, and lies inside the frame. */
enum epd_status epd_paragraph_draw(const struct epd_paragraph *paragraph, struct epd_box box,
                                   enum epd_ink ink, struct epd_frame *frame,
                                   struct epd_error *err);

#endif
