/* What people type for their panels. The wanted panels are model-labelled. */
#include "rig.h"

#include "epd/search.h"

static struct epd_search search_for(const char *typed, struct epd_buffer *names)
{
    struct epd_search search;
    cr_assert_eq(epd_search_run(typed, &(struct epd_watcher){ 0 }, &search, NULL), EPD_OK);
    for (size_t i = 0; i < search.panels.count; i++) {
        char name[EPD_PANEL_NAME_SIZE];
        epd_panel_name(search.panels.paths[i], name);
        epd_buffer_printf(names, "%s%s", i ? " " : "", name);
    }
    return search;
}

/* Each case has the words, the panels in order, the ignored words, and a part of the notes. */
static void expect_cases(const char *const (*cases)[4], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct epd_buffer names = { 0 };
        struct epd_search search = search_for(cases[i][0], &names);
        cr_expect_str_eq(epd_buffer_text(&names), cases[i][1], "%s: %s", cases[i][0],
                         epd_buffer_text(&names));
        cr_expect_str_eq(epd_buffer_text(&search.ignored), cases[i][2] ? cases[i][2] : "");
        if (cases[i][3])
            EXPECT_TEXT(epd_buffer_text(&search.notes), cases[i][3]);
        else
            cr_expect_eq(search.notes.size, 0, "%s", cases[i][0]);
        epd_search_free(&search);
        epd_buffer_free(&names);
    }
}

Test(search, the_words_on_a_box_find_its_panel_and_the_others_are_named)
{
    static const char *const cases[][4] = {
        { "2.13inch e-Paper HAT (D)", "waveshare-2in13d" },
        { "Waveshare 4 inch Spectra 6 (E6) full color", "waveshare-4in0e" },
        { "waveshare 2.13 HAT V4 Rev 2.1 for Pi", "waveshare-2in13-v4 waveshare-2in13b-v4",
          "Rev 2.1\nPi\n" },
        { "Waveshare 4.2 V2 black and white", "waveshare-4in2-v2" },
        { "7.50in-bV3", "waveshare-7in5b-v2" },
        { "2.13in-ttgo-b74", "gooddisplay-gdem0213b74" },
        { "weact 296 x 128 b/w/r", "gooddisplay-gdem029c90" },
        { "Waveshare 5.7\" 7-colour", "waveshare-5in65f" },
        { "Waveshare 6 inch HD", "" },
    };
    expect_cases(cases, EPD_COUNT(cases));
}

Test(search, a_part_number_that_only_resembles_one_is_no_match)
{
    static const char *const cases[][4] = {
        { "GDEY0266F51", "gooddisplay-gdey0266f51" },
        { "GDEY0266T90H", "gooddisplay-gdey0266t90h" },
        { "gdey042t81-FL02", "gooddisplay-gdey042t81", "FL02\n" },
        { "GDEW0213T5", "", NULL, "only resembles GDEW0213T5D" },
        { "Good Display 2.66 GDEY0266T91", "", NULL, "(gooddisplay-gdey0266t90, 152x296)" },
        { "DEPG0213BNS800F41", "dke-depg0213bn" },
        { "DEPG0213BNS75A", "", NULL, "only resembles DEPG0213BN" },
    };
    expect_cases(cases, EPD_COUNT(cases));
}

Test(search, any_number_of_a_type_finds_it_or_says_why_not)
{
    static const char *const cases[][4] = {
        { "SE2266JS0C5", "pervasive-e2266js0c1" },
        { "EPD_290_KS_0F", "pervasive-e2290ks0f1" },
        { "E2154KS0C1", "", NULL, "read from the panel's OTP" },
        { "CE2741CS0B2", "", NULL, "fixed values" },
        { "E2417CS051", "", NULL, "driver codes 05 and 08" },
    };
    expect_cases(cases, EPD_COUNT(cases));
}

Test(search, a_board_gives_what_its_firmware_drives)
{
    static const char *const cases[][4] = {
        { "Watchy", "gooddisplay-gdeh0154d67" },
        { "MagTag", "gooddisplay-gdem029t94", NULL, "IL0373" },
        { "Xteink X4", "gooddisplay-gdeq0426t82" },
        { "Xteink X3", "", NULL, "792x528" },
    };
    expect_cases(cases, EPD_COUNT(cases));
}
