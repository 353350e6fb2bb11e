/* What keeps a unit from being tested at all. None of it needs the adapter. */
#include "test_steps.h"

#include <string.h>
#include <sys/stat.h>

bool epd_test_burns(const struct epd_test *test)
{
    return test->calibrate == EPD_CALIBRATE_BURN || test->burns_serial;
}

enum epd_status epd_test_check_setup(const struct epd_test *test, const struct epd_model *model,
                                     const char *log_path, struct epd_error *err)
{
    struct stat info;
    if (test->limits.attempts &&
        (!log_path || (stat(log_path, &info) == 0 && !S_ISREG(info.st_mode))))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the limits have \"attempts\", which are counted from the log; give --log "
                        "a file");
    EPD_TRY(epd_test_check_calibration(test, &model->chip, err));
    if (test->burns_serial)
        EPD_TRY(epd_chip_require(&model->chip, EPD_CAN_USER_ID, err));
    if (epd_test_burns(test) && test->limits.of[EPD_CHECK_READ_PATH].kind == EPD_LIMIT_SKIP)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "a burn must be read back, and the limits skip read-path; remove that line");
    return EPD_OK;
}

enum epd_status epd_test_check_serial(const struct epd_test *test, const char *serial,
                                      struct epd_error *err)
{
    const struct epd_limits *limits = &test->limits;
    if (!serial && (*limits->serial || limits->attempts || test->burns_serial))
        return epd_fail(err, EPD_ERR_INPUT, "%s needs the unit's serial; give --serial",
                        test->burns_serial ? "--burn-serial"
                        : limits->attempts ? "\"attempts\" in the limits"
                                           : "\"serial\" in the limits");
    if (*limits->serial && !epd_serial_pattern_matches(limits->serial, serial))
        return epd_fail(err, EPD_ERR_REFUSED,
                        "\"%s\" does not match the limits' serial %s, so nothing was tested; scan "
                        "the unit's serial",
                        serial, limits->serial);
    return EPD_OK;
}

enum epd_status epd_test_admit(const struct epd_test *test, const struct epd_model *model,
                               const char *serial, double given_volts, struct epd_error *err)
{
    struct epd_buffer id = { 0 };
    uint8_t code;
    const bool fits = !test->burns_serial || epd_user_id_from_text(serial, &id, err) == EPD_OK;
    epd_buffer_free(&id);
    if (fits && (!test->vcom_source ||
                 epd_test_given_code(test, &model->chip, given_volts, &code, err) == EPD_OK))
        return EPD_OK;
    epd_error_prefix(err, "%s was not tested: ", serial ? serial : "the unit");
    return EPD_ERR_REFUSED;
}

enum epd_status epd_printed_vcom_parse(const char *text, double *volts, struct epd_error *err)
{
    static const char digits[] = "0123456789";
    const char *number = text + strcspn(text, digits), *point = number + strspn(number, digits);
    const size_t decimals = *point == '.' || *point == ',' ? strspn(point + 1, digits) : 0;
    const char *unit = decimals ? point + 1 + decimals : point;
    /* A bare 2 may be a serial, 1,500 may be thousands, and no VCOM is positive. */
    const bool is_clear = (decimals || *unit || number > text) && !strpbrk(text, "+eE") &&
                          !(*point == ',' && decimals == 3) && *unit != '.' && *unit != ',';
    if (!is_clear || epd_vcom_parse(text, volts, NULL) != EPD_OK)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "\"%.60s\" is not clearly a VCOM; give it as in -1.50, 1.50, -1,50 or -1.50V", text);
    return EPD_OK;
}
