#include "streams.h"

#include "cli.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static struct stream {
    struct epd_buffer waiting;
    int loss;
} streams[STDERR_FILENO + 1];

static volatile sig_atomic_t is_late;

static void note_deadline(int number)
{
    (void)number;
    is_late = true;
}

/* O_NONBLOCK would change the terminal for every program that shares it, so a timer ends the write
 * instead. It repeats, in case it first fires just before the write. */
static bool start_timer(unsigned patience_ms, timer_t *timer)
{
    const struct timespec period = { (time_t)(patience_ms / 1000),
                                     (long)(patience_ms % 1000) * 1000000 };
    struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGURG };
    sigaction(SIGURG, &(struct sigaction){ .sa_handler = note_deadline }, NULL);
    if (timer_create(CLOCK_MONOTONIC, &event, timer) != 0)
        return false;
    timer_settime(*timer, 0, &(struct itimerspec){ period, period }, NULL);
    return true;
}

static void write_waiting(int fd, bool has_deadline)
{
    struct stream *stream = &streams[fd];
    struct epd_buffer *waiting = &stream->waiting;
    size_t done = 0;
    while (done < waiting->size && !(has_deadline && is_late)) {
        const ssize_t wrote = write(fd, waiting->bytes + done, waiting->size - done);
        if (wrote >= 0) {
            done += (size_t)wrote;
        } else if (errno == EAGAIN && poll(&(struct pollfd){ fd, POLLOUT, 0 }, 1, -1) >= 0) {
            continue;
        } else if (errno != EINTR || (!has_deadline && cli_signal())) {
            stream->loss = stream->loss ? stream->loss : errno;
            done = waiting->size;
        }
    }
    waiting->size -= done;
    memmove(waiting->bytes, waiting->bytes + done, waiting->size);
}

struct epd_buffer *cli_stream(int fd)
{
    return &streams[fd].waiting;
}

bool cli_stream_send(int fd, unsigned patience_ms)
{
    timer_t timer;
    sigset_t stopper, old;
    if (!streams[fd].waiting.size)
        return true;
    is_late = false;
    if (patience_ms == CLI_UNTIL_SIGNAL) {
        write_waiting(fd, false);
    } else if (start_timer(patience_ms, &timer)) {
        /* Under "stty tostop", a write would suspend a job in the background. */
        sigemptyset(&stopper);
        sigaddset(&stopper, SIGTTOU);
        sigprocmask(SIG_BLOCK, &stopper, &old);
        write_waiting(fd, true);
        timer_delete(timer);
        sigprocmask(SIG_SETMASK, &old, NULL);
    }
    return !streams[fd].waiting.size;
}

int cli_stream_loss(int fd)
{
    return streams[fd].waiting.failed ? ENOMEM : streams[fd].loss;
}
