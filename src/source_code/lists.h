/* The values of one array. Both start at its first token, and append to `bytes`. */
#ifndef EPD_SOURCE_CODE_LISTS_H
#define EPD_SOURCE_CODE_LISTS_H

#include "cursor.h"

/* Stops at the closing brace. Inner braces are filled up to `row_size`, which is 0 if unknown. */
enum epd_status epd_list_read_c(struct epd_cursor *cursor, size_t row_size,
                                struct epd_buffer *bytes, struct epd_error *err);
/* Lists, tuples, b"..." and bytes(), joined by + and repeated by *. */
enum epd_status epd_list_read_python(struct epd_cursor *cursor, struct epd_buffer *bytes,
                                     struct epd_error *err);
bool epd_list_starts_python(const struct epd_cursor *cursor);

#endif
