/* The stages from a recording to its steps, in their order. */
#include "spi.h"

#include "capture/family.h"
#include "capture/roles.h"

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

static enum epd_status decode_levels(struct epd_levels *levels, struct epd_transfers *transfers,
                                     struct epd_capture *capture, struct epd_error *err)
{
    if (!levels->tick_s) {
        epd_warn(levels->options->watcher,
                 "the file gives no sample rate, so all times assume 1 MHz; export it with its "
                 "header, or with times in seconds");
        levels->tick_s = 1e-6;
    }
    epd_find_clock(levels);
    if (!levels->roles[EPD_ROLE_SCK])
        return fail_without(levels, EPD_ROLE_SCK, err);
    const struct epd_clock clock = epd_clock_measure(levels);
    epd_find_bus_wires(levels, &clock);
    if (!levels->roles[EPD_ROLE_SDA])
        return fail_without(levels, EPD_ROLE_SDA, err);
    EPD_TRY(epd_spi_read_words(levels, &clock, transfers, capture, err));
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
    if (levels->count)
        EPD_TRY(decode_levels(levels, transfers, capture, err));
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
    epd_capture_find_family(capture, &transfers->commands, levels->options->panel);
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
    return epd_spi_make_steps(levels, transfers, capture, err);
}
