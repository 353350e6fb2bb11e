/* The lines of a label, one below the other: a title, and the body in one smaller size. */
#ifndef EPD_IMAGE_LABEL_TEXT_BLOCK_H
#define EPD_IMAGE_LABEL_TEXT_BLOCK_H

#include "paragraph.h"

/* Starts zeroed. */
struct epd_text_block {
    const struct epd_label *label;
    struct epd_paragraph paragraphs[EPD_MAX_LABEL_LINES];
    size_t count;
    bool stays_small; /* to learn quickly whether the text fits at all */
};

struct epd_text_fit {
    struct epd_box area;
    struct epd_text_style title, body;
    double merit; /* more is easier to read; 0 if the text does not fit */
};

/* Borrows the label and the fonts. Close the block after a failure too. */
enum epd_status epd_text_block_open(struct epd_text_block *block, const struct epd_label *label,
                                    const struct epd_fonts *fonts, struct epd_error *err);
void epd_text_block_close(struct epd_text_block *block);
/* Finds the sizes and the wrapping that fill `area` best, or keeps the label's own sizes. */
struct epd_text_fit epd_text_block_fit(struct epd_text_block *block, struct epd_box area);
/* Sets the paragraphs as `fit` says, and gives each its place. */
void epd_text_block_place(struct epd_text_block *block, const struct epd_text_fit *fit,
                          struct epd_placed_line *lines);

#endif
