/* Keeps the program's clock and the simulators' clocks in step. */
#include "standin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <time.h>

#define EXPORTED __attribute__((visibility("default")))

enum { US_PER_SECOND = 1000000, NS_PER_US = 1000 };

static uint64_t virtual_us = US_PER_SECOND;
/* A simulator with the realtime fault calls nanosleep itself, and means it. */
static bool in_simulator;

static bool is_virtual(clockid_t clock)
{
    return clock == CLOCK_MONOTONIC && !in_simulator && getenv("EPD_STANDIN_VIRTUAL_TIME");
}

/* Rounds up, since a sleep must not end early. */
static uint64_t to_us(const struct timespec *time)
{
    return (uint64_t)time->tv_sec * US_PER_SECOND +
           ((uint64_t)time->tv_nsec + NS_PER_US - 1) / NS_PER_US;
}

static struct timespec from_us(uint64_t us)
{
    return (struct timespec){ (time_t)(us / US_PER_SECOND),
                              (long)(us % US_PER_SECOND * NS_PER_US) };
}

static uint64_t now_us(void)
{
    if (is_virtual(CLOCK_MONOTONIC))
        return virtual_us;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return to_us(&now);
}

void standin_clock_start(struct libusb_device *adapter)
{
    adapter->host_mark_us = now_us();
    adapter->sim_mark_us = epd_sim_now_us(adapter->sim);
}

void standin_clock_enter(struct libusb_device *adapter)
{
    const uint64_t passed_us = now_us() - adapter->host_mark_us;
    in_simulator = true;
    if (passed_us)
        epd_sim_sleep_us(adapter->sim, passed_us);
    adapter->sim_mark_us = epd_sim_now_us(adapter->sim);
}

void standin_clock_leave(struct libusb_device *adapter)
{
    in_simulator = false;
    virtual_us += epd_sim_now_us(adapter->sim) - adapter->sim_mark_us;
    standin_clock_start(adapter);
}

static void sleep_virtually(uint64_t duration_us)
{
    virtual_us += duration_us;
    /* At once, so that a signal which is due during the sleep arrives in it. */
    for (size_t i = 0; i < standin.adapter_count; i++) {
        if (standin.adapters[i].sim) {
            standin_clock_enter(&standin.adapters[i]);
            standin_clock_leave(&standin.adapters[i]);
        }
    }
}

void standin_sleep_us(uint64_t duration_us)
{
    if (is_virtual(CLOCK_MONOTONIC)) {
        sleep_virtually(duration_us);
        return;
    }
    /* libusb's blocking calls carry on after a signal. */
    struct timespec left = from_us(duration_us);
    while (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == EINTR)
        continue;
}

EXPORTED int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    static int (*real)(clockid_t, struct timespec *);
    if (is_virtual(clock_id)) {
        *tp = from_us(virtual_us);
        return 0;
    }
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "clock_gettime");
    return real(clock_id, tp);
}

EXPORTED int clock_nanosleep(clockid_t clock_id, int flags, const struct timespec *req,
                             struct timespec *rem)
{
    static int (*real)(clockid_t, int, const struct timespec *, struct timespec *);
    if (is_virtual(clock_id)) {
        const uint64_t start_us = flags & TIMER_ABSTIME ? virtual_us : 0;
        sleep_virtually(to_us(req) > start_us ? to_us(req) - start_us : 0);
        return 0;
    }
    if (!real)
        *(void **)&real = dlsym(RTLD_NEXT, "clock_nanosleep");
    return real(clock_id, flags, req, rem);
}

EXPORTED int nanosleep(const struct timespec *requested_time, struct timespec *remaining)
{
    const int cause = clock_nanosleep(CLOCK_MONOTONIC, 0, requested_time, remaining);
    if (cause)
        errno = cause;
    return cause ? -1 : 0;
}
