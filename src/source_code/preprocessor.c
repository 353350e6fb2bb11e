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

bool epd_preprocessor_value(struct epd_scope *scope, const char *text, int64_t *value)
{
    struct epd_cursor cursor = { .scope = scope, .scanners = { scan_line(text) } };
    epd_cursor_advance(&cursor);
    const bool has_value =
        epd_cursor_evaluate(&cursor, value, NULL) == EPD_OK && cursor.token.kind == EPD_TOKEN_END;
    epd_cursor_close(&cursor);
    return has_value;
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
        return symbol->is_defined ? EPD_TRUE : EPD_FALSE;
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
    if (epd_token_is(directive, "ifdef"))
        return is_defined(scope, &line);
    if (epd_token_is(directive, "ifndef"))
        return negate(is_defined(scope, &line));
    int64_t value;
    if (epd_preprocessor_value(scope, line.at, &value))
        return value ? EPD_TRUE : EPD_FALSE;
    const struct epd_token first = epd_scan(&line);
    const bool is_negated = epd_token_is(&first, "!");
    const struct epd_token word = is_negated ? epd_scan(&line) : first;
    const enum epd_truth truth =
        epd_token_is(&word, "defined") ? is_defined(scope, &line) : EPD_UNKNOWN;
    return is_negated ? negate(truth) : truth;
}

static void enter_branch(struct epd_preprocessor *preprocessor, enum epd_truth condition)
{
    const size_t index = preprocessor->depth - 1;
    enum epd_truth *is_settled = &preprocessor->conditions[index].is_settled;
    const enum epd_truth own = MIN(condition, negate(*is_settled));
    const enum epd_truth outer = applies(preprocessor, index);
    preprocessor->conditions[index].applies = MIN(own, outer);
    preprocessor->doubts += own == EPD_UNKNOWN && outer != EPD_FALSE;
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

/* A macro with parameters is never expanded. */
static void define(struct epd_scope *scope, struct epd_scanner line, bool is_certain)
{
    const struct epd_token name = epd_scan(&line);
    struct epd_symbol *symbol = epd_scope_add(scope, &name);
    if (!symbol)
        return;
    symbol->is_ambiguous |= symbol->macro && !are_alike(scope, symbol->macro, line.at);
    symbol->macro = *line.at == '(' ? NULL : line.at;
    symbol->is_defined |= is_certain;
    symbol->is_undefined = false;
}

static void undefine(struct epd_scope *scope, struct epd_scanner line, bool is_certain)
{
    const struct epd_token name = epd_scan(&line);
    struct epd_symbol *symbol = epd_scope_add(scope, &name);
    if (!symbol)
        return;
    symbol->is_defined = false;
    if (is_certain) {
        symbol->macro = NULL;
        symbol->is_ambiguous = false;
        symbol->is_undefined = true;
    }
}

static void obey(struct epd_preprocessor *preprocessor, struct epd_scope *scope,
                 struct epd_scanner line)
{
    const struct epd_token word = epd_scan(&line);
    const enum epd_truth here = applies(preprocessor, preprocessor->depth);
    if (epd_token_is(&word, "if") || epd_token_is(&word, "ifdef") ||
        epd_token_is(&word, "ifndef")) {
        if (preprocessor->depth == EPD_MAX_NESTING) {
            scope->excess = "levels of #if";
            return;
        }
        preprocessor->conditions[preprocessor->depth++].is_settled = EPD_FALSE;
        enter_branch(preprocessor, test(scope, &word, line));
    } else if (preprocessor->depth &&
               (epd_token_is(&word, "elif") || epd_token_is(&word, "else"))) {
        enter_branch(preprocessor, test(scope, &word, line));
    } else if (preprocessor->depth && epd_token_is(&word, "endif")) {
        preprocessor->depth--;
    } else if (here != EPD_FALSE && epd_token_is(&word, "define")) {
        define(scope, line, here == EPD_TRUE);
    } else if (here != EPD_FALSE && epd_token_is(&word, "undef")) {
        undefine(scope, line, here == EPD_TRUE);
    } else if (here != EPD_FALSE && epd_token_is(&word, "include")) {
        preprocessor->doubts++;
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
            obey(preprocessor, cursor->scope, *file);
            while (epd_scan(file).kind != EPD_TOKEN_END)
                continue;
            file->ends_with_line = false;
        } else if (applies(preprocessor, preprocessor->depth) != EPD_FALSE) {
            return token;
        }
    }
}
