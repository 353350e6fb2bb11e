#include "epd/yield.h"

#include <math.h>

/* A `weight` of -1 takes the unit out again. */
static void weigh(struct epd_yield *yield, const struct epd_unit_tally *unit, size_t weight)
{
    yield->units += weight * (unit->tests > 0);
    yield->passed_first += weight * unit->passed_first;
    yield->passed_last += weight * unit->passed_last;
    yield->retested += weight * (unit->tests > 1);
    yield->passed_twice += weight * (unit->passes > 1);
}

void epd_yield_add_unit(struct epd_yield *yield, const struct epd_unit_tally *unit)
{
    weigh(yield, unit, 1);
}

void epd_yield_add_test(struct epd_yield *yield, struct epd_unit_tally *unit,
                        enum epd_verdict verdict, uint32_t time)
{
    const bool has_passed = verdict == EPD_PASS;
    yield->passed += has_passed;
    yield->failed += verdict == EPD_FAIL;
    yield->errors += verdict == EPD_ERROR;
    if (!unit || verdict == EPD_ERROR)
        return;
    weigh(yield, unit, (size_t)-1);
    if (!unit->tests || time < unit->first_time) {
        unit->first_time = time;
        unit->passed_first = has_passed;
    }
    if (time >= unit->last_time) {
        unit->last_time = time;
        unit->passed_last = has_passed;
    }
    unit->tests++;
    unit->passes += has_passed;
    weigh(yield, unit, 1);
}

size_t epd_yield_tests(const struct epd_yield *yield)
{
    return yield->passed + yield->failed + yield->errors;
}

double epd_share(size_t part, size_t whole)
{
    return whole ? (double)part / (double)whole : NAN;
}

json_t *epd_share_json(size_t part, size_t whole)
{
    return whole ? json_real(epd_share(part, whole)) : json_null();
}
