#include "light.h"

#include "epd/pages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

float epd_light_decode(double encoded)
{
    return (float)(encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4));
}

struct epd_light epd_light_of(struct epd_rgb color)
{
    return (struct epd_light){ epd_light_of_sample[color.r], epd_light_of_sample[color.g],
                               epd_light_of_sample[color.b] };
}

static void *allocate_black(size_t size)
{
    void *memory = epd_allocate_mapped(size);
    return memory ? memset(memory, 0, size) : NULL;
}

enum epd_status epd_canvas_create(struct epd_canvas *canvas, unsigned width, unsigned height,
                                  struct epd_error *err)
{
    *canvas = (struct epd_canvas){ .width = width, .height = height };
    canvas->pixels = allocate_black((size_t)width * height * sizeof *canvas->pixels);
    return canvas->pixels ? EPD_OK : epd_fail_memory(err);
}

enum epd_status epd_canvas_create_for_samples(struct epd_canvas *canvas, unsigned width,
                                              unsigned height, struct epd_error *err)
{
    *canvas = (struct epd_canvas){ .width = width, .height = height };
    canvas->samples = allocate_black((size_t)width * height * 3);
    return canvas->samples ? EPD_OK : epd_fail_memory(err);
}

void epd_canvas_free(struct epd_canvas *canvas)
{
    free(canvas->pixels);
    free(canvas->samples);
    *canvas = (struct epd_canvas){ 0 };
}
