/* Bytes, counts and quantities. */
#include "epd/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char decimal_digits[] = "0123456789";
static const char hex_digits[] = "0123456789abcdefABCDEF";

/* Finds the digits of a word that is all hex, apart from 0x or h. Returns their count, or 0. */
static size_t find_hex(const char *text, const char **digits)
{
    const bool has_prefix = strncasecmp(text, "0x", 2) == 0;
    *digits = has_prefix ? text + 2 : text;
    const size_t count = strspn(*digits, hex_digits);
    const char *rest = *digits + count;
    return !*rest || (!has_prefix && strcasecmp(rest, "h") == 0) ? count : 0;
}

static uint8_t hex_value(const char *digits, size_t count)
{
    char pair[3] = "";
    memcpy(pair, digits, count);
    return (uint8_t)strtoul(pair, NULL, 16);
}

bool epd_parse_byte(const char *text, uint8_t *byte)
{
    const char *digits;
    size_t count = find_hex(text, &digits);
    /* Assemblers write 0FFh. */
    if (count == 3 && digits[0] == '0' && digits[3]) {
        digits++;
        count--;
    }
    if (count != 1 && count != 2)
        return false;
    *byte = hex_value(digits, count);
    return true;
}

enum epd_status epd_parse_bytes(const char *text, struct epd_buffer *bytes, struct epd_error *err)
{
    while (*text) {
        const struct epd_word word = epd_word_next(&text);
        uint8_t byte;
        if (epd_parse_byte(word.text, &byte)) {
            epd_buffer_append(bytes, &byte, 1);
            continue;
        }
        const char *digits;
        const size_t count = find_hex(word.text, &digits);
        if (!count || count % 2)
            return epd_fail(err, EPD_ERR_INPUT,
                            "\"%.60s\" is not hex bytes; write two digits for each, as in 0a 1b",
                            word.text);
        for (size_t i = 0; i < count; i += 2)
            epd_buffer_repeat(bytes, hex_value(digits + i, 2), 1);
    }
    return epd_buffer_check(bytes, err);
}

enum epd_status epd_parse_count(const char *text, unsigned min, unsigned max, const char *what,
                                unsigned *count, struct epd_error *err)
{
    const bool is_hex = strncasecmp(text, "0x", 2) == 0;
    const char *digits = is_hex ? text + 2 : text;
    const unsigned long long value = strtoull(digits, NULL, is_hex ? 16 : 10);
    if (!*digits || digits[strspn(digits, is_hex ? hex_digits : decimal_digits)] || value < min ||
        value > max)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s must be a whole number from %u to %u, not \"%.60s\"", what, min, max,
                        text);
    *count = (unsigned)value;
    return EPD_OK;
}

enum epd_status epd_parse_size(const char *text, unsigned max, unsigned *width, unsigned *height,
                               struct epd_error *err)
{
    static const char *const signs[] = { "x", "X", "*", "\xc3\x97" };
    static const char digits[] = "0123456789", blanks[] = " \t,";
    char first[16];
    snprintf(first, sizeof first, "%.*s", (int)strspn(text, digits), text);
    const char *second = text + strlen(first);
    second += strspn(second, blanks);
    for (size_t i = 0; i < EPD_COUNT(signs); i++)
        if (strncmp(second, signs[i], strlen(signs[i])) == 0)
            second += strlen(signs[i]);
    second += strspn(second, blanks);
    EPD_TRY(epd_parse_count(first, 1, max, "the width in \"size 122x250\"", width, err));
    return epd_parse_count(second, 1, max, "the height in \"size 122x250\"", height, err);
}

/* Every kind of time takes the units of EPD_DURATION. */
/* clang-format off */
static const struct unit {
    enum epd_quantity kind;
    const char *name;
    double factor;
} units[] = {
    { EPD_NUMBER, "", 1 }, { EPD_NUMBER, "%", 0.01 },
    { EPD_HERTZ, "", 1 }, { EPD_HERTZ, "hz", 1 }, { EPD_HERTZ, "k", 1e3 },
    { EPD_HERTZ, "khz", 1e3 }, { EPD_HERTZ, "m", 1e6 }, { EPD_HERTZ, "mhz", 1e6 },
    { EPD_SECONDS, "", 1 }, { EPD_MILLISECONDS, "", 1e-3 },
    { EPD_DURATION, "us", 1e-6 }, { EPD_DURATION, "µs", 1e-6 }, { EPD_DURATION, "μs", 1e-6 },
    { EPD_DURATION, "ms", 1e-3 }, { EPD_DURATION, "s", 1 }, { EPD_DURATION, "m", 60 },
    { EPD_DURATION, "min", 60 }, { EPD_DURATION, "h", 3600 }, { EPD_DURATION, "d", 86400 },
    { EPD_VOLTS, "", 1 }, { EPD_VOLTS, "v", 1 }, { EPD_VOLTS, "mv", 1e-3 },
    { EPD_CELSIUS, "", 1 }, { EPD_CELSIUS, "c", 1 }, { EPD_CELSIUS, "°c", 1 },
    { EPD_CELSIUS, "°", 1 }, { EPD_CELSIUS, "℃", 1 },
};
/* clang-format on */

static const struct {
    const char *example, *after_range;
} kinds[] = {
    [EPD_NUMBER] = { "a number such as 1.2", "" },
    [EPD_HERTZ] = { "a frequency such as 4MHz", " Hz, or a unit as in 4MHz" },
    [EPD_SECONDS] = { "seconds such as 2.5", " s" },
    [EPD_DURATION] = { "a time with its unit, such as 200us, 2ms or 1.5s", " s" },
    [EPD_MILLISECONDS] = { "a time such as 2500ms", " ms" },
    [EPD_VOLTS] = { "a voltage such as -1.5V or -1500mV", " V, or a unit as in -1500mV" },
    [EPD_CELSIUS] = { "degrees Celsius such as 25 or -5.5", " C" },
};

static const struct unit *find_unit(enum epd_quantity kind, const char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && isspace((uint8_t)text[length - 1]))
        length--;
    const bool is_time = kind == EPD_SECONDS || kind == EPD_MILLISECONDS;
    for (size_t i = 0; i < EPD_COUNT(units); i++)
        if ((units[i].kind == kind || (is_time && units[i].kind == EPD_DURATION)) &&
            strlen(units[i].name) == length && strncasecmp(text, units[i].name, length) == 0)
            return &units[i];
    return NULL;
}

static double take_sign(const char **text)
{
    /* The hyphen, then the minus sign, en dash and non-breaking hyphen of pasted text. */
    static const char *const minuses[] = { "-", "−", "–", "‑" };
    *text += strspn(*text, " \t");
    for (size_t i = 0; i < EPD_COUNT(minuses); i++) {
        if (strncmp(*text, minuses[i], strlen(minuses[i])) == 0) {
            *text += strlen(minuses[i]);
            return -1;
        }
    }
    *text += **text == '+';
    return 1;
}

enum epd_status epd_parse_quantity(const char *text, enum epd_quantity kind, double min, double max,
                                   double *value, struct epd_error *err)
{
    const char *start = text;
    const double sign = take_sign(&start);
    const size_t whole = strspn(start, decimal_digits);
    const bool has_comma = start[whole] == ',', has_point = has_comma || start[whole] == '.';
    const size_t decimals = has_point ? strspn(start + whole + 1, decimal_digits) : 0;

    char digits[64];
    snprintf(digits, sizeof digits, "%s", start);
    if (has_comma && whole < sizeof digits - 1)
        digits[whole] = '.';
    char *end;
    const double number = strtod(digits, &end);
    const struct unit *unit = find_unit(kind, start + (end - digits));
    if (!unit || whole + decimals == 0 || strpbrk(digits, "xX"))
        return epd_fail(err, EPD_ERR_INPUT, "cannot read \"%.60s\"; write %s", text,
                        kinds[kind].example);

    *value = sign * number * (unit->factor * (kind == EPD_MILLISECONDS ? 1e3 : 1));
    const double as_thousands = *value * 1000;
    if (has_comma && decimals == 3 && number >= 1 && as_thousands >= min && as_thousands <= max)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the comma in \"%.60s\" could mark thousands or decimals; leave it out or "
                        "use a point",
                        text);
    if (*value < min || *value > max)
        return epd_fail(err, EPD_ERR_INPUT, "\"%.60s\" is out of range; use %.9g to %.9g%s", text,
                        min, max, kinds[kind].after_range);
    return EPD_OK;
}

enum epd_status epd_parse_range(const char *text, enum epd_quantity kind, double min, double max,
                                double *low, double *high, struct epd_error *err)
{
    const char *middle = strstr(text, "..");
    if (!middle)
        middle = strcasestr(text, "to");
    char first[128];
    if (!middle || (size_t)(middle - text) >= sizeof first || middle[2] == '.')
        return epd_fail(err, EPD_ERR_INPUT, "\"%.60s\" is not a range; write LOW .. HIGH", text);
    int length = (int)(middle - text);
    while (length && isspace((uint8_t)text[length - 1]))
        length--;
    /* In "2.5 .. 3.5 s", the unit is for both numbers. */
    const char *unit = middle + strlen(middle);
    while (unit > middle + 2 && !isdigit((uint8_t)unit[-1]))
        unit--;
    const bool is_bare = length && isdigit((uint8_t)text[length - 1]);
    snprintf(first, sizeof first, "%.*s%s", length, text,
             is_bare && find_unit(kind, unit) ? unit : "");
    double one, other;
    EPD_TRY(epd_parse_quantity(first, kind, min, max, &one, err));
    EPD_TRY(epd_parse_quantity(middle + 2, kind, min, max, &other, err));
    *low = one < other ? one : other;
    *high = one < other ? other : one;
    return EPD_OK;
}
