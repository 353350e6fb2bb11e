/* A signal only leaves a note: the layers below ask for it where stopping is safe. */
#include "cli.h"

#include <signal.h>

static volatile sig_atomic_t caught;

/* The alarm ends a wait for input that began just after the signal came. */
static void note(int number)
{
    if (!caught)
        caught = number;
    alarm(1);
}

void cli_catch_signals(void)
{
    static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGALRM };
    /* Without SA_RESTART, so that a wait for input ends too. */
    const struct sigaction action = { .sa_handler = note };
    for (size_t i = 0; i < EPD_COUNT(numbers); i++) {
        struct sigaction old;
        sigaction(numbers[i], &action, &old);
        if (numbers[i] == SIGHUP && old.sa_handler == SIG_IGN) /* under nohup */
            sigaction(SIGHUP, &old, NULL);
    }
    /* A suspended process would leave the booster on, and a full disk is an ordinary error. */
    signal(SIGTSTP, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

int cli_signal(void)
{
    return caught;
}
