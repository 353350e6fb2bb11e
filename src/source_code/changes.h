/* Whether the bytes that were read for a table are still its bytes when the code has run. */
#ifndef EPD_SOURCE_CODE_CHANGES_H
#define EPD_SOURCE_CODE_CHANGES_H

#include "outline.h"

/* Fails, with the line, if anything may change the table whose name is at `table`, or a constant
 * that it uses. The outline must be linked. */
enum epd_status epd_changes_check(struct epd_outline *outline, void *const *symbols, unsigned table,
                                  struct epd_error *err);

#endif
