#include "rig.h"

#include "epd/escape.h"

Test(quantity, volts_are_read_as_people_type_them)
{
    static const char *const spellings[] = { "-1.5",        "1.5",    "-1.50V",
                                             "-1500mV",     "-1,5",   "\u22121.5",
                                             "\u20131,5 V", "+1.5 v", " 1500 MV" };
    for (size_t i = 0; i < EPD_COUNT(spellings); i++) {
        double volts = 0;
        cr_expect_eq(epd_vcom_parse(spellings[i], &volts, NULL), EPD_OK, "%s", spellings[i]);
        cr_expect_float_eq(volts, -1.5, 1e-9, "%s", spellings[i]);
    }
}

Test(quantity, what_is_no_voltage_is_refused)
{
    static const char *const texts[] = { "",     "-",     "nan", "inf", "0x3c",
                                         "1.5A", "1.5.0", "--1", "1500" };
    for (size_t i = 0; i < EPD_COUNT(texts); i++) {
        double volts;
        cr_expect_eq(epd_vcom_parse(texts[i], &volts, NULL), EPD_ERR_INPUT, "%s", texts[i]);
    }
}

Test(quantity, a_comma_that_may_mark_thousands_is_refused)
{
    double value;
    struct epd_error err = { "" };
    cr_expect_eq(epd_parse_quantity("2,500", EPD_MILLISECONDS, 0, 1e5, &value, &err),
                 EPD_ERR_INPUT);
    EXPECT_TEXT(err.message, "thousands");
}

Test(quantity, every_kind_of_time_takes_the_same_units)
{
    static const char *const spellings[] = { "1800000000us", "1800000 ms", "1800s", "30m",
                                             "30min",        "30 MIN",     "0,5h" };
    static const enum epd_quantity kinds[] = { EPD_SECONDS, EPD_DURATION, EPD_MILLISECONDS };
    for (size_t k = 0; k < EPD_COUNT(kinds); k++) {
        double value = 0;
        for (size_t i = 0; i < EPD_COUNT(spellings); i++) {
            cr_expect_eq(epd_parse_quantity(spellings[i], kinds[k], 0, 1e9, &value, NULL), EPD_OK);
            cr_expect_float_eq(value, kinds[k] == EPD_MILLISECONDS ? 1.8e6 : 1800, 1e-6, "%s",
                               spellings[i]);
        }
        const bool takes_bare = epd_parse_quantity("7", kinds[k], 0, 1e9, &value, NULL) == EPD_OK;
        cr_expect(kinds[k] == EPD_DURATION ? !takes_bare : takes_bare && value == 7);
    }
}

Test(escape, a_serial_stays_text)
{
    static const struct {
        void (*escape)(struct epd_buffer *out, const char *text);
        const char *expected;
    } cases[] = {
        { epd_escape_xml, "=A&lt;1&gt;&amp;&quot;\u00e9&quot;\ufffd" },
        { epd_escape_csv, "\"'=A<1>&\"\"\u00e9\"\"\ufffd\"" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        struct epd_buffer out = { 0 };
        cases[i].escape(&out, "=A<1>&\"\u00e9\"\xff");
        cr_expect_str_eq(epd_buffer_text(&out), cases[i].expected);
        epd_buffer_free(&out);
    }
}

/* The first test vector of FIPS 180. */
Test(digest, is_sha_256)
{
    cr_expect_str_eq(epd_digest_of("abc", 3).hex,
                     "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

/* The expected words are those of Python's shlex.split. */
Test(shell_words, are_cut_as_a_shell_cuts_them)
{
    char line[] = " show 'a b'\"'\"'#'.png --at 3,4 \"\" \"q\\\"\\n\" x\\ y a#b # 'no\r\n";
    static const char *const words[] = { "show", "a b'#.png", "--at", "3,4",
                                         "",     "q\"\\n",    "x y",  "a#b" };
    char *cursor = line;
    const char *word;
    for (size_t i = 0; i < EPD_COUNT(words); i++) {
        cr_assert_eq(epd_shell_word_next(&cursor, &word, NULL), EPD_OK);
        cr_expect_str_eq(word, words[i]);
    }
    cr_assert_eq(epd_shell_word_next(&cursor, &word, NULL), EPD_OK);
    cr_expect_null(word);
    cursor = (char[]){ "it's" };
    cr_expect_eq(epd_shell_word_next(&cursor, &word, NULL), EPD_ERR_INPUT);
}
