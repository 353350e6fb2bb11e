#include "symbols.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

/* A symbol begins with its name, so a token serves as a key. */
static int compare_names(const void *one, const void *other)
{
    const struct epd_token *left = one, *right = other;
    if (left->length != right->length)
        return left->length < right->length ? -1 : 1;
    return memcmp(left->text, right->text, left->length);
}

struct epd_symbol *epd_symbol_find(void *const *table, const struct epd_token *name)
{
    struct epd_symbol **found = tfind(name, table, compare_names);
    return found ? *found : NULL;
}

struct epd_symbol *epd_symbol_add(void **table, const struct epd_token *name)
{
    struct epd_symbol *symbol = epd_symbol_find(table, name);
    if (symbol)
        return symbol;
    symbol = calloc(1, sizeof *symbol);
    if (!symbol)
        return NULL;
    symbol->name = *name;
    if (tsearch(symbol, table, compare_names))
        return symbol;
    free(symbol);
    return NULL;
}

void epd_symbols_free(void *table)
{
    tdestroy(table, free);
}
