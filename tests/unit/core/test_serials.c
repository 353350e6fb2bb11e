#include "rig.h"

#include "factory/checks.h"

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
