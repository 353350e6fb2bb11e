/* Undoes anti-aliasing. Dithered, the soft rim of a letter or a QR module becomes a ragged one. */
#ifndef EPD_EDGE_H
#define EPD_EDGE_H

#include "light.h"

struct epd_edges {
    const struct epd_canvas *canvas;
    struct epd_light *row;
    float *luminances; /* three rows, used in turn */
};

/* False if memory ran out. Free it then too; a zeroed one may be freed. */
bool epd_edges_init(struct epd_edges *edges, const struct epd_canvas *canvas);
void epd_edges_free(struct epd_edges *edges);
/* A copy of row `y`, with its sharp edges made hard and its thin strokes solid. Take the rows in
 * order, from the top. */
const struct epd_light *epd_edges_harden_row(const struct epd_edges *edges, size_t y);

#endif
