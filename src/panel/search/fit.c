#include "fit.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What a term is worth. A fact about the glass outweighs a name, as many firms sell the same glass.
 * The weak ones only choose among panels that something else has found. */
enum {
    PART_NUMBER = 16,
    SIZE = 8,
    ROUNDED_SIZE = 7,
    INKS = 5,
    NAME = 4,
    MAKERS_WORD = 3,
    VARIANT = 3,
    DETAIL = 2,
};

enum { SHORTEST_PREFIX = 4, SHORTEST_CODE = 3, CLEARLY_UNFINISHED = 3, LONGEST_SPAN = 6 };

struct subject {
    const struct epd_query *query;
    const struct epd_hints *hints;
    const struct epd_packaging *box;
    const struct epd_model *model;
};

static bool is_in_token(const char *at)
{
    return isalnum((uint8_t)*at) || (*at == '.' && isdigit((uint8_t)at[1])) || *at & 0x80;
}

/* People leave out blanks and hyphens, so the word may run over several whole tokens. */
static bool spans_tokens(const char *text, const char *word)
{
    for (; *word && *text; text++)
        if (is_in_token(text) && tolower((uint8_t)*text) != (uint8_t)*word++)
            return false;
    return !*word && !is_in_token(text);
}

/* Part of a code counts if it reaches the end, or clearly stops short. One or two letters more
 * make another part: GDEY0266F51H is not GDEY0266F51. */
static bool is_part_of_token(const char *token, size_t length, const char *word)
{
    const size_t size = strlen(word), digits = strspn(word, "0123456789");
    if (!strpbrk(word, "0123456789"))
        return size >= SHORTEST_PREFIX && size <= length && strncasecmp(token, word, size) == 0;
    for (size_t at = 0;
         size >= (digits == size ? SHORTEST_PREFIX : SHORTEST_CODE) && at + size <= length; at++)
        if (strncasecmp(token + at, word, size) == 0 &&
            (at + size == length || at + size + CLEARLY_UNFINISHED <= length))
            return true;
    return false;
}

static bool mentions(const char *text, const char *word)
{
    for (size_t length; text && *text; text += length ? length : 1) {
        for (length = 0; is_in_token(text + length);)
            length++;
        if (length && (spans_tokens(text, word) || is_part_of_token(text, length, word)))
            return true;
    }
    return false;
}

static bool any_mentions(const struct epd_notes *notes, const char *word)
{
    for (size_t i = 0; i < notes->count; i++)
        if (mentions(notes->items[i], word))
            return true;
    return false;
}

static bool is_in_title(const struct epd_model *model, const char *word)
{
    return model && (mentions(model->name, word) || mentions(model->title, word));
}

static bool is_alone(const struct epd_query *query, size_t first, size_t last)
{
    const size_t count = last - first;
    epd_query_widen(query, &first, &last);
    return last - first == count;
}

static bool is_in_codes(const struct subject *subject, const struct epd_term *term)
{
    const struct epd_model *model = subject->model;
    const char *word = term->word;
    if (strlen(word) < SHORTEST_CODE)
        return false;
    /* The FPC of FPC-A006 says nothing without the rest. */
    size_t first = term->first, last = term->last;
    if (!strpbrk(word, "0123456789"))
        epd_query_widen(subject->query, &first, &last);
    const struct epd_word code = epd_query_join(subject->query, first, last);
    bool found = any_mentions(&subject->box->parts, first < last ? code.text : word);
    if (!model)
        return found;
    for (size_t i = 0; i < model->alias_count; i++)
        found |= mentions(model->aliases[i].text, word);
    return found || strcasestr(model->chip.name, word) == model->chip.name ||
           mentions(model->chip.name, word) || mentions(subject->box->chip_aliases, word);
}

static bool is_number(const char *word)
{
    return !word[strspn(word, "0123456789")];
}

static unsigned weight_of_word(const struct subject *subject, const struct epd_term *term)
{
    const char *word = term->word;
    if (term->is_detail || (strlen(word) < SHORTEST_PREFIX && is_number(word)))
        return DETAIL;
    return strlen(word) < SHORTEST_CODE                    ? VARIANT
           : epd_hints_maker(subject->hints, word).text[0] ? MAKERS_WORD
                                                           : NAME;
}

static unsigned weigh_word(const struct subject *subject, const struct epd_term *term,
                           struct epd_fit *fit)
{
    const struct epd_model *model = subject->model;
    const struct epd_word maker = epd_hints_maker(subject->hints, term->word);
    const double number = is_number(term->word) ? strtod(term->word, NULL) : -1;
    const bool is_own =
        is_in_title(model, term->word) || (*maker.text && is_in_title(model, maker.text)) ||
        (model && (number == model->glass.width || number == model->glass.height)) ||
        number == subject->box->inches;
    const bool is_on_board = any_mentions(&subject->box->boards, term->word) ||
                             (*maker.text && any_mentions(&subject->box->boards, maker.text));
    fit->closeness += is_own;
    fit->has_board |= is_on_board && !is_own;
    return is_own || is_on_board || is_in_codes(subject, term) ? weight_of_word(subject, term) : 0;
}

/* Sellers round: 2.66 inch glass goes as 2.6 and as 2.7. */
static unsigned weigh_inches(double wanted, double inches)
{
    const double miss = fabs(wanted - inches);
    const bool is_round = fabs(wanted * 10 - round(wanted * 10)) < 0.001 ||
                          fabs(inches * 10 - round(inches * 10)) < 0.001;
    return miss < 0.001 ? SIZE : is_round && miss < 0.065 ? ROUNDED_SIZE : 0;
}

static bool has_inks(const struct epd_palette *palette, const struct epd_term *term)
{
    unsigned inks = 0;
    for (size_t i = 0; i < palette->count; i++)
        inks |= 1U << palette->inks[i];
    return (inks & term->inks) == term->inks && palette->count >= term->least_inks &&
           palette->count <= term->most_inks;
}

static unsigned weigh(const struct subject *subject, const struct epd_term *term,
                      struct epd_fit *fit)
{
    const struct epd_model *model = subject->model;
    if (term->kind == EPD_TERM_WORD)
        return weigh_word(subject, term, fit);
    if (term->kind == EPD_TERM_INCHES)
        return weigh_inches(term->inches, subject->box->inches);
    if (!model)
        return 0;
    if (term->kind == EPD_TERM_MODE)
        return epd_model_has_mode(model, term->mode) ? DETAIL : 0;
    if (term->kind == EPD_TERM_INKS)
        return has_inks(&model->glass.pigments, term) ? INKS : 0;
    const unsigned long width = model->glass.width, height = model->glass.height;
    return (term->sides[0] == width && term->sides[1] == height) ||
                   (term->sides[0] == height && term->sides[1] == width)
               ? SIZE
               : 0;
}

static uint64_t terms_within(const struct epd_query *query, size_t first, size_t last)
{
    uint64_t terms = 0;
    for (size_t i = 0; i < query->term_count; i++)
        if (query->terms[i].first >= first && query->terms[i].last <= last)
            terms |= 1ULL << i;
    return terms;
}

/* The terms of the shortest run of pieces that spells the name, or none. */
static uint64_t spelling_of(const struct epd_query *query, const char *name, bool must_be_alone)
{
    for (size_t count = 1; count <= LONGEST_SPAN; count++)
        for (size_t first = 0, last = count - 1; last < query->piece_count; first++, last++)
            if ((!must_be_alone || is_alone(query, first, last)) &&
                epd_part_fits(name, epd_query_join(query, first, last).text))
                return terms_within(query, first, last);
    return 0;
}

static uint64_t find_part(const struct subject *subject)
{
    uint64_t terms = 0;
    for (size_t i = 0; i < subject->box->parts.count; i++)
        terms |= spelling_of(subject->query, subject->box->parts.items[i], false);
    for (size_t i = 0; subject->model && i < subject->model->alias_count; i++)
        terms |= spelling_of(subject->query, subject->model->aliases[i].text, true);
    return terms;
}

struct epd_fit epd_fit_of(const struct epd_query *query, const struct epd_hints *hints,
                          const struct epd_packaging *box, const struct epd_model *model)
{
    const struct subject subject = { query, hints, box, model };
    struct epd_fit fit = { .terms = find_part(&subject) };
    fit.has_part = fit.terms;
    fit.score = fit.has_part ? PART_NUMBER : 0;
    bool is_strong = fit.has_part, is_whole = true, asks_size = false, has_size = false;
    for (size_t i = 0; i < query->term_count; i++) {
        const struct epd_term *term = &query->terms[i];
        if (fit.terms >> i & 1) {
            fit.score += NAME;
            continue;
        }
        const unsigned weight = weigh(&subject, term, &fit);
        const bool is_size = (term->kind == EPD_TERM_INCHES && box->inches != 0) ||
                             (term->kind == EPD_TERM_PIXELS && model);
        fit.score += weight;
        fit.terms |= (uint64_t)(weight > 0) << i;
        is_whole &= weight > 0;
        is_strong |= weight >= MAKERS_WORD &&
                     (term->kind != EPD_TERM_WORD || strlen(term->word) >= SHORTEST_CODE);
        asks_size |= is_size;
        has_size |= is_size && weight;
    }
    if ((asks_size && !has_size) || !(is_strong || is_whole))
        fit.score = 0;
    if (model) {
        fit.closeness += spelling_of(query, model->name, true) ? EPD_MAX_PIECES : 0;
        /* Who names no colour most likely has none. */
        fit.closeness = (fit.closeness + 1) * EPD_INK_COUNT - (unsigned)model->glass.pigments.count;
    }
    return fit;
}
