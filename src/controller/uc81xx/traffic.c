/* What an UltraChip makes of its commands. Each data command fills a RAM from its start, or inside
 * a window. */
#include "uc81xx.h"

#include "controller/playback/played_chip.h"

#include <string.h>

enum { COORDINATE_MASK = 0x7ff, WINDOW_HEADER_BYTES = 8, AUTO_THEN_SLEEP = 0xa7 };
/* Bits of panel-setting, and of the polarity in data-interval. */
enum {
    RUN = 0x01,
    BOOSTER_MAY_RUN = 0x02,
    SHIFT_RIGHT = 0x04,
    SCAN_UP = 0x08,
    BLACK_AND_WHITE = 0x10,
    ONE_IS_WHITE = 1,
    ZERO_IS_RED = 2
};

struct box {
    unsigned x, y, width, height;
};

/* Takes a coordinate, high byte first, and moves past it. */
static unsigned take(const uint8_t **at, size_t bytes)
{
    unsigned value = 0;
    while (bytes--)
        value = value << 8 | *(*at)++;
    return value & COORDINATE_MASK;
}

/* The bits for each pixel at which `size` bytes are exactly this area, or 0. */
static unsigned bits_to_fill(struct box box, size_t size)
{
    for (unsigned bits = 1; box.width && box.height && bits <= 4; bits *= 2)
        if (size == ((size_t)box.width * bits + 7) / 8 * box.height ||
            size == ((size_t)box.width + 7) / 8 * bits * box.height)
            return bits;
    return 0;
}

static struct box find_size(const struct epd_played_chip *chip, size_t plane_size)
{
    const struct epd_step *step = chip->contents->registers[UC_RESOLUTION];
    struct box given = { 0, 0, chip->given_width, chip->given_height }, stated = { 0 };
    if (!step || step->data.size < 2 || step->data.size > 4)
        return given;
    const uint8_t *at = step->data.bytes;
    stated.width = take(&at, step->data.size / 2);
    stated.height = take(&at, step->data.size - step->data.size / 2);
    if (bits_to_fill(stated, plane_size))
        return stated;
    /* Some chips take the last source and gate, not their numbers. */
    const struct box one_more = { 0, 0, stated.width + 1, stated.height + 1 };
    if (bits_to_fill(one_more, plane_size))
        return one_more;
    return given.width || !stated.width || !stated.height ? given : stated;
}

static bool find_window(const struct epd_chip_contents *contents, struct box *window)
{
    const struct epd_step *step = contents->registers[UC_PARTIAL_WINDOW];
    if (!contents->registers[UC_PARTIAL_IN] || !step || step->data.size < 5)
        return false;
    const size_t x_bytes = step->data.size >= 9 ? 2 : 1, y_bytes = step->data.size >= 7 ? 2 : 1;
    const uint8_t *at = step->data.bytes;
    const unsigned left = take(&at, x_bytes) & ~7U, right = take(&at, x_bytes) | 7;
    const unsigned top = take(&at, y_bytes), bottom = take(&at, y_bytes);
    *window = (struct box){ left, top, right - left + 1, bottom - top + 1 };
    return right > left && bottom >= top;
}

/* Returns false if the window is not a true part of a RAM of known size. */
static bool write_window(const struct epd_played_chip *chip, struct epd_buffer *ram,
                         struct box window, const uint8_t *bytes, size_t size)
{
    const struct box whole = find_size(chip, ram->size);
    const unsigned bits = bits_to_fill(window, size);
    const size_t row_bytes = (whole.width + 7) / 8 * bits, first = window.x / 8 * bits;
    if (!bits || first + size / window.height > row_bytes ||
        window.y + window.height > whole.height)
        return false;
    if (ram->size != row_bytes * whole.height) {
        epd_buffer_clear(ram);
        epd_buffer_repeat(ram, 0xff, row_bytes * whole.height);
    }
    for (size_t y = 0, part = size / window.height; y < window.height && !ram->failed; y++)
        memcpy(ram->bytes + (window.y + y) * row_bytes + first, bytes + y * part, part);
    return true;
}

static void write_ram(struct epd_played_chip *chip, struct epd_ram *ram, const struct box *window,
                      const uint8_t *bytes, size_t size)
{
    /* Where nothing else tells the size, the first window in the corner is the whole glass. */
    if (window && !window->x && !window->y && !chip->given_width) {
        chip->given_width = window->width;
        chip->given_height = window->height;
    }
    if (window && write_window(chip, &ram->bytes, *window, bytes, size))
        return;
    epd_buffer_clear(&ram->bytes);
    epd_buffer_append(&ram->bytes, bytes, size);
}

static bool take_window_header(const struct epd_buffer *data, struct box *window)
{
    if (data->size <= WINDOW_HEADER_BYTES)
        return false;
    const uint8_t *at = data->bytes;
    window->x = take(&at, 2);
    window->y = take(&at, 2);
    window->width = take(&at, 2);
    window->height = take(&at, 2);
    return bits_to_fill(*window, data->size - WINDOW_HEADER_BYTES);
}

static unsigned refresh(struct epd_chip_state *state)
{
    state->was_driven = state->high_voltage;
    return EPD_REFRESHES | EPD_TURNS_BUSY;
}

static unsigned run_sequence(struct epd_chip_state *state, uint8_t code)
{
    if (code != UC_CHECK_CODE && code != AUTO_THEN_SLEEP)
        return 0;
    state->was_driven = true;
    state->high_voltage = false;
    state->asleep = code == AUTO_THEN_SLEEP;
    return EPD_REFRESHES | EPD_TURNS_BUSY;
}

unsigned epd_uc_follow(const struct epd_dialect *dialect, struct epd_chip_state *state,
                       const struct epd_step *command)
{
    const size_t size = command->data.size;
    const uint8_t first = size ? command->data.bytes[0] : 0;
    const bool is_listed =
        dialect->chip != dialect->typical && dialect->chip->registers.by_opcode[command->opcode];
    const bool may_have_it = is_listed || dialect->typical;
    struct box window;
    switch (command->opcode) {
    case UC_PANEL_SETTING:
        return EPD_SETS | (~first & (RUN | BOOSTER_MAY_RUN) ? EPD_MAY_STOP_BOOSTER : 0);
    case UC_POWER_ON:
        state->high_voltage = true;
        state->was_powered_off = false;
        return EPD_TURNS_BUSY;
    case UC_POWER_ON_MEASURE: /* with data, it is a colour chip's setting */
        state->high_voltage |= !size;
        return EPD_SETS;
    case UC_POWER_OFF: /* no sure work: on some chips BUSY stays active while the booster is off */
        state->high_voltage = false;
        state->was_powered_off = true;
        return 0;
    case UC_DEEP_SLEEP:
        state->asleep = first == UC_CHECK_CODE;
        return state->asleep ? EPD_SLEEPS : 0;
    case UC_DATA_1:
        return EPD_FILLS_RAM;
    case UC_DATA_2: /* some colour chips have one RAM, and a setting in the place of the second */
        return size == 2 ? EPD_SETS : EPD_FILLS_RAM;
    case UC_WINDOW_DATA_1:
    case UC_WINDOW_DATA_2:
        return command->kind == EPD_STEP_SEND || take_window_header(&command->data, &window)
                   ? EPD_FILLS_RAM
                   : EPD_SETS;
    case UC_WINDOW_REFRESH: /* with one byte, it only sets an option */
        return may_have_it && size == WINDOW_HEADER_BYTES ? refresh(state) | EPD_ADDRESSES
                                                          : EPD_SETS;
    case UC_REFRESH:
        return refresh(state);
    case UC_AUTO_SEQUENCE:
        return may_have_it ? run_sequence(state, first) : 0;
    case UC_PARTIAL_WINDOW:
    case UC_PARTIAL_IN:
        return EPD_SETS | EPD_ADDRESSES;
    case UC_PARTIAL_OUT:
    case UC_DATA_STOP:
        return EPD_ADDRESSES;
    case UC_READ_TEMPERATURE:
        return EPD_TURNS_BUSY;
    case UC_CHOOSE_CHIPS: /* as a read of the OTP, one byte would be only the dummy */
        return !is_listed && dialect->typical && size == 1 && first <= EPD_BOTH_CHIPS
                   ? EPD_CHOOSES_CHIPS
                   : EPD_SETS;
    default:
        return dialect->chip->refreshes[command->opcode] ? refresh(state) : EPD_SETS;
    }
}

void epd_uc_store(struct epd_played_chip *chip, const struct epd_step *command, unsigned effects)
{
    struct epd_chip_contents *contents = chip->contents;
    const uint8_t opcode = command->opcode;
    const struct epd_buffer *data = &command->data;
    if (opcode == UC_PARTIAL_OUT)
        contents->registers[UC_PARTIAL_IN] = contents->registers[UC_PARTIAL_WINDOW] = NULL;
    if (!(effects & EPD_FILLS_RAM) || (!data->size && command->kind != EPD_STEP_SEND))
        return;
    struct epd_ram *ram = &contents->rams[opcode == UC_DATA_2 || opcode == UC_WINDOW_DATA_2];
    ram->last_write = chip->step;
    struct box window;
    if (command->kind == EPD_STEP_SEND)
        return;
    if (opcode >= UC_WINDOW_DATA_1 && take_window_header(data, &window))
        write_ram(chip, ram, &window, data->bytes + WINDOW_HEADER_BYTES,
                  data->size - WINDOW_HEADER_BYTES);
    else
        write_ram(chip, ram, find_window(contents, &window) ? &window : NULL, data->bytes,
                  data->size);
}

static void read_registers(struct epd_chip_contents *contents)
{
    const uint8_t setting = epd_contents_byte(contents, UC_PANEL_SETTING, 0, SHIFT_RIGHT | SCAN_UP);
    struct epd_polarity *polarity = &contents->polarity;
    *polarity = (struct epd_polarity){ .picture_ram = 1, .white = 1, .red = 1 };
    if (contents->registers[UC_PANEL_SETTING])
        polarity->ink_count = setting & BLACK_AND_WHITE ? 2 : 3;
    const struct epd_step *interval = contents->registers[UC_DATA_INTERVAL];
    if (interval && interval->data.size) {
        /* Chips that take two bytes have the two bits lower. */
        const unsigned bits =
            (unsigned)interval->data.bytes[0] >> (interval->data.size == 2 ? 0 : 4);
        polarity->is_stated = true;
        polarity->white = bits & ONE_IS_WHITE;
        polarity->red = !(bits & ZERO_IS_RED);
    }
    contents->scan =
        (struct epd_scan){ .flip_x = !(setting & SHIFT_RIGHT), .flip_y = !(setting & SCAN_UP) };
    const struct epd_step *start = contents->registers[UC_START];
    if (start && (start->data.size == 3 || start->data.size == 4)) {
        const uint8_t *at = start->data.bytes;
        contents->scan.first_source = take(&at, start->data.size - 2);
        contents->scan.first_gate = take(&at, 2);
    }
}

void epd_uc_show(struct epd_played_chip *chip)
{
    struct epd_chip_contents *contents = chip->contents;
    struct epd_ram *rams = contents->rams;
    const struct box whole = find_size(chip, rams[rams[0].bytes.size == 0].bytes.size);
    contents->width = whole.width;
    contents->height = whole.height;
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        rams[i].opcode = i ? UC_DATA_2 : UC_DATA_1;
        rams[i].bits = bits_to_fill(whole, rams[i].bytes.size);
        rams[i].row_bytes = rams[i].bits && whole.height ? rams[i].bytes.size / whole.height : 0;
    }
    read_registers(contents);
}
