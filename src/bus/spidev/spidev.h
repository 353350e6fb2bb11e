/* What the files of the transport for Linux's spidev and GPIO character devices share. */
#ifndef EPD_BUS_SPIDEV_H
#define EPD_BUS_SPIDEV_H

#include "bus/transport.h"

#include "epd/text.h"

/* nodes.c */
struct epd_spi_node {
    char path[EPD_PATH_SIZE], name[EPD_LINK_NAME_SIZE];
    int bus, select; /* -1 where the path does not tell */
};

/* `spec` is "0.0" or a path. */
enum epd_status epd_spi_node_find(const char *spec, struct epd_spi_node *node,
                                  struct epd_error *err);
/* Locks it until `fd` is closed, which the caller does after a failure too. Changes nothing. */
enum epd_status epd_spi_node_open(const struct epd_spi_node *node, int *fd, struct epd_error *err);
/* The bytes that one message may hold. */
size_t epd_spi_message_limit(void);
/* Opens a node of `group`, "spi" or "gpio", or says why it cannot and leaves errno set. */
enum epd_status epd_node_open(const char *path, const char *group, int *fd, struct epd_error *err);
/* Calls `visit` with the path of each node in /dev that starts so, until it returns true. */
bool epd_nodes_visit(const char *prefix, bool (*visit)(void *ctx, const char *path), void *ctx);

/* hats.c: `chip` is left empty unless --pins names it. */
enum epd_status epd_hat_wiring(const struct epd_setup *setup, const struct epd_spi_node *node,
                               bool needs_cs2, struct epd_wiring *wiring, struct epd_word *chip,
                               struct epd_error *err);

/* gpio.c */
struct epd_gpio;

/* `chip` is a label, a path, or empty for a Raspberry Pi's. Close it after a failure too. */
enum epd_status epd_gpio_open(const char *chip, struct epd_gpio **opened, struct epd_error *err);
void epd_gpio_close(struct epd_gpio *gpio);
/* The chip select of this SPI bus for which the kernel holds the pin, or -1. */
int epd_gpio_kernel_select(const struct epd_gpio *gpio, int pin, int bus);
/* Takes the wiring's pins that are GPIO lines, with DC low and the other outputs high. */
enum epd_status epd_gpio_claim(struct epd_gpio *gpio, const struct epd_wiring *wiring,
                               struct epd_error *err);
/* Sets all at once, and skips pins that were not claimed. */
enum epd_status epd_gpio_set(struct epd_gpio *gpio, const int *pins, const bool *levels,
                             size_t count, struct epd_error *err);
enum epd_status epd_gpio_get(struct epd_gpio *gpio, int pin, bool *high, struct epd_error *err);

#endif
