/* Finds a panel by the words on its box. */
#include "epd/model.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORTEST_PART = 6 };

static bool is_among(const char *word, const char *list)
{
    while (*list)
        if (epd_name_equal(word, epd_word_next(&list).text))
            return true;
    return false;
}

/* In lower case and without blanks and hyphens, which people place as they like. */
static struct epd_word squeeze(const char *text)
{
    struct epd_word squeezed = { "" };
    for (size_t length = 0; *text && length < sizeof squeezed.text - 1; text++)
        if (!strchr(" \t-_/()\"", *text))
            squeezed.text[length++] = (char)tolower((uint8_t)*text);
    return squeezed;
}

static bool mentions(const char *text, const char *word)
{
    return text && strstr(squeeze(text).text, word);
}

/* "2.9", "2,9", "2in9" or "2.9inch". */
static bool read_inches(const char *word, double *inches)
{
    const size_t whole = strspn(word, "0123456789");
    const char *fraction =
        word + whole +
        (strncmp(word + whole, "in", 2) == 0 ? 2 : word[whole] == '.' || word[whole] == ',');
    const size_t digits = strspn(fraction, "0123456789");
    const char *unit = digits ? fraction + digits : word + whole;
    if (!whole || whole > 2 || digits > 2 || (*unit && !is_among(unit, "in inch inches ″ ” ''")))
        return false;
    *inches = (double)strtol(word, NULL, 10) +
              (digits ? (double)strtol(fraction, NULL, 10) / (digits == 1 ? 10 : 100) : 0);
    return digits || *unit;
}

static bool read_pixels(const char *word, unsigned long *one, unsigned long *other)
{
    char *sign, *end;
    *one = strtoul(word, &sign, 10);
    const size_t length = *sign == 'x' || *sign == '*'           ? 1
                          : strncmp(sign, "×", strlen("×")) == 0 ? strlen("×")
                                                                 : 0;
    *other = strtoul(sign + length, &end, 10);
    return length && *one && *other && !*end;
}

/* Sets `is_true` if the word is one for a number of inks. */
static bool counts_inks(const char *word, size_t count, bool *is_true)
{
    static const struct {
        const char *words;
        size_t least, most;
    } kinds[] = {
        { "color colour colors colours", 3, EPD_INK_COUNT },
        { "mono monochrome bw blackwhite", 2, 2 },
        { "tri tricolor tricolour threecolor threecolour 3color 3colour bwr bwy", 3, 3 },
        { "quad fourcolor fourcolour 4color 4colour bwry", 4, 4 },
        { "sixcolor sixcolour 6color 6colour", 6, 6 },
        { "sevencolor sevencolour 7color 7colour", 7, 7 },
    };
    for (size_t i = 0; i < EPD_COUNT(kinds); i++) {
        if (is_among(word, kinds[i].words)) {
            *is_true = count >= kinds[i].least && count <= kinds[i].most;
            return true;
        }
    }
    return false;
}

static bool is_in_names(const struct epd_model *model, const char *word)
{
    const struct epd_packaging *box = &model->packaging;
    char size[24];
    snprintf(size, sizeof size, "%ux%u", model->glass.width, model->glass.height);
    bool found = mentions(model->name, word) || mentions(model->title, word) ||
                 mentions(size, word) || mentions(model->chip.name, word) ||
                 mentions(box->chip_aliases, word);
    for (size_t i = 0; i < model->alias_count; i++)
        found |= mentions(model->aliases[i].text, word);
    for (size_t i = 0; i < box->boards.count; i++)
        found |= mentions(box->boards.items[i], word);
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        found |=
            epd_model_has_mode(model, (enum epd_mode_kind)i) && mentions(epd_mode_names[i], word);
    /* A flex cable adds a revision or a date to the part number. */
    for (size_t i = 0; i < box->parts.count; i++) {
        const struct epd_word part = squeeze(box->parts.items[i]);
        const size_t length = strlen(part.text);
        found |= strstr(part.text, word) ||
                 (length >= SHORTEST_PART && strncmp(word, part.text, length) == 0);
    }
    return found;
}

static bool describes(const struct epd_model *model, const char *word)
{
    const struct epd_glass *glass = &model->glass;
    unsigned long one, other;
    double inches;
    enum epd_ink ink;
    bool is_true;
    if (is_among(word, "inch inches epaper display panel module"))
        return true;
    if (read_inches(word, &inches) && model->packaging.inches != 0)
        return fabs(inches - model->packaging.inches) < 0.001 ||
               (!strchr(word, '.') && mentions(model->name, word));
    if (read_pixels(word, &one, &other))
        return (one == glass->width && other == glass->height) ||
               (one == glass->height && other == glass->width);
    if (counts_inks(word, glass->pigments.count, &is_true))
        return is_true;
    if (epd_ink_find(word, &ink))
        return epd_palette_has(&glass->pigments, ink);
    if (is_among(word, "gray grey grey4 grayscale greyscale"))
        return epd_model_has_mode(model, EPD_MODE_GRAY4);
    return is_in_names(model, word);
}

bool epd_model_matches(const struct epd_model *model, const char *words)
{
    /* A comma separates, but for the one in 2,9. */
    for (size_t length; *(words += strspn(words, " \t,")); words += length) {
        char word[sizeof(struct epd_word)];
        length = strcspn(words, isdigit((uint8_t)*words) ? " \t" : " \t,");
        snprintf(word, sizeof word, "%.*s", (int)length, words);
        if (!describes(model, squeeze(word).text))
            return false;
    }
    return true;
}
