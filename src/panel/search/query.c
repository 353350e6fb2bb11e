#include "query.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

enum { LONGEST_PHRASE = 3, MOST_TERMS_OF_A_PIECE = 5 };
enum { RED = 1U << EPD_INK_RED, YELLOW = 1U << EPD_INK_YELLOW };
enum { BLACK_AND_WHITE = 1U << EPD_INK_BLACK | 1U << EPD_INK_WHITE };

/* What fits every panel, and sellers' praise that could meet a word of some title by chance. */
static const char fillers[] =
    "a and by chip display displays eink electronic epaper epd for full high in inch inches ink "
    "inks "
    "low module of on only panel paper pixel pixels raw screen size spi studio the version wide "
    "with";
static const char inch_marks[] = "inches inch zoll in \" '' ″ ”";

static bool is_among(const char *word, const char *list)
{
    const size_t length = strlen(word);
    for (const char *at = list; length && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

static bool is_digit(char letter)
{
    return isdigit((uint8_t)letter);
}

/* A point or a comma belongs to a number, as in 2,9, or to a revision, as in rev.b. */
static bool separates(const char *typed, const char *at)
{
    if (*at == '.' && at - typed >= 3 && strncasecmp(at - 3, "rev", 3) == 0)
        return false;
    if (*at == '.' || *at == ',')
        return at == typed || !is_digit(at[-1]) || !is_digit(at[1]);
    return isspace((uint8_t)*at) || strchr("-_/\\()[];:+&|", *at);
}

static enum epd_status fail_too_long(struct epd_error *err)
{
    return epd_fail(
        err, EPD_ERR_INPUT,
        "there are too many words for a search; keep the size, the maker and the numbers");
}

/* Flex cables add their revision without a blank. */
static bool ends_piece(const char *typed, const char *at)
{
    return !*at || separates(typed, at) || (is_digit(at[-1]) && strncasecmp(at, "rev", 3) == 0);
}

static enum epd_status split(const char *typed, struct epd_query *query, struct epd_error *err)
{
    unsigned chunk = 0;
    for (const char *at = typed; *at;) {
        if (separates(typed, at)) {
            chunk += isspace((uint8_t)*at) || *at == ',';
            at++;
            continue;
        }
        if (query->piece_count == EPD_MAX_PIECES)
            return fail_too_long(err);
        struct epd_piece *piece = &query->pieces[query->piece_count++];
        *piece = (struct epd_piece){ .start = at, .chunk = chunk };
        do {
            if ((size_t)(at - piece->start) < sizeof piece->text - 1)
                piece->text[at - piece->start] = (char)tolower((uint8_t)*at);
        } while (!ends_piece(typed, ++at));
        piece->end = at;
    }
    return EPD_OK;
}

void epd_query_widen(const struct epd_query *query, size_t *first, size_t *last)
{
    while (*first && query->pieces[*first - 1].chunk == query->pieces[*first].chunk)
        --*first;
    while (*last + 1 < query->piece_count &&
           query->pieces[*last + 1].chunk == query->pieces[*last].chunk)
        ++*last;
}

struct epd_word epd_query_join(const struct epd_query *query, size_t first, size_t last)
{
    struct epd_word joined = { "" };
    for (size_t i = first; i <= last; i++)
        strncat(joined.text, query->pieces[i].text, sizeof joined.text - 1 - strlen(joined.text));
    return joined;
}

static size_t inch_mark_length(const char *text)
{
    for (const char *mark = inch_marks; *mark; mark += *mark == ' ') {
        const size_t length = strcspn(mark, " ");
        if (strncmp(text, mark, length) == 0)
            return length;
        mark += length;
    }
    return 0;
}

/* Returns what follows "2.9", "2,9inch", "2in9", "epd2in9" or "4inch", or else NULL. */
static const char *read_inches(const char *word, double *inches)
{
    word += strncmp(word, "epd", 3) == 0 ? 3 : 0;
    const size_t whole = strspn(word, DIGITS);
    const char *point = word + whole;
    const char *fraction =
        point + (strncmp(point, "in", 2) == 0 ? 2 : *point == '.' || *point == ',');
    const size_t digits = strspn(fraction, DIGITS);
    const char *mark = digits ? fraction + digits : point, *rest = mark + inch_mark_length(mark);
    if (!whole || whole > 2 || digits > 2 || (!digits && rest == mark) ||
        is_among(rest, "v mm cm") || *rest == '.')
        return NULL;
    *inches = (double)strtol(word, NULL, 10) +
              (digits ? (double)strtol(fraction, NULL, 10) / (digits == 1 ? 10 : 100) : 0);
    return rest;
}

static bool read_pixels(const char *word, unsigned long *sides)
{
    char *sign, *end;
    sides[0] = strtoul(word, &sign, 10);
    const size_t length = *sign == 'x' || *sign == '*'           ? 1
                          : strncmp(sign, "×", strlen("×")) == 0 ? strlen("×")
                                                                 : 0;
    sides[1] = strtoul(sign + length, &end, 10);
    return length && sides[0] && sides[1] && (!*end || is_among(end, "px pixels"));
}

/* The number before a word for colours, or 0. */
static size_t read_ink_count(const char *word)
{
    static const char *const numbers[] = {
        "", "", "2 two dual bi", "3 three tri", "4 four quad", "", "6 six", "7 seven"
    };
    for (size_t length = 1; length < strlen(word); length++) {
        char number[EPD_PIECE_SIZE];
        snprintf(number, sizeof number, "%.*s", (int)length, word);
        for (size_t count = 0; count < EPD_COUNT(numbers); count++)
            if (is_among(number, numbers[count]) &&
                is_among(word + length, "color colors colour colours ink inks"))
                return count;
    }
    return 0;
}

static bool read_inks(const char *word, struct epd_term *term)
{
    static const struct {
        const char *words;
        unsigned inks;
        size_t least, most;
    } kinds[] = {
        { "color colour colors colours multicolor multicolour", 0, 3, EPD_INK_COUNT },
        { "fullcolor fullcolour", 0, 6, EPD_INK_COUNT },
        { "mono monochrome bw blackwhite", 0, 2, 2 },
        { "tri", 0, 3, 3 },
        { "bwr rbw", RED, 3, 3 },
        { "bwy ybw", YELLOW, 3, 3 },
        { "quad bwry bwyr rybw", 0, 4, 4 },
        { "e6 spectra6", 0, 6, 6 },
        { "acep", 0, 7, 7 },
    };
    term->least_inks = term->most_inks = read_ink_count(word);
    for (size_t i = 0; i < EPD_COUNT(kinds); i++) {
        if (is_among(word, kinds[i].words)) {
            term->inks = kinds[i].inks;
            term->least_inks = kinds[i].least;
            term->most_inks = kinds[i].most;
        }
    }
    return term->least_inks;
}

/* "V2", "version 2" and "V2.0" all give v2. A revision is kept from passing as inches. */
static bool read_version(const char *word, struct epd_term *term)
{
    const size_t letters = strcspn(word, DIGITS);
    char prefix[EPD_PIECE_SIZE];
    snprintf(prefix, sizeof prefix, "%.*s", (int)letters, word);
    const char *number = word + letters;
    if (!*number || number[strspn(number, DIGITS ".")] || !is_among(prefix, "v ver version rev"))
        return false;
    const size_t length = strcmp(number + 1, ".0") == 0 ? 1 : strlen(number);
    snprintf(term->word, sizeof term->word, "%s%.*s", *prefix == 'r' ? "rev" : "v", (int)length,
             number);
    return true;
}

/* Whether the whole word has a meaning of its own. */
static bool read_fact(const char *word, struct epd_term *term)
{
    const char *rest = read_inches(word, &term->inches);
    if (rest && !*rest)
        term->kind = EPD_TERM_INCHES;
    else if (read_pixels(word, term->sides))
        term->kind = EPD_TERM_PIXELS;
    else if (is_among(word, "gray grey grayscale greyscale 4gray 4grey 4grayscale 4greyscale"))
        *term = (struct epd_term){
            .kind = EPD_TERM_MODE, term->first, term->last, .mode = EPD_MODE_GRAY4
        };
    else if (epd_mode_parse(word, &term->mode, NULL) == EPD_OK)
        term->kind = EPD_TERM_MODE;
    else if (read_inks(word, term))
        term->kind = EPD_TERM_INKS;
    else
        return read_version(word, term);
    return true;
}

static void add_term(struct epd_query *query, const struct epd_term *term)
{
    query->terms[query->term_count++] = *term;
}

static void add_word(struct epd_query *query, size_t piece, const char *word, size_t length)
{
    struct epd_term term = { .first = piece, .last = piece };
    snprintf(term.word, sizeof term.word, "%.*s", (int)length, word);
    if (length && !is_among(term.word, fillers))
        add_term(query, &term);
}

/* Drivers and ESPHome run a size, the letters of a variant and a version together: 7.50inbV2alt. */
static void add_compound(struct epd_query *query, size_t piece)
{
    const char *word = query->pieces[piece].text;
    struct epd_term size = { .kind = EPD_TERM_INCHES, .first = piece, .last = piece };
    const char *rest = read_inches(word, &size.inches);
    if (rest)
        add_term(query, &size);
    const char *letters = rest ? rest : word, *version = letters + strspn(letters, "bcdefghk");
    const bool has_version = *version == 'v' && is_digit(version[1]) && !is_digit(version[2]);
    if (version - letters > 2 || !(has_version || strcmp(letters, "bc") == 0)) {
        add_word(query, piece, letters, strlen(letters));
        return;
    }
    for (; letters < version; letters++)
        add_word(query, piece, letters, 1);
    if (has_version) {
        add_word(query, piece, version, 2);
        const size_t tail = query->term_count;
        add_word(query, piece, version + 2, strlen(version + 2));
        if (tail < query->term_count)
            query->terms[tail].is_detail = true;
    }
}

/* Two numbers stay two, and a bracket ends a phrase: "(E) paper" has a variant. */
static bool may_join(const struct epd_query *query, size_t first, size_t last)
{
    for (const struct epd_piece *piece = query->pieces + first; piece < query->pieces + last;
         piece++)
        if (*piece->end == ')' || (is_digit(piece->end[-1]) && is_digit(*piece[1].start)))
            return false;
    return true;
}

/* Returns the number of pieces that it took, or 0. */
static size_t add_phrase(struct epd_query *query, size_t first)
{
    for (size_t count = LONGEST_PHRASE; count; count--) {
        struct epd_term term = { .first = first, .last = first + count - 1 };
        if (term.last >= query->piece_count || !may_join(query, first, term.last))
            continue;
        const struct epd_word phrase = epd_query_join(query, first, term.last);
        if (is_among(phrase.text, fillers))
            return count;
        if (read_fact(phrase.text, &term)) {
            add_term(query, &term);
            return count;
        }
    }
    return 0;
}

/* Names of inks in a row make one term. With black or white among them, they are all the inks. */
static size_t add_ink_names(struct epd_query *query, size_t first)
{
    struct epd_term term = { .kind = EPD_TERM_INKS, .first = first, .most_inks = EPD_INK_COUNT };
    enum epd_ink ink;
    for (size_t i = first; i < query->piece_count; i++) {
        if (epd_ink_find(query->pieces[i].text, &ink)) {
            term.inks |= 1U << ink;
            term.last = i;
        } else if (!term.inks || strcmp(query->pieces[i].text, "and") != 0) {
            break;
        }
    }
    if (!term.inks)
        return 0;
    if (term.inks & BLACK_AND_WHITE)
        term.most_inks = (size_t)__builtin_popcount(term.inks | BLACK_AND_WHITE);
    add_term(query, &term);
    return term.last - first + 1;
}

enum epd_status epd_query_parse(const char *typed, struct epd_query *query, struct epd_error *err)
{
    query->piece_count = query->term_count = 0;
    EPD_TRY(split(typed, query, err));
    for (size_t i = 0, taken; i < query->piece_count; i += taken ? taken : 1) {
        if (query->term_count + MOST_TERMS_OF_A_PIECE > EPD_COUNT(query->terms))
            return fail_too_long(err);
        taken = add_ink_names(query, i);
        if (!taken)
            taken = add_phrase(query, i);
        if (!taken)
            add_compound(query, i);
    }
    return EPD_OK;
}
