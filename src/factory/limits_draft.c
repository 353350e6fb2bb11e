/* Drafts a limits file from the results of a good unit. */
#include "checks.h"

#include <math.h>
#include <stdio.h>

static struct epd_limit draft_limit(enum epd_check check, const struct epd_test *test)
{
    const double vcom_margin = 0.2, refresh_share = 0.25, room_margin = 10;
    const struct epd_result *result = &test->results[check];
    struct epd_limit limit = test->limits.of[check];
    if (epd_check_is_vcom(check))
        return epd_limit_range(result->number - vcom_margin, fmin(result->number + vcom_margin, 0));
    if (check == EPD_CHECK_REFRESH)
        return epd_limit_range(floor(result->number * (1 - refresh_share)),
                               ceil(result->number * (1 + refresh_share)));
    if (check == EPD_CHECK_TEMPERATURE && limit.kind == EPD_LIMIT_NONE)
        return epd_limit_range(floor(result->number - room_margin),
                               ceil(result->number + room_margin));
    if (!result->is_number) {
        limit.kind = EPD_LIMIT_ONE_OF;
        snprintf(limit.expected, sizeof limit.expected, "%s", result->text);
    }
    return limit;
}

static void flag_default_vcom(const struct epd_test *test, const struct epd_model *model,
                              struct epd_buffer *out)
{
    epd_buffer_printf(out, "# This VCOM is only the chip's default, and was not measured.\n");
    epd_warn(test->unit.watcher,
             "the drafted vcom of %s is only the chip's default, which says nothing about the "
             "glass%s",
             test->results[EPD_CHECK_VCOM].text,
             model->chip.can[EPD_CAN_VCOM_MEASURE]
                 ? "; to draft from a measurement, add --calibrate set and a --serial"
                 : "");
}

static void draft_vcom_default(const struct epd_limit *found, struct epd_buffer *out)
{
    epd_buffer_printf(
        out, "\n# What new units hold. Any other VCOM within the limits is not burnt over.\n%-17s ",
        EPD_VCOM_DEFAULT_KEY);
    if (found->low == 0)
        epd_buffer_printf(out, "blank\n");
    else
        epd_buffer_printf(out, "%g V\n", found->low);
}

void epd_test_draft_limits(const struct epd_test *test, const struct epd_model *model,
                           struct epd_buffer *out)
{
    epd_buffer_printf(out,
                      "# Drafted from one unit; widen or narrow the ranges once you have seen "
                      "more.\nformat %d\npanel \"",
                      EPD_LIMITS_FORMAT);
    epd_buffer_printf(out, "%s\"\n\n", epd_limits_mask_name(model->name).text);
    if (*test->limits.serial)
        epd_buffer_printf(out, "%-17s \"%s\"\n", "serial", test->limits.serial);
    if (test->limits.attempts)
        epd_buffer_printf(out, "%-17s %u\n", "attempts", test->limits.attempts);
    const struct epd_check_list list = epd_test_list_checks(test);
    for (size_t i = 0; i < list.count; i++) {
        const enum epd_check check = list.items[i];
        const struct epd_result *result = &test->results[check];
        if (test->limits.of[check].kind == EPD_LIMIT_SKIP)
            epd_buffer_printf(out, "%-17s skip\n", epd_check_names[check]);
        if (result->verdict != EPD_PASS || epd_check_kind(check)->is_option)
            continue;
        if (check == EPD_CHECK_VCOM && test->vcom_is_default)
            flag_default_vcom(test, model, out);
        const struct epd_limit limit = draft_limit(check, test);
        epd_buffer_printf(out, "%-17s ", epd_check_names[check]);
        epd_limit_describe(check, &limit, out);
        if (result->is_number)
            epd_buffer_printf(out, "   # this unit: %s%s%s", result->text,
                              *result->remark.message ? ", " : "", result->remark.message);
        epd_buffer_printf(out, "\n");
    }
    if (test->found_default.kind == EPD_LIMIT_RANGE)
        draft_vcom_default(&test->found_default, out);
}
