#include "diff_report.h"

#include "cli/output.h"

#include <stdio.h>
#include <string.h>

/* Without --verbose. */
enum { MOST_BYTES = 12, MOST_LINES = 8, MOST_NUMBERS = 6 };

struct phrase {
    char text[160];
};

static long number_in(const json_t *object, const char *key)
{
    return (long)json_integer_value(json_object_get(object, key));
}

static size_t shown_of(const struct cli *cli, size_t count, size_t most)
{
    return cli->args->values[OPT_VERBOSE] || count <= most + 1 ? count : most;
}

static void say_rest(struct cli *cli, size_t count)
{
    if (count)
        cli_say(cli, "     and %zu more; --verbose lists them", count);
}

/* A number or a word. */
static struct phrase spell(const json_t *object, const char *key)
{
    struct phrase phrase;
    const json_t *value = json_object_get(object, key);
    if (json_is_integer(value))
        snprintf(phrase.text, sizeof phrase.text, "%ld", number_in(object, key));
    else
        snprintf(phrase.text, sizeof phrase.text, "%s",
                 json_is_string(value) ? json_string_value(value) : "not sent");
    return phrase;
}

/* "3c border", or "3c border of the second chip". */
static struct phrase title_of(const json_t *difference, const char *otherwise)
{
    struct phrase phrase;
    const char *opcode = epd_json_string(difference, "opcode"),
               *name = epd_json_string(difference, "name");
    name = *name ? name : otherwise;
    snprintf(phrase.text, sizeof phrase.text, "%s%s%s%s", opcode, *opcode && *name ? " " : "", name,
             number_in(difference, "chip") ? " of the second chip" : "");
    return phrase;
}

static struct phrase spell_data(const json_t *difference, const char *key)
{
    struct phrase phrase = { "" };
    const char *hex = json_string_value(json_object_get(difference, key));
    const size_t size = hex ? strlen(hex) / 2 : 0;
    if (!size)
        snprintf(phrase.text, sizeof phrase.text, hex ? "sent without data" : "not sent");
    else if (size > MOST_BYTES)
        snprintf(phrase.text, sizeof phrase.text, "%zu bytes", size);
    else
        for (size_t i = 0; i < size; i++)
            snprintf(phrase.text + 3 * i, 4, i + 1 < size ? "%.2s " : "%.2s", hex + 2 * i);
    return phrase;
}

static void say_changed_bytes(struct cli *cli, const char *a, const char *b)
{
    size_t count = 0;
    for (size_t i = 0; a[2 * i] && b[2 * i]; i++)
        count += strncmp(a + 2 * i, b + 2 * i, 2) != 0;
    const size_t shown = shown_of(cli, count, MOST_LINES);
    for (size_t i = 0, said = 0; said < shown; i++) {
        if (strncmp(a + 2 * i, b + 2 * i, 2) != 0) {
            cli_say(cli, "     byte %zu: %.2s -> %.2s", i, a + 2 * i, b + 2 * i);
            said++;
        }
    }
    say_rest(cli, count - shown);
}

static void say_register(struct cli *cli, const json_t *difference)
{
    const json_t *fields = json_object_get(difference, "fields");
    const char *a = epd_json_string(difference, "a"), *b = epd_json_string(difference, "b");
    cli_say(cli, "  %s: %s -> %s", title_of(difference, "").text, spell_data(difference, "a").text,
            spell_data(difference, "b").text);
    for (size_t i = 0; i < json_array_size(fields); i++) {
        const json_t *field = json_array_get(fields, i);
        const char *summary = epd_json_string(field, "summary");
        cli_say(cli, "     %s: %s -> %s%s%s%s", epd_json_string(field, "name"),
                spell(field, "a").text, spell(field, "b").text, *summary ? "  (" : "", summary,
                *summary ? ")" : "");
    }
    if (strlen(a) / 2 > MOST_BYTES || strlen(b) / 2 > MOST_BYTES)
        say_changed_bytes(cli, a, b);
}

static struct phrase spell_totals(const json_t *totals)
{
    struct phrase phrase = { "no table from the host" };
    char duration[40] = "";
    if (number_in(totals, "duration_ms"))
        snprintf(duration, sizeof duration, ", about %ld ms", number_in(totals, "duration_ms"));
    if (json_is_object(totals))
        snprintf(phrase.text, sizeof phrase.text, "%ld frames%s, %s", number_in(totals, "frames"),
                 duration, epd_json_string(totals, "balance"));
    return phrase;
}

static void say_phase(struct cli *cli, const json_t *change)
{
    const json_t *tables = json_object_get(change, "tables");
    const char *phases = epd_json_string(change, "phases");
    struct epd_buffer place = { 0 };
    epd_buffer_printf(&place, "group %ld", number_in(change, "group"));
    if (*phases)
        epd_buffer_printf(&place, ", phase%s %s", phases[1] ? "s" : "", phases);
    for (size_t i = 0; i < json_array_size(tables); i++)
        epd_buffer_printf(&place, "%s%s", i ? ", " : " of ", epd_json_string_at(tables, i));
    cli_say(cli, "     %s: %s %s -> %s", epd_buffer_text(&place), epd_json_string(change, "what"),
            spell(change, "a").text, spell(change, "b").text);
    epd_buffer_free(&place);
}

static void say_other_byte(struct cli *cli, const json_t *change)
{
    cli_say(cli, "     byte %ld of table %s, outside the phases: %s -> %s",
            number_in(change, "byte"), epd_json_string(change, "opcode"), spell(change, "a").text,
            spell(change, "b").text);
}

static void say_some(struct cli *cli, const json_t *list, void (*say)(struct cli *, const json_t *))
{
    const size_t count = json_array_size(list), shown = shown_of(cli, count, MOST_LINES);
    for (size_t i = 0; i < shown; i++)
        say(cli, json_array_get(list, i));
    say_rest(cli, count - shown);
}

static void say_waveform(struct cli *cli, const json_t *difference)
{
    const json_t *a = json_object_get(difference, "a"), *b = json_object_get(difference, "b");
    if (json_equal(a, b))
        cli_say(cli, "  %s: %s in both", title_of(difference, "waveform").text,
                spell_totals(a).text);
    else
        cli_say(cli, "  %s: %s -> %s", title_of(difference, "waveform").text, spell_totals(a).text,
                spell_totals(b).text);
    say_some(cli, json_object_get(difference, "phases"), say_phase);
    say_some(cli, json_object_get(difference, "other_bytes"), say_other_byte);
}

static struct phrase spell_extent(const json_t *extent)
{
    struct phrase phrase = { "not written" };
    if (number_in(extent, "width"))
        snprintf(phrase.text, sizeof phrase.text, "%ldx%ld at %ld,%ld (%ld bytes)",
                 number_in(extent, "width"), number_in(extent, "height"),
                 number_in(extent, "ram_x"), number_in(extent, "ram_y"),
                 number_in(extent, "bytes"));
    else if (json_is_object(extent))
        snprintf(phrase.text, sizeof phrase.text, "%ld bytes", number_in(extent, "bytes"));
    return phrase;
}

static void say_plane(struct cli *cli, const json_t *difference)
{
    const struct phrase title = title_of(difference, "plane");
    const long pixels = number_in(difference, "pixels"), bytes = number_in(difference, "bytes");
    if (json_object_get(difference, "a"))
        cli_say(cli, "  %s: %s -> %s", title.text,
                spell_extent(json_object_get(difference, "a")).text,
                spell_extent(json_object_get(difference, "b")).text);
    if (pixels == 1)
        cli_say(cli, "  %s: 1 pixel differs, at x %ld, y %ld", title.text,
                number_in(difference, "left"), number_in(difference, "top"));
    else if (pixels)
        cli_say(cli, "  %s: %ld pixels differ, within x %ld..%ld, y %ld..%ld", title.text, pixels,
                number_in(difference, "left"), number_in(difference, "right"),
                number_in(difference, "top"), number_in(difference, "bottom"));
    else if (bytes)
        cli_say(cli, "  %s: %ld of the bytes %ld..%ld differ%s; -p or --size gives the pixels",
                title.text, bytes, number_in(difference, "first_byte"),
                number_in(difference, "last_byte"), bytes == 1 ? "s" : "");
    if (json_is_true(json_object_get(difference, "inverted")))
        cli_say(cli, "     one is the negative of the other");
}

static void append_numbers(const struct cli *cli, const json_t *pairs, size_t file,
                           struct epd_buffer *out)
{
    const size_t count = json_array_size(pairs), shown = shown_of(cli, count, MOST_NUMBERS);
    for (size_t i = 0; i < shown; i++) {
        const long number =
            (long)json_integer_value(json_array_get(json_array_get(pairs, i), file));
        if (number)
            epd_buffer_printf(out, "%s%ld",
                              i           ? ", "
                              : count > 1 ? "refreshes "
                                          : "refresh ",
                              number);
        else
            epd_buffer_printf(out, "the end");
    }
    if (shown < count)
        epd_buffer_printf(out, " and %zu more", count - shown);
}

static void say_heading(struct cli *cli, const json_t *pairs)
{
    struct epd_buffer a = { 0 }, b = { 0 };
    append_numbers(cli, pairs, 0, &a);
    append_numbers(cli, pairs, 1, &b);
    bool are_in_step = true;
    for (size_t i = 0; i < json_array_size(pairs); i++)
        are_in_step &= json_equal(json_array_get(json_array_get(pairs, i), 0),
                                  json_array_get(json_array_get(pairs, i), 1)) != 0;
    if (are_in_step)
        cli_say(cli, "At %s:", epd_buffer_text(&a));
    else
        cli_say(cli, "At %s of %s and %s of %s:", epd_buffer_text(&a), cli->args->operands[0],
                epd_buffer_text(&b), cli->args->operands[1]);
    epd_buffer_free(&a);
    epd_buffer_free(&b);
}

static void say_difference(struct cli *cli, const json_t *difference, bool has_heading)
{
    const char *kind = epd_json_string(difference, "kind");
    if (strcmp(kind, "register") == 0)
        say_register(cli, difference);
    else if (strcmp(kind, "waveform") == 0)
        say_waveform(cli, difference);
    else if (strcmp(kind, "plane") == 0)
        say_plane(cli, difference);
    else if (strcmp(kind, "violations") == 0)
        cli_say(cli, "Their violations of the chip's rules differ.");
    else
        cli_say(cli, "%s%s: %s -> %s", has_heading ? "  " : "", title_of(difference, kind).text,
                spell(difference, "a").text, spell(difference, "b").text);
}

static bool are_lut_files(const json_t *files)
{
    return strcmp(epd_json_string(json_array_get(files, 0), "format"), "lut") == 0 &&
           strcmp(epd_json_string(json_array_get(files, 1), "format"), "lut") == 0;
}

void cli_say_differences(struct cli *cli)
{
    const json_t *differences = json_object_get(cli->out.result, "differences"), *heading = NULL;
    const bool has_refreshes = !are_lut_files(json_object_get(cli->out.result, "files"));
    const char *controller = epd_json_string(cli->out.result, "controller");
    cli_say(cli, "%s -> %s%s%s", cli->args->operands[0], cli->args->operands[1],
            *controller ? ", with the names of the " : "", controller);
    for (size_t i = 0; i < json_array_size(differences); i++) {
        const json_t *difference = json_array_get(differences, i),
                     *pairs = json_object_get(difference, "refreshes");
        if (has_refreshes && json_array_size(pairs) && !json_equal(pairs, heading))
            say_heading(cli, pairs);
        heading = pairs;
        say_difference(cli, difference, json_array_size(pairs));
    }
}
