#include "rig.h"

#include "epd/yield.h"

#include <math.h>

Test(yield, first_and_last_go_by_time_whatever_the_order_of_reading)
{
    struct epd_yield yield = { 0 };
    struct epd_unit_tally mended = { 0 }, twin = { 0 };
    epd_yield_add_test(&yield, &mended, EPD_PASS, 20);
    epd_yield_add_test(&yield, &mended, EPD_FAIL, 10);
    epd_yield_add_test(&yield, &twin, EPD_PASS, 5);
    epd_yield_add_test(&yield, &twin, EPD_PASS, 5);
    epd_yield_add_test(&yield, &twin, EPD_FAIL, 5);
    cr_expect(!mended.passed_first && mended.passed_last && twin.passed_first && !twin.passed_last);
    cr_expect(yield.units == 2 && yield.passed_first == 1 && yield.passed_last == 1);
    cr_expect(yield.retested == 2 && yield.passed_twice == 1);
}

Test(yield, an_error_or_a_test_without_a_serial_counts_for_no_unit)
{
    struct epd_yield yield = { 0 };
    struct epd_unit_tally unit = { 0 };
    epd_yield_add_test(&yield, &unit, EPD_ERROR, 1);
    epd_yield_add_test(&yield, NULL, EPD_FAIL, 2);
    cr_expect(epd_yield_tests(&yield) == 2 && yield.errors == 1 && yield.failed == 1);
    cr_expect(isnan(epd_share(yield.passed_last, yield.units)));
}
