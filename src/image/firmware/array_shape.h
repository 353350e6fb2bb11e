/* An array is only bytes. This works out what picture they are, from the text around them. */
#ifndef EPD_IMAGE_FIRMWARE_ARRAY_SHAPE_H
#define EPD_IMAGE_FIRMWARE_ARRAY_SHAPE_H

#include "epd/source_code.h"
#include "packing.h"

struct epd_array_shape {
    /* Its size and mirroring, and the planes if the bytes are a panel's codes. */
    struct epd_array_format format;
    /* The rest is for an array without planes. With several bits, the highest code is white. */
    unsigned bits;
    size_t start, line_bytes;
    bool by_columns, low_bit_first;
    bool is_ours;           /* its comment says what each code means */
    bool is_from_tool;      /* Image2Lcd or Good Display's own converter made it */
    bool has_unstated_scan; /* Good Display's converter has several, and does not say which */
    bool has_stale_header;  /* Image2Lcd's, from another picture */
};

/* `panel` gives the size where the file does not. */
enum epd_status epd_array_find_shape(const struct epd_source *source, const struct epd_array *array,
                                     const struct epd_layout *panel, struct epd_array_shape *shape,
                                     struct epd_error *err);

#endif
