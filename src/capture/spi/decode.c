/* The stages from a recording to its steps, in their order. */
#include "spi.h"

#include "capture/family.h"
#include "capture/roles.h"

#include <math.h>
#include <string.h>

static enum epd_status fail_without(const struct epd_levels *levels, enum epd_role role,
                                    struct epd_error *err)
{
    struct epd_buffer names = { 0 };
    epd_channels_describe(levels, &names);
    epd_error_set(err,
                  "none of the channels (%.600s) behaves like %s; check that the recording has a "
                  "refresh in it, or give --channels %s=NAME",
                  epd_buffer_text(&names), epd_role_names[role], epd_role_names[role]);
    epd_buffer_free(&names);
    return EPD_ERR_INPUT;
}

/* A card or a flash chip on the same bus does not get the commands that the first controller gets.
 */
static bool has_second_controller(const struct epd_transfers *transfers)
{
    bool first_gets[256] = { false };
    size_t alike = 0, unlike = transfers->orphans;
    const struct epd_step *steps = transfers->commands.steps;
    for (size_t i = 0; i < transfers->commands.count; i++)
        first_gets[steps[i].opcode] |= epd_transfers_at(transfers, i)->chips & EPD_FIRST_CHIP;
    for (size_t i = 0; i < transfers->commands.count; i++)
        if (epd_transfers_at(transfers, i)->chips & EPD_SECOND_CHIP)
            *(first_gets[steps[i].opcode] ? &alike : &unlike) += 1 + steps[i].data.size;
    return alike > 2 * unlike;
}

/* Tries a second select where words have none, and gives it up unless a controller is behind it. */
static enum epd_status read_with_selects(struct epd_levels *levels, const struct epd_clock *clock,
                                         const struct epd_capture *capture,
                                         struct epd_transfers *transfers, struct epd_words *found,
                                         struct epd_error *err)
{
    const struct epd_signal **roles = levels->roles, *first = roles[EPD_ROLE_CS];
    EPD_TRY(epd_spi_read_words(levels, clock, capture, transfers, found, err));
    if (found->unselected && epd_role_is_open(levels, EPD_ROLE_CS2)) {
        epd_role_give(levels, EPD_ROLE_CS2, epd_find_other_select(levels, clock), EPD_BY_BEHAVIOUR);
        if (!roles[EPD_ROLE_CS2])
            return EPD_OK;
        /* Between two that were both found so, only the order of the channels decides. */
        if (levels->bases[EPD_ROLE_CS] == EPD_BY_BEHAVIOUR && roles[EPD_ROLE_CS2] < first) {
            roles[EPD_ROLE_CS] = roles[EPD_ROLE_CS2];
            roles[EPD_ROLE_CS2] = first;
        }
        EPD_TRY(epd_spi_read_words(levels, clock, capture, transfers, found, err));
    }
    if (!roles[EPD_ROLE_CS2] || levels->bases[EPD_ROLE_CS2] == EPD_BY_OPTION ||
        has_second_controller(transfers))
        return EPD_OK;
    roles[EPD_ROLE_CS] = first;
    epd_role_give(levels, EPD_ROLE_CS2, NULL, EPD_NO_CHANNEL);
    return epd_spi_read_words(levels, clock, capture, transfers, found, err);
}

static void describe_clock(const struct epd_levels *levels, const struct epd_clock *clock,
                           const struct epd_words *found, struct epd_capture *capture)
{
    enum { TRUSTED_SAMPLES = 4 };
    const double periods = found->wires == 4 ? 7 : 8, period = (double)found->fastest / periods;
    capture->clock_hz = 1 / (period * levels->tick_s);
    /* The word may have lasted a sample longer, and no sample is longer than half a clock. */
    const double sample = fmax(1, levels->sample_hz ? clock->sample : period / 2);
    capture->least_clock_hz = periods / (((double)found->fastest + sample) * levels->tick_s);
    capture->fastest_at_s = (double)found->fastest_at * levels->tick_s;
    capture->is_undersampled = period < 0.95 * TRUSTED_SAMPLES * clock->sample;
    if (capture->is_undersampled)
        epd_warn(levels->options->watcher,
                 "the sample rate is too low to trust: %.2g samples for each clock, so bits may be "
                 "wrong; record at %.3g MHz or more",
                 period / clock->sample, TRUSTED_SAMPLES * capture->clock_hz / 1e6);
}

static void warn_of_losses(const struct epd_levels *levels, const struct epd_clock *clock,
                           const struct epd_words *found)
{
    const struct epd_watcher *watcher = levels->options->watcher;
    if (found->starts_late)
        epd_warn(watcher, "the recording starts in mid-word; that word is left out");
    if (found->ends_early)
        epd_warn(watcher, "the recording ends in mid-word; that word is left out");
    if (!found->unselected)
        return;
    const struct epd_signal *select = epd_find_other_select(levels, clock);
    const char *bytes = found->unselected == 1 ? "byte that was" : "bytes that were";
    if (!select)
        epd_warn(watcher,
                 "left out: %zu %s clocked while CS was high. No recorded wire looks like their "
                 "select; if the panel has a second one, record it too",
                 found->unselected, bytes);
    else if (levels->roles[EPD_ROLE_CS2])
        epd_warn(watcher,
                 "left out: %zu %s clocked while both selects were high. %s could be their select; "
                 "--channels cs2=NAME decodes another chip",
                 found->unselected, bytes, select->name);
    else
        epd_warn(watcher,
                 "left out: %zu %s clocked while CS was high. %s could be their select; if it is "
                 "the panel's, add --channels \"cs2=%s\"",
                 found->unselected, bytes, select->name, select->name);
}

static enum epd_status decode_levels(struct epd_levels *levels, struct epd_clock *clock,
                                     struct epd_transfers *transfers, struct epd_capture *capture,
                                     struct epd_error *err)
{
    if (!levels->tick_s) {
        epd_warn(levels->options->watcher,
                 "the file gives no sample rate, so all times assume 1 MHz; export it with its "
                 "header, or with times in seconds");
        levels->tick_s = 1e-6;
        capture->lacks_times = true;
    }
    epd_find_clock(levels);
    if (!levels->roles[EPD_ROLE_SCK])
        return fail_without(levels, EPD_ROLE_SCK, err);
    *clock = epd_clock_measure(levels);
    epd_find_bus_wires(levels, clock);
    if (!levels->roles[EPD_ROLE_SDA])
        return fail_without(levels, EPD_ROLE_SDA, err);
    struct epd_words found;
    EPD_TRY(read_with_selects(levels, clock, capture, transfers, &found, err));
    if (found.fastest != EPD_NEVER)
        describe_clock(levels, clock, &found, capture);
    warn_of_losses(levels, clock, &found);
    capture->wires = found.wires;
    capture->spi_mode = found.mode;
    capture->glitches = found.glitches;
    capture->broken_words = found.broken;
    capture->unselected_bytes = found.unselected;
    capture->cut_bits = found.cut_bits;
    capture->cut_at_s = (double)found.cut_at * levels->tick_s;
    capture->has_levels = true;
    capture->sample_hz = levels->sample_hz;
    return EPD_OK;
}

static enum epd_status fail_without_commands(const struct epd_levels *levels, struct epd_error *err)
{
    struct epd_buffer roles = { 0 };
    epd_roles_describe(levels, &roles);
    epd_error_set(err,
                  "no command was found%s%s; check --channels and the sample rate, and start the "
                  "recording before the panel's reset",
                  roles.size ? " with " : "", epd_buffer_text(&roles));
    epd_buffer_free(&roles);
    return EPD_ERR_INPUT;
}

enum epd_status epd_spi_decode(struct epd_levels *levels, struct epd_transfers *transfers,
                               struct epd_capture *capture, struct epd_error *err)
{
    const struct epd_watcher *watcher = levels->options->watcher;
    struct epd_clock clock = { 0 };
    if (levels->count)
        EPD_TRY(decode_levels(levels, &clock, transfers, capture, err));
    EPD_TRY(epd_transfers_check(transfers, err));
    if (!transfers->commands.count)
        return fail_without_commands(levels, err);
    if (capture->broken_words)
        epd_warn(watcher,
                 "%zu word%s lacked bits, so the bytes near there may be wrong; check the "
                 "channels and the ground wire, or raise the sample rate",
                 capture->broken_words, capture->broken_words == 1 ? "" : "s");
    if (transfers->orphans)
        epd_warn(watcher,
                 "the recording starts inside a command; %zu byte%s of its data are left out",
                 transfers->orphans, transfers->orphans == 1 ? "" : "s");
    capture->seconds = (double)levels->end * levels->tick_s;
    epd_capture_find_family(capture, &transfers->commands, levels->options);
    epd_find_busy_and_reset(levels, transfers, &capture->dialect);
    for (size_t role = 0; role < EPD_ROLE_COUNT; role++) {
        if (!levels->roles[role])
            continue;
        capture->channels[role].basis = levels->bases[role];
        memcpy(capture->channels[role].name, levels->roles[role]->name, EPD_CHANNEL_NAME_SIZE);
    }
    if (!capture->family)
        epd_warn(watcher, "the commands are of no known controller family; check the channels, "
                          "and give --channels or --wires if they are wrong");
    return epd_spi_make_steps(levels, clock.sample, transfers, capture, err);
}
