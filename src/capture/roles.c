#include "roles.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const char *const epd_role_names[] = { "sck", "sda", "cs", "dc", "busy", "rst", "cs2", NULL };

/* In each list the surest come first. The last list has wires that play no part. */
static const char *const spellings[EPD_ROLE_COUNT + 1] = {
    [EPD_ROLE_SCK] = "sck scl sclk clk clock",
    [EPD_ROLE_SDA] = "sda mosi din sdi sdin copi sdio dio si data",
    [EPD_ROLE_CS] = "cs ecs ss ssel sel select ce",
    [EPD_ROLE_DC] = "dc dnc dcx cd rs",
    [EPD_ROLE_BUSY] = "busy bsy",
    [EPD_ROLE_RST] = "rst res reset",
    [EPD_ROLE_CS2] = "cs2 csb2 cs1 csb1",
    [EPD_ROLE_COUNT] = "miso pwr power vpp vcc vdd gnd bs bs1 led trigger",
};

/* Also with a mark for "active low", as in nCS, CSN and CSB. */
static bool word_is(const char *word, const char *spelling)
{
    const size_t length = strlen(spelling);
    if (*word == 'n' && strcmp(word + 1, spelling) == 0)
        return true;
    return strncmp(word, spelling, length) == 0 &&
           (!word[length] || (strchr("nb0", word[length]) && !word[length + 1]));
}

/* "EPD_D/C#" has the words "epd" and "dc". */
static bool has_word(const char *name, const char *spelling)
{
    while (*name) {
        char word[EPD_CHANNEL_NAME_SIZE] = "";
        for (size_t length = 0; isalnum((uint8_t)*name) || *name == '/'; name++)
            if (*name != '/')
                word[length++] = (char)tolower((uint8_t)*name);
        if (word_is(word, spelling))
            return true;
        name += *name != '\0';
    }
    return false;
}

static bool has_role(const struct epd_levels *levels, size_t channel)
{
    for (size_t role = 0; role < EPD_ROLE_COUNT; role++)
        if (levels->roles[role] == &levels->signals[channel])
            return true;
    return false;
}

bool epd_role_is_open(const struct epd_levels *levels, enum epd_role role)
{
    return levels->bases[role] == EPD_NO_CHANNEL;
}

bool epd_channel_is_free(const struct epd_levels *levels, size_t channel)
{
    return levels->signals[channel].edge_count && !has_role(levels, channel);
}

void epd_role_give(struct epd_levels *levels, enum epd_role role, const struct epd_signal *signal,
                   enum epd_basis basis)
{
    levels->roles[role] = signal;
    levels->bases[role] = signal ? basis : EPD_NO_CHANNEL;
}

void epd_roles_describe(const struct epd_levels *levels, struct epd_buffer *out)
{
    for (size_t role = 0; role < EPD_ROLE_COUNT; role++)
        if (levels->roles[role])
            epd_buffer_printf(out, "%s%s=%s", role ? ", " : "", epd_role_names[role],
                              levels->roles[role]->name);
}

void epd_channels_describe(const struct epd_levels *levels, struct epd_buffer *out)
{
    for (size_t i = 0; i < levels->count; i++)
        epd_buffer_printf(out, "%s%s", i ? ", " : "", levels->signals[i].name);
}

/* By its name; or a number is that at the end of a name, as in "Channel 3", or else a position. */
static size_t find_channel(const struct epd_levels *levels, const char *text)
{
    for (size_t i = 0; i < levels->count; i++)
        if (epd_name_equal(levels->signals[i].name, text))
            return i;
    unsigned number;
    if (epd_parse_count(text, 0, EPD_MAX_CAPTURE_CHANNELS, "", &number, NULL) != EPD_OK)
        return levels->count;
    bool are_numbered = true;
    for (size_t i = 0; i < levels->count; i++) {
        const char *name = levels->signals[i].name, *digits = name + strcspn(name, "0123456789");
        are_numbered &= *digits != '\0';
        if (are_numbered && strtoul(digits, NULL, 10) == number)
            return i;
    }
    return are_numbered || number > levels->count ? levels->count : number;
}

static char *trim(char *text)
{
    size_t length;
    text += epd_text_trim(text, &length) - text;
    text[length] = '\0';
    return text;
}

static enum epd_status take_choice(struct epd_levels *levels, char *item, struct epd_error *err)
{
    const char *key = trim(strsep(&item, "="));
    if (!item)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" names no channel; write the list as in sck=D0,sda=D1,cs=none",
                        key);
    size_t role;
    EPD_TRY(epd_name_choose(key, epd_role_names, "wire", &role, err));
    item = trim(item);
    const size_t channel = find_channel(levels, item);
    if (!epd_role_is_open(levels, (enum epd_role)role) ||
        (channel < levels->count && has_role(levels, channel)))
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s=%.60s repeats a wire or a channel; name each of them once", key, item);
    levels->bases[role] = EPD_BY_OPTION;
    if (channel < levels->count) {
        levels->roles[role] = &levels->signals[channel];
        return EPD_OK;
    }
    if (epd_name_equal(item, "none") && role > EPD_ROLE_SDA)
        return EPD_OK;
    struct epd_buffer names = { 0 };
    epd_channels_describe(levels, &names);
    epd_error_set(err, "there is no channel \"%.60s\" for %s; choose from %s", item, key,
                  epd_buffer_text(&names));
    epd_buffer_free(&names);
    return EPD_ERR_INPUT;
}

static enum epd_status take_choices(struct epd_levels *levels, const char *text,
                                    struct epd_error *err)
{
    char *copy = strdup(text), *rest = copy;
    enum epd_status status = copy ? EPD_OK : epd_fail_memory(err);
    while (status == EPD_OK && rest) {
        char *item = trim(strsep(&rest, ","));
        status = *item ? take_choice(levels, item, err) : EPD_OK;
    }
    if (status != EPD_OK)
        epd_error_prefix(err, "--channels: ");
    free(copy);
    return status;
}

/* A bit for each channel without a role that has the first of the spellings that any has. */
static uint64_t find_named(const struct epd_levels *levels, const char *list, bool takes_all)
{
    uint64_t found = 0;
    while (*list && (takes_all || !found)) {
        const struct epd_word spelling = epd_word_next(&list);
        for (size_t i = 0; i < levels->count; i++)
            if (!has_role(levels, i) && has_word(levels->signals[i].name, spelling.text))
                found |= 1ULL << i;
    }
    return found;
}

enum epd_status epd_roles_assign(struct epd_levels *levels, struct epd_error *err)
{
    if (levels->count < 2)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it has fewer than two digital channels; record at least SCK and SDA");
    if (levels->options->channels)
        EPD_TRY(take_choices(levels, levels->options->channels, err));
    bool is_settled = true;
    for (enum epd_role role = 0; role < EPD_ROLE_COUNT; role++) {
        /* Without a first select, a CS1 is more likely that one. */
        if (role == EPD_ROLE_CS2 && !levels->roles[EPD_ROLE_CS])
            break;
        const uint64_t named = find_named(levels, spellings[role], false);
        /* Behaviour decides between two with one name, such as SD_CS and EPD_CS. */
        if (epd_role_is_open(levels, role) && __builtin_popcountll(named) == 1)
            epd_role_give(levels, role, &levels->signals[__builtin_ctzll(named)], EPD_BY_NAME);
        is_settled &= role == EPD_ROLE_CS2 || !epd_role_is_open(levels, role);
    }
    levels->wanted = ~find_named(levels, spellings[EPD_ROLE_COUNT], true);
    /* Any other channel may still turn out to be a second select. */
    for (size_t i = 0; is_settled && i < levels->count; i++)
        levels->spare |= (uint64_t)!has_role(levels, i) << i;
    return EPD_OK;
}
