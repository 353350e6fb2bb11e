#include "scanner.h"

#include <ctype.h>
#include <string.h>

static void move_to(struct epd_scanner *scanner, const char *end)
{
    for (; scanner->at < end; scanner->at++)
        scanner->line += *scanner->at == '\n';
}

/* In C, a backslash carries even a comment on to the next line, and blanks may follow it. */
static const char *find_line_end(const struct epd_scanner *scanner)
{
    for (const char *end = scanner->at;; end++) {
        const char *last = (end = strchrnul(end, '\n')) - 1;
        while (isblank((uint8_t)*last))
            last--;
        if (!*end || *last != '\\' || scanner->is_python)
            return end;
    }
}

static void skip_blanks_and_comments(struct epd_scanner *scanner)
{
    for (;;) {
        const char *at = scanner->at;
        if (*at == '\n' && (scanner->ends_with_line || (scanner->is_python && !scanner->open)))
            return;
        if (isspace((uint8_t)*at)) {
            move_to(scanner, at + 1);
        } else if (at[0] == '\\' && at[1] == '\n') {
            move_to(scanner, at + 2);
        } else if (scanner->is_python ? *at == '#' : at[0] == '/' && at[1] == '/') {
            move_to(scanner, find_line_end(scanner));
        } else if (!scanner->is_python && at[0] == '/' && at[1] == '*') {
            for (at += 2; *at && !(at[0] == '*' && at[1] == '/');)
                at++;
            move_to(scanner, *at ? at + 2 : at);
        } else {
            return;
        }
    }
}

static bool is_quote(char letter)
{
    return letter == '"' || letter == '\'';
}

static size_t count_quotes(const char *start, bool is_python)
{
    return is_python && start[1] == start[0] && start[2] == start[0] ? 3 : 1;
}

/* One that is not closed ends with its line. */
static const char *find_string_end(const char *start, bool is_python)
{
    const size_t quotes = count_quotes(start, is_python);
    const char *at = start + quotes;
    for (; *at && (*at != '\n' || quotes == 3); at += at[0] == '\\' && at[1] ? 2 : 1)
        if (strncmp(at, start, quotes) == 0)
            return at + quotes;
    return at;
}

/* Image2Lcd names an array after its file, in any script. */
static bool is_in_word(char letter)
{
    return isalnum((uint8_t)letter) || letter == '_' || !isascii(letter);
}

static const char *find_word_end(const char *at, bool is_number)
{
    while (is_in_word(*at) ||
           (is_number && (*at == '.' || (*at == '\'' && isalnum((uint8_t)at[1])))))
        at++;
    return at;
}

static size_t sign_length(const char *at, bool is_python)
{
    if (*at == ',')
        return 1;
    for (struct epd_token sign = { .text = at, .length = strnlen(at, 3) }; sign.length > 1;
         sign.length--)
        if (epd_token_is_among(&sign,
                               "<< >> == != <= >= && || -> += -= *= /= %= &= |= ^= <<= >>=") ||
            epd_token_is_among(&sign, is_python ? "// //= ** **= := @=" : "++ -- :: ##"))
            return sign.length;
    return 1;
}

struct epd_token epd_scan(struct epd_scanner *scanner)
{
    skip_blanks_and_comments(scanner);
    const char *at = scanner->at, *end;
    struct epd_token token = { EPD_TOKEN_END, at, 0, scanner->line };
    if (!*at || (*at == '\n' && scanner->ends_with_line))
        return token;
    const char *quote = at + (scanner->is_python && *at == 'b');
    if (is_quote(*quote)) {
        token.kind = EPD_TOKEN_STRING;
        end = find_string_end(quote, scanner->is_python);
    } else if (is_in_word(*at)) {
        token.kind = isdigit((uint8_t)*at) ? EPD_TOKEN_NUMBER : EPD_TOKEN_NAME;
        end = find_word_end(at, token.kind == EPD_TOKEN_NUMBER);
    } else {
        token.kind = EPD_TOKEN_SIGN;
        end = at + sign_length(at, scanner->is_python);
        if (scanner->is_python && strchr("([{", *at))
            scanner->open++;
        else if (scanner->open && strchr(")]}", *at))
            scanner->open--;
    }
    token.length = (size_t)(end - at);
    move_to(scanner, end);
    return token;
}

bool epd_token_is(const struct epd_token *token, const char *text)
{
    return *token->text == *text && token->length == strlen(text) &&
           memcmp(token->text, text, token->length) == 0;
}

bool epd_token_is_among(const struct epd_token *token, const char *words)
{
    for (const char *at = words; token->length && (at = strchr(at, *token->text)); at++)
        if ((at == words || at[-1] == ' ') && strcspn(at, " ") == token->length &&
            memcmp(at, token->text, token->length) == 0)
            return true;
    return false;
}

bool epd_token_is_number(const struct epd_token *token)
{
    return token->kind == EPD_TOKEN_NUMBER ||
           (*token->text == 'B' && token->length == 9 && strspn(token->text + 1, "01") == 8);
}

/* 16 for what is no digit. */
static int digit_value(char digit)
{
    return isdigit((uint8_t)digit)    ? digit - '0'
           : isxdigit((uint8_t)digit) ? tolower((uint8_t)digit) - 'a' + 10
                                      : 16;
}

static int take_base(const char **at, bool is_python)
{
    /* Arduino's B01010101. */
    if (**at == 'B' && !is_python) {
        ++*at;
        return 2;
    }
    if (**at != '0')
        return 10;
    const int mark = tolower((uint8_t)(*at)[1]);
    const int base = mark == 'x' ? 16 : mark == 'b' ? 2 : mark == 'o' && is_python ? 8 : 0;
    *at += base ? 2 : 0;
    /* After a leading zero, Python allows only more zeros. */
    return base ? base : is_python ? 1 : 8;
}

bool epd_token_number(const struct epd_token *token, bool is_python, int64_t *value)
{
    const char *at = token->text, *end = at + token->length;
    const int base = take_base(&at, is_python);
    while (!is_python && end > at && strchr("uUlL", end[-1]))
        end--;
    bool has_digits = false;
    for (*value = 0; at < end; at++) {
        if (*at == (is_python ? '_' : '\'') && token->kind == EPD_TOKEN_NUMBER)
            continue;
        *value = *value * base + digit_value(*at);
        if (digit_value(*at) >= base || *value > UINT32_MAX)
            return false;
        has_digits = true;
    }
    return has_digits;
}

/* `at` follows the backslash. Returns -1 for a bad escape. */
static int take_escape(const char **at)
{
    static const char letters[] = "abfnrtv\\'\"", meanings[] = "\a\b\f\n\r\t\v\\'\"";
    const char *start = *at, *letter = strchr(letters, *start);
    if (letter) {
        ++*at;
        return meanings[letter - letters];
    }
    const int base = *start == 'x' ? 16 : 8;
    int value = 0;
    for (*at += base == 16; *at < start + 3 && digit_value(**at) < base; ++*at)
        value = value * base + digit_value(**at);
    if (base == 16 ? *at < start + 3 : value > UINT8_MAX)
        return -1;
    return *at == start ? '\\' : value;
}

bool epd_token_bytes(const struct epd_token *token, struct epd_buffer *bytes)
{
    const char *start = token->text + 1;
    const size_t quotes = count_quotes(start, true);
    if (token->length <= 2 * quotes)
        return false;
    const char *at = start + quotes, *end = token->text + token->length - quotes;
    while (at < end) {
        int byte = (uint8_t)*at++;
        if (byte == '\\' && *at == '\n') {
            at++;
            continue;
        }
        if (byte == '\\')
            byte = take_escape(&at);
        if (byte < 0)
            return false;
        epd_buffer_repeat(bytes, (uint8_t)byte, 1);
    }
    return at == end && strncmp(end, start, quotes) == 0;
}
