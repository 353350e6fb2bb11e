#include "linear_light.h"

#include <math.h>
#include <stdlib.h>

float epd_light_decode(double encoded)
{
    return (float)(encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4));
}

struct epd_light epd_light_of(struct epd_rgb color)
{
    return (struct epd_light){ epd_light_decode(color.r / 255.0), epd_light_decode(color.g / 255.0),
                               epd_light_decode(color.b / 255.0) };
}

static uint8_t encode(double light)
{
    const double value = light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1 / 2.4) - 0.055;
    return (uint8_t)lround(255 * fmin(1, value));
}

struct epd_rgb epd_light_color(struct epd_light light)
{
    return (struct epd_rgb){ encode(light.r), encode(light.g), encode(light.b) };
}

void epd_encoder_init(struct epd_encoder *encoder)
{
    size_t step = 0;
    for (unsigned sample = 0; sample < 256; sample++) {
        const float end = epd_light_decode((sample + 0.5) / 255) * EPD_ENCODER_STEPS;
        while (step <= EPD_ENCODER_STEPS && (float)step + 0.5F < end)
            encoder->samples[step++] = (uint8_t)sample;
    }
}

enum epd_status epd_canvas_create(struct epd_canvas *canvas, unsigned width, unsigned height,
                                  struct epd_error *err)
{
    *canvas = (struct epd_canvas){ .width = width, .height = height };
    canvas->pixels = calloc((size_t)width * height, sizeof *canvas->pixels);
    return canvas->pixels ? EPD_OK : epd_fail_memory(err);
}

void epd_canvas_free(struct epd_canvas *canvas)
{
    free(canvas->pixels);

    *canvas = (struct epd_canvas){ 0 };
}
