#include "notation.h"

#include <stdlib.h>
#include <string.h>

static void format_group(const struct epd_spelt_group *spelt, bool keeps_empty,
                         struct epd_buffer *out)
{
    const struct epd_group *group = &spelt->group;
    const char *separator = "";
    epd_buffer_printf(out, " [");
    for (size_t first = 0; first < spelt->phase_count; first += 2) {
        const unsigned runs = group->pair_repeat[first / 2];
        const bool is_shown = keeps_empty || epd_group_phase_frames(group, first) +
                                                 epd_group_phase_frames(group, first + 1);
        if (!is_shown)
            continue;
        if (runs != 1) {
            epd_buffer_printf(out, "%s(", separator);
            separator = "";
        }
        for (size_t p = first; p < first + 2 && p < spelt->phase_count; p++) {
            if (!keeps_empty && !group->phases[p].frames)
                continue;
            epd_buffer_printf(out, "%s%c:%u", separator, spelt->symbols[p],
                              group->phases[p].frames);
            separator = " ";
        }
        if (runs != 1)
            epd_buffer_printf(out, ")x%u", runs);
    }
    epd_buffer_printf(out, spelt->phase_count && group->repeat != 1 ? "]x%u" : "]", group->repeat);
}

void epd_spelt_group_format(const struct epd_spelt_group *spelt, struct epd_buffer *out)
{
    format_group(spelt, true, out);
}

void epd_channel_describe(const struct epd_channel *channel, struct epd_buffer *out)
{
    for (size_t i = 0; i < channel->group_count; i++) {
        struct epd_spelt_group spelt = { .group = channel->groups[i],
                                         .phase_count = EPD_COUNT(spelt.symbols) };
        for (size_t p = 0; p < spelt.phase_count; p++)
            spelt.symbols[p] = *epd_level_symbol(spelt.group.phases[p].level);
        format_group(&spelt, false, out);
    }
}

static void skip_blanks(const char **cursor)
{
    static const char no_break_space[] = "\xc2\xa0";
    for (*cursor += strspn(*cursor, " \t,"); strncmp(*cursor, no_break_space, 2) == 0;
         *cursor += strspn(*cursor, " \t,"))
        *cursor += 2;
}

static bool take(const char **cursor, const char *token)
{
    if (strncmp(*cursor, token, strlen(token)) != 0)
        return false;
    *cursor += strlen(token);
    skip_blanks(cursor);
    return true;
}

static enum epd_status fail_at(const char *cursor, const char *wanted, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "expected %s at %s%.20s%s; groups look like [+:18] [(+:5 -:5)x2 0:1]x3", wanted,
                    *cursor ? "\"" : "the end of the line", cursor, *cursor ? "\"" : "");
}

static enum epd_status take_number(const char **cursor, const char *what, unsigned *number,
                                   struct epd_error *err)
{
    enum { MOST_DIGITS = 9 };
    const size_t digits = strspn(*cursor, "0123456789");
    if (!digits || digits > MOST_DIGITS || (*cursor)[digits] == ':')
        return fail_at(*cursor, what, err);
    *number = (unsigned)strtoul(*cursor, NULL, 10);
    *cursor += digits;
    skip_blanks(cursor);
    return EPD_OK;
}

static enum epd_status take_runs(const char **cursor, unsigned *runs, struct epd_error *err)
{
    *runs = 1;
    return take(cursor, "x") || take(cursor, "X") || take(cursor, "\xc3\x97")
               ? take_number(cursor, "a number of repeats", runs, err)
               : EPD_OK;
}

static enum epd_status take_phase(const char **cursor, struct epd_spelt_group *spelt,
                                  struct epd_error *err)
{
    const size_t p = spelt->phase_count;
    if (p == EPD_COUNT(spelt->symbols))
        return epd_fail(err, EPD_ERR_INPUT,
                        "no chip has more than %zu phases in a group; start another group", p);
    /* A word processor makes a minus sign or a dash of the hyphen. */
    if (take(cursor, "\xe2\x88\x92") || take(cursor, "\xe2\x80\x93"))
        spelt->symbols[p] = '-';
    else if (epd_level_of_symbol(**cursor) < EPD_LEVEL_COUNT)
        spelt->symbols[p] = *(*cursor)++;
    else
        return fail_at(*cursor, "a level (+, -, 0, w, v or z) or a closing bracket", err);
    skip_blanks(cursor);
    if (!take(cursor, ":"))
        return fail_at(*cursor, "a colon", err);
    spelt->phase_count++;
    return take_number(cursor, "a number of frames", &spelt->group.phases[p].frames, err);
}

/* Phases repeat in fixed pairs, so what is in parentheses gets a pair to itself. */
static enum epd_status take_pair(const char **cursor, struct epd_spelt_group *spelt,
                                 struct epd_error *err)
{
    const size_t first = spelt->phase_count + spelt->phase_count % 2;
    spelt->phase_count = first;
    do
        EPD_TRY(take_phase(cursor, spelt, err));
    while (spelt->phase_count < first + 2 && **cursor != ')');
    if (!take(cursor, ")"))
        return fail_at(*cursor, "\")\", since only two phases can repeat together,", err);
    spelt->phase_count = first + 2;
    return take_runs(cursor, &spelt->group.pair_repeat[first / 2], err);
}

enum epd_status epd_spelt_group_parse(const char **cursor, struct epd_spelt_group *spelt,
                                      struct epd_error *err)
{
    *spelt = (struct epd_spelt_group){ .group.pair_repeat = { 1, 1, 1, 1 } };
    memset(spelt->symbols, '0', sizeof spelt->symbols);
    if (!take(cursor, "["))
        return fail_at(*cursor, "\"[\"", err);
    while (!take(cursor, "]"))
        EPD_TRY(take(cursor, "(") ? take_pair(cursor, spelt, err) : take_phase(cursor, spelt, err));
    return take_runs(cursor, &spelt->group.repeat, err);
}
