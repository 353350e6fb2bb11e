#include "epd/program.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* As in a shell. */
enum { CANNOT_START = 126, NOT_FOUND = 127 };

static const char complaints[] = "complaints";

enum epd_status epd_scratch_open(struct epd_scratch *scratch, struct epd_error *err)
{
    const char *wanted = getenv("TMPDIR"), *parent = wanted && *wanted ? wanted : P_tmpdir;
    char path[EPD_PATH_SIZE];
    EPD_TRY(epd_path_format(path, err, "%s/epdctl-XXXXXX", parent));
    if (mkdtemp(path)) {
        memcpy(scratch->path, path, sizeof path);
        scratch->fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (scratch->fd >= 0)
            return EPD_OK;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "cannot make a temporary folder in %s: %s; set TMPDIR to a writable place",
                    parent, strerror(errno));
}

void epd_scratch_close(struct epd_scratch *scratch)
{
    if (!*scratch->path)
        return;
    DIR *folder = fdopendir(scratch->fd);
    if (folder) {
        for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
            unlinkat(scratch->fd, entry->d_name, 0);
        closedir(folder);
    }
    rmdir(scratch->path);
    *scratch->path = '\0';
}

static bool redirect(int fd, const char *path, int flags)
{
    const int opened = open(path, flags | O_CLOEXEC, 0600);
    return opened >= 0 && dup2(opened, fd) == fd;
}

/* Fails only where the limit is lower already. */
static void cap(int resource, rlim_t most)
{
    setrlimit(resource, &(struct rlimit){ most, most });
}

static _Noreturn void become(const struct epd_program *program, const struct epd_scratch *scratch)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (fchdir(scratch->fd) != 0 || !redirect(STDIN_FILENO, program->input, O_RDONLY) ||
        !redirect(STDOUT_FILENO, "/dev/null", O_WRONLY) ||
        !redirect(STDERR_FILENO, complaints, O_WRONLY | O_CREAT | O_TRUNC))
        _exit(CANNOT_START);
    setenv("TMPDIR", ".", 1);
    /* Each thread's arena would count against the memory, used or not. */
    setenv("MALLOC_ARENA_MAX", "1", 1);
    cap(RLIMIT_CORE, 0);
    cap(RLIMIT_FSIZE, (rlim_t)program->most_mib << 20);
    cap(RLIMIT_AS, (rlim_t)program->most_mib << 20);
    /* The alarm outlasts the exec, and then ends the program. */
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGALRM, SIG_DFL);
    alarm(program->deadline_s);
    execvp(program->words[0], (char *const *)program->words);
    _exit(errno == ENOENT || errno == EACCES ? NOT_FOUND : CANNOT_START);
}

static void find_complaint(const struct epd_scratch *scratch, struct epd_program_end *end)
{
    char text[8192] = { 0 }, *rest = text;
    const int fd = openat(scratch->fd, complaints, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return;
    const bool has_text = read(fd, text, sizeof text - 1) > 0;
    close(fd);
    while (has_text && rest && !*end->complaint) {
        const char *line = strsep(&rest, "\n");
        if (!strcasestr(line, "warning"))
            snprintf(end->complaint, sizeof end->complaint, "%.255s", line);
    }
}

enum epd_status epd_program_run(const struct epd_program *program,
                                const struct epd_scratch *scratch, struct epd_program_end *end,
                                struct epd_error *err)
{
    const char *name = program->words[0];
    *end = (struct epd_program_end){ 0 };
    /* Where it was left ignored, nobody could learn how the program ended. */
    signal(SIGCHLD, SIG_DFL);
    const pid_t pid = fork();
    if (pid == 0)
        become(program, scratch);
    if (pid < 0)
        return epd_fail(err, EPD_ERR_INPUT, "cannot start %s: %s; close other programs", name,
                        strerror(errno));
    setpgid(pid, pid);
    siginfo_t info = { 0 };
    const bool is_stopped = waitid(P_PID, (id_t)pid, &info, WEXITED | WNOWAIT) != 0;
    kill(-pid, SIGKILL); /* with whatever it started */
    while (waitpid(pid, NULL, 0) < 0 && errno == EINTR)
        continue;

    if (is_stopped)
        return epd_fail(err, EPD_ERR_STOPPED, "a signal came while %s ran", name);
    if (info.si_code != CLD_EXITED && info.si_status == SIGALRM)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s took longer than the limit of %u s; simplify the file, or convert it "
                        "yourself",
                        name, program->deadline_s);
    if (info.si_code != CLD_EXITED)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s crashed (%s); the file is damaged, or needs more than the limit of %u "
                        "MiB of memory",
                        name, strsignal(info.si_status), program->most_mib);
    if (info.si_status == NOT_FOUND || info.si_status == CANNOT_START)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "reading it takes the program %s, which %s; on Debian or Ubuntu, install %s", name,
            info.si_status == NOT_FOUND ? "is missing" : "does not start", program->package);
    end->has_failed = info.si_status != 0;
    find_complaint(scratch, end);
    return EPD_OK;
}
