#include "index.h"

#include <stdlib.h>
#include <string.h>

void *epd_index_row(const struct epd_index *index, size_t number)
{
    return index->rows.bytes + number * index->row_size;
}

const char *epd_index_name(const struct epd_index *index, size_t number)
{
    return epd_buffer_text(&index->names) + ((const size_t *)index->name_offsets.bytes)[number];
}

/* The slot that has the name, or the free one where it belongs. The hash is FNV-1a. */
static uint32_t *slot_for(const struct epd_index *index, const char *name)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (const char *at = name; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 0x100000001b3U;
    for (size_t at = (size_t)(hash ^ hash >> 32);; at++) {
        uint32_t *slot = &index->slots[at & (index->slot_count - 1)];
        if (!*slot || strcmp(epd_index_name(index, *slot - 1), name) == 0)
            return slot;
    }
}

static bool grow(struct epd_index *index)
{
    const size_t count = index->slot_count ? 2 * index->slot_count : 64;
    uint32_t *slots = calloc(count, sizeof *slots);
    if (!slots)
        return false;
    free(index->slots);
    index->slots = slots;
    index->slot_count = count;
    for (uint32_t number = 0; number < index->count; number++)
        *slot_for(index, epd_index_name(index, number)) = number + 1;
    return true;
}

void *epd_index_find(const struct epd_index *index, const char *name)
{
    const uint32_t slot = index->count ? *slot_for(index, name) : 0;
    return slot ? epd_index_row(index, slot - 1) : NULL;
}

void *epd_index_get(struct epd_index *index, const char *name)
{
    if (2 * index->count >= index->slot_count && !grow(index))
        return NULL;
    uint32_t *slot = slot_for(index, name);
    if (!*slot) {
        epd_buffer_append(&index->name_offsets, &index->names.size, sizeof index->names.size);
        epd_buffer_append(&index->names, name, strlen(name) + 1);
        epd_buffer_repeat(&index->rows, 0, index->row_size);
        if (index->name_offsets.failed || index->names.failed || index->rows.failed)
            return NULL;
        *slot = (uint32_t)++index->count;
    }
    return epd_index_row(index, *slot - 1);
}

size_t epd_index_number(const struct epd_index *index, const void *row)
{
    return (size_t)((const uint8_t *)row - index->rows.bytes) / index->row_size;
}

uint32_t *epd_index_sort(const struct epd_index *index,
                         int (*compare)(const void *, const void *, void *))
{
    uint32_t *order = calloc(index->count + 1, sizeof *order);
    if (!order)
        return NULL;
    for (uint32_t i = 0; i < index->count; i++)
        order[i] = i;
    qsort_r(order, index->count, sizeof *order, compare, (void *)index);
    return order;
}

void epd_index_free(struct epd_index *index)
{
    epd_buffer_free(&index->rows);
    epd_buffer_free(&index->names);
    epd_buffer_free(&index->name_offsets);
    free(index->slots);
}
