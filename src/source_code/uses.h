/* Follows a table or a constant through the code. A use that is not known to leave it alone counts
 * as a change. Names are matched by their spelling, so a namesake can only cause a refusal. */
#ifndef EPD_SOURCE_CODE_USES_H
#define EPD_SOURCE_CODE_USES_H

#include "outline.h"

/* The first place that may change what the name at `definition` was given, or 0. `depth` is the
 * number of subscripts that lead to a byte that can be stored to. */
unsigned epd_uses_find_change(struct epd_outline *outline, void *const *symbols,
                              unsigned definition, unsigned depth);

#endif
