/* The `serial` line of a limits file: a POSIX extended regular expression. */
#include "checks.h"

#include <ctype.h>
#include <locale.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_EXPANDED = 1024 };

static const char *end_of_brackets(const char *at)
{
    at += 1 + (at[1] == '^');
    for (at += *at == ']'; *at && *at != ']'; at++)
        if (at[0] == '[' && at[1] == ':' && strstr(at, ":]"))
            at = strstr(at, ":]") + 1;
    return *at ? at : at - 1;
}

/* Of {N}, {N,} or {N,M}. */
static size_t most_repeats(const char *brace)
{
    char *end;
    const size_t least = strtoul(brace + 1, &end, 10);
    if (*end != ',')
        return least;
    return isdigit((uint8_t)end[1]) ? strtoul(end + 1, NULL, 10) : least + 1;
}

/* regcomp copies whatever is repeated, so nested counts could take all memory. */
static bool is_small(const char *at)
{
    size_t total = 0, last = 0, starts[EPD_MAX_PATTERN_BYTES], depth = 0;
    for (; *at && total <= MOST_EXPANDED; at++) {
        if (*at == '(') {
            starts[depth++] = total++;
        } else if (*at == ')' && depth) {
            last = total - starts[--depth];
        } else if (*at == '{' || *at == '+') {
            const size_t count = *at == '+' ? 2 : most_repeats(at);
            if (count > MOST_EXPANDED)
                return false;
            total += last * (count ? count - 1 : 0);
            last *= count ? count : 1;
            at = *at == '{' && strchr(at, '}') ? strchr(at, '}') : at;
        } else if (*at != '*' && *at != '?') {
            at = *at == '[' ? end_of_brackets(at) : at + (*at == '\\' && at[1]);
            total += last = 1;
        }
    }
    return total <= MOST_EXPANDED;
}

/* Returns an error of regcomp. A dot is one character of UTF-8, whatever the user's locale. */
static int match(const char *pattern, const char *serial, bool *matches, struct epd_word *cause)
{
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    regex_t regex;
    regmatch_t found;
    const int code = regcomp(&regex, pattern, REG_EXTENDED);
    regerror(code, &regex, cause->text, sizeof cause->text);
    /* POSIX finds the longest of the leftmost matches, and so the whole text if that matches. */
    *matches = !code && regexec(&regex, serial, 1, &found, 0) == 0 && found.rm_so == 0 &&
               !serial[found.rm_eo];
    if (!code)
        regfree(&regex);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    return code;
}

enum epd_status epd_serial_pattern_take(const char *text, char *pattern, struct epd_error *err)
{
    size_t length = strlen(text);
    if (length > 1 && text[0] == '"' && text[length - 1] == '"') {
        text++;
        length -= 2;
    }
    if (!length || length > EPD_MAX_PATTERN_BYTES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "give a pattern of 1 to %d bytes, as in \"serial S[0-9]{6}\"",
                        EPD_MAX_PATTERN_BYTES);
    *stpncpy(pattern, text, length) = '\0';
    /* The C library would take \d for the letter. */
    for (const char *at = strchr(pattern, '\\'); at && at[1]; at = strchr(at + 2, '\\'))
        if (isalnum((uint8_t)at[1]))
            return epd_fail(err, EPD_ERR_INPUT,
                            "a POSIX pattern has no \\%c; list the characters, as in [0-9] or "
                            "[A-Za-z0-9]",
                            at[1]);
    if (!is_small(pattern))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the pattern's repeats come to more than %d characters; lower their counts",
                        MOST_EXPANDED);
    struct epd_word cause;
    bool matches;
    if (match(pattern, "", &matches, &cause) != 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot read the pattern %s: %s; write a POSIX extended regular "
                        "expression, in quotes if it has a #",
                        pattern, cause.text);
    return EPD_OK;
}

bool epd_serial_pattern_matches(const char *pattern, const char *serial)
{
    struct epd_word cause;
    bool matches;
    match(pattern, serial, &matches, &cause);
    return matches;
}
