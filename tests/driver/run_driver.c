/* The microcontroller for an exported driver: its hooks lead to the simulator, pulse for pulse.
 * Usage: run-driver DRIVER.so PANEL DEVICE FAULTS [FUNCTION FRAME]...
 * Prints the traffic as a trace does, and "result N" after each call. */
#include "bus/transport.h"
#include "epd/model.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#define HOOK __attribute__((visibility("default")))
#define CALL(op, ...) transport.ops->op(transport.ctx, __VA_ARGS__)

static struct epd_transport transport;
static struct epd_bus *bus;
static struct epd_model *model;
static struct epd_error error;
static unsigned selected = EPD_FIRST_CHIP;
static bool has_select;
static struct epd_write held; /* until it is known whether CS rises after it */
static struct epd_buffer held_bytes;

static void require(bool condition)
{
    if (!condition) {
        fprintf(stderr, "run-driver: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static void release(bool stays_selected)
{
    held.bytes = held_bytes.bytes;
    held.stays_selected = stays_selected;
    if (held_bytes.size)
        CALL(write, &held);
    epd_buffer_clear(&held_bytes);
}

HOOK void epd_select(unsigned chips)
{
    release(false);
    selected = chips;
    has_select = true;
}

HOOK void epd_write(bool is_data, const uint8_t *bytes, size_t size)
{
    require(size && selected && (is_data || size == 1));
    struct epd_buffer hex = { 0 };
    epd_buffer_hex(&hex, bytes, size, "");
    if (!is_data)
        printf("\ncs %u\ncmd ", selected);
    fputs(epd_buffer_text(&hex), stdout);
    epd_buffer_free(&hex);
    release(true);
    held = (struct epd_write){ selected, model->chip.spi.write_hz, is_data, NULL, size * 8, false };
    epd_buffer_append(&held_bytes, bytes, size);
    if (!has_select)
        release(false);
}

HOOK void epd_set_reset(bool high)
{
    printf("\nrst %s", high ? "high" : "low");
    require(epd_bus_set_reset(bus, high, &error) == EPD_OK);
}

HOOK bool epd_read_busy(void)
{
    bool high = false;
    require(!held_bytes.size && epd_bus_sample_busy(bus, &high, &error) == EPD_OK);
    return high;
}

HOOK void epd_delay_ms(uint32_t ms)
{
    require(!held_bytes.size && epd_bus_delay(bus, ms * 1000ULL, &error) == EPD_OK);
}

static void call(void *driver, const char *name, const char *path)
{
    int (*function)(const uint8_t *);
    struct epd_buffer frame = { 0 };
    *(void **)&function = dlsym(driver, name);
    epd_error_set(&error, "the driver has no %s", name);
    require(function && epd_file_read(path, SIZE_MAX / 2, &frame, &error) == EPD_OK);
    printf("\nresult %d\n", function(frame.bytes));
    epd_buffer_free(&frame);
}

int main(int argc, char **argv)
{
    void *driver = argc > 4 ? dlopen(argv[1], RTLD_NOW) : NULL;
    epd_error_set(&error, "%s", driver || argc <= 4 ? "too few arguments" : dlerror());
    require(driver && epd_model_load(argv[2], &model, &error) == EPD_OK);
    struct epd_setup setup = { .device = argv[3], .faults = argv[4] };
    require(epd_wiring_parse(NULL, false, &setup.wiring, &error) == EPD_OK &&
            epd_transport_open(&setup, &model->glass, &transport, &error) == EPD_OK &&
            epd_bus_open(&transport, &setup.wiring, &model->chip.spi, NULL, &bus, &error) ==
                EPD_OK);
    for (int i = 5; i + 1 < argc; i += 2)
        call(driver, argv[i], argv[i + 1]);
    epd_read_busy();
    epd_bus_close(bus);
    require(epd_transport_close(&transport, &error) == EPD_OK);
    epd_model_free(model);
    return EXIT_SUCCESS;
}
