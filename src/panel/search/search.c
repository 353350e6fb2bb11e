/* Finds a panel by the words on its box: keeps those that fit best, and says what they do not fit.
 */
#include "epd/search.h"

#include "fit.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SHORTEST_PART = 6, MOST_EDITS = 2, MOST_LOOKALIKES = 4, FEW = 8 };

struct found {
    char *path;
    size_t place; /* in the catalogue */
    unsigned closeness;
};

/* The known parts that are nearest to the chunk in which a term stands. */
struct lookalikes {
    size_t count, distance;
    struct epd_buffer text;
};

struct hunt {
    struct epd_query query;
    struct epd_hints hints;
    struct epd_fit best; /* its terms are those that all of the best fit */
    uint64_t known;      /* the terms that anything fits */
    bool knows_part;
    size_t count;
    struct found *found;
    struct lookalikes lookalikes[EPD_MAX_PIECES];
};

/* SIZE_MAX for a part that does not resemble the code. */
static size_t distance_of(const char *code, const char *part)
{
    const size_t shorter = strlen(code) < strlen(part) ? strlen(code) : strlen(part);
    const size_t distance = epd_name_distance(code, part);
    if (shorter < SHORTEST_PART)
        return SIZE_MAX;
    return strncasecmp(code, part, shorter) == 0 ? 0 : distance <= MOST_EDITS ? distance : SIZE_MAX;
}

static void note_lookalikes(struct hunt *hunt, size_t index, const struct epd_model *model)
{
    const struct epd_term *term = &hunt->query.terms[index];
    struct lookalikes *alike = &hunt->lookalikes[index];
    size_t first = term->first, last = term->last;
    if (term->kind != EPD_TERM_WORD || strlen(term->word) < 4 || !strpbrk(term->word, "0123456789"))
        return;
    if (strlen(term->word) < SHORTEST_PART)
        epd_query_widen(&hunt->query, &first, &last);
    const struct epd_word code = epd_query_join(&hunt->query, first, last);
    for (size_t i = 0; i < model->packaging.parts.count; i++) {
        const struct epd_word part = epd_part_number(model->packaging.parts.items[i]);
        const size_t distance = distance_of(code.text, epd_part_squeeze(part.text).text);
        if (distance == SIZE_MAX || (alike->count && distance > alike->distance))
            continue;
        if (distance < alike->distance) {
            epd_buffer_clear(&alike->text);
            alike->count = 0;
        }
        alike->distance = distance;
        if (alike->count++ < MOST_LOOKALIKES)
            epd_buffer_printf(&alike->text, "%s%s (%s, %ux%u)", alike->text.size ? ", " : "",
                              part.text, model->name, model->glass.width, model->glass.height);
    }
}

static void consider(struct hunt *hunt, const struct epd_model *model, struct found found)
{
    const struct epd_fit fit = epd_fit_of(&hunt->query, &hunt->hints, &model->packaging, model);
    hunt->known |= fit.terms;
    hunt->knows_part |= fit.has_part;
    for (size_t i = 0; i < hunt->query.term_count; i++)
        if (!(hunt->known >> i & 1))
            note_lookalikes(hunt, i, model);
    if (!fit.score || fit.score < hunt->best.score)
        return;
    if (fit.score > hunt->best.score) {
        hunt->best = fit;
        hunt->count = 0;
    }
    hunt->best.terms &= fit.terms;
    hunt->best.has_board |= fit.has_board;
    found.closeness = fit.closeness;
    hunt->found[hunt->count++] = found;
}

static void add_line(struct epd_buffer *lines, const char *start, size_t length)
{
    epd_buffer_printf(lines, "%.*s\n", (int)length, start);
}

/* A product without a descriptor is named if it fits as well as a few panels do. If it fits better,
 * they are no answer. */
static void note_lacking(struct hunt *hunt, struct epd_search *search)
{
    struct epd_lacking lacking = { 0 };
    struct epd_buffer notes = { 0 };
    unsigned best = hunt->best.score + (hunt->count > FEW);
    bool has_part = hunt->knows_part;
    while (epd_hints_next(&hunt->hints, &lacking)) {
        const struct epd_fit fit = epd_fit_of(&hunt->query, &hunt->hints, &lacking.box, NULL);
        hunt->known |= fit.terms;
        if (!fit.score || fit.score < best || !(fit.has_part ? !has_part : fit.has_board))
            continue;
        has_part |= fit.has_part;
        if (fit.score > best)
            epd_buffer_clear(&notes);
        best = fit.score;
        add_line(&notes, lacking.note, strlen(lacking.note));
    }
    if (notes.size && best > hunt->best.score)
        hunt->count = 0;
    search->notes = notes;
}

/* Such a number may stand for glass of another size or with other voltages, so nothing is offered.
 */
static void refuse_lookalikes(struct hunt *hunt, struct epd_search *search)
{
    for (size_t i = 0; i < hunt->query.term_count && !hunt->knows_part; i++) {
        size_t first = hunt->query.terms[i].first, last = hunt->query.terms[i].last;
        if (hunt->known >> i & 1 || !hunt->lookalikes[i].count)
            continue;
        epd_query_widen(&hunt->query, &first, &last);
        const char *start = hunt->query.pieces[first].start;
        epd_buffer_printf(&search->notes,
                          "No panel has the part number %.*s. It only resembles %s. Such a part "
                          "may differ in size or voltages.\n",
                          (int)(hunt->query.pieces[last].end - start), start,
                          epd_buffer_text(&hunt->lookalikes[i].text));
        hunt->count = 0;
    }
}

static void note_ignored(const struct hunt *hunt, struct epd_search *search)
{
    for (size_t i = 0; i < hunt->query.term_count; i++) {
        const struct epd_term *term = &hunt->query.terms[i];
        const char *start = hunt->query.pieces[term->first].start,
                   *end = hunt->query.pieces[term->last].end;
        if (hunt->best.terms >> i & 1)
            continue;
        /* A word may be just a part of its piece. */
        const char *word = term->kind == EPD_TERM_WORD ? strcasestr(start, term->word) : NULL;
        if (word && word < end)
            add_line(&search->ignored, word, strlen(term->word));
        else
            add_line(&search->ignored, start, (size_t)(end - start));
    }
}

static int compare_found(const void *one, const void *other)
{
    const struct found *first = one, *second = other;
    if (first->closeness != second->closeness)
        return first->closeness > second->closeness ? -1 : 1;
    return first->place < second->place ? -1 : 1;
}

static void keep_best(struct hunt *hunt, struct epd_catalogue *panels)
{
    qsort(hunt->found, hunt->count, sizeof *hunt->found, compare_found);
    for (size_t i = 0; i < hunt->count; i++)
        panels->paths[hunt->found[i].place] = NULL;
    for (size_t i = 0; i < panels->count; i++)
        free(panels->paths[i]);
    for (panels->count = 0; panels->count < hunt->count; panels->count++)
        panels->paths[panels->count] = hunt->found[panels->count].path;
}

static enum epd_status run(struct hunt *hunt, const char *typed, const struct epd_watcher *watcher,
                           struct epd_search *search, struct epd_error *err)
{
    EPD_TRY(epd_query_parse(typed, &hunt->query, err));
    EPD_TRY(epd_catalogue_list(&search->panels, err));
    if (!hunt->query.term_count)
        return EPD_OK;
    hunt->found = calloc(search->panels.count + 1, sizeof *hunt->found);
    if (!hunt->found)
        return epd_fail_memory(err);
    epd_hints_load(&hunt->hints);
    for (size_t i = 0; i < search->panels.count; i++) {
        struct epd_model *model = NULL;
        struct epd_error cause;
        if (epd_model_load(search->panels.paths[i], &model, &cause) == EPD_OK)
            consider(hunt, model, (struct found){ .path = search->panels.paths[i], .place = i });
        else
            epd_warn(watcher, "%s", cause.message);
        epd_model_free(model);
    }
    note_lacking(hunt, search);
    refuse_lookalikes(hunt, search);
    keep_best(hunt, &search->panels);
    if (hunt->count)
        note_ignored(hunt, search);
    search->is_by_board = hunt->count && hunt->best.has_board;
    EPD_TRY(epd_buffer_check(&search->ignored, err));
    return epd_buffer_check(&search->notes, err);
}

enum epd_status epd_search_run(const char *typed, const struct epd_watcher *watcher,
                               struct epd_search *search, struct epd_error *err)
{
    *search = (struct epd_search){ 0 };
    struct hunt *hunt = calloc(1, sizeof *hunt);
    if (!hunt)
        return epd_fail_memory(err);
    const enum epd_status status = run(hunt, typed, watcher, search, err);
    for (size_t i = 0; i < EPD_COUNT(hunt->lookalikes); i++)
        epd_buffer_free(&hunt->lookalikes[i].text);
    epd_hints_free(&hunt->hints);
    free(hunt->found);
    free(hunt);
    return status;
}

void epd_search_free(struct epd_search *search)
{
    epd_catalogue_free(&search->panels);
    epd_buffer_free(&search->ignored);
    epd_buffer_free(&search->notes);
}
