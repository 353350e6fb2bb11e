/* Fits a temperature, a VCOM or a waveform into a mode's steps. */
#include "uc81xx.h"

#include "lut/layout.h"

#include <math.h>

enum { POWER_SETTING = 0x01, USE_FORCED_TEMPERATURE = 0x02 };

/* The low bit of DDX is 1 where a 1 is white. Chips with a longer command keep it in bit 0. */
struct epd_table_choice epd_uc_table_choice(const struct epd_script *mode)
{
    const struct epd_step *step =
        epd_script_find_last(mode, epd_script_find_refresh(mode), UC_DATA_INTERVAL);
    const bool inverts =
        step && step->data.size && !(step->data.bytes[0] & (step->data.size > 1 ? 0x01 : 0x10));
    return (struct epd_table_choice){
        .old_ram = UC_DATA_1, .new_ram = UC_DATA_2, .inverts_old = inverts, .inverts_new = inverts
    };
}

enum epd_status epd_uc_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                            const struct epd_watcher *watcher, struct epd_script *mode,
                            struct epd_error *err)
{
    size_t end = epd_script_find_refresh(mode);
    const bool has_host_lut = epd_script_find_last(mode, end, UC_WHITE_TO_BLACK_LUT);
    if (tuning->has_celsius) {
        if (has_host_lut)
            return epd_fail_fixed_waveform(err);
        epd_mode_put(mode, 0, &end, EPD_COMMAND(UC_CASCADE, USE_FORCED_TEMPERATURE));
        epd_mode_put(mode, 0, &end,
                     EPD_COMMAND(UC_FORCE_TEMPERATURE, (uint8_t)lround(tuning->celsius)));
    }
    if (tuning->lut && !has_host_lut) {
        const struct epd_step *setting = epd_script_find_last(mode, end, UC_PANEL_SETTING);
        if (!setting || !setting->data.size)
            return epd_fail(
                err, EPD_ERR_UNSUPPORTED,
                "this mode sends no panel setting (command 00), which is needed to select a "
                "waveform from the host; add that command to a descriptor of your own");
        const uint8_t *bits = tuning->lut->layout->host_lut_bits;
        for (size_t i = 0; i < 2 && i < setting->data.size; i++)
            setting->data.bytes[i] |= bits[i];
    }
    if (tuning->has_vcom && !tuning->lut && !has_host_lut &&
        !epd_script_find_last(mode, end, UC_WRITE_VCOM))
        epd_warn(watcher, "this refresh takes its waveform from OTP, so the chip may use that "
                          "waveform's own VCOM in place of yours");
    /* The booster reads its setting when it starts. */
    const struct epd_lut_table *power =
        tuning->lut ? epd_lut_get(tuning->lut, POWER_SETTING) : NULL;
    const struct epd_step *start = epd_script_find_last(mode, end, UC_POWER_ON);
    if (power && start) {
        size_t before = (size_t)(start - mode->steps);
        epd_mode_put(mode, 0, &before, epd_step_command(power->opcode, power->bytes, power->size));
        end = epd_script_find_refresh(mode);
    }
    epd_mode_put_tuning(chip, tuning, mode, 0, &end);
    return EPD_OK;
}
