/* The adapter. Expected values are from FTDI's AN_108. */
#include "rig.h"

TestSuite(mpsse, .fini = rig_down);

Test(mpsse, unknown_opcodes_are_echoed)
{
    rig_open(NULL, NULL);
    mpsse("aa ab 87");
    expect_text(replies(), "fa aa fa ab");
}

Test(mpsse, inputs_are_pulled_up_except_c7)
{
    cr_assert_eq(rig_try_open(NULL, NULL), EPD_OK);
    mpsse("81 83 82 05 0f 83 87");
    expect_text(replies(), "ff 7f 75");
}

Test(mpsse, d2_follows_d1)
{
    rig_open(NULL, NULL);
    mpsse("81 80 ca db 81 87");
    expect_text(replies(), "e8 ee");
}

Test(mpsse, an_open_drain_pin_only_pulls_low)
{
    rig_open("ssd1680", NULL);
    mpsse("82 01 01");
    cr_expect(report().vpp_on);
    mpsse("9e 00 01");
    cr_expect_not(report().vpp_on);
}

Test(mpsse, bits_that_are_read_land_at_the_end_they_enter)
{
    rig_open(NULL, NULL);
    mpsse("84 31 01 00 12 34 33 02 a0 3b 02 05 87");
    expect_text(replies(), "12 34 05 a0");
}

Test(mpsse, a_command_may_be_split_between_transfers)
{
    rig_open(NULL, NULL);
    mpsse("84 31");
    mpsse("01 00 aa");
    mpsse("87 87");
    expect_text(replies(), "aa 87");
}

Test(mpsse, replies_wait_for_the_latency_timer_unless_sent_at_once)
{
    rig_open(NULL, NULL);
    mpsse("aa");
    play("pause 15");
    expect_text(replies(), "");
    play("pause 1");
    expect_text(replies(), "fa aa");

    cr_assert_eq(epd_sim_control(rig.sim, EPD_SIM_SET_LATENCY_MS, 2, NULL), EPD_OK);
    mpsse("aa");
    expect_near(epd_sim_reply_delay_us(rig.sim), 2000, 1);
}

static uint64_t duration_us(const char *bytes)
{
    const uint64_t before_us = epd_sim_now_us(rig.sim);
    mpsse(bytes);
    return epd_sim_now_us(rig.sim) - before_us;
}

Test(mpsse, time_passes_by_transfer_pin_command_and_clock)
{
    rig_open(NULL, NULL);
    expect_near(duration_us("85"), 125, 1);
    expect_near(duration_us("80*3000"), 125 + 150, 1);
    expect_near(duration_us("86 1d 00 8f f9 00"), 125 + 2000, 1);
    expect_near(duration_us("8b 8f f9 00"), 125 + 10000, 1);
    expect_near(duration_us("8a 8c 8f f9 00"), 125 + 3000, 1);
}

Test(mpsse, only_writes_that_reach_the_panel_count_as_spi)
{
    rig_open("ssd1680", NULL);
    mpsse("11 00 00 7f");
    mpsse("80 c0 db 11 00 00 7f 80 c8 db");
    cr_expect_eq(report().transfers, 3);
    cr_expect_eq(report().spi_transfers, 1);
}

Test(mpsse, a_wait_for_d5_holds_back_later_commands)
{
    rig_open("ssd1680", NULL);
    play("22 c0; 20");
    mpsse("89 aa 87");
    expect_text(replies(), "");
    play("pause 200");
    expect_text(replies(), "fa aa");
}

Test(mpsse, unread_replies_stall_the_engine_until_a_restart)
{
    rig_open(NULL, NULL);
    cr_expect_eq(try_mpsse("81*4000"), EPD_ERR_ADAPTER);
    expect_part(rig.err.message, "timed out");
    cr_assert_eq(epd_sim_restart(rig.sim, NULL), EPD_OK);
    mpsse("81 87");
    expect_text(replies(), "ff");
}

Test(mpsse, a_purge_drops_replies)
{
    rig_open(NULL, NULL);
    mpsse("aa 87");
    cr_assert_eq(epd_sim_control(rig.sim, EPD_SIM_PURGE_REPLIES, 0, NULL), EPD_OK);
    expect_text(replies(), "");
}

Test(mpsse, a_uart_answers_nothing)
{
    rig.config.powers_up_as_uart = true;
    rig_open(NULL, NULL);
    mpsse("aa 87");
    expect_text(replies(), "");
    cr_assert_eq(epd_sim_control(rig.sim, EPD_SIM_ENTER_MPSSE, 0, NULL), EPD_OK);
    mpsse("aa 87");
    expect_text(replies(), "fa aa");
}

Test(mpsse, nine_bit_words_may_be_packed)
{
    rig.config.wiring.three_wire = true;
    rig_open("ssd1680", NULL);
    /* 0 00100100, 1 10100101 */
    mpsse("80 c0 db 11 01 00 12 69 13 01 40 80 c8 db");
    play(SSD_REFRESH);
    expect_glass(".#.##.#.");
    expect_no_violation();
}

Test(mpsse, raising_cs_drops_half_a_word)
{
    rig_open("ssd1680", NULL);
    mpsse("80 c0 db 13 02 ff 80 c8 db");
    expect_read(0x2f, "01");
}

/* SDA is high with SCK low, SCK rises, and SDA is let go before SCK falls. */
#define DC_BIT_BY_HAND "80 c2 db 80 c2 db 80 c3 db 80 c3 d9 80 c2 d9 "

Test(mpsse, a_3_wire_read_of_an_ssd1680_takes_one_dc_bit)
{
    rig.config.wiring.three_wire = true;
    rig_open("ssd1680", NULL);
    mpsse("80 c0 db 13 00 00 13 07 1b " DC_BIT_BY_HAND "20 01 00 80 c8 d9 87");
    expect_text(replies(), "7f f0");
    expect_no_violation();
}

Test(mpsse, a_3_wire_read_of_a_uc8151_takes_a_dc_bit_for_each_byte)
{
    rig.config.wiring.three_wire = true;
    rig_open("uc8151", "temperature=25");
    play("04; high; 40; high");
    mpsse("80 c0 db " DC_BIT_BY_HAND "20 00 00 " DC_BIT_BY_HAND "20 00 00 80 c8 d9 87");
    expect_text(replies(), "19 00");
    expect_no_violation();
}

Test(mpsse, glass_and_pins_that_cannot_exist_are_refused)
{
    cr_expect_eq(rig_try_open("ssd9999", NULL), EPD_ERR_INPUT);
    expect_part(rig.err.message, "ssd1680");
    rig.glass.first_source = 169;
    cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_ERR_INPUT);
    expect_part(rig.err.message, "176 sources");
    rig.glass.first_source = 168;
    cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_OK);
    rig.config.wiring.cs = 16;
    cr_expect_eq(rig_try_open("ssd1680", NULL), EPD_ERR_INPUT);
}
