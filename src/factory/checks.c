#include "checks.h"

#include <stdio.h>

const char *const epd_calibrate_names[] = { "none", "set", "burn", NULL };

const char *const epd_vcom_source_names[] = { "measured", "option", "scan" };

const char *const epd_check_names[] = {
    [EPD_CHECK_WIRING] = "wiring",
    [EPD_CHECK_READ_PATH] = "read-path",
    [EPD_CHECK_IDENTITY] = "identity",
    [EPD_CHECK_SUPPLY] = "supply",
    [EPD_CHECK_HIGH_VOLTAGE] = "high-voltage",
    [EPD_CHECK_GLASS] = "glass",
    [EPD_CHECK_TEMPERATURE] = "temperature",
    [EPD_CHECK_RAM] = "ram",
    [EPD_CHECK_VCOM] = "vcom",
    [EPD_CHECK_WAVEFORM_VERSION] = "waveform-version",
    [EPD_CHECK_LUT_HASH] = "lut-hash",
    [EPD_CHECK_VCOM_MEASURED] = "vcom-measured",
    [EPD_CHECK_CALIBRATE] = "calibrate",
    [EPD_CHECK_REFRESH] = "refresh-ms",
    [EPD_CHECK_LOOK] = "look",
    [EPD_CHECK_CLEAR] = "clear",
    [EPD_CHECK_BURN_SERIAL] = "burn-serial",
    [EPD_CHECK_LABEL] = "label",
    [EPD_CHECK_COUNT] = NULL,
};

const struct epd_check_kind *epd_check_kind(enum epd_check check)
{
    static const struct epd_check_kind kinds[EPD_CHECK_COUNT] = {
        [EPD_CHECK_IDENTITY] = { .value = EPD_VALUE_HEX },
        [EPD_CHECK_TEMPERATURE] = { EPD_VALUE_NUMBER, EPD_CELSIUS, "C", -128, 128 },
        [EPD_CHECK_VCOM] = { EPD_VALUE_NUMBER, EPD_VOLTS, "V", -10, 10 },
        [EPD_CHECK_WAVEFORM_VERSION] = { .value = EPD_VALUE_HEX },
        [EPD_CHECK_LUT_HASH] = { .value = EPD_VALUE_HEX },
        [EPD_CHECK_VCOM_MEASURED] = { EPD_VALUE_NUMBER, EPD_VOLTS, "V", -10, 10 },
        [EPD_CHECK_CALIBRATE] = { .value = EPD_VALUE_WORD, .is_option = true },
        [EPD_CHECK_LOOK] = { .is_option = true },
        [EPD_CHECK_BURN_SERIAL] = { .value = EPD_VALUE_WORD, .is_option = true },
        [EPD_CHECK_LABEL] = { .is_option = true },
        [EPD_CHECK_REFRESH] = { EPD_VALUE_NUMBER, EPD_MILLISECONDS, "ms", 0,
                                EPD_MAX_WAIT_S * 1000 },
    };
    return &kinds[check];
}

bool epd_check_reads(enum epd_check check)
{
    return check >= EPD_CHECK_READ_PATH && check <= EPD_CHECK_VCOM_MEASURED;
}

bool epd_check_is_vcom(enum epd_check check)
{
    return check == EPD_CHECK_VCOM || check == EPD_CHECK_VCOM_MEASURED;
}

bool epd_check_asks_chip(enum epd_check check, const struct epd_limits *limits)
{
    return !(limits->vcom_is_given && epd_check_is_vcom(check));
}

static bool is_wanted(const struct epd_test *test, enum epd_check check)
{
    switch (check) {
    case EPD_CHECK_VCOM_MEASURED:
        return !test->vcom_source && (test->calibrate || test->limits.of[check].line);
    case EPD_CHECK_CALIBRATE:
        return test->calibrate;
    case EPD_CHECK_VCOM:
        return !test->calibrate;
    case EPD_CHECK_LOOK:
        return test->wants_look;
    case EPD_CHECK_BURN_SERIAL:
        return test->burns_serial;
    case EPD_CHECK_LABEL:
        return test->wants_label;
    default:
        return true;
    }
}

struct epd_check_list epd_test_list_checks(const struct epd_test *test)
{
    struct epd_check_list list = { 0 };
    for (enum epd_check check = 0; check < EPD_CHECK_COUNT; check++) {
        if (!is_wanted(test, check))
            continue;
        list.items[list.count++] = check;
        /* Before it, "vcom" would judge the value that is about to be replaced. */
        if (check == EPD_CHECK_CALIBRATE)
            list.items[list.count++] = EPD_CHECK_VCOM;
    }
    return list;
}

bool epd_test_has_failed(const struct epd_test *test)
{
    bool has_failed = false;
    for (enum epd_check check = 0; check < EPD_CHECK_COUNT; check++)
        has_failed |= test->results[check].verdict == EPD_FAIL;
    return has_failed;
}

struct epd_limit epd_limit_range(double low, double high)
{
    return (struct epd_limit){ .kind = EPD_LIMIT_RANGE, .low = low, .high = high };
}

bool epd_limit_admits(const struct epd_limit *limit, double number)
{
    return limit->kind != EPD_LIMIT_RANGE ||
           (number >= limit->low - EPD_SLACK && number <= limit->high + EPD_SLACK);
}

enum epd_status epd_result_set_text(struct epd_result *result, const char *text)
{
    snprintf(result->text, sizeof result->text, "%.*s", (int)sizeof result->text - 1, text);
    return EPD_OK;
}

enum epd_status epd_result_set_number(struct epd_result *result, enum epd_check check,
                                      double number)
{
    result->is_number = true;
    result->number = number;
    snprintf(result->text, sizeof result->text, "%g %s", number, epd_check_kind(check)->unit);
    return EPD_OK;
}

enum epd_status epd_check_require(enum epd_check check, const struct epd_chip *chip,
                                  struct epd_error *err)
{
    static const enum epd_feature needs[EPD_CHECK_COUNT] = {
        [EPD_CHECK_READ_PATH] = EPD_CAN_STATUS,
        [EPD_CHECK_IDENTITY] = EPD_CAN_STATUS,
        [EPD_CHECK_SUPPLY] = EPD_CAN_STATUS,
        [EPD_CHECK_HIGH_VOLTAGE] = EPD_CAN_STATUS,
        [EPD_CHECK_GLASS] = EPD_CAN_STATUS,
        [EPD_CHECK_TEMPERATURE] = EPD_CAN_TEMP,
        [EPD_CHECK_RAM] = EPD_CAN_RAM_READ,
        [EPD_CHECK_VCOM] = EPD_CAN_VCOM_MEASURE,
        [EPD_CHECK_WAVEFORM_VERSION] = EPD_CAN_OTP_READ,
        [EPD_CHECK_LUT_HASH] = EPD_CAN_LUT_READ,
        [EPD_CHECK_VCOM_MEASURED] = EPD_CAN_VCOM_MEASURE,
    };
    if (!epd_check_reads(check) || (check == EPD_CHECK_VCOM && chip->can[EPD_CAN_VCOM_READ]))
        return EPD_OK;
    EPD_TRY(epd_chip_require(chip, needs[check], err));
    return check == EPD_CHECK_GLASS ? epd_chip_require_crack_detector(chip, err) : EPD_OK;
}

const char *epd_verdict_name(enum epd_verdict verdict)
{
    static const char *const names[] = { "skipped", "pass", "fail", "error" };
    return names[verdict];
}

const char *epd_verdict_title(enum epd_verdict verdict)
{
    static const char *const titles[] = { "SKIPPED", "PASS", "FAIL", "ERROR" };
    return titles[verdict];
}

enum epd_verdict epd_verdict_of(enum epd_status status)
{
    return status == EPD_OK ? EPD_PASS : status == EPD_ERR_VERIFY ? EPD_FAIL : EPD_ERROR;
}
