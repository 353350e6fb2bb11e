/* The time that real hardware and other programs live by. It never goes back. */
#ifndef EPD_HOST_CLOCK_H
#define EPD_HOST_CLOCK_H

#include <stdint.h>

uint64_t epd_host_now_ms(void);
/* These two fit a table of operations, and ignore `ctx`. */
uint64_t epd_host_now_us(void *ctx);
void epd_host_sleep_us(void *ctx, uint64_t duration_us);

#endif
