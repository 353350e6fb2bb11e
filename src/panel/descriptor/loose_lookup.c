/* Finds a panel by an alias, a part number or a product number, and suggests names where none fits.
 * It reads only the top of each file, so that one broken descriptor hides no other. */
#include "hints.h"
#include "lookup.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MOST_EDITS = 4, MOST_SUGGESTIONS = 6, MOST_PARTS = 8, SHORTEST_PRODUCT_NUMBER = 4 };

struct candidate {
    char name[EPD_PANEL_NAME_SIZE], tell[120];
    size_t distance; /* the edits to the nearest of its names; a part of one counts as one */
    bool has_number; /* as its part number, or as the product number of one of its boards */
};

static void consider(struct candidate *candidate, const char *wanted, const char *name)
{
    const size_t distance = epd_name_distance(wanted, name);
    candidate->distance = distance < candidate->distance ? distance : candidate->distance;
}

/* As in "Adafruit 4197", with or without the maker. A board that is named only by its size has been
 * sold with many kinds of glass, so its name must not choose one. */
static bool is_product_number(const char *wanted, const char *board)
{
    const char *blank = strrchr(board, ' '), *number = blank ? blank + 1 : board;
    const char *digits = number + (isalpha((uint8_t)*number) != 0);
    return strlen(number) >= SHORTEST_PRODUCT_NUMBER && !digits[strspn(digits, "0123456789")] &&
           (epd_name_equal(wanted, number) || epd_name_equal(wanted, board));
}

/* FPC-7510 and FPC7510 are on different panels, so only a pattern ignores the hyphens. */
static bool is_part_number(const char *wanted, const char *part)
{
    return strchr(part, '*') ? epd_part_fits(part, wanted) : epd_name_equal(wanted, part);
}

static struct candidate examine(const char *wanted, const char *path)
{
    struct candidate candidate = { .distance = SIZE_MAX };
    epd_panel_name(path, candidate.name);
    if (strcasestr(candidate.name, wanted))
        candidate.distance = 1;
    consider(&candidate, wanted, candidate.name);

    struct epd_text text = { 0 };
    (void)epd_text_load(path, EPD_MAX_DESCRIPTOR_BYTES, &text, NULL);
    for (size_t i = 0; i < text.count && text.lines[i].text[0] != '['; i++) {
        const char *cursor = text.lines[i].text;
        const struct epd_word key = epd_word_key(&cursor);
        while (epd_word_is(&key, "alias") && *cursor)
            consider(&candidate, wanted, epd_word_next(&cursor).text);
        candidate.has_number |= (epd_word_is(&key, "part") && is_part_number(wanted, cursor)) ||
                                (epd_word_is(&key, "board") && is_product_number(wanted, cursor));
        if (epd_word_is(&key, "tell") || (epd_word_is(&key, "title") && !*candidate.tell))
            snprintf(candidate.tell, sizeof candidate.tell, "%s", cursor);
    }
    epd_text_free(&text);
    return candidate;
}

struct findings {
    const char *named, *with_part;
    size_t part_count, near_count, least;
    struct epd_buffer parts, near;
};

static void weigh(const char *wanted, const char *path, struct findings *found)
{
    const struct candidate candidate = examine(wanted, path);
    if (candidate.distance == 0)
        found->named = path;
    if (candidate.has_number && found->part_count++ < MOST_PARTS) {
        found->with_part = path;
        epd_buffer_printf(&found->parts, "%s%s (%s)", found->parts.size ? "; " : "", candidate.name,
                          candidate.tell);
    }
    if (candidate.distance < found->least) {
        epd_buffer_clear(&found->near);
        found->near_count = 0;
        found->least = candidate.distance;
    }
    if (candidate.distance == found->least && found->near_count++ < MOST_SUGGESTIONS)
        epd_buffer_printf(&found->near, "%s%s", found->near.size ? ", " : " did you mean ",
                          candidate.name);
}

static bool is_lacking(const char *wanted, struct epd_error *err)
{
    struct epd_hints hints;
    struct epd_lacking lacking = { 0 };
    bool found = false;
    epd_hints_load(&hints);
    while (!found && epd_hints_next(&hints, &lacking))
        for (size_t i = 0; i < lacking.box.parts.count; i++)
            found |= epd_part_fits(lacking.box.parts.items[i], wanted);
    if (found)
        epd_error_set(err, "there is no panel \"%.100s\". %s", wanted, lacking.note);
    epd_hints_free(&hints);
    return found;
}

static enum epd_status conclude(const char *wanted, const struct findings *found, char *path,
                                struct epd_error *err)
{
    if (found->named || found->part_count == 1)
        return epd_path_format(path, err, "%s", found->named ? found->named : found->with_part);
    if (found->part_count)
        return epd_fail(
            err, EPD_ERR_INPUT, "%zu panels have the number %.100s; use one of these names: %s%s",
            found->part_count, wanted, epd_buffer_text(&found->parts),
            found->part_count > MOST_PARTS ? "; \"epdctl panels NUMBER\" lists the rest" : "");
    if (is_lacking(wanted, err))
        return EPD_ERR_INPUT;
    return epd_fail(err, EPD_ERR_INPUT,
                    "there is no panel \"%.100s\";%s%s \"epdctl panels WORD...\" finds one by the "
                    "words on its box",
                    wanted, epd_buffer_text(&found->near), found->near_count ? "?" : "");
}

enum epd_status epd_lookup_loosely(const char *name, char *path, struct epd_error *err)
{
    struct epd_catalogue catalogue;
    struct findings found = { .least =
                                  strlen(name) / 2 < MOST_EDITS ? strlen(name) / 2 : MOST_EDITS };
    enum epd_status status = epd_catalogue_list(&catalogue, err);
    for (size_t i = 0; i < catalogue.count && !found.named; i++)
        weigh(name, catalogue.paths[i], &found);
    if (status == EPD_OK)
        status = conclude(name, &found, path, err);
    epd_buffer_free(&found.parts);
    epd_buffer_free(&found.near);
    epd_catalogue_free(&catalogue);
    return status;
}
