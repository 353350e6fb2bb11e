#include "cohort.h"

void epd_cohort_add(struct epd_cohort *cohort, const struct epd_test_mark *test)
{
    struct epd_unit_tally *tally = &cohort->tally;
    if (!test->unit || test->unit != cohort->unit) {
        cohort->unit = test->unit;
        cohort->had_error = false;
        cohort->units.all++;
        *tally = (struct epd_unit_tally){ 0 };
    }
    const bool is_error = test->verdict == EPD_ERROR;
    cohort->units.judged += !is_error && !tally->tests;
    cohort->units.with_failure += test->verdict == EPD_FAIL && tally->tests == tally->passes;
    cohort->units.with_error += is_error && !cohort->had_error;
    cohort->had_error |= is_error;
    epd_yield_add_test(&cohort->yield, test->unit ? tally : NULL, test->verdict, test->time);
}

json_t *epd_verdicts_json(const struct epd_yield *yield)
{
    return json_pack("{sI sI sI sI}", "tests", (json_int_t)epd_yield_tests(yield), "passes",
                     (json_int_t)yield->passed, "failures", (json_int_t)yield->failed, "errors",
                     (json_int_t)yield->errors);
}
