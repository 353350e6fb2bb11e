#include "cli/burn_consent.h"
#include "cli/command_table.h"
#include "cli/common/line_editor.h"
#include "cli/common/shell_command.h"
#include "cli/common/user_steps.h"
#include "cli/output.h"
#include "cli/streams.h"

#include "epd/lines.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_LINE_BYTES = 4 << 20 };

struct shell {
    struct cli *cli;
    struct epd_parser parser;
    unsigned line_number;           /* 0 at a terminal */
    const struct cli_command *last; /* NULL after a step */
    bool is_done;
};

static const struct epd_register *find_register(const struct cli *cli, const char *name)
{
    const struct epd_registers *registers = &cli->rig->model->chip.registers;
    uint8_t opcode;
    return epd_registers_resolve(registers, name, &opcode, NULL) == EPD_OK
               ? registers->by_opcode[opcode]
               : NULL;
}

static void help(struct cli *cli, const char *topic)
{
    const struct epd_registers *registers = &cli->rig->model->chip.registers;
    const struct epd_register *named = find_register(cli, topic);
    if (named) {
        json_decref(cli_describe_register(cli, named, true));
    } else if (epd_name_equal(topic, "registers")) {
        for (size_t i = 0; i <= UINT8_MAX; i++)
            if (registers->by_opcode[i])
                json_decref(cli_describe_register(cli, registers->by_opcode[i], false));
    } else {
        for (size_t i = 0; epd_script_keyword(i); i++)
            cli_say(cli, "%-28s %s", epd_script_keyword(i)->usage, epd_script_keyword(i)->summary);
        cli_say(cli, "%-28s %s", "reset", "power off if need be, then reset the chip");
        cli_say(cli, "%-28s %s", "temp, show IMAGE, ...",
                "any of epdctl's commands; --help lists them");
        cli_say(cli, "%-28s %s", "help registers|REGISTER", "list the registers, or one's fields");
        cli_say(cli, "%-28s %s", "quit", "power down and leave; so do Ctrl-D and Ctrl-C");
    }
    if (cli->out.streams)
        cli_set(cli, "help", epd_json_text(epd_buffer_text(&cli->out.text)));
}

/* A command may have left the chip asleep, and steps expect it awake. */
static enum epd_status take_chip(struct shell *shell, bool must_reset)
{
    struct cli *cli = shell->cli;
    struct epd_controller *controller = &cli->rig->session.controller;
    shell->last = NULL;
    controller->stays_awake = false;
    EPD_TRY(cli_open_for_steps(cli));
    return must_reset || !controller->needs_power_down
               ? epd_controller_wake(controller, &cli->error)
               : EPD_OK;
}

static enum epd_status send_steps(struct shell *shell, const struct epd_script *script)
{
    struct cli *cli = shell->cli;
    struct epd_controller *controller = &cli->rig->session.controller;
    EPD_TRY(cli_check_steps(cli, script));
    /* An earlier line may have opened the flash. */
    EPD_TRY(cli_guard_step(
        cli, epd_chip_find_flash_write(controller->chip, controller->flash_is_open, script)));
    epd_session_forget_frame(&cli->rig->session);
    EPD_TRY(take_chip(shell, false));
    EPD_TRY(epd_controller_run(controller, script, &cli->error));
    /* What was typed must reach the pins now, not with the next read. */
    return epd_bus_flush(controller->runner.bus, &cli->error);
}

static enum epd_status check_verb(struct cli *cli, const char *text)
{
    const struct epd_word verb = epd_word_key(&text);
    if (epd_script_is_keyword(&verb))
        return EPD_OK;
    return cli_fail(cli, EPD_ERR_INPUT,
                    "\"%.60s\" is not a known step or command; \"help\" lists the steps, and "
                    "\"--help\" the commands",
                    verb.text);
}

static enum epd_status run_steps(struct shell *shell, const char *text)
{
    struct cli *cli = shell->cli;
    const struct epd_line line = { shell->line_number ? "stdin" : NULL, shell->line_number, text };
    struct epd_script script = { 0 };
    const bool could_burn = cli->rig->setup.may_burn;
    shell->parser.lines_seen = shell->parser.bytes_seen = 0;
    enum epd_status status = epd_line_blame(&line, check_verb(cli, text), &cli->error);
    if (status == EPD_OK)
        status = epd_script_parse(&shell->parser, &line, 1, &script, &cli->error);
    if (status == EPD_OK)
        status = send_steps(shell, &script);
    /* A confirmation holds for its own line. */
    cli->rig->setup.may_burn = cli->rig->session.controller.may_burn = could_burn;
    epd_script_free(&script);
    return status;
}

static enum epd_status obey(struct shell *shell, const char *text)
{
    const char *rest = text;
    const struct epd_word verb = epd_word_next(&rest);
    if (epd_word_is(&verb, "reset") && !*rest)
        return take_chip(shell, true);
    if (epd_word_is(&verb, "help") || epd_word_is(&verb, "?")) {
        help(shell->cli, rest);
        return EPD_OK;
    }
    shell->is_done = epd_word_is(&verb, "quit") || epd_word_is(&verb, "exit");
    if (!shell->is_done)
        return run_steps(shell, text);
    shell->cli->rig->session.controller.stays_awake = false;
    return cli_rest(shell->cli, EPD_OK);
}

static enum epd_status answer(struct shell *shell, enum epd_status status)
{
    struct cli *cli = shell->cli;
    cli_flush(cli);
    if (!cli->out.streams) {
        cli_say_violations(cli);
        if (!cli->args->values[OPT_JSON])
            json_object_del(cli->out.result, "reads");
        return status;
    }
    if (!json_object_get(cli->out.result, "reads"))
        cli_set(cli, "reads", json_array());
    cli_report_simulation(cli);
    return cli_end_line(cli, status);
}

/* Steps may leave the high voltage on, and those that turn it off must not wait behind the output.
 */
static enum epd_status deliver(struct shell *shell, enum epd_status status)
{
    enum { PATIENCE_MS = 2000 };
    struct cli *cli = shell->cli;
    const struct epd_controller *controller = &cli->rig->session.controller;
    if ((controller->state.high_voltage || controller->vpp_on) &&
        !(cli_stream_send(STDOUT_FILENO, PATIENCE_MS) &&
          cli_stream_send(STDERR_FILENO, PATIENCE_MS))) {
        shell->is_done = true;
        status = cli_rest(cli, cli_fail(cli, EPD_ERR_REFUSED,
                                        "the output was blocked while the high voltage was on, so "
                                        "the panel was powered down; read each answer before the "
                                        "next step"));
    }
    cli_stream_send(STDOUT_FILENO, CLI_UNTIL_SIGNAL);
    cli_stream_send(STDERR_FILENO, CLI_UNTIL_SIGNAL);
    return status;
}

/* "help" is the shell's own, unless it asks about a command. */
static bool is_command(const struct shell *shell, const char *text)
{
    const bool asks_help = epd_word_accept(&text, "help");
    return cli_begins_command(epd_word_next(&(const char *){ text }).text) &&
           !(asks_help && find_register(shell->cli, text));
}

static enum epd_status take_line(struct shell *shell, char *input)
{
    struct cli *cli = shell->cli;
    struct epd_text text = { 0 };
    enum epd_status status =
        epd_text_parse("the input", (const uint8_t *)input, strlen(input), &text, &cli->error);
    if (status == EPD_OK && text.count && is_command(shell, text.lines->text))
        status = cli_run_shell_command(cli, input, &shell->last);
    else if (status != EPD_OK || text.count)
        status = answer(shell, status == EPD_OK ? obey(shell, text.lines->text) : status);
    epd_text_free(&text);
    return status;
}

static enum epd_status serve_lines(struct shell *shell, struct epd_lines *lines)
{
    struct cli *cli = shell->cli;
    while (!shell->is_done && !cli_signal()) {
        char *line;
        enum epd_status status = epd_lines_next(lines, &line, &cli->error);
        if (status == EPD_OK ? !line : !lines->flaw)
            return status;
        if (lines->number == shell->line_number)
            continue; /* the rest of a line that is too long */
        shell->line_number = (unsigned)lines->number;
        if (status == EPD_OK)
            status = take_line(shell, line);
        else
            status =
                answer(shell, cli_fail(cli, status,
                                       "line %u: %s; send UTF-8 lines of up to %d MiB, and take "
                                       "long data from a file with @FILE",
                                       shell->line_number, lines->flaw, LONGEST_LINE_BYTES >> 20));
        /* Unless each line is answered, nobody is there to react to a failure. */
        status = deliver(shell, cli->out.streams ? EPD_OK : status);
        EPD_TRY(status);
    }
    return EPD_OK;
}

static enum epd_status serve_pipe(struct shell *shell)
{
    struct epd_lines lines;
    epd_lines_open_live(&lines, fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), &shell->cli->watcher);
    lines.longest_line = LONGEST_LINE_BYTES;
    /* A command that read the input, as "show -" does, would swallow the next lines. */
    const int nothing = isatty(STDIN_FILENO) ? -1 : open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0) {
        dup2(nothing, STDIN_FILENO);
        close(nothing);
    }
    const enum epd_status status = serve_lines(shell, &lines);
    epd_lines_close(&lines);
    return status;
}

static const char *prompt_for(const struct epd_controller *controller)
{
    return controller->state.high_voltage ? "epdctl (high voltage on)> "
           : controller->state.asleep     ? "epdctl (asleep)> "
                                          : "epdctl> ";
}

static enum epd_status serve_terminal(struct shell *shell)
{
    struct cli *cli = shell->cli;
    char folder[EPD_PATH_SIZE], history[EPD_PATH_SIZE];
    const bool has_history = epd_state_folder(NULL, folder, NULL) == EPD_OK &&
                             epd_folder_create(folder, NULL) == EPD_OK &&
                             epd_path_format(history, NULL, "%s/history", folder) == EPD_OK;
    struct cli_editor *editor = cli_editor_open(cli->rig->model, has_history ? history : NULL);
    if (!editor)
        return epd_fail_memory(&cli->error);
    cli_tell(cli, "%s is awake. Tab completes; \"help\" lists the steps; \"quit\" powers down.",
             cli->rig->model->name);
    cli_flush(cli);
    enum epd_status status = deliver(shell, EPD_OK);
    while (status == EPD_OK && !shell->is_done && !cli_signal()) {
        const char *input = cli_editor_read(editor, prompt_for(&cli->rig->session.controller));
        if (!input) {
            cli_prompt("\n");
            break;
        }
        char *line = strdup(input);
        status = line ? take_line(shell, line) : epd_fail_memory(&cli->error);
        free(line);
        if (status != EPD_OK && status != EPD_ERR_ADAPTER && status != EPD_ERR_STOPPED) {
            cli_remark(cli, COLOR_RED, "error", "%s", cli->error.message);
            status = EPD_OK;
        }
        status = deliver(shell, status);
    }
    cli_editor_close(editor);
    return status;
}

enum epd_status cmd_shell(struct cli *cli)
{
    struct shell shell = { .cli = cli };
    EPD_TRY(cli_open(cli));
    shell.parser.vocabulary = &cli->rig->model->vocabulary;
    cli_set(cli, "reads", json_array());
    /* A program may start on an empty fixture, and each of its lines is owed an answer. */
    if (!cli->out.streams)
        EPD_TRY(take_chip(&shell, true));
    cli->rig->is_shared = true;
    cli->out.has_told_all = cli->out.streams;
    const enum epd_status status =
        isatty(STDIN_FILENO) && !cli->out.streams ? serve_terminal(&shell) : serve_pipe(&shell);
    cli->rig->is_shared = cli->rig->session.controller.stays_awake = false;
    return status;
}
