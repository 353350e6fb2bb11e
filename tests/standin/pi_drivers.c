/* The rules of Linux 6.1's drivers/spi/spidev.c and drivers/gpio/gpiolib-cdev.c, on arm64. */
#include "pi.h"

#include <errno.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { KMALLOC_ALIGNMENT = 128, DEFAULT_HZ = 125000000, LINE_COUNT = 54 };

static struct gpio_v2_line_request granted;

static void read_line(const char *name, char *text, int size)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", pi.root, name);
    FILE *file = fopen(path, "r");
    if (!file || !fgets(text, size, file))
        abort();
    fclose(file);
}

static const char *holder_of(unsigned line)
{
    char key[16];
    snprintf(key, sizeof key, "%u", line);
    return json_string_value(json_object_get(pi.held, key));
}

static bool fails_now(void)
{
    return ++pi.state->calls == (unsigned)pi.failing_call;
}

/* Without a line of its own, the node selects nothing and says nothing. */
static void set_select(unsigned select, bool high)
{
    const char *holder = holder_of(8 - select);
    const uint64_t bit = 1ULL << (8 - select);
    if (!holder || strncmp(holder, "spi", 3) != 0)
        return;
    pi.state->outputs |= bit;
    pi.state->levels = high ? pi.state->levels | bit : pi.state->levels & ~bit;
    pi_apply();
}

static int check_message(const struct spi_ioc_transfer *transfers, size_t count, uint32_t mode)
{
    char bufsiz[16];
    size_t sent = 0, received = 0;
    read_line("sys/module/spidev/parameters/bufsiz", bufsiz, sizeof bufsiz);
    for (const struct spi_ioc_transfer *each = transfers; each < transfers + count; each++) {
        const size_t size =
            (each->len + KMALLOC_ALIGNMENT - 1UL) / KMALLOC_ALIGNMENT * KMALLOC_ALIGNMENT;
        sent += each->tx_buf ? size : 0;
        received += each->rx_buf ? size : 0;
        if ((mode & SPI_3WIRE && each->tx_buf && each->rx_buf) ||
            (each->bits_per_word && each->bits_per_word != 8))
            return -EINVAL;
    }
    return sent > strtoul(bufsiz, NULL, 10) || received > strtoul(bufsiz, NULL, 10) ? -EMSGSIZE : 0;
}

static void run_transfer(const struct spi_ioc_transfer *transfer, uint32_t mode)
{
    /* NOLINTBEGIN(performance-no-int-to-ptr): the kernel's interface */
    const uint8_t *out = (const uint8_t *)(uintptr_t)transfer->tx_buf;
    uint8_t *in = (uint8_t *)(uintptr_t)transfer->rx_buf;
    /* NOLINTEND(performance-no-int-to-ptr) */
    const unsigned hz = transfer->speed_hz ? transfer->speed_hz : DEFAULT_HZ;
    if (pi.state->fastest_hz < hz)
        pi.state->fastest_hz = hz;
    /* In any SPI mode but 0, the panel gets nothing that it can use. */
    if (!(mode & (SPI_CPOL | SPI_CPHA | SPI_LSB_FIRST)))
        pi_shift(out, mode & SPI_3WIRE ? in : NULL, transfer->len, hz);
    /* An open MISO may give anything, and 01 would pass for a status. MOSI is pulled down. */
    if (in && (!(mode & SPI_3WIRE) || !pi.passes_answers))
        memset(in, mode & SPI_3WIRE ? 0x00 : 0x01, transfer->len);
}

static int send_message(unsigned select, const struct spi_ioc_transfer *transfers, size_t count)
{
    const uint32_t mode = pi.state->modes[select];
    int size = check_message(transfers, count, mode);
    if (size < 0 || fails_now())
        return size < 0 ? size : -EIO;
    pi.state->messages++;
    for (size_t i = 0; i < count; i++) {
        set_select(select, mode & (SPI_NO_CS | SPI_CS_HIGH));
        run_transfer(&transfers[i], mode);
        if (!!transfers[i].cs_change == (i + 1 < count))
            set_select(select, true);
        size += (int)transfers[i].len;
    }
    return size;
}

int pi_spi_ioctl(unsigned select, unsigned long request, void *argument)
{
    uint32_t *value = argument;
    if (request == SPI_IOC_RD_MODE32) {
        *value = pi.state->modes[select];
        return 0;
    }
    if (!pi_attach())
        abort(); /* it would have disturbed another process's panel */
    if (request == SPI_IOC_WR_MODE32) {
        if (pi.is_pi5 && *value & (SPI_3WIRE | SPI_NO_CS))
            return -EINVAL;
        pi.state->modes[select] = *value;
        set_select(select, true);
        return 0;
    }
    if (request != _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, _IOC_SIZE(request)))
        return -ENOTTY;
    if (_IOC_SIZE(request) % sizeof(struct spi_ioc_transfer))
        return -EINVAL;
    return send_message(select, argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
}

/* The first attribute of a kind that covers the line counts. */
static uint64_t attribute(const struct gpio_v2_line_config *config, unsigned id, unsigned index,
                          uint64_t fallback)
{
    for (unsigned i = 0; i < config->num_attrs; i++)
        if (config->attrs[i].attr.id == id && config->attrs[i].mask >> index & 1)
            return config->attrs[i].attr.flags;
    return fallback;
}

static void put(uint64_t *lines, unsigned line, bool value)
{
    *lines = (*lines & ~(1ULL << line)) | (uint64_t)value << line;
}

static int grant_lines(struct gpio_v2_line_request *request)
{
    static const uint32_t zeros[EPD_COUNT(request->padding)];
    const struct gpio_v2_line_config *config = &request->config;
    uint64_t wanted = 0;
    if (!request->num_lines || memcmp(request->padding, zeros, sizeof zeros) != 0 ||
        memcmp(config->padding, zeros, sizeof zeros) != 0)
        return -EINVAL;
    for (unsigned i = 0; i < request->num_lines; i++) {
        const unsigned line = request->offsets[i];
        if (line >= LINE_COUNT)
            return -EINVAL;
        if (holder_of(line) || wanted >> line & 1)
            return -EBUSY;
        put(&wanted, line, true);
    }
    if (!pi_attach())
        return -EBUSY;
    for (unsigned i = 0; i < request->num_lines; i++) {
        const unsigned line = request->offsets[i];
        const uint64_t flags = attribute(config, GPIO_V2_LINE_ATTR_ID_FLAGS, i, config->flags);
        put(&pi.state->outputs, line, flags & GPIO_V2_LINE_FLAG_OUTPUT);
        put(&pi.state->levels, line,
            attribute(config, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, i, 0) >> i & 1);
        if (flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP)
            put(&pi.state->pull_ups, line, true);
    }
    pi.state->claimed = wanted;
    pi_apply();
    request->fd = memfd_create("gpio-lines", MFD_CLOEXEC);
    granted = *request;
    return 0;
}

int pi_chip_ioctl(const char *name, unsigned long request, void *argument)
{
    struct gpiochip_info chip = { .lines = LINE_COUNT };
    char path[64];
    snprintf(path, sizeof path, "dev/%s", name);
    snprintf(chip.name, sizeof chip.name, "%s", name);
    read_line(path, chip.label, sizeof chip.label);
    if (request == GPIO_GET_CHIPINFO_IOCTL) {
        memcpy(argument, &chip, sizeof chip);
        return 0;
    }
    if (!strstr(chip.label, "pinctrl"))
        abort(); /* these lines are not on the header */
    if (request == GPIO_V2_GET_LINE_IOCTL)
        return grant_lines(argument);
    struct gpio_v2_line_info *line = argument;
    if (request != GPIO_V2_GET_LINEINFO_IOCTL || line->offset >= LINE_COUNT)
        return -EINVAL;
    const char *holder = holder_of(line->offset);
    line->flags = holder ? GPIO_V2_LINE_FLAG_USED : 0;
    snprintf(line->consumer, sizeof line->consumer, "%s", holder ? holder : "");
    return 0;
}

/* Bits are numbered by their place in the request. */
int pi_lines_ioctl(unsigned long request, void *argument)
{
    struct gpio_v2_line_values *values = argument;
    const bool sets = request == GPIO_V2_LINE_SET_VALUES_IOCTL;
    if ((!sets && request != GPIO_V2_LINE_GET_VALUES_IOCTL) ||
        !(values->mask & ((1ULL << granted.num_lines) - 1)))
        return -EINVAL;
    if (fails_now())
        return -EIO;
    uint64_t seen = 0;
    for (unsigned i = 0; i < granted.num_lines; i++) {
        const unsigned line = granted.offsets[i];
        if (!(values->mask >> i & 1))
            continue;
        if (sets && !(pi.state->outputs >> line & 1))
            return -EPERM;
        if (sets)
            put(&pi.state->levels, line, values->bits >> i & 1);
        else
            put(&seen, i, pi_sample(line));
    }
    if (sets)
        pi_apply();
    else
        values->bits = seen;
    return 0;
}
