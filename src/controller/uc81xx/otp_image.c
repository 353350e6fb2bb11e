/* Adds waveforms to an OTP image. The ranges of a bank lie in order of temperature, so a waveform
 * can join the bank in use only at its warm end. Any other change needs a blank bank. */
#include "otp.h"

#include <string.h>

enum { MOST_RANGES = 15 };

/* A range of the new bank: one of the old bank as it is, or a new waveform. */
struct piece {
    int warmest;
    const uint8_t *old; /* for a new waveform, the range that it replaces; may then be NULL */
    const struct epd_ranged_lut *waveform;
};

struct layout {
    const struct uc_otp_map *map;
    const struct uc_otp_table *tables;
    const uint8_t *old_bank; /* may be NULL */
    size_t count;            /* may exceed what `pieces` holds */
    struct piece pieces[MOST_RANGES];
};

enum epd_status epd_uc_check_build(const struct epd_chip *chip, const struct epd_otp *dump,
                                   struct epd_error *err)
{
    const struct uc_otp_map *map = epd_uc_map_of(chip);
    const uint8_t *bank = epd_uc_find_bank(map, dump->bytes);
    if (map->certainty != UC_CERTAIN)
        return epd_fail(
            err, EPD_ERR_UNSUPPORTED,
            "no source settles where the %s keeps its waveforms, so epdctl does not place any; "
            "\"epdctl show --lut FILE\" tries one without a burn",
            chip->name);
    if (bank && !epd_uc_boundaries_ascend(map, bank))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the temperature boundaries of the dump do not ascend; read the OTP again");
    return EPD_OK;
}

static void add_piece(struct layout *layout, struct piece piece)
{
    if (layout->count < MOST_RANGES)
        layout->pieces[layout->count] = piece;
    layout->count++;
}

static const uint8_t *old_range(const struct layout *layout, size_t index)
{
    return layout->old_bank
               ? layout->old_bank + layout->map->ranges + index * layout->map->range_bytes
               : NULL;
}

/* The old bank's ranges, as far as they lie above `coldest` and up to `warmest`. */
static void keep_old(struct layout *layout, int coldest, int warmest)
{
    const size_t count = layout->old_bank ? epd_uc_count_ranges(layout->map, layout->old_bank) : 0;
    for (size_t i = 0; i < count && coldest < warmest; i++) {
        const int end =
            i + 1 < count ? epd_uc_boundary(layout->map, layout->old_bank, i) : INT8_MAX;
        if (end <= coldest)
            continue;
        coldest = end < warmest ? end : warmest;
        add_piece(layout, (struct piece){ coldest, old_range(layout, i), NULL });
    }
}

static void lay_out(const struct epd_otp_build *build, struct layout *layout)
{
    const struct epd_ranged_lut *all = build->waveforms;
    keep_old(layout, INT8_MIN, (int)all->coldest);
    for (const struct epd_ranged_lut *next = all; next < all + build->count; next++) {
        const size_t replaced =
            layout->old_bank ? epd_uc_pick_range(layout->map, layout->old_bank, next->warmest) : 0;
        add_piece(layout, (struct piece){ (int)next->warmest, old_range(layout, replaced), next });
    }
    keep_old(layout, (int)all[build->count - 1].warmest, INT8_MAX);
}

static unsigned count_wrong_bits(const struct layout *layout, const uint8_t *bank,
                                 const uint8_t *range, const struct epd_lut *wanted,
                                 struct epd_lut *kept)
{
    unsigned count = 0;
    *kept = (struct epd_lut){ .layout = wanted->layout };
    (void)epd_uc_take_range(layout->map, layout->tables, bank, range, kept, NULL);
    for (const struct epd_lut_table *table = kept->tables; table < kept->tables + kept->count;
         table++) {
        const struct epd_lut_table *given = epd_lut_get(wanted, table->opcode);
        for (size_t i = 0; given && i < given->size && i < table->size; i++)
            count += (unsigned)__builtin_popcount(given->bytes[i] ^ table->bytes[i]);
    }
    return count;
}

/* Each bit before the tables is one bit of a setting, and the map says which by unpacking it. So a
 * bit is right where turning it over makes the unpacked settings no better. */
static void put_waveform(const struct layout *layout, const struct piece *piece,
                         const uint8_t *bank, uint8_t *range, struct epd_lut *kept)
{
    const struct epd_lut *wanted = &piece->waveform->lut;
    const size_t setting_bytes = layout->tables->offset;
    for (size_t i = 0; i < setting_bytes; i++)
        range[i] = piece->old ? piece->old[i] : 0;
    for (const struct uc_otp_table *table = layout->tables; table->size; table++)
        epd_lut_copy_table(wanted, table->opcode, range + table->offset, table->size);
    for (size_t bit = 0; bit < 8 * setting_bytes; bit++) {
        const unsigned before = count_wrong_bits(layout, bank, range, wanted, kept);
        range[bit / 8] ^= (uint8_t)(1U << bit % 8);
        if (count_wrong_bits(layout, bank, range, wanted, kept) >= before)
            range[bit / 8] ^= (uint8_t)(1U << bit % 8);
    }
    count_wrong_bits(layout, bank, range, wanted, kept);
}

static void fill_bank(const struct layout *layout, uint8_t *bank, struct epd_lut *kept)
{
    const struct uc_otp_map *map = layout->map;
    *bank = UC_CHECK_CODE;
    for (size_t i = 0; i < layout->count; i++) {
        const struct piece *piece = &layout->pieces[i];
        uint8_t *range = bank + map->ranges + i * map->range_bytes;
        if (i < map->boundary_count)
            bank[map->boundaries + i] =
                i + 1 < layout->count ? (uint8_t)piece->warmest : UC_LAST_BOUNDARY;
        if (piece->waveform)
            put_waveform(layout, piece, bank, range, kept++);
        else
            memcpy(range, piece->old, map->range_bytes);
    }
}

/* The defaults, the versions and the border's table. */
static void copy_header(const struct epd_chip *chip, const struct layout *layout, size_t from,
                        size_t to, uint8_t *image)
{
    const struct uc_otp_map *map = layout->map;
    const size_t ranges_end = map->ranges + (map->boundary_count + 1) * map->range_bytes;
    for (size_t i = 0; i < map->bank_size; i++) {
        const bool is_boundary = i >= map->boundaries && i < map->boundaries + map->boundary_count;
        if (!is_boundary && (i < map->ranges || i >= ranges_end) &&
            !epd_uc_is_reserved(chip, from + i) && !epd_uc_is_reserved(chip, to + i))
            image[to + i] = image[from + i];
    }
}

/* Whether a burn can make `image` of `dump` with the new bank at `start`, and the chip then uses
 * it. */
static bool try_bank(const struct epd_chip *chip, const struct layout *layout,
                     const struct epd_otp *dump, size_t start, uint8_t *image, struct epd_lut *kept)
{
    memcpy(image, dump->bytes, dump->size);
    const size_t old_start = layout->old_bank ? (size_t)(layout->old_bank - dump->bytes) : start;
    copy_header(chip, layout, old_start, start, image);
    fill_bank(layout, image + start, kept);
    if (epd_uc_find_bank(layout->map, image) != image + start)
        image[old_start] = 0;
    for (size_t i = 0; i < dump->size; i++)
        if (image[i] & ~dump->bytes[i])
            return false;
    return true;
}

static enum epd_status check_settings(const struct epd_otp_build *build, const struct epd_lut *kept,
                                      struct epd_error *err)
{
    static const uint8_t vital[] = { UC_POWER_SETTING, UC_FRAME_RATE, UC_WRITE_VCOM };
    for (size_t i = 0; i < build->count; i++)
        for (size_t n = 0; n < EPD_COUNT(vital); n++)
            if (epd_lut_get(&kept[i], vital[n]) && !epd_lut_get(&build->waveforms[i].lut, vital[n]))
                return epd_fail_missing_setting(&build->waveforms[i], vital[n], err);
    return EPD_OK;
}

static enum epd_status fail_no_room(const struct layout *layout, struct epd_error *err)
{
    const size_t count = layout->old_bank ? epd_uc_count_ranges(layout->map, layout->old_bank) : 0;
    return epd_fail(
        err, EPD_ERR_REFUSED,
        "burnt bits cannot be restored, and the %s has no blank bank; it may take waveforms "
        "only above %d C, where its last range begins",
        layout->map->title,
        count > 1 ? epd_uc_boundary(layout->map, layout->old_bank, count - 2) : 0);
}

enum epd_status epd_uc_place_luts(const struct epd_chip *chip, const struct epd_otp_build *build,
                                  struct epd_otp *otp, struct epd_lut *kept, struct epd_error *err)
{
    const struct uc_otp_map *map = epd_uc_map_of(chip);
    struct layout layout = { .map = map,
                             .tables = epd_uc_tables_of(chip, map),
                             .old_bank = epd_uc_find_bank(map, otp->bytes) };
    lay_out(build, &layout);
    if (layout.count > map->boundary_count + 1)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "with the waveforms that stay, this makes %zu ranges, and the %s has room for %zu; "
            "join some ranges",
            layout.count, map->title, map->boundary_count + 1);
    uint8_t image[EPD_MAX_OTP_BYTES];
    const size_t first = layout.old_bank ? (size_t)(layout.old_bank - otp->bytes) : 0;
    size_t start = first;
    while (start < map->size && !try_bank(chip, &layout, otp, start, image, kept))
        start += map->bank_size;
    if (start == map->size)
        return fail_no_room(&layout, err);
    EPD_TRY(check_settings(build, kept, err));
    if (!layout.old_bank)
        epd_warn(build->watcher, "the chip uses the first waveform at all lower temperatures too, "
                                 "and the last at all higher ones");
    else if (start != first)
        epd_warn(build->watcher, "the image spends the second bank, and gives up the first%s",
                 image[first] == UC_CHECK_CODE ? ""
                                               : "; \"epdctl otp program\" needs --force for that");
    memcpy(otp->bytes, image, otp->size);
    return EPD_OK;
}
