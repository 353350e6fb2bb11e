/* The folder of sim:DIR. */
#include "epd/file.h"
#include "rig.h"

#include <jansson.h>
#include <png.h>
#include <unistd.h>

TestSuite(state, .init = rig_use_folder, .fini = rig_down);

static void save(void)
{
    cr_assert_eq(epd_sim_save(rig.sim, &rig.err), EPD_OK, "%s", rig.err.message);
}

static json_t *load_json(const char *name)
{
    json_t *object = json_load_file(rig_path(name), 0, NULL);
    cr_assert_not_null(object, "%s", name);
    return object;
}

Test(state, glass_ram_registers_and_otp_last_between_runs)
{
    rig_open("ssd1680", NULL);
    play("24 0f;" SSD_REFRESH "22 80; 20; low; 39 03; 38 42; 36; low; 1a 12 30; 4e 00");
    save();

    rig_open("ssd1680", NULL);
    expect_glass("####....");
    expect_read(0x27, "00 0f");
    expect_read(0x1b, "12 30");
    expect_read(0x2e, "42");
    cr_expect(report().refreshes == 0 && report().burns == 0);
    expect_no_violation();
}

Test(state, power_and_sleep_last_between_runs)
{
    rig_open("uc8151", NULL);
    play("04; high");
    save();
    rig_open("uc8151", NULL);
    expect_read(0x71, "15");
    play("02; high; 07 a5");
    save();
    rig_open("uc8151", NULL);
    play("04");
    expect_violation("sleeping controller");
}

Test(state, each_module_keeps_its_own_and_the_last_stays_fitted)
{
    rig_open("ssd1680", NULL);
    play("24 0f;" SSD_REFRESH);
    save();
    rig_open("uc8151", NULL);
    expect_glass("........");
    save();
    rig_open(NULL, NULL);
    expect_read(0x71, "13");
    rig_open("ssd1680", NULL);
    expect_glass("####....");
}

Test(state, the_picture_and_the_report_are_written)
{
    rig_open("ssd1680", NULL);
    play("24 35;" SSD_REFRESH "10 01; 12");
    save();

    png_image image = { .version = PNG_IMAGE_VERSION };
    cr_assert(png_image_begin_read_from_file(&image, rig_path("glass.png")));
    cr_assert(image.width == 8 && image.height == 1);
    image.format = PNG_FORMAT_GRAY;
    uint8_t pixels[8];
    cr_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    cr_expect_arr_eq(pixels, ((uint8_t[]){ 0, 0, 255, 255, 0, 255, 0, 255 }), sizeof pixels);

    json_t *written = load_json("report.json");
    int refreshes, asleep;
    const char *violation;
    cr_assert_eq(json_unpack(written, "{si sb s[s!]}", "refreshes", &refreshes, "asleep", &asleep,
                             "violations", &violation),
                 0);
    cr_expect(refreshes == 1 && asleep);
    expect_part(violation, "sleeping controller");
    json_decref(written);
}

Test(state, a_damaged_or_newer_file_is_refused_by_name)
{
    static const char module[] = "ssd1680-8x1.state", bench[] = "bench.state";
    static const struct {
        const char *file, *field, *value, *message;
    } cases[] = {
        { module, "version", "2", "newer epdctl (format version 2)" },
        { bench, "version", "2", "newer epdctl (format version 2)" },
        { module, "format", "\"other\"", "lacks its format" },
        { module, "otp", "\"00\"", "field 'otp'" },
        { module, "glass", "\"00000000000000ff\"", "field 'glass'" },
        { module, "opcode", "256", "field 'opcode'" },
        { module, "asleep", "1", "field 'asleep'" },
        { module, "registers", "{\"22\": \"xx\"}", "field 'registers'" },
        { bench, "chip", "\"z80\"", "field 'chip'" },
        { bench, "command", "\"878787\"", "field 'command'" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        rig_open("ssd1680", NULL);
        save();
        json_t *state = load_json(cases[i].file);
        json_object_set_new(state, cases[i].field,
                            json_loads(cases[i].value, JSON_DECODE_ANY, NULL));
        cr_assert_eq(json_dump_file(state, rig_path(cases[i].file), 0), 0);
        json_decref(state);

        cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_ERR_INPUT);
        expect_part(rig.err.message, cases[i].message);
        expect_part(rig.err.message, rig_path(cases[i].file));
        cr_assert_eq(unlink(rig_path(cases[i].file)), 0);
    }
}

Test(state, a_truncated_file_is_refused)
{
    rig_open("ssd1680", NULL);
    save();
    cr_assert_eq(truncate(rig_path("bench.state"), 100), 0);
    cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_ERR_INPUT);
    expect_part(rig.err.message, "is damaged at line");
    expect_part(rig.err.message, "delete that file");
}

Test(state, fields_may_be_added_or_left_out_within_a_version)
{
    json_t *state = json_pack("{ss si ss si}", "format", "epdctl-sim-module", "version", 1, "glass",
                              "0001000100010001", "from_the_future", 7);
    cr_assert_eq(json_dump_file(state, rig_path("ssd1680-8x1.state"), 0), 0);
    json_decref(state);
    rig_open("ssd1680", NULL);
    expect_glass("#.#.#.#.");
}

Test(state, the_folder_has_one_user_at_a_time)
{
    rig_open("ssd1680", NULL);
    struct epd_sim *second;
    cr_expect_eq(epd_sim_open(&rig.config, &second, &rig.err), EPD_ERR_ADAPTER);
    expect_part(rig.err.message, "in use");

    epd_sim_close(rig.sim);
    cr_expect_eq(epd_sim_open(&rig.config, &rig.sim, &rig.err), EPD_OK);
}

Test(state, a_file_is_not_a_folder)
{
    rig.config.folder = rig_path("file");
    cr_assert_eq(epd_file_replace(rig.config.folder, &(struct epd_buffer){ 0 }, NULL), EPD_OK);
    cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_ERR_INPUT);
    expect_part(rig.err.message, rig.config.folder);
}
