/* Tells unnamed channels by what they do. */
#include "spi.h"

#include "capture/roles.h"

#include <sys/param.h>

/* A channel's spells at one level, by the number of clocks in each. */
struct spells {
    size_t empty, brief_and_empty;
    size_t with_clocks, whole_words, few_bytes;
};

struct habits {
    struct spells low, high;
};

/* 0 for a channel that cannot play the role; else the best gets the most. */
typedef size_t rate_habits(const struct habits *habits);

/* An oscillator, unlike the clock of a bus, never pauses. */
static bool runs_freely(const struct epd_levels *levels, const struct epd_signal *signal)
{
    uint64_t last = 0, longest = 0;
    for (struct epd_edges edges = epd_edges_start(signal, 0); edges.next != EPD_NEVER;
         epd_edges_pass(&edges)) {
        longest = MAX(longest, edges.next - last);
        last = edges.next;
    }
    return MAX(longest, levels->end - last) <= 2 * (levels->end / signal->edge_count + 1);
}

void epd_find_clock(struct epd_levels *levels)
{
    enum { EDGES_IN_A_WORD = 15 };
    if (!epd_role_is_open(levels, EPD_ROLE_SCK))
        return;
    const struct epd_signal *best = NULL;
    for (size_t i = 0; i < levels->count; i++) {
        const struct epd_signal *signal = &levels->signals[i];
        if (epd_channel_is_free(levels, i) && signal->edge_count >= EDGES_IN_A_WORD &&
            (!best || signal->edge_count > best->edge_count) && !runs_freely(levels, signal))
            best = signal;
    }
    epd_role_give(levels, EPD_ROLE_SCK, best, EPD_BY_BEHAVIOUR);
}

static void count_spell(struct spells *spells, size_t clocks, bool is_brief)
{
    spells->empty += !clocks;
    spells->brief_and_empty += !clocks && is_brief;
    spells->with_clocks += clocks > 0;
    spells->whole_words += clocks && (clocks % 8 == 0 || clocks % 9 == 0);
    spells->few_bytes += clocks && clocks % 8 == 0 && clocks <= 32;
}

/* Once CS is known, only the clocks under it count. */
static struct habits observe(const struct epd_levels *levels, const struct epd_clock *clock,
                             const struct epd_signal *signal)
{
    const uint64_t brief = epd_levels_ticks(levels, 500e-6);
    struct epd_edges sck = epd_edges_start(levels->roles[EPD_ROLE_SCK], clock->glitch),
                     cs = epd_edges_start(levels->roles[EPD_ROLE_CS], clock->select_glitch),
                     own = epd_edges_start(signal, clock->select_glitch);
    struct habits habits = { 0 };
    uint64_t rise = epd_edges_pass_rise(&sck);
    for (uint64_t since = 0;; epd_edges_pass(&own)) {
        size_t clocks = 0;
        for (; rise < own.next; rise = epd_edges_pass_rise(&sck)) {
            epd_edges_reach(&cs, rise);
            clocks += !cs.level;
        }
        count_spell(own.level ? &habits.high : &habits.low, clocks, own.next - since < brief);
        if (own.next == EPD_NEVER)
            return habits;
        since = own.next;
    }
}

/* Low for whole words, and high between them. A Solomon chip's BUSY is too, but only a few times,
 * and for long. */
static size_t rate_as_select(const struct habits *habits)
{
    enum { MANY_FRAMES = 12 };
    const struct spells *low = &habits->low, *high = &habits->high;
    const bool frames_words = 2 * low->whole_words > low->with_clocks && high->empty >= 2 &&
                              2 * high->empty > high->with_clocks;
    return frames_words &&
                   (low->whole_words >= MANY_FRAMES || 3 * high->brief_and_empty >= high->empty)
               ? high->empty
               : 0;
}

/* It changes inside words. */
static size_t rate_as_data(const struct habits *habits)
{
    return habits->low.with_clocks - habits->low.whole_words + habits->high.with_clocks -
           habits->high.whole_words;
}

/* Low for a command or a few, and high for whole bytes. */
static size_t rate_as_command(const struct habits *habits)
{
    const struct spells *low = &habits->low, *high = &habits->high;
    return 2 * low->few_bytes > low->with_clocks && 2 * high->whole_words > high->with_clocks
               ? MIN(low->few_bytes, high->whole_words)
               : 0;
}

static void find_by_habits(struct epd_levels *levels, const struct epd_clock *clock,
                           enum epd_role role, rate_habits *rate)
{
    if (!epd_role_is_open(levels, role))
        return;
    const struct epd_signal *best = NULL;
    size_t best_rating = 0;
    for (size_t i = 0; i < levels->count; i++) {
        if (!epd_channel_is_free(levels, i) || runs_freely(levels, &levels->signals[i]))
            continue;
        const struct habits habits = observe(levels, clock, &levels->signals[i]);
        if (rate(&habits) > best_rating) {
            best_rating = rate(&habits);
            best = &levels->signals[i];
        }
    }
    epd_role_give(levels, role, best, EPD_BY_BEHAVIOUR);
}

void epd_find_bus_wires(struct epd_levels *levels, const struct epd_clock *clock)
{
    find_by_habits(levels, clock, EPD_ROLE_SDA, rate_as_data);
    find_by_habits(levels, clock, EPD_ROLE_CS, rate_as_select);
    find_by_habits(levels, clock, EPD_ROLE_DC, rate_as_command);
}

/* The clocks that it alone selects. A wire that is low for all the traffic selects nothing. */
static size_t count_own_clocks(const struct epd_levels *levels, const struct epd_clock *clock,
                               const struct epd_signal *signal)
{
    struct epd_edges sck = epd_edges_start(levels->roles[EPD_ROLE_SCK], clock->glitch),
                     cs = epd_edges_start(levels->roles[EPD_ROLE_CS], clock->select_glitch),
                     cs2 = epd_edges_start(levels->roles[EPD_ROLE_CS2], clock->select_glitch),
                     own = epd_edges_start(signal, clock->select_glitch);
    cs2.level |= !levels->roles[EPD_ROLE_CS2];
    size_t own_clocks = 0, others = 0;
    for (uint64_t rise; (rise = epd_edges_pass_rise(&sck)) != EPD_NEVER;) {
        epd_edges_reach(&cs, rise);
        epd_edges_reach(&cs2, rise);
        epd_edges_reach(&own, rise);
        const bool is_selected = !cs.level || !cs2.level;
        own_clocks += !own.level && !is_selected;
        others += own.level && is_selected;
    }
    return others >= 8 && own_clocks >= 8 ? own_clocks : 0;
}

const struct epd_signal *epd_find_other_select(const struct epd_levels *levels,
                                               const struct epd_clock *clock)
{
    const struct epd_signal *best = NULL;
    size_t most = 0;
    for (const struct epd_signal *signal = levels->signals;
         signal < levels->signals + levels->count; signal++) {
        if (!epd_channel_is_free(levels, (size_t)(signal - levels->signals)) ||
            runs_freely(levels, signal))
            continue;
        const size_t clocks = count_own_clocks(levels, clock, signal);
        /* A select moves more often than a BUSY line that happens to cover the same clocks. */
        if (clocks > most || (best && clocks == most && signal->edge_count > best->edge_count))
            best = signal;
        most = MAX(most, clocks);
    }
    return best;
}

struct epd_edges epd_slow_edges(const struct epd_levels *levels, const struct epd_signal *signal)
{
    return epd_edges_start(signal, MAX(1, epd_levels_ticks(levels, 2e-6)));
}

/* The commands that make the chip work, and after which the channel turns busy or is released. */
static size_t count_answers(const struct epd_levels *levels, const struct epd_transfers *transfers,
                            const struct epd_dialect *dialect, const struct epd_signal *signal)
{
    const size_t count = transfers->commands.count;
    struct epd_edges edges = epd_slow_edges(levels, signal);
    size_t answers = 0, ignored = 0;
    for (size_t i = 0; i < count; i++) {
        const struct epd_transfer *transfer = epd_transfers_at(transfers, i);
        if (!(epd_step_effects(dialect, &transfers->commands.steps[i]) & EPD_TURNS_BUSY))
            continue;
        epd_edges_reach(&edges, transfer->start);
        const bool is_busy = edges.level == dialect->chip->busy.high;
        const uint64_t limit = epd_levels_ticks(levels, is_busy ? 0.5 : 0.02);
        const bool is_answer = edges.next <= transfer->end + limit;
        answers += is_answer;
        ignored += !is_answer;
    }
    return answers >= ignored && signal->edge_count <= 4 * count ? answers : 0;
}

/* The length of its shortest low pulse, if it is high during all commands; else EPD_NEVER. */
static uint64_t measure_reset(const struct epd_levels *levels,
                              const struct epd_transfers *transfers,
                              const struct epd_signal *signal)
{
    struct epd_edges edges = epd_slow_edges(levels, signal);
    for (size_t i = 0; i < transfers->commands.count; i++) {
        epd_edges_reach(&edges, epd_transfers_at(transfers, i)->start);
        if (!edges.level)
            return EPD_NEVER;
    }
    uint64_t shortest = EPD_NEVER, since = 0;
    for (edges = epd_slow_edges(levels, signal); edges.next != EPD_NEVER; epd_edges_pass(&edges)) {
        /* A supply is low from the start too, so such a pulse is the last choice. */
        if (!edges.level)
            shortest = MIN(shortest, since ? edges.next - since : EPD_LAST_TICK);
        since = edges.next;
    }
    return shortest;
}

void epd_find_busy_and_reset(struct epd_levels *levels, const struct epd_transfers *transfers,
                             const struct epd_dialect *dialect)
{
    const struct epd_signal *busy = NULL, *reset = NULL;
    size_t most = 0;
    for (size_t i = 0; i < levels->count && epd_role_is_open(levels, EPD_ROLE_BUSY); i++) {
        const struct epd_signal *signal = &levels->signals[i];
        const size_t answers =
            epd_channel_is_free(levels, i) ? count_answers(levels, transfers, dialect, signal) : 0;
        busy = answers > most ? signal : busy;
        most = MAX(most, answers);
    }
    if (busy)
        epd_role_give(levels, EPD_ROLE_BUSY, busy, EPD_BY_BEHAVIOUR);

    uint64_t shortest = EPD_NEVER;
    for (size_t i = 0; i < levels->count && epd_role_is_open(levels, EPD_ROLE_RST); i++) {
        const struct epd_signal *signal = &levels->signals[i];
        const uint64_t pulse =
            epd_channel_is_free(levels, i) ? measure_reset(levels, transfers, signal) : EPD_NEVER;
        reset = pulse < shortest ? signal : reset;
        shortest = MIN(shortest, pulse);
    }
    if (reset)
        epd_role_give(levels, EPD_ROLE_RST, reset, EPD_BY_BEHAVIOUR);
}
