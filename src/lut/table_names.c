#include "table_names.h"

#include "epd/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

struct purpose {
    const char *word; /* NULL ends a list */
    uint8_t opcode;
};

/* clang-format off */
static const struct purpose two_pass_purposes[] = {
    { "vcom", 0x20 }, { "vcom0", 0x20 }, { "w", 0x21 }, { "b", 0x22 }, { "g1", 0x23 }, { "g2", 0x24 },
    { "vcom1", 0x25 }, { "red0", 0x26 }, { "red1", 0x27 }, { NULL, 0 },
};
static const struct purpose usual_purposes[] = {
    { "vcom", 0x20 }, { "vcomdc", 0x20 }, { "dc", 0x20 }, { "c", 0x20 }, { "ww", 0x21 },
    { "bw", 0x22 }, { "kw", 0x22 }, { "r", 0x22 }, { "red", 0x22 },
    { "wb", 0x23 }, { "wk", 0x23 }, { "w", 0x23 }, { "white", 0x23 },
    { "bb", 0x24 }, { "kk", 0x24 }, { "b", 0x24 }, { "k", 0x24 }, { "black", 0x24 },
    { "bd", 0x25 }, { "border", 0x25 }, { NULL, 0 },
};
/* clang-format on */

static const char *skip_lut(const char *word)
{
    return word + (strncasecmp(word, "lut", 3) == 0 ? 3 : 0);
}

static bool find_exact(const char *word, const struct purpose *purposes, uint8_t *opcode)
{
    while (purposes->word && strcasecmp(skip_lut(word), purposes->word) != 0)
        purposes++;
    *opcode = purposes->opcode;
    return purposes->word;
}

/* A digit at the end, as in lut_ww1, tells waveforms apart. Drivers pair vcom0 with a plain ww. */
static bool find_with_variant(const char *word, uint8_t *opcode, char *variant)
{
    const size_t length = strcspn(word, "0123456789");
    struct epd_word letters;
    snprintf(letters.text, sizeof letters.text, "%.*s", (int)length, word);
    if (strlen(word) > length + 1 || !find_exact(letters.text, usual_purposes, opcode))
        return false;
    if (word[length] > '0')
        *variant = word[length];
    return true;
}

/* As in lut_20_vcom, lut_R20 and lut20. */
static bool find_opcode(const char *word, uint8_t *opcode)
{
    word = tolower((uint8_t)*word) == 'r' ? word + 1 : skip_lut(word);
    return strlen(word) == 2 && epd_parse_byte(word, opcode) && *opcode >= 0x20 && *opcode <= 0x29;
}

static void append_word(struct epd_array_group *whole, const char *separator, const char *word)
{
    const size_t length = strlen(whole->name);
    snprintf(whole->name + length, sizeof whole->name - length, "%s%s", length ? separator : "",
             word);
}

/* Takes one of the `words`, and an underscore after it. Returns which, or -1. */
static int take_word(const char **at, const char *const *words)
{
    for (int i = 0; words[i]; i++) {
        if (strncasecmp(*at, words[i], strlen(words[i])) != 0)
            continue;
        *at += strlen(words[i]);
        *at += **at == '_';
        return i;
    }
    return -1;
}

/* Turns WHITE_TO_BLACK, WhiteToBlack and w2b into the word wb, and drops the FOR of LUT_FOR_VCOM.
 */
static void shorten_transitions(const char *name, struct epd_buffer *words)
{
    static const char *const colors[] = { "white", "black", "w", "b", "k", NULL };
    static const char *const joints[] = { "to", "2", NULL };
    for (const char *at = name; *at;) {
        const bool is_camel = at > name && islower((uint8_t)at[-1]) && isupper((uint8_t)*at);
        const bool starts_word = at == name || at[-1] == '_' || is_camel;
        const char *end = at;
        const int from = starts_word ? take_word(&end, colors) : -1;
        const int to = from >= 0 && take_word(&end, joints) >= 0 ? take_word(&end, colors) : -1;
        if (to >= 0 && (end[-1] == '_' || !islower((uint8_t)*end))) {
            epd_buffer_printf(words, "%s%c%c%s", is_camel ? "_" : "", *colors[from], *colors[to],
                              isalpha((uint8_t)*end) || end[-1] == '_' ? "_" : "");
            at = end;
        } else if (starts_word && strncasecmp(at, "for_vcom", strlen("for_vcom")) == 0) {
            at += strlen("for_");
        } else {
            epd_buffer_append(words, at++, 1);
        }
    }
}

static bool names_waveform(const char *name)
{
    return strcasestr(name, "lut") || strcasestr(name, "wave") || strcasestr(name, "wf_") ||
           strncasecmp(name, "ws_", 3) == 0;
}

struct epd_table_name epd_table_name_of(const struct epd_array *array)
{
    struct epd_table_name name = { .is_waveform = names_waveform(array->name) };
    char words[sizeof array->name], variant[2] = "";
    struct epd_buffer shortened = { 0 };
    shorten_transitions(array->name, &shortened);
    snprintf(words, sizeof words, "%s", epd_buffer_text(&shortened));
    epd_buffer_free(&shortened);
    char *next = words, *duplicate = words;
    strsep(&duplicate, "@");

    /* Our own end as in wave_cmd_3f. */
    const size_t length = strlen(words), tail = strlen("_cmd_32");
    if (length > tail && strncmp(words + length - tail, "_cmd_", tail - 2) == 0 &&
        epd_parse_byte(words + length - 2, &name.opcode)) {
        name.is_waveform = name.is_part = name.is_numbered = true;
        words[length - tail] = '\0';
        append_word(&name.whole, "", words);
        next = NULL;
    }
    const bool has_lut = strcasestr(words, "lut");
    for (const char *word; (word = strsep(&next, "_"));) {
        uint8_t opcode;
        const bool is_opcode = has_lut && !name.is_numbered && find_opcode(word, &opcode);
        const bool is_purpose = !is_opcode && (has_lut || strlen(word) > 1) &&
                                (array->bytes.size == TWO_PASS_TABLE_BYTES
                                     ? find_exact(word, two_pass_purposes, &opcode)
                                     : find_with_variant(word, &opcode, variant));
        if (is_opcode || (is_purpose && !name.is_part))
            name.opcode = opcode;
        name.is_numbered |= is_opcode;
        name.is_part |= is_opcode || is_purpose;
        if (!is_opcode && !is_purpose)
            append_word(&name.whole, "_", word);
    }
    if (!*name.whole.name)
        append_word(&name.whole, "", "lut");
    if (*variant)
        append_word(&name.whole, "_", variant);
    if (duplicate)
        append_word(&name.whole, "@", duplicate);
    return name;
}
