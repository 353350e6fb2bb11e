/* What the names in a source file stand for. A table starts as NULL. */
#ifndef EPD_SOURCE_CODE_SYMBOLS_H
#define EPD_SOURCE_CODE_SYMBOLS_H

#include "scanner.h"

struct epd_symbol {
    struct epd_token name;
    const char *macro;             /* where its replacement begins, or NULL */
    bool is_defined, is_undefined; /* with neither, another file may define it */
    unsigned branch, branch_depth; /* of the #if that the macro depends on; 0 if on none */
    unsigned includes;             /* how many other files had had their say before it */
    bool has_value, is_ambiguous, is_expanding;
    int64_t value;
    size_t array, array_count;      /* the last array of this name, and how many have it */
    unsigned first_mention, change; /* in the outline; `change` holds once it `is_examined` */
    bool is_examined;
};

/* NULL if the name has no entry. */
struct epd_symbol *epd_symbol_find(void *const *table, const struct epd_token *name);
/* Finds or makes the entry, which borrows the name's text. NULL if out of memory. */
struct epd_symbol *epd_symbol_add(void **table, const struct epd_token *name);
void epd_symbols_free(void *table);

#endif
