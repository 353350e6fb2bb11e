#include "faults.h"

#include "chips.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct epd_sim_fault epd_sim_faults[] = {
    [SIM_BUSY_HIGH] = { "busy-high", NULL, "BUSY is stuck high" },
    [SIM_BUSY_LOW] = { "busy-low", NULL, "BUSY is stuck low" },
    [SIM_BUSY_INVERTED] = { "busy-inverted", NULL, "BUSY has the opposite polarity" },
    [SIM_BUSY_HANGS] = { "busy-hangs", NULL, "BUSY sticks from a refresh until a reset" },
    [SIM_BUSY_RESTS_LOW] = { "busy-rests-low", NULL, "BUSY stays low after a power-off command" },
    [SIM_NO_PANEL] = { "no-panel", NULL, "nothing is connected to the adapter" },
    [SIM_OTHER_CHIP] = { "chip", "NAME", "another controller is fitted" },
    [SIM_SDA_HIGH] = { "sda-high", NULL, "the data line is stuck high" },
    [SIM_SDA_LOW] = { "sda-low", NULL, "the data line is stuck low" },
    [SIM_SDA_UNWIRED] = { "sda-unwired", NULL, "D2 is not joined to D1" },
    [SIM_FLIP_BITS] = { "flip-bits", "N", "one in N bits read back is wrong" },
    [SIM_SWAP_DC_CS] = { "swap-dc-cs", NULL, "the DC and CS wires are swapped" },
    [SIM_SWAP_CLK_DIN] = { "swap-clk-din", NULL, "the CLK and DIN wires are swapped" },
    [SIM_SWAP_BUSY_RST] = { "swap-busy-rst", NULL, "the BUSY and RST wires are swapped" },
    [SIM_BAD_RAM] = { "bad-ram", NULL, "some RAM cells store the wrong bit" },
    [SIM_LOW_SUPPLY] = { "low-supply", NULL, "the supply is below every detection level" },
    [SIM_NO_HV] = { "no-hv", NULL, "the booster makes no high voltage" },
    [SIM_CRACKED_GLASS] = { "cracked-glass", NULL, "the break check fails and rows are dead" },
    [SIM_NO_GLASS_LOOP] = { "no-glass-loop", NULL,
                            "sound glass without the loop for a break check" },
    [SIM_OTP_FILE] = { "otp", "FILE", "the OTP holds this raw dump" },
    [SIM_OTP_DUMMY] = { "otp-dummy", NULL, "a dummy byte comes before the OTP, as on an IL0324" },
    [SIM_BLANK_VCOM] = { "blank-vcom", NULL, "the factory left the VCOM slot blank" },
    [SIM_ONE_VCOM_SLOT] = { "one-vcom-slot", NULL,
                            "the spare VCOM bit sticks, and selects nothing" },
    [SIM_USER_ID] = { "user-id", "HEX", "the factory burnt these 10 bytes as the user ID" },
    [SIM_WAVEFORM_KEEPS_VCOM] = { "waveform-keeps-vcom", NULL,
                                  "loading a waveform leaves VCOM as it is" },
    [SIM_DC_BIT_PER_BYTE] = { "dc-bit-per-byte", NULL,
                              "3-wire reads need a D/C bit before each byte" },
    [SIM_BURN_FAILS] = { "burn-fails", NULL, "OTP burns change nothing" },
    [SIM_STALE_RAM] = { "stale-ram", NULL, "after a burn, command 31 loads nothing into RAM" },
    [SIM_UNPLUG] = { "unplug", "N", "the adapter is unplugged after N bytes" },
    [SIM_FAIL_TRANSFER] = { "fail-transfer", "N", "the Nth USB transfer and all later ones fail" },
    [SIM_GLITCH_TRANSFER] = { "glitch-transfer", "N", "only the Nth USB transfer fails" },
    [SIM_TEMPERATURE] = { "temperature", "C", "what the internal sensor finds (default 23)" },
    [SIM_EXTERNAL_SENSOR] = { "external-sensor", "C", "an external sensor is fitted and finds C" },
    [SIM_VCOM] = { "vcom", "VOLTS", "what VCOM sensing finds (default -1.4)" },
    [SIM_REFRESH_MS] = { "refresh-ms", "N", "every refresh takes N ms" },
    [SIM_NEEDS_PWR] = { "needs-pwr", NULL, "the board is silent unless PWR is driven high" },
    [SIM_RST_CUTS_POWER] = { "rst-cuts-power", NULL, "RST low for over 3 ms kills the board" },
    [SIM_LOSE_RAM] = { "lose-ram", NULL, "RAM is scrambled at the start of the run" },
    [SIM_SOURCE_OFFSET] = { "source-offset", "N", "the glass sits N sources further along" },
    [SIM_REALTIME] = { "realtime", NULL, "waits take real time" },
    [SIM_SIGNAL] = { "signal", "NAME@MS", "raise INT, TERM, HUP or KILL at that virtual time" },
    [SIM_KILL_AFTER] = { "kill-after", "N", "the process is killed after N bytes" },
    [SIM_FAULT_COUNT] = { NULL, NULL, NULL },
};

static const struct range {
    double lowest, highest;
    bool allows_fractions;
} ranges[SIM_FAULT_COUNT] = {
    [SIM_FLIP_BITS] = { 1, 1e9, false },
    [SIM_UNPLUG] = { 0, 1e9, false },
    [SIM_FAIL_TRANSFER] = { 1, 1e9, false },
    [SIM_GLITCH_TRANSFER] = { 1, 1e9, false },
    [SIM_TEMPERATURE] = { -128, 127, true },
    [SIM_EXTERNAL_SENSOR] = { -128, 127, true },
    [SIM_VCOM] = { -7, 7, true },
    [SIM_REFRESH_MS] = { 0, 3600000, false },
    [SIM_SOURCE_OFFSET] = { -1000, 1000, false },
    [SIM_SIGNAL] = { 0, 1e9, true },
    [SIM_KILL_AFTER] = { 0, 1e9, false },
};

static enum epd_status parse_number(enum sim_fault fault, const char *text,
                                    struct sim_faults *faults, struct epd_error *err)
{
    const struct range *range = &ranges[fault];
    char *end;
    const double value = strtod(text, &end);
    if (end == text || *end || !(value >= range->lowest && value <= range->highest) ||
        (!range->allows_fractions && value != floor(value)))
        return epd_fail(
            err, EPD_ERR_INPUT,
            "the simulator fault %s cannot take '%s'; give a %snumber from %.0f to %.0f",
            epd_sim_faults[fault].name, text, range->allows_fractions ? "" : "whole ",
            range->lowest, range->highest);
    faults->value[fault] = value;
    return EPD_OK;
}

static enum epd_status parse_signal(const char *text, struct sim_faults *faults,
                                    struct epd_error *err)
{
    static const struct {
        const char *prefix;
        int number;
    } signals[] = {
        { "INT@", SIGINT }, { "TERM@", SIGTERM }, { "HUP@", SIGHUP }, { "KILL@", SIGKILL }
    };
    for (size_t i = 0; i < EPD_COUNT(signals); i++) {
        const size_t length = strlen(signals[i].prefix);
        if (strncasecmp(text, signals[i].prefix, length) == 0) {
            faults->signal = signals[i].number;
            return parse_number(SIM_SIGNAL, text + length, faults, err);
        }
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "the simulator fault signal cannot take '%s'; give INT, TERM, HUP or KILL and "
                    "a time in ms, as in signal=INT@500",
                    text);
}

static enum epd_status parse_user_id(const char *text, struct sim_faults *faults,
                                     struct epd_error *err)
{
    const size_t digits = 2 * sizeof faults->user_id;
    if (strlen(text) != digits || strspn(text, "0123456789abcdefABCDEF") != digits)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the simulator fault user-id cannot take '%s'; give %zu hex digits, as in "
                        "user-id=cafe00168000550100db",
                        text, digits);
    for (size_t i = 0; i < sizeof faults->user_id; i++)
        faults->user_id[i] =
            (uint8_t)strtoul((char[]){ text[2 * i], text[2 * i + 1], 0 }, NULL, 16);
    return EPD_OK;
}

static enum epd_status fail_unknown(const char *name, struct epd_error *err)
{
    struct epd_buffer known = { 0 };
    for (const struct epd_sim_fault *fault = epd_sim_faults; fault->name; fault++)
        epd_buffer_printf(&known, "%s%s%s%s", known.size ? ", " : "", fault->name,
                          fault->value ? "=" : "", fault->value ? fault->value : "");
    epd_error_set(err, "unknown simulator fault '%s'; choose from %s", name,
                  epd_buffer_text(&known));
    epd_buffer_free(&known);
    return EPD_ERR_INPUT;
}

static enum epd_status parse_one(char *item, struct sim_faults *faults, struct epd_error *err)
{
    char *value = item;
    const char *name = strsep(&value, "=");
    enum sim_fault fault = 0;
    while (fault < SIM_FAULT_COUNT && strcasecmp(epd_sim_faults[fault].name, name) != 0)
        fault++;
    if (fault == SIM_FAULT_COUNT)
        return fail_unknown(name, err);

    const char *wanted = epd_sim_faults[fault].value;
    if (wanted && !value)
        return epd_fail(err, EPD_ERR_INPUT, "the simulator fault %s needs a value; write %s=%s",
                        name, name, wanted);
    if (!wanted && value)
        return epd_fail(err, EPD_ERR_INPUT, "the simulator fault %s takes no value; remove '=%s'",
                        name, value);
    faults->on[fault] = true;
    if (!value)
        return EPD_OK;
    if (fault == SIM_OTHER_CHIP)
        return sim_chip_find(value, &faults->chip, err);
    if (fault == SIM_OTP_FILE) {
        snprintf(faults->otp_path, sizeof faults->otp_path, "%s", value);
        return EPD_OK;
    }
    if (fault == SIM_USER_ID)
        return parse_user_id(value, faults, err);
    if (fault == SIM_SIGNAL)
        return parse_signal(value, faults, err);
    return parse_number(fault, value, faults, err);
}

enum epd_status sim_faults_parse(const char *list, struct sim_faults *faults, struct epd_error *err)
{
    static const char separators[] = ", \t";
    *faults = (struct sim_faults){ .value = { [SIM_TEMPERATURE] = 23, [SIM_VCOM] = -1.4 } };
    for (const char *at = list; at && *at;) {
        const size_t length = strcspn(at, separators);
        char item[sizeof faults->otp_path];
        snprintf(item, sizeof item, "%.*s", (int)length, at);
        if (length)
            EPD_TRY(parse_one(item, faults, err));
        at += length + strspn(at + length, separators);
    }
    return EPD_OK;
}
