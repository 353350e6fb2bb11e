/* Draws the pins as a Value Change Dump, from what a transport really sent. */
#ifndef EPD_BUS_VCD_H
#define EPD_BUS_VCD_H

#include "epd/file.h"
#include "epd/wiring.h"

struct epd_vcd;

/* Borrows `stream`. Returns NULL when out of memory. */
struct epd_vcd *epd_vcd_open(struct epd_stream *stream, const struct epd_wiring *wiring,
                             bool simulated);
/* Draws the time that has passed on the host since the last call. */
void epd_vcd_resume(struct epd_vcd *vcd, uint64_t now_us);
void epd_vcd_set(struct epd_vcd *vcd, int pin, bool high);
/* Lets the time of one change of the pins pass. */
void epd_vcd_hold(struct epd_vcd *vcd);
/* Without `bytes`, SDA stays as it is. */
void epd_vcd_shift(struct epd_vcd *vcd, const uint8_t *bytes, size_t bit_count, unsigned clock_hz);
/* Accepts NULL. */
void epd_vcd_close(struct epd_vcd *vcd);

#endif
