/* Which GPIO line carries which signal: a board's pins, as --pins changes them. */
#include "spidev.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const keys[] = { "dc", "rst", "busy", "cs", "pwr", "cs2", "chip", NULL };
enum { DC, RST, BUSY, CS, PWR, CS2, SIGNAL_COUNT, CHIP = SIGNAL_COUNT };
enum { NONE = EPD_PIN_NONE, PI_CE0 = 8, PI_MOSI = 10, PI_SCLK = 11, PI_LAST_ON_HEADER = 27 };

const char *const epd_hat_names[] = { "waveshare", "pimoroni", "adafruit", NULL };

/* BCM numbers, from Waveshare's epdconfig.py, Pimoroni's inky and Adafruit's epd_bonnet.py. */
static const struct hat {
    int lines[SIGNAL_COUNT];
    int cs_of_pair;
} hats[] = {
    { { 25, 17, 24, 8, 18, 7 }, 8 },
    { { 22, 27, 17, 8, NONE, 16 }, 26 },
    { { 22, 27, 17, 8, NONE, NONE }, 8 },
};

struct choice {
    int lines[SIGNAL_COUNT];
    bool named[SIGNAL_COUNT];
};

static enum epd_status assign(struct epd_word *word, struct choice *choice, struct epd_word *chip,
                              struct epd_error *err)
{
    char *value = word->text;
    const char *name = strsep(&value, "=");
    size_t key;
    if (!value || !*value)
        return epd_fail(err, EPD_ERR_INPUT, "cannot read the pin \"%.60s\"; write it as in dc=25",
                        name);
    EPD_TRY(epd_name_choose(name, keys, "signal", &key, err));
    if (key == CHIP) {
        snprintf(chip->text, sizeof chip->text, "%s", value);
        return EPD_OK;
    }
    const char *digits = value + (strncasecmp(value, "gpio", 4) == 0 ? 4 : 0);
    const size_t count = strspn(digits, "0123456789");
    const bool is_none = epd_name_equal(value, "none");
    if (!is_none && (!count || count > 4 || digits[count]))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is not a GPIO line; with spidev, give its number, which on a "
                        "Raspberry Pi is the BCM number, as in dc=25",
                        value);
    choice->lines[key] = is_none ? NONE : (int)strtol(digits, NULL, 10);
    choice->named[key] = true;
    return EPD_OK;
}

static enum epd_status part_signals(struct choice *choice, bool three_wire, struct epd_error *err)
{
    int *lines = choice->lines;
    for (size_t signal = 0; signal < SIGNAL_COUNT; signal++) {
        for (size_t other = 0; other < SIGNAL_COUNT; other++) {
            if (other == signal || lines[other] != lines[signal] || lines[signal] == NONE)
                continue;
            /* An optional signal gives up its board's pin to one that was put there. */
            if (!choice->named[signal] && (signal == PWR || (signal == DC && three_wire)))
                lines[signal] = NONE;
            else if (other < signal)
                return epd_fail(err, EPD_ERR_INPUT,
                                "%s and %s are both on GPIO%d; move one of them", keys[other],
                                keys[signal], lines[signal]);
        }
    }
    return EPD_OK;
}

/* A line of the SPI bus stays a GPIO until the next boot, and those off the header serve the SD
 * card and the like. */
static enum epd_status spare_the_pi(const int *lines, int bus, struct epd_error *err)
{
    for (size_t signal = 0; signal < SIGNAL_COUNT; signal++) {
        if (bus == 0 && (lines[signal] == PI_MOSI || lines[signal] == PI_SCLK))
            return epd_fail(err, EPD_ERR_INPUT,
                            "GPIO%d cannot carry %s: 10 and 11 are SPI's data and clock. Give BCM "
                            "numbers, not places on the header",
                            lines[signal], keys[signal]);
        if (lines[signal] > PI_LAST_ON_HEADER)
            return epd_fail(err, EPD_ERR_INPUT,
                            "GPIO%d is not on a Raspberry Pi's header; give BCM numbers, 0 to 27, "
                            "or on another board add chip=LABEL",
                            lines[signal]);
    }
    return EPD_OK;
}

static enum epd_status choose(const struct epd_setup *setup, const struct epd_spi_node *node,
                              bool needs_cs2, struct choice *choice, struct epd_word *chip,
                              struct epd_error *err)
{
    int *lines = choice->lines;
    for (const char *text = setup->pins; text && *text;) {
        struct epd_word word = epd_word_next(&text);
        EPD_TRY(assign(&word, choice, chip, err));
    }
    const bool is_pi = !*chip->text;
    /* Where the kernel has let go of a node's own chip select, epdctl must work it. */
    if (is_pi && lines[CS] == NONE && !choice->named[CS] && node->bus == 0 && node->select <= 1)
        lines[CS] = PI_CE0 - node->select;
    /* With any other panel, something else may be wired to that pin. */
    if (!needs_cs2)
        lines[CS2] = NONE;
    EPD_TRY(part_signals(choice, setup->wiring.three_wire, err));
    return is_pi ? spare_the_pi(lines, node->bus, err) : EPD_OK;
}

static int pin_of(int line)
{
    return line == NONE ? EPD_PIN_NONE : EPD_FIRST_GPIO + line;
}

enum epd_status epd_hat_wiring(const struct epd_setup *setup, const struct epd_spi_node *node,
                               bool needs_cs2, struct epd_wiring *wiring, struct epd_word *chip,
                               struct epd_error *err)
{
    struct choice choice = { .lines = { NONE, NONE, NONE, NONE, NONE, NONE } };
    int *lines = choice.lines;
    size_t hat;
    if (setup->hat) {
        EPD_TRY(epd_name_choose(setup->hat, epd_hat_names, "HAT", &hat, err));
        memcpy(lines, hats[hat].lines, sizeof choice.lines);
        lines[CS] = needs_cs2 ? hats[hat].cs_of_pair : lines[CS];
    }
    *chip->text = '\0';
    if (choose(setup, node, needs_cs2, &choice, chip, err) != EPD_OK) {
        epd_error_prefix(err, "--pins: ");
        return EPD_ERR_INPUT;
    }
    for (size_t signal = setup->wiring.three_wire ? RST : DC; signal <= BUSY; signal++)
        if (lines[signal] == NONE)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s has no pin, and a guess could drive another board's; give --hat "
                            "waveshare, pimoroni or adafruit, or --pins as in dc=25,rst=17,busy=24",
                            keys[signal]);
    if (needs_cs2 && lines[CS2] == NONE)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this panel has two chip selects; name the second, as in --pins cs2=7");
    *wiring = setup->wiring;
    wiring->cs = lines[CS] == NONE ? EPD_PIN_OF_NODE : pin_of(lines[CS]);
    wiring->cs2 = pin_of(lines[CS2]);
    wiring->dc = pin_of(lines[DC]);
    wiring->rst = pin_of(lines[RST]);
    wiring->busy = pin_of(lines[BUSY]);
    wiring->pwr = pin_of(lines[PWR]);
    wiring->vpp = EPD_PIN_NONE;
    return EPD_OK;
}
