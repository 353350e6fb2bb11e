/* The chip's rules, as far as a script can break them. */
#include "rig.h"

#include "epd/violations.h"

#include <sys/mman.h>
#include <unistd.h>

/* `expected` has each rule with its line, as in "booster-left-on:3 ". */
static void expect_violations(const char *script, const char *expected)
{
    char path[32];
    const int fd = memfd_create("script", 0);
    cr_assert_eq(write(fd, script, strlen(script)), (ssize_t)strlen(script));
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct epd_capture capture;
    json_t *violations = json_array();
    cr_assert_eq(epd_capture_load(path, &(struct epd_capture_options){ 0 }, &capture, NULL),
                 EPD_OK);
    cr_assert_not_null(capture.family);
    cr_assert_eq(epd_violations_find(&capture, NULL, false, violations, NULL), EPD_OK);
    struct epd_buffer found = { 0 };
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);
        epd_buffer_printf(&found, "%s:%d ", epd_json_string(violation, "rule"),
                          (int)json_integer_value(json_object_get(violation, "line")));
    }
    cr_expect_str_eq(epd_buffer_text(&found), expected, "%s gave: %s", script,
                     epd_buffer_text(&found));
    epd_buffer_free(&found);
    json_decref(violations);
    epd_capture_free(&capture);
    close(fd);
}

#define SOLOMON "cmd 3c 05\ncmd 22 f7\n"
#define ULTRACHIP "cmd 50 97\ncmd 04\n"

Test(rules, a_refresh_lasts_until_some_pause)
{
    expect_violations(SOLOMON "cmd 20\ncmd 10 01", "sleep-during-refresh:4 ");
    expect_violations(SOLOMON "cmd 20\ncmd ff\nrst low", "reset-during-refresh:5 ");
    expect_violations(ULTRACHIP "cmd 12\ncmd 02", "command-while-busy:4 ");
    expect_violations(SOLOMON "cmd 20\ndelay 3s\ncmd 10 01", "");
    expect_violations(SOLOMON "cmd 20\nwait idle\ncmd 10 01", "");
    expect_violations(SOLOMON "refresh 20\ncmd 10 01", "");
}

Test(rules, only_a_reset_wakes_a_chip)
{
    expect_violations(SOLOMON "cmd 10 01\ncmd 12\ncmd 11 03", "command-while-asleep:4 ");
    expect_violations(SOLOMON "cmd 10 01\nrst low\nrst high\ncmd 12", "");
    expect_violations(SOLOMON "cmd 10 00\ncmd 12", "");
}

Test(rules, the_booster_runs_for_the_refresh_and_stops_before_sleep)
{
    expect_violations(ULTRACHIP "cmd 02\nrefresh 12", "refresh-without-power:4 ");
    expect_violations(ULTRACHIP "refresh 12\ncmd 07 a5", "booster-left-on:4 ");
    expect_violations("cmd 50 97\ncmd 00 1f\nrefresh 17 a7", "");
    expect_violations(ULTRACHIP "refresh 12", "");
    expect_violations(ULTRACHIP "refresh 12\ncmd 00 1e\ncmd 07 a5", "");
}

Test(rules, the_chips_of_a_pair_may_be_handled_in_turn)
{
    expect_violations(
        ULTRACHIP
        "cs 0\ncmd 12\ncs 1\ncmd 12\nwait idle\ncs 0\ncmd 02\ncmd 07 a5\ncs 1\ncmd 02\ncmd 07 a5",
        "");
    expect_violations(ULTRACHIP "refresh 12\ncs 0\ncmd 02\ncs both\ncmd 07 a5",
                      "booster-left-on:7 ");
}
