#include "cursor.h"

#include "epd/source_code.h"

#include <stdlib.h>
#include <sys/param.h>

enum { MAX_SYMBOLS = 100000, QUOTED_LENGTH = 40 };

struct epd_symbol *epd_scope_add(struct epd_scope *scope, const struct epd_token *name)
{
    struct epd_symbol *symbol =
        ++scope->symbol_count <= MAX_SYMBOLS ? epd_symbol_add(&scope->symbols, name) : NULL;
    if (!symbol)
        scope->excess = "definitions";
    return symbol;
}

void epd_scope_doubt(struct epd_scope *scope, unsigned line)
{
    scope->doubts++;
    scope->doubt_line = line;
}

static struct epd_token scan(struct epd_cursor *cursor)
{
    while (cursor->depth) {
        struct epd_scanner *scanner = &cursor->scanners[cursor->depth];
        const char *start = scanner->at;
        struct epd_token token = epd_scan(scanner);
        token.line = cursor->scanners[0].line;
        cursor->scope->expanded_bytes += (size_t)(scanner->at - start) + 8;
        if (token.kind != EPD_TOKEN_END)
            return token;
        cursor->macros[cursor->depth--]->is_expanding = false;
    }
    return cursor->preprocess ? cursor->preprocess(cursor, cursor->ctx)
                              : epd_scan(&cursor->scanners[0]);
}

static bool expand(struct epd_cursor *cursor)
{
    struct epd_symbol *symbol = cursor->token.kind == EPD_TOKEN_NAME
                                    ? epd_symbol_find(&cursor->scope->symbols, &cursor->token)
                                    : NULL;
    if (!symbol || !symbol->macro || symbol->is_ambiguous || symbol->is_expanding ||
        cursor->depth + 1 == EPD_MAX_NESTING)
        return false;
    struct epd_scope *scope = cursor->scope;
    /* A table needs some value for a macro. A condition takes an undefined one as 0. */
    if (cursor->is_condition && scope->branches[symbol->branch_depth] != symbol->branch)
        return false;
    if (symbol->includes != scope->includes)
        epd_scope_doubt(scope, scope->include_line);
    symbol->is_expanding = true;
    cursor->macros[++cursor->depth] = symbol;
    cursor->scanners[cursor->depth] =
        (struct epd_scanner){ .at = symbol->macro, .ends_with_line = true };
    return true;
}

void epd_cursor_advance(struct epd_cursor *cursor)
{
    struct epd_scope *scope = cursor->scope;
    cursor->previous_line = cursor->token.line;
    do {
        cursor->token = scan(cursor);
        if (scope->expanded_bytes > EPD_MAX_SOURCE_BYTES)
            scope->excess = "macros inside macros";
        if (scope->excess)
            cursor->token = (struct epd_token){ EPD_TOKEN_END, "", 0, cursor->token.line };
    } while (expand(cursor));
    if (cursor->outline && cursor->token.kind != EPD_TOKEN_END &&
        !epd_outline_add(cursor->outline, &cursor->token))
        scope->excess = "statements";
}

bool epd_cursor_accept(struct epd_cursor *cursor, const char *text)
{
    if (!epd_token_is(&cursor->token, text))
        return false;
    epd_cursor_advance(cursor);
    return true;
}

void epd_cursor_close(struct epd_cursor *cursor)
{
    while (cursor->depth)
        cursor->macros[cursor->depth--]->is_expanding = false;
}

static enum epd_status fail_at_token(const struct epd_token *token, const char *cause,
                                     struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT, "\"%.*s\" in line %u %s",
                    (int)MIN(token->length, QUOTED_LENGTH), token->text, token->line, cause);
}

enum epd_status epd_cursor_fail(const struct epd_cursor *cursor, const char *expected,
                                struct epd_error *err)
{
    const struct epd_token *token = &cursor->token;
    if (*token->text == '\n' && token->length)
        return epd_fail(err, EPD_ERR_INPUT, "line %u ends before %s; complete it", token->line,
                        expected);
    if (token->kind == EPD_TOKEN_END)
        return epd_fail(err, EPD_ERR_INPUT, "the file ends inside it; copy all of it");
    return epd_fail(err, EPD_ERR_INPUT,
                    "line %u has \"%.*s\" in the place of %s; write plain numbers, with commas "
                    "between them",
                    token->line, (int)MIN(token->length, QUOTED_LENGTH), token->text, expected);
}

static enum epd_status take_atom(struct epd_cursor *cursor, int64_t *value, struct epd_error *err)
{
    const struct epd_token *token = &cursor->token;
    const bool is_python = cursor->scanners[0].is_python;
    if (token->kind != EPD_TOKEN_NUMBER && token->kind != EPD_TOKEN_NAME)
        return epd_cursor_fail(cursor, "a number", err);
    const struct epd_symbol *symbol =
        token->kind == EPD_TOKEN_NAME ? epd_symbol_find(&cursor->scope->symbols, token) : NULL;
    if (symbol && symbol->is_ambiguous)
        return fail_at_token(token, "has several definitions; keep one", err);
    if (symbol && symbol->has_value && !cursor->is_condition)
        *value = symbol->value;
    else if (token->kind == EPD_TOKEN_NUMBER && !epd_token_number(token, is_python, value))
        return fail_at_token(token,
                             is_python ? "is no whole number in Python; write it as 12 or 0x0c"
                                       : "is no whole number in C; write it as 12 or 0x0c",
                             err);
    else if (token->kind == EPD_TOKEN_NAME &&
             (*token->text != 'B' || !epd_token_number(token, is_python, value)))
        return fail_at_token(
            token, "has no value in this file; define it there, or write its number", err);
    epd_cursor_advance(cursor);
    return EPD_OK;
}

/* clang-format off */
enum operation { EITHER, BOTH, OR, XOR, AND, EQUAL, UNEQUAL, LESS, MORE, AT_MOST, AT_LEAST, LEFT, RIGHT,
                 PLUS, MINUS, TIMES, OVER, FLOOR_OVER, MODULO, NO_OPERATION };

static const struct {
    const char *sign;
    unsigned rank;
} operations[] = {
    [EITHER] = { "||", 1 }, [BOTH] = { "&&", 2 }, [OR] = { "|", 3 }, [XOR] = { "^", 4 }, [AND] = { "&", 5 },
    [EQUAL] = { "==", 6 }, [UNEQUAL] = { "!=", 6 },
    [LESS] = { "<", 7 }, [MORE] = { ">", 7 }, [AT_MOST] = { "<=", 7 }, [AT_LEAST] = { ">=", 7 },
    [LEFT] = { "<<", 8 }, [RIGHT] = { ">>", 8 }, [PLUS] = { "+", 9 }, [MINUS] = { "-", 9 },
    [TIMES] = { "*", 10 }, [OVER] = { "/", 10 }, [FLOOR_OVER] = { "//", 10 }, [MODULO] = { "%", 10 },
};

enum { FACTOR_RANK = 11 };

/* Returns false where the result is undefined or too large, or differs between the languages. */
static bool operate(enum operation operation, int64_t *left, int64_t right)
{
    const bool divides = *left >= 0 && right > 0, shifts = *left >= 0 && right >= 0 && right < 31;
    /* C would compare a negative number with an unsigned one as a large number. */
    if (operation >= LESS && operation <= AT_LEAST && (*left < 0 || right < 0))
        return false;
    switch (operation) {
    case EITHER: *left = *left || right; break;
    case BOTH: *left = *left && right; break;
    case OR: *left |= right; break;
    case XOR: *left ^= right; break;
    case AND: *left &= right; break;
    case EQUAL: *left = *left == right; break;
    case UNEQUAL: *left = *left != right; break;
    case LESS: *left = *left < right; break;
    case MORE: *left = *left > right; break;
    case AT_MOST: *left = *left <= right; break;
    case AT_LEAST: *left = *left >= right; break;
    case PLUS: *left += right; break;
    case MINUS: *left -= right; break;
    case LEFT: *left = shifts ? *left << right : INT64_MAX; break;
    case RIGHT: *left = shifts ? *left >> right : INT64_MAX; break;
    case TIMES: *left = __builtin_mul_overflow(*left, right, left) ? INT64_MAX : *left; break;
    case MODULO: *left = divides ? *left % right : INT64_MAX; break;
    default: *left = divides ? *left / right : INT64_MAX; break;
    }
    return *left >= INT32_MIN && *left <= UINT32_MAX;
}
/* clang-format on */

/* Python ranks its comparisons otherwise, and its / gives a fraction. */
static enum operation find_operation(const struct epd_cursor *cursor)
{
    enum operation found = 0;
    while (found < NO_OPERATION && !epd_token_is(&cursor->token, operations[found].sign))
        found++;
    const bool is_c_only = found == OVER || (found >= EQUAL && found <= AT_LEAST);
    return is_c_only && cursor->scanners[0].is_python ? NO_OPERATION : found;
}

/* Takes a factor, and then the operations of at least this rank. */
static enum epd_status evaluate(struct epd_cursor *cursor, unsigned rank, unsigned depth,
                                int64_t *value, struct epd_error *err)
{
    if (depth > EPD_MAX_NESTING)
        return fail_at_token(&cursor->token, "is nested too deeply; write its number", err);
    const char sign = *cursor->token.text;
    if (epd_cursor_accept(cursor, "(")) {
        EPD_TRY(evaluate(cursor, 0, depth + 1, value, err));
        if (!epd_cursor_accept(cursor, ")"))
            return epd_cursor_fail(cursor, "a )", err);
    } else if (cursor->token.length == 1 &&
               (sign == '-' || sign == '+' || sign == '~' || sign == '!')) {
        epd_cursor_advance(cursor);
        EPD_TRY(evaluate(cursor, FACTOR_RANK, depth + 1, value, err));
        *value = sign == '-' ? -*value : sign == '~' ? ~*value : sign == '!' ? !*value : *value;
    } else {
        EPD_TRY(take_atom(cursor, value, err));
    }
    for (enum operation operation; (operation = find_operation(cursor)) != NO_OPERATION &&
                                   operations[operation].rank >= rank;) {
        const struct epd_token token = cursor->token;
        int64_t right = 0;
        epd_cursor_advance(cursor);
        EPD_TRY(evaluate(cursor, operations[operation].rank + 1, depth + 1, &right, err));
        if (!operate(operation, value, right))
            return fail_at_token(&token, "gives no usable result; write the number", err);
    }
    return EPD_OK;
}

enum epd_status epd_cursor_evaluate(struct epd_cursor *cursor, int64_t *value,
                                    struct epd_error *err)
{
    *value = 0;
    return evaluate(cursor, 0, 0, value, err);
}

enum epd_status epd_cursor_factor(struct epd_cursor *cursor, int64_t *value, struct epd_error *err)
{
    *value = 0;
    return evaluate(cursor, FACTOR_RANK, 0, value, err);
}
