/* What a probe may do to a chip that it does not know. Each command is undefined or harmless in the
 * other family: 10 is only a RAM write there, 12 a refresh without power, and the rest are unused.
 */
#include "probe.h"

enum { SETTLE_MS = 20, RESET_PULSE_MS = 2, LOOKS = 16, MOST_SETTLES = 5 };
/* So many reads all but surely show one wrong bit in 300. A line that is silent gets only a few. */
enum { TRACED_READS = 2, FEW_READS = 16, MANY_READS = 256 };

static enum epd_status play(struct epd_runner *runner, struct epd_step step, struct epd_error *err)
{
    return epd_runner_step(runner, &step, err);
}

enum epd_status epd_probe_settle(struct epd_runner *runner, bool *level, struct epd_error *err)
{
    EPD_TRY(play(runner, epd_step_delay_ms(SETTLE_MS), err));
    return epd_bus_sample_busy(runner->bus, level, err);
}

enum epd_status epd_probe_pulse_reset(struct epd_runner *runner, bool *level, struct epd_error *err)
{
    EPD_TRY(epd_probe_settle(runner, level, err));
    EPD_TRY(play(runner, (struct epd_step){ .kind = EPD_STEP_RESET }, err));
    EPD_TRY(play(runner, epd_step_delay_ms(RESET_PULSE_MS), err));
    EPD_TRY(play(runner, (struct epd_step){ .kind = EPD_STEP_RESET, .high = true }, err));
    return epd_bus_sample_busy(runner->bus, level, err);
}

enum epd_status epd_probe_reset(struct epd_runner *runner, bool *level, struct epd_error *err)
{
    EPD_TRY(epd_probe_pulse_reset(runner, level, err));
    return epd_probe_settle(runner, level, err);
}

enum epd_status epd_probe_sleep(struct epd_runner *runner, const struct epd_family *family,
                                struct epd_error *err)
{
    return play(runner,
                family == &epd_family_uc81xx ? EPD_COMMAND(UC_DEEP_SLEEP, UC_CHECK_CODE)
                                             : EPD_COMMAND(SSD_DEEP_SLEEP, 0x01),
                err);
}

enum epd_status epd_probe_stir(struct epd_runner *runner, const struct epd_family *family,
                               bool is_crossed, bool *stirred, struct epd_error *err)
{
    const uint8_t opcode = family == &epd_family_uc81xx ? UC_CHECK_SUPPLY : SSD_SOFT_RESET;
    bool at_rest, level;
    EPD_TRY(epd_probe_settle(runner, &at_rest, err));
    EPD_TRY(is_crossed ? epd_bus_command_crossed(runner->bus, opcode, err)
                       : play(runner, epd_step_command(opcode, NULL, 0), err));
    level = at_rest;
    for (int look = 0; look < LOOKS && level == at_rest; look++)
        EPD_TRY(epd_bus_sample_busy(runner->bus, &level, err));
    const bool moved = level != at_rest;
    for (int settle = 0; settle < MOST_SETTLES && level != at_rest; settle++)
        EPD_TRY(epd_probe_settle(runner, &level, err));
    *stirred = moved && level == at_rest;
    return EPD_OK;
}

struct poll {
    unsigned reads, changes, ones[8];
    uint8_t last;
};

static enum epd_status read_again(struct epd_runner *runner, uint8_t opcode, struct poll *poll,
                                  struct epd_error *err)
{
    uint8_t answer;
    if (poll->reads < TRACED_READS) {
        EPD_TRY(play(
            runner, (struct epd_step){ .kind = EPD_STEP_READ, .opcode = opcode, .count = 1 }, err));
        answer = runner->reply.bytes[0];
    } else {
        EPD_TRY(epd_bus_read(runner->bus, &opcode, &answer, 1, err));
    }
    poll->changes += poll->reads++ && answer != poll->last;
    poll->last = answer;
    for (size_t bit = 0; bit < 8; bit++)
        poll->ones[bit] += answer >> bit & 1;
    return EPD_OK;
}

/* Whether two reads in three agree on every bit. */
static bool find_majority(const struct poll *poll, uint8_t *status)
{
    bool is_clear = true;
    *status = 0;
    for (size_t bit = 0; bit < 8; bit++) {
        *status |= (uint8_t)((2 * poll->ones[bit] > poll->reads) << bit);
        is_clear &= 3 * poll->ones[bit] <= poll->reads || 3 * poll->ones[bit] >= 2 * poll->reads;
    }
    return is_clear;
}

static enum epd_status ask_family(struct epd_runner *runner, const struct epd_family *family,
                                  struct epd_probe *probe, struct epd_error *err)
{
    struct poll poll = { 0 };
    struct epd_spi spi = epd_bus_spi(runner->bus);
    spi.burst_read = family == &epd_family_ssd16xx;
    epd_bus_configure(runner->bus, &spi);
    while (poll.reads < (poll.changes || family->is_status(poll.last) ? MANY_READS : FEW_READS))
        EPD_TRY(read_again(runner, family->status_opcode, &poll, err));
    /* A flag of the chip may change once, but a wrong bit comes and goes. */
    const bool is_noisy = poll.changes > 1;
    probe->status = poll.last;
    probe->is_noisy |= is_noisy;
    probe->answered =
        (!is_noisy || find_majority(&poll, &probe->status)) && family->is_status(probe->status);
    if (probe->answered)
        probe->family = family;
    return EPD_OK;
}

enum epd_status epd_probe_ask(struct epd_runner *runner, struct epd_probe *probe,
                              struct epd_error *err)
{
    probe->answered = false;
    if (!probe->may_read)
        return EPD_OK;
    if (probe->family)
        return ask_family(runner, probe->family, probe, err);
    /* In this order, because an IL0376F at rest counts as busy and takes only its own. */
    EPD_TRY(ask_family(runner, &epd_family_uc81xx, probe, err));
    return probe->answered ? EPD_OK : ask_family(runner, &epd_family_ssd16xx, probe, err);
}
