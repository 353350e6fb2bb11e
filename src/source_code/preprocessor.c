#include "preprocessor.h"

#include "epd/source_code.h"

#include <string.h>
#include <sys/param.h>

static enum epd_truth negate(enum epd_truth truth)
{
    return (enum epd_truth)(EPD_TRUE - truth);
}

static enum epd_truth applies(const struct epd_preprocessor *preprocessor, size_t depth)
{
    return depth ? preprocessor->conditions[depth - 1].applies : EPD_TRUE;
}

static struct epd_scanner scan_line(const char *text)
{
    return (struct epd_scanner){ .at = text, .ends_with_line = true };
}

static bool evaluate(struct epd_scope *scope, const char *text, bool is_condition, int64_t *value)
{
    struct epd_cursor cursor = { .scope = scope,
                                 .scanners = { scan_line(text) },
                                 .is_condition = is_condition };
    const unsigned doubts = scope->doubts;
    epd_cursor_advance(&cursor);
    const bool has_value =
        epd_cursor_evaluate(&cursor, value, NULL) == EPD_OK && cursor.token.kind == EPD_TOKEN_END;
    epd_cursor_close(&cursor);
    return has_value && (!is_condition || doubts == scope->doubts);
}

bool epd_preprocessor_value(struct epd_scope *scope, const char *text, int64_t *value)
{
    return evaluate(scope, text, false, value);
}

static bool are_equal(const struct epd_token *one, const struct epd_token *other)
{
    return one->length == other->length && memcmp(one->text, other->text, one->length) == 0;
}

/* Takes "NAME" or "(NAME)", which must end the line. */
static enum epd_truth is_defined(const struct epd_scope *scope, struct epd_scanner *line)
{
    struct epd_token name = epd_scan(line);
    if (epd_token_is(&name, "(")) {
        name = epd_scan(line);
        epd_scan(line);
    }
    if (epd_scan(line).kind != EPD_TOKEN_END)
        return EPD_UNKNOWN;
    const struct epd_symbol *symbol = epd_symbol_find(&scope->symbols, &name);
    if (symbol && (symbol->is_defined || symbol->is_undefined))
        return symbol->includes != scope->includes ? EPD_UNKNOWN
               : symbol->is_defined                ? EPD_TRUE
                                                   : EPD_FALSE;
    /* An include guard, or a default, defines the name in its next line. */
    struct epd_scanner ahead = { .at = line->at };
    const struct epd_token hash = epd_scan(&ahead), word = epd_scan(&ahead),
                           next = epd_scan(&ahead);
    return !symbol && epd_token_is(&hash, "#") && epd_token_is(&word, "define") &&
                   are_equal(&next, &name)
               ? EPD_FALSE
               : EPD_UNKNOWN;
}

static enum epd_truth test(struct epd_scope *scope, const struct epd_token *directive,
                           struct epd_scanner line)
{
    if (epd_token_is(directive, "else"))
        return EPD_TRUE;
    if (epd_token_is_among(directive, "ifdef elifdef"))
        return is_defined(scope, &line);
    if (epd_token_is_among(directive, "ifndef elifndef"))
        return negate(is_defined(scope, &line));
    int64_t value;
    if (evaluate(scope, line.at, true, &value))
        return value ? EPD_TRUE : EPD_FALSE;
    const struct epd_token first = epd_scan(&line);
    const bool is_negated = epd_token_is(&first, "!");
    const struct epd_token word = is_negated ? epd_scan(&line) : first;
    const enum epd_truth truth =
        epd_token_is(&word, "defined") ? is_defined(scope, &line) : EPD_UNKNOWN;
    return is_negated ? negate(truth) : truth;
}

static void enter_branch(struct epd_preprocessor *preprocessor, struct epd_scope *scope,
                         const struct epd_token *directive, struct epd_scanner line)
{
    const enum epd_truth condition = test(scope, directive, line);
    const size_t index = preprocessor->depth - 1;
    enum epd_truth *is_settled = &preprocessor->conditions[index].is_settled;
    const enum epd_truth own = MIN(condition, negate(*is_settled));
    const enum epd_truth outer = applies(preprocessor, index);
    preprocessor->conditions[index].applies = MIN(own, outer);
    if (own == EPD_UNKNOWN && outer != EPD_FALSE)
        epd_scope_doubt(scope, directive->line);
    scope->branches[preprocessor->depth] = own == EPD_UNKNOWN ? ++preprocessor->branch_count : 0;
    *is_settled = MAX(*is_settled, condition);
}

static bool are_alike(struct epd_scope *scope, const char *one, const char *other)
{
    struct epd_scanner left = scan_line(one), right = scan_line(other);
    struct epd_token token, twin;
    do {
        token = epd_scan(&left);
        twin = epd_scan(&right);
    } while (token.kind != EPD_TOKEN_END && are_equal(&token, &twin));
    scope->expanded_bytes += (size_t)(left.at - one);
    if (scope->expanded_bytes > EPD_MAX_SOURCE_BYTES)
        scope->excess = "definitions";
    return are_equal(&token, &twin);
}

/* A macro with parameters is never expanded, nor is one with several meanings. */
static void define(struct epd_preprocessor *preprocessor, struct epd_scope *scope,
                   struct epd_scanner line, bool is_certain)
{
    const struct epd_scanner start = line;
    const struct epd_token name = epd_scan(&line);
    struct epd_symbol *symbol = epd_scope_add(scope, &name);
    if (!symbol)
        return;
    const bool is_first_rival =
        !symbol->is_ambiguous && symbol->macro && !are_alike(scope, symbol->macro, line.at);
    struct epd_scanner rival = line;
    rival.at = is_first_rival ? symbol->macro - name.length : NULL;
    if (is_first_rival)
        epd_buffer_append(&preprocessor->unexpanded, &rival, sizeof rival);
    symbol->is_ambiguous |= is_first_rival || (!is_certain && symbol->has_value);
    if (symbol->is_ambiguous || *line.at == '(')
        epd_buffer_append(&preprocessor->unexpanded, &start, sizeof start);
    symbol->macro = *line.at == '(' ? NULL : line.at;
    symbol->branch_depth = (unsigned)preprocessor->depth;
    while (symbol->branch_depth && !scope->branches[symbol->branch_depth])
        symbol->branch_depth--;
    symbol->branch = scope->branches[symbol->branch_depth];
    /* A default under #ifndef gives way to the files that were included before it. */
    const bool is_default =
        name.length && are_equal(&name, &preprocessor->awaited) && !symbol->is_undefined;
    symbol->includes = is_default ? 0 : scope->includes;
    symbol->is_defined |= is_certain;
    symbol->is_undefined = false;
}

static void undefine(struct epd_scope *scope, const struct epd_token *name, bool is_certain)
{
    struct epd_symbol *symbol = epd_scope_add(scope, name);
    if (!symbol)
        return;
    symbol->is_defined = false;
    symbol->is_ambiguous = !is_certain;
    if (is_certain) {
        symbol->macro = NULL;
        symbol->is_undefined = true;
        symbol->includes = scope->includes;
    }
}

static void obey_pragma(struct epd_scope *scope, struct epd_scanner line)
{
    const struct epd_token word = epd_scan(&line), bracket = epd_scan(&line);
    struct epd_token name = epd_scan(&line);
    if (!epd_token_is(&word, "pop_macro") || !epd_token_is(&bracket, "(") || name.length < 3)
        return;
    name.text++;
    name.length -= 2;
    undefine(scope, &name, false);
    struct epd_symbol *symbol = epd_symbol_find(&scope->symbols, &name);
    if (symbol)
        symbol->is_undefined = false;
}

/* The system's headers know nothing of this file's names. */
static void include(struct epd_cursor *cursor, const struct epd_token *file)
{
    epd_scope_doubt(cursor->scope, file->line);
    if (epd_token_is(file, "<") ||
        !epd_outline_add(cursor->outline,
                         &(struct epd_token){ EPD_TOKEN_SIGN, ";", 1, file->line }))
        return;
    cursor->outline->last_import = cursor->outline->count - 1;
    cursor->scope->includes++;
    cursor->scope->include_line = file->line;
}

/* The name in #ifndef NAME or #if !defined(NAME). */
static struct epd_token find_tested_name(struct epd_scanner line)
{
    struct epd_token name = epd_scan(&line);
    while (epd_token_is_among(&name, "! defined ("))
        name = epd_scan(&line);
    return name;
}

static void obey(struct epd_preprocessor *preprocessor, struct epd_cursor *cursor,
                 struct epd_scanner line)
{
    struct epd_scope *scope = cursor->scope;
    const struct epd_token word = epd_scan(&line), name = find_tested_name(line);
    const enum epd_truth here = applies(preprocessor, preprocessor->depth);
    if (epd_token_is_among(&word, "if ifdef ifndef")) {
        if (preprocessor->depth == EPD_MAX_NESTING) {
            scope->excess = "levels of #if";
            return;
        }
        preprocessor->conditions[preprocessor->depth++].is_settled = EPD_FALSE;
        preprocessor->awaited = name;
        enter_branch(preprocessor, scope, &word, line);
    } else if (preprocessor->depth && epd_token_is_among(&word, "elif elifdef elifndef else")) {
        enter_branch(preprocessor, scope, &word, line);
    } else if (preprocessor->depth && epd_token_is(&word, "endif")) {
        scope->branches[preprocessor->depth--] = 0;
        preprocessor->awaited.length = 0;
    } else if (here == EPD_FALSE) {
        return;
    } else if (epd_token_is(&word, "define")) {
        define(preprocessor, scope, line, here == EPD_TRUE);
    } else if (epd_token_is(&word, "undef")) {
        undefine(scope, &name, here == EPD_TRUE);
    } else if (epd_token_is(&word, "pragma")) {
        obey_pragma(scope, line);
    } else if (epd_token_is_among(&word, "include include_next import embed")) {
        include(cursor, &name);
    }
}

struct epd_token epd_preprocess(struct epd_cursor *cursor, void *ctx)
{
    struct epd_preprocessor *preprocessor = ctx;
    struct epd_scanner *file = &cursor->scanners[0];
    for (;;) {
        const struct epd_token token = epd_scan(file);
        if (token.kind == EPD_TOKEN_END || cursor->scope->excess)
            return token;
        if (epd_token_is(&token, "#")) {
            file->ends_with_line = true;
            obey(preprocessor, cursor, *file);
            while (epd_scan(file).kind != EPD_TOKEN_END)
                continue;
            file->ends_with_line = false;
        } else if (applies(preprocessor, preprocessor->depth) != EPD_FALSE) {
            return token;
        }
    }
}

static bool add_words(struct epd_outline *outline, const char *text, unsigned line)
{
    struct epd_scanner words = { .at = text, .line = line };
    for (struct epd_token token; (token = epd_scan(&words)).kind != EPD_TOKEN_END;)
        if (!epd_outline_add(outline, &token))
            return false;
    return true;
}

static bool add_as_function(struct epd_cursor *file, struct epd_scanner line)
{
    struct epd_token token = epd_scan(&line);
    bool has_room =
        add_words(file->outline, ";", line.line) && epd_outline_add(file->outline, &token);
    const bool has_parameters = *line.at == '(';
    while (has_parameters && !epd_token_is(&token, ")") &&
           (token = epd_scan(&line)).kind != EPD_TOKEN_END)
        has_room &= epd_outline_add(file->outline, &token);
    has_room &= add_words(file->outline, has_parameters ? "{ return" : "() { return", line.line);
    struct epd_cursor body = { .scope = file->scope,
                               .scanners = { line },
                               .outline = file->outline };
    do
        epd_cursor_advance(&body);
    while (body.token.kind != EPD_TOKEN_END);
    epd_cursor_close(&body);
    return has_room && add_words(file->outline, "; }", line.line);
}

void epd_preprocessor_finish(struct epd_preprocessor *preprocessor, struct epd_cursor *cursor)
{
    struct epd_buffer *list = &preprocessor->unexpanded;
    struct epd_scanner line;
    for (size_t at = 0; at < list->size && !list->failed; at += sizeof line) {
        memcpy(&line, list->bytes + at, sizeof line);
        list->failed = !add_as_function(cursor, line);
    }
    if (list->failed)
        cursor->scope->excess = "definitions";
    epd_buffer_free(list);
}
