/* Words and names. */
#include "epd/text.h"

#include <ctype.h>
#include <string.h>

static bool is_separator(char letter)
{
    return letter == ' ' || letter == ',' || letter == '\t' || letter == '\v' || letter == '\f';
}

static const char *skip_separators(const char *text)
{
    while (is_separator(*text))
        text++;
    return text;
}

struct epd_word epd_word_next(const char **cursor)
{
    struct epd_word word = { "" };
    const char *at = skip_separators(*cursor);
    size_t length = 0;
    bool in_quotes = false, in_braces = false;
    for (; *at && (in_quotes || in_braces || !is_separator(*at)); at++) {
        if (*at == '"') {
            in_quotes = !in_quotes;
            continue;
        }
        in_braces = *at == '{' || (in_braces && *at != '}');
        if (length < sizeof word.text - 1)
            word.text[length++] = *at;
        else
            memset(word.text + length - 3, '.', 3);
    }
    *cursor = skip_separators(at);
    return word;
}

struct epd_word epd_word_key(const char **cursor)
{
    struct epd_word word = { "" };
    const size_t length = strcspn(*cursor, " \t,=:");
    for (size_t i = 0; i < length && i < sizeof word.text - 1; i++)
        word.text[i] = (char)tolower((uint8_t)(*cursor)[i]);
    const char *at = *cursor + length;
    at = skip_separators(at);
    at += *at == '=' || *at == ':';
    *cursor = skip_separators(at);
    return word;
}

bool epd_word_is(const struct epd_word *word, const char *name)
{
    return epd_name_equal(word->text, name);
}

bool epd_word_accept(const char **cursor, const char *name)
{
    const char *after = *cursor;
    const struct epd_word word = epd_word_next(&after);
    if (!epd_word_is(&word, name))
        return false;
    *cursor = after;
    return true;
}

enum epd_status epd_word_end(const char *cursor, struct epd_error *err)
{
    if (!*cursor)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "\"%.60s\" is not expected at the end of this line; remove it, or put # before "
                    "it to make it a comment",
                    cursor);
}

enum epd_status epd_shell_word_next(char **cursor, const char **word, struct epd_error *err)
{
    char *from = *cursor + strspn(*cursor, " \t\r\n"), *to = from, quote = '\0';
    *word = *from && *from != '#' ? from : NULL;
    for (; *word && *from && (quote || !isspace((uint8_t)*from)); from++) {
        if (*from == '\\' && quote != '\'' && from[1] && (!quote || strchr("\"\\$`", from[1])))
            *to++ = *++from;
        else if (quote ? *from == quote : *from == '"' || *from == '\'')
            quote = quote ? '\0' : *from;
        else
            *to++ = *from;
    }
    *cursor = from + (*from != '\0');
    *to = '\0';
    return quote ? epd_fail(err, EPD_ERR_INPUT,
                            "a quote (%c) is never closed; close it, or write \\%c", quote, quote)
                 : EPD_OK;
}

static int fold(char letter)
{
    return letter == '_' ? '-' : letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool epd_name_equal(const char *one, const char *other)
{
    while (*one && fold(*one) == fold(*other)) {
        one++;
        other++;
    }
    return !*one && !*other;
}

enum epd_status epd_name_choose(const char *text, const char *const *names, const char *what,
                                size_t *index, struct epd_error *err)
{
    for (size_t i = 0; names[i]; i++) {
        if (epd_name_equal(text, names[i])) {
            *index = i;
            return EPD_OK;
        }
    }
    struct epd_buffer list = { 0 };
    for (size_t i = 0; names[i]; i++)
        epd_buffer_printf(&list, "%s%s", !i ? "" : names[i + 1] ? ", " : " or ", names[i]);
    epd_error_set(err, "\"%.60s\" is not a known %s; use %s", text, what, epd_buffer_text(&list));
    epd_buffer_free(&list);
    return EPD_ERR_INPUT;
}

size_t epd_name_distance(const char *one, const char *other)
{
    enum { LONGEST = 64 };
    const size_t columns = strnlen(other, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t x = 0; x <= LONGEST; x++)
        row[x] = x;
    for (size_t y = 0; one[y] && y < LONGEST; y++) {
        size_t diagonal = row[0]++;
        for (size_t x = 1; x <= columns; x++) {
            const size_t replaced = diagonal + (fold(one[y]) != fold(other[x - 1]));
            const size_t shifted = 1 + (row[x] < row[x - 1] ? row[x] : row[x - 1]);
            diagonal = row[x];
            row[x] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[columns];
}
