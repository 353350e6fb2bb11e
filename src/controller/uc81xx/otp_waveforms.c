/* Takes the waveforms out of an OTP image, and checks their place where it is not certain. */
#include "otp.h"

#include "lut/layout.h"

#include <stdlib.h>

enum { STATE_BYTES = 6, GROUP_BYTES = 7 };

/* Where the ranges are looked for. */
struct search {
    const struct uc_otp_map *map;
    const struct uc_otp_table *tables;
    const uint8_t *bytes, *bank;
    size_t first, stride, end; /* offsets in `bytes` */
};

/* The bytes of a range up to the end of its last table. */
static size_t used_bytes(const struct search *search)
{
    const struct uc_otp_table *last = search->tables;
    while (last[1].size)
        last++;
    return last->offset + last->size;
}

/* NULL if it does not end in time. */
static const uint8_t *range_at(const struct search *search, size_t index)
{
    const size_t start = search->first + index * search->stride;
    return start + used_bytes(search) <= search->end ? search->bytes + start : NULL;
}

/* A real chip's unused ranges are blank but for two mask bytes, so the settings decide. */
static bool is_burnt(const struct search *search, const uint8_t *range)
{
    return range && !epd_uc_is_blank(range, search->tables->offset) &&
           !epd_answer_is_silence(range, used_bytes(search));
}

static long state_frames(const uint8_t *state)
{
    return (long)(state[1] + state[2] + state[3] + state[4]) * state[5];
}

static long group_frames(const uint8_t *group)
{
    const long first = (group[1] & 0x3f) + (group[2] & 0x3f),
               second = (group[3] & 0x3f) + (group[4] & 0x3f);
    return (first * group[5] + second * group[6]) * group[0];
}

static long count_frames(const struct uc_otp_map *map, const uint8_t *range,
                         const struct uc_otp_table *table)
{
    const size_t step = map->has_packed_groups ? GROUP_BYTES : STATE_BYTES;
    long total = 0;
    for (size_t at = table->first_state; at + step <= table->size; at += step) {
        const uint8_t *bytes = range + table->offset + at;
        const long frames = map->has_packed_groups ? group_frames(bytes) : state_frames(bytes);
        if (!frames)
            break;
        total += frames;
    }
    return total;
}

/* The tables of a range run side by side. In 17 real ranges, they differ by at most 5 frames in
 * 195. The one from white to white is left out, since three inks do not use it. */
static bool tables_agree(const struct search *search, const uint8_t *range)
{
    const long first = count_frames(search->map, range, search->tables);
    for (const struct uc_otp_table *table = search->tables; table->size; table++)
        if (table->opcode != UC_WHITE_TO_WHITE_LUT &&
            labs(count_frames(search->map, range, table) - first) > first / 16)
            return false;
    return first > 0;
}

/* What speaks against the waveforms being there, or NULL. */
static const char *find_objection(const struct search *search)
{
    const size_t count = epd_uc_count_ranges(search->map, search->bank);
    if (!epd_uc_boundaries_ascend(search->map, search->bank))
        return "the temperature boundaries do not ascend";
    if (!range_at(search, count - 1))
        return "there is no room for all the temperature ranges";
    for (size_t i = 0; i < count; i++) {
        const uint8_t *range = range_at(search, i);
        if (!is_burnt(search, range))
            return "a temperature range would be blank";
        if (!tables_agree(search, range))
            return "the tables of one range would differ in length";
    }
    return NULL;
}

enum epd_status epd_uc_take_range(const struct uc_otp_map *map, const struct uc_otp_table *tables,
                                  const uint8_t *bank, const uint8_t *range, struct epd_lut *lut,
                                  struct epd_error *err)
{
    const struct uc_range_layout *layout = map->range;
    for (const struct uc_otp_table *table = tables; table->size; table++)
        EPD_TRY(epd_lut_set(lut, table->opcode, range + table->offset, table->size, err));
    layout->unpack_settings(bank, range, lut);
    return epd_lut_set(lut, UC_WRITE_VCOM, &(uint8_t){ range[layout->vcom] & layout->vcom_mask }, 1,
                       err);
}

/* Such glass has a layout that does without the table from white to white. */
static bool has_three_inks(const struct epd_chip *chip)
{
    for (const struct epd_lut_slot *slot = chip->lut_layout->slots; slot->name; slot++)
        if (slot->opcode == UC_WHITE_TO_WHITE_LUT)
            return slot->need == EPD_LUT_OPTIONAL;
    return false;
}

const struct uc_otp_table *epd_uc_tables_of(const struct epd_chip *chip,
                                            const struct uc_otp_map *map)
{
    const struct uc_range_layout *range = map->range;
    return range->three_ink_tables && has_three_inks(chip) ? range->three_ink_tables
                                                           : range->tables;
}

enum epd_status epd_uc_check_query(const struct epd_chip *chip, const struct epd_lut_query *query,
                                   struct epd_error *err)
{
    if (query->partial)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "the OTP of the %s has one waveform for each temperature, and no separate "
                        "partial one; leave out --mode. If the descriptor's partial mode tells the "
                        "chip a false temperature, give that with --temp",
                        chip->name);
    return EPD_OK;
}

enum epd_status epd_uc_take_luts(const struct epd_chip *chip, const struct uc_otp_map *map,
                                 const struct epd_otp *otp, const struct epd_lut_query *query,
                                 const struct epd_watcher *watcher, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err)
{
    const uint8_t *bank = epd_uc_find_bank(map, otp->bytes);
    if (!bank)
        return EPD_OK;
    const bool three_inks = has_three_inks(chip);
    const struct epd_lut_layout *layout;
    EPD_TRY(epd_lut_layout_find(map->head.name, &layout, err));
    const size_t bank_start = (size_t)(bank - otp->bytes);
    const bool is_chosen = query->otp_base || query->otp_stride;
    const struct search search = {
        .map = map,
        .tables = epd_uc_tables_of(chip, map),
        .bytes = otp->bytes,
        .bank = bank,
        .first = query->otp_base ? query->otp_base : bank_start + map->ranges,
        .stride = query->otp_stride ? query->otp_stride : map->range_bytes,
        .end = is_chosen ? map->size : bank_start + map->bank_size,
    };
    const char *objection =
        is_chosen || map->certainty != UC_CERTAIN ? find_objection(&search) : NULL;
    if (objection && !is_chosen)
        return epd_fail(
            err, EPD_ERR_UNSUPPORTED,
            "the waveforms of this %s are not where epdctl expects them: %s. Save the bytes with "
            "\"epdctl otp read -o FILE\", or try --otp-base and --otp-stride",
            map->title, objection);
    if (objection && watcher)
        epd_warn(watcher, "this is probably not a waveform, so do not send it to a panel: %s",
                 objection);

    for (struct epd_lut_sample *sample = samples; sample < samples + count; sample++) {
        const uint8_t *range = range_at(&search, epd_uc_pick_range(map, bank, sample->celsius));
        sample->is_guess = is_chosen || map->certainty == UC_GUESSED;
        sample->lut = (struct epd_lut){ .layout = three_inks ? epd_lut_layout_with_third_ink(layout)
                                                             : layout };
        sample->found = is_burnt(&search, range);
        if (sample->found)
            EPD_TRY(epd_uc_take_range(map, search.tables, bank, range, &sample->lut, err));
    }
    return EPD_OK;
}

enum epd_status epd_uc_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err)
{
    EPD_TRY(epd_uc_check_query(chip, query, err));
    return epd_uc_take_luts(chip, epd_uc_map_of_dump(chip, otp->bytes), otp, query, NULL, samples,
                            count, err);
}
