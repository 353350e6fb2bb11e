/* Plans the burn of the waveform OTP, after 9.3 in the IL3897's and SSD1619A's datasheets. */
#include "ssd16xx.h"

#include <string.h>

static bool is_in_use(const struct epd_ssd_map *map, const uint8_t *otp, size_t set)
{
    const struct epd_ssd_range range = epd_ssd_range_of(map, otp, set);
    return range.above < range.up_to;
}

static bool is_served(const struct epd_ssd_map *map, const uint8_t *options, const uint8_t *otp,
                      bool partial, double celsius)
{
    for (size_t set = 0; set < map->set_count; set++)
        if (epd_ssd_is_partial_set(options, set) == partial &&
            epd_ssd_set_serves(map, otp, set, celsius))
            return true;
    return false;
}

/* No datasheet states the blank value. Its unused ranges are zeros (SSD1680 table 6-8). */
static enum epd_status check_bits(const struct epd_burn_request *request, const struct epd_otp *old,
                                  struct epd_error *err)
{
    if (request->size != old->size)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "the image has %zu bytes, but the waveform OTP has %zu; make one with "
            "\"epdctl otp build\", or edit a copy from \"epdctl otp read --waveforms -o FILE\"",
            request->size, old->size);
    for (size_t i = 0; i < old->size; i++)
        if (old->bytes[i] & ~request->bytes[i])
            return epd_fail(err, EPD_ERR_REFUSED,
                            "a burnt bit cannot be restored: byte 0x%03zx would go from %02x to "
                            "%02x. Start from this unit's \"epdctl otp read --waveforms -o FILE\" "
                            "and only set bits",
                            i, old->bytes[i], request->bytes[i]);
    return EPD_OK;
}

static enum epd_status check_ranges(const struct epd_ssd_map *map, const uint8_t *options,
                                    const struct epd_burn_plan *plan, bool partial,
                                    struct epd_error *err)
{
    for (int sixteenths = -128 * 16; sixteenths < 128 * 16; sixteenths++) {
        const double celsius = sixteenths / 16.0;
        if (is_served(map, options, plan->before.bytes, partial, celsius) &&
            !is_served(map, options, plan->expected.bytes, partial, celsius))
            return epd_fail(
                err, EPD_ERR_REFUSED,
                "the image changes a range so that no waveform is left for %g C, where "
                "the panel would never do a %s refresh again; give --force if you mean it",
                celsius, partial ? "partial" : "full");
    }
    return EPD_OK;
}

static enum epd_status check_waveform(const struct epd_chip *chip, const uint8_t *otp, size_t set,
                                      bool is_forced, struct epd_error *err)
{
    struct epd_lut lut;
    EPD_TRY(epd_ssd_take_set(chip, otp, set, &lut, err));
    if (epd_check_stored_lut(&lut, err) != EPD_OK)
        epd_error_prefix(err, "set %zu of the image: ", set);
    else if (!is_forced && epd_chip_check_lut(chip, &lut, err) != EPD_OK)
        epd_error_prefix(err, "set %zu of the image is burnt only with --force: ", set);
    else
        return EPD_OK;
    return EPD_ERR_REFUSED;
}

/* The image lacks the bits that give each set its refresh, so `options` are the unit's. */
static enum epd_status check_sets(const struct epd_chip *chip, const uint8_t *options,
                                  bool is_forced, struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const uint8_t *old = plan->before.bytes, *new = plan->expected.bytes;
    unsigned added = 0, altered = 0;
    for (size_t set = 0, at = 0; set < map->set_count; set++, at += map->set_bytes) {
        const bool was_used = is_in_use(map, old, set);
        if (!is_in_use(map, new, set) ||
            (was_used && memcmp(old + at, new + at, map->set_bytes) == 0))
            continue;
        ++*(was_used ? &altered : &added);
        EPD_TRY(check_waveform(chip, new, set, is_forced, err));
        if (!was_used && !is_forced && epd_ssd_is_partial_set(options, set))
            return epd_fail(err, EPD_ERR_REFUSED,
                            "this unit's OTP marks set %zu as partial, so the waveform that the "
                            "image adds there would serve partial refreshes and no full one; give "
                            "--force if you mean it",
                            set);
    }
    epd_plan_add_caveat(
        plan, "A burnt bit stays set. Waveforms added: %u. Waveforms in use that change: %u.",
        added, altered);
    if (added)
        epd_plan_add_caveat(
            plan, "Where ranges overlap, the chip takes the later waveform. The bits that mark a "
                  "waveform as partial are not in this image, and stay as they are.");
    for (int partial = 0; partial <= 1 && !is_forced; partial++)
        EPD_TRY(check_ranges(map, options, plan, partial, err));
    return EPD_OK;
}

/* A wrong RAM cell or a wrong bit on the wire would be burnt for good. */
static void add_ram_check(const struct epd_chip *chip, const struct epd_otp *image, size_t dummies,
                          struct epd_script *script)
{
    uint8_t value_and_mask[2 * (EPD_MAX_OTP_BYTES + SSD_MOST_DUMMY_BYTES)] = { 0 };
    const size_t count = dummies + image->size;
    memcpy(value_and_mask + dummies, image->bytes, image->size);
    memset(value_and_mask + count + dummies, 0xff, image->size);
    epd_script_add(script, EPD_COMMAND(SSD_SELECT_READ_RAM, 0));
    epd_ssd_add_rewind(chip, script);
    epd_ssd_add_check(SSD_READ_RAM, value_and_mask, (unsigned)count, script);
}

static void write_script(const struct epd_chip *chip, enum epd_vpp vpp, size_t dummies,
                         struct epd_burn_plan *plan)
{
    const struct epd_ssd_map *map = epd_ssd_map_of(chip);
    const struct epd_otp *image = &plan->expected;
    struct epd_script *script = &plan->script;
    epd_ssd_add_soft_reset(chip, script);
    epd_ssd_add_start(chip, vpp, script);
    epd_ssd_add_window(chip, map->ram_row_bytes, map->ram_rows, script);
    epd_ssd_add_rewind(chip, script);
    epd_script_add(script, epd_step_command(SSD_WRITE_NEW_RAM, image->bytes, image->size));
    add_ram_check(chip, image, dummies, script);
    plan->harmless_steps = script->count;
    epd_ssd_add_supply(chip, vpp, script);
    epd_ssd_add_rewind(chip, script);
    epd_ssd_add_burn(chip, SSD_BURN_WAVEFORMS, script);
    epd_ssd_add_end(chip, vpp, script);
}

enum epd_status epd_ssd_plan_waveform_burn(struct epd_controller *controller,
                                           const struct epd_burn_request *request,
                                           struct epd_burn_plan *plan, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    EPD_TRY(check_bits(request, &plan->before, err));
    memcpy(plan->expected.bytes, request->bytes, request->size);
    epd_plan_name_images(plan);
    if (memcmp(plan->before.bytes, request->bytes, request->size) == 0)
        return EPD_OK;
    struct epd_otp options = { 0 };
    EPD_TRY(epd_ssd_read_otp(controller, &options, err));
    EPD_TRY(check_sets(chip, options.bytes, request->is_forced, plan, err));
    if (!epd_ssd_map_of(chip)->is_early)
        epd_plan_add_caveat(
            plan,
            "The datasheet of the %s gives no sequence for this burn; it is inferred "
            "from those of its predecessors, the IL3897 and SSD1619A.",
            chip->name);
    size_t dummies;
    EPD_TRY(epd_ssd_count_dummies(controller, &dummies, err));
    write_script(chip, request->vpp, dummies, plan);
    return EPD_OK;
}
