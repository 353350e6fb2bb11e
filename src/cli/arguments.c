/* From the words of the command line to a command, its operands and its options' values. */
#include "command_table.h"
#include "defaults.h"
#include "usage_errors.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum { OPERAND = 1, FIRST_LONG_CODE = 256 };

struct grammar {
    struct option longs[OPT_COUNT + 1];
    char shorts[2 * OPT_COUNT + 3];
};

/* Options that share a name are all parsed as the first of them. */
static void describe_options(struct grammar *grammar)
{
    *grammar = (struct grammar){ .shorts = "-:" };
    size_t longs = 0, shorts = strlen(grammar->shorts);
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++) {
        const struct cli_option *option = &cli_options[id];
        if (cli_option_find(option->name) == id)
            grammar->longs[longs++] =
                (struct option){ option->name, option->value ? required_argument : no_argument,
                                 NULL, FIRST_LONG_CODE + (int)id };
        if (option->letter)
            grammar->shorts[shorts++] = option->letter;
        if (option->letter && option->value)
            grammar->shorts[shorts++] = ':';
    }
}

static bool is_negative_number(const char *word)
{
    return word[0] == '-' && (isdigit((uint8_t)word[1]) || word[1] == '.' || word[1] == ',');
}

static enum cli_option_id option_of(int code)
{
    enum cli_option_id id = 0;
    while (id < OPT_COUNT && code != FIRST_LONG_CODE + (int)id &&
           !(code && code == cli_options[id].letter))
        id++;
    return id;
}

/* An empty, unquoted $SERIAL would otherwise make the next option the serial. */
static bool is_option(const char *word)
{
    return word[0] == '-' &&
           (word[1] == '-' || (word[1] && !word[2] && option_of(word[1]) != OPT_COUNT));
}

/* An abbreviation would change its meaning when a later version adds an option. */
static bool is_known_option(int code, const char *word)
{
    const enum cli_option_id id = option_of(code);
    return code == ':' ||
           (id != OPT_COUNT &&
            (code < FIRST_LONG_CODE || strcspn(word + 2, "=") == strlen(cli_options[id].name)));
}

static void give(struct cli_arguments *args, enum cli_option_id own, struct cli_given given)
{
    args->values[own] = given.value;
    epd_buffer_append(&args->given, &given, sizeof given);
}

static enum epd_status take_option(struct cli_arguments *args, int code, const char *word,
                                   struct epd_error *err)
{
    if (code == ':')
        return cli_fail_missing_value(option_of(optopt), word, err);
    const enum cli_option_id id = option_of(code);
    if (optarg && !*optarg)
        return epd_fail(err, EPD_ERR_INPUT, "the value of --%s is empty; give its %s",
                        cli_options[id].name, cli_options[id].value);
    give(args, id, (struct cli_given){ .id = id, .value = optarg ? optarg : "" });
    return EPD_OK;
}

/* Sets `unknown` to the first word that is no option at all. Its hint needs the command. */
static enum epd_status read_words(struct cli_arguments *args, int argc, char **argv,
                                  const char **unknown, struct epd_error *err)
{
    struct grammar grammar;
    describe_options(&grammar);
    /* Makes getopt forget the words of an earlier command. */
    optind = 0;
    getopt_long(1, argv, grammar.shorts, grammar.longs, NULL);
    enum epd_status status = EPD_OK;
    while (optind < argc) {
        const char *word = argv[optind];
        if (is_negative_number(word)) {
            args->operands[args->operand_count++] = argv[optind++];
            continue;
        }
        int code = getopt_long(argc, argv, grammar.shorts, grammar.longs, NULL);
        if (code == -1)
            break;
        if (code != OPERAND && optarg == argv[optind - 1] && is_option(optarg)) {
            optind--;
            optopt = code;
            code = ':';
        }
        if (code == OPERAND)
            args->operands[args->operand_count++] = optarg;
        else if (!is_known_option(code, word))
            *unknown = *unknown ? *unknown : word;
        else if (take_option(args, code, word, status == EPD_OK ? err : NULL) != EPD_OK)
            status = EPD_ERR_INPUT;
    }
    while (optind < argc)
        args->operands[args->operand_count++] = argv[optind++];
    return status;
}

/* Moves each value to the option of its name that this command takes. */
static enum epd_status assign_options(struct cli_arguments *args, struct epd_error *err)
{
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++) {
        const char *value = args->values[id], *name = cli_options[id].name;
        if (!value)
            continue;
        const enum cli_option_id own = cli_command_option(args->command, name);
        if (own == OPT_COUNT)
            return cli_fail_foreign_option(args->command, name, err);
        args->values[id] = NULL;
        args->values[own] = value;
    }
    return EPD_OK;
}

static enum epd_status read_command(struct cli_arguments *args, int argc, char **argv,
                                    struct epd_error *err)
{
    const char *unknown = NULL;
    const enum epd_status status = read_words(args, argc, argv, &unknown, err);
    size_t used;
    if (args->values[OPT_HELP] || args->values[OPT_VERSION]) {
        args->command = cli_command_find((const char *[]){ "help" }, 1, &used);
        return unknown ? cli_fail_unknown_option(NULL, unknown, err) : status;
    }
    const struct cli_command *command = args->command =
        cli_command_find(args->operands, args->operand_count, &used);
    if (unknown)
        return cli_fail_unknown_option(command, unknown, err);
    EPD_TRY(status);
    if (!command)
        return cli_fail_unknown_command(args->operands[0], err);
    args->operand_count -= used;
    memmove(args->operands, args->operands + used,
            (args->operand_count + 1) * sizeof *args->operands);
    EPD_TRY(assign_options(args, err));
    if (args->operand_count < command->least || args->operand_count > command->most)
        return cli_fail_operand_count(command, args->operand_count, err);
    return EPD_OK;
}

static void take_variable(struct cli_arguments *args, enum cli_option_id id, const char *variable)
{
    const char *value = getenv(variable);
    if (!args->values[id] && value && *value)
        give(args, id, (struct cli_given){ .id = id, .value = value, .source = variable });
}

static void take_settings(struct cli_arguments *args, const struct cli_settings *settings,
                          bool is_in_shell)
{
    const struct cli_arguments before = *args;
    for (size_t i = 0; i < settings->count; i++) {
        const struct cli_given *setting = &settings->items[i];
        const enum cli_option_id own =
            cli_command_option(args->command, cli_options[setting->id].name);
        if (own != OPT_COUNT && !before.values[own] &&
            cli_default_suits(&before, own, setting->value, is_in_shell))
            give(args, own, *setting);
    }
}

static void inherit(struct cli_arguments *args, const struct cli_arguments *shell)
{
    const struct cli_arguments before = *args;
    const struct cli_given *all = (const struct cli_given *)shell->given.bytes;
    for (size_t i = 0; i < shell->given.size / sizeof *all; i++) {
        struct cli_given given = all[i];
        given.source = given.source ? given.source : "";
        if (cli_option_is_global(given.id) && !before.values[given.id])
            give(args, given.id, given);
    }
    take_settings(args, &shell->settings, true);
}

static enum epd_status take_defaults(struct cli_arguments *args, const struct cli_arguments *shell,
                                     struct epd_error *err)
{
    if (shell) {
        inherit(args, shell);
        return epd_buffer_check(&args->given, err);
    }
    take_variable(args, OPT_PANEL, "EPDCTL_PANEL");
    take_variable(args, OPT_DEVICE, "EPDCTL_DEVICE");
    take_variable(args, OPT_SIM_FAULT, "EPDCTL_SIM_FAULTS");
    /* Help is what a user with a broken file needs. */
    if (args->command && args->command->needs_no_settings)
        return EPD_OK;
    EPD_TRY(cli_settings_load(args->values[OPT_CONFIG], &args->settings, err));
    take_settings(args, &args->settings, false);
    return epd_buffer_check(&args->given, err);
}

/* Scanners end a serial with CR or a tab. */
static enum epd_status trim(struct cli_arguments *args, enum cli_option_id id, char *kept,
                            struct epd_error *err)
{
    const char *typed = args->values[id];
    if (!typed)
        return EPD_OK;
    args->values[id] =
        epd_identifier_take(typed, args->command->takes_any_serial, kept, err) == EPD_OK ? kept
                                                                                         : NULL;
    if (args->values[id])
        return EPD_OK;
    cli_name_culprit(args, id, err);
    return EPD_ERR_INPUT;
}

static enum epd_status take_tag(struct cli_arguments *args, const char *text, struct epd_error *err)
{
    struct epd_tag tag;
    EPD_TRY(epd_tag_parse(text, &tag, err));
    if (json_object_get(args->tags, tag.key))
        return epd_fail(err, EPD_ERR_INPUT, "%s is given twice; keep one", tag.key);
    return epd_tags_set(&args->tags, &tag, err);
}

static enum epd_status take_tags(struct cli_arguments *args, struct epd_error *err)
{
    const char *text;
    for (size_t position = 0; (text = cli_next_value(args, OPT_TAG, &position));) {
        if (take_tag(args, text, err) != EPD_OK) {
            cli_name_culprit(args, OPT_TAG, err);
            return EPD_ERR_INPUT;
        }
    }
    return EPD_OK;
}

enum epd_status cli_parse(int argc, char **argv, const struct cli_arguments *shell,
                          struct cli_arguments *args, struct epd_error *err)
{
    args->operands = calloc((size_t)argc + 1, sizeof *args->operands);
    if (!args->operands)
        return epd_fail_memory(err);
    const enum epd_status status = read_command(args, argc, argv, err);
    const enum epd_status later = take_defaults(args, shell, status == EPD_OK ? err : NULL);
    if (args->values[OPT_JSON_LINES])
        args->values[OPT_JSON] = "";
    EPD_TRY(status);
    EPD_TRY(later);
    EPD_TRY(trim(args, OPT_SERIAL, args->serial, err));
    EPD_TRY(trim(args, OPT_STATION, args->station, err));
    return take_tags(args, err);
}

void cli_arguments_free(struct cli_arguments *args)
{
    free(args->operands);
    json_decref(args->tags);
    epd_buffer_free(&args->given);
    cli_settings_free(&args->settings);
}
