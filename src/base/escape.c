#include "epd/escape.h"

#include "epd/digest.h"
#include "epd/file.h"

#include <ctype.h>
#include <string.h>

static const char replacement[] = "\xef\xbf\xbd";

size_t epd_utf8_length(const char *text)
{
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;
    const size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least[length] || code > 0x10ffff || is_surrogate ? 0 : length;
}

bool epd_is_utf8(const char *text)
{
    while (*text && epd_utf8_length(text))
        text += epd_utf8_length(text);
    return !*text;
}

bool epd_is_control(const char *character)
{
    const uint8_t *bytes = (const uint8_t *)character;
    return bytes[0] < ' ' || bytes[0] == 0x7f ||
           (bytes[0] == 0xc2 && bytes[1] >= 0x80 && bytes[1] < 0xa0);
}

bool epd_has_control(const char *text)
{
    while (*text && !epd_is_control(text))
        text++;
    return *text;
}

/* `substitute` gives what stands for the character at its argument, or NULL to keep it. */
static void escape(struct epd_buffer *out, const char *text,
                   const char *(*substitute)(const char *character))
{
    epd_buffer_append(out, "", 0);
    while (*text) {
        const size_t length = epd_utf8_length(text);
        const char *other = !length ? replacement : substitute ? substitute(text) : NULL;
        epd_buffer_append(out, other ? other : text, other ? strlen(other) : length);
        text += length ? length : 1;
    }
}

void epd_escape_utf8(struct epd_buffer *out, const char *text)
{
    escape(out, text, NULL);
}

static const char *for_xml(const char *character)
{
    static const char special[] = "<>&\"'\t\n\r";
    static const char *const entities[] = { "&lt;",   "&gt;", "&amp;", "&quot;",
                                            "&apos;", "&#9;", "&#10;", "&#13;" };
    const char *found = strchr(special, *character);
    if (found)
        return entities[found - special];
    const bool is_noncharacter =
        strncmp(character, "\xef\xbf", 2) == 0 && (uint8_t)character[2] >= 0xbe;
    return epd_is_control(character) || is_noncharacter ? replacement : NULL;
}

void epd_escape_xml(struct epd_buffer *out, const char *text)
{
    escape(out, text, for_xml);
}

static const char *for_line(const char *character)
{
    return epd_is_control(character) ? " " : NULL;
}

void epd_escape_line(struct epd_buffer *out, const char *text)
{
    escape(out, text, for_line);
}

static const char *for_csv(const char *character)
{
    if (*character == '"')
        return "\"\"";
    return strchr("\t\r\n", *character) ? NULL : for_line(character);
}

void epd_escape_csv(struct epd_buffer *out, const char *text)
{
    /* A leading apostrophe is guarded too, so that dropping one always gives the text back. */
    const bool needs_guard = *text && (strchr("=+-@'", *text) || epd_is_control(text));
    epd_buffer_printf(out, needs_guard ? "\"'" : "\"");
    escape(out, text, for_csv);
    epd_buffer_printf(out, "\"");
}

void epd_escape_file_name(struct epd_buffer *out, const char *text)
{
    enum { DIGEST_LENGTH = 16 };
    for (size_t i = 0; text[i] && i < EPD_READABLE_NAME_LENGTH; i++)
        epd_buffer_printf(out, "%c",
                          isalnum((uint8_t)text[i]) || (i && text[i] == '-') ? text[i] : '_');
    epd_buffer_printf(out, "-%.*s", DIGEST_LENGTH, epd_digest_of(text, strlen(text)).hex);
}

void epd_escape_c_name(struct epd_buffer *out, const char *path)
{
    const char *name = epd_path_name(path), *dot = strrchr(name, '.');
    const char *end = dot ? dot : name + strlen(name);
    if (name == end || !isalpha((uint8_t)*name))
        epd_buffer_printf(out, name == end ? "epd" : "epd_");
    for (; name < end; name++)
        epd_buffer_printf(out, "%c", isalnum((uint8_t)*name) ? tolower((uint8_t)*name) : '_');
}

static const char *for_c_comment(const char *character)
{
    const uint8_t *bytes = (const uint8_t *)character;
    /* These reorder the text on a screen: U+202A to U+202E, and U+2066 to U+2069. */
    const bool is_bidi =
        bytes[0] == 0xe2 && ((bytes[1] == 0x80 && bytes[2] >= 0xaa && bytes[2] <= 0xae) ||
                             (bytes[1] == 0x81 && bytes[2] >= 0xa6 && bytes[2] <= 0xa9));
    if (*character == '*' || *character == '\\' || is_bidi ||
        (*character == '?' && character[1] == '?'))
        return "_";
    return for_line(character);
}

void epd_escape_c_comment(struct epd_buffer *out, const char *text)
{
    escape(out, text, for_c_comment);
}

void epd_write_c_array(struct epd_buffer *out, const char *name, const char *suffix,
                       const uint8_t *bytes, size_t size)
{
    epd_buffer_printf(out, "static const uint8_t %s_%s[%zu] = {", name, suffix, size);
    for (size_t i = 0; i < size; i++) {
        epd_buffer_printf(out, i % 16 ? " 0x" : "\n    0x");
        epd_buffer_hex(out, &bytes[i], 1, "");
        epd_buffer_append(out, ",", 1);
    }
    epd_buffer_printf(out, "\n};\n");
}
