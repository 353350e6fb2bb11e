/* Answers the shells' completion scripts: a line for each candidate, with its description after a
 * tab, and the line ":files" where file names belong too. */
#include "command_table.h"

#include "epd/escape.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 3 };

/* What the words before the cursor have said. */
struct line {
    const char *words[MOST_WORDS], *panel;
    size_t word_count, used;
    const struct cli_command *command;
    const char *open_option; /* the name of the option that waits for its value */
    const char *partial;
    int prefix_length; /* of a "--name=" before the partial value */
};

static void offer(const struct line *line, const char *word, const char *summary)
{
    struct epd_buffer plain = { 0 };
    epd_escape_line(&plain, word);
    if (strncmp(word, line->partial, strlen(line->partial)) == 0 &&
        strcmp(word, epd_buffer_text(&plain)) == 0) {
        epd_buffer_printf(&plain, "%s", summary ? "\t" : "");
        epd_escape_line(&plain, summary ? summary : "");
        printf("%.*s%s\n", line->prefix_length, line->partial - line->prefix_length,
               epd_buffer_text(&plain));
    }
    epd_buffer_free(&plain);
}

static void offer_panels(const struct line *line)
{
    struct epd_catalogue catalogue;
    (void)epd_catalogue_list(&catalogue, NULL);
    for (size_t i = 0; i < catalogue.count; i++) {
        char name[EPD_PANEL_NAME_SIZE];
        epd_panel_name(catalogue.paths[i], name);
        offer(line, name, NULL);
    }
    epd_catalogue_free(&catalogue);
    if (strpbrk(line->partial, "./~"))
        puts(":files");
}

static void offer_devices(const struct line *line)
{
    static struct epd_adapters adapters;
    epd_adapters_list(&adapters);
    for (const struct epd_adapter *adapter = adapters.items;
         adapter < adapters.items + adapters.count; adapter++) {
        char spec[EPD_LINK_NAME_SIZE];
        snprintf(spec, sizeof spec, "port:%s", adapter->port);
        offer(line, spec, adapter->chip);
        snprintf(spec, sizeof spec, "serial:%s", adapter->serial);
        if (*adapter->serial)
            offer(line, spec, adapter->chip);
    }
    static struct epd_spi_devices nodes;
    epd_spi_devices_list(&nodes);
    for (size_t i = 0; i < nodes.count; i++)
        offer(line, nodes.items[i].name, "a HAT");
    if (line->command && line->command->runs_on_all)
        offer(line, "all", "every FT232H");
    offer(line, "sim", "the simulator");
}

static void offer_registers(const struct line *line)
{
    struct epd_model *model = NULL;
    if (!line->panel || epd_model_load(line->panel, &model, NULL) != EPD_OK)
        return;
    for (size_t i = 0; i < EPD_COUNT(model->chip.registers.by_opcode); i++) {
        const struct epd_register *known = model->chip.registers.by_opcode[i];
        if (known && (line->command->run == cmd_reg_list ||
                      known->is_read == (line->command->run == cmd_reg_read)))
            offer(line, known->name, known->summary);
    }
    epd_model_free(model);
}

/* Second words in `group`, or with NULL the first words. */
static void offer_commands(const struct line *line, const char *group)
{
    struct epd_word last = { "" };
    for (const struct cli_command *command = cli_commands; command->name; command++) {
        const char *rest = command->name;
        const struct epd_word first = epd_word_next(&rest);
        if (group && cli_command_member(command, group))
            offer(line, rest, command->summary);
        else if (!group && strcmp(first.text, last.text) != 0)
            offer(line, first.text, *rest ? NULL : command->summary);
        last = first;
    }
}

static void offer_values(const struct line *line, const char *const *choices, enum cli_hint hint)
{
    for (size_t i = 0; choices && choices[i]; i++)
        offer(line, choices[i], NULL);
    for (size_t i = 0; hint == HINT_FAULT && epd_sim_faults[i].name; i++)
        offer(line, epd_sim_faults[i].name, epd_sim_faults[i].summary);
    for (enum epd_ink ink = 0; hint == HINT_INK && ink < EPD_INK_COUNT; ink++)
        offer(line, epd_ink_name(ink), NULL);
    if (hint == HINT_FILE)
        puts(":files");
    else if (hint == HINT_PANEL)
        offer_panels(line);
    else if (hint == HINT_DEVICE)
        offer_devices(line);
    else if (hint == HINT_REGISTER && line->word_count == line->used)
        offer_registers(line);
    else if (hint == HINT_COMMAND && line->word_count <= 2)
        offer_commands(line, line->word_count == 2 ? line->words[1] : NULL);
}

static void offer_options(const struct line *line)
{
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++) {
        char word[EPD_NAME_SIZE];
        snprintf(word, sizeof word, "--%s", cli_options[id].name);
        if (cli_command_takes(line->command, id))
            offer(line, word, cli_options[id].summary);
    }
}

/* The option that `word` names if it takes a value, with any value after "=" in `value`. */
static const struct cli_option *find_option(const char *word, const char **value)
{
    const size_t length = strcspn(word, "=");
    *value = word[length] ? word + length + 1 : NULL;
    for (const struct cli_option *option = cli_options; option < cli_options + OPT_COUNT;
         option++) {
        const bool is_long = length == strlen(option->name) + 2 && word[1] == '-' &&
                             strncmp(word + 2, option->name, length - 2) == 0;
        if (*word == '-' && option->value &&
            (is_long || (length == 2 && word[1] == option->letter)))
            return option;
    }
    return NULL;
}

static void read_word(struct line *line, const char *word)
{
    const char *value = word, *name = line->open_option;
    if (!name) {
        const struct cli_option *option = find_option(word, &value);
        name = option ? option->name : NULL;
    }
    line->open_option = name && !value ? name : NULL;
    if (name && value && strcmp(name, cli_options[OPT_PANEL].name) == 0)
        line->panel = value;
    if (!name && (word[0] != '-' || !word[1]) && line->word_count < MOST_WORDS)
        line->words[line->word_count++] = word;
}

void cli_complete(const char *const *words, size_t count)
{
    struct line line = { .panel = getenv("EPDCTL_PANEL"), .partial = words[count - 1] };
    for (size_t i = 0; i + 1 < count; i++)
        read_word(&line, words[i]);
    line.command = cli_command_find(line.words, line.word_count, &line.used);
    const char *value;
    const struct cli_option *joined = line.open_option ? NULL : find_option(line.partial, &value);
    if (joined && value) {
        line.open_option = joined->name;
        line.prefix_length = (int)(value - line.partial);
        line.partial = value;
    }

    if (line.open_option) {
        enum cli_option_id id = cli_command_option(line.command, line.open_option);
        id = id == OPT_COUNT ? cli_option_find(line.open_option) : id;
        offer_values(&line, cli_options[id].choices, cli_options[id].hint);
    } else if (*line.partial == '-') {
        offer_options(&line);
    } else {
        if (line.word_count < 2)
            offer_commands(&line, line.word_count ? line.words[0] : NULL);
        if (line.command && line.word_count - line.used < line.command->most)
            offer_values(&line, line.command->choices, line.command->hint);
    }
}
