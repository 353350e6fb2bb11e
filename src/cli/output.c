#include "output.h"

#include "command_table.h"
#include "streams.h"

#include "epd/escape.h"
#include "epd/host_clock.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char simulated_label[] = "simulated: no real panel was involved";

void cli_set(struct cli *cli, const char *key, json_t *value)
{
    json_object_set_new(cli->out.result, key, value);
}

void cli_add(struct cli *cli, const char *key, json_t *value)
{
    if (!json_object_get(cli->out.result, key))
        cli_set(cli, key, json_array());
    json_array_append_new(json_object_get(cli->out.result, key), value);
}

static bool is_lively_terminal(int fd)
{
    const char *no_color = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return !(no_color && *no_color) && !(terminal && strcmp(terminal, "dumb") == 0) && isatty(fd);
}

static void paint(struct epd_buffer *out, int fd, enum cli_color color, const char *text)
{
    const bool is_painted = color && is_lively_terminal(fd);
    if (is_painted)
        epd_buffer_printf(out, "\033[1;%dm", color);
    epd_escape_line(out, text);
    if (is_painted)
        epd_buffer_printf(out, "\033[0m");
}

EPD_PRINTF(4, 0)
static void add_line(struct epd_buffer *out, int fd, enum cli_color color, const char *format,
                     va_list args)
{
    char *line;
    if (vasprintf(&line, format, args) < 0) {
        out->failed = true;
        return;
    }
    for (size_t length = strlen(line); length && line[length - 1] == ' ';)
        line[--length] = '\0';
    paint(out, fd, color, line);
    epd_buffer_printf(out, "\n");
    free(line);
}

void cli_say(struct cli *cli, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    add_line(&cli->out.text, STDOUT_FILENO, COLOR_NONE, format, args);
    va_end(args);
}

void cli_say_in(struct cli *cli, enum cli_color color, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    add_line(&cli->out.text, STDOUT_FILENO, color, format, args);
    va_end(args);
}

void cli_say_lines(struct cli *cli, const char *text)
{
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        cli_say(cli, "%.*s", (int)length, text);
    }
}

void cli_tell(struct cli *cli, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (!cli->args->values[OPT_QUIET])
        add_line(&cli->out.text, STDOUT_FILENO, COLOR_NONE, format, args);
    va_end(args);
}

/* No write may hold up a power-down: while one is owed, what does not leave at once waits. */
static bool push(const struct cli *cli, int fd)
{
    enum { HURRIED_MS = 5 };
    return cli_stream_send(fd, cli->rig->session.controller.needs_power_down ? HURRIED_MS
                                                                             : CLI_UNTIL_SIGNAL);
}

static void erase_progress(struct cli *cli)
{
    if (cli->out.shows_progress)
        epd_buffer_printf(cli_stream(STDERR_FILENO), "\r\033[K");
    cli->out.shows_progress = false;
}

void cli_prompt(const char *text)
{
    epd_buffer_printf(cli_stream(STDERR_FILENO), "%s", text);
    cli_stream_send(STDERR_FILENO, CLI_UNTIL_SIGNAL);
}

EPD_PRINTF(4, 0)
static void remark(struct cli *cli, enum cli_color color, const char *label, const char *format,
                   va_list args)
{
    struct epd_buffer *line = cli_stream(STDERR_FILENO);
    erase_progress(cli);
    if (label) {
        epd_buffer_printf(line, "epdctl: ");
        paint(line, STDERR_FILENO, color, label);
        epd_buffer_printf(line, "%s", *label ? ": " : "");
    }
    add_line(line, STDERR_FILENO, label ? COLOR_NONE : color, format, args);
    push(cli, STDERR_FILENO);
}

void cli_remark(struct cli *cli, enum cli_color color, const char *label, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    remark(cli, color, label, format, args);
    va_end(args);
}

const char *cli_without_program_name(const char *remark)
{
    const char *rest = epd_text_after(remark, "epdctl: ");
    return rest ? rest : remark;
}

void cli_detail(struct cli *cli, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (cli->args->values[OPT_VERBOSE])
        remark(cli, COLOR_NONE, "", format, args);
    va_end(args);
}

void cli_report_readings(struct cli *cli, const struct epd_readings *readings)
{
    json_t *raw = json_object();
    int width = 0;
    for (size_t i = 0; i < readings->count; i++)
        if ((int)strlen(readings->items[i].name) > width)
            width = (int)strlen(readings->items[i].name);
    for (const struct epd_reading *reading = readings->items;
         reading < readings->items + readings->count; reading++) {
        if (reading->kind == EPD_READING_FLAG) {
            cli_set(cli, reading->name, json_boolean(reading->number != 0));
            cli_say(cli, "%-*s  %s", width, reading->name, reading->number != 0 ? "yes" : "no");
        } else if (reading->kind == EPD_READING_NUMBER) {
            cli_set(cli, reading->name, epd_json_number(reading->number));
            cli_say(cli, "%-*s  %g", width, reading->name, reading->number);
        } else if (reading->kind == EPD_READING_CODE) {
            cli_set(cli, reading->name, epd_json_number(reading->number));
            cli_say(cli, "%-*s  0x%02x", width, reading->name, (unsigned)reading->number);
        } else if (reading->kind == EPD_READING_TEXT) {
            cli_set(cli, reading->name, json_string(reading->text));
            cli_say(cli, "%-*s  %s", width, reading->name, reading->text);
        } else {
            json_object_set_new(raw, reading->name, json_string(reading->text));
        }
    }
    for (const struct epd_reading *reading = readings->items;
         reading < readings->items + readings->count; reading++)
        if (reading->kind == EPD_READING_RAW)
            cli_say(cli, "raw %-*s  %s", width - 4, reading->name, reading->text);
    cli_set(cli, "raw", raw);
}

static void write_all(const struct cli *cli, const struct epd_buffer *content)
{
    cli_stream(STDOUT_FILENO)->failed |= content->failed;
    epd_buffer_append(cli_stream(STDOUT_FILENO), content->bytes, content->size);
    push(cli, STDOUT_FILENO);
}

/* Work goes on after output was lost, and the end reports it. */
static enum epd_status check_written(struct cli *cli)
{
    const int cause = cli_stream_loss(STDOUT_FILENO);
    return cause ? cli_fail(cli, EPD_ERR_INPUT, "cannot write to standard output: %s",
                            strerror(cause))
                 : EPD_OK;
}

enum epd_status cli_check_output(struct cli *cli, const char *path)
{
    if (!path)
        return EPD_OK;
    if (strcmp(path, "-") != 0)
        return epd_file_check_writable(path, &cli->error);
    if (cli->args->values[OPT_JSON])
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--json needs standard output; write to a file with -o");
    cli->out.has_raw_output = true;
    return EPD_OK;
}

enum epd_status cli_write_output(struct cli *cli, const char *path,
                                 const struct epd_buffer *content)
{
    EPD_TRY(epd_buffer_check(content, &cli->error));
    if (strcmp(path, "-") != 0)
        return epd_file_replace(path, content, &cli->error);
    if (isatty(STDOUT_FILENO) && memchr(epd_buffer_text(content), '\0', content->size))
        return cli_fail(cli, EPD_ERR_INPUT, "this output is not text; send it to a file or a pipe");
    write_all(cli, content);
    return check_written(cli);
}

static bool should_stop(void *ctx)
{
    (void)ctx;
    return cli_signal() != 0;
}

static void show_progress(void *ctx, unsigned elapsed_ms, unsigned typical_ms)
{
    enum { STEP_MS = 100, QUIET_MS = 300, BAR_WIDTH = 24 };
    static unsigned shown_step;
    struct cli *cli = ctx;
    if (elapsed_ms < QUIET_MS || elapsed_ms / STEP_MS == shown_step)
        return;
    shown_step = elapsed_ms / STEP_MS;
    if (!push(cli, STDERR_FILENO))
        return;
    char bar[BAR_WIDTH + 1] = "";
    for (unsigned cell = 0; typical_ms && cell < BAR_WIDTH; cell++)
        bar[cell] = (uint64_t)cell * typical_ms < (uint64_t)elapsed_ms * BAR_WIDTH ? '#' : '.';
    cli->out.shows_progress = true;
    epd_buffer_printf(cli_stream(STDERR_FILENO), "\r%s %s %.1f s%s\033[K",
                      typical_ms ? "refreshing" : "waiting for the panel", bar, elapsed_ms / 1000.0,
                      cli_signal() ? " (stopping once it is safe)" : "");
    push(cli, STDERR_FILENO);
}

static void warn(void *ctx, const char *message)
{
    struct cli *cli = ctx;
    json_t *text = epd_json_text(message);
    for (size_t i = 0; i < json_array_size(cli->out.warnings); i++) {
        if (json_equal(json_array_get(cli->out.warnings, i), text)) {
            json_decref(text);
            return;
        }
    }
    json_array_append_new(cli->out.warnings, text);
    cli_remark(cli, COLOR_YELLOW, "warning", "%s", message);
}

void cli_name_rig(struct cli *cli)
{
    if (cli->rig->model)
        cli_set(cli, "panel", epd_json_text(cli->rig->model->name));
    if (cli->out.uses_adapter)
        cli_set(cli, "adapter", epd_json_text(cli->rig->adapter));
}

static void start_result(struct cli *cli)
{
    /* These two come first in the output; the end fills them in. */
    cli->out.result = json_pack("{sn sn}", "ok", "simulated");
    cli->out.warnings = json_array();
    cli_name_rig(cli);
}

static void free_result(struct cli *cli)
{
    json_decref(cli->out.result);
    json_decref(cli->out.warnings);
    epd_buffer_free(&cli->out.text);
}

void cli_start_output(struct cli *cli)
{
    const struct cli_arguments *args = cli->args;
    cli->out.is_simulated = epd_device_is_simulated(args->values[OPT_DEVICE]) &&
                            !(args->command && args->command->is_offline);
    cli->out.streams = args->values[OPT_JSON_LINES];
    start_result(cli);
    cli->started_ms = epd_host_now_ms();
    cli->watcher = (struct epd_watcher){
        .ctx = cli,
        .should_stop = should_stop,
        .on_warning = warn,
        .on_wait = !cli->args->values[OPT_QUIET] && is_lively_terminal(STDERR_FILENO)
                       ? show_progress
                       : NULL,
    };
}

static void flush(struct cli *cli)
{
    const bool has_text = !cli->args->values[OPT_JSON] && !cli->out.has_raw_output;
    erase_progress(cli);
    if (cli->out.is_simulated && !cli->out.is_labelled && !cli->args->values[OPT_JSON]) {
        const bool joins_text = has_text && cli->out.text.size && !cli->args->values[OPT_QUIET];
        epd_buffer_printf(cli_stream(joins_text ? STDOUT_FILENO : STDERR_FILENO), "%s%s\n",
                          joins_text ? "# " : "epdctl: ", simulated_label);
        cli->out.is_labelled = true;
    }
    push(cli, STDERR_FILENO);
    if (has_text)
        write_all(cli, &cli->out.text);
    epd_buffer_clear(&cli->out.text);
}

void cli_flush(struct cli *cli)
{
    if (cli->out.text.size)
        flush(cli);
    erase_progress(cli);
    push(cli, STDERR_FILENO);
}

static int exit_code(enum epd_status status)
{
    return cli_signal() ? 128 + cli_signal() : (int)status;
}

json_t *cli_json_error(enum epd_status status, const char *message)
{
    static const char *const kinds[] = { NULL,    "verify",      "input",   "adapter",
                                         "panel", "unsupported", "refused", "signal" };
    return json_pack("{si ss so}", "code",
                     status == EPD_ERR_STOPPED ? exit_code(status) : (int)status, "kind",
                     kinds[status], "message", epd_json_text(message));
}

static void complete_result(struct cli *cli, enum epd_status status)
{
    cli_set(cli, "ok", json_boolean(status == EPD_OK));
    cli_set(cli, "simulated", json_boolean(cli->out.is_simulated));
    cli_set(cli, "warnings", json_incref(cli->out.warnings));
    if (status != EPD_OK)
        cli_set(cli, "error", cli_json_error(status, cli->error.message));
}

void cli_print_json(struct cli *cli, json_t *object)
{
    const bool is_indented = !cli->args->values[OPT_JSON_LINES] && isatty(STDOUT_FILENO);
    epd_json_append(cli_stream(STDOUT_FILENO), object, is_indented ? JSON_INDENT(2) : 0);
    push(cli, STDOUT_FILENO);
}

static enum epd_status blame_signal(struct cli *cli, enum epd_status status)
{
    if (cli_signal() && (status == EPD_OK || status == EPD_ERR_STOPPED))
        epd_error_set(&cli->error, "stopped by SIG%s", sigabbrev_np(cli_signal()));
    else if (cli_signal())
        epd_error_prefix(&cli->error, "stopped by SIG%s: ", sigabbrev_np(cli_signal()));
    return cli_signal() ? EPD_ERR_STOPPED : status;
}

enum epd_status cli_end_line(struct cli *cli, enum epd_status status)
{
    complete_result(cli, status == EPD_OK ? status : blame_signal(cli, status));
    cli_print_json(cli, cli->out.result);
    free_result(cli);
    start_result(cli);
    return status;
}

enum epd_status cli_answer_within(struct cli *cli, struct cli *shell, enum epd_status status)
{
    shell->error = cli->error;
    complete_result(cli, status == EPD_OK ? status : blame_signal(cli, status));
    flush(cli);
    if (shell->args->values[OPT_JSON] && !shell->out.streams)
        cli_add(shell, "results", json_incref(cli->out.result));
    else if (cli->args->values[OPT_JSON])
        cli_print_json(cli, cli->out.result);
    shell->out.is_labelled = cli->out.is_labelled;
    free_result(cli);
    return status;
}

/* A show without an end has no other way to stop. */
static bool is_normal_stop(const struct cli *cli, enum epd_status status)
{
    return (cli->args->values[OPT_LOOP] || cli->args->values[OPT_WATCH]) &&
           (cli_signal() == SIGTERM || cli_signal() == SIGINT) &&
           (status == EPD_OK || status == EPD_ERR_STOPPED);
}

int cli_finish_output(struct cli *cli, enum epd_status status)
{
    const bool is_normal = is_normal_stop(cli, status);
    status = blame_signal(cli, status);
    flush(cli);
    complete_result(cli, status);
    if (cli->args->values[OPT_JSON] && !cli->out.has_told_all)
        cli_print_json(cli, cli->out.result);
    if (status == EPD_OK && !cli_signal())
        status = check_written(cli);
    if (status != EPD_OK && !is_normal && (!cli->out.has_said_why || cli_signal()))
        cli_remark(cli, COLOR_RED, "error", "%s", cli->error.message);
    free_result(cli);
    return exit_code(status);
}
