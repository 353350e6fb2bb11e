#include "rig.h"

#define PARENT "format 1\ninherit winstar-waa0213a2\n"

static void expect_refusal(const char *text, const char *place, const char *remedy)
{
    struct epd_model *model = NULL;
    struct epd_error err = { "" };
    cr_expect_eq(rig_try_model(text, strlen(text), &model, &err), EPD_ERR_INPUT, "accepted: %s",
                 text);
    EXPECT_TEXT(err.message, place);
    EXPECT_TEXT(err.message, remedy);
    epd_model_free(model);
}

Test(descriptor, a_mistake_gets_file_line_and_remedy)
{
    static const char *const cases[][3] = {
        { "", "mine.panel:1:", "format 1" },
        { "format 2\n", "mine.panel:1:", "upgrade" },
        { "format 1\n", "mine.panel:1:", "inherit ssd1680" },
        { "format 1\ninherit ssd1680\n", "mine.panel:1:", "\"size\"" },
        { "format 1\n\ninherit nothing\n", "mine.panel:3:", "epdctl panels" },
        { PARENT "inherit uc8151", "mine.panel:3:", "keep one" },
        { PARENT "film mauve", "mine.panel:3:", "no film" },
        { PARENT "film red\nfilm yellow", "mine.panel:4:", "keep one film line" },
        { PARENT "film /dev/null", "/dev/null:1:", "format 1" },
        { PARENT "sise 10x10", "mine.panel:3:", "did you mean \"size\"" },
        { PARENT "size", "mine.panel:3:", "size 122x250" },
        { PARENT "size 0x250", "mine.panel:3:", "1 to 4096" },
        { PARENT "size 122x4097", "mine.panel:3:", "1 to 4096" },
        { PARENT "size 122", "mine.panel:3:", "height" },
        { PARENT "ram-width 64", "mine.panel:3:", "at least 122" },
        { PARENT "inks black red", "mine.panel:3:", "list both" },
        { PARENT "inks black white red", "ssd1680.controller:", "do not tell white from red" },
        { PARENT "inks black white blue", "ssd16xx.controller:", "no code for blue" },
        { PARENT "ink-color red #a02020", "mine.panel:3:", "without a #" },
        { PARENT "plane bw black=0 white=10", "mine.panel:3:", "binary" },
        { PARENT "plane bw black=1 white=1",
          "ssd1680.controller:", "do not tell black from white" },
        { PARENT "busy sometimes", "mine.panel:3:", "low or high" },
        { PARENT "timeout 10", "mine.panel:3:", "unit" },
        { PARENT "vcom-scale 78=-3V 08=-0.2V", "mine.panel:3:", "higher" },
        { PARENT "can otp-program", "mine.panel:3:", "remove" },
        { PARENT "field x 0 1", "mine.panel:3:", "must follow its" },
        { PARENT "cmd 12", "mine.panel:3:", "[init]" },
        { PARENT "[init", "mine.panel:3:", "[mode full]" },
        { PARENT "[mode slow]", "mine.panel:3:", "gray4" },
        { PARENT "[init]\n[init]", "mine.panel:4:", "line 3" },
        { PARENT "[init]\ncmd 01 100", "mine.panel:4:", "00 to ff" },
        { PARENT "[init]\ndo init", "mine.panel:4:", "does not use itself" },
        { PARENT "[init]\nsend 24 bw", "mine.panel:4:", "mode" },
        { PARENT "[init]\nread 22 1", "mine.panel:4:", "write-only" },
        { PARENT "[unused]\ncmd 01 zz", "mine.panel:4:", "hex" },
        { PARENT "[off]", "mine.panel:1:", "booster off" },
        { PARENT "[mode full]\nsend 24 bw\ncmd 20", "mine.panel:3:", "\"refresh\"" },
        { PARENT "[mode full]\nsend 24 bw old\nrefresh 20", "mine.panel:4:", "remove \"old\"" },
        { PARENT "[mode full]\nrefresh 20\nsend 24 bw", "mine.panel:3:", "send 24 bw" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++)
        expect_refusal(cases[i][0], cases[i][1], cases[i][2]);
}

Test(descriptor, sections_that_multiply_are_refused_at_the_limit_of_steps)
{
    struct epd_buffer text = { 0 };
    epd_buffer_printf(&text, PARENT "[s0]\ndelay 1ms\n");
    for (int level = 1; level < 7; level++) {
        epd_buffer_printf(&text, "[s%d]\n", level);
        for (int i = 0; i < 100; i++)
            epd_buffer_printf(&text, "do s%d\n", level - 1);
    }
    expect_refusal(epd_buffer_text(&text), "mine.panel:", "200000 steps");
    epd_buffer_free(&text);
}

static void expect_plain_meaning(const void *content, size_t size)
{
    struct epd_model *model = NULL;
    struct epd_error err = { "" };
    cr_assert_eq(rig_try_model(content, size, &model, &err), EPD_OK, "%s", err.message);
    cr_expect(model->glass.width == 96 && model->glass.height == 300);
    cr_assert_eq(model->chip.init.count, 1);
    const struct epd_step *step = model->chip.init.steps;
    cr_expect(step->opcode == 0x3c && step->data.size == 3);
    cr_expect_arr_eq(step->data.bytes, "\xaf\x2b\x01", 3);
    epd_model_free(model);
}

Test(descriptor, files_work_as_people_save_them)
{
    static const char *const spellings[] = {
        "format 1\ninherit ssd1680\nsize 96x300\n[init]\ncmd 3c af {height-1:le16}",
        "\xef\xbb\xbf"
        "format 1\r\ninherit ssd1680\r\nsize 96 x 300\r\n[init]\r\ncmd 3c af 2b 01\r\n",
        "FORMAT\t1\nINHERIT\tSSD1680\nSIZE\t96X300\n[INIT]\n\tCMD\tBORDER\tAF\t2B\t01",
        "format = 1\rinherit: ssd1680\rsize = 96\xc3\x97"
        "300\r[ init ]\rcmd 0x3C, 0xAF, 0x2b,0x1, // C",
        "format 1\ninherit ssd1680\nsize 96*300 # \xe9\n[init]\ncmd 3Ch 0AFh\ndata 2bh\xc2\xa0"
        "01H",
    };
    for (size_t i = 0; i < EPD_COUNT(spellings); i++)
        expect_plain_meaning(spellings[i], strlen(spellings[i]));

    for (int is_big_endian = 0; is_big_endian < 2; is_big_endian++) {
        struct epd_buffer wide = { 0 };
        epd_buffer_append(&wide, is_big_endian ? "\xfe\xff" : "\xff\xfe", 2);
        for (const char *letter = spellings[0]; *letter; letter++)
            epd_buffer_append(&wide,
                              is_big_endian ? (char[]){ 0, *letter } : (char[]){ *letter, 0 }, 2);
        expect_plain_meaning(wide.bytes, wide.size);
        epd_buffer_free(&wide);
    }
}

Test(descriptor, a_child_removes_a_mode_but_never_a_guard)
{
    struct epd_model *model = rig_model(PARENT "burn 77\n[mode fast]\n");
    cr_expect(!epd_model_has_mode(model, EPD_MODE_FAST) &&
              epd_model_has_mode(model, EPD_MODE_PARTIAL));
    cr_expect(model->chip.burns[0x77] && model->chip.burns[0x2a]);
    cr_expect_eq(model->alias_count, 0);
    epd_model_free(model);
}

Test(descriptor, a_film_overrides_the_parent_and_yields_to_the_file_that_names_it)
{
    struct epd_model *model =
        rig_model("format 1\ninherit waveshare-2in9bc\nink-color white 010203\nfilm yellow\n");
    const struct epd_palette *palette = &model->glass.pigments;
    cr_expect(epd_palette_has(palette, EPD_INK_YELLOW) && !epd_palette_has(palette, EPD_INK_RED));
    cr_expect_eq(palette->measured[EPD_INK_BLACK].r, 0x0a);
    cr_expect_eq(palette->measured[EPD_INK_WHITE].b, 3);
    epd_model_free(model);
}

Test(descriptor, the_hash_follows_values_and_ignores_comments)
{
    struct epd_model *models[] = { rig_model(PARENT "timeout 9s"),
                                   rig_model(PARENT "\r\n# slow\r\n  timeout 9s # why\r\n"),
                                   rig_model(PARENT "timeout 8s") };
    cr_expect_str_eq(epd_model_digest(models[0]).hex, epd_model_digest(models[1]).hex);
    cr_expect_str_neq(epd_model_digest(models[0]).hex, epd_model_digest(models[2]).hex);
    for (size_t i = 0; i < EPD_COUNT(models); i++)
        epd_model_free(models[i]);
}

/* From each chip's table of VCOM codes. */
Test(descriptor, vcom_codes_follow_the_datasheets)
{
    static const struct {
        const char *panel;
        double volts;
        int code;
    } cases[] = {
        { "winstar-waa0213a2", -0.2, 0x08 },   { "winstar-waa0213a2", -1.5, 0x3c },
        { "winstar-waa0213a2", -3.0, 0x78 },   { "winstar-waa0213a2", -3.1, -1 },
        { "winstar-waa0213a2", -0.1, -1 },     { "waveshare-2in13-v1", -0.2, 0x0f },
        { "waveshare-2in13-v1", -2.6, 0x87 },  { "waveshare-2in13-v1", -3.26, 0xa8 },
        { "waveshare-2in13-v1", -3.3, -1 },    { "waveshare-2in13d", -0.1, 0x00 },
        { "waveshare-2in13d", -1.0, 0x12 },    { "waveshare-2in13d", -3.0, 0x3a },
        { "waveshare-1in54b-v1", -1.4, 0x0e }, { "waveshare-1in54b-v1", -3.0, 0x1e },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        struct epd_model *model = NULL;
        uint8_t code;
        cr_assert_eq(epd_model_load(cases[i].panel, &model, NULL), EPD_OK);
        const bool fits = epd_chip_vcom_code(&model->chip, cases[i].volts, &code, NULL) == EPD_OK;
        cr_expect_eq(fits ? code : -1, cases[i].code, "%s, %g V", cases[i].panel, cases[i].volts);
        epd_model_free(model);
    }
}
