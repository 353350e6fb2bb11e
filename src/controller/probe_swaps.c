/* Looks for two wires in each other's place, by trying the panel as if they were. No trial drives
 * a pin that the chip may drive, and on sound wiring each comes to a bare opcode or to nothing. */
#include "probe.h"

struct trial {
    struct epd_runner *runner;
    const struct epd_probe *probe;
    struct epd_wiring given;
};

static enum epd_status rewire(const struct trial *trial, enum epd_swap swap, struct epd_error *err)
{
    struct epd_wiring wiring = trial->given;
    if (swap == EPD_SWAP_DC_CS) {
        wiring.cs = trial->given.dc;
        wiring.dc = trial->given.cs;
    } else if (swap == EPD_SWAP_BUSY_RST) {
        wiring.busy = trial->given.rst;
        wiring.rst = EPD_PIN_NONE;
    }
    epd_runner_note(trial->runner, swap ? "as if two wires were swapped" : "as wired");
    return epd_bus_rewire(trial->runner->bus, &wiring, err);
}

/* The probe's family, or else the one whose chips rest at this level. */
static enum epd_status guess_family(const struct trial *trial, const struct epd_family **family,
                                    struct epd_error *err)
{
    bool level;
    EPD_TRY(epd_probe_settle(trial->runner, &level, err));
    *family = trial->probe->family ? trial->probe->family
              : level              ? &epd_family_uc81xx
                                   : &epd_family_ssd16xx;
    return EPD_OK;
}

/* With DC and CS swapped, opcodes arrive and their data does not. So a sleep command that is sent
 * for such wiring puts only a panel with such wiring to sleep. */
static enum epd_status try_sleep(const struct trial *trial, const struct epd_family *family,
                                 bool *is_swapped, struct epd_error *err)
{
    bool stirred, level;
    EPD_TRY(rewire(trial, EPD_SWAP_DC_CS, err));
    EPD_TRY(epd_probe_sleep(trial->runner, family, err));
    EPD_TRY(rewire(trial, EPD_SWAP_NONE, err));
    EPD_TRY(epd_probe_stir(trial->runner, family, false, &stirred, err));
    *is_swapped = !stirred;
    return stirred ? EPD_OK : epd_probe_reset(trial->runner, &level, err);
}

static enum epd_status try_status(const struct trial *trial, bool *is_swapped,
                                  struct epd_error *err)
{
    struct epd_probe swapped = *trial->probe;
    EPD_TRY(rewire(trial, EPD_SWAP_DC_CS, err));
    EPD_TRY(epd_probe_ask(trial->runner, &swapped, err));
    *is_swapped = swapped.answered;
    return rewire(trial, EPD_SWAP_NONE, err);
}

static enum epd_status search(const struct trial *trial, struct epd_probe *probe,
                              struct epd_error *err)
{
    const bool may_lose_data = !probe->answered && !trial->given.three_wire;
    const struct epd_family *family;
    bool is_swapped = false, stirred = false;
    if (may_lose_data)
        EPD_TRY(try_status(trial, &is_swapped, err));
    EPD_TRY(guess_family(trial, &family, err));
    if (!is_swapped)
        EPD_TRY(epd_probe_stir(trial->runner, family, false, &stirred, err));
    if (stirred && may_lose_data)
        EPD_TRY(try_sleep(trial, family, &is_swapped, err));
    probe->swap = is_swapped ? EPD_SWAP_DC_CS : EPD_SWAP_NONE;
    if (stirred || is_swapped)
        return EPD_OK;

    if (!probe->answered)
        EPD_TRY(epd_probe_stir(trial->runner, family, true, &stirred, err));
    probe->swap = stirred ? EPD_SWAP_CLK_DIN : EPD_SWAP_NONE;
    /* The chip's RST is an input, so our BUSY pin would read high on it. */
    if (!stirred && probe->idles_high && probe->busy_wire != EPD_WORKS) {
        EPD_TRY(rewire(trial, EPD_SWAP_BUSY_RST, err));
        EPD_TRY(guess_family(trial, &family, err));
        EPD_TRY(epd_probe_stir(trial->runner, family, false, &stirred, err));
        probe->swap = stirred ? EPD_SWAP_BUSY_RST : EPD_SWAP_NONE;
    }
    if (stirred)
        probe->family = family;
    return EPD_OK;
}

enum epd_status epd_probe_find_swap(struct epd_runner *runner, struct epd_probe *probe,
                                    struct epd_error *err)
{
    const struct trial trial = { runner, probe, *epd_bus_wiring(runner->bus) };
    const unsigned chips = epd_bus_selected(runner->bus);
    /* A second chip has a CS of its own, and would take the trials for real. */
    EPD_TRY(epd_bus_select(runner->bus, EPD_FIRST_CHIP, err));
    EPD_TRY(search(&trial, probe, err));
    EPD_TRY(epd_bus_select(runner->bus, chips, err));
    return rewire(&trial, probe->swap, err);
}
