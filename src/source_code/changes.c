#include "changes.h"

#include "uses.h"

#include <sys/param.h>

enum { LONGEST_CHAIN = 200, QUOTED_LENGTH = 60 };

static unsigned earlier(unsigned one, unsigned other)
{
    return one && other ? MIN(one, other) : one + other;
}

static bool is_declared_with(struct epd_outline *outline, unsigned name, const char *words)
{
    return !outline->is_python &&
           epd_outline_is(outline, epd_outline_seek(outline, name, -1, words), words);
}

static bool is_enumerator(struct epd_outline *outline, unsigned name)
{
    return is_declared_with(outline, outline->items[name].parent, "enum");
}

/* Whether a C variable can hold the value. An unknown type is taken as a byte. */
static bool fits_type(struct epd_outline *outline, unsigned name, int64_t value)
{
    if (is_declared_with(outline, name, "float double bool _Bool boolean * :"))
        return false;
    if (is_declared_with(outline, name, "short int16_t uint16_t UWORD"))
        return value >= 0 && value <= INT16_MAX;
    if (is_declared_with(outline, name, "int8_t char"))
        return value >= 0 &&
               value <= (is_declared_with(outline, name, "unsigned") ? UINT8_MAX : INT8_MAX);
    if (is_declared_with(outline, name, "auto int long int32_t uint32_t size_t unsigned"))
        return value <= INT32_MAX;
    return value >= 0 && value <= UINT8_MAX;
}

/* The reader takes any NAME = VALUE. This tells a definition from a, b = 1, 2 and the like. */
static bool is_definition(struct epd_outline *outline, unsigned name, int64_t value)
{
    const struct epd_item *item = &outline->items[name];
    const unsigned start = epd_outline_path_start(outline, name);
    if (!outline->is_python)
        return is_enumerator(outline, name) || (!epd_outline_is(outline, item->parent, "(") &&
                                                (epd_outline_is_name(outline, start - 1) ||
                                                 epd_outline_is(outline, start - 1, ",")) &&
                                                fits_type(outline, name, value));
    /* In JavaScript's const a = [1], a // is no division. */
    for (unsigned at = item->value; epd_outline_is_name(outline, start - 1) && at < item->value_end;
         at++)
        if (epd_outline_is(outline, at, "//"))
            return false;
    const unsigned left = epd_outline_seek(outline, start, -1, ", : =");
    return item->parent ||
           (outline->items[item->value_end].ends_statement &&
            (outline->items[left].ends_statement || epd_outline_is(outline, left, "=")));
}

/* Another file, or a name made up at run time, can reach all but C's constants. An earlier import
 * counts only for a constant whose own definition might be skipped. */
static unsigned find_unseen_change(struct epd_outline *outline, unsigned name)
{
    if (is_declared_with(outline, name, "const constexpr") || is_enumerator(outline, name))
        return 0;
    const bool is_conditional = outline->items[name].indent && !outline->items[name].is_table;
    return earlier(outline->forged_name,
                   outline->last_import > name || is_conditional ? outline->last_import : 0);
}

static const struct epd_symbol *find_changed_constant(struct epd_outline *outline,
                                                      void *const *symbols, unsigned name,
                                                      unsigned chain);

static void examine_constant(struct epd_outline *outline, void *const *symbols,
                             struct epd_symbol *symbol, unsigned chain)
{
    const struct epd_item *items = outline->items;
    bool is_traced = false;
    symbol->is_examined = true;
    for (unsigned at = symbol->first_mention; at; at = items[at].next_mention) {
        if (!items[at].value)
            continue;
        unsigned change = at;
        if (chain < LONGEST_CHAIN && outline->steps < EPD_MAX_STEPS && !items[at].is_table &&
            is_definition(outline, at, symbol->value)) {
            const struct epd_symbol *used = find_changed_constant(outline, symbols, at, chain + 1);
            change = earlier(used ? used->change : 0, find_unseen_change(outline, at));
            if (!is_traced)
                change = earlier(change, epd_uses_find_change(outline, symbols, at, 0));
            is_traced = true;
        }
        symbol->change = earlier(symbol->change, change);
    }
}

/* Of the constants in the definition of `name`, the one that changes first. */
static const struct epd_symbol *find_changed_constant(struct epd_outline *outline,
                                                      void *const *symbols, unsigned name,
                                                      unsigned chain)
{
    const struct epd_item *item = &outline->items[name];
    const struct epd_symbol *first = NULL;
    for (unsigned at = outline->is_python ? item->value : name + 1; at < item->value_end; at++) {
        struct epd_symbol *symbol = epd_symbol_find(symbols, &outline->items[at].token);
        if (!symbol || !symbol->has_value)
            continue;
        if (!symbol->is_examined)
            examine_constant(outline, symbols, symbol, chain);
        if (symbol->change && (!first || symbol->change < first->change))
            first = symbol;
    }
    return first;
}

/* How many subscripts lead to a byte. Python's bytes and tuples have none that can be stored to. */
static unsigned find_depth(const struct epd_outline *outline, unsigned table)
{
    const struct epd_item *items = outline->items;
    const unsigned value = items[table].value;
    if (!outline->is_python)
        return epd_outline_is(outline, items[table + 1].partner + 1, "[") ? 2 : 1;
    if (epd_outline_is(outline, value, "bytes bytearray"))
        return epd_outline_is(outline, value, "bytearray");
    unsigned most = 0;
    for (unsigned at = value; at < items[table].value_end; at++) {
        unsigned depth = epd_outline_is(outline, at, "[ bytearray");
        for (unsigned outer = items[at].parent; depth && outer >= value;
             outer = items[outer].parent)
            depth++;
        most = MAX(most, depth);
    }
    return most;
}

enum epd_status epd_changes_check(struct epd_outline *outline, void *const *symbols, unsigned table,
                                  struct epd_error *err)
{
    const struct epd_item *item = &outline->items[table];
    const struct epd_symbol *constant = find_changed_constant(outline, symbols, table, 0);
    /* At the top level, a table is made once, before any later line runs. */
    const bool is_made_once = !item->indent && !item->function;
    if (constant && (!is_made_once || constant->change < item->value_end))
        return epd_fail(err, EPD_ERR_INPUT,
                        "it uses %.*s, which line %u may change in a way that epdctl cannot "
                        "follow; write its number in the table",
                        (int)MIN(constant->name.length, QUOTED_LENGTH), constant->name.text,
                        outline->items[constant->change].token.line);
    unsigned change = 0;
    if (outline->is_python ? !is_definition(outline, table, 0)
                           : is_declared_with(outline, table, "bool _Bool"))
        change = table;
    else if (!is_declared_with(outline, table, "const constexpr"))
        change = earlier(epd_uses_find_change(outline, symbols, table, find_depth(outline, table)),
                         find_unseen_change(outline, table));
    if (!change)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "line %u may change it in a way that epdctl cannot follow; paste its final "
                    "bytes into a file of their own",
                    outline->items[change].token.line);
}
