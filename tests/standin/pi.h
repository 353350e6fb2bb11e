/* A stand-in for the spidev and GPIO drivers of a Raspberry Pi's kernel. It needs LD_PRELOAD.
 * An adapter of EPD_STANDIN (see config.c) becomes the Pi's HAT with this key:
 *
 *   "pi": { "root": "DIR",           its dev/ and sys/ stand for the real ones; a gpiochip file
 *                                    holds its label, and the one with "pinctrl" has the header
 *           "lines": { "cs": 8 },    where the HAT has cs, cs2, dc, rst, busy and pwr
 *           "held": { "8": "spi0 CS0" },
 *           "denied": ["spidev0.0"], nodes that may not be opened
 *           "is_pi5": true,          neither SPI_3WIRE nor SPI_NO_CS
 *           "keeps_outputs": true,   released lines stay driven, as in Raspberry Pi's kernels
 *           "passes_answers": false, a one-way buffer in MOSI
 *           "failing_call": 7 }      that message or line access gives EIO
 */
#ifndef STANDIN_PI_H
#define STANDIN_PI_H

#include "standin.h"

/* What outlives a process, in DIR/kernel.state. The counts are of the last run. */
struct pi_state {
    uint32_t messages, calls, fastest_hz, modes[2];
    bool has_booted;
    uint64_t claimed, outputs, levels, pull_ups; /* a bit for each line */
};

struct pi {
    struct libusb_device *adapter; /* NULL if there is no Pi */
    const char *root;
    json_t *lines, *held, *denied;
    int is_pi5, keeps_outputs, passes_answers, failing_call;
    struct pi_state *state;
};

extern struct pi pi;

/* pi_board.c */
void pi_configure(json_t *object, struct libusb_device *adapter);
void pi_boot(void);
/* False while another process has the panel. */
bool pi_attach(void);
/* Tells the panel of a change to the state. */
void pi_apply(void);
void pi_release_lines(void);
bool pi_sample(unsigned line);
/* With `in`, MOSI is released and read. */
void pi_shift(const uint8_t *out, uint8_t *in, size_t size, unsigned clock_hz);

/* pi_drivers.c: each returns what the system call would, or a negative errno. */
int pi_spi_ioctl(unsigned select, unsigned long request, void *argument);
int pi_chip_ioctl(const char *name, unsigned long request, void *argument);
int pi_lines_ioctl(unsigned long request, void *argument);

#endif
