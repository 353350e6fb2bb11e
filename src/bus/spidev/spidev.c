/* The transport of a Raspberry Pi's HAT: the kernel shifts the bytes, and GPIO lines do the rest.
 * DC cannot change within a message, and nor can a CS that is a GPIO line. */
#include "spidev.h"

#include "bus/vcd.h"

#include "epd/host_clock.h"
#include "epd/link.h"

#include <errno.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    /* What arm64 rounds each transfer up to, under 32-bit programs too. No kernel takes more. */
    PADDING = 128,
    MOST_TRANSFERS = 511, /* the size field of an ioctl has 14 bits */
    /* Waveshare's Python driver proves this rate through the boards' level shifters. */
    USUAL_CLOCK_HZ = 4000000,
};

struct spidev {
    struct epd_transport *transport;
    struct epd_vcd *vcd;
    struct epd_gpio *gpio;
    int fds[2]; /* the second is for a second chip select that the kernel holds */
    bool kernel_selects;
    uint32_t mode;
    unsigned most_hz;

    /* The next message. Until it is sent, `cs_change` marks each transfer that ends a pulse. */
    unsigned chips;
    bool is_data;
    struct spi_ioc_transfer transfers[MOST_TRANSFERS];
    size_t count, used, capacity;
    uint8_t bytes[];
};

static bool works(const struct spidev *spi)
{
    return spi->transport->status == EPD_OK;
}

static void fail_call(struct spidev *spi, const char *action)
{
    spi->transport->status = epd_fail(
        &spi->transport->error, EPD_ERR_ADAPTER, "%s failed to %s: %s; %s", spi->transport->name,
        action, strerror(errno),
        errno == EMSGSIZE ? "add spidev.bufsiz=4096 to the kernel's command line, and reboot"
                          : "dmesg may say why");
}

/* Mode bits outlive the process. Writing them also raises a CS that was left low. */
static bool try_mode(const struct spidev *spi, uint32_t mode)
{
    return ioctl(spi->fds[0], SPI_IOC_WR_MODE32, &mode) == 0 &&
           (spi->fds[1] < 0 || ioctl(spi->fds[1], SPI_IOC_WR_MODE32, &mode) == 0);
}

static void set_mode(struct spidev *spi, uint32_t mode)
{
    if (works(spi) && !try_mode(spi, mode))
        fail_call(spi, "set the SPI mode");
}

static void set_pins(struct spidev *spi, const int *pins, const bool *levels, size_t count)
{
    if (works(spi))
        spi->transport->status =
            epd_gpio_set(spi->gpio, pins, levels, count, &spi->transport->error);
}

static void draw_pins(struct spidev *spi, const int *pins, const bool *levels, size_t count)
{
    if (!spi->vcd || !works(spi))
        return;
    epd_vcd_resume(spi->vcd, epd_host_now_us(NULL));
    for (size_t i = 0; i < count; i++)
        epd_vcd_set(spi->vcd, pins[i], levels[i]);
    epd_vcd_hold(spi->vcd);
}

static void select_chips(struct spidev *spi, unsigned chips,
                         void (*apply)(struct spidev *, const int *, const bool *, size_t))
{
    const struct epd_wiring *wiring = &spi->transport->wiring;
    apply(spi, (const int[]){ wiring->dc, wiring->cs, wiring->cs2 },
          (const bool[]){ spi->is_data, !(chips & EPD_FIRST_CHIP), !(chips & EPD_SECOND_CHIP) }, 3);
}

static size_t padded(size_t size)
{
    return (size + PADDING - 1) / PADDING * PADDING;
}

static void draw_message(struct spidev *spi)
{
    const uint8_t *bytes = spi->bytes;
    for (const struct spi_ioc_transfer *each = spi->transfers; each < spi->transfers + spi->count;
         bytes += padded(each++->len)) {
        select_chips(spi, spi->chips, draw_pins);
        epd_vcd_shift(spi->vcd, bytes, (size_t)each->len * 8, each->speed_hz);
        epd_vcd_hold(spi->vcd);
        if (each->cs_change)
            select_chips(spi, 0, draw_pins);
    }
}

static void send_message(struct spidev *spi)
{
    if (!spi->count)
        return;
    struct spi_ioc_transfer *last = &spi->transfers[spi->count - 1];
    const bool ends_pulse = last->cs_change;
    /* On the last transfer the flag means the opposite: keep CS low. */
    last->cs_change = spi->kernel_selects && !ends_pulse;
    select_chips(spi, spi->chips, set_pins);
    const int fd = spi->fds[spi->kernel_selects && spi->chips == EPD_SECOND_CHIP];
    if (works(spi) && ioctl(fd, _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, spi->count * sizeof *last),
                            spi->transfers) < 0)
        fail_call(spi, "send a message");
    if (ends_pulse)
        select_chips(spi, 0, set_pins);
    last->cs_change = ends_pulse;
    if (spi->vcd && works(spi))
        draw_message(spi);
    spi->count = spi->used = 0;
}

static unsigned clock_hz(void *ctx, unsigned limit_hz)
{
    const struct spidev *spi = ctx;
    return limit_hz < spi->most_hz ? limit_hz : spi->most_hz;
}

/* Makes room at `bytes` for as much of `size` as fits in a message. */
static struct spi_ioc_transfer *add_transfer(struct spidev *spi, unsigned chips, bool is_data,
                                             unsigned limit_hz, size_t size, uint8_t **bytes)
{
    if (chips != spi->chips || is_data != spi->is_data || spi->used >= spi->capacity ||
        spi->count == MOST_TRANSFERS)
        send_message(spi);
    spi->chips = chips;
    spi->is_data = is_data;
    const size_t room = spi->capacity - spi->used;
    struct spi_ioc_transfer *transfer = &spi->transfers[spi->count++];
    *transfer = (struct spi_ioc_transfer){ .len = (uint32_t)(size < room ? size : room),
                                           .speed_hz = clock_hz(spi, limit_hz),
                                           .bits_per_word = 8 };
    *bytes = spi->bytes + spi->used;
    spi->used += padded(transfer->len);
    return transfer;
}

/* The bits that fill a last byte make no whole word, so the chip drops them when CS rises. */
static void write_bits(void *ctx, const struct epd_write *write)
{
    struct spidev *spi = ctx;
    const size_t size = (write->bit_count + 7) / 8;
    for (size_t done = 0; done < size;) {
        uint8_t *bytes;
        struct spi_ioc_transfer *transfer =
            add_transfer(spi, write->chips, write->is_data, write->limit_hz, size - done, &bytes);
        transfer->tx_buf = (uintptr_t)memcpy(bytes, write->bytes + done, transfer->len);
        done += transfer->len;
        transfer->cs_change = done == size && !write->stays_selected;
    }
    if (!spi->kernel_selects && !write->stays_selected)
        send_message(spi);
}

/* The panel answers on MOSI, and MISO is never looked at. An opcode that holds CS low is still in
 * the queue, so the change of mode does not end its pulse. */
static void read_bytes(void *ctx, const struct epd_read *read)
{
    struct spidev *spi = ctx;
    set_mode(spi, spi->mode | SPI_3WIRE);
    send_message(spi);
    for (size_t done = 0; done < read->size;) {
        uint8_t *bytes;
        struct spi_ioc_transfer *transfer = add_transfer(
            spi, read->chip, true, read->limit_hz, read->is_burst ? read->size - done : 1, &bytes);
        transfer->rx_buf = (uintptr_t)bytes;
        transfer->cs_change = done + transfer->len == read->size || !read->is_burst;
        send_message(spi);
        memcpy(read->reply + done, bytes, transfer->len);
        done += transfer->len;
    }
    set_mode(spi, spi->mode);
}

static void set_pin(void *ctx, int pin, bool high)
{
    send_message(ctx);
    set_pins(ctx, &pin, &high, 1);
    draw_pins(ctx, &pin, &high, 1);
}

static bool sample_pin(void *ctx, int pin)
{
    struct spidev *spi = ctx;
    bool high = false;
    send_message(spi);
    if (works(spi))
        spi->transport->status = epd_gpio_get(spi->gpio, pin, &high, &spi->transport->error);
    draw_pins(spi, &pin, &high, 1);
    return high;
}

static void start(void *ctx, struct epd_vcd *vcd)
{
    struct spidev *spi = ctx;
    const struct epd_wiring *wiring = &spi->transport->wiring;
    const int pins[] = { wiring->cs, wiring->cs2, wiring->rst, wiring->pwr,
                         wiring->dc, EPD_PIN_SCK, EPD_PIN_SDA };
    const bool levels[EPD_COUNT(pins)] = { true, true, true, true };
    spi->transport->status = EPD_OK;
    spi->vcd = vcd;
    spi->count = spi->used = 0;
    set_mode(spi, spi->mode);
    set_pins(spi, pins, levels, EPD_COUNT(pins));
    draw_pins(spi, pins, levels, EPD_COUNT(pins));
}

static enum epd_status close_nodes(void *ctx, struct epd_error *err)
{
    struct spidev *spi = ctx;
    (void)err;
    /* Other programs count on the usual mode. Until it was open, the node was not ours to set. */
    if (spi->transport->ops)
        (void)try_mode(spi, SPI_MODE_0);
    epd_gpio_close(spi->gpio);
    for (size_t i = 0; i < EPD_COUNT(spi->fds); i++)
        if (spi->fds[i] >= 0)
            close(spi->fds[i]);
    free(spi);
    return EPD_OK;
}

/* Takes from `wiring` the chip selects that the kernel works. */
static enum epd_status share_selects(struct spidev *spi, const struct epd_spi_node *node,
                                     struct epd_wiring *wiring, struct epd_error *err)
{
    const int first = epd_gpio_kernel_select(spi->gpio, wiring->cs, node->bus),
              second = epd_gpio_kernel_select(spi->gpio, wiring->cs2, node->bus);
    spi->kernel_selects = first >= 0 || wiring->cs == EPD_PIN_OF_NODE;
    if (first >= 0 && node->select >= 0 && first != node->select)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the kernel works %s, the pin of cs, for another node; use -d spidev:%d.%d",
                        epd_pin_name(wiring->cs), node->bus, first);
    if (wiring->cs2 != EPD_PIN_NONE &&
        (spi->kernel_selects != (second >= 0) || (second >= 0 && node->bus < 0)))
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "the kernel holds a chip select of this panel, and epdctl cannot have it "
                        "work both; on a Raspberry Pi, free them with dtoverlay=spi0-0cs in "
                        "/boot/firmware/config.txt and reboot");
    if (!spi->kernel_selects)
        return EPD_OK;
    wiring->cs = wiring->cs2 = EPD_PIN_NONE;
    if (second < 0)
        return EPD_OK;
    char numbers[32];
    struct epd_spi_node other;
    snprintf(numbers, sizeof numbers, "%d.%d", node->bus, second);
    EPD_TRY(epd_spi_node_find(numbers, &other, err));
    return epd_spi_node_open(&other, &spi->fds[1], err);
}

static void find_abilities(struct spidev *spi, struct epd_transport *transport)
{
    /* Else the kernel would also select whatever is on the node's own pin. */
    spi->mode = !spi->kernel_selects && try_mode(spi, SPI_NO_CS) ? SPI_NO_CS : SPI_MODE_0;
    transport->selects_one_chip = spi->kernel_selects;
    transport->why_silent = "A HAT need not pass the panel's answers back; an FT232H can read it";
    if (transport->wiring.three_wire)
        transport->why_no_reads = "spidev cannot read in 3-wire SPI; use 4-wire SPI, or an FT232H";
    else if (!try_mode(spi, spi->mode | SPI_3WIRE))
        transport->why_no_reads =
            "this wiring cannot read: a panel answers on MOSI, and this SPI controller cannot "
            "listen there, as on a Raspberry Pi 5. Pictures work; for reads, use an FT232H";
}

/* No pin or mode changes before the node and the lines are all ours. */
static enum epd_status acquire(struct spidev *spi, const struct epd_setup *setup, bool needs_cs2,
                               struct epd_error *err)
{
    struct epd_transport *transport = spi->transport;
    struct epd_spi_node node;
    struct epd_word chip;
    EPD_TRY(epd_spi_node_find(epd_device_spi_node(setup->device), &node, err));
    EPD_TRY(epd_hat_wiring(setup, &node, needs_cs2, &transport->wiring, &chip, err));
    EPD_TRY(epd_spi_node_open(&node, &spi->fds[0], err));
    EPD_TRY(epd_gpio_open(chip.text, &spi->gpio, err));
    struct epd_wiring ours = transport->wiring;
    EPD_TRY(share_selects(spi, &node, &ours, err));
    EPD_TRY(epd_gpio_claim(spi->gpio, &ours, err));
    memcpy(transport->name, node.name, sizeof transport->name);
    find_abilities(spi, transport);
    return EPD_OK;
}

enum epd_status epd_spidev_open(const struct epd_setup *setup, bool needs_cs2,
                                struct epd_transport *transport, struct epd_error *err)
{
    static const struct epd_transport_ops ops = {
        .start = start,
        .write = write_bits,
        .read = read_bytes,
        .set_pin = set_pin,
        .sample_pin = sample_pin,
        .clock_hz = clock_hz,
        .now_us = epd_host_now_us,
        .sleep_us = epd_host_sleep_us,
        .close = close_nodes,
    };
    const size_t limit = epd_spi_message_limit(),
                 capacity = limit < PADDING ? limit : limit / PADDING * PADDING;
    struct spidev *spi = calloc(1, sizeof *spi + capacity);
    if (!spi)
        return epd_fail_memory(err);
    spi->transport = transport;
    spi->fds[0] = spi->fds[1] = -1;
    spi->most_hz = setup->speed_hz ? setup->speed_hz : USUAL_CLOCK_HZ;
    spi->capacity = capacity;
    const enum epd_status status = acquire(spi, setup, needs_cs2, err);
    if (status != EPD_OK) {
        (void)close_nodes(spi, NULL);
        return status;
    }
    transport->ops = &ops;
    transport->ctx = spi;
    return EPD_OK;
}
