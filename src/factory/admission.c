/* What keeps a unit from being tested at all. None of it needs the adapter. */
#include "checks.h"

#include <string.h>
#include <sys/stat.h>

enum epd_status epd_test_check_log(const struct epd_test *test, const char *log_path,
                                   struct epd_error *err)
{
    struct stat info;
    if (test->limits.attempts &&
        (!log_path || (stat(log_path, &info) == 0 && !S_ISREG(info.st_mode))))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the limits have \"attempts\", which are counted from the log; give --log "
                        "a file");
    return EPD_OK;
}

enum epd_status epd_test_admit(const struct epd_test *test, const char *serial,
                               struct epd_error *err)
{
    const struct epd_limits *limits = &test->limits;
    if (!serial && (*limits->serial || limits->attempts))
        return epd_fail(err, EPD_ERR_INPUT, "the limits have \"%s\", so give the unit's --serial",
                        limits->attempts ? "attempts" : "serial");
    if (*limits->serial && !epd_serial_pattern_matches(limits->serial, serial))
        return epd_fail(err, EPD_ERR_REFUSED,
                        "\"%s\" does not match the limits' serial %s, so nothing was tested; scan "
                        "the unit's serial",
                        serial, limits->serial);
    return EPD_OK;
}
