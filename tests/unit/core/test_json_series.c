#include "epd/json_series.h"
#include "epd/text.h"

#include <criterion/criterion.h>
#include <string.h>

static void expect_as_jansson(struct epd_json_series *series, const char *text)
{
    json_t *got = epd_json_series_parse(series, text), *want = json_loads(text, 0, NULL);
    cr_expect(got == want || json_equal(got, want), "%s", text);
    json_decref(got);
    json_decref(want);
}

Test(json_series, a_record_reads_alike_whichever_came_before)
{
    static const char *const texts[] = {
        "{\"n\":12,\"steps\":[1,{\"a\":\"}\"}]}",
        "{\"n\":123,\"steps\":[12,{\"a\":\"}\"},3]}",
        "{\"n\":12.5,\"steps\":[]}",
        "{\"n\":1,\"n\":[[2],[]]}",
        "{\"n\": 12 , \"steps\": [1, 2]}",
        "{\"\\u006e\":\"\xc3\xa9\\\"steps\\\":[\"}",
        "{\"n\\u0000\":1}",
        "{12:12}",
        "{}",
        "[12]",
    };
    struct epd_json_series series = { 0 };
    for (size_t i = 0; i < EPD_COUNT(texts) * EPD_COUNT(texts); i++) {
        expect_as_jansson(&series, texts[i / EPD_COUNT(texts)]);
        expect_as_jansson(&series, texts[i % EPD_COUNT(texts)]);
    }
    epd_json_series_free(&series);
}

Test(json_series, a_record_that_is_cut_or_changed_borrows_nothing_from_a_whole_one)
{
    static const char whole[] = "{\"n\":-12,\"ok\":true,\"steps\":[{\"v\":1.5},\"x\",7],\"t\":{}}";
    static const char marks[] = ",:[]{}\"\\ 1e\xc3"; /* and the NUL, which cuts it */
    struct epd_json_series series = { 0 };
    for (size_t i = 0; i < strlen(whole) * sizeof marks; i++) {
        char text[sizeof whole];
        memcpy(text, whole, sizeof text);
        text[i / sizeof marks] = marks[i % sizeof marks];
        expect_as_jansson(&series, whole);
        expect_as_jansson(&series, text);
    }
    epd_json_series_free(&series);
}
