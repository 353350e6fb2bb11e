#include "trial_lut.h"

#include <math.h>

/* Some makers' own tables are a little unbalanced, partial ones by design. So only a waveform
 * that is worse than the mode's own gets a warning. Returns whether it did. */
static bool check_balance(const struct epd_mode *mode, const struct epd_lut *lut,
                          const struct epd_watcher *watcher)
{
    struct epd_lut own;
    struct epd_waveform waveform, usual;
    epd_lut_decode(lut, &waveform);
    if (waveform.verdict == EPD_BALANCED)
        return false;
    if (epd_lut_extract(lut->layout, &mode->script, &own)) {
        epd_lut_decode(&own, &usual);
        if (waveform.worst_volt_seconds <= usual.worst_volt_seconds &&
            !waveform.doubt == !usual.doubt && usual.verdict != EPD_BALANCED)
            return false;
    }
    const struct epd_channel *worst = NULL;
    for (const struct epd_channel *channel = waveform.channels;
         channel < waveform.channels + waveform.channel_count; channel++)
        if (channel->verdict == EPD_UNBALANCED &&
            (!worst || fabs(channel->net.value) > fabs(worst->net.value)))
            worst = channel;
    if (!worst) {
        epd_warn(watcher,
                 "the waveform's DC balance is unknown, because it depends on %s; an unbalanced "
                 "one burns a picture in over time",
                 waveform.doubt);
        return true;
    }
    const bool has_net = !isnan(worst->net.value);
    epd_warn(watcher,
             "the waveform is unbalanced%s%s in %s: it drives pixels more one way than the other, "
             "which burns a picture in over time; \"epdctl lut show\" has each table",
             has_net ? " by " : "", has_net ? epd_impulse_text(worst->net).text : "", worst->name);
    return true;
}

/* `cause` holds the reason for a refusal. */
static enum epd_status refuse_unless_forced(const struct epd_tuning *tuning,
                                            const struct epd_error *cause,
                                            const struct epd_watcher *watcher,
                                            struct epd_error *err)
{
    if (!tuning->is_forced)
        return epd_fail(err, EPD_ERR_REFUSED, "%s. --force sends it as it is", cause->message);
    epd_warn(watcher, "%s", cause->message);
    return EPD_OK;
}

static enum epd_status refuse_unset(const struct epd_chip *chip, const struct epd_mode *mode,
                                    const struct epd_tuning *tuning,
                                    const struct epd_watcher *watcher, struct epd_error *err)
{
    uint8_t opcodes[EPD_LUT_MAX_TABLES];
    const size_t count = epd_chip_find_unset(chip, tuning, &mode->script, opcodes);
    if (!count)
        return EPD_OK;
    struct epd_buffer list = { 0 };
    for (size_t i = 0; i < count; i++) {
        const struct epd_register *known = chip->registers.by_opcode[opcodes[i]];
        epd_buffer_printf(&list, "%scommand %02x (%s)", i ? " and " : "", opcodes[i],
                          known ? known->name : "unnamed");
    }
    struct epd_error cause;
    epd_error_set(&cause,
                  "this mode normally gets its voltages from the chip's OTP, which epdctl cannot "
                  "read here. So --lut would run with the reset value of %s. Add what is missing "
                  "to the LUT file; VCOM can also come from --vcom or \"epdctl vcom set\"",
                  epd_buffer_text(&list));
    epd_buffer_free(&list);
    return refuse_unless_forced(tuning, &cause, watcher, err);
}

enum epd_status epd_trial_lut_check(const struct epd_chip *chip, const struct epd_mode *mode,
                                    const struct epd_tuning *tuning,
                                    const struct epd_watcher *watcher, struct epd_error *err)
{
    struct epd_error cause;
    struct epd_waveform waveform;
    check_balance(mode, tuning->lut, watcher);
    /* What the panel's own settings do is no news. */
    struct epd_lut alone = *tuning->lut;
    alone.panel_steps = (struct epd_script){ 0 };
    epd_lut_decode(&alone, &waveform);
    for (size_t i = 0; i < waveform.note_count; i++)
        epd_warn(watcher, "%s", waveform.notes[i]);
    if (epd_chip_check_lut(chip, tuning->lut, &cause) != EPD_OK)
        EPD_TRY(refuse_unless_forced(tuning, &cause, watcher, err));
    return chip->can[EPD_CAN_LUT_READ] ? EPD_OK : refuse_unset(chip, mode, tuning, watcher, err);
}

/* Leaves `sample` unfound where the OTP has nothing that can be trusted. */
static enum epd_status read_todays_waveform(struct epd_controller *controller,
                                            struct epd_lut_sample *sample, struct epd_error *err)
{
    struct epd_temperature temperature = { .celsius = EPD_ROOM_CELSIUS };
    if (controller->chip->can[EPD_CAN_TEMP])
        EPD_TRY(epd_controller_read_temperature(controller, false, &temperature, err));
    sample->celsius = temperature.celsius;
    const enum epd_status status =
        epd_controller_read_luts(controller, &(struct epd_lut_query){ 0 }, sample, 1, err);
    sample->found &= status == EPD_OK && !sample->is_guess;
    return status == EPD_ERR_UNSUPPORTED ? EPD_OK : status;
}

enum epd_status epd_trial_lut_complete(struct epd_controller *controller,
                                       const struct epd_mode *mode, const struct epd_tuning *tuning,
                                       struct epd_lut *whole, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    const struct epd_watcher *watcher = controller->runner.watcher;
    uint8_t opcodes[EPD_LUT_MAX_TABLES];
    const size_t count = epd_chip_find_unset(chip, tuning, &mode->script, opcodes);
    struct epd_lut_sample sample = { 0 };
    struct epd_error cause;
    *whole = *tuning->lut;
    if (count && chip->can[EPD_CAN_LUT_READ]) {
        const enum epd_status status = read_todays_waveform(controller, &sample, &cause);
        if (status != EPD_OK && status != EPD_ERR_PANEL && status != EPD_ERR_UNSUPPORTED)
            return epd_fail(err, status, "%s", cause.message);
        if (status != EPD_OK)
            epd_warn(watcher, "%s", cause.message);
    }
    for (size_t i = 0; i < count && sample.found; i++) {
        const struct epd_lut_table *setting = epd_lut_get(&sample.lut, opcodes[i]);
        if (!setting)
            continue;
        EPD_TRY(epd_lut_set(whole, setting->opcode, setting->bytes, setting->size, err));
        epd_warn(watcher,
                 "the LUT file has no command %02x, so it is taken from the unit's OTP waveform "
                 "for %g C",
                 setting->opcode, sample.celsius);
    }
    if (whole->count > tuning->lut->count && !check_balance(mode, tuning->lut, NULL))
        check_balance(mode, whole, watcher);
    struct epd_tuning completed = *tuning;
    completed.lut = whole;
    return refuse_unset(chip, mode, &completed, watcher, err);
}
