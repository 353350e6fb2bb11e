#ifndef EPD_SCRIPT_PAYLOAD_H
#define EPD_SCRIPT_PAYLOAD_H

#include "epd/script.h"

/* Appends the bytes that one word stands for: 0f, 00*12, {height-1:le16} or @file. A file is
 * looked for beside `line`'s own. */
enum epd_status epd_payload_parse(struct epd_parser *parser, const struct epd_line *line,
                                  struct epd_word word, struct epd_buffer *data,
                                  struct epd_error *err);

#endif
