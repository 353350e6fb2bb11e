/* Each chip's OTP, from the sections "Waveform setting" and "OTP" of its datasheet, and from its
 * commands 2D and 37. */
#include "ssd16xx.h"

#include <stdio.h>
#include <string.h>

#define VOLTAGES              \
    { SSD_GATE_VOLTAGE, 1 },  \
    {                         \
        SSD_SOURCE_VOLTAGE, 3 \
    }
#define LINE_TIMING         \
    { SSD_DUMMY_LINES, 1 }, \
    {                       \
        SSD_GATE_TIME, 1    \
    }

/* Its sheet reserves the mode bits. They are read as on the SSD1619A, whose 2D and OTP it shares.
 */
static const struct epd_ssd_map il3897 = {
    .base = { "il3897", &epd_family_ssd16xx },
    .chip = "IL3897",
    .mode_bytes = 4,
    .version_bytes = 2,
    .has_spare_vcom = true,
    .is_early = true,
    .set_count = 25,
    .set_bytes = 76,
    .parts = { { SSD_WRITE_LUT, 70 }, VOLTAGES, LINE_TIMING },
    .ram_row_bytes = 20,
    .ram_rows = 296,
};

/* It does have a user ID, which is left unread. */
static const struct epd_ssd_map ssd1619a = {
    .base = { "ssd1619a", &epd_family_ssd16xx },
    .chip = "SSD1619A",
    .mode_bytes = 4,
    .version_bytes = 2,
    .has_spare_vcom = true,
    .is_early = true,
    .set_count = 25,
    .set_bytes = 76,
    .parts = { { SSD_WRITE_LUT, 70 }, VOLTAGES, LINE_TIMING },
    .ram_row_bytes = 50,
    .ram_rows = 300,
};

static const struct epd_ssd_map ssd1675b = {
    .base = { "ssd1675b", &epd_family_ssd16xx },
    .chip = "SSD1675B",
    .mode_bytes = 5,
    .version_bytes = 4,
    .set_count = 36,
    .set_bytes = 107,
    .parts = { { SSD_WRITE_LUT, 100 }, VOLTAGES, { SSD_WRITE_VCOM, 1 }, LINE_TIMING },
    .ram_row_bytes = 20,
    .ram_rows = 296,
};

static const struct epd_ssd_map ssd1677 = {
    .base = { "ssd1677", &epd_family_ssd16xx },
    .chip = "SSD1677",
    .mode_bytes = 5,
    .version_bytes = 4,
    .set_count = 34,
    .set_bytes = 112,
    .parts = { { SSD_WRITE_LUT, 105 }, VOLTAGES, { SSD_WRITE_VCOM, 1 } },
    .ram_row_bytes = 120,
    .ram_rows = 680,
};

static const struct epd_ssd_map ssd1680 = {
    .base = { "ssd1680", &epd_family_ssd16xx },
    .chip = "SSD1680",
    .mode_bytes = 5,
    .version_bytes = 4,
    .has_spare_vcom = true,
    .reads_lut_register = true,
    .set_count = 36,
    .set_bytes = 159,
    .parts = { { SSD_WRITE_LUT, 153 }, { SSD_END_OPTION, 1 }, VOLTAGES, { SSD_WRITE_VCOM, 1 } },
    .ram_row_bytes = 22,
    .ram_rows = 296,
};

static const struct epd_ssd_map ssd1681 = {
    .base = { "ssd1681", &epd_family_ssd16xx },
    .chip = "SSD1681",
    .mode_bytes = 5,
    .version_bytes = 4,
    .has_spare_vcom = true,
    .set_count = 36,
    .set_bytes = 159,
    .parts = { { SSD_WRITE_LUT, 153 }, { SSD_END_OPTION, 1 }, VOLTAGES, { SSD_WRITE_VCOM, 1 } },
    .ram_row_bytes = 25,
    .ram_rows = 200,
};

static const struct epd_ssd_map ssd1683 = {
    .base = { "ssd1683", &epd_family_ssd16xx },
    .chip = "SSD1683",
    .mode_bytes = 5,
    .version_bytes = 4,
    .has_spare_vcom = true,
    .has_whole_degrees = true,
    .set_count = 24,
    .set_bytes = 233,
    .parts = { { SSD_WRITE_LUT, 227 }, { SSD_END_OPTION, 1 }, VOLTAGES, { SSD_WRITE_VCOM, 1 } },
    .ram_row_bytes = 50,
    .ram_rows = 300,
};

const struct epd_otp_map *const epd_ssd_maps[] = {
    &il3897.base,  &ssd1619a.base, &ssd1675b.base, &ssd1677.base,
    &ssd1680.base, &ssd1681.base,  &ssd1683.base,  NULL,
};

const struct epd_ssd_map *epd_ssd_map_of(const struct epd_chip *chip)
{
    const bool has_map = chip->otp_map && chip->otp_map->family == &epd_family_ssd16xx;
    return has_map ? (const struct epd_ssd_map *)chip->otp_map : &ssd1680;
}

size_t epd_ssd_option_bytes(const struct epd_ssd_map *map)
{
    return SSD_MODE_BITS_AT + map->mode_bytes + map->version_bytes;
}

size_t epd_ssd_range_at(const struct epd_ssd_map *map, size_t set)
{
    return (size_t)map->set_count * map->set_bytes + set * (map->has_whole_degrees ? 2 : 3);
}

size_t epd_ssd_waveform_otp_bytes(const struct epd_ssd_map *map)
{
    return epd_ssd_range_at(map, map->set_count);
}

/* In no datasheet. Real SSD1680 and SSD1677 panels have CA FE 00, then 16 80 or 16 77. */
const char *epd_ssd_chip_in_user_id(const uint8_t *id)
{
    if (memcmp(id, (const uint8_t[]){ 0xca, 0xfe, 0x00 }, 3) != 0)
        return NULL;
    char name[sizeof "SSD1680"];
    snprintf(name, sizeof name, "SSD%02x%02x", id[3], id[4]);
    for (const struct epd_otp_map *const *next = epd_ssd_maps; *next; next++) {
        const char *chip = ((const struct epd_ssd_map *)*next)->chip;
        if (strcmp(chip, name) == 0)
            return chip;
    }
    return NULL;
}
