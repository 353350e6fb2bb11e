/* Puts transfers, resets and the time between them in one row of steps. */
#include "spi.h"

#include <math.h>
#include <sys/param.h>

/* Leaves room for the lines on which a long command's data continues. */
enum { MOST_STEPS = EPD_MAX_SCRIPT_LINES * 9 / 10 };

struct timeline {
    const struct epd_levels *levels;
    struct epd_script *script;
    const struct epd_dialect *dialect;
    struct epd_edges busy, rst;
    bool has_busy, idles_high;

    unsigned selected, all_chips;
    uint64_t now;     /* the end of the last step */
    bool is_working;  /* the last command is one after which the chip is busy */
    bool after_reset; /* the last step moved RST */
};

static double microseconds(const struct timeline *timeline, uint64_t ticks)
{
    return fmin((double)ticks * timeline->levels->tick_s, EPD_MAX_WAIT_S) * 1e6;
}

static void add_wait(struct timeline *timeline, double measured_us)
{
    epd_script_add(timeline->script, (struct epd_step){ .kind = EPD_STEP_WAIT,
                                                        .high = timeline->idles_high,
                                                        .count = (unsigned)measured_us });
}

/* Pauses under a millisecond are the host's own slowness, except beside an edge of RST. */
static void add_delay(struct timeline *timeline, uint64_t until, bool before_reset)
{
    /* Some boards allow less after a reset than the datasheets do. */
    enum { RECOVERY_US = 2000 };
    const double length_us = microseconds(timeline, until - timeline->now);
    const double unit_us = length_us < 10000 && (before_reset || timeline->after_reset) ? 10 : 1000;
    struct epd_step delay = { .kind = EPD_STEP_DELAY };
    if (length_us >= unit_us)
        delay.duration_us = (uint64_t)(round(length_us / unit_us) * unit_us);
    const struct epd_step *last = &timeline->script->steps[timeline->script->count - 1];
    if (last->kind == EPD_STEP_RESET && last->high && !before_reset &&
        delay.duration_us < RECOVERY_US) {
        delay.count = (unsigned)ceil(length_us);
        delay.duration_us = RECOVERY_US;
    }
    if (delay.duration_us)
        epd_script_add(timeline->script, delay);
}

/* Adds a wait if BUSY ends before `until`, or if the recording cannot show its end. */
static void follow_busy(struct timeline *timeline, uint64_t until)
{
    enum { SHORTEST_WORK_US = 10 };
    struct epd_edges *busy = &timeline->busy;
    epd_edges_reach(busy, timeline->now);
    if (busy->level == timeline->idles_high && busy->next < until)
        epd_edges_pass(busy);
    const bool is_in_reset = timeline->after_reset && !timeline->rst.level;
    const bool ends =
        busy->level != timeline->idles_high && busy->next <= until && busy->next != EPD_NEVER;
    if (ends && !is_in_reset &&
        microseconds(timeline, busy->next - timeline->now) >= SHORTEST_WORK_US) {
        add_wait(timeline, microseconds(timeline, busy->next - timeline->now));
        timeline->now = busy->next;
    } else if (timeline->is_working && (!timeline->has_busy || until == EPD_NEVER)) {
        add_wait(timeline, 0);
        timeline->now = until;
    }
    timeline->is_working = false;
}

static void pass_time(struct timeline *timeline, uint64_t until, bool is_reset)
{
    if (timeline->script->count && until >= timeline->now) {
        follow_busy(timeline, until);
        if (until != EPD_NEVER)
            add_delay(timeline, until, is_reset);
    }
    timeline->now = MAX(timeline->now, until);
    timeline->after_reset = is_reset;
}

static void add_resets(struct timeline *timeline, uint64_t until)
{
    struct epd_edges *rst = &timeline->rst;
    for (; rst->next < until && timeline->script->count <= MOST_STEPS; epd_edges_pass(rst)) {
        pass_time(timeline, rst->next, true);
        timeline->selected = rst->level ? timeline->all_chips : timeline->selected;
        epd_script_add(timeline->script,
                       (struct epd_step){ .kind = EPD_STEP_RESET, .high = !rst->level });
    }
}

static void add_transfer(struct timeline *timeline, const struct epd_transfer *transfer,
                         struct epd_step step)
{
    struct epd_script *script = timeline->script;
    const unsigned effects = epd_step_effects(timeline->dialect, &step);
    pass_time(timeline, transfer->start, false);
    if (transfer->chips != timeline->selected)
        epd_script_add(script,
                       (struct epd_step){ .kind = EPD_STEP_SELECT, .count = transfer->chips });
    timeline->selected = transfer->chips;
    timeline->is_working = effects & EPD_TURNS_BUSY;
    if (!step.data.size || step.data.size > EPD_MAX_READ_BYTES || !(effects & EPD_ANSWERS)) {
        epd_script_add(script, step);
        timeline->now = MAX(timeline->now, transfer->end);
        return;
    }
    epd_script_add(script, epd_step_command(step.opcode, NULL, 0));
    const size_t count = script->count;
    timeline->now = transfer->opcode_end;
    pass_time(timeline, transfer->data_start, false);
    step.count = (unsigned)step.data.size;
    step.kind = script->count == count ? EPD_STEP_READ : EPD_STEP_FETCH;
    if (step.kind == EPD_STEP_READ)
        epd_script_replace(script, count - 1, step);
    else
        epd_script_add(script, step);
    timeline->now = transfer->end;
}

/* Where the family is unknown: hosts send most commands to an idle chip. */
static bool is_mostly_high(struct epd_edges edges, const struct epd_transfers *transfers)
{
    size_t high = 0;
    for (size_t i = 0; i < transfers->commands.count; i++) {
        epd_edges_reach(&edges, epd_transfers_at(transfers, i)->start);
        high += edges.level;
    }
    return 2 * high > transfers->commands.count;
}

enum epd_status epd_spi_make_steps(const struct epd_levels *levels,
                                   const struct epd_transfers *transfers,
                                   struct epd_capture *capture, struct epd_error *err)
{
    struct timeline timeline = { .levels = levels,
                                 .script = &capture->script,
                                 .dialect = &capture->dialect,
                                 .busy = epd_slow_edges(levels, levels->roles[EPD_ROLE_BUSY]),
                                 .rst = epd_slow_edges(levels, levels->roles[EPD_ROLE_RST]) };
    timeline.has_busy = timeline.busy.next != EPD_NEVER;
    const struct epd_chip *chip = capture->dialect.chip;
    const bool has_two = transfers->latest[1] || (chip && chip->spi.needs_cs2);
    timeline.selected = timeline.all_chips = has_two ? EPD_BOTH_CHIPS : EPD_FIRST_CHIP;
    timeline.idles_high = chip ? !chip->busy.high : is_mostly_high(timeline.busy, transfers);
    for (size_t i = 0; i < transfers->commands.count; i++) {
        const struct epd_transfer *transfer = epd_transfers_at(transfers, i);
        add_resets(&timeline, transfer->start);
        add_transfer(&timeline, transfer, transfers->commands.steps[i]);
    }
    /* RST may still move when the board turns off, which a replay does by itself. */
    pass_time(&timeline, EPD_NEVER, false);
    if (capture->script.count > MOST_STEPS)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this comes to more than %d steps; check which channel is RST, or save "
                        "only the part around one refresh",
                        MOST_STEPS);
    return epd_script_check(&capture->script, err);
}
