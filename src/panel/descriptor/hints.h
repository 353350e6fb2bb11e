/* The file search.hints among the descriptors: makers' words, and products that have no descriptor.
 */
#ifndef EPD_PANEL_DESCRIPTOR_HINTS_H
#define EPD_PANEL_DESCRIPTOR_HINTS_H

#include "epd/model.h"

struct epd_hints {
    struct epd_text text;
};

struct epd_lacking {
    size_t line; /* where the next one is looked for; starts at 0 */
    const char *note;
    struct epd_packaging box;
};

/* Without a readable file there are no hints. */
void epd_hints_load(struct epd_hints *hints);
void epd_hints_free(struct epd_hints *hints);
/* The maker whose word this is, or "". */
struct epd_word epd_hints_maker(const struct epd_hints *hints, const char *word);
/* Moves on to the next product, which borrows from the hints. Returns false at the end. */
bool epd_hints_next(const struct epd_hints *hints, struct epd_lacking *lacking);

#endif
