/* Whatever is accepted as a log must give figures that add up, and a page. */
#include "fuzz.h"

#include "epd/report.h"

#include <string.h>

static json_int_t count_of(const json_t *summary, const char *key)
{
    return json_integer_value(json_object_get(summary, key));
}

static void check(const json_t *summary)
{
    struct epd_buffer page = { 0 };
    if (!summary || count_of(summary, "tests") > count_of(summary, "records") ||
        count_of(summary, "final_pass_units") > count_of(summary, "units") ||
        count_of(summary, "units") > count_of(summary, "passes") + count_of(summary, "failures"))
        abort();
    epd_report_write_page(summary, &page);
    const char *text = epd_buffer_text(&page);
    if (page.failed || strstr(text, "<script") || strstr(text, "nan%'") || strstr(text, "inf%'"))
        abort();
    epd_buffer_free(&page);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct epd_report_filter filter = { .takes_simulated = true };
    struct epd_error err = { "" };
    struct epd_report *report = epd_report_create(&filter, NULL);
    char path[32];
    const int fd = as_file(data, size, path);
    if (is_accepted(epd_report_add_file(report, path, &err), &err)) {
        json_t *summary = epd_report_summarise(report);
        check(summary);
        json_decref(summary);
    }
    close(fd);
    epd_report_free(report);
    return 0;
}
