/* One group as text: "[+:10 -:10 (0:5 +:2)x3]x2". */
#ifndef EPD_LUT_NOTATION_H
#define EPD_LUT_NOTATION_H

#include "layout.h"

/* A group with the symbols of its levels, which tell more than `enum epd_level` does. */
struct epd_spelt_group {
    struct epd_group group;
    char symbols[8];
    size_t phase_count; /* 0 for "[]", a group whose bits are all zero */
};

/* Unlike epd_channel_describe, this keeps phases of no frames, which hold the others in place. */
void epd_spelt_group_format(const struct epd_spelt_group *spelt, struct epd_buffer *out);
/* Takes one group, and the blanks after it. It knows no chip's limits. */
enum epd_status epd_spelt_group_parse(const char **cursor, struct epd_spelt_group *spelt,
                                      struct epd_error *err);

#endif
