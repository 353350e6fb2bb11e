#include "rig.h"

#include "lut/layout.h"

#include <math.h>

static struct epd_waveform decode(const char *panel, enum epd_mode_kind mode, struct epd_lut *lut)
{
    struct epd_model *model = NULL;
    struct epd_waveform waveform;
    cr_assert_eq(epd_model_load(panel, &model, NULL), EPD_OK);
    cr_assert(epd_lut_extract(model->chip.lut_layout, &model->modes[mode].script, lut));
    epd_model_free(model);
    epd_lut_decode(lut, &waveform);
    return waveform;
}

/* The frames follow from the datasheets' layouts. The times are those that GxEPD2's
 * author measured on glass, which include a little for power and closing frames. */
Test(lut, all_four_layouts_give_their_frames_time_and_balance)
{
    static const struct {
        const char *panel;
        enum epd_mode_kind mode;
        int frames, measured_ms;
        bool balanced;
    } cases[] = {
        { "dke-depg0213bn", EPD_MODE_GRAY4, 262, 5390, true },
        { "dke-depg0213bn", EPD_MODE_PARTIAL, 16, 0, false },
        { "waveshare-2in13-v1", EPD_MODE_FULL, 241, 3880, true },
        { "waveshare-2in13-v1", EPD_MODE_PARTIAL, 16, 270, false },
        { "waveshare-2in13d", EPD_MODE_FULL, 152, 0, true },
        { "waveshare-2in13d", EPD_MODE_GRAY4, 100, 0, true },
        { "waveshare-1in54b-v1", EPD_MODE_FULL, 534 + 457, 7140, false },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        struct epd_lut lut;
        const struct epd_waveform waveform = decode(cases[i].panel, cases[i].mode, &lut);
        cr_expect_eq(waveform.frames, cases[i].frames, "case %zu: %ld", i, waveform.frames);
        cr_expect_eq(waveform.verdict == EPD_BALANCED, cases[i].balanced, "case %zu", i);
        if (cases[i].measured_ms)
            cr_expect_float_eq(waveform.duration_ms / cases[i].measured_ms, 1, 0.06, "case %zu: %g",
                               i, waveform.duration_ms);
    }
}

static uint8_t random_byte(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return (uint8_t)(*seed >> 24);
}

/* Any of its commands in any length, with `density` of 256 bytes other than zero. */
static struct epd_lut make_random(const struct epd_lut_layout *layout, unsigned density,
                                  uint32_t *seed)
{
    struct epd_lut lut = { .layout = layout };
    for (const struct epd_lut_slot *slot = layout->slots; slot->name; slot++) {
        const bool is_needed =
            slot < layout->slots + layout->table_count && slot->need != EPD_LUT_OPTIONAL;
        if (!is_needed && random_byte(seed) < 64)
            continue;
        uint8_t bytes[EPD_LUT_TABLE_BYTES];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = random_byte(seed) < density ? random_byte(seed) : 0;
        const size_t size = slot->least + random_byte(seed) % (slot->most - slot->least + 1);
        cr_assert_eq(epd_lut_set(&lut, slot->opcode, bytes, size, NULL), EPD_OK);
    }
    return lut;
}

Test(lut, any_bytes_of_any_layout_go_to_phases_and_back)
{
    uint32_t seed = 1;
    for (size_t i = 0; epd_lut_layout_at(i); i++) {
        for (unsigned density = 0; density <= 256; density += 8) {
            const struct epd_lut lut = make_random(epd_lut_layout_at(i), density, &seed);
            struct epd_lut back;
            struct epd_buffer text = { 0 };
            struct epd_error err = { "" };
            epd_lut_write(&lut, EPD_LUT_AS_PHASES, "a.phases", "title", &text);
            cr_assert_eq(epd_lut_parse("a.phases", &text, NULL, NULL, NULL, &back, &err), EPD_OK,
                         "%s\n%s", err.message, epd_buffer_text(&text));
            cr_assert(epd_lut_equal(&lut, &back), "%s", epd_buffer_text(&text));
            for (size_t k = 0; k < lut.count; k++)
                cr_assert_eq(lut.tables[k].size, back.tables[k].size, "%s", epd_buffer_text(&text));
            epd_buffer_free(&text);
        }
    }
}

/* A LUT file is read without a controller file, so the layouts have these tables too. */
Test(lut, the_vcom_of_a_layout_lies_on_the_line_of_its_controller_file)
{
    for (size_t i = 0; epd_lut_layout_at(i); i++) {
        const struct epd_lut_layout *layout = epd_lut_layout_at(i);
        struct epd_model *model = NULL;
        cr_assert_eq(epd_controller_file_load(epd_lut_layout_controller(layout), &model, NULL),
                     EPD_OK);
        for (const struct epd_lut_quantity *quantity = layout->quantities; quantity->name;
             quantity++) {
            const struct epd_vcom_scale *scale = &model->chip.vcom;
            for (unsigned code = 0; code < 256 && strcmp(quantity->name, "vcom") == 0; code++) {
                const double volts = epd_quantity_value(quantity, code);
                cr_assert_eq(!isnan(volts), code >= scale->least && code <= scale->most, "%s %02x",
                             layout->name, code);
                if (!isnan(volts))
                    cr_assert_float_eq(volts, scale->volts_at_zero + scale->volts_per_code * code,
                                       1e-6);
            }
        }
        epd_model_free(model);
    }
}

Test(lut, text_and_raw_files_read_back)
{
    static const char *const panels[] = { "waveshare-2in13-v1", "waveshare-2in13d",
                                          "dke-depg0213bn", "waveshare-1in54b-v1" };
    for (size_t i = 0; i < EPD_COUNT(panels); i++) {
        struct epd_lut lut, from_text, from_raw;
        struct epd_buffer text = { 0 }, raw = { 0 };
        decode(panels[i], i < 3 ? EPD_MODE_PARTIAL : EPD_MODE_FULL, &lut);
        epd_lut_write_text(&lut, "a title\ncmd 36", &text);
        epd_lut_write_raw(&lut, &raw);
        cr_assert_eq(epd_lut_parse("a.lut", &text, NULL, NULL, NULL, &from_text, NULL), EPD_OK);
        cr_assert_eq(epd_lut_parse("a.bin", &raw, NULL, NULL, NULL, &from_raw, NULL), EPD_OK);
        cr_expect(epd_lut_equal(&lut, &from_text));
        cr_expect_eq(from_raw.layout, lut.layout);
        cr_expect_str_eq(epd_lut_digest(&from_raw).hex, epd_lut_digest(&lut).hex);
        epd_buffer_free(&text);
        epd_buffer_free(&raw);
    }
}

Test(lut, a_file_carries_nothing_but_its_tables)
{
    static const char *const texts[] = {
        "layout ssd1680\ncmd 32 00*153\ncmd 36",  "layout ssd1680\ncmd 32 00*152",
        "layout ssd1680\ncmd 32 00*153\nrst low", "layout uc8151\ncmd 20 00*44",
        "format 2\nlayout il3895\ncmd 32 00*29",
    };
    for (size_t i = 0; i < EPD_COUNT(texts); i++) {
        struct epd_lut lut;
        const struct epd_buffer content = { .bytes = (uint8_t *)texts[i],
                                            .size = strlen(texts[i]) };
        cr_expect_eq(epd_lut_parse("a.lut", &content, NULL, NULL, NULL, &lut, NULL), EPD_ERR_INPUT,
                     "%s", texts[i]);
    }
}
