#include "settings.h"

#include "epd/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SETTINGS_FORMAT = 1, MAX_SETTINGS_BYTES = 1 << 20 };

static enum epd_status find_option(const char *name, enum cli_option_id *id, struct epd_error *err)
{
    const char *nearest = NULL;
    for (*id = 0; *id < OPT_COUNT; ++*id) {
        if (epd_name_equal(name, cli_options[*id].name))
            return EPD_OK;
        if (!nearest && epd_name_distance(name, cli_options[*id].name) <= 1)
            nearest = cli_options[*id].name;
    }
    if (nearest)
        return epd_fail(err, EPD_ERR_INPUT, "there is no option \"%.60s\"; did you mean \"%s\"?",
                        name, nearest);
    return epd_fail(err, EPD_ERR_INPUT,
                    "there is no option \"%.60s\"; begin the line with a long option from \"epdctl "
                    "COMMAND --help\"",
                    name);
}

/* Options that share a name may differ in their choices, and one of them must take the value. */
static enum epd_status check_choice(enum cli_option_id first, const char *value,
                                    struct epd_error *err)
{
    size_t index;
    for (enum cli_option_id id = first + 1; id < OPT_COUNT; id++)
        if (strcmp(cli_options[id].name, cli_options[first].name) == 0 &&
            cli_option_accepts(id, value))
            return EPD_OK;
    return cli_options[first].choices
               ? epd_name_choose(value, cli_options[first].choices, "value", &index, err)
               : EPD_OK;
}

/* As a shell would pass it on: without its quotes, and with the home folder for a leading ~. */
static char *copy_value(const struct cli_option *option, const char *text)
{
    int length = (int)strlen(text);
    const char *home = getenv("HOME");
    if (length >= 2 && strchr("\"'", *text) && text[length - 1] == *text) {
        text++;
        length -= 2;
    }
    const bool is_at_home = home && strncmp(text, "~/", 2) == 0 &&
                            (option->hint == HINT_FILE || option->hint == HINT_PANEL);
    char *copy;
    return asprintf(&copy, "%s%.*s", is_at_home ? home : "", length - is_at_home,
                    text + is_at_home) < 0
               ? NULL
               : copy;
}

static enum epd_status read_switch(const char *text, bool *is_on, struct epd_error *err)
{
    static const char *const words[] = { "yes", "no", "on", "off", "true", "false", NULL };
    size_t index = 0;
    if (*text)
        EPD_TRY(epd_name_choose(text, words, "value for a switch", &index, err));
    *is_on = index % 2 == 0;
    return EPD_OK;
}

static enum epd_status check_place(const struct cli_settings *settings, enum cli_option_id id,
                                   const char *value, struct epd_error *err)
{
    const struct cli_option *option = &cli_options[id];
    if (option->is_consent || (id == OPT_CALIBRATE && strcasestr(value, "burn")))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a file cannot give consent; remove this line, and give --%s on the "
                        "command line each time that you mean it",
                        option->name);
    if (id == OPT_HELP || id == OPT_VERSION || id == OPT_CONFIG)
        return epd_fail(err, EPD_ERR_INPUT, "--%s works only on the command line; remove this line",
                        option->name);
    for (size_t i = 0; i < settings->count && !option->repeats; i++)
        if (settings->items[i].id == id)
            return epd_fail(err, EPD_ERR_INPUT, "line %u sets %s already; keep one line for it",
                            settings->items[i].line, option->name);
    return EPD_OK;
}

static enum epd_status read_line(struct cli_settings *settings, const struct epd_line *line,
                                 struct epd_error *err)
{
    const char *cursor = line->text + strspn(line->text, "-");
    enum cli_option_id id;
    bool is_on = true;
    EPD_TRY(find_option(epd_word_key(&cursor).text, &id, err));
    EPD_TRY(check_place(settings, id, cursor, err));
    const struct cli_option *option = &cli_options[id];
    if (!option->value)
        EPD_TRY(read_switch(cursor, &is_on, err));
    if (!is_on)
        return EPD_OK;
    const char *value = copy_value(option, option->value ? cursor : "");
    if (!value)
        return epd_fail_memory(err);
    settings->items[settings->count++] = (struct cli_given){ id, value, line->file, line->number };
    if (option->value && !*value)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "the value is missing; write \"%s %s\", with quotes around one that has a #",
            option->name, option->value);
    return check_choice(id, value, err);
}

enum epd_status cli_settings_parse(struct cli_settings *settings, struct epd_error *err)
{
    const struct epd_text *text = &settings->text;
    if (!text->count)
        return EPD_OK;
    EPD_TRY(epd_text_check_format(text, SETTINGS_FORMAT, err));
    settings->items = calloc(text->count, sizeof *settings->items);
    if (!settings->items)
        return epd_fail_memory(err);
    for (const struct epd_line *line = text->lines + 1; line < text->lines + text->count; line++)
        EPD_TRY(epd_line_blame(line, read_line(settings, line, err), err));
    return EPD_OK;
}

enum epd_status cli_settings_load(const char *path, struct cli_settings *settings,
                                  struct epd_error *err)
{
    char own[EPD_PATH_SIZE];
    if (!path) {
        /* A service may run with the HOME of an account whose files it cannot see. */
        if (!epd_path_in_config("config", own) || !epd_file_exists(own))
            return EPD_OK;
        path = own;
    }
    EPD_TRY(epd_text_load(path, MAX_SETTINGS_BYTES, &settings->text, err));
    return cli_settings_parse(settings, err);
}

void cli_settings_free(struct cli_settings *settings)
{
    for (size_t i = 0; i < settings->count; i++)
        free((char *)settings->items[i].value);
    free(settings->items);
    epd_text_free(&settings->text);
    *settings = (struct cli_settings){ 0 };
}
