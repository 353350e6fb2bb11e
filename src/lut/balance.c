/* DC balance: the volt-seconds that each table leaves across a pixel.
 *
 * A rail or a frame rate that is not known counts as all the values that it could have. The net is
 * linear in each of them, so it is extreme at their ends. A verdict must hold at every end. */
#include "layout.h"

#include <math.h>
#include <stdio.h>

static const enum epd_level driven_levels[] = { EPD_LEVEL_HIGH, EPD_LEVEL_LOW, EPD_LEVEL_WEAK,
                                                EPD_LEVEL_WEAK_LOW };
static const double rounding_volts = 1e-6;

/* A table's frames at each frame rate and level, less those of VCOM. */
struct tally {
    size_t count;
    struct rate {
        uint8_t code;
        double hz;
        long frames[EPD_LEVEL_COUNT];
    } rates[2 * EPD_MAX_GROUPS];
};

struct span {
    double least, most;
};

enum epd_level epd_channel_rail(const struct epd_channel *channel, enum epd_level level)
{
    return channel->pass && level == EPD_LEVEL_LOW ? EPD_LEVEL_WEAK_LOW : level;
}

static void count_frames(const struct epd_channel *channel, long sign, uint32_t left_out,
                         struct tally *tally)
{
    for (const struct epd_group *group = channel->groups;
         group < channel->groups + channel->group_count; group++) {
        if (left_out >> group->number & 1)
            continue;
        struct rate *rate = tally->rates;
        while (rate < tally->rates + tally->count && rate->code != group->rate_code)
            rate++;
        if (rate == tally->rates + tally->count)
            tally->rates[tally->count++] =
                (struct rate){ group->rate_code, group->frame_hz, { 0 } };
        for (size_t p = 0; p < EPD_COUNT(group->phases); p++)
            rate->frames[epd_channel_rail(channel, group->phases[p].level)] +=
                sign * epd_group_phase_frames(group, p);
    }
}

static double volt_frames(const struct rate *rate, const double *volts)
{
    double sum = 0;
    for (size_t i = 0; i < EPD_COUNT(driven_levels); i++)
        sum += (double)rate->frames[driven_levels[i]] * volts[driven_levels[i]];
    return fabs(sum) < rounding_volts ? 0 : sum;
}

static struct epd_impulse estimate(const struct tally *tally, const double *volts)
{
    double volt_seconds = 0, untimed = 0;
    size_t untimed_rates = 0;
    for (const struct rate *rate = tally->rates; rate < tally->rates + tally->count; rate++) {
        const double net = volt_frames(rate, volts);
        volt_seconds += rate->hz > 0 ? net / rate->hz : 0;
        untimed += rate->hz > 0 ? 0 : net;
        untimed_rates += rate->hz <= 0 && net != 0;
    }
    volt_seconds = fabs(volt_seconds) < rounding_volts ? 0 : volt_seconds;
    if (!untimed_rates)
        return (struct epd_impulse){ volt_seconds, false };
    return (struct epd_impulse){ untimed_rates == 1 && volt_seconds == 0 ? untimed : NAN, true };
}

static struct span span_over_rates(const struct tally *tally, const double *volts)
{
    struct span span = { 0, 0 };
    for (const struct rate *rate = tally->rates; rate < tally->rates + tally->count; rate++) {
        const double net = volt_frames(rate, volts),
                     slow = net / (rate->hz > 0 ? rate->hz : EPD_SLOWEST_FRAME_HZ),
                     fast = net / (rate->hz > 0 ? rate->hz : EPD_FASTEST_FRAME_HZ);
        span.least += fmin(slow, fast);
        span.most += fmax(slow, fast);
    }
    return span;
}

static struct span span_over_all(const struct tally *tally, const struct epd_waveform *waveform)
{
    enum { ON_TWIN = 1 << EPD_COUNT(driven_levels) };
    struct span all = { INFINITY, -INFINITY };
    for (unsigned ends = 0; ends < 2 * ON_TWIN; ends++) {
        double volts[EPD_LEVEL_COUNT] = { 0 };
        for (size_t i = 0; i < EPD_COUNT(driven_levels); i++) {
            const struct epd_rail *rail = &waveform->rails[driven_levels[i]];
            volts[driven_levels[i]] = ends >> i & 1 ? rail->most : rail->least;
        }
        volts[EPD_LEVEL_HIGH] += ends & ON_TWIN ? waveform->twin_volts : 0;
        volts[EPD_LEVEL_LOW] -= ends & ON_TWIN ? waveform->twin_volts : 0;
        const struct span span = span_over_rates(tally, volts);
        all = (struct span){ fmin(all.least, span.least), fmax(all.most, span.most) };
    }
    return all;
}

/* Frames are whole, so no edit can bring a table nearer to zero than half of its smallest pulse.
 * Returns that in volt-seconds, at the fastest that an unknown rate can be. */
static double find_tolerance(struct epd_waveform *waveform)
{
    double smallest = INFINITY;
    for (const struct epd_channel *channel = waveform->channels;
         channel < waveform->channels + waveform->channel_count; channel++) {
        for (const struct epd_group *group = channel->groups;
             group < channel->groups + channel->group_count; group++) {
            const bool is_timed = group->frame_hz > 0;
            const double hz = is_timed ? group->frame_hz : EPD_FASTEST_FRAME_HZ;
            for (size_t p = 0; p < EPD_COUNT(group->phases); p++) {
                const double half =
                    fabs(waveform->rails[epd_channel_rail(channel, group->phases[p].level)].volts) /
                    2;
                if (!epd_group_phase_frames(group, p) || half == 0 || half / hz >= smallest)
                    continue;
                smallest = half / hz;
                waveform->tolerance = (struct epd_impulse){ is_timed ? smallest : half, !is_timed };
            }
        }
    }
    return isinf(smallest) ? 0 : smallest + rounding_volts;
}

static const char *name_unknown(const struct tally *tally, const struct epd_waveform *waveform,
                                struct epd_impulse net)
{
    for (const struct rate *rate = tally->rates; rate < tally->rates + tally->count; rate++)
        for (size_t i = 0; i < EPD_COUNT(driven_levels); i++)
            if (rate->frames[driven_levels[i]] &&
                waveform->rails[driven_levels[i]].least < waveform->rails[driven_levels[i]].most)
                return "a voltage that is not set, or whose code is undocumented";
    return net.is_in_frames ? "an undocumented frame rate"
                            : "which of the two chips with this name is fitted";
}

static const struct epd_channel *find_vcom(const struct epd_waveform *waveform, unsigned pass)
{
    static const struct epd_channel steady;
    for (size_t i = 0; i < waveform->channel_count; i++)
        if (waveform->channels[i].is_vcom && waveform->channels[i].pass == pass)
            return &waveform->channels[i];
    return &steady;
}

/* Returns what the channel's verdict would depend on. */
static const char *weigh_channel(struct epd_channel *channel, double tolerance,
                                 struct epd_waveform *waveform)
{
    const struct epd_channel *vcom = find_vcom(waveform, channel->pass);
    struct tally tally = { 0 }, shortened = { 0 };
    double volts[EPD_LEVEL_COUNT];
    for (size_t level = 0; level < EPD_LEVEL_COUNT; level++)
        volts[level] = waveform->rails[level].volts;
    count_frames(channel, 1, 0, &tally);
    channel->balance = channel->frames_at[EPD_LEVEL_HIGH] - channel->frames_at[EPD_LEVEL_LOW];
    if (!channel->is_vcom) {
        count_frames(vcom, -1, 0, &tally);
        channel->balance -= vcom->frames_at[EPD_LEVEL_HIGH] - vcom->frames_at[EPD_LEVEL_LOW];
    }
    channel->net = estimate(&tally, volts);
    if (channel->is_vcom)
        return NULL;

    count_frames(channel, 1, waveform->optional_groups, &shortened);
    count_frames(vcom, -1, waveform->optional_groups, &shortened);
    const struct span whole = span_over_all(&tally, waveform),
                      part = span_over_all(&shortened, waveform),
                      span = { fmin(whole.least, part.least), fmax(whole.most, part.most) };
    const double worst = fmax(-span.least, span.most);
    const char *doubt =
        channel->frames_at[EPD_LEVEL_FLOATING] || vcom->frames_at[EPD_LEVEL_FLOATING]
            ? "the voltage of an electrode that is left floating"
            : waveform->doubt;
    waveform->worst_volt_seconds = fmax(waveform->worst_volt_seconds, worst);
    channel->verdict = span.least > tolerance || span.most < -tolerance ? EPD_UNBALANCED
                       : doubt || worst > tolerance                     ? EPD_BALANCE_UNKNOWN
                                                                        : EPD_BALANCED;
    if (!doubt &&
        fmax(fabs(whole.least - part.least), fabs(whole.most - part.most)) > rounding_volts)
        return waveform->optional_cause;
    return doubt ? doubt : name_unknown(&tally, waveform, channel->net);
}

void epd_waveform_weigh(struct epd_waveform *waveform)
{
    const double tolerance = find_tolerance(waveform);
    const char *doubt = waveform->doubt;
    for (struct epd_channel *channel = waveform->channels;
         channel < waveform->channels + waveform->channel_count; channel++) {
        const char *unknown = weigh_channel(channel, tolerance, waveform);
        if (channel->verdict == EPD_BALANCE_UNKNOWN && !doubt)
            doubt = unknown;
        if (channel->verdict > waveform->verdict)
            waveform->verdict = channel->verdict;
    }
    waveform->doubt = doubt;
}

static bool drives_alike(const struct epd_channel *one, const struct epd_channel *other,
                         unsigned number)
{
    static const struct epd_group none;
    const struct epd_group *a = epd_channel_find(one, number), *b = epd_channel_find(other, number);
    a = a ? a : &none;
    b = b ? b : &none;
    for (size_t p = 0; p < EPD_COUNT(a->phases); p++) {
        const long frames =
            a->phases[p].level == EPD_LEVEL_GROUND ? 0 : epd_group_phase_frames(a, p);
        if (frames != (b->phases[p].level == EPD_LEVEL_GROUND ? 0 : epd_group_phase_frames(b, p)) ||
            (frames && a->phases[p].level != b->phases[p].level))
            return false;
    }
    return true;
}

void epd_waveform_open_gates(struct epd_waveform *waveform, uint32_t groups)
{
    const struct epd_channel *first = NULL;
    for (const struct epd_channel *channel = waveform->channels;
         channel < waveform->channels + waveform->channel_count; channel++) {
        if (channel->is_vcom)
            continue;
        first = first ? first : channel;
        for (unsigned number = 0; number < EPD_MAX_GROUPS; number++)
            if (groups >> number & 1 && !drives_alike(first, channel, number))
                waveform->doubt = "the picture, since a pixel gets the levels of its whole column "
                                  "while all gates are on";
    }
}

const char *epd_balance_name(enum epd_balance verdict)
{
    static const char *const names[] = { "balanced", "unknown", "unbalanced" };
    return names[verdict];
}

struct epd_word epd_impulse_text(struct epd_impulse impulse)
{
    struct epd_word word = { "?" };
    const double value = impulse.value;
    const char *unit = impulse.is_in_frames ? "V*frames" : "V*s";
    if (value == 0)
        snprintf(word.text, sizeof word.text, "0 %s", unit);
    else if (!isnan(value))
        snprintf(word.text, sizeof word.text, fabs(value) < 1000 ? "%+.4g %s" : "%+.0f %s", value,
                 unit);
    return word;
}

const char *epd_waveform_verdict_text(const struct epd_waveform *waveform)
{
    if (waveform->verdict != EPD_BALANCED)
        return waveform->verdict == EPD_UNBALANCED ? "not DC balanced" : "DC balance unknown";
    return waveform->rail_source == EPD_RAILS_ASSUMED ? "DC balanced if the rails are symmetric"
                                                      : "DC balanced";
}

static void explain_rails(const struct epd_waveform *waveform, struct epd_buffer *out)
{
    static const char *const sources[] = { "assumed to be symmetric",
                                           "from the waveform's settings",
                                           "from the panel's descriptor", "as the chip has them" };
    epd_buffer_printf(out, "Rails, %s:", sources[waveform->rail_source]);
    for (size_t i = 0; i < EPD_COUNT(driven_levels); i++) {
        const struct epd_rail *rail = &waveform->rails[driven_levels[i]];
        bool is_used = i < 2;
        for (const struct epd_channel *channel = waveform->channels;
             channel < waveform->channels + waveform->channel_count; channel++)
            for (enum epd_level level = 0; level < EPD_LEVEL_COUNT; level++)
                is_used |= channel->frames_at[level] &&
                           epd_channel_rail(channel, level) == driven_levels[i];
        if (is_used)
            epd_buffer_printf(out, "%s %s %+g V%s", i ? "," : "", epd_level_name(driven_levels[i]),
                              rail->volts, rail->least < rail->most ? " (a guess)" : "");
    }
    if (waveform->rail_caveat)
        epd_buffer_printf(out, "; %s", waveform->rail_caveat);
    epd_buffer_printf(out, ".");
}

void epd_waveform_explain(const struct epd_waveform *waveform, const char *separator,
                          struct epd_buffer *out)
{
    explain_rails(waveform, out);
    if (waveform->tolerance.value > 0)
        epd_buffer_printf(out,
                          "%sTolerance: %s, half of the smallest pulse of one frame, because whole "
                          "frames cannot trim finer.",
                          separator, epd_impulse_text(waveform->tolerance).text + 1);
    if (waveform->frames && waveform->duration_ms <= 0)
        epd_buffer_printf(out, "%sA frame rate is unknown, so time is counted in frames there.",
                          separator);
    else if (waveform->frames && waveform->is_rate_inferred)
        epd_buffer_printf(out, "%sThe frame rate is inferred from measured refreshes.", separator);
    if (waveform->doubt)
        epd_buffer_printf(out, "%sThe %s on %s.", separator,
                          waveform->verdict == EPD_UNBALANCED ? "figures depend"
                                                              : "balance depends",
                          waveform->doubt);
}
