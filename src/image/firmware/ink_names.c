#include "ink_names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct ink_name {
    bool has_ink;
    enum epd_ink ink;
    struct epd_array_group picture; /* the name without the ink */
};

/* Returns the length of the ink's word at `at`, or 0. A word ends where the letters do, or where
 * their case changes, as in BWbasemap. */
static size_t match_ink(const char *at, const char *word)
{
    size_t length = 0;
    for (; word[length]; length++)
        if (tolower((uint8_t)at[length]) != (word[length] == '-' ? '_' : word[length]))
            return 0;
    const uint8_t last = (uint8_t)at[length - 1], next = (uint8_t)at[length];
    return !isalpha(next) || (length > 1 && !islower(last) != !islower(next)) ? length : 0;
}

static size_t find_ink(const char *at, enum epd_ink *ink)
{
    static const struct {
        const char *word;
        enum epd_ink ink;
    } short_names[] = {
        { "b", EPD_INK_BLACK },
        { "bw", EPD_INK_BLACK },
        { "r", EPD_INK_RED },
        { "rw", EPD_INK_RED },
        { "ry", EPD_INK_RED },
        { "y", EPD_INK_YELLOW },
        { "yw", EPD_INK_YELLOW },
        { "dark-grey", EPD_INK_DARK_GRAY },
        { "light-grey", EPD_INK_LIGHT_GRAY },
    };
    size_t length = 0;
    for (size_t i = 0; !length && i < EPD_INK_COUNT + EPD_COUNT(short_names); i++) {
        *ink = i < EPD_INK_COUNT ? (enum epd_ink)i : short_names[i - EPD_INK_COUNT].ink;
        if (*ink != EPD_INK_WHITE)
            length = match_ink(at, i < EPD_INK_COUNT ? epd_ink_name(*ink)
                                                     : short_names[i - EPD_INK_COUNT].word);
    }
    return length;
}

/* By the last word that is an ink, as in logo_red, logo_ry, gImage_RW1 or logoRed. */
static struct ink_name parse_name(const char *name)
{
    struct ink_name parsed = { 0 };
    for (size_t at = strlen(name); at-- && !parsed.has_ink;) {
        const bool follows_bar = at && name[at - 1] == '_';
        const bool starts_word =
            !at || follows_bar || (isupper((uint8_t)name[at]) && islower((uint8_t)name[at - 1]));
        const size_t length = starts_word ? find_ink(name + at, &parsed.ink) : 0;
        const char *tail = name + at + length;
        parsed.has_ink = length;
        snprintf(parsed.picture.name, sizeof parsed.picture.name, "%.*s%s",
                 (int)(at - (follows_bar && strchr("_@", *tail))), name,
                 tail + (!at && *tail == '_'));
    }
    if (!*parsed.picture.name)
        strcpy(parsed.picture.name, "picture");
    return parsed;
}

/* Arrays that differ only in their ink make one picture, if one of them is the black one. Lists of
 * pointers, which start with no number, are not offered. */
static void group_arrays(const struct epd_source *source, struct ink_name *names,
                         struct epd_array_group *groups)
{
    const struct epd_array *arrays = source->arrays;
    for (size_t i = 0; i < source->count; i++) {
        names[i] = parse_name(arrays[i].name);
        if (arrays[i].bytes.size || source->count == 1 || strchr(arrays[i].name, '@'))
            memcpy(groups[i].name, arrays[i].name, sizeof groups[i].name);
    }
    for (size_t i = 0; i < source->count; i++) {
        const char *picture = names[i].picture.name;
        if (!names[i].has_ink || names[i].ink != EPD_INK_BLACK || epd_source_find(source, picture))
            continue;
        unsigned inks = 0;
        for (size_t k = 0; k < source->count; k++) {
            if (!names[k].has_ink || strcmp(names[k].picture.name, picture) != 0 ||
                arrays[k].bytes.size != arrays[i].bytes.size || inks >> names[k].ink & 1)
                continue;
            inks |= 1U << names[k].ink;
            groups[k] = names[i].picture;
        }
        /* Alone, logo_black is still the picture logo, but gImage_BW1 keeps its name. */
        if (inks == 1U << EPD_INK_BLACK && strncmp(arrays[i].name, picture, strlen(picture)) != 0)
            memcpy(groups[i].name, arrays[i].name, sizeof groups[i].name);
    }
}

static enum epd_status choose(const struct epd_source *source,
                              const struct epd_picture_options *options,
                              const struct ink_name *names, const struct epd_array_group *groups,
                              const struct epd_array **arrays, struct epd_error *err)
{
    size_t first;
    const char *wanted = options->array;
    if (options->array_is_hint &&
        epd_source_choose(source, groups, NULL, "", &first, NULL) == EPD_OK)
        wanted = NULL;
    EPD_TRY(epd_source_choose(source, groups, wanted, "picture", &first, err));
    const struct epd_array *lone = epd_source_find(source, wanted ? wanted : groups[first].name);
    for (size_t i = 0; i < source->count; i++)
        if (names[i].has_ink && strcmp(groups[i].name, groups[first].name) == 0)
            arrays[names[i].ink] = &source->arrays[i];
    /* Of a pair, a layer takes the array in its own ink. */
    if (options->is_layer && arrays[options->layer_ink])
        lone = arrays[options->layer_ink];
    for (enum epd_ink ink = 0; lone && ink < EPD_INK_COUNT; ink++)
        arrays[ink] = ink == EPD_INK_BLACK ? lone : NULL;
    return EPD_OK;
}

enum epd_status epd_arrays_choose(const struct epd_source *source,
                                  const struct epd_picture_options *options,
                                  const struct epd_array *arrays[EPD_INK_COUNT],
                                  struct epd_error *err)
{
    struct ink_name *names = calloc(source->count + 1, sizeof *names);
    struct epd_array_group *groups = calloc(source->count + 1, sizeof *groups);
    if (names && groups)
        group_arrays(source, names, groups);
    const enum epd_status status = names && groups
                                       ? choose(source, options, names, groups, arrays, err)
                                       : epd_fail_memory(err);
    free(groups);
    free(names);
    return status;
}
