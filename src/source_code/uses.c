#include "uses.h"

#include "epd/text.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum { MAX_HOLDERS = 256, MAX_DEPTH = 8 };

/* A name through which the bytes can be reached, between two positions. */
struct holder {
    const struct epd_symbol *symbol;
    unsigned from, to, depth;
    bool is_original; /* to assign to it is a change, while an alias may move on */
    bool is_global;   /* a member of that name is something else */
};

struct search {
    struct epd_outline *outline;
    const struct epd_item *items;
    void *const *symbols;
    struct holder holders[MAX_HOLDERS];
    size_t count;
    bool is_table; /* or else a constant */
};

/* It grows outwards from one mention, until its fate is known. */
struct expression {
    unsigned first, last, depth;
    bool is_original;
};

enum fate { HARMLESS, CHANGES, GROWS };

static bool is(const struct search *search, unsigned at, const char *words)
{
    return epd_outline_is(search->outline, at, words);
}

static unsigned seek(const struct search *search, unsigned from, int step, const char *words)
{
    return epd_outline_seek(search->outline, from, step, words);
}

static bool is_call(const struct search *search, unsigned bracket)
{
    if (!is(search, bracket, "(") || !epd_outline_ends_operand(search->outline, bracket - 1))
        return false;
    /* In C, a cast or a condition may stand before it. */
    return search->outline->is_python || !is(search, bracket - 1, ")") ||
           is(search, search->items[bracket - 1].partner + 1, "*");
}

/* One of Python's that has no parentheses. */
static bool is_in_tuple(const struct search *search, const struct expression *value)
{
    return search->outline->is_python &&
           (is(search, value->first - 1, ",") || is(search, value->last + 1, ","));
}

/* Follows the name at `name` inside a function, or with 0 everywhere. */
static enum fate follow(struct search *search, unsigned name, unsigned function, unsigned depth)
{
    const struct holder holder = {
        .symbol = epd_symbol_find(search->symbols, &search->items[name].token),
        .from = function ? search->items[function + 1].partner : 0,
        .to = function ? search->items[function].body_end : search->outline->count,
        .depth = MIN(depth, MAX_DEPTH),
        .is_original = !depth,
    };
    for (const struct holder *old = search->holders; old < search->holders + search->count; old++)
        if (old->symbol == holder.symbol && old->from == holder.from &&
            old->depth == holder.depth && !old->is_global)
            return HARMLESS;
    if (!holder.symbol || search->count == MAX_HOLDERS)
        return CHANGES;
    search->holders[search->count++] = holder;
    return HARMLESS;
}

static bool has_any_part(const struct epd_token *name, const char *parts)
{
    struct epd_word text;
    snprintf(text.text, sizeof text.text, "%.*s", (int)name->length, name->text);
    while (*parts)
        if (strcasestr(text.text, epd_word_next(&parts).text))
            return true;
    return false;
}

/* A function of another file can be judged only by its name. */
static enum fate pass_to_unknown(const struct search *search, unsigned callee, unsigned position,
                                 const struct expression *argument)
{
    const struct epd_token *name = &search->items[callee].token;
    if (!argument->depth)
        return has_any_part(name, "swap exchange bitSet bitClear bitToggle bitWrite") ? CHANGES
                                                                                      : HARMLESS;
    if (is(search, callee,
           "all any bytearray bytes deepcopy hexlify isinstance join len pack repr str type "
           "unpack"))
        return HARMLESS;
    if (search->outline->is_python &&
        is(search, callee, "array enumerate extend list max min reversed sorted sum tuple zip"))
        return argument->depth > 1 ? GROWS : HARMLESS;
    if (is(search, callee, "memoryview FrameBuffer"))
        return GROWS;
    if (has_any_part(name, "pgm_read memcmp") || (position && has_any_part(name, "memcpy memmove")))
        return HARMLESS;
    const bool sends =
        has_any_part(name, "send write transfer transmit xfer command cmd setlut "
                           "set_lut display draw show blit screen framememory frame_memory "
                           "frombytes print format debug") ||
        is(search, callee, "data _data info");
    return sends && !has_any_part(name, "read receive recv overwrite rewrite sprint snprint")
               ? HARMLESS
               : CHANGES;
}

static enum fate pass_to(struct search *search, unsigned function, unsigned position,
                         unsigned depth)
{
    unsigned start = function + 1;
    position += search->outline->is_python && is(search, start + 1, "self cls");
    for (; position && is(search, start, "( ,") && !is(search, start + 1, "* ** ."); position--)
        start = seek(search, start, 1, ",");
    if (position || !is(search, start, "( ,") || is(search, start + 1, "* ** ."))
        return depth ? CHANGES : HARMLESS;
    if (search->outline->is_python)
        return follow(search, start + 1, function, depth);
    const unsigned name = seek(search, start, 1, ", = [") - 1;
    if (!epd_outline_is_name(search->outline, name))
        return depth ? CHANGES : HARMLESS;
    /* A macro or a reference can store to its argument itself. */
    const bool is_shared = name == start + 1 || is(search, name - 1, "&");
    if (is_shared && follow(search, name, function, 0) == CHANGES)
        return CHANGES;
    return depth ? follow(search, name, function, depth) : HARMLESS;
}

static enum fate pass(struct search *search, unsigned bracket, struct expression *argument)
{
    const unsigned callee = bracket - 1, start = seek(search, argument->first, -1, ",") + 1;
    const struct epd_symbol *symbol =
        epd_symbol_find(search->symbols, &search->items[callee].token);
    if (!symbol)
        return argument->depth ? CHANGES : HARMLESS;
    unsigned position = 0;
    for (unsigned at = start - 1; is(search, at, ","); at = seek(search, at, -1, ","))
        position++;
    const bool is_named = search->outline->is_python && is(search, start + 1, "=");
    bool is_defined = false;
    for (unsigned at = symbol->first_mention; at; at = search->items[at].next_mention) {
        search->outline->steps++;
        if (!search->items[at].body_end)
            continue;
        is_defined = true;
        if ((is_named ? follow(search, start, at, argument->depth)
                      : pass_to(search, at, position, argument->depth)) == CHANGES)
            return CHANGES;
    }
    const enum fate fate =
        is_defined ? HARMLESS : pass_to_unknown(search, callee, position, argument);
    *argument = (struct expression){ epd_outline_path_start(search->outline, callee),
                                     search->items[bracket].partner, argument->depth + 1, false };
    /* What extend() adds to a list is out of sight. */
    return fate == GROWS && is(search, callee, "extend") ? CHANGES : fate;
}

/* The function to which a name that is being assigned to belongs, or 0. */
static unsigned find_owner(const struct search *search, unsigned name)
{
    const struct epd_symbol *symbol = epd_symbol_find(search->symbols, &search->items[name].token);
    if (!search->outline->is_python)
        return is(search, name - 1, "*") ? search->items[name].function : 0;
    for (unsigned at = symbol->first_mention; at; at = search->items[at].next_mention)
        if (is(search, seek(search, at, -1, "global nonlocal"), "global nonlocal"))
            return 0;
    return is(search, name - 1, ".") ? 0 : search->items[name].function;
}

/* Only a plain name, or a member, can be followed further. */
static enum fate assign(struct search *search, unsigned sign, struct expression *value)
{
    const unsigned name = sign - 1, start = epd_outline_path_start(search->outline, name);
    const bool is_python = search->outline->is_python;
    if (!is_python && is(search, name - 1, "& &&"))
        return CHANGES;
    if (!value->depth)
        return HARMLESS;
    const bool is_plain =
        is_python ? search->items[start - 1].ends_statement || is(search, start - 1, "= (")
                  : !is(search, start - 1, "*") || epd_outline_is_name(search->outline, start - 2);
    if (!is_plain || !epd_outline_is_name(search->outline, name))
        return CHANGES;
    value->depth += is_in_tuple(search, value);
    *value = (struct expression){ start, value->last, value->depth, false };
    return follow(search, name, find_owner(search, name), value->depth) == CHANGES ? CHANGES
                                                                                   : GROWS;
}

/* Python's "for a, b in rows". */
static enum fate iterate(struct search *search, unsigned in, unsigned depth)
{
    const unsigned start = seek(search, in, -1, "for");
    for (unsigned at = start + 1; depth > 1 && is(search, start, "for") && at < in; at++)
        if (epd_outline_is_name(search->outline, at) &&
            follow(search, at, find_owner(search, at), depth - 1) == CHANGES)
            return CHANGES;
    return HARMLESS;
}

/* Sees where the value goes: to a name, to a caller, to a function, or into brackets. */
static enum fate hand_on(struct search *search, struct expression *value)
{
    const bool is_python = search->outline->is_python;
    const unsigned bracket = search->items[value->first].parent;
    const unsigned left =
        seek(search, value->first, -1,
             is_python ? EPD_ASSIGNMENTS " return yield in lambda match raise" : "= return ,");
    const bool is_whole =
        is(search, value->first - 1, "( , = return") && is(search, value->last + 1, ") , ;");
    const bool is_copied =
        is(search, value->first - 1, "+ * +=") || is(search, value->last + 1, "+ *");
    if (is_python ? value->depth <= is_copied : !value->depth && !is_whole)
        return HARMLESS;
    if (is(search, left, "lambda match raise yield"))
        return CHANGES;
    if (is(search, left, "return"))
        return follow(search, search->items[left].function, 0,
                      value->depth + is_in_tuple(search, value));
    if (is(search, left, "in") && is(search, seek(search, left, -1, "for if"), "for"))
        return iterate(search, left, value->depth);
    if (is(search, left, EPD_ASSIGNMENTS) && !(is_python && is(search, left, "=") && bracket))
        return assign(search, left, value);
    if (!is_python && is(search, value->first - 1, ":") && is(search, value->first - 3, "& &&"))
        return CHANGES;
    if (!bracket || search->items[left].ends_statement ||
        search->items[seek(search, value->last, 1, "")].ends_statement ||
        (!is_python && is(search, bracket - 1, "if while switch sizeof")))
        return HARMLESS;
    if (is_call(search, bracket))
        return pass(search, bracket, value);
    if (is(search, bracket, "[") && epd_outline_ends_operand(search->outline, bracket - 1))
        return is_python ? HARMLESS : CHANGES;
    const bool is_list = !is(search, bracket, "(") ||
                         (is_python && !is(search, seek(search, bracket, 1, ", for"), ")"));
    if (is_list && !value->depth)
        return HARMLESS;
    *value = (struct expression){ bracket, search->items[bracket].partner, value->depth + is_list,
                                  value->is_original && !is_list };
    return GROWS;
}

static enum fate take_suffix(const struct search *search, struct expression *value)
{
    const unsigned next = value->last + 1;
    if (is(search, next, "[")) {
        const bool is_slice =
            search->outline->is_python && is(search, seek(search, next, 1, ":"), ":");
        /* A slice of bytes is a copy, and one of rows still holds the rows. */
        value->depth -= is_slice ? value->depth == 1 : value->depth > 0;
        value->last = search->items[next].partner;
        value->is_original = true;
    } else if (is(search, next, ". ->")) {
        const bool is_method = search->outline->is_python || is(search, next + 2, "(");
        if (is_method && value->depth &&
            !is(search, next + 1, "copy count data decode get hex index items keys size values"))
            return CHANGES;
        if (is_method && value->depth <= is(search, next + 1, "copy count decode hex index size"))
            return HARMLESS;
        value->depth -= is_method && is(search, next + 1, "get") && value->depth > 1;
        value->last = next + 1;
        value->is_original = true;
    } else if (is(search, next, "(")) {
        value->last = search->items[next].partner;
    } else if (is(search, next, "++ --")) {
        value->last = next;
        return value->is_original ? CHANGES : GROWS;
    } else {
        return HARMLESS;
    }
    return GROWS;
}

static enum fate take_c_prefix(const struct search *search, struct expression *value)
{
    const unsigned before = value->first - 1, cast = search->items[before].partner;
    if (is(search, before, "++ --") && value->is_original)
        return CHANGES;
    if (is(search, before, "*") && value->depth) {
        value->depth--;
        value->is_original = true;
    } else if (is(search, before, "&") &&
               (is(search, before - 1, ")") ||
                !epd_outline_ends_operand(search->outline, before - 1))) {
        value->depth++;
        value->is_original = false;
    } else if (is(search, before, ")") && cast && !is(search, cast - 1, "if for while") &&
               !is_call(search, cast)) {
        value->first = cast + 1;
    } else if (!is(search, before, "++ --")) {
        return HARMLESS;
    }
    value->first--;
    return GROWS;
}

static bool is_python_target(const struct search *search, const struct expression *value)
{
    for (unsigned first = value->first, last = value->last;;) {
        const unsigned bracket = search->items[first].parent;
        if (is(search, last + 1, ":=") || is(search, first - 1, "def class") ||
            is(search, seek(search, first, -1, "as del for import in lambda : ="),
               "as del for import lambda"))
            return true;
        if (!bracket)
            return is(search, seek(search, first, -1, "case"), "case") ||
                   is(search, seek(search, last, 1, EPD_ASSIGNMENTS), EPD_ASSIGNMENTS);
        if (epd_outline_ends_operand(search->outline, bracket - 1))
            return is(search, epd_outline_path_start(search->outline, bracket - 1) - 1, "case");
        first = bracket;
        last = search->items[bracket].partner;
        if (is(search, last + 1, "[ . ("))
            return false;
    }
}

static enum fate grow(struct search *search, struct expression *value)
{
    const bool is_python = search->outline->is_python;
    const bool is_method = is(search, value->last + 1, ". ->");
    enum fate fate = take_suffix(search, value);
    if (fate != HARMLESS || is_method)
        return fate;
    if (is(search, value->first - 1, "sizeof"))
        return HARMLESS;
    if (!is_python && (fate = take_c_prefix(search, value)) != HARMLESS)
        return fate;
    const bool is_stored = is(search, value->last + 1, EPD_ASSIGNMENTS) ||
                           (!is_python && is(search, value->first - 1, ">>") &&
                            is(search, seek(search, value->first, -1, "cin"), "cin"));
    if (is_python ? !is_python_target(search, value) : !is_stored)
        return hand_on(search, value);
    /* Python's += alters a list where it is. */
    if (value->is_original || (is_python && is(search, value->last + 1, "+= *= |=")))
        return CHANGES;
    return is_python ? HARMLESS : hand_on(search, value);
}

static bool ends_in_change(struct search *search, struct expression *value, enum fate fate)
{
    for (; fate == GROWS; fate = grow(search, value))
        if (++search->outline->steps > EPD_MAX_STEPS || value->last + 1 >= search->outline->count)
            return true;
    return fate == CHANGES;
}

/* Whether the mention introduces a variable, a parameter or a function. */
static bool is_declaration(const struct search *search, unsigned at)
{
    const unsigned bracket = search->items[at].parent;
    if (search->outline->is_python)
        return is(search, bracket - 2, "def") && is(search, at - 1, "( , * **");
    unsigned type = epd_outline_path_start(search->outline, at) - 1;
    /* After a name, a * may as well multiply a constant. */
    while (search->is_table && is(search, type, "* &") && is(search, at + 1, "= ) , ;"))
        type--;
    if (epd_outline_is_name(search->outline, type) || search->items[at].body_end)
        return true;
    return !search->is_table && is(search, at - 1, "{ ,") &&
           (is(search, seek(search, at, 1, ""), ";") ||
            is(search, seek(search, bracket, -1, "enum"), "enum"));
}

static bool may_change(struct search *search, const struct holder *holder, unsigned at)
{
    const struct epd_item *item = &search->items[at];
    const bool is_first = holder == search->holders, is_python = search->outline->is_python;
    const bool is_in_reach =
        (at >= holder->from && at <= holder->to) ||
        (at >= search->outline->macros && holder->from < search->outline->macros);
    if (!is_in_reach || (is_first && item->value && item->is_table == search->is_table) ||
        (holder->is_global && is(search, at - 1, ".")))
        return false;
    /* A table might use the namesake of a constant. */
    if (is_declaration(search, at))
        return is_first && !search->is_table &&
               !is(search, seek(search, at, -1, "extern"), "extern");
    if (is_python && is(search, at + 1, "=") &&
        (item->parent || (is(search, at + 2, "None") && item->next_mention &&
                          search->items[item->next_mention].value)))
        return false;
    struct expression value = { epd_outline_path_start(search->outline, at), at, holder->depth,
                                holder->is_original };
    return ends_in_change(search, &value, GROWS);
}

unsigned epd_uses_find_change(struct epd_outline *outline, void *const *symbols,
                              unsigned definition, unsigned depth)
{
    const struct epd_item *items = outline->items, *item = &items[definition];
    struct search search = {
        .outline = outline, .items = items, .symbols = symbols, .is_table = item->is_table
    };
    const unsigned start = epd_outline_path_start(outline, definition);
    if (item->token.kind == EPD_TOKEN_NAME) {
        const bool is_local = !outline->is_python && depth && start == definition;
        follow(&search, definition, is_local ? item->function : 0, depth);
        search.holders[0].is_original = true;
        search.holders[0].is_global = outline->is_python && start == definition && !item->indent;
    }
    /* As in a = b = [1], or in a dictionary. */
    struct expression whole = { start, item->value_end - 1, depth, false };
    if (outline->is_python && ends_in_change(&search, &whole, hand_on(&search, &whole)))
        return definition;
    const struct epd_symbol *getter =
        epd_symbol_find(symbols, &(struct epd_token){ .text = "getattr", .length = 7 });
    if (getter && depth && getter->first_mention)
        follow(&search, getter->first_mention, 0, depth);
    for (const struct holder *holder = search.holders; holder < search.holders + search.count;
         holder++)
        for (unsigned at = holder->symbol->first_mention; at; at = items[at].next_mention)
            if (++outline->steps > EPD_MAX_STEPS || may_change(&search, holder, at))
                return at;
    return 0;
}
