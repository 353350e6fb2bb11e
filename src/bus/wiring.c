#include "epd/bus.h"
#include "epd/text.h"

#include <stdio.h>
#include <string.h>

static const char *const pin_names[] = { "D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7",   "C0",
                                         "C1", "C2", "C3", "C4", "C5", "C6", "C7", "none", NULL };
static const char *const signal_names[] = { "cs",  "busy", "rst",  "dc", "pwr",
                                            "vpp", "cs2",  "tout", NULL };
enum { CS, BUSY, RST, DC, PWR, VPP, CS2, TOUT, SIGNAL_COUNT };
enum { NONE_INDEX = EPD_LAST_PIN + 1 };
static const int default_pins[SIGNAL_COUNT] = { [CS] = 3,   [DC] = 4,
                                                [BUSY] = 5, [RST] = 6,
                                                [PWR] = 7,  [VPP] = EPD_PIN_NONE,
                                                [CS2] = 9,  [TOUT] = EPD_PIN_NONE };

const char *epd_pin_name(int pin)
{
    static char gpio[sizeof "GPIO-2147483648"];
    snprintf(gpio, sizeof gpio, "GPIO%d", pin - EPD_FIRST_GPIO);
    return pin >= EPD_FIRST_GPIO ? gpio : pin_names[pin == EPD_PIN_NONE ? NONE_INDEX : pin];
}

static enum epd_status assign(struct epd_word *word, int *pins, bool *named, struct epd_error *err)
{
    char *equals = strchr(word->text, '=');
    if (!equals)
        return epd_fail(err, EPD_ERR_INPUT, "cannot read the pin \"%.60s\"; write it as in cs=D3",
                        word->text);
    *equals = '\0';
    size_t signal, pin;
    EPD_TRY(epd_name_choose(word->text, signal_names, "signal", &signal, err));
    if (epd_name_choose(equals + 1, pin_names, "pin", &pin, NULL) != EPD_OK)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "\"%.60s\" is not a pin; use D3-D7, C0-C7 or none. GPIO numbers are for -d spidev:0.0",
            equals + 1);
    if (signal == TOUT && pin != EPD_PIN_SDA_IN && pin != NONE_INDEX)
        return epd_fail(err, EPD_ERR_INPUT,
                        "only D2 can shift bits in; wire TOUT1 to it, and give tout=D2");
    if (signal != TOUT && pin < EPD_FIRST_FREE_PIN)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s cannot carry %s: D0 is SCK, and D1 and D2 are SDA; use D3-D7 or C0-C7",
                        pin_names[pin], signal_names[signal]);
    pins[signal] = pin == NONE_INDEX ? EPD_PIN_NONE : (int)pin;
    named[signal] = true;
    return EPD_OK;
}

const char *epd_default_signal_on(int pin)
{
    for (size_t signal = 0; signal < SIGNAL_COUNT && pin != EPD_PIN_NONE; signal++)
        if (default_pins[signal] == pin)
            return signal_names[signal];
    return NULL;
}

/* Any run that forgets these pins would switch the supply on. */
static enum epd_status check_vpp(const int *pins, const bool *named, struct epd_error *err)
{
    for (size_t signal = 0; signal < SIGNAL_COUNT && pins[VPP] != EPD_PIN_NONE; signal++)
        if (default_pins[signal] == pins[VPP] && !named[signal])
            return epd_fail(
                err, EPD_ERR_INPUT,
                "%s is %s in the default wiring, so a run without these pins could switch VPP "
                "on; use a free pin, as in vpp=C0, or move %s in the same option%s",
                epd_pin_name(pins[VPP]), signal_names[signal], signal_names[signal],
                signal == PWR ? ", as in vpp=D7,pwr=none" : "");
    return EPD_OK;
}

enum epd_status epd_wiring_parse(const char *text, bool three_wire, struct epd_wiring *wiring,
                                 struct epd_error *err)
{
    int pins[SIGNAL_COUNT];
    memcpy(pins, default_pins, sizeof pins);
    bool named[SIGNAL_COUNT] = { false };
    while (text && *text) {
        struct epd_word word = epd_word_next(&text);
        EPD_TRY(assign(&word, pins, named, err));
    }
    EPD_TRY(check_vpp(pins, named, err));
    for (size_t signal = 0; signal < SIGNAL_COUNT; signal++) {
        const bool is_optional = signal >= PWR || (signal == DC && three_wire);
        for (size_t other = 0; other < SIGNAL_COUNT; other++) {
            if (other == signal || pins[other] != pins[signal] || pins[signal] == EPD_PIN_NONE)
                continue;
            /* An optional signal gives up its default pin to one that was put there. */
            if (is_optional && !named[signal])
                pins[signal] = EPD_PIN_NONE;
            else if (other < signal)
                return epd_fail(
                    err, EPD_ERR_INPUT, "%s and %s are both on %s; move one of them with --pins",
                    signal_names[other], signal_names[signal], epd_pin_name(pins[signal]));
        }
        if (pins[signal] == EPD_PIN_NONE && !is_optional)
            return epd_fail(err, EPD_ERR_INPUT, "%s needs a pin; give it one of D3-D7 or C0-C7",
                            signal_names[signal]);
    }
    *wiring = (struct epd_wiring){ .cs = pins[CS],
                                   .dc = pins[DC],
                                   .busy = pins[BUSY],
                                   .rst = pins[RST],
                                   .pwr = pins[PWR],
                                   .vpp = pins[VPP],
                                   .three_wire = three_wire,
                                   .cs2 = pins[CS2],
                                   .has_tout = pins[TOUT] != EPD_PIN_NONE };
    return EPD_OK;
}
