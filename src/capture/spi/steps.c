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
    size_t ignored_resets;

    /* For the instants. */
    struct epd_buffer instants;
    struct epd_edges watched_busy, raw_rst;
    size_t busy_ends;
    double sample;

    bool has_busy, idles_high;

    unsigned selected, all_chips;
    uint64_t now;     /* the end of the last step */
    bool is_working;  /* the last command is one after which the chip is busy */
    bool after_reset; /* the last step moved RST */
    bool is_in_reset;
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
    const bool ends =
        busy->level != timeline->idles_high && busy->next <= until && busy->next != EPD_NEVER;
    if (ends && !(timeline->after_reset && timeline->is_in_reset) &&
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

/* For the step that is added next. The chip counts as busy only if it was from `start` to `end`. */
static void note_instant(struct timeline *timeline, uint64_t start, uint64_t end,
                         uint64_t resets_until)
{
    const double tick_s = timeline->levels->tick_s;
    struct epd_edges *busy = &timeline->watched_busy;
    for (; busy->next <= start; epd_edges_pass(busy))
        timeline->busy_ends += busy->level != timeline->idles_high;
    uint64_t fall = 0;
    const double reset = (double)epd_pass_longest_reset(&timeline->raw_rst, resets_until, &fall);
    const struct epd_instant instant = {
        .seconds = (double)start * tick_s,
        .is_busy = timeline->has_busy && busy->level != timeline->idles_high && busy->next > end,
        .busy_ends = timeline->busy_ends,
        .reset_at_s = (double)fall * tick_s,
        .reset_s = reset * tick_s,
        .reset_most_s = reset ? (reset + timeline->sample) * tick_s : 0,
    };
    struct epd_buffer *instants = &timeline->instants;
    instants->size = MIN(instants->size, timeline->script->count * sizeof instant);
    epd_buffer_repeat(instants, 0, timeline->script->count * sizeof instant - instants->size);
    epd_buffer_append(instants, &instant, sizeof instant);
}

static void add_reset_edge(struct timeline *timeline, uint64_t time, bool high, size_t *left_out)
{
    if (time == EPD_NEVER)
        return;
    pass_time(timeline, time, true);
    /* The reset itself may move BUSY. */
    note_instant(timeline, time - (time > 0), time - (time > 0), 0);
    epd_script_add(
        timeline->script,
        (struct epd_step){ .kind = EPD_STEP_RESET, .high = high, .count = (unsigned)*left_out });
    timeline->ignored_resets += *left_out;
    *left_out = 0;
    timeline->is_in_reset = !high;
    timeline->selected = high ? timeline->selected : timeline->all_chips;
}

static void add_resets(struct timeline *timeline, uint64_t until)
{
    struct epd_reset_pulses pulses = epd_take_reset_pulses(timeline->levels, &timeline->rst, until);
    for (size_t i = 0; i < pulses.count; i++) {
        add_reset_edge(timeline, pulses.kept[i].fall, false, &pulses.left_out);
        add_reset_edge(timeline, pulses.kept[i].rise, true, &pulses.left_out);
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
    note_instant(timeline, transfer->start, transfer->opcode_end, transfer->start);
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

enum epd_status epd_spi_make_steps(const struct epd_levels *levels, double sample,
                                   const struct epd_transfers *transfers,
                                   struct epd_capture *capture, struct epd_error *err)
{
    struct timeline timeline = { .levels = levels,
                                 .script = &capture->script,
                                 .dialect = &capture->dialect,
                                 .sample = fmax(1, sample),
                                 .raw_rst = epd_edges_start(levels->roles[EPD_ROLE_RST], 0),
                                 .busy = epd_slow_edges(levels, levels->roles[EPD_ROLE_BUSY]),
                                 .rst = epd_slow_edges(levels, levels->roles[EPD_ROLE_RST]) };
    capture->has_busy = timeline.has_busy = timeline.busy.next != EPD_NEVER;
    /* A fast host fits a whole command into a pause of BUSY that the waits take for a glitch. */
    timeline.watched_busy = epd_edges_start(levels->roles[EPD_ROLE_BUSY], 0);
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
    capture->ends_in_reset = timeline.rst.level && timeline.rst.next != EPD_NEVER;
    const uint64_t end = capture->ends_in_reset ? timeline.rst.next - 1 : levels->end;
    note_instant(&timeline, end, end, 0);
    capture->instants = (struct epd_instant *)timeline.instants.bytes;
    EPD_TRY(epd_buffer_check(&timeline.instants, err));
    if (timeline.ignored_resets)
        epd_warn(levels->options->watcher,
                 "RST chatters, as when a board switches the panel's supply; %zu of its pulses %s "
                 "left out",
                 timeline.ignored_resets, timeline.ignored_resets == 1 ? "is" : "are");
    if (capture->script.count > MOST_STEPS)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this comes to more than %d steps; check which channel is RST, or save "
                        "only the part around one refresh",
                        MOST_STEPS);
    return epd_script_check(&capture->script, err);
}
