/* Carries out steps on a bus, with a deadline on every wait, and writes the trace. */
#ifndef EPD_RUNNER_H
#define EPD_RUNNER_H

#include "epd/bus.h"
#include "epd/file.h"
#include "epd/script.h"

/* Over three times the longest power-off that a source has timed, which is 145 ms. */
enum { EPD_POWER_OFF_MS = 500 };
/* Longer than that power-off too, for when BUSY cannot be believed. */
enum { EPD_BLIND_WAIT_MS = 300 };
/* For BUSY to show a refresh. Vendors' drivers allow up to 200 ms before they first look. */
enum { EPD_REFRESH_RISE_MS = 500 };

struct epd_busy_line {
    bool high;        /* the level that means busy */
    unsigned rise_us; /* how long it may take to get there after a command */
    unsigned timeout_ms;
};

struct epd_refresh_time {
    unsigned typical_ms, timeout_ms; /* 0: unknown, and the BUSY line's own */
};

/* How long to leave a refresh alone that BUSY does not show. */
static inline unsigned epd_refresh_blind_ms(const struct epd_refresh_time *time)
{
    return time->typical_ms ? 2 * time->typical_ms : time->timeout_ms;
}

struct epd_runner {
    /* Set by the owner, and borrowed. `trace` may be NULL. */
    struct epd_bus *bus;
    const struct epd_registers *registers;
    const struct epd_watcher *watcher;
    struct epd_stream *trace;
    struct epd_busy_line busy;
    struct epd_refresh_time refresh;
    unsigned timeout_override_ms;
    bool must_finish;   /* no signal ends a step */
    bool is_driving;    /* a refresh or a burn runs */
    bool must_not_cut;  /* such work may be running, which counts once it must finish */
    bool may_rest_busy; /* the chip is off, and BUSY may never return */

    /* What it has seen. The owner frees `reply`. */
    struct epd_buffer reply;
    unsigned refresh_ms;
    uint8_t last_opcode;
    bool has_opcode;     /* a command was sent since the last reset */
    bool may_turn_busy;  /* something was sent since the last wait */
    bool seen_idle;      /* a wait ended at the idle level since the last command */
    bool turned_busy;    /* BUSY was seen at its busy level since the last command */
    bool busy_is_proven; /* and, at some time, seen to return from it */
    bool busy_is_broken; /* a refresh left BUSY unmoved */
    uint64_t quiet_us;   /* spent in delays and waits since the last command */
};

/* EPD_ERR_STOPPED after a signal. Ask before each step; only waits and long delays ask again. */
enum epd_status epd_runner_check_stop(const struct epd_runner *runner, struct epd_error *err);
enum epd_status epd_runner_step(struct epd_runner *runner, const struct epd_step *step,
                                struct epd_error *err);
/* After a plain command that starts a refresh: EPD_ERR_PANEL unless BUSY shows the work. */
enum epd_status epd_runner_see_refresh_start(struct epd_runner *runner, struct epd_error *err);
/* Adds a comment line to the trace. */
void epd_runner_note(struct epd_runner *runner, const char *note);
/* Lets time pass until a signal comes. Not traced. */
enum epd_status epd_runner_pause(struct epd_runner *runner, uint64_t duration_us,
                                 struct epd_error *err);

#endif
