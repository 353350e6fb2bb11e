/* The lines beside the SPI bus, through the GPIO v2 ioctls of Linux 5.10. */
#include "spidev.h"

#include <errno.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char consumer[] = "epdctl";

struct epd_gpio {
    int chip_fd, lines_fd;
    struct gpiochip_info chip;
    struct gpio_v2_line_request request;
    /* A bit for each line, by its place in the request. After a failure no level is known. */
    uint64_t levels, known;
};

struct search {
    struct epd_gpio *gpio;
    const char *label;
    struct epd_buffer others;
    struct epd_error denial;
};

static enum epd_status open_chip(struct epd_gpio *gpio, const char *path, struct epd_error *err)
{
    if (gpio->chip_fd >= 0)
        close(gpio->chip_fd);
    EPD_TRY(epd_node_open(path, "gpio", &gpio->chip_fd, err));
    if (ioctl(gpio->chip_fd, GPIO_GET_CHIPINFO_IOCTL, &gpio->chip) < 0)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "%.200s is not a GPIO chip; name one such as /dev/gpiochip0", path);
    return EPD_OK;
}

/* The number of a Raspberry Pi's chip changes with the kernel, but its label does not. */
static bool is_wanted(void *ctx, const char *path)
{
    static const char *const pi_labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };
    struct search *search = ctx;
    const struct gpiochip_info *chip = &search->gpio->chip;
    if (open_chip(search->gpio, path, &search->denial) != EPD_OK)
        return false;
    epd_buffer_printf(&search->others, "%s%s", search->others.size ? ", " : "", chip->label);
    for (size_t i = 0; i < EPD_COUNT(pi_labels) && !*search->label; i++)
        if (strcmp(chip->label, pi_labels[i]) == 0)
            return true;
    return *search->label &&
           (strcmp(chip->label, search->label) == 0 || strcmp(chip->name, search->label) == 0);
}

static enum epd_status find_chip(struct epd_gpio *gpio, const char *label, struct epd_error *err)
{
    struct search search = { .gpio = gpio, .label = label };
    const bool is_found = epd_nodes_visit("gpiochip", is_wanted, &search);
    if (!is_found && *search.denial.message)
        epd_error_set(err, "%s", search.denial.message);
    else if (!is_found)
        epd_error_set(err,
                      "no GPIO chip has the label %s; name the chip with --pins chip=LABEL or "
                      "chip=PATH. This machine has: %s",
                      *label ? label : "of a Raspberry Pi's",
                      search.others.size ? epd_buffer_text(&search.others) : "none");
    epd_buffer_free(&search.others);
    return is_found ? EPD_OK : EPD_ERR_ADAPTER;
}

enum epd_status epd_gpio_open(const char *chip, struct epd_gpio **opened, struct epd_error *err)
{
    struct epd_gpio *gpio = *opened = malloc(sizeof *gpio);
    if (!gpio)
        return epd_fail_memory(err);
    *gpio = (struct epd_gpio){ .chip_fd = -1, .lines_fd = -1 };
    return strchr(chip, '/') ? open_chip(gpio, chip, err) : find_chip(gpio, chip, err);
}

void epd_gpio_close(struct epd_gpio *gpio)
{
    if (gpio && gpio->lines_fd >= 0)
        close(gpio->lines_fd);
    if (gpio && gpio->chip_fd >= 0)
        close(gpio->chip_fd);
    free(gpio);
}

static bool is_held(const struct epd_gpio *gpio, int pin, struct gpio_v2_line_info *line)
{
    *line = (struct gpio_v2_line_info){ .offset = (uint32_t)(pin - EPD_FIRST_GPIO) };
    return pin >= EPD_FIRST_GPIO && ioctl(gpio->chip_fd, GPIO_V2_GET_LINEINFO_IOCTL, line) == 0 &&
           line->flags & GPIO_V2_LINE_FLAG_USED;
}

int epd_gpio_kernel_select(const struct epd_gpio *gpio, int pin, int bus)
{
    struct gpio_v2_line_info line;
    char its_bus[6], select[4];
    if (!is_held(gpio, pin, &line))
        return -1;
    /* On a Zero to 3, mainline's driver takes lines 8 and 7 if the device tree gives it none. */
    if (bus <= 0 && strcmp(line.consumer, "spi-bcm2835") == 0 && line.offset <= 8)
        return 8 - (int)line.offset;
    if (sscanf(line.consumer, "spi%5[0-9] CS%3[0-9]", its_bus, select) != 2 ||
        (bus >= 0 && strtol(its_bus, NULL, 10) != bus))
        return -1;
    return (int)strtol(select, NULL, 10);
}

static uint64_t bit_of(const struct epd_gpio *gpio, int pin)
{
    for (unsigned i = 0; i < gpio->request.num_lines; i++)
        if ((int)gpio->request.offsets[i] + EPD_FIRST_GPIO == pin)
            return 1ULL << i;
    return 0;
}

static enum epd_status add_line(struct epd_gpio *gpio, int pin, const char *signal,
                                struct epd_error *err)
{
    struct gpio_v2_line_info line;
    if (pin < EPD_FIRST_GPIO)
        return EPD_OK;
    if (is_held(gpio, pin, &line))
        return epd_fail(err, EPD_ERR_ADAPTER, "GPIO%u, the pin of %s, is in use by \"%s\"; %s",
                        line.offset, signal, *line.consumer ? line.consumer : "the kernel",
                        strcmp(line.consumer, consumer) == 0
                            ? "wait for that run to end"
                            : "stop that program, or take that driver's overlay out of "
                              "/boot/firmware/config.txt, or choose another pin with --pins");
    if (line.offset >= gpio->chip.lines)
        return epd_fail(err, EPD_ERR_INPUT, "--pins: %s cannot be on line %u, as %s has only %u",
                        signal, line.offset, gpio->chip.label, gpio->chip.lines);
    gpio->request.offsets[gpio->request.num_lines++] = line.offset;
    return EPD_OK;
}

static enum epd_status fail_call(const char *action, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_ADAPTER, "the kernel failed to %s the GPIO lines: %s; %s", action,
                    strerror(errno),
                    errno == EBUSY ? "another program has just taken one"
                                   : "epdctl needs Linux 5.10 or later, and dmesg may say more");
}

/* Mainline kernels make a released line an input, also after a kill. Its bias stays, so a pull-up
 * keeps RST and CS high. On BUSY it makes an open wire read high, as on an FT232H. */
enum epd_status epd_gpio_claim(struct epd_gpio *gpio, const struct epd_wiring *wiring,
                               struct epd_error *err)
{
    EPD_TRY(add_line(gpio, wiring->busy, "busy", err));
    EPD_TRY(add_line(gpio, wiring->cs, "cs", err));
    EPD_TRY(add_line(gpio, wiring->cs2, "cs2", err));
    EPD_TRY(add_line(gpio, wiring->dc, "dc", err));
    EPD_TRY(add_line(gpio, wiring->rst, "rst", err));
    EPD_TRY(add_line(gpio, wiring->pwr, "pwr", err));
    const uint64_t busy = bit_of(gpio, wiring->busy), dc = bit_of(gpio, wiring->dc);
    gpio->known = ((1ULL << gpio->request.num_lines) - 1) & ~busy;
    gpio->levels = gpio->known & ~dc;
    gpio->request.config = (struct gpio_v2_line_config){
        .flags = GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
        .num_attrs = 3,
        .attrs = {
            { { GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = gpio->levels }, gpio->known },
            { { GPIO_V2_LINE_ATTR_ID_FLAGS, .flags = GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP }, busy },
            { { GPIO_V2_LINE_ATTR_ID_FLAGS, .flags = GPIO_V2_LINE_FLAG_OUTPUT }, dc },
        },
    };
    memcpy(gpio->request.consumer, consumer, sizeof consumer);
    if (ioctl(gpio->chip_fd, GPIO_V2_GET_LINE_IOCTL, &gpio->request) < 0)
        return fail_call("hand over", err);
    gpio->lines_fd = gpio->request.fd;
    return EPD_OK;
}

enum epd_status epd_gpio_set(struct epd_gpio *gpio, const int *pins, const bool *levels,
                             size_t count, struct epd_error *err)
{
    struct gpio_v2_line_values values = { 0 };
    for (size_t i = 0; i < count; i++) {
        values.mask |= bit_of(gpio, pins[i]);
        values.bits |= levels[i] ? bit_of(gpio, pins[i]) : 0;
    }
    values.mask &= (values.bits ^ gpio->levels) | ~gpio->known;
    if (values.mask && ioctl(gpio->lines_fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) < 0) {
        gpio->known = 0;
        return fail_call("set", err);
    }
    gpio->levels = (gpio->levels & ~values.mask) | (values.bits & values.mask);
    gpio->known |= values.mask;
    return EPD_OK;
}

enum epd_status epd_gpio_get(struct epd_gpio *gpio, int pin, bool *high, struct epd_error *err)
{
    struct gpio_v2_line_values values = { .mask = bit_of(gpio, pin) };
    if (ioctl(gpio->lines_fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) < 0)
        return fail_call("read", err);
    *high = values.bits & values.mask;
    return EPD_OK;
}
