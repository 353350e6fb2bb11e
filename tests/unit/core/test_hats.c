/* Which GPIO line carries which signal. */
#include "rig.h"

#include "bus/spidev/spidev.h"

static struct epd_wiring wiring;
static struct epd_error error;

static enum epd_status wire(const char *spec, const char *hat, const char *pins, bool needs_cs2)
{
    struct epd_spi_node node;
    struct epd_word chip;
    EPD_TRY(epd_spi_node_find(spec, &node, &error));
    return epd_hat_wiring(&(struct epd_setup){ .hat = hat, .pins = pins }, &node, needs_cs2,
                          &wiring, &chip, &error);
}

Test(hats, pimoronis_board_for_two_chips_has_other_selects)
{
    cr_assert_eq(wire("0.0", "pimoroni", NULL, false), EPD_OK);
    cr_expect_str_eq(epd_pin_name(wiring.cs), "GPIO8");
    cr_expect_eq(wiring.cs2, EPD_PIN_NONE);
    cr_assert_eq(wire("0.0", "pimoroni", NULL, true), EPD_OK);
    cr_expect_str_eq(epd_pin_name(wiring.cs), "GPIO26");
    cr_expect_str_eq(epd_pin_name(wiring.cs2), "GPIO16");
}

Test(hats, pwr_gives_way_to_a_signal_that_is_put_on_its_pin)
{
    cr_assert_eq(wire("0.0", "waveshare", "busy=18", false), EPD_OK);
    cr_expect_eq(wiring.pwr, EPD_PIN_NONE);
}

Test(hats, an_unnamed_cs_is_the_nodes_own)
{
    cr_assert_eq(wire("0.1", NULL, "dc=1,rst=2,busy=3", false), EPD_OK);
    cr_expect_str_eq(epd_pin_name(wiring.cs), "GPIO7");
    cr_assert_eq(wire("0.1", NULL, "dc=10,rst=200,busy=3,chip=sunxi", false), EPD_OK);
    cr_expect_eq(wiring.cs, EPD_PIN_OF_NODE);
}

Test(hats, pins_that_cannot_work_are_refused)
{
    static const char *const cases[][2] = {
        { "dc=D4", "BCM" },          { "dc=-1", "BCM" },
        { "dc=", "dc=25" },          { "dc=17", "both on GPIO17" },
        { "rst=11", "clock" },       { "busy=40", "header" },
        { "vpp=5", "signal" },       { "rst=none", "has no pin" },
        { "dc=99999999999", "BCM" },
    };
    for (size_t i = 0; i < EPD_COUNT(cases); i++) {
        cr_expect_eq(wire("0.0", "waveshare", cases[i][0], false), EPD_ERR_INPUT);
        EXPECT_TEXT(error.message, cases[i][1]);
    }
    cr_expect_eq(wire("0.0", "adafruit", NULL, true), EPD_ERR_INPUT);
    EXPECT_TEXT(error.message, "cs2=");
    cr_expect_eq(wire("0.0x", "adafruit", NULL, false), EPD_ERR_INPUT);
}
