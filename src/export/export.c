/* Checks and tunes each mode as a refresh would, and puts the files together. */
#include "driver.h"

#include "epd/update.h"

static enum epd_status refuse_burns(const struct epd_model *model, struct epd_error *err)
{
    const struct epd_step *burning = epd_model_find_burn(model);
    if (!burning)
        return EPD_OK;
    return epd_fail_at(&burning->line, err, EPD_ERR_REFUSED,
                       "this step burns OTP or writes flash, and a driver would repeat "
                       "it at every refresh; remove it from the descriptor");
}

/* epdctl reads from the unit's OTP the voltages that a waveform file lacks. A driver cannot. */
static enum epd_status check_voltages(struct epd_driver *driver, struct epd_error *err)
{
    const struct epd_export *request = driver->request;
    const struct epd_chip *chip = &driver->model->chip;
    const struct epd_script *mode = &driver->model->modes[request->mode].script,
                            *tuned = &driver->modes[request->mode].script;
    uint8_t opcodes[EPD_LUT_MAX_TABLES];
    if (!request->tuning.lut || !epd_chip_find_unset(chip, &request->tuning, mode, opcodes))
        return EPD_OK;
    struct epd_chip_state state = { 0 };
    unsigned effects = 0;
    for (size_t i = 0; i < epd_script_find_refresh(tuned); i++)
        effects |= epd_chips_follow(&(struct epd_dialect){ .chip = chip }, &state, 1,
                                    EPD_FIRST_CHIP, &tuned->steps[i])
                       .effects;
    if (!(effects & EPD_LOADS_LUT) && !request->tuning.is_forced)
        return epd_fail(
            err, EPD_ERR_REFUSED,
            "the waveform file has no command %02x, which epdctl would read from the "
            "unit's OTP and a driver cannot; add it to the file, as \"epdctl lut dump\" "
            "does. --force builds the file in as it is",
            opcodes[0]);
    driver->lacks_voltages = true;
    epd_warn(request->watcher,
             "the waveform file has no command %02x, so the driver leaves that setting to the chip",
             opcodes[0]);
    return EPD_OK;
}

static enum epd_status build_mode(struct epd_driver *driver, enum epd_mode_kind kind,
                                  struct epd_error *err)
{
    const struct epd_export *request = driver->request;
    struct epd_driver_mode *built = &driver->modes[kind];
    struct epd_update update = { .mode = kind, .tuning = request->tuning };
    if (kind != request->mode) {
        update.tuning.lut = NULL;
        /* A mode whose waveform is the same at every temperature stays as it is. */
        update.tuning.has_celsius &= epd_update_check(driver->model, &update, NULL, NULL) == EPD_OK;
    }
    EPD_TRY(epd_update_check(driver->model, &update, request->watcher, err));
    built->has_celsius = update.tuning.has_celsius;
    built->assumes_celsius =
        driver->model->modes[kind].range_count && !built->has_celsius && !update.tuning.lut;
    if (built->assumes_celsius)
        epd_warn(request->watcher,
                 "the driver has the %s waveform for %d C only; choose another with --temp",
                 epd_mode_names[kind], EPD_ROOM_CELSIUS);
    built->is_unrated = !epd_mode_suits_told_temperature(driver->model, kind, &update.tuning);
    built->time = epd_mode_time(&driver->model->modes[kind], &update.tuning);
    return epd_mode_build_steps(&driver->model->chip, &driver->model->modes[kind], &update.tuning,
                                NULL, NULL, NULL, &built->script, err);
}

static enum epd_status build(struct epd_driver *driver, struct epd_error *err)
{
    EPD_TRY(refuse_burns(driver->model, err));
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(driver->model, kind))
            EPD_TRY(build_mode(driver, kind, err));
    EPD_TRY(check_voltages(driver, err));
    if (driver->model->chip.host_temperature.is_needed)
        epd_warn_of_told_temperature(driver->model, &driver->request->tuning,
                                     driver->request->watcher);
    return epd_driver_write_functions(driver, err);
}

enum epd_status epd_export_driver(const struct epd_export *request, struct epd_buffer *source,
                                  struct epd_buffer *header, struct epd_error *err)
{
    struct epd_driver driver = { .request = request, .model = request->model };
    const enum epd_status status = build(&driver, err);
    epd_driver_write_header(&driver, header);
    epd_buffer_printf(source,
                      "/* An e-paper driver. Its header says for which panel, and how to use it. "
                      "*/\n#include \"%s\"\n",
                      request->header_name);
    epd_driver_write_helpers(&driver, source);
    epd_buffer_printf(source, "%s%s", epd_buffer_text(&driver.tables),
                      epd_buffer_text(&driver.code));
    source->failed |= driver.tables.failed || driver.code.failed || header->failed;
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        epd_script_free(&driver.modes[kind].script);
    epd_buffer_free(&driver.tables);
    epd_buffer_free(&driver.code);
    return status == EPD_OK ? epd_buffer_check(source, err) : status;
}
