/* Reads the OTP from the chip, for its bytes, its waveforms or their VCOM. */
#include "otp.h"

#include <string.h>

enum { READ_SETTLE_MS = 10 };

/* Looks for a check code with and without a dummy byte before it: that of the first bank, of its
 * defaults, and of the second bank. An OTP that has none is read as the last one was. */
static void find_dummy(const struct uc_otp_map *map, const uint8_t *reply, bool *has_dummy)
{
    const size_t places[] = { 0, map->defaults_key, map->bank_size };
    for (size_t i = 0; i < EPD_COUNT(places); i++) {
        const bool is_late = reply[places[i] + 1] == UC_CHECK_CODE;
        if (is_late != (reply[places[i]] == UC_CHECK_CODE)) {
            *has_dummy = is_late;
            return;
        }
    }
    *has_dummy |= reply[0] != UC_BLANK && epd_uc_is_blank(reply + 1, map->ranges);
}

/* There is no address: the whole OTP follows the command. Drivers reset afterwards. */
static enum epd_status read_image(struct epd_controller *controller, uint8_t *bytes,
                                  struct epd_error *err)
{
    const struct uc_otp_map *map = epd_uc_map_of(controller->chip);
    const struct epd_step fetch = { .kind = EPD_STEP_FETCH,
                                    .count = (unsigned)map->size + (map->dummy != UC_NO_DUMMY) };
    EPD_TRY(epd_controller_step(controller, epd_step_command(UC_READ_OTP, NULL, 0), err));
    EPD_TRY(epd_controller_step(controller, epd_step_delay_ms(READ_SETTLE_MS), err));
    EPD_TRY(epd_controller_step(controller, fetch, err));
    const uint8_t *reply = controller->runner.reply.bytes;
    if (map->dummy == UC_MAYBE_DUMMY)
        find_dummy(map, reply, &controller->otp_has_dummy);
    memcpy(bytes, reply + (map->dummy == UC_DUMMY || controller->otp_has_dummy), map->size);
    return epd_controller_wake(controller, err);
}

enum epd_status epd_uc_choose_map(struct epd_controller *controller, const struct uc_otp_map **map,
                                  struct epd_error *err)
{
    *map = epd_uc_map_of(controller->chip);
    if (!(*map)->predecessor)
        return EPD_OK;
    uint8_t revision[2];
    EPD_TRY(epd_controller_read(controller, UC_READ_REVISION, revision, sizeof revision, err));
    if (!epd_uc_is_uc8151d(revision))
        *map = (*map)->predecessor;
    return EPD_OK;
}

static enum epd_status read_twice(struct epd_controller *controller, const struct uc_otp_map **map,
                                  struct epd_otp *otp, struct epd_error *err)
{
    uint8_t again[EPD_MAX_OTP_BYTES];
    EPD_TRY(epd_uc_choose_map(controller, map, err));
    EPD_TRY(read_image(controller, otp->bytes, err));
    EPD_TRY(read_image(controller, again, err));
    otp->size = (*map)->size;
    for (size_t i = 0; i < otp->size; i++)
        if (epd_uc_is_reserved(controller->chip, i))
            again[i] = otp->bytes[i];
    return epd_check_same_answer(UC_READ_OTP, otp->bytes, again, otp->size, err);
}

enum epd_status epd_uc_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                struct epd_error *err)
{
    const struct uc_otp_map *map;
    EPD_TRY(read_twice(controller, &map, otp, err));
    epd_uc_decode_header(controller->chip, map, otp);
    if (!epd_uc_find_bank(map, otp->bytes) && !epd_uc_is_blank(otp->bytes, map->ranges))
        epd_warn(controller->runner.watcher,
                 "the OTP is not blank, but lacks the check code a5 that should start it, so its "
                 "bytes may be shifted; check that --panel names this model");
    return EPD_OK;
}

enum epd_status epd_uc_read_luts(struct epd_controller *controller,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err)
{
    const struct uc_otp_map *map;
    struct epd_otp otp = { 0 };
    EPD_TRY(epd_uc_check_query(controller->chip, query, err));
    EPD_TRY(read_twice(controller, &map, &otp, err));
    /* A blank OTP reads like a line that has come loose. */
    EPD_TRY(epd_controller_prove_reads(controller, err));
    return epd_uc_take_luts(controller->chip, map, &otp, query, controller->runner.watcher, samples,
                            count, err);
}

enum epd_status epd_uc_read_vcom(struct epd_controller *controller, struct epd_chip_vcom *vcom,
                                 struct epd_error *err)
{
    const struct uc_otp_map *map;
    struct epd_otp otp = { 0 };
    struct epd_temperature temperature;
    EPD_TRY(read_twice(controller, &map, &otp, err));
    EPD_TRY(epd_uc_read_temperature(controller, false, &temperature, err));
    const uint8_t *bank = epd_uc_find_bank(map, otp.bytes);
    vcom->has_waveform =
        bank && epd_uc_range_vcom(map, bank, epd_uc_pick_range(map, bank, temperature.celsius),
                                  &vcom->waveform_code);
    if (!vcom->has_waveform)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "VCOM is stored with each waveform, and no waveform for %g C was found in "
                        "the OTP of this %s; use \"epdctl vcom measure\"",
                        temperature.celsius, map->title);
    return EPD_OK;
}
