/* C's #define and #if, as far as one file decides them. Where it does not, all branches count. */
#ifndef EPD_SOURCE_CODE_PREPROCESSOR_H
#define EPD_SOURCE_CODE_PREPROCESSOR_H

#include "cursor.h"

enum epd_truth { EPD_FALSE, EPD_UNKNOWN, EPD_TRUE };

/* Starts zeroed. */
struct epd_preprocessor {
    struct {
        enum epd_truth applies, is_settled; /* this branch; any branch up to this one */
    } conditions[EPD_MAX_NESTING];
    size_t depth;
    unsigned branch_count;
    struct epd_token awaited;     /* the name that the last #if asked about */
    struct epd_buffer unexpanded; /* a scanner at the name of each macro that is never expanded */
};

/* For a cursor's `preprocess`, with the preprocessor as `ctx`. */
struct epd_token epd_preprocess(struct epd_cursor *cursor, void *ctx);
/* Adds the macros that were not expanded to the outline, as functions, and frees the list. */
void epd_preprocessor_finish(struct epd_preprocessor *preprocessor, struct epd_cursor *cursor);
/* The value of an expression that ends with its line. */
bool epd_preprocessor_value(struct epd_scope *scope, const char *text, int64_t *value);

#endif
