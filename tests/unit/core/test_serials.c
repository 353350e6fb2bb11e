#include "rig.h"

#include "factory/checks.h"
#include "factory/station/scanner.h"

Test(serial, loses_an_aim_prefix_and_nothing_else)
{
    static const char *const cases[][2] = { { "]C0S001", "S001" }, { " ]d2 01\r", "01" },
                                            { "]QAS", "S" },       { "]1S", "]1S" },
                                            { "S]C01", "S]C01" },  { "]C", "]C" } };
    char serial[EPD_IDENTIFIER_SIZE];
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        cr_assert_eq(epd_identifier_take(cases[i][0], false, serial, NULL), EPD_OK);
        cr_expect_str_eq(serial, cases[i][1]);
    }
    cr_expect_eq(epd_identifier_take("]C0", false, serial, NULL), EPD_ERR_INPUT);
}

/* The expected values are those of grep -Ex. */
Test(serial, a_pattern_must_match_all_of_it)
{
    static const struct {
        const char *text, *serial;
        bool matches;
    } cases[] = {
        { "S[0-9]{3}", "S001", true },
        { "S[0-9]{3}", "S0011", false },
        { "S[0-9]{3}", "xS001", false },
        { "^S[0-9]{3}$", "S001", true },
        { "A|AB", "AB", true },
        { "A|B", "AB", false },
        { "s1", "S1", false },
        { "\"#.\"", "#\u00e9", true },
        { "[]{[:digit:]]+\\.", "]{1.", true },
    };
    char pattern[EPD_MAX_PATTERN_BYTES + 1];
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        cr_assert_eq(epd_serial_pattern_take(cases[i].text, pattern, NULL), EPD_OK, "%zu", i);
        cr_expect_eq(epd_serial_pattern_matches(pattern, cases[i].serial), cases[i].matches, "%zu",
                     i);
    }
}

Test(serial, a_pattern_that_is_unclear_or_explosive_is_refused)
{
    static const char *const texts[] = { "",
                                         "\"\"",
                                         "S\\d+",
                                         "(a)\\1",
                                         "S[0-9",
                                         "(S",
                                         "((a{99}){99}){99}",
                                         "a{1,999}{1,999}",
                                         "a++++++++++++" };
    char pattern[EPD_MAX_PATTERN_BYTES + 1];
    for (size_t i = 0; i < EPD_COUNT(texts); i++)
        cr_expect_eq(epd_serial_pattern_take(texts[i], pattern, NULL), EPD_ERR_INPUT, "%s",
                     texts[i]);
}

Test(tags, are_limited_and_a_change_leaves_earlier_owners_theirs)
{
    struct epd_tag tag;
    json_t *tags = NULL;
    cr_assert_eq(epd_tag_parse(" lot = a=b ", &tag, NULL), EPD_OK);
    cr_assert_eq(epd_tags_set(&tags, &tag, NULL), EPD_OK);
    json_t *earlier = json_incref(tags);
    for (int letter = 'a'; letter <= 'p'; letter++) {
        tag = (struct epd_tag){ .key = { (char)letter } };
        cr_expect_eq(epd_tags_set(&tags, &tag, NULL), letter < 'p' ? EPD_OK : EPD_ERR_INPUT);
    }
    cr_expect_eq(json_object_size(earlier), 1);
    cr_expect_str_eq(epd_json_string(earlier, "lot"), "a=b");
    json_decref(earlier);
    json_decref(tags);
    cr_expect_eq(epd_tag_parse("=1", &tag, NULL), EPD_ERR_INPUT);
    cr_expect_eq(epd_tag_parse("a=\xe9", &tag, NULL), EPD_ERR_INPUT);
    cr_expect_eq(epd_tag_parse("a=1\t2", &tag, NULL), EPD_ERR_INPUT);
}

Test(printed_vcom, is_taken_only_where_it_is_clear)
{
    static const char *const clear[] = { "-1.50", "1.50",    "-1,50",      "-1.50V",
                                         "1,5 v", "-1500mV", "\u22121.500" };
    static const char *const unclear[] = { "",      "-",     "2",       "150",      "-150",
                                           "1500",  "1,500", "-1,500V", "+1.50",    "-1.",
                                           "1.5.0", "1.5e0", "1 50",    "1.5A",     "S1.5",
                                           "--1.5", "-1.5-", "nan",     "1.50 1.60" };
    double volts;
    for (size_t i = 0; i < EPD_COUNT(clear); i++) {
        cr_expect_eq(epd_printed_vcom_parse(clear[i], &volts, NULL), EPD_OK, "%s", clear[i]);
        cr_expect_float_eq(volts, -1.5, 1e-9, "%s", clear[i]);
    }
    for (size_t i = 0; i < EPD_COUNT(unclear); i++)
        cr_expect_eq(epd_printed_vcom_parse(unclear[i], &volts, NULL), EPD_ERR_INPUT, "%s",
                     unclear[i]);
}

/* Each unit is "FIXTURE:SERIAL:VOLTS", a bad scan "bad", and a unit left half scanned "half". */
static void expect_scans(enum epd_scan_order order, const char *input, const char *expected)
{
    static const struct epd_fixture_list fixtures = { 2, { { .name = "A" }, { .name = "B" } } };
    static const struct epd_test test = { .wants_look = true };
    struct epd_scanner scanner = { .fixtures = &fixtures, .test = &test, .order = order };
    struct epd_buffer found = { 0 };
    for (const char *at = input; *at; at++) {
        struct epd_scan scan;
        const enum epd_scan_kind kind = epd_scanner_feed(&scanner, *at, &scan);
        epd_buffer_printf(&found, "%s%s", *scan.dropped.message ? "half " : "",
                          kind == EPD_SCAN_BAD      ? "bad "
                          : kind == EPD_SCAN_ANSWER ? "answer "
                                                    : "");
        if (kind == EPD_SCAN_UNIT)
            epd_buffer_printf(&found, "%s:%s:%g ", fixtures.items[scan.fixture].name, scan.text,
                              scan.volts);
    }
    cr_expect_str_eq(epd_buffer_text(&found), expected, "%s gave %s", input,
                     epd_buffer_text(&found));
    epd_buffer_free(&found);
}

Test(scanner, takes_two_fields_on_one_line_or_on_several)
{
    expect_scans(EPD_SCAN_SERIAL_VCOM, "A S1 -1.50\nB\nS2\n1,6\nA S3\r\n-1.7 V\r\nB y\n",
                 "A:S1:-1.5 B:S2:-1.6 A:S3:-1.7 answer ");
    expect_scans(EPD_SCAN_VCOM_SERIAL, "]C0A\t]C0-1.5 V\t]C0V1\nB -1.6\n12\n",
                 "A:V1:-1.5 B:12:-1.6 ");
}

Test(scanner, never_gives_one_unit_the_field_of_another)
{
    expect_scans(EPD_SCAN_SERIAL_VCOM, "A S1\nB S2\n-1.6\n", "half B:S2:-1.6 ");
    expect_scans(EPD_SCAN_SERIAL_VCOM, "A S1\nA\n-1.6\n", "half bad ");
    expect_scans(EPD_SCAN_SERIAL_VCOM, "A S1\nS2\n-1.6\n", "bad bad ");
    expect_scans(EPD_SCAN_SERIAL_VCOM, "A 1.5 S1\nA S 2\nA S1 -1.5 -1.6\n", "bad bad bad ");
}

Test(scanner, a_stray_vcom_is_no_part_of_a_serial)
{
    expect_scans(EPD_SCAN_SERIAL, "A S1 -1.52\nA\n1,5V\nA rev 1.2\nA S-1.5\nA -5\n",
                 "bad bad A:rev 1.2:0 A:S-1.5:0 A:-5:0 ");
}

Test(scanner, the_name_of_a_missing_fixture_is_no_serial)
{
    expect_scans(EPD_SCAN_SERIAL, "A\nC\nA C\nA\n7\nA\nC1\nA\ny\n",
                 "bad A:C:0 A:7:0 A:C1:0 answer ");
}
