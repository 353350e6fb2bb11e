/* Keeps a user's text text inside other formats. */
#ifndef EPD_ESCAPE_H
#define EPD_ESCAPE_H

#include "epd/buffer.h"

/* Returns the length of the valid UTF-8 character at `text`, or 0. */
size_t epd_utf8_length(const char *text);
bool epd_is_utf8(const char *text);
/* C0, DEL, and the C1 characters that some terminals obey too. */
bool epd_is_control(const char *character);
bool epd_has_control(const char *text);
/* Appends `text` with U+FFFD for each byte that is not UTF-8. */
void epd_escape_utf8(struct epd_buffer *out, const char *text);
/* For XML content and attribute values. What XML cannot hold becomes U+FFFD. */
void epd_escape_xml(struct epd_buffer *out, const char *text);
/* One quoted cell that a spreadsheet will not take for a formula. */
void epd_escape_csv(struct epd_buffer *out, const char *text);
/* Text that stays on its line and sends a terminal no control character. */
void epd_escape_line(struct epd_buffer *out, const char *text);
enum { EPD_READABLE_NAME_LENGTH = 40 };
/* A file name that differs for each text and never leaves its folder. */
void epd_escape_file_name(struct epd_buffer *out, const char *text);
/* A lower-case C identifier, never reserved, from a file's name without folder and extension. It
 * may be a keyword, so add a suffix. */
void epd_escape_c_name(struct epd_buffer *out, const char *path);
/* One line that neither ends a C comment nor draws a compiler's warning in it. */
void epd_escape_c_comment(struct epd_buffer *out, const char *text);
/* `static const uint8_t NAME_SUFFIX[SIZE] = { ... };` */
void epd_write_c_array(struct epd_buffer *out, const char *name, const char *suffix,
                       const uint8_t *bytes, size_t size);

#endif
