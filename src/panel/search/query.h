/* What a person typed to find a panel, as terms that a panel fits or does not. */
#ifndef EPD_PANEL_SEARCH_QUERY_H
#define EPD_PANEL_SEARCH_QUERY_H

#include "epd/model.h"

enum { EPD_MAX_PIECES = 64, EPD_PIECE_SIZE = 64 };

/* Letters and digits between separators. Blanks part the chunks: FPC-A005 is one, of two pieces. */
struct epd_piece {
    char text[EPD_PIECE_SIZE]; /* in lower case */
    const char *start, *end;   /* as typed */
    unsigned chunk;
};

enum epd_term_kind {
    EPD_TERM_WORD,
    EPD_TERM_INCHES,
    EPD_TERM_PIXELS,
    EPD_TERM_INKS,
    EPD_TERM_MODE,
};

struct epd_term {
    enum epd_term_kind kind;
    size_t first, last; /* its pieces */
    char word[EPD_PIECE_SIZE];
    bool is_detail; /* it only ends a longer name */
    double inches;
    unsigned long sides[2];
    unsigned inks;                /* bits, by ink: those that the panel must have */
    size_t least_inks, most_inks; /* in all */
    enum epd_mode_kind mode;
};

struct epd_query {
    size_t piece_count, term_count;
    struct epd_piece pieces[EPD_MAX_PIECES];
    struct epd_term terms[EPD_MAX_PIECES];
};

/* Borrows `typed`. Words that fit every panel, such as "display", make no term. */
enum epd_status epd_query_parse(const char *typed, struct epd_query *query, struct epd_error *err);
/* Moves both out to the ends of their chunks. */
void epd_query_widen(const struct epd_query *query, size_t *first, size_t *last);
/* The pieces from `first` to `last` without their separators; cut if they are longer than a word.
 */
struct epd_word epd_query_join(const struct epd_query *query, size_t first, size_t last);

#endif
