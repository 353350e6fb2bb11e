/* Threshold tiles for ordered dithering. */
#ifndef EPD_SCREEN_H
#define EPD_SCREEN_H

#include <stdint.h>

enum { EPD_SCREEN_SIDE = 64, EPD_SCREEN_SIZE = EPD_SCREEN_SIDE * EPD_SCREEN_SIDE };

/* Each fills a tile, row by row, with every number below EPD_SCREEN_SIZE once. */
void epd_screen_bayer(uint16_t *ranks);
void epd_screen_blue_noise(uint16_t *ranks);

#endif
