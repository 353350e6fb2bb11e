/* The waveforms in OTP: their temperature ranges, and the one that the chip picks (6.9 to 6.11). */
#include "ssd16xx.h"

#include <math.h>
#include <string.h>

static double celsius_of(unsigned bits)
{
    return (((int)(bits & 0xfff) ^ 0x800) - 0x800) / 16.0;
}

struct epd_ssd_range epd_ssd_range_of(const struct epd_ssd_map *map, const uint8_t *otp, size_t set)
{
    const uint8_t *at = otp + epd_ssd_range_at(map, set);
    if (map->has_whole_degrees)
        return (struct epd_ssd_range){ celsius_of(at[0] * 16U), celsius_of(at[1] * 16U) };
    return (struct epd_ssd_range){ celsius_of(at[1] * 256U + at[0]),
                                   celsius_of(at[2] * 16U + at[1] / 16U) };
}

bool epd_ssd_set_serves(const struct epd_ssd_map *map, const uint8_t *otp, size_t set,
                        double celsius)
{
    const struct epd_ssd_range range = epd_ssd_range_of(map, otp, set);
    const double seen = map->has_whole_degrees ? round(celsius) : celsius;
    return seen > range.above && seen <= range.up_to;
}

enum epd_status epd_ssd_take_set(const struct epd_chip *chip, const uint8_t *otp, size_t set,
                                 struct epd_lut *lut, struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const uint8_t *at = otp + set * map->set_bytes;
    *lut = (struct epd_lut){ .layout = chip->lut_layout };
    for (const struct epd_ssd_part *part = map->parts; part->size; at += part++->size)
        EPD_TRY(epd_lut_set(lut, part->opcode, at, part->size, err));
    return EPD_OK;
}

/* Returns false if this chip's waveforms have none. */
static bool vcom_of_set(const struct epd_ssd_map *map, const uint8_t *otp, size_t set,
                        uint8_t *code)
{
    const uint8_t *at = otp + set * map->set_bytes;
    const struct epd_ssd_part *part = map->parts;
    while (part->size && part->opcode != SSD_WRITE_VCOM)
        at += part++->size;
    if (part->size)
        *code = *at;
    return part->size;
}

enum epd_status epd_ssd_decode_waveforms(const struct epd_chip *chip, struct epd_otp *otp,
                                         struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    struct epd_buffer ranges = { 0 }, codes = { 0 };
    unsigned used = 0;
    for (size_t set = 0; set < map->set_count; set++) {
        const struct epd_ssd_range range = epd_ssd_range_of(map, otp->bytes, set);
        uint8_t code;
        if (range.above >= range.up_to)
            continue;
        epd_buffer_printf(&ranges, "%s%zu:%.4g..%.4g", used ? " " : "", set, range.above,
                          range.up_to);
        if (vcom_of_set(map, otp->bytes, set, &code))
            epd_buffer_printf(&codes, "%s%02x", used ? " " : "", code);
        used++;
    }
    epd_readings_flag(&otp->readings, "has_waveform", used > 0);
    epd_readings_number(&otp->readings, "waveforms", used);
    epd_readings_number(&otp->readings, "waveform_bytes", map->set_bytes);
    if (ranges.size)
        epd_readings_text(&otp->readings, "ranges", "%s", epd_buffer_text(&ranges));
    if (codes.size)
        epd_readings_text(&otp->readings, "vcom_codes", "%s", epd_buffer_text(&codes));
    const bool failed = ranges.failed || codes.failed;
    epd_buffer_free(&ranges);
    epd_buffer_free(&codes);
    return failed ? epd_fail_memory(err) : EPD_OK;
}

enum epd_status epd_ssd_read_otp_waveforms(struct epd_controller *controller, struct epd_otp *otp,
                                           struct epd_error *err)
{
    EPD_TRY(epd_ssd_fetch_waveform_otp(controller, otp->bytes, err));
    otp->size = epd_ssd_waveform_otp_bytes(epd_ssd_map_of(controller->chip));
    return epd_ssd_decode_waveforms(controller->chip, otp, err);
}

/* The bits that tell the two modes apart are not in the waveform OTP. Where ranges overlap, the
 * shortest waveform is taken for the partial one. Of the others the chip would take the last. */
static enum epd_status guess_set(const struct epd_chip *chip, const uint8_t *otp, bool partial,
                                 struct epd_lut_sample *sample, struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    size_t matches = 0, shortest = 0, last = 0, before_last = 0;
    long fewest_frames = 0;
    for (size_t set = 0; set < map->set_count; set++) {
        if (!epd_ssd_set_serves(map, otp, set, sample->celsius))
            continue;
        struct epd_waveform waveform;
        EPD_TRY(epd_ssd_take_set(chip, otp, set, &sample->lut, err));
        epd_lut_decode(&sample->lut, &waveform);
        if (!matches || waveform.frames < fewest_frames ||
            (partial && waveform.frames == fewest_frames)) {
            fewest_frames = waveform.frames;
            shortest = set;
        }
        before_last = matches++ ? last : set;
        last = set;
    }
    sample->found = matches > (partial ? 1 : 0);
    sample->is_guess = matches > 1;
    const size_t full = last == shortest ? before_last : last;
    return matches ? epd_ssd_take_set(chip, otp, partial ? shortest : full, &sample->lut, err)
                   : EPD_OK;
}

enum epd_status epd_ssd_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err)
{
    const size_t size = epd_ssd_waveform_otp_bytes(epd_ssd_map_of(chip));
    if (otp->size != size)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the dump has %zu bytes, and the waveforms of the %s have %zu; save them "
                        "with \"epdctl otp read --waveforms\"",
                        otp->size, chip->name, size);
    for (struct epd_lut_sample *sample = samples; sample < samples + count; sample++)
        EPD_TRY(guess_set(chip, otp->bytes, query->partial, sample, err));
    return EPD_OK;
}

struct waveform_otp {
    uint8_t options[SSD_MOST_OPTION_BYTES], bytes[EPD_MAX_OTP_BYTES];
};

static enum epd_status fetch(struct epd_controller *controller, struct waveform_otp *otp,
                             struct epd_error *err)
{
    EPD_TRY(epd_ssd_read_options(controller, otp->options, err));
    return epd_ssd_fetch_waveform_otp(controller, otp->bytes, err);
}

/* As the chip does it: of the sets for that mode, the last that holds the temperature. */
static enum epd_status pick_set(const struct epd_chip *chip, const struct waveform_otp *otp,
                                bool partial, struct epd_lut_sample *sample, struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    sample->found = false;
    for (size_t set = map->set_count; set--;) {
        sample->found = epd_ssd_is_partial_set(otp->options, set) == partial &&
                        epd_ssd_set_serves(map, otp->bytes, set, sample->celsius);
        if (sample->found)
            return epd_ssd_take_set(chip, otp->bytes, set, &sample->lut, err);
    }
    return EPD_OK;
}

static enum epd_status read_through_ram(struct epd_controller *controller, bool partial,
                                        struct epd_lut_sample *samples, size_t count,
                                        struct epd_error *err)
{
    struct waveform_otp otp;
    EPD_TRY(fetch(controller, &otp, err));
    for (size_t i = 0; i < count; i++)
        EPD_TRY(pick_set(controller->chip, &otp, partial, &samples[i], err));
    return EPD_OK;
}

/* No register gives the gate and source voltages back. They are taken from the set in OTP only if
 * that has the table which the chip loaded. */
static enum epd_status add_settings(struct epd_controller *controller, bool partial,
                                    struct epd_lut_sample *samples, size_t count,
                                    struct epd_error *err)
{
    struct waveform_otp otp;
    struct epd_error cause;
    const enum epd_status status = fetch(controller, &otp, &cause);
    if (status == EPD_ERR_UNSUPPORTED || status == EPD_ERR_VERIFY) {
        epd_warn(controller->runner.watcher, "the waveform's voltages could not be read: %s",
                 cause.message);
        return EPD_OK;
    }
    if (status != EPD_OK)
        return epd_fail(err, status, "%s", cause.message);
    for (struct epd_lut_sample *sample = samples; sample < samples + count; sample++) {
        struct epd_lut_sample stored = { .celsius = sample->celsius };
        EPD_TRY(pick_set(controller->chip, &otp, partial, &stored, err));
        if (!sample->found || !stored.found ||
            strcmp(epd_lut_digest(&stored.lut).hex, epd_lut_digest(&sample->lut).hex) != 0)
            continue;
        const struct epd_lut_table *vcom = epd_lut_get(&sample->lut, SSD_WRITE_VCOM);
        EPD_TRY(epd_lut_set(&stored.lut, vcom->opcode, vcom->bytes, vcom->size, err));
        sample->lut = stored.lut;
    }
    return EPD_OK;
}

/* Command 33 is in none of these chips' datasheets, so it is first shown to return what was
 * written. The same marker then shows when no temperature range matched. It is never displayed. */
static enum epd_status read_from_register(struct epd_controller *controller, bool partial,
                                          struct epd_lut_sample *samples, size_t count,
                                          struct epd_error *err)
{
    const size_t size = epd_ssd_map_of(controller->chip)->parts[0].size;
    uint8_t marker[UINT8_MAX], table[UINT8_MAX];
    epd_ssd_fill_pattern(marker, size, 0);
    const struct epd_step write_marker = epd_step_command(SSD_WRITE_LUT, marker, size);
    EPD_TRY(epd_controller_step(controller, write_marker, err));
    EPD_TRY(epd_controller_read(controller, SSD_READ_LUT, table, size, err));
    if (memcmp(table, marker, size) != 0)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "this chip does not return its waveform by command 33; \"epdctl lut dump "
                        "--from descriptor\" shows a table that the host sends");

    for (struct epd_lut_sample *sample = samples; sample < samples + count; sample++) {
        uint8_t vcom;
        EPD_TRY(epd_controller_step(controller, write_marker, err));
        EPD_TRY(epd_ssd_write_temperature(controller, sample->celsius, err));
        EPD_TRY(epd_ssd_activate(controller, SSD_LOAD | (partial ? SSD_MODE_2 : 0), err));
        EPD_TRY(epd_controller_read(controller, SSD_READ_LUT, table, size, err));
        EPD_TRY(epd_ssd_read_vcom_register(controller, &vcom, err));
        sample->found = memcmp(table, marker, size) != 0 && !epd_answer_is_silence(table, size);
        sample->lut = (struct epd_lut){ .layout = controller->chip->lut_layout };
        EPD_TRY(epd_lut_set(&sample->lut, SSD_WRITE_LUT, table, size, err));
        EPD_TRY(epd_lut_set(&sample->lut, SSD_WRITE_VCOM, &vcom, 1, err));
    }
    return EPD_OK;
}

enum epd_status epd_ssd_read_luts(struct epd_controller *controller,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err)
{
    const bool can_fetch = controller->chip->can[EPD_CAN_OTP_WAVEFORMS];
    enum epd_status status = EPD_ERR_UNSUPPORTED;
    if (epd_ssd_map_of(controller->chip)->reads_lut_register || !can_fetch)
        status = read_from_register(controller, query->partial, samples, count, err);
    if (status == EPD_OK && can_fetch && query->wants_settings)
        status = add_settings(controller, query->partial, samples, count, err);
    else if (status == EPD_ERR_UNSUPPORTED && can_fetch)
        status = read_through_ram(controller, query->partial, samples, count, err);
    return status == EPD_OK ? epd_controller_prove_reads(controller, err) : status;
}
