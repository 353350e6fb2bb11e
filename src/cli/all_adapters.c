#include "all_adapters.h"

#include "command_table.h"
#include "output.h"

#include "epd/devices.h"
#include "epd/workers.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_PIPED_BYTES = 512 << 20, DEVICE_SIZE = 64 };

struct job {
    char device[DEVICE_SIZE];
    json_t *result;
    int code;
    struct epd_error fault; /* of a process that could not report for itself */
};

struct crowd {
    struct cli *cli;
    struct epd_workers workers;
    struct job jobs[EPD_MAX_WORKERS];
    size_t count;
    bool reads_stdin;
    int stdin_copy;
};

_Static_assert((int)EPD_MAX_ADAPTERS <= (int)EPD_MAX_WORKERS, "a process for each adapter");

/* Each process reads the files for itself, and a pipe would give each a different piece. */
static enum epd_status check_file(struct crowd *crowd, const char *path)
{
    struct stat info;
    if (strcmp(path, "-") == 0)
        crowd->reads_stdin = true;
    else if (strcmp(path, "/dev/stdin") == 0 || (stat(path, &info) == 0 && S_ISFIFO(info.st_mode)))
        return cli_fail(crowd->cli, EPD_ERR_INPUT,
                        "-d all cannot share the pipe %s; send it to standard input and name -",
                        path);
    return EPD_OK;
}

static enum epd_status check_options(struct crowd *crowd)
{
    struct cli *cli = crowd->cli;
    if (cli->args->values[OPT_SERIAL] || cli->args->values[OPT_TRACE])
        return cli_fail(cli, EPD_ERR_INPUT, "--%s is for one panel; name its adapter with -d",
                        cli_options[cli->args->values[OPT_SERIAL] ? OPT_SERIAL : OPT_TRACE].name);
    if (cli->args->values[OPT_CSV])
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--csv goes through one panel after the other; name one adapter with -d");
    for (size_t i = 0; cli->args->command->hint == HINT_FILE && i < cli->args->operand_count; i++)
        EPD_TRY(check_file(crowd, cli->args->operands[i]));
    for (enum cli_option_id id = 0; id < OPT_COUNT; id++)
        if (cli_options[id].hint == HINT_FILE && cli->args->values[id])
            EPD_TRY(check_file(crowd, cli->args->values[id]));
    return cli_load_panel(cli);
}

static enum epd_status find_adapters(struct crowd *crowd)
{
    static struct epd_adapters adapters;
    epd_adapters_list(&adapters);
    for (size_t i = 0; i < adapters.count; i++) {
        const struct epd_adapter *adapter = &adapters.items[i];
        if (epd_adapter_is_default(adapter))
            snprintf(crowd->jobs[crowd->count++].device, DEVICE_SIZE, "port:%s", adapter->port);
        else
            cli_detail(crowd->cli, "left out the %s at port:%s, which must be named", adapter->chip,
                       adapter->port);
    }
    if (crowd->count)
        return EPD_OK;
    return cli_fail(crowd->cli, EPD_ERR_ADAPTER, "%s",
                    adapters.count ? "-d all takes each FT232H with FTDI's own ID, and there is "
                                     "none; name an adapter from \"epdctl devices\""
                                   : "no FT232H is attached; plug one in with a data cable, or "
                                     "try the simulator with -d sim");
}

static enum epd_status fail_copy(struct cli *cli)
{
    return cli_fail(cli, EPD_ERR_INPUT, "cannot share standard input: %s; write it to a file",
                    strerror(errno));
}

static enum epd_status copy_stdin(struct crowd *crowd)
{
    struct epd_buffer content = { 0 };
    enum epd_status status = epd_file_read("-", MAX_PIPED_BYTES, &content, &crowd->cli->error);
    crowd->stdin_copy = memfd_create("stdin", MFD_CLOEXEC);
    if (status == EPD_OK &&
        write(crowd->stdin_copy, epd_buffer_text(&content), content.size) != (ssize_t)content.size)
        status = fail_copy(crowd->cli);
    epd_buffer_free(&content);
    return status;
}

static enum epd_status work(const struct crowd *crowd, const struct job *job)
{
    struct cli *cli = crowd->cli;
    char path[64];
    cli->rig->setup.device = job->device;
    cli->watcher.on_wait = NULL;
    cli->out.streams = cli->out.has_told_all = false;
    /* Opened anew, to have a position of its own. */
    snprintf(path, sizeof path, "/proc/self/fd/%d", crowd->stdin_copy);
    if (crowd->reads_stdin && !freopen(path, "rb", stdin))
        return fail_copy(cli);
    return cli->args->command->run(cli);
}

static void on_line(void *ctx, size_t index, enum epd_worker_stream stream, const char *line)
{
    struct crowd *crowd = ctx;
    struct job *job = &crowd->jobs[index];
    if (stream == EPD_WORKER_STDERR) {
        cli_remark(crowd->cli, COLOR_NONE, job->device, "%s", cli_without_program_name(line));
    } else if (!crowd->cli->args->values[OPT_JSON]) {
        cli_say(crowd->cli, "%s: %s", job->device, line);
        cli_flush(crowd->cli);
    } else if (!job->result) {
        job->result = json_loads(line, 0, NULL);
    }
}

static void finish(struct cli *cli, struct job *job)
{
    json_t *entry =
        json_pack("{ss sb}", "device", job->device, "ok", job->code == 0 && !*job->fault.message);
    json_object_update_missing_new(entry, job->result);
    job->result = entry;
    if (*job->fault.message) {
        job->code = EPD_ERR_ADAPTER;
        cli_remark(cli, COLOR_NONE, job->device, "error: %s", job->fault.message);
        json_object_set_new(entry, "error", cli_json_error(EPD_ERR_ADAPTER, job->fault.message));
    }
    if (cli->out.streams)
        cli_print_json(cli, entry);
    cli->out.has_told_all = cli->out.streams;
}

static void on_end(void *ctx, size_t index, int code, int killed_by)
{
    struct crowd *crowd = ctx;
    struct job *job = &crowd->jobs[index];
    job->code = code;
    if (killed_by)
        epd_error_set(
            &job->fault,
            "its process was killed (%s); run \"epdctl -d %s sleep\" to power the panel down",
            strsignal(killed_by), job->device);
    finish(crowd->cli, job);
}

/* The first failure decides the exit code. */
static enum epd_status sum_up(struct crowd *crowd)
{
    struct epd_buffer failed = { 0 };
    size_t failures = 0;
    int code = 0;
    for (struct job *job = crowd->jobs; job < crowd->jobs + crowd->count; job++) {
        cli_add(crowd->cli, "results", job->result);
        code = code ? code : job->code;
        if (job->code)
            epd_buffer_printf(&failed, "%s%s", failures++ ? ", " : "", job->device);
    }
    epd_error_set(&crowd->cli->error, "%s failed on %zu of %zu adapters: %s",
                  crowd->cli->args->command->name, failures, crowd->count,
                  epd_buffer_text(&failed));
    epd_buffer_free(&failed);
    if (cli_signal())
        return EPD_ERR_STOPPED;
    /* A higher code tells of a signal that only that process got. */
    return code <= EPD_ERR_REFUSED ? (enum epd_status)code : EPD_ERR_ADAPTER;
}

enum epd_status cli_run_on_all(struct cli *cli)
{
    static struct crowd crowd;
    crowd.cli = cli;
    crowd.workers = (struct epd_workers){ .ctx = &crowd, .on_line = on_line, .on_end = on_end };
    EPD_TRY(check_options(&crowd));
    EPD_TRY(find_adapters(&crowd));
    if (crowd.reads_stdin)
        EPD_TRY(copy_stdin(&crowd));
    for (size_t i = 0; i < crowd.count; i++) {
        bool is_worker;
        if (epd_worker_start(&crowd.workers, i, &is_worker, &crowd.jobs[i].fault) != EPD_OK)
            finish(cli, &crowd.jobs[i]);
        else if (is_worker)
            return work(&crowd, &crowd.jobs[i]);
        epd_worker_end_input(&crowd.workers, i);
    }
    for (bool has_told = false; crowd.workers.running;) {
        if (cli_signal() && !has_told) {
            epd_workers_signal(&crowd.workers, cli_signal());
            has_told = true;
        }
        epd_workers_wait(&crowd.workers, -1, -1);
    }
    return sum_up(&crowd);
}
