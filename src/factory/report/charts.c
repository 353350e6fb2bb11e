/* Places are percentages of the plot, so a chart fits any width while its text keeps its size.
 * Labels hang outside it, in the margins that the page's style leaves. */
#include "charts.h"

#include "measurement.h"
#include "wording.h"

#include "epd/report.h"

#include <math.h>
#include <string.h>

struct axis {
    double low, high;
};

struct point {
    double x, y;
};

static double across(struct axis axis, double value)
{
    return 100 * (value - axis.low) / (axis.high - axis.low);
}

static double down(struct axis axis, double value)
{
    return 100 - across(axis, value);
}

/* With some room at both ends, and the limits in view. */
static struct axis axis_around(const json_t *measurement, double low, double high)
{
    low = fmin(low, epd_figure_of(measurement, "low"));
    high = fmax(high, epd_figure_of(measurement, "high"));
    const double room = fmax(high > low ? (high - low) / 16 : 1, 1e-5 * fmax(fabs(low), 1e-3));
    return (struct axis){ low - room, high + room };
}

/* 1, 2 or 5 times a power of ten. */
static double tick_step(struct axis axis)
{
    const double rough = (axis.high - axis.low) / 6, power = pow(10, floor(log10(rough)));
    return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
}

static void begin(struct epd_buffer *out, const char *caption)
{
    epd_buffer_printf(out, "<figure><figcaption>%s</figcaption><svg role='img' aria-label='%s'>\n",
                      caption, caption);
}

static void end(struct epd_buffer *out)
{
    epd_buffer_printf(out,
                      "<line class='axis' x2='100%%' y1='100%%' y2='100%%'/></svg></figure>\n");
}

static void draw_line(struct epd_buffer *out, const char *style, double x1, double y1, double x2,
                      double y2)
{
    epd_buffer_printf(out, "<line class='%s' x1='%.2f%%' y1='%.2f%%' x2='%.2f%%' y2='%.2f%%'/>\n",
                      style, x1, y1, x2, y2);
}

/* The caller adds the text of its tooltip, and end_mark. */
static void begin_bar(struct epd_buffer *out, const char *style, double x, double width, double y,
                      double height)
{
    epd_buffer_printf(
        out, "<g><rect class='%s' x='%.2f%%' width='%.2f%%' y='%.2f%%' height='%.2f%%'/><title>",
        style, x, width, y, height);
}

static void begin_dot(struct epd_buffer *out, double x, double y)
{
    epd_buffer_printf(out, "<g><circle cx='%.2f%%' cy='%.2f%%' r='3'/><title>", x, y);
}

static void end_mark(struct epd_buffer *out)
{
    epd_buffer_printf(out, "</title></g>\n");
}

static void draw_left_scale(struct epd_buffer *out, struct axis axis, double least_step,
                            const char *suffix)
{
    const double step = fmax(tick_step(axis), least_step);
    for (long long tick = llround(ceil(axis.low / step)); (double)tick * step <= axis.high;
         tick++) {
        const double value = (double)tick * step, y = down(axis, value);
        draw_line(out, "grid", 0, y, 100, y);
        epd_buffer_printf(out, "<text x='-6' y='%.2f%%' dy='4' text-anchor='end'>%s%s</text>\n", y,
                          epd_figure_text(value, 6).text, suffix);
    }
}

static void draw_label_below(struct epd_buffer *out, double x, int row, const char *text,
                             int length)
{
    epd_buffer_printf(out, "<text x='%.2f%%' y='100%%' dy='%d' text-anchor='middle'>%.*s</text>\n",
                      x, 16 + 14 * row, length, text);
}

static void draw_scale_below(struct epd_buffer *out, struct axis axis, double least_step)
{
    const double step = fmax(tick_step(axis), least_step);
    for (long long tick = llround(ceil(axis.low / step)); (double)tick * step <= axis.high;
         tick++) {
        const double x = across(axis, (double)tick * step);
        draw_line(out, "axis", x, 100, x, 102.5);
        draw_label_below(out, x, 0, epd_figure_text((double)tick * step, 6).text, -1);
    }
}

static const char *start_of(const json_t *periods, size_t index)
{
    return epd_json_string(json_array_get(periods, index), "start");
}

static double middle_of(const json_t *periods, size_t index)
{
    return 100 * ((double)index + 0.5) / (double)json_array_size(periods);
}

/* The date, and below it the time of day unless every period begins at midnight. */
static void draw_time_scale(struct epd_buffer *out, const json_t *periods)
{
    enum { MOST_LABELS = 3, DATE_LENGTH = 10, CLOCK_LENGTH = 5 };
    const size_t count = json_array_size(periods), stride = (count + MOST_LABELS - 1) / MOST_LABELS;
    bool has_clock = false;
    for (size_t i = 0; i < count; i++)
        has_clock |= !strstr(start_of(periods, i), "T00:00");
    for (size_t i = stride / 3; i < count; i += stride) {
        const double x = middle_of(periods, i);
        draw_line(out, "axis", x, 100, x, 102.5);
        draw_label_below(out, x, 0, start_of(periods, i), DATE_LENGTH);
        if (has_clock)
            draw_label_below(out, x, 1, start_of(periods, i) + DATE_LENGTH + 1, CLOCK_LENGTH);
    }
}

/* Joins a period's dot to the one before it. A period without tests is NAN, and leaves a gap. */
static void join(struct epd_buffer *out, struct point *last, struct point next)
{
    if (!isnan(last->y) && !isnan(next.y))
        draw_line(out, "trend", last->x, last->y, next.x, next.y);
    *last = next;
}

void epd_chart_yield(const json_t *periods, struct epd_buffer *out)
{
    double lowest = 1;
    struct point last = { NAN, NAN };
    for (size_t i = 0; i < json_array_size(periods); i++)
        lowest = fmin(lowest, epd_figure_of(json_array_get(periods, i), "first_pass_yield"));
    const struct axis axis = { fmax(0, 10 * ceil(10 * lowest - 1)), 100 };
    begin(out, "First-pass yield");
    draw_left_scale(out, axis, 0, "%");
    draw_time_scale(out, periods);
    for (size_t i = 0; i < json_array_size(periods); i++) {
        const json_t *period = json_array_get(periods, i);
        const double share = epd_figure_of(period, "first_pass_yield");
        join(out, &last, (struct point){ middle_of(periods, i), down(axis, 100 * share) });
        if (isnan(share))
            continue;
        begin_dot(out, last.x, last.y);
        epd_buffer_printf(out, "%s: %s of %.0f", start_of(periods, i), epd_share_text(share).text,
                          epd_figure_of(period, "units"));
        end_mark(out);
    }
    end(out);
}

void epd_chart_tests(const json_t *periods, struct epd_buffer *out)
{
    static const char *const layers[] = { "passes", "failures", "errors" };
    const double width = 80.0 / fmax((double)json_array_size(periods), 8);
    struct axis axis = { 0, 1 };
    for (size_t i = 0; i < json_array_size(periods); i++)
        axis.high = fmax(axis.high, epd_figure_of(json_array_get(periods, i), "tests"));
    begin(out, "Tests: passes in blue, failures in red, errors in amber");
    draw_left_scale(out, axis, 1, "");
    draw_time_scale(out, periods);
    for (size_t i = 0; i < json_array_size(periods); i++) {
        double top = 0;
        for (size_t layer = 0; layer < EPD_COUNT(layers); layer++) {
            const double count = epd_figure_of(json_array_get(periods, i), layers[layer]);
            if (count == 0)
                continue;
            top += count;
            begin_bar(out, layers[layer], middle_of(periods, i) - width / 2, width, down(axis, top),
                      across(axis, count));
            epd_buffer_printf(out, "%s, %s: %.0f", start_of(periods, i), layers[layer], count);
            end_mark(out);
        }
    }
    end(out);
}

static void draw_limits(struct epd_buffer *out, const json_t *measurement, struct axis axis,
                        bool is_upright)
{
    static const char *const ends[] = { "low", "high" };
    for (size_t i = 0; i < EPD_COUNT(ends); i++) {
        const double limit = epd_figure_of(measurement, ends[i]), x = across(axis, limit);
        if (isnan(limit))
            continue;
        if (!is_upright) {
            draw_line(out, "limit", 0, down(axis, limit), 100, down(axis, limit));
            continue;
        }
        draw_line(out, "limit", x, 0, x, 100);
        epd_buffer_printf(out, "<text class='limit' x='%.2f%%' y='-5' text-anchor='%s'>%s</text>\n",
                          x, i ? "start" : "end", epd_figure_text(limit, 6).text);
    }
}

void epd_chart_histogram(const json_t *measurement, struct epd_buffer *out)
{
    /* So that one reject among a million can be seen, and a lone bar does not fill the plot. */
    const double least_height = 1.5, least_bins = 7;
    const json_t *histogram = json_object_get(measurement, "histogram");
    const json_t *counts = json_object_get(histogram, "counts");
    const double start = epd_figure_of(histogram, "start"),
                 width = epd_figure_of(histogram, "width");
    const double bins = (double)json_array_size(counts), spare = fmax(0, least_bins - bins) / 2;
    const struct axis axis =
        axis_around(measurement, start - spare * width, start + (bins + spare) * width);
    struct axis heights = { 0, 1 };
    for (size_t i = 0; i < json_array_size(counts); i++)
        heights.high = fmax(heights.high, json_number_value(json_array_get(counts, i)));
    begin(out, "Tests by value");
    draw_left_scale(out, heights, 1, "");
    draw_scale_below(out, axis, 0);
    for (size_t i = 0; i < json_array_size(counts); i++) {
        const double count = json_number_value(json_array_get(counts, i));
        const double from = start + width * (double)i, to = from + width;
        const double height = fmax(across(heights, count), least_height);
        const bool is_outside =
            to <= epd_figure_of(measurement, "low") || from > epd_figure_of(measurement, "high");
        if (count == 0)
            continue;
        begin_bar(out, is_outside ? "failures" : "passes", across(axis, from + 0.04 * width),
                  0.92 * across(axis, axis.low + width), 100 - height, height);
        epd_buffer_printf(out, "%g to %g: %.0f", from, to, count);
        end_mark(out);
    }
    draw_limits(out, measurement, axis, true);
    end(out);
}

/* A period's mean and range. `last` is the place of the dot before, or NAN after a gap. */
static void draw_spread(struct epd_buffer *out, const json_t *spread, struct axis axis, double x,
                        const char *name, struct point *last)
{
    const double mean = epd_figure_of(spread, "mean");
    const double min = epd_figure_of(spread, "min"), max = epd_figure_of(spread, "max");
    join(out, last, (struct point){ x, down(axis, mean) });
    if (isnan(mean))
        return;
    draw_line(out, "range", x, down(axis, min), x, down(axis, max));
    begin_dot(out, x, last->y);
    epd_buffer_printf(out, "%s: %g, from %g to %g", name, mean, min, max);
    end_mark(out);
}

static struct axis begin_spreads(struct epd_buffer *out, const json_t *measurement,
                                 const char *caption)
{
    const struct axis axis = axis_around(measurement, epd_figure_of(measurement, "min"),
                                         epd_figure_of(measurement, "max"));
    begin(out, caption);
    draw_left_scale(out, axis, 0, "");
    return axis;
}

void epd_chart_drift(const json_t *measurement, const json_t *periods, struct epd_buffer *out)
{
    const json_t *trend = json_object_get(measurement, "trend");
    const struct axis axis = begin_spreads(out, measurement, "Mean and range over time");
    struct point last = { NAN, NAN };
    draw_time_scale(out, periods);
    for (size_t i = 0; i < json_array_size(trend); i++)
        draw_spread(out, json_array_get(trend, i), axis, middle_of(periods, i),
                    start_of(periods, i), &last);
    draw_limits(out, measurement, axis, false);
    end(out);
}

void epd_chart_cycles(const json_t *soak, const json_t *measurement, const char *caption,
                      struct epd_buffer *out)
{
    const json_t *trend = json_object_get(measurement, "trend");
    const double first = epd_figure_of(soak, "first_cycle"),
                 final = epd_figure_of(soak, "last_cycle");
    const double length = epd_figure_of(soak, "period_cycles");
    const double fault = epd_figure_of(soak, "last_fault_cycle");
    const struct axis cycles = { fmin(first, fault) - 0.5, fmax(final, fault) + 0.5 };
    const struct axis axis = begin_spreads(out, measurement, caption);
    struct point last = { NAN, NAN };
    draw_scale_below(out, cycles, 1);
    for (size_t i = 0; i < json_array_size(trend); i++) {
        const double from = first + length * (double)i, to = fmin(from + length - 1, final);
        char name[64];
        snprintf(name, sizeof name, to > from ? "cycles %.0f to %.0f" : "cycle %.0f", from, to);
        draw_spread(out, json_array_get(trend, i), axis, across(cycles, (from + to) / 2), name,
                    &last);
    }
    if (!isnan(fault))
        draw_line(out, "limit", across(cycles, fault), 0, across(cycles, fault), 100);
    end(out);
}
