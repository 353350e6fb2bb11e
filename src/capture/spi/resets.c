/* Tells resets from the chatter of RST while a board switches the panel's supply. */
#include "spi.h"

#include <sys/param.h>

/* The next pulse that has an edge before `until`. */
static struct epd_pulse take_pulse(struct epd_edges *rst, uint64_t until)
{
    struct epd_pulse pulse = { EPD_NEVER, EPD_NEVER };
    if (rst->level) {
        pulse.fall = rst->next;
        epd_edges_pass(rst);
    }
    if (rst->next < until) {
        pulse.rise = rst->next;
        epd_edges_pass(rst);
    }
    return pulse;
}

static uint64_t length_of(struct epd_pulse pulse)
{
    return pulse.fall == EPD_NEVER || pulse.rise == EPD_NEVER ? EPD_NEVER : pulse.rise - pulse.fall;
}

uint64_t epd_pass_longest_reset(struct epd_edges *rst, uint64_t until, uint64_t *fall)
{
    uint64_t longest = 0;
    while (rst->next < until) {
        const struct epd_pulse pulse = take_pulse(rst, until);
        *fall = length_of(pulse) > longest ? pulse.fall : *fall;
        longest = MAX(longest, length_of(pulse));
    }
    return longest;
}

/* Drivers give up to three pulses. Of more, the longest and the last stand for all. */
struct epd_reset_pulses epd_take_reset_pulses(const struct epd_levels *levels,
                                              struct epd_edges *rst, uint64_t until)
{
    struct epd_edges ahead = *rst;
    uint64_t fall = 0;
    const uint64_t longest = epd_pass_longest_reset(&ahead, until, &fall);
    const uint64_t least = MIN(longest, epd_levels_ticks(levels, 100e-6));
    struct epd_reset_pulses pulses = { 0 };
    bool is_chatter = false;
    for (; rst->next < until; pulses.left_out++) {
        const struct epd_pulse pulse = take_pulse(rst, until);
        if (length_of(pulse) < least)
            continue;
        is_chatter |= pulses.count == EPD_COUNT(pulses.kept);
        for (size_t i = 1; is_chatter && i < pulses.count; i++)
            if (length_of(pulses.kept[i]) > length_of(pulses.kept[0]))
                pulses.kept[0] = pulses.kept[i];
        pulses.count = is_chatter ? 1 : pulses.count;
        pulses.kept[pulses.count++] = pulse;
    }
    pulses.left_out -= pulses.count;
    return pulses;
}
