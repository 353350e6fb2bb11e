/* Finds panels by the words on their box: a maker, board, part number, controller, ink, mode or
 * size. */
#ifndef EPD_SEARCH_H
#define EPD_SEARCH_H

#include "epd/model.h"

struct epd_search {
    struct epd_catalogue panels; /* those that fit best, the likeliest first */
    struct epd_buffer ignored;   /* a line for each word that some of them do not fit */
    struct epd_buffer notes;     /* a line for each product or part number that has no descriptor */
    bool is_by_board;
};

/* Without words it finds every panel. Free the search even if it fails. */
enum epd_status epd_search_run(const char *typed, const struct epd_watcher *watcher,
                               struct epd_search *search, struct epd_error *err);
void epd_search_free(struct epd_search *search);

#endif
