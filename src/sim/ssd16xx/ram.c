/* Address windows, counters and entry modes (SSD1680 8.3 to 8.6). */
#include "ssd.h"

enum { X_RISES = 1, Y_RISES = 2, Y_MOVES_FIRST = 4, COORDINATE_MASK = 0x3ff };

unsigned ssd_coordinate(const uint8_t *parameters, unsigned bytes, unsigned number)
{
    const uint8_t *at = parameters + number * bytes;
    return (at[0] | (bytes == 2 ? (unsigned)at[1] << 8 : 0)) & COORDINATE_MASK;
}

static void put_coordinate(uint8_t *parameters, unsigned bytes, unsigned number, unsigned value)
{
    for (unsigned i = 0; i < bytes; i++)
        parameters[number * bytes + i] = (uint8_t)(value >> 8 * i);
}

/* In bytes. A chip with two-byte X addresses counts them in pixels. */
static unsigned column(const struct sim_module *module, unsigned opcode, unsigned number)
{
    const unsigned x = ssd_coordinate(module->registers[opcode], module->chip->x_bytes, number);
    return module->chip->x_bytes == 2 ? x / 8 : x & 0x3f;
}

static unsigned row(const struct sim_module *module, unsigned opcode, unsigned number)
{
    return ssd_coordinate(module->registers[opcode], module->chip->y_bytes, number);
}

unsigned ssd_scanned_lines(const struct sim_module *module)
{
    return ssd_coordinate(module->registers[SSD_DRIVER_OUTPUT], module->chip->y_bytes, 0) + 1;
}

void ssd_ram_set_defaults(struct sim_module *module)
{
    const struct sim_chip *chip = module->chip;
    const bool knows_glass = ssd_has(module, SSD_PERVASIVE);
    const unsigned last_source = (knows_glass ? module->glass.width : chip->sources) - 1;
    const unsigned last_gate = (knows_glass ? module->glass.height : chip->gates) - 1;
    put_coordinate(module->registers[SSD_X_WINDOW], chip->x_bytes, 1,
                   chip->x_bytes == 2 ? last_source : last_source / 8);
    put_coordinate(module->registers[SSD_Y_WINDOW], chip->y_bytes, 1, last_gate);
    put_coordinate(module->registers[SSD_DRIVER_OUTPUT], chip->y_bytes, 0, last_gate);
    module->registers[SSD_ENTRY_MODE][0] = X_RISES | Y_RISES;
}

void ssd_ram_set_counter(struct sim_module *module)
{
    for (size_t i = 0; i < EPD_COUNT(module->ssd.counters); i++) {
        if (module->opcode == SSD_X_COUNTER)
            module->ssd.counters[i].x = column(module, SSD_X_COUNTER, 0);
        else
            module->ssd.counters[i].y = row(module, SSD_Y_COUNTER, 0);
    }
}

static unsigned counter_for(const struct sim_module *module, unsigned plane)
{
    return ssd_has(module, SSD_COUNTER_PER_RAM) ? plane : 0;
}

/* Returns whether it wrapped. A counter outside the window runs on until it meets the end. */
static bool step(unsigned *position, unsigned start, unsigned end, bool rises)
{
    const bool wraps = *position == end;
    *position = wraps ? start : (rises ? *position + 1 : *position - 1) & COORDINATE_MASK;
    return wraps;
}

static bool step_x(const struct sim_module *module, struct sim_counter *counter)
{
    return step(&counter->x, column(module, SSD_X_WINDOW, 0), column(module, SSD_X_WINDOW, 1),
                module->registers[SSD_ENTRY_MODE][0] & X_RISES);
}

static bool step_y(const struct sim_module *module, struct sim_counter *counter)
{
    return step(&counter->y, row(module, SSD_Y_WINDOW, 0), row(module, SSD_Y_WINDOW, 1),
                module->registers[SSD_ENTRY_MODE][0] & Y_RISES);
}

void ssd_ram_advance(struct sim_module *module, unsigned plane)
{
    struct sim_counter *counter = &module->ssd.counters[counter_for(module, plane)];
    if (module->registers[SSD_ENTRY_MODE][0] & Y_MOVES_FIRST) {
        if (step_y(module, counter))
            step_x(module, counter);
    } else if (step_x(module, counter)) {
        step_y(module, counter);
    }
}

static uint8_t *addressed_cell(const struct sim_module *module, unsigned plane)
{
    const struct sim_counter *counter = &module->ssd.counters[counter_for(module, plane)];
    const struct sim_ram *ram = &module->ram[plane];
    if (counter->x >= ram->stride || counter->y >= module->chip->gates)
        return NULL;
    return ram->bytes + counter->y * ram->stride + counter->x;
}

/* With X falling, the pixels within a byte run backwards too. */
static uint8_t in_pixel_order(const struct sim_module *module, uint8_t byte)
{
    if (module->registers[SSD_ENTRY_MODE][0] & X_RISES)
        return byte;
    unsigned reversed = 0;
    for (int bit = 0; bit < 8; bit++)
        reversed = reversed << 1 | (byte >> bit & 1);
    return (uint8_t)reversed;
}

void ssd_ram_write(struct sim_module *module, unsigned plane, uint8_t byte)
{
    uint8_t *cell = addressed_cell(module, plane);
    if (cell)
        *cell = sim_ram_cell(module, (size_t)(cell - module->ram[plane].bytes),
                             in_pixel_order(module, byte));
    ssd_ram_advance(module, plane);
}

uint8_t ssd_ram_read(const struct sim_module *module, unsigned plane)
{
    const uint8_t *cell = addressed_cell(module, plane);
    return cell ? in_pixel_order(module, *cell) : 0;
}

/* A chequerboard whose squares are 8 << n pixels high and wide. */
void ssd_ram_fill(struct sim_module *module, unsigned plane, uint8_t pattern)
{
    const struct sim_ram *ram = &module->ram[plane];
    const unsigned first = pattern >> 7, height = 8U << (pattern >> 4 & 7);
    const unsigned width_bytes = 1U << (pattern & 7);
    for (size_t i = 0; i < ram->size; i++) {
        const size_t square = i / ram->stride / height + i % ram->stride / width_bytes;
        ram->bytes[i] = sim_ram_cell(module, i, (square + first) % 2 ? 0xff : 0x00);
    }
}
