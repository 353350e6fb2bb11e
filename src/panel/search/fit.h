/* How well a panel, or a product that has no descriptor, fits a query. */
#ifndef EPD_PANEL_SEARCH_FIT_H
#define EPD_PANEL_SEARCH_FIT_H

#include "panel/descriptor/hints.h"
#include "query.h"

struct epd_fit {
    unsigned score;     /* 0: no match */
    unsigned closeness; /* orders those with one score */
    uint64_t terms;     /* bits: those that fit, whatever the score */
    bool has_part, has_board;
};

/* `model` is NULL for a product that has only its box. */
struct epd_fit epd_fit_of(const struct epd_query *query, const struct epd_hints *hints,
                          const struct epd_packaging *box, const struct epd_model *model);

#endif
