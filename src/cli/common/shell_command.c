#include "shell_command.h"

#include "cli/command_table.h"
#include "cli/dispatch.h"
#include "cli/output.h"

#include <string.h>

static const char program[] = "epdctl";

bool cli_begins_command(const char *word)
{
    for (const struct cli_command *command = cli_commands; command->name; command++)
        if (strcmp(command->name, word) == 0 || cli_command_member(command, word))
            return true;
    return *word == '-' || strcmp(word, program) == 0;
}

static enum epd_status parse(struct cli *shell, char *line, struct cli_arguments *args,
                             struct epd_error *err)
{
    struct epd_buffer words = { 0 };
    const char *word = program;
    enum epd_status status = EPD_OK;
    for (size_t count = 0; word && status == EPD_OK; count++) {
        /* A pasted line may name the program. */
        if (count != 1 || strcmp(word, program) != 0)
            epd_buffer_append(&words, &word, sizeof word);
        status = epd_shell_word_next(&line, &word, err);
    }
    if (status == EPD_OK)
        status = epd_buffer_check(&words, err);
    if (status == EPD_OK)
        status = cli_parse((int)(words.size / sizeof word), (char **)words.bytes, shell->args, args,
                           err);
    epd_buffer_free(&words);
    return status;
}

static enum epd_status check_fit(struct cli *cli)
{
    const struct cli_arguments *args = cli->args;
    if (args->command->reads_input)
        return cli_fail(cli, EPD_ERR_INPUT, "\"%s\" needs the input for itself; run it on its own",
                        args->command->name);
    if ((args->values[OPT_WATCH] || args->values[OPT_LOOP]) && !args->values[OPT_REFRESH_COUNT])
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a show without an end would never answer; add --count, or send a line for "
                        "each picture");
    for (enum cli_option_id id = 0; cli_option_is_for_rig(id) && !args->command->is_offline; id++)
        if (cli_is_typed(args, id))
            return cli_fail(cli, EPD_ERR_INPUT,
                            "--%s holds for the whole session; give it when you start the shell",
                            cli_options[id].name);
    return EPD_OK;
}

/* A reset would undo what the register commands are there to look at. It is also most of the time
 * that a temperature takes, and a chip that has done nothing else needs none. But only a reset
 * shows a missing external sensor, which leaves the last reading in place. */
static enum epd_status run_on_panel(struct cli *cli, const struct cli_command *last)
{
    const struct cli_command *command = cli->args->command;
    struct epd_session *session = &cli->rig->session;
    const char *sensor = cli->args->values[OPT_SENSOR];
    const bool repeats =
        command->run == cmd_temp && (!sensor || epd_name_equal(sensor, "internal"));
    if (!command->takes_chip_as_it_is && !(repeats && command == last)) {
        session->controller.stays_awake = false;
        EPD_TRY(cli_rest(cli, EPD_OK));
    }
    epd_session_hand_over(session, &cli->watcher);
    session->controller.stays_awake = command->takes_chip_as_it_is || repeats;
    return cli_dispatch(cli, EPD_OK);
}

enum epd_status cli_run_shell_command(struct cli *shell, char *line,
                                      const struct cli_command **last)
{
    struct cli_arguments args = { 0 };
    struct cli_rig apart = { 0 };
    struct cli cli = { .args = &args, .rig = shell->rig };
    struct epd_session *session = &shell->rig->session;
    const bool could_burn = shell->rig->setup.may_burn;
    enum epd_status status = parse(shell, line, &args, &cli.error);
    if (!args.command)
        cli.args = shell->args;
    else if (args.command->is_offline)
        cli.rig = &apart;
    cli_start_output(&cli);
    cli.out.streams = false;
    cli.out.is_labelled = shell->out.is_labelled;
    if (status == EPD_OK)
        status = check_fit(&cli);
    if (status == EPD_OK && cli.rig != &apart) {
        status = cli_close(&cli, run_on_panel(&cli, *last));
        *last = args.command;
    } else {
        session->controller.stays_awake = true;
        const enum epd_status rested =
            epd_session_rest(session, EPD_OK, status == EPD_OK ? &cli.error : NULL);
        status = cli_dispatch(&cli, status == EPD_OK ? rested : status);
    }
    /* A confirmation holds for its own line. */
    shell->rig->setup.may_burn = could_burn;
    epd_session_hand_over(session, &shell->watcher);
    status = cli_answer_within(&cli, shell, status);
    cli_rig_free(&apart);
    cli_arguments_free(&args);
    return status;
}
