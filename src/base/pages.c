#include "epd/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Faulting pages in one by one takes longer than filling them, so the kernel is asked for all at
 * once. This is only a hint, which older kernels refuse. calloc() would touch them too early. */
void *epd_allocate_mapped(size_t size)
{
    void *memory = malloc(size ? size : 1);
#ifdef MADV_POPULATE_WRITE
    const size_t page_size = (size_t)getpagesize(), into_page = (uintptr_t)memory % page_size;
    if (memory && size > page_size)
        madvise((char *)memory - into_page, size + into_page, MADV_POPULATE_WRITE);
#endif
    return memory;
}
