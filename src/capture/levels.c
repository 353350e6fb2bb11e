#include "levels.h"

#include <stdio.h>

static const size_t most_bytes = (size_t)EPD_MAX_EDGE_MIB << 20;

enum epd_status epd_levels_add_channel(struct epd_levels *levels, const char *name,
                                       struct epd_error *err)
{
    if (levels->count == EPD_MAX_CAPTURE_CHANNELS)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there are more than %d channels; export only those of the panel",
                        EPD_MAX_CAPTURE_CHANNELS);
    size_t length;
    name = epd_text_trim(name, &length);
    char *kept = levels->signals[levels->count].name;
    if (length)
        snprintf(kept, EPD_CHANNEL_NAME_SIZE, "%.*s", (int)length, name);
    else
        snprintf(kept, EPD_CHANNEL_NAME_SIZE, "%zu", levels->count);
    levels->count++;
    return EPD_OK;
}

static void drop_spare_channels(struct epd_levels *levels)
{
    for (size_t i = 0; i < levels->count; i++) {
        if (!(levels->spare >> i & 1))
            continue;
        levels->stored_bytes -= levels->signals[i].gaps.size;
        levels->signals[i].edge_count = 0;
        epd_buffer_free(&levels->signals[i].gaps);
    }
    levels->wanted &= ~levels->spare;
    levels->spare = 0;
}

void epd_levels_put(struct epd_levels *levels, size_t channel, uint64_t time, bool level)
{
    struct epd_signal *signal = &levels->signals[channel];
    if (!signal->is_known) {
        signal->is_known = true;
        signal->first_level = signal->level = level;
    }
    if (level == signal->level || !(levels->wanted >> channel & 1) ||
        levels->stored_bytes > most_bytes)
        return;
    uint8_t bytes[10];
    size_t size = 0;
    uint64_t gap = time - signal->last_edge;
    for (; gap > 0x7f; gap >>= 7)
        bytes[size++] = (uint8_t)(gap | 0x80);
    bytes[size++] = (uint8_t)gap;
    epd_buffer_append(&signal->gaps, bytes, size);
    levels->stored_bytes += signal->gaps.failed ? most_bytes : size;
    signal->level = level;
    signal->last_edge = time;
    signal->edge_count++;
    if (levels->spare && levels->stored_bytes > most_bytes / 2)
        drop_spare_channels(levels);
}

enum epd_status epd_levels_check(const struct epd_levels *levels, struct epd_error *err)
{
    if (levels->stored_bytes > most_bytes)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the edges take more than the limit of %d MiB; save only the part around "
                        "one refresh, or name all six --channels so that the others can be dropped",
                        EPD_MAX_EDGE_MIB);
    return epd_check_stop(levels->options->watcher, err);
}

void epd_levels_free(struct epd_levels *levels)
{
    for (size_t i = 0; i < levels->count; i++)
        epd_buffer_free(&levels->signals[i].gaps);
}

uint64_t epd_levels_ticks(const struct epd_levels *levels, double seconds)
{
    const double ticks = seconds / levels->tick_s;
    return ticks < (double)EPD_LAST_TICK ? (uint64_t)ticks : EPD_LAST_TICK;
}

static uint64_t read_edge(struct epd_edges *edges, uint64_t previous)
{
    if (!edges->left)
        return EPD_NEVER;
    edges->left--;
    uint64_t gap = 0;
    unsigned shift = 0;
    for (; *edges->at & 0x80; shift += 7)
        gap |= (uint64_t)(*edges->at++ & 0x7f) << shift;
    return previous + (gap | (uint64_t)*edges->at++ << shift);
}

void epd_edges_pass(struct epd_edges *edges)
{
    edges->level = !edges->level;
    edges->next = edges->ahead;
    edges->ahead = read_edge(edges, edges->next);
    while (edges->ahead != EPD_NEVER && edges->ahead - edges->next <= edges->glitch) {
        edges->next = read_edge(edges, edges->ahead);
        edges->ahead = read_edge(edges, edges->next);
        edges->glitch_count++;
    }
}

struct epd_edges epd_edges_start(const struct epd_signal *signal, uint64_t glitch)
{
    if (!signal)
        return (struct epd_edges){ .next = EPD_NEVER };
    struct epd_edges edges = { .level = !signal->first_level,
                               .at = signal->gaps.bytes,
                               .left = signal->edge_count,
                               .glitch = glitch };
    edges.ahead = read_edge(&edges, 0);
    epd_edges_pass(&edges);
    return edges;
}

bool epd_edges_reach(struct epd_edges *edges, uint64_t time)
{
    const bool has_edge = edges->next <= time;
    while (edges->next <= time)
        epd_edges_pass(edges);
    return has_edge;
}

uint64_t epd_edges_pass_rise(struct epd_edges *edges)
{
    if (edges->level && edges->next != EPD_NEVER)
        epd_edges_pass(edges);
    const uint64_t time = edges->next;
    if (time != EPD_NEVER)
        epd_edges_pass(edges);
    return time;
}
