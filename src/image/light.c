#include "light.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

float epd_light_decode(double encoded)
{
    return (float)(encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4));
}

struct epd_light epd_light_of(struct epd_rgb color)
{
    return (struct epd_light){ epd_light_decode(color.r / 255.0), epd_light_decode(color.g / 255.0),
                               epd_light_decode(color.b / 255.0) };
}

/* Zeroed memory. Faulting its pages in one by one takes longer than filling them, so the kernel is
 * asked for all at once. This is only a hint, which older kernels refuse. */
static void *allocate_mapped(size_t count, size_t size)
{
    void *memory = calloc(count, size);
#ifdef MADV_POPULATE_WRITE
    const size_t into_page = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
    if (memory)
        madvise((char *)memory - into_page, count * size + into_page, MADV_POPULATE_WRITE);
#endif
    return memory;
}

enum epd_status epd_canvas_create(struct epd_canvas *canvas, unsigned width, unsigned height,
                                  struct epd_error *err)
{
    *canvas = (struct epd_canvas){ .width = width, .height = height };
    canvas->pixels = allocate_mapped((size_t)width * height, sizeof *canvas->pixels);
    return canvas->pixels ? EPD_OK : epd_fail_memory(err);
}

enum epd_status epd_canvas_create_for_samples(struct epd_canvas *canvas, unsigned width,
                                              unsigned height, struct epd_error *err)
{
    *canvas = (struct epd_canvas){ .width = width, .height = height };
    canvas->samples = allocate_mapped((size_t)width * height, 3);
    return canvas->samples ? EPD_OK : epd_fail_memory(err);
}

void epd_canvas_free(struct epd_canvas *canvas)
{
    free(canvas->pixels);
    free(canvas->samples);
    *canvas = (struct epd_canvas){ 0 };
}
