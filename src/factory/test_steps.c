/* The steps of the production test. Each one measures, and test_run.c gives the verdict. */
#include "test_steps.h"

#include <stdio.h>

/* A fixed temperature, so that the hash does not depend on the room. */
enum { HASHED_CELSIUS = 25 };

static enum epd_status fail_absent(const struct epd_run *run, const char *what,
                                   struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_UNSUPPORTED, "this %s has no %s", run->controller->chip->name,
                    what);
}

static enum epd_status check_wiring(struct epd_run *run, struct epd_error *err)
{
    EPD_TRY(epd_controller_wake(run->controller, err));
    return epd_result_set_text(run->result, EPD_FLAG_GOOD);
}

static enum epd_status check_read_path(struct epd_run *run, struct epd_error *err)
{
    EPD_TRY(epd_controller_read_status(run->controller, &run->status, err));
    return epd_result_set_text(run->result, EPD_FLAG_GOOD);
}

static enum epd_status check_identity(struct epd_run *run, struct epd_error *err)
{
    const struct epd_reading *revision = epd_readings_find(&run->status, "revision");
    return revision ? epd_result_set_text(run->result, revision->text)
                    : fail_absent(run, "revision register", err);
}

static enum epd_status give_flag(struct epd_run *run, const char *name, bool good,
                                 const char *if_bad, struct epd_error *err)
{
    const struct epd_reading *flag = epd_readings_find(&run->status, name);
    if (!flag)
        return fail_absent(run, "such detector", err);
    return epd_result_set_text(run->result, (flag->number != 0) == good ? EPD_FLAG_GOOD : if_bad);
}

static enum epd_status check_supply(struct epd_run *run, struct epd_error *err)
{
    EPD_TRY(give_flag(run, "supply_low", false, "low", err));
    if ((run->test->calibrate || run->test->burns_serial) &&
        epd_readings_find(&run->status, "supply_low")->number != 0)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the chip finds its supply low, so the unit was neither calibrated nor "
                        "judged; give the fixture a steady 3.3 V");
    return EPD_OK;
}

static enum epd_status check_high_voltage(struct epd_run *run, struct epd_error *err)
{
    return give_flag(run, "hv_ready", true, "not ready", err);
}

static enum epd_status check_glass(struct epd_run *run, struct epd_error *err)
{
    /* Glass without the loop reads as broken. Glass that reads as whole has one. */
    const struct epd_reading *broken = epd_readings_find(&run->status, "glass_broken");
    if (broken && broken->number != 0 && !run->controller->chip->has_glass_loop &&
        !run->limit->line)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "the break check finds no loop, but no source says that this glass has "
                        "one; the limit \"glass ok\" requires it");
    return give_flag(run, "glass_broken", false, "broken", err);
}

static enum epd_status check_temperature(struct epd_run *run, struct epd_error *err)
{
    struct epd_temperature temperature;
    EPD_TRY(epd_controller_read_temperature(run->controller, false, &temperature, err));
    return epd_result_set_number(run->result, run->check, temperature.celsius);
}

static enum epd_status check_ram(struct epd_run *run, struct epd_error *err)
{
    size_t bad_bytes;
    char text[48];
    EPD_TRY(epd_controller_test_ram(run->controller, &bad_bytes, err));
    snprintf(text, sizeof text, "bad in %zu bytes", bad_bytes);
    return epd_result_set_text(run->result, bad_bytes ? text : EPD_FLAG_GOOD);
}

static enum epd_status check_waveform_version(struct epd_run *run, struct epd_error *err)
{
    struct epd_otp otp;
    EPD_TRY(epd_controller_read_otp(run->controller, &otp, err));
    const struct epd_reading *version = epd_readings_find(&otp.readings, "waveform_version");
    return version ? epd_result_set_text(run->result, version->text)
                   : fail_absent(run, "waveform in its OTP", err);
}

static enum epd_status check_lut_hash(struct epd_run *run, struct epd_error *err)
{
    const struct epd_lut_query query = { 0 };
    struct epd_lut_sample sample = { .celsius = HASHED_CELSIUS };
    EPD_TRY(epd_controller_read_luts(run->controller, &query, &sample, 1, err));
    if (!sample.found)
        return fail_absent(run, "waveform for room temperature in its OTP", err);
    return epd_result_set_text(run->result, epd_lut_digest(&sample.lut).hex);
}

epd_test_step *epd_test_step_of(enum epd_check check)
{
    static epd_test_step *const steps[EPD_CHECK_COUNT] = {
        [EPD_CHECK_WIRING] = check_wiring,
        [EPD_CHECK_READ_PATH] = check_read_path,
        [EPD_CHECK_IDENTITY] = check_identity,
        [EPD_CHECK_SUPPLY] = check_supply,
        [EPD_CHECK_HIGH_VOLTAGE] = check_high_voltage,
        [EPD_CHECK_GLASS] = check_glass,
        [EPD_CHECK_TEMPERATURE] = check_temperature,
        [EPD_CHECK_RAM] = check_ram,
        [EPD_CHECK_VCOM] = epd_test_vcom,
        [EPD_CHECK_WAVEFORM_VERSION] = check_waveform_version,
        [EPD_CHECK_LUT_HASH] = check_lut_hash,
        [EPD_CHECK_VCOM_MEASURED] = epd_test_sense_vcom,
        [EPD_CHECK_CALIBRATE] = epd_test_calibrate,
        [EPD_CHECK_REFRESH] = epd_test_refresh,
        [EPD_CHECK_LOOK] = epd_test_look,
        [EPD_CHECK_CLEAR] = epd_test_clear,
        [EPD_CHECK_BURN_SERIAL] = epd_test_burn_serial,
        [EPD_CHECK_LABEL] = epd_test_label,
    };
    return steps[check];
}
