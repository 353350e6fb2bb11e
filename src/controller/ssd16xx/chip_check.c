/* Before a burn: whether the chip is the one that the descriptor names. No chip tells its name, so
 * this writes to memories that a reset or the next picture replaces, and sees how much comes back.
 */
#include "ssd16xx.h"

#include <string.h>

/* A memory whose size differs between the chips. */
struct memory {
    const char *name, *unit;
    unsigned (*size_in)(const struct epd_ssd_map *map);
    enum epd_status (*try_size)(struct epd_controller *controller, unsigned size, bool *holds,
                                struct epd_error *err);
    bool may_be_mute; /* no datasheet has the command that reads it */
};

static unsigned row_bytes_in(const struct epd_ssd_map *map)
{
    return map->ram_row_bytes;
}

static unsigned rows_in(const struct epd_ssd_map *map)
{
    return map->ram_rows;
}

static unsigned table_bytes_in(const struct epd_ssd_map *map)
{
    return map->parts[0].size;
}

static enum epd_status try_row_bytes(struct epd_controller *controller, unsigned size, bool *holds,
                                     struct epd_error *err)
{
    return epd_ssd_try_ram(controller, size, 1, holds, err);
}

static enum epd_status try_rows(struct epd_controller *controller, unsigned size, bool *holds,
                                struct epd_error *err)
{
    return epd_ssd_try_ram(controller, 1, size, holds, err);
}

/* As atc1441's and OpenEPaperLink's firmware tell real chips apart. */
static enum epd_status try_table(struct epd_controller *controller, unsigned size, bool *holds,
                                 struct epd_error *err)
{
    uint8_t pattern[UINT8_MAX], table[UINT8_MAX];
    const struct epd_step read = { .kind = EPD_STEP_READ, .opcode = SSD_READ_LUT, .count = size };
    epd_ssd_fill_pattern(pattern, size, 0);
    EPD_TRY(epd_controller_step(controller, epd_step_command(SSD_WRITE_LUT, pattern, size), err));
    EPD_TRY(epd_controller_read_once(controller, read, table, err));
    *holds = memcmp(pattern, table, size) == 0;
    return EPD_OK;
}

/* The smallest size above `floor` that a known chip has, or 0. */
static unsigned next_size(const struct memory *memory, unsigned floor)
{
    unsigned next = 0;
    for (const struct epd_otp_map *const *map = epd_ssd_maps; *map; map++) {
        const unsigned size = memory->size_in((const struct epd_ssd_map *)*map);
        if (size > floor && (!next || size < next))
            next = size;
    }
    return next;
}

/* Noise on the wire can only make a size fail, so that gets a second try. */
static enum epd_status try_twice(struct epd_controller *controller, const struct memory *memory,
                                 unsigned size, bool *holds, struct epd_error *err)
{
    EPD_TRY(memory->try_size(controller, size, holds, err));
    return *holds ? EPD_OK : memory->try_size(controller, size, holds, err);
}

static enum epd_status check_memory(struct epd_controller *controller, const struct memory *memory,
                                    struct epd_error *err)
{
    const unsigned size = memory->size_in(epd_ssd_map_of(controller->chip));
    const unsigned larger = next_size(memory, size);
    bool holds = true;
    if (memory->may_be_mute)
        EPD_TRY(try_twice(controller, memory, next_size(memory, 0), &holds, err));
    if (!holds)
        return EPD_OK;
    EPD_TRY(try_twice(controller, memory, size, &holds, err));
    if (!holds)
        return epd_fail_other_chip(controller->chip, err,
                                   "its %s does not keep %u %s, so it is smaller or faulty",
                                   memory->name, size, memory->unit);
    holds = false;
    if (larger)
        EPD_TRY(try_twice(controller, memory, larger, &holds, err));
    return holds ? epd_fail_other_chip(controller->chip, err, "its %s keeps %u %s, and not just %u",
                                       memory->name, larger, memory->unit, size)
                 : EPD_OK;
}

/* This separates the chips that have the same RAM: 37 and 2D are three bytes longer on the later
 * ones. A real chip may answer from OTP and not echo the mark, so that alone proves nothing. */
static enum epd_status check_options(struct epd_controller *controller, struct epd_error *err)
{
    enum { LATER_BYTES = 3 };
    static const uint8_t marked[SSD_MOST_OPTION_BYTES - 1] = { [7] = 0x5a, 0xc3, 0x69 };
    const struct epd_step read = { .kind = EPD_STEP_READ,
                                   .opcode = SSD_READ_OPTIONS,
                                   .count = SSD_MOST_OPTION_BYTES };
    uint8_t options[SSD_MOST_OPTION_BYTES];
    const uint8_t *end = options + sizeof options - LATER_BYTES;
    EPD_TRY(epd_controller_step(controller,
                                epd_step_command(SSD_WRITE_OPTIONS, marked, sizeof marked), err));
    EPD_TRY(epd_controller_read_once(controller, read, options, err));
    const bool is_long = memcmp(end, marked + sizeof marked - LATER_BYTES, LATER_BYTES) == 0;
    const bool is_short = epd_answer_is_silence(end, LATER_BYTES) && end[1] == 0xff;
    if (epd_ssd_map_of(controller->chip)->is_early ? is_long : is_short)
        return epd_fail_other_chip(controller->chip, err, "it has %s display options",
                                   is_long ? "more" : "fewer");
    return EPD_OK;
}

enum epd_status epd_ssd_check_chip(struct epd_controller *controller, struct epd_error *err)
{
    static const struct memory memories[] = {
        { "RAM", "bytes in a row", row_bytes_in, try_row_bytes, false },
        { "RAM", "rows", rows_in, try_rows, false },
        { "waveform register", "bytes", table_bytes_in, try_table, true },
    };
    if (!controller->chip->can[EPD_CAN_OTP_READ])
        return epd_ssd_check_mute_chip(controller, err);
    struct epd_otp otp = { 0 };
    EPD_TRY(epd_ssd_read_otp(controller, &otp, err));
    const char *named = epd_ssd_other_chip_in_image(controller->chip, otp.bytes);
    if (named)
        return epd_fail_other_chip(controller->chip, err, "its user ID names the %s", named);
    for (size_t i = 0; i < EPD_COUNT(memories); i++)
        EPD_TRY(check_memory(controller, &memories[i], err));
    return check_options(controller, err);
}
