/* Rows of one size, found by name and kept in the order in which they came. A JSON object would
 * take three times the memory for a million serials. */
#ifndef EPD_REPORT_INDEX_H
#define EPD_REPORT_INDEX_H

#include "epd/buffer.h"

/* Starts zeroed but for `row_size`. Adding a name may move all rows and names. */
struct epd_index {
    size_t row_size, count;
    struct epd_buffer rows, names, name_offsets;
    uint32_t *slots; /* a row's number plus one, or 0 */
    size_t slot_count;
};

/* Adds a zeroed row if the name is new. NULL if memory is short. */
void *epd_index_get(struct epd_index *index, const char *name);
/* NULL if the name is unknown. */
void *epd_index_find(const struct epd_index *index, const char *name);
void *epd_index_row(const struct epd_index *index, size_t number);
const char *epd_index_name(const struct epd_index *index, size_t number);
size_t epd_index_number(const struct epd_index *index, const void *row);
/* The rows' numbers in order, which the caller frees; NULL if memory is short. `compare` gets
 * pointers to two of them, and the index. */
uint32_t *epd_index_sort(const struct epd_index *index,
                         int (*compare)(const void *, const void *, void *));
void epd_index_free(struct epd_index *index);

#endif
