/* Fits a temperature, a VCOM or a waveform into a mode's steps. */
#include "ssd16xx.h"

/* Some drivers set none and rely on the module's own, which can only be a full refresh. */
static uint8_t stages_at(const struct epd_script *mode, size_t activation)
{
    const struct epd_step *control = epd_script_find_last(mode, activation, SSD_UPDATE_CONTROL);
    return control && control->data.size ? control->data.bytes[0] : SSD_ALL_STAGES & ~SSD_MODE_2;
}

/* The step after the last load from OTP before `end`, which undoes what was set earlier. */
static size_t after_last_load(const struct epd_script *mode, size_t end)
{
    for (; end > 0; end--)
        if (epd_step_is_command(&mode->steps[end - 1], SSD_ACTIVATE) &&
            stages_at(mode, end - 1) & SSD_LOAD_LUT)
            break;
    return end;
}

struct epd_table_choice epd_ssd_table_choice(const struct epd_script *mode)
{
    const size_t refresh = epd_script_find_refresh(mode);
    const struct epd_step *options = epd_script_find_last(mode, refresh, SSD_RAM_OPTIONS);
    const uint8_t bits = options && options->data.size ? options->data.bytes[0] : 0;
    return (struct epd_table_choice){
        .old_ram = SSD_WRITE_OLD_RAM,
        .new_ram = SSD_WRITE_NEW_RAM,
        .inverts_old = bits & SSD_INVERT_OLD,
        .inverts_new = bits & SSD_INVERT_NEW,
        .first_lasting_step =
            stages_at(mode, refresh) & SSD_LOAD_LUT ? refresh : after_last_load(mode, refresh),
    };
}

/* A load from OTP brings its own table and VCOM (6.7), so it is taken out of the refresh and run
 * first, and the changes go in between. */
enum epd_status epd_ssd_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                             const struct epd_watcher *watcher, struct epd_script *mode,
                             struct epd_error *err)
{
    (void)watcher;
    size_t end = epd_script_find_refresh(mode);
    const uint8_t stages = stages_at(mode, end);
    const bool has_own_control =
        end > 0 && epd_step_is_command(&mode->steps[end - 1], SSD_UPDATE_CONTROL);
    end -= has_own_control;
    size_t first = after_last_load(mode, end);

    if (tuning->has_celsius) {
        const struct epd_step *table = epd_script_find_last(mode, end, SSD_WRITE_LUT);
        if (!(stages & SSD_LOAD_LUT) && table && table >= mode->steps + first)
            return epd_fail_fixed_waveform(err);
        uint8_t bytes[2];
        const size_t size = epd_ssd_encode_temperature(chip, tuning->celsius, bytes);
        epd_script_insert_next(mode, &end, epd_step_command(SSD_WRITE_TEMPERATURE, bytes, size));
    }
    if (tuning->has_celsius || stages & SSD_LOAD_LUT) {
        const uint8_t measure = tuning->has_celsius ? 0 : stages & SSD_MEASURE;
        epd_ssd_insert_activation(chip, SSD_LOAD | measure | (stages & SSD_MODE_2), mode, &end);
        first = end;
    }
    epd_mode_put_tuning(chip, tuning, mode, first, &end);

    const struct epd_step control =
        EPD_COMMAND(SSD_UPDATE_CONTROL, stages & (uint8_t) ~(SSD_MEASURE | SSD_LOAD_LUT));
    if (has_own_control)
        epd_script_replace(mode, end, control);
    else
        epd_script_insert(mode, end, control);
    return EPD_OK;
}
