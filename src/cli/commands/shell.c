#include "cli/burn_consent.h"
#include "cli/command_table.h"
#include "cli/common/line_editor.h"
#include "cli/common/user_steps.h"
#include "cli/output.h"
#include "cli/streams.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_LINE_BYTES = 4 << 20 };

struct shell {
    struct cli *cli;
    struct epd_parser parser;
    unsigned line_number; /* 0 at a terminal */
    bool is_done;
};

static void help(struct cli *cli, const char *topic)
{
    const struct epd_registers *registers = &cli->rig->model->chip.registers;
    uint8_t opcode;
    if (epd_registers_resolve(registers, topic, &opcode, NULL) == EPD_OK &&
        registers->by_opcode[opcode]) {
        json_decref(cli_describe_register(cli, registers->by_opcode[opcode], true));
    } else if (epd_name_equal(topic, "registers")) {
        for (size_t i = 0; i <= UINT8_MAX; i++)
            if (registers->by_opcode[i])
                json_decref(cli_describe_register(cli, registers->by_opcode[i], false));
    } else {
        for (size_t i = 0; epd_script_keyword(i); i++)
            cli_say(cli, "%-28s %s", epd_script_keyword(i)->usage, epd_script_keyword(i)->summary);
        cli_say(cli, "%-28s %s", "reset", "power off if need be, then reset the chip");
        cli_say(cli, "%-28s %s", "help registers|REGISTER", "list the registers, or one's fields");
        cli_say(cli, "%-28s %s", "quit", "power down and leave; so do Ctrl-D and Ctrl-C");
    }
}

static enum epd_status run_steps(struct shell *shell, const struct epd_line *line)
{
    struct cli *cli = shell->cli;
    struct epd_controller *controller = &cli->rig->session.controller;
    struct epd_script script = { 0 };
    const bool could_burn = cli->rig->setup.may_burn;
    shell->parser.lines_seen = shell->parser.bytes_seen = 0;
    enum epd_status status = epd_script_parse(&shell->parser, line, 1, &script, &cli->error);
    if (status == EPD_OK)
        status = cli_check_steps(cli, &script);
    /* An earlier line may have opened the flash. */
    if (status == EPD_OK)
        status = cli_guard_step(
            cli, epd_chip_find_flash_write(controller->chip, controller->flash_is_open, &script));
    if (status == EPD_OK)
        status = epd_controller_run(controller, &script, &cli->error);
    /* A confirmation holds for its own line. */
    cli->rig->setup.may_burn = controller->may_burn = could_burn;
    epd_script_free(&script);
    EPD_TRY(status);
    /* What was typed must reach the pins now, not with the next read. */
    bool level;
    return epd_bus_sample_busy(controller->runner.bus, &level, &cli->error);
}

static enum epd_status obey(struct shell *shell, const char *text)
{
    const struct epd_line line = { shell->line_number ? "stdin" : NULL, shell->line_number, text };
    const struct epd_word verb = epd_word_next(&text);
    if (epd_word_is(&verb, "reset") && !*text)
        return epd_controller_wake(&shell->cli->rig->session.controller, &shell->cli->error);
    if (epd_word_is(&verb, "help") || epd_word_is(&verb, "?"))
        help(shell->cli, text);
    else if (epd_word_is(&verb, "quit") || epd_word_is(&verb, "exit"))
        shell->is_done = true;
    else
        return run_steps(shell, &line);
    return EPD_OK;
}

/* Steps may leave the high voltage on, and those that turn it off must not wait behind the output.
 */
static enum epd_status deliver(struct cli *cli, enum epd_status status)
{
    enum { PATIENCE_MS = 2000 };
    const struct epd_controller *controller = &cli->rig->session.controller;
    if ((controller->state.high_voltage || controller->vpp_on) &&
        !(cli_stream_send(STDOUT_FILENO, PATIENCE_MS) &&
          cli_stream_send(STDERR_FILENO, PATIENCE_MS)))
        status = cli_rest(
            cli, cli_fail(cli, EPD_ERR_REFUSED,
                          "the output was blocked while the high voltage was on, so "
                          "the panel was powered down; read each answer before the next step"));
    cli_stream_send(STDOUT_FILENO, CLI_UNTIL_SIGNAL);
    cli_stream_send(STDERR_FILENO, CLI_UNTIL_SIGNAL);
    return status;
}

static enum epd_status take_input(struct shell *shell, const char *input, size_t size)
{
    struct epd_text text = { 0 };
    enum epd_status status =
        epd_text_parse("the input", (const uint8_t *)input, size, &text, &shell->cli->error);
    for (size_t i = 0; i < text.count && status == EPD_OK && !shell->is_done; i++)
        status = obey(shell, text.lines[i].text);
    epd_text_free(&text);
    cli_flush(shell->cli);
    cli_say_violations(shell->cli);
    return deliver(shell->cli, status);
}

/* Nobody is there to react to a failure, so the first one ends the run. */
static enum epd_status serve_pipe(struct shell *shell)
{
    struct epd_buffer line = { 0 };
    enum epd_status status = EPD_OK;
    for (int letter = 0; letter != EOF && status == EPD_OK && !shell->is_done && !cli_signal();) {
        epd_buffer_clear(&line);
        shell->line_number++;
        while (line.size <= LONGEST_LINE_BYTES && (letter = getchar()) != EOF && letter != '\n')
            epd_buffer_repeat(&line, (uint8_t)letter, 1);
        if (line.size > LONGEST_LINE_BYTES || line.failed)
            status = cli_fail(shell->cli, EPD_ERR_INPUT,
                              "line %u is longer than %d MiB; take the data from a file with @FILE",
                              shell->line_number, LONGEST_LINE_BYTES >> 20);
        else if (strlen(epd_buffer_text(&line)) != line.size)
            status = cli_fail(shell->cli, EPD_ERR_INPUT,
                              "line %u is not UTF-8 text; \"epdctl run -\" takes UTF-16 too",
                              shell->line_number);
        else if (!cli_signal())
            status = take_input(shell, epd_buffer_text(&line), line.size);
    }
    epd_buffer_free(&line);
    return status;
}

static const char *prompt_for(const struct epd_chip_state *state)
{
    return state->high_voltage ? "epdctl (high voltage on)> "
           : state->asleep     ? "epdctl (asleep)> "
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
    enum epd_status status = EPD_OK;
    while (status == EPD_OK && !shell->is_done && !cli_signal()) {
        const char *input =
            cli_editor_read(editor, prompt_for(&cli->rig->session.controller.state));
        if (!input) {
            fputc('\n', stderr);
            break;
        }
        status = take_input(shell, input, strlen(input));
        if (status != EPD_OK && status != EPD_ERR_ADAPTER && status != EPD_ERR_STOPPED) {
            cli_remark(cli, COLOR_RED, "error", "%s", cli->error.message);
            status = EPD_OK;
        }
    }
    cli_editor_close(editor);
    return status;
}

enum epd_status cmd_shell(struct cli *cli)
{
    EPD_TRY(cli_open_for_steps(cli));
    struct shell shell = { .cli = cli, .parser.vocabulary = &cli->rig->model->vocabulary };
    cli_set(cli, "reads", json_array());
    epd_session_forget_frame(&cli->rig->session);
    EPD_TRY(epd_controller_wake(&cli->rig->session.controller, &cli->error));
    return isatty(STDIN_FILENO) ? serve_terminal(&shell) : serve_pipe(&shell);
}
