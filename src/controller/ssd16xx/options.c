/* Reads the display options, VCOM and user ID that the OTP holds. */
#include "ssd16xx.h"

#include <inttypes.h>

enum epd_status epd_ssd_read_options(struct epd_controller *controller, uint8_t *options,
                                     struct epd_error *err)
{
    const size_t size = epd_ssd_option_bytes(epd_ssd_map_of(controller->chip));
    EPD_TRY(epd_controller_read(controller, SSD_READ_OPTIONS, options, size, err));
    return epd_answer_is_silence(options, size) ? epd_controller_prove_reads(controller, err)
                                                : EPD_OK;
}

enum epd_status epd_ssd_read_vcom_register(struct epd_controller *controller, uint8_t *code,
                                           struct epd_error *err)
{
    uint8_t options[SSD_MOST_OPTION_BYTES];
    EPD_TRY(epd_ssd_read_options(controller, options, err));
    *code = options[SSD_VCOM_AT];
    return EPD_OK;
}

/* It is the soft reset that loads VCOM from OTP (SSD1619A 9.1). Without one, a slot that is in use
 * would pass for blank. */
static enum epd_status read_stored_options(struct epd_controller *controller, uint8_t *options,
                                           struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    if (!epd_script_find_last(&chip->reset, chip->reset.count, SSD_SOFT_RESET)) {
        EPD_TRY(epd_controller_step(controller, epd_step_command(SSD_SOFT_RESET, NULL, 0), err));
        EPD_TRY(epd_controller_perform(controller, epd_step_delay_ms(SSD_SOFT_RESET_MS), 0, err));
    }
    return epd_ssd_read_options(controller, options, err);
}

bool epd_ssd_is_half_burnt(const uint8_t *options)
{
    return options[SSD_SELECTION_AT] & SSD_SPARE_VCOM && options[SSD_VCOM_AT] == 0;
}

bool epd_ssd_is_partial_set(const uint8_t *options, size_t set)
{
    return options[SSD_MODE_BITS_AT + set / 8] >> set % 8 & 1;
}

bool epd_ssd_waveforms_have_vcom(const struct epd_ssd_map *map)
{
    for (const struct epd_ssd_part *part = map->parts; part->size; part++)
        if (part->opcode == SSD_WRITE_VCOM)
            return true;
    return false;
}

/* Code 00 is the register's reset value and in no table of voltages: it means that there is none.
 */
enum epd_status epd_ssd_read_vcom(struct epd_controller *controller, struct epd_chip_vcom *vcom,
                                  struct epd_error *err)
{
    uint8_t options[SSD_MOST_OPTION_BYTES];
    EPD_TRY(read_stored_options(controller, options, err));
    if (epd_ssd_is_half_burnt(options))
        return epd_fail(err, EPD_ERR_VERIFY,
                        "the spare VCOM slot is selected but empty, as after an interrupted burn; "
                        "\"epdctl vcom program\" finishes it");
    vcom->stored_code = options[SSD_VCOM_AT];
    if (epd_ssd_waveforms_have_vcom(epd_ssd_map_of(controller->chip))) {
        EPD_TRY(epd_ssd_measure_and_load(controller, SSD_INTERNAL_SENSOR, err));
        EPD_TRY(epd_ssd_read_vcom_register(controller, &vcom->waveform_code, err));
    }
    vcom->is_stored = vcom->stored_code != 0;
    vcom->has_waveform = vcom->waveform_code != 0;
    if (!vcom->is_stored && !vcom->has_waveform)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "this unit stores no VCOM: its OTP has none in the VCOM slot, and none in "
                        "the waveform; find one with \"epdctl vcom measure\", and keep it with "
                        "\"epdctl vcom set\"");
    return EPD_OK;
}

static size_t image_bytes(const struct epd_ssd_map *map)
{
    return epd_ssd_option_bytes(map) + (map->is_early ? 0 : EPD_USER_ID_BYTES);
}

/* One bit for each waveform, written from the last to the first. */
static void describe_modes(const struct epd_ssd_map *map, const uint8_t *bits,
                           struct epd_readings *readings)
{
    enum { PING_PONG = 0x40 };
    uint64_t sets = 0;
    for (unsigned set = 0; set < map->set_count; set++)
        sets |= (uint64_t)(bits[set / 8] >> set % 8 & 1) << set;
    epd_readings_text(readings, "mode_2_waveforms", "%09" PRIx64, sets);
    if (!map->is_early)
        epd_readings_flag(readings, "ping_pong", bits[map->mode_bytes - 1] & PING_PONG);
}

static void describe(const struct epd_chip *chip, struct epd_otp *otp)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const size_t option_bytes = epd_ssd_option_bytes(map);
    const uint8_t *bytes = otp->bytes, *id = bytes + option_bytes, vcom = bytes[SSD_VCOM_AT];
    struct epd_readings *readings = &otp->readings;
    otp->size = image_bytes(map);
    epd_readings_text(readings, "vcom_slot", "%s",
                      bytes[SSD_SELECTION_AT] & SSD_SPARE_VCOM ? "spare" : "default");
    epd_readings_flag(readings, "vcom_stored", vcom != 0);
    epd_readings_number(readings, "vcom_slots_left",
                        (vcom == 0) +
                            (map->has_spare_vcom && !(bytes[SSD_SELECTION_AT] & SSD_SPARE_VCOM)));
    epd_readings_code(readings, "vcom_code", vcom);
    if (vcom != 0 && chip->vcom.volts_per_code != 0)
        epd_readings_number(readings, "vcom_volts", epd_vcom_volts(&chip->vcom, vcom));
    describe_modes(map, bytes + SSD_MODE_BITS_AT, readings);
    epd_readings_hex(readings, "waveform_version", EPD_READING_TEXT, id - map->version_bytes,
                     map->version_bytes);
    if (!map->is_early)
        epd_readings_hex(readings, "user_id", EPD_READING_TEXT, id, EPD_USER_ID_BYTES);
    epd_readings_hex(readings, "2d", EPD_READING_RAW, bytes, option_bytes);
    if (!map->is_early)
        epd_readings_hex(readings, "2e", EPD_READING_RAW, id, EPD_USER_ID_BYTES);
}

enum epd_status epd_ssd_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                 struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(controller->chip);
    EPD_TRY(read_stored_options(controller, otp->bytes, err));
    if (!map->is_early)
        EPD_TRY(epd_controller_read(controller, SSD_READ_USER_ID,
                                    otp->bytes + epd_ssd_option_bytes(map), EPD_USER_ID_BYTES,
                                    err));
    describe(controller->chip, otp);
    return EPD_OK;
}

const char *epd_ssd_other_chip_in_image(const struct epd_chip *chip, const uint8_t *image)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const char *named =
        map->is_early ? NULL : epd_ssd_chip_in_user_id(image + epd_ssd_option_bytes(map));
    return named == map->chip ? NULL : named;
}

enum epd_status epd_ssd_decode_image(const struct epd_chip *chip, struct epd_otp *otp,
                                     struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    if (otp->size != image_bytes(map))
        return epd_fail(
            err, EPD_ERR_INPUT,
            "the dump has %zu bytes, but \"otp read\" gives %zu from the %s, or %zu with "
            "--waveforms; check --panel",
            otp->size, image_bytes(map), chip->name, epd_ssd_waveform_otp_bytes(map));
    const char *named = epd_ssd_other_chip_in_image(chip, otp->bytes);
    if (named)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the user ID in this dump names the %s, not the %s; check --panel", named,
                        chip->name);
    describe(chip, otp);
    return EPD_OK;
}
