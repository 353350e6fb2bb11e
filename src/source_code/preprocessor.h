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
    size_t doubts; /* counts the branches that may or may not apply */
};

/* For a cursor's `preprocess`, with the preprocessor as `ctx`. */
struct epd_token epd_preprocess(struct epd_cursor *cursor, void *ctx);
/* The value of a macro's replacement, or of the rest of a directive. */
bool epd_preprocessor_value(struct epd_scope *scope, const char *text, int64_t *value);

#endif
