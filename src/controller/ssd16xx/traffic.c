/* What a Solomon chip makes of its commands. Its RAM is written through a window and two address
 * counters. */
#include "ssd16xx.h"

#include "controller/playback/played_chip.h"

#include <sys/param.h>

enum { COLUMNS = 128, ROWS = 1024 };
/* Bits of the last byte of driver-output, and of the first and the second of ram-options. */
enum { BOTTOM_UP = 0x01, BYPASS_OLD = 0x40, NARROW = 0x80 };

static unsigned activate(struct epd_chip_state *state)
{
    const uint8_t stages = state->has_update_control ? state->update_control : SSD_ALL_STAGES;
    const bool has_booster = state->high_voltage || stages & SSD_ANALOG_ON;
    state->high_voltage = has_booster && !(stages & SSD_ANALOG_OFF);
    if (stages & SSD_MEASURE) {
        state->has_measured_temperature = state->uses_internal_sensor;
        state->next_waveform = (struct epd_waveform_choice){ .temperature = EPD_AT_MEASURED };
    }
    if (stages & SSD_LOAD_LUT) {
        state->loaded_waveform = state->next_waveform;
        state->loaded_waveform.mode = stages & SSD_MODE_2 ? 2 : 1;
    }
    if (stages & SSD_DISPLAY)
        state->was_driven = has_booster;
    return EPD_TURNS_BUSY | (stages & SSD_LOAD_LUT ? EPD_LOADS_LUT : 0) |
           (stages & SSD_DISPLAY ? EPD_REFRESHES : 0);
}

unsigned epd_ssd_follow(const struct epd_dialect *dialect, struct epd_chip_state *state,
                        const struct epd_step *command)
{
    (void)dialect;
    const bool has_data = command->data.size > 0;
    const uint8_t first = has_data ? command->data.bytes[0] : 0;
    switch (command->opcode) {
    case SSD_DEEP_SLEEP:
        state->asleep = first & 1;
        return state->asleep ? EPD_SLEEPS : 0;
    case SSD_SOFT_RESET:
        *state = (struct epd_chip_state){ .high_voltage = state->high_voltage };
        return EPD_RESETS | EPD_TURNS_BUSY | EPD_MAY_STOP_BOOSTER;
    case SSD_SELECT_SENSOR:
        state->uses_internal_sensor = first == SSD_INTERNAL_SENSOR;
        return EPD_SETS;
    case SSD_WRITE_TEMPERATURE:
        state->has_measured_temperature = false;
        state->next_waveform = (struct epd_waveform_choice){ EPD_AT_WRITTEN, (int8_t)first, 0 };
        return EPD_SETS;
    case SSD_UPDATE_CONTROL:
        state->has_update_control |= has_data;
        state->update_control = has_data ? first : state->update_control;
        return EPD_SETS;
    case SSD_ACTIVATE:
        return activate(state);
    case SSD_ENTRY_MODE:
    case SSD_X_WINDOW:
    case SSD_Y_WINDOW:
        return EPD_SETS | EPD_ADDRESSES;
    case SSD_X_COUNTER:
    case SSD_Y_COUNTER:
        return EPD_ADDRESSES;
    case SSD_WRITE_NEW_RAM:
    case SSD_WRITE_OLD_RAM:
        return EPD_FILLS_RAM;
    case SSD_FILL_OLD_RAM:
    case SSD_FILL_NEW_RAM:
        return EPD_SETS | EPD_TURNS_BUSY;
    case SSD_DETECT_HV:
    case SSD_DETECT_SUPPLY:
        return 0;
    case SSD_NO_OPERATION:
    case SSD_END_OF_FRAME:
        return EPD_NEEDS_NO_IDLE;
    default:
        return EPD_SETS;
    }
}

struct span {
    unsigned start, end;
    bool rises;
};

/* One of the `count` coordinates of a command, which have one byte or two. */
static unsigned coordinate(const struct epd_step *step, size_t count, size_t number)
{
    const size_t bytes = step->data.size > count ? 2 : 1, at = number * bytes;
    const unsigned low = at < step->data.size ? step->data.bytes[at] : 0;
    const unsigned high = bytes == 2 && at + 1 < step->data.size ? step->data.bytes[at + 1] : 0;
    return (high << 8 | low) % ROWS;
}

/* In bytes. Chips with two-byte X addresses count pixels. */
static unsigned column(const struct epd_step *step, size_t count, size_t number)
{
    return coordinate(step, count, number) / (step->data.size > count ? 8 : 1) % COLUMNS;
}

static void advance(unsigned *fast, struct span along, unsigned fast_size, unsigned *slow,
                    struct span across, unsigned slow_size)
{
    if (*fast != along.end) {
        *fast = (*fast + (along.rises ? 1 : fast_size - 1)) % fast_size;
        return;
    }
    *fast = along.start;
    *slow = *slow == across.end ? across.start
                                : (*slow + (across.rises ? 1 : slow_size - 1)) % slow_size;
}

/* Where X falls, so do the pixels within a byte. */
static uint8_t in_direction(uint8_t byte, bool falls)
{
    unsigned reversed = 0;
    for (unsigned bit = 0; falls && bit < 8; bit++)
        reversed = reversed << 1 | ((unsigned)byte >> bit & 1U);
    return falls ? (uint8_t)reversed : byte;
}

static void write_cells(struct epd_played_chip *chip, struct epd_buffer *cells,
                        const struct epd_buffer *data, struct span x, struct span y, bool y_first)
{
    struct epd_ram_area *area = &chip->written;
    if (!chip->cells[0].size && !chip->cells[1].size)
        *area = (struct epd_ram_area){ COLUMNS, 0, ROWS, 0, !x.rises, !y.rises };
    if (!cells->size)
        epd_buffer_repeat(cells, 0xff, COLUMNS * ROWS);
    for (size_t i = 0; i < data->size && !cells->failed; i++) {
        cells->bytes[chip->y * COLUMNS + chip->x] = in_direction(data->bytes[i], !x.rises);
        area->left = MIN(area->left, chip->x);
        area->right = MAX(area->right, chip->x);
        area->top = MIN(area->top, chip->y);
        area->bottom = MAX(area->bottom, chip->y);
        if (y_first)
            advance(&chip->y, y, ROWS, &chip->x, x, COLUMNS);
        else
            advance(&chip->x, x, COLUMNS, &chip->y, y, ROWS);
    }
}

static void write_ram(struct epd_played_chip *chip, size_t which, const struct epd_step *command)
{
    const struct epd_buffer *data = &command->data;
    const uint8_t entry =
        epd_contents_byte(chip->contents, SSD_ENTRY_MODE, 0, SSD_X_RISES | SSD_Y_RISES);
    if (!data->size && command->kind != EPD_STEP_SEND)
        return;
    chip->contents->rams[which].last_write = chip->step;
    chip->written.x_falls = !(entry & SSD_X_RISES);
    chip->written.y_falls = !(entry & SSD_Y_RISES);
    if (command->kind == EPD_STEP_SEND)
        return;
    const struct epd_step *x_window = chip->contents->registers[SSD_X_WINDOW],
                          *y_window = chip->contents->registers[SSD_Y_WINDOW];
    /* The window after a reset is the whole RAM, whose size differs from chip to chip. */
    chip->lacks_window = !x_window && !chip->given_width;
    if (chip->lacks_window) {
        struct epd_buffer *bytes = &chip->contents->rams[which].bytes;
        epd_buffer_clear(bytes);
        epd_buffer_append(bytes, data->bytes, data->size);
        return;
    }
    struct span x = { 0, 0, entry & SSD_X_RISES }, y = { 0, ROWS - 1, entry & SSD_Y_RISES };
    if (x_window) {
        x.start = column(x_window, 2, 0);
        x.end = column(x_window, 2, 1);
    } else {
        x.end = (chip->given_width - 1) / 8 % COLUMNS;
    }
    if (y_window) {
        y.start = coordinate(y_window, 2, 0);
        y.end = coordinate(y_window, 2, 1);
    } else if (chip->given_height) {
        y.end = (chip->given_height - 1) % ROWS;
    }
    write_cells(chip, &chip->cells[which], data, x, y, entry & SSD_Y_FIRST);
}

void epd_ssd_store(struct epd_played_chip *chip, const struct epd_step *command, unsigned effects)
{
    if (effects & EPD_RESETS)
        chip->x = chip->y = 0;
    /* After a reset all stages run, but the oldest chips have no waveform to load. */
    else if (effects & EPD_LOADS_LUT && chip->contents->registers[SSD_UPDATE_CONTROL])
        chip->contents->registers[SSD_WRITE_LUT] = NULL;
    else if (effects & EPD_FILLS_RAM)
        write_ram(chip, command->opcode == SSD_WRITE_OLD_RAM, command);
    else if (command->opcode == SSD_X_COUNTER)
        chip->x = column(command, 1, 0);
    else if (command->opcode == SSD_Y_COUNTER)
        chip->y = coordinate(command, 1, 0);
}

static void cut_out(const struct epd_buffer *cells, struct epd_ram_area area, struct epd_ram *ram)
{
    const unsigned columns = area.right - area.left + 1, rows = area.bottom - area.top + 1;
    ram->row_bytes = columns;
    ram->bits = 1;
    epd_buffer_clear(&ram->bytes);
    for (unsigned y = 0; y < rows; y++) {
        const uint8_t *from =
            cells->bytes + (area.y_falls ? area.bottom - y : area.top + y) * COLUMNS;
        uint8_t row[COLUMNS];
        for (unsigned x = 0; x < columns; x++)
            row[x] =
                in_direction(from[area.x_falls ? area.right - x : area.left + x], area.x_falls);
        epd_buffer_append(&ram->bytes, row, columns);
    }
}

static void read_registers(struct epd_chip_contents *contents)
{
    const uint8_t options = epd_contents_byte(contents, SSD_RAM_OPTIONS, 0, 0);
    const bool has_two_inks = contents->state.update_control & SSD_MODE_2 || options & BYPASS_OLD;
    contents->polarity = (struct epd_polarity){ .ink_count = has_two_inks ? 2 : 0,
                                                .is_stated = true,
                                                .white = !(options & SSD_INVERT_NEW),
                                                .red = !(options & SSD_INVERT_OLD) };
    const struct epd_ram_area *area = &contents->area;
    const bool is_narrow = epd_contents_byte(contents, SSD_RAM_OPTIONS, 1, 0) & NARROW;
    contents->scan =
        (struct epd_scan){ 8 * (area->left + is_narrow), area->top, area->x_falls, area->y_falls };
    const struct epd_step *output = contents->registers[SSD_DRIVER_OUTPUT];
    const size_t size = output ? output->data.size : 0;
    if (size >= 2 && output->data.bytes[size - 1] & BOTTOM_UP) {
        const unsigned last_gate =
            output->data.bytes[0] | (size > 2 ? output->data.bytes[1] * 256U : 0U);
        contents->scan.first_gate = last_gate - MIN(last_gate, area->bottom);
        contents->scan.flip_y = !area->y_falls;
    }
}

void epd_ssd_show(struct epd_played_chip *chip)
{
    struct epd_chip_contents *contents = chip->contents;
    contents->width = contents->height = 0;
    /* Some drivers send a row more than the glass has. */
    struct epd_ram_area *area = &contents->area;
    *area = chip->written;
    const unsigned last_row = area->bottom - area->top;
    if (chip->given_height &&
        (last_row == chip->given_height || (chip->must_crop && last_row > chip->given_height))) {
        area->top = area->y_falls ? area->bottom + 1 - chip->given_height : area->top;
        area->bottom = area->top + chip->given_height - 1;
    }
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        struct epd_ram *ram = &contents->rams[i];
        ram->opcode = i ? SSD_WRITE_OLD_RAM : SSD_WRITE_NEW_RAM;
        ram->row_bytes = ram->bits = 0;
        ram->bytes.failed |= chip->cells[i].failed;
        if (chip->lacks_window || !chip->cells[i].size || ram->bytes.failed)
            continue;
        cut_out(&chip->cells[i], contents->area, ram);
        contents->width = 8 * (unsigned)ram->row_bytes;
        contents->height = contents->area.bottom - contents->area.top + 1;
    }
    read_registers(contents);
}
