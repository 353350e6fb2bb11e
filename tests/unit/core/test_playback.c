/* The families' traffic models. The expected RAM is worked out from the datasheets' sections on
 * addressing: 8.2 to 8.5 of the SSD1680's, and commands 61 and 90 of the UC8151's. */
#include "rig.h"

#include "epd/playback.h"

static struct {
    struct epd_model *controller;
    struct epd_dialect dialect;
    struct epd_text text;
    struct epd_script script;
    struct epd_playback *playback;
    size_t passed;
} bench;

static void clear_bench(void)
{
    epd_playback_close(bench.playback);
    epd_script_free(&bench.script);
    epd_text_free(&bench.text);
    epd_model_free(bench.controller);
    memset(&bench, 0, sizeof bench);
}

TestSuite(playback, .fini = clear_bench);

static void load(const char *controller, const char *steps)
{
    clear_bench();
    cr_assert_eq(epd_controller_file_load(controller, &bench.controller, NULL), EPD_OK);
    bench.dialect = (struct epd_dialect){ &bench.controller->chip, &bench.controller->chip };
    const struct epd_vocabulary words = { .registers = &bench.controller->chip.registers,
                                          .has_cs2 = true };
    struct epd_parser parser = { .vocabulary = &words };
    cr_assert_eq(epd_text_parse("steps", (const uint8_t *)steps, strlen(steps), &bench.text, NULL),
                 EPD_OK);
    cr_assert_eq(epd_script_parse(&parser, bench.text.lines, bench.text.count, &bench.script, NULL),
                 EPD_OK);
}

static const struct epd_refresh *next_refresh(void)
{
    const struct epd_refresh *refresh;
    if (!bench.playback)
        bench.playback = epd_playback_open(&bench.script, &bench.dialect, 0, 0);
    cr_assert_eq(epd_playback_seek(bench.playback, ++bench.passed, NULL, &refresh, NULL), EPD_OK);
    cr_assert_eq(refresh->number, bench.passed);
    return refresh;
}

static const struct epd_refresh *play(const char *controller, const char *steps)
{
    load(controller, steps);
    return next_refresh();
}

static void expect_ram(const struct epd_refresh *refresh, size_t chip, size_t ram, const char *hex)
{
    const struct epd_buffer *bytes = &refresh->chips[chip].rams[ram].bytes;
    struct epd_buffer text = { 0 };
    epd_buffer_hex(&text, bytes->bytes, bytes->size, " ");
    cr_expect_str_eq(epd_buffer_text(&text), hex);
    epd_buffer_free(&text);
}

#define TWO_BY_TWO "cmd 44 00 01\ncmd 45 00 00 01 00\n"

Test(playback, a_solomon_counter_follows_the_entry_mode)
{
    expect_ram(play("ssd1680", TWO_BY_TWO "cmd 11 07\ncmd 24 01 02 03 04\ncmd 20"), 0, 0,
               "01 03 02 04");
    expect_ram(play("ssd1680", TWO_BY_TWO "cmd 4e 01\ncmd 24 01 02 03 04\ncmd 20"), 0, 0,
               "04 01 02 03");
}

Test(playback, ram_that_was_written_downwards_can_be_read_upwards)
{
    const struct epd_refresh *refresh =
        play("ssd1680", "cmd 11 00\ncmd 44 01 00\ncmd 45 01 00 00 00\ncmd 4e 01\ncmd 4f 01 00\ncmd "
                        "24 01 02 03 04\ncmd 20");
    expect_ram(refresh, 0, 0, "01 02 03 04");
    cr_expect(refresh->chips->scan.flip_x && refresh->chips->scan.flip_y);
    struct epd_chip_contents rising = { .width = 16 };
    const struct epd_refresh like = { .chip_count = 1, .chips = &rising };
    cr_assert_eq(epd_playback_seek(bench.playback, 1, &like, &refresh, NULL), EPD_OK);
    expect_ram(refresh, 0, 0, "20 c0 40 80");
}

Test(playback, only_an_activation_with_the_display_stage_refreshes)
{
    const struct epd_refresh *refresh = play(
        "ssd1680",
        "cmd 32 00*153\ncmd 1a 64 00\ncmd 22 91\ncmd 20\ncmd 22 04\ncmd 20\ncmd 22 c4\ncmd 20");
    const struct epd_chip_state *state = &refresh->chips->state;
    cr_expect_eq(refresh->step, 5);
    cr_expect_null(refresh->chips->registers[0x32]);
    cr_expect(state->loaded_waveform.mode == 1 && state->loaded_waveform.celsius == 100);
    cr_expect_not(state->was_driven);
    next_refresh();
    cr_expect(state->was_driven && state->high_voltage);
}

Test(playback, a_reset_clears_the_registers_and_leaves_the_ram)
{
    const struct epd_refresh *refresh =
        play("ssd1680", TWO_BY_TWO "cmd 3c 05\ncmd 24 01 02 03 04\ncmd 12\ncmd 2f\ncmd 20");
    cr_expect_eq(refresh->first_step, 5);
    for (size_t opcode = 0; opcode < 256; opcode++)
        cr_expect_null(refresh->chips->registers[opcode]);
    expect_ram(refresh, 0, 0, "01 02 03 04");
}

Test(playback, a_cascaded_chip_has_its_own_ram_and_shares_the_settings)
{
    const struct epd_refresh *refresh = play(
        "ssd1680", TWO_BY_TWO "cmd c4 00 00\ncmd 3c 05\ncmd a4 05 06\ncmd 24 01 02 03 04\ncmd 20");
    cr_assert(refresh->chip_count == 2 && refresh->pairing == EPD_PAIR_BY_OPCODE);
    expect_ram(refresh, 0, 0, "01 02 03 04");
    expect_ram(refresh, 1, 0, "05 06");
    cr_expect_not_null(refresh->chips[1].registers[0x3c]);
}

Test(playback, an_ultrachip_window_changes_only_its_part)
{
    expect_ram(play("uc8151", "cmd 61 10 00 02\ncmd 13 01 02 03 04\ncmd 91\ncmd 90 08 0f 00 01 00 "
                              "01 01\ncmd 13 09\ncmd 12"),
               0, 1, "01 02 03 09");
}

Test(playback, an_ultrachip_drives_only_after_power_on)
{
    const struct epd_chip_state *state =
        &play("uc8151", "cmd 12\ncmd 04\ncmd 12\ncmd 02\ncmd 17 a7")->chips->state;
    cr_expect_not(state->was_driven);
    next_refresh();
    cr_expect(state->was_driven && state->high_voltage);
    next_refresh();
    cr_expect(state->was_driven && !state->high_voltage && state->asleep);
}

Test(playback, command_a2_chooses_chips_unless_the_named_chip_reads_with_it)
{
    static const char steps[] =
        "cmd a2 02\ncmd 10 05 06 07\ncmd a2 01\ncmd 10 01 02 03\ncmd a2 00\ncmd 12";
    const struct epd_refresh *refresh = play("uc8151", steps);
    cr_assert(refresh->chip_count == 2 && refresh->pairing == EPD_PAIR_BY_COMMAND);
    expect_ram(refresh, 0, 0, "01 02 03");
    expect_ram(refresh, 1, 0, "05 06 07");
    load("uc8151", steps);
    bench.dialect.typical = NULL;
    cr_expect_eq(next_refresh()->chip_count, 1);
}

Test(playback, any_number_of_selects_reach_a_chip_each_and_a_reset_selects_all)
{
    load("uc8151",
         "cs 0\ncmd 10 01\ncs 1\ncmd 10 02\ncs 1\ncmd 10 03\nrst low\nrst high\ncmd 13 04\ncmd 12");
    bench.script.steps[4].count = 1U << 3;
    const struct epd_refresh *refresh = next_refresh();
    cr_assert_eq(refresh->chip_count, 4);
    static const char *const first_rams[] = { "01", "02", "", "03" };
    for (size_t chip = 0; chip < 4; chip++) {
        expect_ram(refresh, chip, 0, first_rams[chip]);
        expect_ram(refresh, chip, 1, "04");
    }
}

Test(playback, a_sleeping_chip_hears_nothing_until_its_reset)
{
    load("uc8151", "cmd 07 a5\ncmd 04\nrst low\ncmd 04\nrst high\ncmd 04");
    struct epd_chip_state state = { 0 };
    for (size_t i = 0; i < bench.script.count; i++) {
        epd_chips_follow(&bench.dialect, &state, 1, EPD_FIRST_CHIP, &bench.script.steps[i]);
        cr_expect_eq(state.high_voltage, i == 5);
        cr_expect_eq(state.asleep, i < 2);
    }
}
