/* Memory for pixels. */
#ifndef EPD_PAGES_H
#define EPD_PAGES_H

#include <stddef.h>

/* malloc() for a block that will be filled to its end. */
void *epd_allocate_mapped(size_t size);

#endif
