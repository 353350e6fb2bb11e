/* Adds waveforms to an image of the waveform OTP (6.9 to 6.11). */
#include "ssd16xx.h"

#include <math.h>

static bool is_blank(const struct epd_ssd_map *map, const uint8_t *otp, size_t set)
{
    unsigned bits = 0;
    for (size_t i = 0; i < map->set_bytes; i++)
        bits |= otp[set * map->set_bytes + i];
    for (size_t i = epd_ssd_range_at(map, set); i < epd_ssd_range_at(map, set + 1); i++)
        bits |= otp[i];
    return !bits;
}

static void put_range(const struct epd_ssd_map *map, uint8_t *otp, size_t set,
                      const struct epd_ranged_lut *range)
{
    uint8_t *at = otp + epd_ssd_range_at(map, set);
    const unsigned low = (unsigned)(int)(range->coldest * 16) & 0xfff;
    const unsigned high = (unsigned)(int)(range->warmest * 16) & 0xfff;
    *at++ = (uint8_t)(map->has_whole_degrees ? low >> 4 : low);
    if (!map->has_whole_degrees)
        *at++ = (uint8_t)(high << 4 | low >> 8);
    *at = (uint8_t)(high >> 4);
}

static enum epd_status put_set(const struct epd_ssd_map *map, uint8_t *otp, size_t set,
                               const struct epd_ranged_lut *range, struct epd_error *err)
{
    uint8_t *at = otp + set * map->set_bytes;
    for (const struct epd_ssd_part *part = map->parts; part->size; at += part++->size) {
        if (!epd_lut_get(&range->lut, part->opcode))
            return epd_fail_missing_setting(range, part->opcode, err);
        epd_lut_copy_table(&range->lut, part->opcode, at, part->size);
    }
    put_range(map, otp, set, range);
    return EPD_OK;
}

enum epd_status epd_ssd_check_build(const struct epd_chip *chip, const struct epd_otp *dump,
                                    struct epd_error *err)
{
    EPD_TRY(epd_chip_require(chip, EPD_CAN_OTP_WAVEFORMS, err));
    if (dump->size != epd_ssd_waveform_otp_bytes(epd_ssd_map_of(chip)))
        return epd_fail(err, EPD_ERR_INPUT,
                        "this dump has the options, not the waveforms; save those with \"epdctl "
                        "otp read --waveforms -o FILE\"");
    return EPD_OK;
}

/* The last set that holds a temperature wins, so the new ones go after all that they overlap. */
enum epd_status epd_ssd_place_luts(const struct epd_chip *chip, const struct epd_otp_build *build,
                                   struct epd_otp *otp, struct epd_lut *kept, struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const double coldest = build->waveforms[0].coldest,
                 warmest = build->waveforms[build->count - 1].warmest;
    size_t set = 0, blanks = 0;
    for (size_t other = 0; other < map->set_count; other++) {
        const struct epd_ssd_range range = epd_ssd_range_of(map, otp->bytes, other);
        const bool overlaps = fmax(range.above, coldest) < fmin(range.up_to, warmest);
        set = overlaps ? other : set;
        blanks = overlaps ? 0 : blanks + is_blank(map, otp->bytes, other);
    }
    if (build->count > blanks)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "the OTP has %zu blank places after the waveforms that these replace, and %zu "
            "were given; join some ranges",
            blanks, build->count);
    for (size_t i = 0; i < build->count; i++) {
        while (!is_blank(map, otp->bytes, set))
            set++;
        EPD_TRY(put_set(map, otp->bytes, set, &build->waveforms[i], err));
        EPD_TRY(epd_ssd_take_set(chip, otp->bytes, set, &kept[i], err));
    }
    return EPD_OK;
}
