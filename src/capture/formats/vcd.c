/* Value change dumps (IEEE 1364), of which only the one-bit variables matter. */
#include "formats.h"

#include "capture/roles.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CODE_SIZE = 16, LONGEST_SECTION_BYTES = 4096 };

struct dump {
    struct epd_lines *reader;
    struct epd_levels *levels;
    char *rest; /* of the line */
    char codes[EPD_MAX_CAPTURE_CHANNELS][CODE_SIZE];
    bool has_time;
    uint64_t first_time;
};

/* Gives NULL at the end. */
static enum epd_status next_word(struct dump *dump, char **word, struct epd_error *err)
{
    for (*word = NULL; !*word || !**word; *word = strsep(&dump->rest, " \t")) {
        if (!dump->rest)
            EPD_TRY(epd_lines_next(dump->reader, &dump->rest, err));
        if (!dump->rest) {
            *word = NULL;
            break;
        }
    }
    return EPD_OK;
}

/* Takes the words up to $end, and keeps as many as fit. */
static enum epd_status read_section(struct dump *dump, char *text, struct epd_error *err)
{
    *text = '\0';
    for (size_t length = 0;;) {
        char *word;
        EPD_TRY(next_word(dump, &word, err));
        if (!word || strcmp(word, "$end") == 0)
            return EPD_OK;
        if (length + strlen(word) + 1 < LONGEST_SECTION_BYTES)
            length += (size_t)sprintf(text + length, "%s ", word);
    }
}

static enum epd_status take_timescale(struct dump *dump, const char *text, struct epd_error *err)
{
    static const char *const units[] = { "s ", "ms ", "us ", "ns ", "ps ", "fs " };
    char *unit;
    const double count = strtod(text, &unit);
    for (size_t i = 0; i < EPD_COUNT(units) && count >= 1e-3 && count <= 1e6; i++) {
        dump->levels->tick_s = count / pow(1000, (double)i);
        if (strcasecmp(unit + strspn(unit, " "), units[i]) == 0)
            return EPD_OK;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "cannot read the time scale; write it as in \"$timescale 10 ns $end\"");
}

static size_t find_code(const struct dump *dump, const char *code)
{
    size_t channel = 0;
    while (channel < dump->levels->count && strcmp(dump->codes[channel], code) != 0)
        channel++;
    return channel;
}

/* "wire 1 ! Channel 0". A code that comes again is the same wire in another scope. */
static enum epd_status take_variable(struct dump *dump, char *text, struct epd_error *err)
{
    const char *kind = strsep(&text, " "), *bits = strsep(&text, " "), *code = strsep(&text, " ");
    if (!text || strlen(code) >= CODE_SIZE)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot read this variable; write it as in \"$var wire 1 ! SCK $end\"");
    if (strcmp(bits, "1") != 0 || strcmp(kind, "real") == 0 ||
        find_code(dump, code) < dump->levels->count)
        return EPD_OK;
    EPD_TRY(epd_levels_add_channel(dump->levels, text, err));
    memcpy(dump->codes[dump->levels->count - 1], code, strlen(code) + 1);
    return EPD_OK;
}

static enum epd_status read_definitions(struct dump *dump, struct epd_error *err)
{
    for (;;) {
        char *word, keyword[32], text[LONGEST_SECTION_BYTES];
        EPD_TRY(next_word(dump, &word, err));
        if (!word)
            return epd_fail(err, EPD_ERR_INPUT,
                            "the dump ends before $enddefinitions; export it again");
        if (*word != '$')
            continue;
        snprintf(keyword, sizeof keyword, "%s", word);
        EPD_TRY(read_section(dump, text, err));
        /* sigrok and DSView write "Acquisition with 6/8 channels at 24 MHz". */
        const char *rate = strstr(text, "channels at ");
        if (strcmp(keyword, "$comment") == 0 && rate)
            dump->levels->sample_hz = epd_parse_sample_rate(rate + strlen("channels at "));
        else if (strcmp(keyword, "$timescale") == 0)
            EPD_TRY(take_timescale(dump, text, err));
        else if (strcmp(keyword, "$var") == 0)
            EPD_TRY(take_variable(dump, text, err));
        else if (strcmp(keyword, "$enddefinitions") == 0)
            return EPD_OK;
    }
}

static enum epd_status take_time(struct dump *dump, const char *digits, struct epd_error *err)
{
    char *end;
    const uint64_t time = strtoull(digits, &end, 10);
    if (!dump->has_time)
        dump->first_time = time;
    dump->has_time = true;
    const bool is_sound = !*end && end != digits && time <= EPD_LAST_TICK &&
                          time >= dump->first_time + dump->levels->end;
    if (is_sound) {
        dump->levels->end = time - dump->first_time;
        return epd_levels_check(dump->levels, err);
    }
    /* A file that was cut short may end inside a number. */
    if (epd_lines_at_end(dump->reader) && !dump->rest)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "#%.30s is no time, or earlier than the one before; export the dump again",
                    digits);
}

/* An x or a z leaves the level as it was. */
static void take_value(struct dump *dump, char value, const char *code)
{
    const size_t channel = find_code(dump, code);
    if (channel < dump->levels->count && (value == '0' || value == '1'))
        epd_levels_put(dump->levels, channel, dump->levels->end, value == '1');
}

static enum epd_status take_change(struct dump *dump, const char *word, struct epd_error *err)
{
    char text[LONGEST_SECTION_BYTES], *code;
    if (*word == '#')
        return take_time(dump, word + 1, err);
    if (*word == '$')
        return strcmp(word, "$comment") == 0 ? read_section(dump, text, err) : EPD_OK;
    if (strchr("01xXzZ", *word)) {
        take_value(dump, *word, word + 1);
        return EPD_OK;
    }
    if (!strchr("bBrRsS", *word))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.30s\" is neither a time nor a value; export only the digital channels",
                        word);
    const char last_bit = word[strlen(word) - 1];
    EPD_TRY(next_word(dump, &code, err));
    if (code)
        take_value(dump, last_bit, code);
    return EPD_OK;
}

static enum epd_status read_changes(struct dump *dump, struct epd_error *err)
{
    for (;;) {
        char *word;
        EPD_TRY(next_word(dump, &word, err));
        if (!word)
            return epd_levels_check(dump->levels, err);
        EPD_TRY(take_change(dump, word, err));
    }
}

enum epd_status epd_vcd_read(struct epd_lines *reader, struct epd_levels *levels,
                             struct epd_capture *capture, struct epd_error *err)
{
    struct dump dump = { .reader = reader, .levels = levels };
    capture->format = "vcd";
    EPD_TRY(epd_lines_blame(reader, read_definitions(&dump, err), err));
    EPD_TRY(epd_roles_assign(levels, err));
    return epd_lines_blame(reader, read_changes(&dump, err), err);
}
