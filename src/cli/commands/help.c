/* --help, --version and `help`. */
#include "cli/command_table.h"
#include "cli/output.h"

#include <stdio.h>
#include <string.h>

enum { LEFT_WIDTH = 24 };

static void say_entry(struct cli *cli, int width, const char *left, const char *right)
{
    cli_say(cli, "  %-*s %s", width, left, right);
}

static void say_choices(struct cli *cli, int indent, const char *const *choices)
{
    enum { FULL_LINE = 48 };
    struct epd_buffer line = { 0 };
    const char *lead = "one of:";
    for (size_t i = 0; choices && choices[i]; i++) {
        epd_buffer_printf(&line, " %s%s", choices[i], choices[i + 1] ? "," : "");
        if (line.size < FULL_LINE && choices[i + 1])
            continue;
        cli_say(cli, "  %*s   %7s%s", indent, "", lead, epd_buffer_text(&line));
        epd_buffer_free(&line);
        lead = "";
    }
}

static void say_option(struct cli *cli, const struct cli_option *option)
{
    char left[64];
    snprintf(left, sizeof left, "%c%c%c --%s %s", option->letter ? '-' : ' ',
             option->letter ? option->letter : ' ', option->letter ? ',' : ' ', option->name,
             option->value ? option->value : "");
    say_entry(cli, LEFT_WIDTH, left, option->summary);
    say_choices(cli, LEFT_WIDTH, option->choices);
}

static void say_options(struct cli *cli, const char *heading, const enum cli_option_id *list)
{
    if (!list)
        return;
    cli_say(cli, "%s", "");
    cli_say(cli, "%s", heading);
    for (; *list != OPT_COUNT; list++)
        say_option(cli, &cli_options[*list]);
}

/* Those in `group`, or with NULL all. Returns their number. */
static size_t say_commands(struct cli *cli, const char *group)
{
    enum { WIDTH = 30 };
    size_t count = 0;
    for (const struct cli_command *command = cli_commands; command->name; command++) {
        char left[64];
        if (group && !cli_command_member(command, group))
            continue;
        if (!group && command->heading) {
            cli_say(cli, "%s", "");
            cli_say(cli, "%s:", command->heading);
        } else if (!count) {
            cli_say(cli, "Commands:");
        }
        count++;
        snprintf(left, sizeof left, "%s %s", command->name, command->operands);
        say_entry(cli, WIDTH, left, command->summary);
    }
    return count;
}

static void say_overview(struct cli *cli)
{
    cli_say(cli, "Usage: epdctl [OPTION...] COMMAND [ARGUMENT...]");
    cli_say(cli,
            "Drives SPI e-paper panels through an FT232H, as a Raspberry Pi's HAT, or simulated.");
    say_commands(cli, NULL);
    cli_say(cli, "%s", "");
    cli_say(cli, "Global options, before or after the command:");
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++)
        if (cli_option_is_global(id))
            say_option(cli, &cli_options[id]);
    cli_say(cli, "%s", "");
    cli_say(cli, "Try it without hardware:  epdctl -p winstar-waa0213a2 -d sim:demo pattern edges");
    cli_say(cli,
            "\"epdctl COMMAND --help\" lists a command's options; epdctl(1) has the exit codes.");
}

static void say_command(struct cli *cli, const struct cli_command *command)
{
    cli_say(cli, "Usage: epdctl [OPTION...] %s %s", command->name, command->operands);
    cli_say(cli, "%s.", command->summary);
    if (command->run == cmd_pattern)
        say_choices(cli, 0, command->choices);
    say_options(cli, "Options:", command->options);
    say_options(cli, "More options:", command->rare_options);
    cli_say(cli, "%s", "");
    if (say_commands(cli, command->name))
        cli_say(cli, "%s", "");
    if (command->example)
        cli_say(cli, "Example:  epdctl -p winstar-waa0213a2 %s", command->example);
    cli_say(cli, "\"epdctl --help\" lists the global options.");
}

static void say_faults(struct cli *cli)
{
    cli_say(cli, "Faults for --sim-fault, which may be repeated, and for $EPDCTL_SIM_FAULTS:");
    for (const struct epd_sim_fault *fault = epd_sim_faults; fault->name; fault++) {
        char left[64];
        snprintf(left, sizeof left, "%s%s%s", fault->name, fault->value ? "=" : "",
                 fault->value ? fault->value : "");
        say_entry(cli, LEFT_WIDTH, left, fault->summary);
    }
}

enum epd_status cmd_help(struct cli *cli)
{
    if (cli->args->values[OPT_VERSION]) {
        cli_set(cli, "version", json_string(EPD_VERSION));
        cli_say(cli, "epdctl " EPD_VERSION);
        return EPD_OK;
    }
    size_t used;
    const struct cli_command *command =
        cli_command_find(cli->args->operands, cli->args->operand_count, &used);
    if (command)
        say_command(cli, command);
    else if (!cli->args->operand_count)
        say_overview(cli);
    else if (strcmp(cli->args->operands[0], "faults") == 0)
        say_faults(cli);
    else if (!say_commands(cli, cli->args->operands[0]))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "there is no command \"%.60s\"; \"epdctl --help\" lists them",
                        cli->args->operands[0]);
    cli_set(cli, "help", json_string(epd_buffer_text(&cli->out.text)));
    return EPD_OK;
}
