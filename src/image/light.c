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

/* Summing into fresh pages faults twice on each, which takes longer than the sums. This is only a
 * hint, so older kernels may refuse it. */
static void map_pages_at_once(void *memory, size_t size)
{
#ifdef MADV_POPULATE_WRITE
    const size_t into_page = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)memory - into_page, size + into_page, MADV_POPULATE_WRITE);
#else
    (void)memory;
    (void)size;
#endif
}

enum epd_status epd_canvas_create(struct epd_canvas *canvas, unsigned width, unsigned height,
                                  struct epd_error *err)
{
    *canvas = (struct epd_canvas){ width, height,
                                   calloc((size_t)width * height, sizeof *canvas->pixels) };
    if (!canvas->pixels)
        return epd_fail_memory(err);
    map_pages_at_once(canvas->pixels, (size_t)width * height * sizeof *canvas->pixels);
    return EPD_OK;
}

void epd_canvas_free(struct epd_canvas *canvas)
{
    free(canvas->pixels);
    *canvas = (struct epd_canvas){ 0 };
}
