/* Walks through tokens as a compiler sees them, and works out whole-number expressions. */
#ifndef EPD_SOURCE_CODE_CURSOR_H
#define EPD_SOURCE_CODE_CURSOR_H

#include "outline.h"

enum { EPD_MAX_NESTING = 32 };

/* What all cursors in one file share. */
struct epd_scope {
    void *symbols;
    size_t symbol_count, expanded_bytes;
    unsigned includes, include_line; /* of the project's own files, which are not read */
    unsigned doubts, doubt_line;     /* counts what another file decides, and has the last one */
    unsigned branches[EPD_MAX_NESTING + 1]; /* a number for the open branch at each level of #if */
    const char *excess; /* what the file has too much of; every cursor then ends */
};

struct epd_cursor {
    struct epd_scope *scope;
    struct epd_token token;
    unsigned previous_line;
    struct epd_outline *outline; /* takes every token; may be NULL */
    bool is_condition;           /* of an #if, which knows only macros */
    /* The file, and above it the macros that are being expanded. */
    struct epd_scanner scanners[EPD_MAX_NESTING];
    struct epd_symbol *macros[EPD_MAX_NESTING];
    size_t depth;
    /* Gives the file's next token. NULL for one that has no directives. */
    struct epd_token (*preprocess)(struct epd_cursor *cursor, void *ctx);
    void *ctx;
};

void epd_cursor_advance(struct epd_cursor *cursor);
/* Advances only if the token is `text`. */
bool epd_cursor_accept(struct epd_cursor *cursor, const char *text);
/* Ends the expansions of a cursor that is left early. */
void epd_cursor_close(struct epd_cursor *cursor);
/* Takes an expression. */
enum epd_status epd_cursor_evaluate(struct epd_cursor *cursor, int64_t *value,
                                    struct epd_error *err);
/* Takes one factor of an expression. */
enum epd_status epd_cursor_factor(struct epd_cursor *cursor, int64_t *value, struct epd_error *err);
/* Says that the token is not the `expected` thing. */
enum epd_status epd_cursor_fail(const struct epd_cursor *cursor, const char *expected,
                                struct epd_error *err);
void epd_scope_doubt(struct epd_scope *scope, unsigned line);
/* As epd_symbol_add, within the limit. */
struct epd_symbol *epd_scope_add(struct epd_scope *scope, const struct epd_token *name);

#endif
