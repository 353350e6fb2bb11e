#include "epd/host_clock.h"

#include <time.h>

uint64_t epd_host_now_us(void *ctx)
{
    (void)ctx;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

void epd_host_sleep_us(void *ctx, uint64_t duration_us)
{
    (void)ctx;
    const struct timespec duration = { (time_t)(duration_us / 1000000),
                                       (long)(duration_us % 1000000) * 1000 };
    nanosleep(&duration, NULL);
}

uint64_t epd_host_now_ms(void)
{
    return epd_host_now_us(NULL) / 1000;
}
