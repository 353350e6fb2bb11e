#include "outline.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ITEMS = 1 << 21, LONGEST_RUN = 128, LONGEST_PATH = 32 };

static bool append(struct epd_outline *outline, const struct epd_token *token)
{
    if (outline->count == outline->room) {
        const unsigned room = outline->room ? 2 * outline->room : 256;
        struct epd_item *items =
            room <= MAX_ITEMS ? reallocarray(outline->items, room, sizeof *items) : NULL;
        if (!items)
            return false;
        outline->items = items;
        outline->room = room;
    }
    outline->items[outline->count++] = (struct epd_item){ .token = *token };
    return true;
}

static bool append_sign(struct epd_outline *outline, const char *sign)
{
    return append(outline, &(struct epd_token){ EPD_TOKEN_SIGN, sign, 1, 0 });
}

/* What an f-string has in braces is code. */
static bool append_fields(struct epd_outline *outline, const struct epd_token *string)
{
    char *text = strndup(string->text, string->length);
    bool has_room = text && append_sign(outline, "(");
    for (const char *brace = text; has_room && (brace = strchr(brace, '{'));) {
        struct epd_scanner field = { brace, string->line, .is_python = true };
        do {
            struct epd_token token = epd_scan(&field);
            if (token.kind == EPD_TOKEN_END)
                break;
            token.text = string->text + (token.text - text);
            has_room = append(outline, &token);
        } while (has_room && field.open);
        brace = field.at;
    }
    free(text);
    return has_room && append_sign(outline, ")");
}

bool epd_outline_add(struct epd_outline *outline, const struct epd_token *token)
{
    const bool is_plain = epd_token_is_number(token) || *token->text == ',';
    outline->plain_run = is_plain ? outline->plain_run + 1 : 0;
    if (outline->plain_run > LONGEST_RUN)
        return true;
    if (outline->is_python && token->kind == EPD_TOKEN_STRING &&
        epd_outline_is(outline, outline->count - 1, "f F rf fr"))
        return append_fields(outline, token);
    return (outline->count || append_sign(outline, ";")) && append(outline, token);
}

void epd_outline_free(struct epd_outline *outline)
{
    free(outline->items);
}

bool epd_outline_is(const struct epd_outline *outline, unsigned at, const char *words)
{
    return at < outline->count && epd_token_is_among(&outline->items[at].token, words);
}

bool epd_outline_is_name(const struct epd_outline *outline, unsigned at)
{
    return at < outline->count && outline->items[at].token.kind == EPD_TOKEN_NAME &&
           !epd_outline_is(outline, at, "if else for while return") &&
           !epd_outline_is(
               outline, at,
               outline->is_python
                   ? "and as assert await case del elif import in is match not or raise with yield"
                   : "case do sizeof switch");
}

bool epd_outline_ends_operand(const struct epd_outline *outline, unsigned at)
{
    return epd_outline_is_name(outline, at) || epd_outline_is(outline, at, ") ]") ||
           outline->items[at].token.kind == EPD_TOKEN_NUMBER ||
           outline->items[at].token.kind == EPD_TOKEN_STRING;
}

unsigned epd_outline_seek(struct epd_outline *outline, unsigned from, int step, const char *words)
{
    const struct epd_item *items = outline->items;
    for (unsigned at = from + (unsigned)step;; at += (unsigned)step) {
        if (at >= outline->count)
            return from;
        if (++outline->steps > EPD_MAX_STEPS)
            return 0;
        const unsigned partner = items[at].partner;
        if (items[at].ends_statement || epd_outline_is(outline, at, words) ||
            (partner && (partner > at) != (step > 0)))
            return at;
        at = partner ? partner : at;
    }
}

unsigned epd_outline_path_start(const struct epd_outline *outline, unsigned name)
{
    for (int i = 0; i < LONGEST_PATH && epd_outline_is(outline, name - 1, ". -> ::") &&
                    epd_outline_is_name(outline, name - 2);
         i++)
        name -= 2;
    return name;
}

static void link_brackets(struct epd_outline *outline)
{
    struct epd_item *items = outline->items;
    unsigned open = 0;
    for (unsigned at = 0; at < outline->count; at++) {
        if (open && (epd_outline_is(outline, at, ") ] }") || at + 1 == outline->count)) {
            items[at].partner = open;
            items[open].partner = at;
            open = items[open].parent;
        }
        items[at].parent = open;
        if (epd_outline_is(outline, at, "( [ {"))
            open = at;
        /* The braces of a block, unlike those of a list, end with a statement. */
        items[at].ends_statement =
            epd_outline_is(outline, at, "; \n") ||
            (!outline->is_python && epd_outline_is(outline, at, "}") &&
             (items[at - 1].ends_statement || epd_outline_is(outline, at - 1, "{")));
    }
    for (; open; open = items[open].parent)
        items[open].partner = outline->count - 1;
}

static void note_python_word(struct epd_outline *outline, unsigned at)
{
    struct epd_item *items = outline->items;
    items[at].indent = epd_outline_is(outline, at - 1, "\n")
                           ? (unsigned)strspn(items[at - 1].token.text + 1, " \t")
                           : items[at - 1].indent + (items[at - 1].ends_statement &&
                                                     epd_outline_is(outline, at - 1, ":"));
    if (items[at - 1].ends_statement &&
        epd_outline_is(outline, at,
                       "async case class def elif else except finally for if try while with"))
        items[epd_outline_seek(outline, at, 1, ":")].ends_statement |= !items[at].parent;
    if (epd_outline_is(outline, at, "import") && epd_outline_is(outline, at + 1, "*"))
        outline->last_import = at;
    if (epd_outline_is(outline, at,
                       epd_outline_is(outline, at - 1, ".")
                           ? "__dict__ __setattr__ f_globals modules"
                           : "__main__ delattr eval exec globals locals setattr vars"))
        outline->forged_name = at;
}

/* Returns 0 unless a function is defined under this name. */
static unsigned find_body_end(const struct epd_outline *outline, unsigned name)
{
    const struct epd_item *items = outline->items;
    if (!epd_outline_is(outline, name + 1, "(") || !epd_outline_is_name(outline, name))
        return 0;
    unsigned at = items[name + 1].partner + 1;
    if (!outline->is_python) {
        while (epd_outline_is(outline, at, "const noexcept override"))
            at++;
        return epd_outline_is(outline, at, "{") ? items[at].partner : 0;
    }
    if (!epd_outline_is(outline, name - 1, "def"))
        return 0;
    while (at + 1 < outline->count &&
           (items[at + 1].ends_statement || items[at + 1].indent > items[name].indent ||
            !epd_outline_is(outline, at, "\n")))
        at++;
    return at;
}

bool epd_outline_link(struct epd_outline *outline, void **symbols)
{
    if (!append_sign(outline, ";"))
        return false;
    link_brackets(outline);
    for (unsigned at = 1; outline->is_python && at < outline->count; at++)
        note_python_word(outline, at);
    struct epd_item *items = outline->items;
    for (unsigned at = 1, function = 0; at < outline->count; at++) {
        while (function && at > items[function].body_end)
            function = items[function].function;
        items[at].function = function;
        if (epd_outline_is(outline, at, "##"))
            outline->forged_name = at;
        items[at].body_end = find_body_end(outline, at);
        function = items[at].body_end ? at : function;
        outline->steps += outline->is_python && function == at ? items[at].body_end - at : 0;
        if (outline->steps > EPD_MAX_STEPS)
            return false;
    }
    for (unsigned at = outline->count; at--;) {
        if (items[at].token.kind != EPD_TOKEN_NAME)
            continue;
        struct epd_symbol *symbol = epd_symbol_add(symbols, &items[at].token);
        if (!symbol)
            return false;
        items[at].next_mention = symbol->first_mention;
        symbol->first_mention = at;
    }
    return true;
}
