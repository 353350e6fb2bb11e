/* The UltraChip-style controllers. Expected values are from their datasheets; the LUTs are those
 * that Waveshare's drivers and GxEPD2 send. */
#include "rig.h"

TestSuite(uc, .fini = rig_down);

#define HOST_LUTS "01 03 00 2b 2b 03; 04; high; 00 bf; 30 3a; 61 08 00 01; 50 97;"
#define TO_WHITE " 40 08 00 00 00 02 90 28 28 00 00 01 40 14 00 00 00 01 a0 12 12 00 00 01;"
#define TO_BLACK " 80 08 00 00 00 02 90 28 28 00 00 01 80 14 00 00 00 01 50 12 12 00 00 01;"
#define FULL_LUTS                                                                 \
    "20 00 08 00 00 00 02 60 28 28 00 00 01 00 14 00 00 00 01 00 12 12 00 00 01;" \
    "21" TO_WHITE "22" TO_WHITE "23" TO_BLACK "24" TO_BLACK
#define ONE_PULSE " 28 01 00 00 01 00*36;"
#define PARTIAL_LUTS \
    "20 00" ONE_PULSE "21 00" ONE_PULSE "22 80" ONE_PULSE "23 40" ONE_PULSE "24 00" ONE_PULSE
#define GREY_LUTS                                                                 \
    "20 00 0a 00 00 00 01 60 14 14 00 00 01 00 14 00 00 00 01 00 13 0a 01 00 01;" \
    "21 40 0a 00 00 00 01 90 14 14 00 00 01 10 14 0a 00 00 01 a0 13 01 00 00 01;" \
    "22 40 0a 00 00 00 01 90 14 14 00 00 01 00 14 0a 00 00 01 99 0c 01 03 04 01;" \
    "23 40 0a 00 00 00 01 90 14 14 00 00 01 00 14 0a 00 00 01 99 0b 04 04 01 01;" \
    "24 80 0a 00 00 00 01 90 14 14 00 00 01 20 14 0a 00 00 01 50 13 01 00 00 01;"
#define IL0376F_LUTS                                   \
    "20 0e 14 01 0a 06 04 0a 0a 0f 03 03 0c 06 0a 00;" \
    "21 0e 14 01 0a 46 04 8a 4a 0f 83 43 0c 86 0a 04;" \
    "22 0e 14 01 8a 06 04 8a 4a 0f 83 43 0c 06 4a 04;" \
    "25 03 1d 01 01 08 23 37 37 01; 26 83 5d 01 81 48 23 77 77 01; 27 03 1d 01 01 08 23 37 37 01;"

Test(uc, host_luts_set_the_picture_and_the_time)
{
    static const char *const chips[] = { "uc8151", "uc8151c" };
    for (size_t i = 0; i < EPD_COUNT(chips); i++) {
        rig_open(chips[i], NULL);
        play(HOST_LUTS FULL_LUTS "10 ff; 13 0f");
        expect_near(play("12; high"), (152 + 2) * 10, 1);
        expect_glass("####....");
        play(PARTIAL_LUTS "10 0f; 13 33");
        expect_near(play("12; high"), (41 + 2) * 10, 1);
        expect_glass("##..##..");
        play(GREY_LUTS "10 0f; 13 33; 12; high");
        expect_glass("##ddll..");
        play("02; high; 07 a5");
        cr_expect(report().asleep && !report().high_voltage_on);
        expect_no_violation();
    }
}

Test(uc, exchanged_luts_give_a_negative)
{
    rig_open("uc8151", NULL);
    play(HOST_LUTS FULL_LUTS "21" TO_BLACK "23" TO_WHITE "10 ff; 13 0f; 12; high");
    expect_glass("....####");
}

Test(uc, polarity_and_scan_direction_follow_their_bits)
{
    static const struct {
        const char *steps, *pixels;
    } cases[] = {
        { "50 97", "#....... ###....." }, { "50 87", ".####### ...#####" },
        { "50 b7", "#....... ###....." }, { "00 1b", ".......# .....###" },
        { "00 17", "###..... #......." },
    };
    rig.glass.height = 2;
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        rig_open("uc8151", NULL);
        play(UC_START "61 08 00 02");
        play(cases[i].steps);
        play("10 00 00; 13 7f 1f; 12; high");
        expect_glass(cases[i].pixels);
    }
}

Test(uc, a_window_limits_data_and_refresh)
{
    rig.glass.width = 16;
    rig.glass.height = 2;
    rig_open("uc8151", NULL);
    play(UC_START "61 10 00 02; 10 00*4; 13 00*4; 91; 90 08 0f 00 01 00 01 01; 13 0f; 12; high");
    expect_glass("................ ........####....");
    expect_read(0x71, "55");
}

Test(uc, the_second_plane_brings_up_the_third_ink)
{
    rig_add_ink(EPD_INK_YELLOW);
    rig_open("uc8151c", NULL);
    play(UC_START "00 0f; 50 f0; 10 0f; 13 fc; 12; high");
    expect_glass("####..YY");
    play("50 d0; 12; high");
    expect_glass("YYYYYY..");
}

Test(uc, data_stop_refreshes_once_the_frame_is_whole)
{
    rig_open("uc8151", NULL);
    play(UC_START "10 ff; 11; high");
    cr_expect_eq(report().refreshes, 0);
    play("13 0f; 11; high");
    expect_glass("####....");
}

Test(uc, only_the_d_has_the_automatic_sequence)
{
    rig_open("uc8151", NULL);
    play("00 1f; 61 08 00 01; 13 0f; 17 a7; high");
    expect_glass("####....");
    cr_expect(report().asleep && !report().high_voltage_on);
    rig_open("uc8151c", NULL);
    play("00 1f; 61 08 00 01; 13 0f; 17 a7; high");
    expect_glass("........");
}

Test(uc, the_il0376f_is_busy_without_its_booster_and_draws_in_two_passes)
{
    rig_add_ink(EPD_INK_RED);
    rig_open("il0376f", NULL);
    cr_expect_not(busy_pin());
    expect_read(0x71, "02");
    play("01 07 00 08 00; 04; high; 00 cf; 50 17; 30 39; 61 08 00 01;" IL0376F_LUTS);
    expect_near(play("10 00 ff; 13 fc; 12; high"), (534 + 457 + 2) * 1000 / 137.2, 10);
    expect_glass("####..RR");
    play("02; pause 1000");
    cr_expect(!busy_pin() && report().asleep);
    expect_no_violation();
}

Test(uc, the_uc8179_picks_short_waveforms_by_a_forced_temperature)
{
    rig_open("uc8179", NULL);
    play("04; high; 00 1f; 61 00 08 00 01; 50 10 07");
    const double full_ms = play("10 55; 13 aa; 12; high");
    const double fast_ms = play("e0 02; e5 5a; 10 0f; 13 f0; 12; high");
    expect_glass("####....");
    const double partial_ms = play("e5 6e; 50 a9 07; 10 0f; 13 33; 12; high");
    expect_glass("##..##..");
    cr_expect(partial_ms < fast_ms && fast_ms < full_ms);
    play("13 55; 12; high"); /* N2OCP has copied the old image */
    expect_glass("#.#.#.#.");
    expect_no_violation();
}

Test(uc, colour_chips_have_their_own_codes)
{
    static const struct {
        const char *chip, *steps, *pixels;
    } cases[] = {
        { "acep", "10 01 23 45 61; 12", "#.GBRYO." },
        { "acep-large", "10 01 23 45 61; 12 00", "#.GBRYO." },
        { "spectra6", "10 01 23 56 11; 12 00", "#.YRBG.." },
        { "jd79661", "10 1b e4; 12 00", "#.YRRY.#" },
        { "four-colour", "10 1b e4; 12 00", "#.YRRY.#" },
    };
    for (enum epd_ink ink = EPD_INK_RED; ink <= EPD_INK_ORANGE; ink++)
        rig_add_ink(ink);
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        rig_open(cases[i].chip, NULL);
        play("61 00 08 00 01; 04; high");
        play(cases[i].steps);
        cr_expect_gt(play("high"), 10000);
        expect_glass(cases[i].pixels);
        expect_no_violation();
    }
}

Test(uc, status_temperature_supply_and_glass_are_read)
{
    static const char *const chips[] = { "uc8151", "uc8179" };
    for (size_t i = 0; i < EPD_COUNT(chips); i++) {
        rig_open(chips[i], "temperature=-25");
        expect_read(0x71, "13");
        play("04; high");
        expect_read(0x71, "15");
        expect_read(0x40, "e7 00");
        play("high");
        expect_read(0x51, "01");
        play("high");
        expect_read(0x44, "01");
        expect_no_violation();
    }
}

Test(uc, the_revision_tells_the_chips_apart)
{
    rig_open("uc8151", NULL);
    expect_text(read_bytes(0x70, 2) + 4, "d");
    rig_open("uc8151c", NULL);
    expect_text(read_bytes(0x70, 2) + 3, "ff");
    rig_open("uc8179", NULL);
    expect_text(read_bytes(0x70, 7) + 3 * 6, "0c");
}

Test(uc, the_il0376f_counts_temperature_in_fives)
{
    rig_open("il0376f", "temperature=35");
    play("04; high");
    expect_read(0x40, "07");
}

Test(uc, sensing_uses_each_chips_scale)
{
    static const struct {
        const char *chip, *code;
    } cases[] = { { "uc8151", "1c" }, { "il0376f", "0f" } };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        rig_open(cases[i].chip, "vcom=-1.5");
        play("04; high");
        expect_near(play("80 11; high"), 5000, 1);
        expect_read(0x81, cases[i].code);
        expect_no_violation();
    }
}

Test(uc, otp_is_read_after_a_dummy_byte_and_starts_with_its_key)
{
    rig_open("uc8151", NULL);
    expect_text(read_bytes(0xa2, 2) + 3, "a5");
    expect_text(read_bytes(0xa2, 1 + 0x0c) + 3 * 0x0c, "a5");
    rig_open("il0376f", NULL);
    play("04; high");
    expect_read(0xa2, "ff ff");
}

Test(uc, a_burn_only_clears_bits)
{
    rig.config.vpp_always_on = true;
    rig_open("uc8151", NULL);
    play("a0; 10 ff 00; a1; high; reset");
    expect_read(0xa2, "00 a5 00");
    play("a0; 10 ff 01; a1; high; reset");
    expect_read(0xa2, "00 a5 00");
    expect_no_violation();
    cr_expect_eq(report().burns, 2);
}

Test(uc, spoiling_the_first_bank_selects_the_second)
{
    rig.config.vpp_always_on = true;
    rig_open("uc8151", NULL);
    play("a0; 10 00; a1; high; reset;" UC_START "12");
    expect_violation("refresh without a waveform");
    play("reset; a0; 10 ff*2048 a5 42; a1; high; reset");
    expect_read(0x70, "42");
}

Test(uc, the_uc8179_sends_no_dummy_byte_and_takes_its_time_over_a_temperature)
{
    rig_open("uc8179", NULL);
    expect_read(0xa2, "a5");
    play("04; high");
    expect_near(play("40; high"), 106, 1);
    play("00 1f; 61 00 08 00 01; 10 ff; 13 ff");
    expect_read(0x71, "1d");
}

Test(uc, a_glass_without_a_loop_fails_the_check_but_draws)
{
    rig_open("uc8151", "no-glass-loop");
    expect_read(0x44, "00");
    play(UC_START "10 ff; 13 0f; 12; high");
    expect_glass("####....");
}

Test(uc, the_uc8175_cannot_be_read_at_5_mhz)
{
    rig_open("uc8175", NULL);
    expect_text(read_bytes(0x70, 3) + 6, "0e");
    expect_no_violation();
    mpsse("86 05 00");
    read_bytes(0x71, 1);
    expect_violation("read clock of 5 MHz");
}

Test(uc, black_and_white_mode_runs_seven_states)
{
    static const char *const chips[] = { "uc8151", "uc8151c", "uc8176", "uc8179" };
    for (size_t i = 0; i < EPD_COUNT(chips); i++) {
        rig_open(chips[i], NULL);
        play("04; high; 00 3f; 20 01*60");
        /* Seven states of four frames and two closing frames, at 50 Hz. */
        expect_near(play("12; high"), 30 * 20, 1);
    }
}

Test(uc, voltages_beyond_the_datasheets_tables_are_violations)
{
    static const struct {
        const char *chip, *highest, *beyond, *name;
    } cases[] = {
        { "uc8151", "01 03 00 2b 2b 2b; 82 3a", "01 03 00 2c", "VDH" },
        { "uc8176", "01 03 00 2b 2b 2b; 82 3a", "82 3b", "VCOM" },
        { "uc8175", "01 03 05 2b 2b; 82 3a", "01 03 06", "gate" },
        { "uc8179", "01 07 17 3f 3f 3f; 82 4f", "82 50", "VCOM" },
        { "il91874", "01 03 00 2b 2b 6b; 82 4e", "01 03 00 2b 2b 6c", "VSHR" },
        { "uc8159", "01 37 00 3c 3c; 82 50", "82 01", "VCOM" },
        { "il0376f", "01 07 00 1c 1c; 04; high; 82 1e", "01 07 00 08 1d", "VDNS" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        rig_open(cases[i].chip, NULL);
        play(cases[i].highest);
        expect_no_violation();
        play(cases[i].beyond);
        expect_violation(cases[i].name);
    }
}
