/* What every part of the simulator shares: the clock, the faults and the list of violations. */
#ifndef SIM_CONTEXT_H
#define SIM_CONTEXT_H

#include "faults.h"

/* Periods of the FT232H's 60 MHz clock, in which every SPI clock period is a whole number. */
typedef int64_t sim_ticks;

enum {
    SIM_TICKS_PER_US = 60,
    SIM_TICKS_PER_MS = 60000,
    SIM_TICKS_PER_SECOND = 60000000,
    SIM_MAX_VIOLATIONS = 32,
    SIM_VIOLATION_SIZE = 160,
};

struct sim_context {
    sim_ticks now;
    struct sim_faults faults;
    uint32_t noise;
    size_t violation_count;
    const char *violations[SIM_MAX_VIOLATIONS];
    char violation_text[SIM_MAX_VIOLATIONS][SIM_VIOLATION_SIZE];
};

static inline bool sim_has_fault(const struct sim_context *context, enum sim_fault fault)
{
    return context->faults.on[fault];
}

static inline long sim_clamp(long value, long lowest, long highest)
{
    return value < lowest ? lowest : value > highest ? highest : value;
}

/* Records the message once, however often it happens. */
void sim_violate(struct sim_context *context, const char *format, ...) EPD_PRINTF(2, 3);
/* The same series in every run, so that a failure can be repeated. */
uint32_t sim_noise(struct sim_context *context);

#endif
