/* Finds out what is wired up without knowing the panel. */
#include "probe.h"

#include <string.h>
#include <strings.h>

enum { SLOW_CLOCK_HZ = 1000000 };

/* The first chips of the family answer nothing and sleep with BUSY low, but are busy for a moment
 * after a soft reset. */
static enum epd_status exercise_early_ssd16xx(struct epd_runner *runner, struct epd_probe *probe,
                                              struct epd_error *err)
{
    bool stirred, level;
    EPD_TRY(epd_probe_reset(runner, &level, err));
    EPD_TRY(epd_probe_stir(runner, &epd_family_ssd16xx, false, &stirred, err));
    if (stirred) {
        probe->family = &epd_family_ssd16xx;
        probe->busy_wire = probe->reset_wire = EPD_WORKS;
    }
    return epd_probe_sleep(runner, &epd_family_ssd16xx, err);
}

/* The later ones hold BUSY high in deep sleep, and only a reset wakes them: a test of both wires.
 */
static enum epd_status exercise_ssd16xx(struct epd_runner *runner, struct epd_probe *probe,
                                        struct epd_error *err)
{
    bool asleep_level, awake_level;
    EPD_TRY(epd_probe_sleep(runner, &epd_family_ssd16xx, err));
    EPD_TRY(epd_probe_settle(runner, &asleep_level, err));
    const bool busy_moved = !probe->idles_high && asleep_level;
    if (!busy_moved && !probe->answered)
        return exercise_early_ssd16xx(runner, probe, err);
    probe->family = &epd_family_ssd16xx;
    probe->busy_wire = busy_moved ? EPD_WORKS : EPD_FAULTY;
    EPD_TRY(epd_probe_reset(runner, &awake_level, err));
    struct epd_probe awake = *probe;
    if (probe->answered)
        EPD_TRY(epd_probe_ask(runner, &awake, err));
    probe->is_noisy = awake.is_noisy;
    probe->reset_wire = awake.answered || (busy_moved && !awake_level) ? EPD_WORKS : EPD_FAULTY;
    return probe->reset_wire == EPD_WORKS ? epd_probe_sleep(runner, probe->family, err) : EPD_OK;
}

/* Bit 0 of the status repeats the BUSY pin. A floating pin reads high too, so only a low one
 * confirms the wire. */
static enum epd_status exercise_uc81xx(struct epd_runner *runner, struct epd_probe *probe,
                                       struct epd_error *err)
{
    const bool chip_is_idle = probe->status & 1;
    if (chip_is_idle != probe->idles_high)
        probe->busy_wire = EPD_FAULTY;
    /* Only a chip without a sleep command is busy while it is off. */
    if (!chip_is_idle)
        return EPD_OK;
    bool stirred, level;
    EPD_TRY(epd_probe_stir(runner, probe->family, false, &stirred, err));
    if (probe->idles_high && stirred)
        probe->busy_wire = EPD_WORKS;
    EPD_TRY(epd_probe_sleep(runner, probe->family, err));
    EPD_TRY(epd_probe_reset(runner, &level, err));
    struct epd_probe awake = *probe;
    EPD_TRY(epd_probe_ask(runner, &awake, err));
    probe->is_noisy = awake.is_noisy;
    probe->reset_wire = awake.answered ? EPD_WORKS : EPD_FAULTY;
    return awake.answered ? epd_probe_sleep(runner, probe->family, err) : EPD_OK;
}

static enum epd_status look(struct epd_runner *runner, struct epd_probe *probe, bool *dipped,
                            struct epd_error *err)
{
    bool level;
    EPD_TRY(epd_probe_pulse_reset(runner, &level, err));
    EPD_TRY(epd_probe_settle(runner, &probe->idles_high, err));
    /* An open pin never reads low. */
    *dipped = probe->idles_high && !level;
    return epd_probe_ask(runner, probe, err);
}

static enum epd_status exercise(struct epd_runner *runner, struct epd_probe *probe, bool dipped,
                                struct epd_error *err)
{
    const struct epd_family *ssd = &epd_family_ssd16xx, *uc = &epd_family_uc81xx;
    /* A UC81xx that is busy at rest takes no other command. */
    if (probe->answered && !probe->is_noisy && (probe->family == ssd || probe->status & 1))
        EPD_TRY(probe->family->identify(runner, &probe->identity, err));
    if (probe->family == uc)
        return exercise_uc81xx(runner, probe, err);
    if (probe->family == ssd || !probe->idles_high)
        return exercise_ssd16xx(runner, probe, err);
    if (dipped) {
        probe->family = uc;
        probe->busy_wire = probe->reset_wire = EPD_WORKS;
    }
    return epd_probe_sleep(runner, uc, err);
}

static enum epd_status examine(struct epd_runner *runner, struct epd_probe *probe,
                               struct epd_error *err)
{
    bool dipped;
    EPD_TRY(look(runner, probe, &dipped, err));
    const bool is_suspect = !probe->answered || (probe->idles_high && !dipped);
    if (is_suspect && !probe->is_noisy && epd_bus_transport(runner->bus)->can_rewire)
        EPD_TRY(epd_probe_find_swap(runner, probe, err));
    if (probe->swap == EPD_SWAP_DC_CS)
        EPD_TRY(look(runner, probe, &dipped, err));
    /* With the other swaps, the chip could not be put to sleep, or never be woken. */
    if (probe->swap == EPD_SWAP_NONE || probe->swap == EPD_SWAP_DC_CS)
        EPD_TRY(exercise(runner, probe, dipped, err));
    return epd_bus_flush(runner->bus, err);
}

enum epd_status epd_probe_run(struct epd_runner *runner, unsigned limit_hz, struct epd_probe *probe,
                              struct epd_error *err)
{
    struct epd_bus *bus = runner->bus;
    const struct epd_transport *transport = epd_bus_transport(bus);
    const struct epd_spi usual = epd_bus_spi(bus);
    const unsigned hz = limit_hz && limit_hz < SLOW_CLOCK_HZ ? limit_hz : SLOW_CLOCK_HZ;
    *probe = (struct epd_probe){ 0 };
    epd_bus_configure(bus, &(struct epd_spi){ hz, hz, .burst_command = usual.burst_command });
    if (!transport->why_no_reads)
        EPD_TRY(epd_bus_test_read_wire(bus, &probe->may_read, err));
    const struct epd_wiring given = *epd_bus_wiring(bus);
    enum epd_status status = examine(runner, probe, err);
    if (status == EPD_OK && probe->swap)
        status = epd_bus_rewire(bus, &given, err);
    epd_bus_configure(bus, &usual);

    /* Where the wire cannot be tested, only an answer shows that it works. */
    if (probe->is_noisy || !transport->why_silent || probe->answered)
        probe->read_wire = probe->may_read && !probe->is_noisy ? EPD_WORKS : EPD_FAULTY;
    if (probe->swap == EPD_SWAP_BUSY_RST)
        probe->busy_wire = probe->reset_wire = EPD_FAULTY;
    /* Both verdicts may rest on a read. */
    if (probe->is_noisy && probe->busy_wire == EPD_FAULTY)
        probe->busy_wire = EPD_UNCONFIRMED;
    if (probe->is_noisy && probe->reset_wire == EPD_FAULTY)
        probe->reset_wire = EPD_UNCONFIRMED;
    return status;
}

static bool is_idle_after_reset(const struct epd_chip *chip)
{
    for (size_t i = 0; i < chip->reset.count; i++)
        if (chip->reset.steps[i].kind == EPD_STEP_WAIT)
            return true;
    return !chip->busy_when_off;
}

bool epd_probe_allows(const struct epd_probe *probe, const struct epd_chip *chip)
{
    if (probe->family && chip->family != probe->family)
        return false;
    /* A descriptor may name a chip without the letter of its revision. */
    const struct epd_identity *identity = &probe->identity;
    if (identity->chip && !identity->is_inferred &&
        strncasecmp(identity->chip, chip->name, strlen(chip->name)) != 0)
        return false;
    if (probe->answered && !chip->can[EPD_CAN_STATUS] && chip->why_not[EPD_CAN_STATUS])
        return false;
    if (probe->answered && probe->family == &epd_family_uc81xx)
        return is_idle_after_reset(chip) == (probe->status & 1);
    return probe->busy_wire == EPD_FAULTY || probe->is_noisy ||
           probe->idles_high == (chip->busy.high != is_idle_after_reset(chip));
}
