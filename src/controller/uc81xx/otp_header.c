/* The header of an OTP image: its bank, its temperature ranges and its register defaults. */
#include "otp.h"

#include <math.h>

enum { BLACK_WHITE_MODE = 0x10, RANGE_HEADER_BYTES = 6 };

bool epd_uc_is_blank(const uint8_t *bytes, size_t size)
{
    while (size && bytes[size - 1] == UC_BLANK)
        size--;
    return !size;
}

const uint8_t *epd_uc_find_bank(const struct uc_otp_map *map, const uint8_t *bytes)
{
    const uint8_t *found = NULL;
    for (const uint8_t *bank = bytes; bank < bytes + map->size; bank += map->bank_size)
        if (*bank == UC_CHECK_CODE && (!found || map->prefers_second_bank))
            found = bank;
    return found;
}

size_t epd_uc_count_ranges(const struct uc_otp_map *map, const uint8_t *bank)
{
    size_t boundaries = 0;
    while (boundaries < map->boundary_count &&
           bank[map->boundaries + boundaries] != UC_LAST_BOUNDARY)
        boundaries++;
    return boundaries + 1;
}

int epd_uc_boundary(const struct uc_otp_map *map, const uint8_t *bank, size_t index)
{
    const uint8_t byte = bank[map->boundaries + index];
    return byte & 0x80 ? byte - 256 : byte;
}

bool epd_uc_boundaries_ascend(const struct uc_otp_map *map, const uint8_t *bank)
{
    for (size_t i = 1; i + 1 < epd_uc_count_ranges(map, bank); i++)
        if (epd_uc_boundary(map, bank, i) <= epd_uc_boundary(map, bank, i - 1))
            return false;
    return true;
}

size_t epd_uc_pick_range(const struct uc_otp_map *map, const uint8_t *bank, double celsius)
{
    const size_t count = epd_uc_count_ranges(map, bank);
    const long degrees = lround(celsius) + map->boundary_starts_range;
    size_t index = 0;
    while (index + 1 < count && degrees > epd_uc_boundary(map, bank, index))
        index++;
    return index;
}

bool epd_uc_range_vcom(const struct uc_otp_map *map, const uint8_t *bank, size_t index,
                       uint8_t *code)
{
    if (map->certainty == UC_GUESSED)
        return false;
    const uint8_t *range = bank + map->ranges + index * map->range_bytes;
    *code = range[map->range->vcom] & map->range->vcom_mask;
    return !epd_uc_is_blank(range, RANGE_HEADER_BYTES);
}

static void decode_ranges(const struct epd_chip *chip, const struct uc_otp_map *map,
                          const uint8_t *bank, struct epd_readings *readings)
{
    struct epd_buffer boundaries = { 0 }, volts = { 0 };
    for (size_t i = 0; i < epd_uc_count_ranges(map, bank); i++) {
        uint8_t code;
        if (i)
            epd_buffer_printf(&boundaries, "%s%d", i > 1 ? " " : "",
                              epd_uc_boundary(map, bank, i - 1));
        if (epd_uc_range_vcom(map, bank, i, &code))
            epd_buffer_printf(&volts, "%s%g", i ? " " : "", epd_vcom_volts(&chip->vcom, code));
        else
            epd_buffer_printf(&volts, "%snone", i ? " " : "");
    }
    epd_readings_text(readings, "temperature_boundaries", "%s", epd_buffer_text(&boundaries));
    if (map->certainty != UC_GUESSED && chip->vcom.volts_per_code != 0)
        epd_readings_text(readings, "vcom_volts_by_range", "%s", epd_buffer_text(&volts));
    epd_buffer_free(&boundaries);
    epd_buffer_free(&volts);
}

static void decode_defaults(const struct uc_otp_map *map, const uint8_t *bank,
                            struct epd_readings *readings)
{
    const uint8_t *key = bank + map->defaults_key;
    epd_readings_flag(readings, "has_defaults", *key == UC_CHECK_CODE);
    if (*key != UC_CHECK_CODE)
        return;
    if (map->has_third_ink_bit)
        epd_readings_flag(readings, "default_three_inks", !(key[1] & BLACK_WHITE_MODE));
    for (const struct uc_otp_setting *setting = map->defaults; setting->name; setting++)
        epd_readings_hex(readings, setting->name, EPD_READING_TEXT, bank + setting->offset,
                         setting->size);
}

void epd_uc_decode_header(const struct epd_chip *chip, const struct uc_otp_map *map,
                          struct epd_otp *otp)
{
    struct epd_readings *readings = &otp->readings;
    const uint8_t *bank = epd_uc_find_bank(map, otp->bytes);
    epd_readings_text(readings, "decoded_as", "%s", map->title);
    epd_readings_flag(readings, "has_waveform", bank);
    if (!bank)
        return;
    epd_readings_number(readings, "bank", bank != otp->bytes);
    epd_readings_hex(readings, "waveform_version", EPD_READING_TEXT, bank + map->revision,
                     map->revision_size);
    if (map->header_is_guessed)
        return;
    decode_ranges(chip, map, bank, readings);
    decode_defaults(map, bank, readings);
}

enum epd_status epd_uc_decode_dump(const struct epd_chip *chip, struct epd_otp *otp,
                                   struct epd_error *err)
{
    if (otp->size != epd_uc_map_of(chip)->size)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the dump has %zu bytes, and the OTP of a %s has %zu; name the panel that "
                        "it came from with --panel",
                        otp->size, chip->name, epd_uc_map_of(chip)->size);
    const struct uc_otp_map *map = epd_uc_map_of_dump(chip, otp->bytes);
    const uint8_t *bank = epd_uc_find_bank(map, otp->bytes);
    if (!bank && !epd_uc_is_blank(otp->bytes, map->ranges))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the dump starts with %02x, not with the check code a5, so it is shifted "
                        "or damaged; read the OTP again",
                        otp->bytes[0]);
    if (bank && map->resembles && !map->resembles(otp->bytes))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the dump is laid out like another chip's OTP, not like a %s's; name the "
                        "panel that it came from with --panel",
                        chip->name);
    epd_uc_decode_header(chip, map, otp);
    return EPD_OK;
}
