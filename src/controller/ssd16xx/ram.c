/* Reading the RAMs: to test them, and to fetch the waveform OTP. */
#include "ssd16xx.h"

#include <stdlib.h>
#include <string.h>

void epd_ssd_fill_pattern(uint8_t *bytes, size_t size, uint8_t flip)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)((i * 167 + i / 251 + 13) ^ flip);
}

/* The SSD1677 takes X in two bytes, and counts it in pixels. */
static bool counts_pixels(const struct epd_chip *chip)
{
    const struct epd_register *counter = chip->registers.by_opcode[SSD_X_COUNTER];
    return counter && counter->size == 2;
}

static struct epd_step wide_window(uint8_t opcode, unsigned last, uint8_t *bytes)
{
    memcpy(bytes, (uint8_t[]){ 0, 0, (uint8_t)last, (uint8_t)(last >> 8) }, 4);
    return epd_step_command(opcode, bytes, 4);
}

void epd_ssd_add_window(const struct epd_chip *chip, unsigned row_bytes, unsigned rows,
                        struct epd_script *script)
{
    uint8_t bytes[4];
    epd_script_add(script, EPD_COMMAND(SSD_ENTRY_MODE, SSD_X_RISES | SSD_Y_RISES));
    if (counts_pixels(chip))
        epd_script_add(script, wide_window(SSD_X_WINDOW, 8 * row_bytes - 1, bytes));
    else
        epd_script_add(script, EPD_COMMAND(SSD_X_WINDOW, 0, (uint8_t)(row_bytes - 1)));
    epd_script_add(script, wide_window(SSD_Y_WINDOW, rows - 1, bytes));
}

void epd_ssd_add_rewind(const struct epd_chip *chip, struct epd_script *script)
{
    static const uint8_t zeros[2];
    epd_script_add(script, epd_step_command(SSD_X_COUNTER, zeros, counts_pixels(chip) ? 2 : 1));
    epd_script_add(script, EPD_COMMAND(SSD_Y_COUNTER, 0, 0));
}

static enum epd_status run_and_free(struct epd_controller *controller, struct epd_script *script,
                                    struct epd_error *err)
{
    const enum epd_status status = epd_controller_run(controller, script, err);
    epd_script_free(script);
    return status;
}

static enum epd_status set_window(struct epd_controller *controller, unsigned row_bytes,
                                  unsigned rows, struct epd_error *err)
{
    struct epd_script script = { 0 };
    epd_ssd_add_window(controller->chip, row_bytes, rows, &script);
    return run_and_free(controller, &script, err);
}

static enum epd_status rewind_ram(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_script script = { 0 };
    epd_ssd_add_rewind(controller->chip, &script);
    return run_and_free(controller, &script, err);
}

/* Fills size + SSD_MOST_DUMMY_BYTES. */
static enum epd_status read_from_start(struct epd_controller *controller, uint8_t *bytes,
                                       size_t size, struct epd_error *err)
{
    const struct epd_step read = { .kind = EPD_STEP_READ,
                                   .opcode = SSD_READ_RAM,
                                   .count = (unsigned)size + SSD_MOST_DUMMY_BYTES };
    EPD_TRY(rewind_ram(controller, err));
    return epd_controller_read_once(controller, read, bytes, err);
}

static enum epd_status write_and_select(struct epd_controller *controller, uint8_t ram,
                                        const uint8_t *bytes, size_t size, struct epd_error *err)
{
    EPD_TRY(rewind_ram(controller, err));
    EPD_TRY(epd_controller_step(
        controller, epd_step_command(ram ? SSD_WRITE_OLD_RAM : SSD_WRITE_NEW_RAM, bytes, size),
        err));
    return epd_controller_step(controller, EPD_COMMAND(SSD_SELECT_READ_RAM, ram), err);
}

static size_t count_differences(const uint8_t *written, const uint8_t *read, size_t size)
{
    size_t fewest = size;
    for (size_t dummies = 0; dummies <= SSD_MOST_DUMMY_BYTES; dummies++) {
        size_t count = 0;
        for (size_t i = 0; i < size; i++)
            count += written[i] != read[dummies + i];
        fewest = count < fewest ? count : fewest;
    }
    return fewest;
}

/* `space` holds three runs of size + SSD_MOST_DUMMY_BYTES. */
static enum epd_status test_patterns(struct epd_controller *controller, uint8_t *space, size_t size,
                                     size_t *bad_bytes, struct epd_error *err)
{
    const size_t run = size + SSD_MOST_DUMMY_BYTES;
    for (uint8_t pass = 0; pass < 4; pass++) {
        const uint8_t ram = pass / 2;
        epd_ssd_fill_pattern(space, size,
                             (uint8_t)((pass % 2 ? 0xff : 0x00) ^ (ram ? 0x5a : 0x00)));
        EPD_TRY(write_and_select(controller, ram, space, size, err));
        for (size_t copy = 1; copy <= 2; copy++)
            EPD_TRY(read_from_start(controller, space + copy * run, size, err));
        /* Noise on the wire must not scrap a good panel. The two ends may be dummy bytes. */
        EPD_TRY(epd_check_same_answer(SSD_READ_RAM, space + run + SSD_MOST_DUMMY_BYTES,
                                      space + 2 * run + SSD_MOST_DUMMY_BYTES,
                                      size - SSD_MOST_DUMMY_BYTES, err));
        const size_t first = count_differences(space, space + run, size);
        const size_t second = count_differences(space, space + 2 * run, size);
        *bad_bytes += first < second ? first : second;
    }
    return epd_controller_prove_reads(controller, err);
}

enum epd_status epd_ssd_test_ram(struct epd_controller *controller, size_t *bad_bytes,
                                 struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    EPD_TRY(set_window(controller, chip->ram_row_bytes, chip->ram_rows, err));
    const size_t size = (size_t)chip->ram_row_bytes * chip->ram_rows;
    uint8_t *space = calloc(3, size + SSD_MOST_DUMMY_BYTES);
    if (!space)
        return epd_fail_memory(err);
    *bad_bytes = 0;
    const enum epd_status status = test_patterns(controller, space, size, bad_bytes, err);
    free(space);
    return status;
}

enum epd_status epd_ssd_try_ram(struct epd_controller *controller, unsigned row_bytes,
                                unsigned rows, bool *holds, struct epd_error *err)
{
    uint8_t pattern[EPD_MAX_OTP_BYTES], read[sizeof pattern + SSD_MOST_DUMMY_BYTES];
    const size_t size = (size_t)row_bytes * rows;
    epd_ssd_fill_pattern(pattern, size, 0);
    EPD_TRY(set_window(controller, row_bytes, rows, err));
    EPD_TRY(write_and_select(controller, 0, pattern, size, err));
    EPD_TRY(read_from_start(controller, read, size, err));
    *holds = count_differences(pattern, read, size) == 0;
    return EPD_OK;
}

/* Leaves `pattern` in RAM 24, and finds how many dummy bytes come before it. */
static enum epd_status mark_ram(struct epd_controller *controller, const uint8_t *pattern,
                                size_t size, size_t *dummies, struct epd_error *err)
{
    uint8_t read[EPD_MAX_OTP_BYTES + SSD_MOST_DUMMY_BYTES], again[sizeof read];
    EPD_TRY(write_and_select(controller, 0, pattern, size, err));
    EPD_TRY(read_from_start(controller, read, size, err));
    for (*dummies = 0; *dummies <= SSD_MOST_DUMMY_BYTES; ++*dummies)
        if (memcmp(pattern, read + *dummies, size) == 0)
            return EPD_OK;
    /* Noise on the wire is not the panel's fault. */
    EPD_TRY(read_from_start(controller, again, size, err));
    EPD_TRY(epd_check_same_answer(SSD_READ_RAM, read + SSD_MOST_DUMMY_BYTES,
                                  again + SSD_MOST_DUMMY_BYTES, size - SSD_MOST_DUMMY_BYTES, err));
    EPD_TRY(epd_controller_prove_reads(controller, err));
    return epd_fail(err, EPD_ERR_VERIFY,
                    "the RAM does not read back as written, and the waveforms can be read only by "
                    "way of the RAM; look for the fault with \"epdctl test\"");
}

enum epd_status epd_ssd_count_dummies(struct epd_controller *controller, size_t *dummies,
                                      struct epd_error *err)
{
    uint8_t pattern[8];
    epd_ssd_fill_pattern(pattern, sizeof pattern, 0);
    EPD_TRY(set_window(controller, sizeof pattern, 2, err));
    return mark_ram(controller, pattern, sizeof pattern, dummies, err);
}

/* No datasheet says where 31 puts the OTP. On a real SSD1683 it goes to RAM 24, from the address
 * counters on (godunko/nu-pogodi); the pattern shows whether this chip does the same. The window is
 * the whole RAM, as for the burn in the SSD1619A's 9.3. */
enum epd_status epd_ssd_fetch_waveform_otp(struct epd_controller *controller, uint8_t *bytes,
                                           struct epd_error *err)
{
    enum { END_BYTES = 8 };
    const struct epd_ssd_map *map = epd_ssd_map_of(controller->chip);
    const size_t size = epd_ssd_waveform_otp_bytes(map), last = size - END_BYTES;
    if (size > (size_t)map->ram_row_bytes * map->ram_rows)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "the %s's %zu bytes of waveforms do not fit its RAM, and no source says "
                        "where command 31 puts the rest; remove \"can otp-waveforms\"",
                        map->chip, size);
    uint8_t pattern[EPD_MAX_OTP_BYTES], copies[2][EPD_MAX_OTP_BYTES + SSD_MOST_DUMMY_BYTES];
    size_t dummies;
    epd_ssd_fill_pattern(pattern, size, 0);
    EPD_TRY(set_window(controller, map->ram_row_bytes, map->ram_rows, err));
    EPD_TRY(mark_ram(controller, pattern, size, &dummies, err));

    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_ON, err));
    EPD_TRY(rewind_ram(controller, err));
    EPD_TRY(
        epd_controller_perform(controller, epd_step_command(SSD_LOAD_WAVEFORMS, NULL, 0), 0, err));
    EPD_TRY(read_from_start(controller, copies[0], size, err));
    EPD_TRY(read_from_start(controller, copies[1], size, err));
    EPD_TRY(epd_ssd_activate(controller, SSD_CLOCK_OFF, err));
    EPD_TRY(
        epd_check_same_answer(SSD_READ_RAM, copies[0] + dummies, copies[1] + dummies, size, err));
    memcpy(bytes, copies[0] + dummies, size);
    if (memcmp(bytes, pattern, END_BYTES) == 0 ||
        memcmp(bytes + last, pattern + last, END_BYTES) == 0)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "command 31 did not put %zu bytes of waveforms into this chip's RAM; check "
                        "that --panel names this model",
                        size);
    return EPD_OK;
}
