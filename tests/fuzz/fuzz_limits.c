/* Whatever is accepted must hold only limits that can be met. */
#include "fuzz.h"

#include "epd/factory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct epd_text text = { 0 };
    struct epd_test test = { 0 };
    struct epd_error err = { "" };
    epd_limits_default(some_model(), &test.limits);
    if (is_accepted(epd_text_parse("limits", data, size, &text, &err), &err) &&
        is_accepted(epd_limits_parse(&text, some_model(), &test.limits, &err), &err)) {
        for (const struct epd_limit *limit = test.limits.of;
             limit < test.limits.of + EPD_CHECK_COUNT; limit++)
            if (!(limit->low <= limit->high) ||
                (limit->kind == EPD_LIMIT_ONE_OF && !limit->expected[0]))
                abort();
        (void)epd_test_check_serial(&test, "S001", NULL);
        json_decref(epd_record_steps(&test));
    }
    epd_text_free(&text);
    return 0;
}
