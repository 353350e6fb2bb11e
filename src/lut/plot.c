/* Draws a waveform, or two over each other, as SVG: a lane for each table, volts against frames. */
#include "layout.h"

#include "epd/escape.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 1030,
    LEFT = 150,
    PLOT_WIDTH = 730,
    TOP = 84,
    HEADING = 46,
    LANE = 72,
    SWING = 24,
    BOTTOM = 78,
    /* Beyond this many, repeats are thinner than a pixel, and are drawn once, stretched. */
    MAX_DRAWN_REPEATS = 64,
};

static const struct {
    const char *color, *legend;
} styles[EPD_LEVEL_COUNT] = {
    [EPD_LEVEL_GROUND] = { NULL, NULL },
    [EPD_LEVEL_HIGH] = { "#e8833a", "high: towards black" },
    [EPD_LEVEL_LOW] = { "#3d8bd4", "low: towards white" },
    [EPD_LEVEL_WEAK] = { "#d1495b", "weak high" },
    [EPD_LEVEL_FLOATING] = { "#9aa5b1", "floating" },
    [EPD_LEVEL_WEAK_LOW] = { "#7cb7e8", "weak low" },
};

static const char *const strokes[2] = { "stroke=\"#323f4b\"",
                                        "stroke=\"#8e24aa\" stroke-width=\"2\"" };

struct plot {
    size_t count;
    const struct epd_lut *const *luts;
    struct epd_waveform waveforms[2];
    long frames;
    double frame_width, volt_height;
    struct epd_buffer *out;
};

/* The second waveform is only an outline. */
struct pen {
    struct epd_buffer *out, outline;
    bool fills;
    double x, middle, rises[EPD_LEVEL_COUNT];
};

static void draw_phase(struct pen *pen, const struct epd_phase *phase, double frame_width)
{
    if (!phase->frames)
        return;
    const double width = phase->frames * frame_width, rise = pen->rises[phase->level];
    if (pen->fills && styles[phase->level].color)
        epd_buffer_printf(
            pen->out, "<rect x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\" fill=\"%s\"/>\n",
            pen->x, rise > 0 ? pen->middle - rise : pen->middle, width, fabs(rise),
            styles[phase->level].color);
    pen->x += width;
    epd_buffer_printf(&pen->outline, "V%.1fH%.2f", pen->middle - rise, pen->x);
}

static void draw_group(struct pen *pen, const struct epd_group *group, double frame_width)
{
    if (pen->fills)
        epd_buffer_printf(
            pen->out, "<path d=\"M%.2f %.0fv%d\" stroke=\"#d5dbe1\" stroke-dasharray=\"2 3\"/>\n",
            pen->x, pen->middle - SWING - 6, 2 * SWING + 12);
    const bool expand =
        group->repeat * (group->pair_repeat[0] + group->pair_repeat[1]) <= 2 * MAX_DRAWN_REPEATS;
    for (unsigned round = 0; round < (expand ? group->repeat : 1); round++) {
        for (size_t pair = 0; 2 * pair < epd_group_phase_count(group); pair++) {
            const double stretch = expand ? 1 : group->repeat * group->pair_repeat[pair];
            for (unsigned i = 0; i < (expand ? group->pair_repeat[pair] : 1); i++) {
                draw_phase(pen, &group->phases[2 * pair], frame_width * stretch);
                draw_phase(pen, &group->phases[2 * pair + 1], frame_width * stretch);
            }
        }
    }
    if (!expand)
        epd_buffer_printf(pen->out,
                          "<text x=\"%.1f\" y=\"%.0f\" text-anchor=\"end\" "
                          "font-size=\"10\">repeats drawn once</text>\n",
                          pen->x, pen->middle - SWING - 2);
}

static void draw_channel(const struct plot *plot, size_t which, const struct epd_channel *channel,
                         double middle)
{
    enum { FLOATING_RISE = 4, LINE = 16 };
    static const char *const colors[] = { "#2e7d32", "#b26a00", "#c62828" };
    const struct epd_waveform *waveform = &plot->waveforms[which];
    const double start =
        LEFT + (double)(channel->pass ? waveform->pass_frames[0] : 0) * plot->frame_width;
    struct epd_buffer *out = plot->out;
    struct pen pen = { .out = out, .fills = which == 0, .x = start, .middle = middle };
    for (enum epd_level level = 0; level < EPD_LEVEL_COUNT; level++)
        pen.rises[level] =
            level == EPD_LEVEL_FLOATING
                ? FLOATING_RISE
                : waveform->rails[epd_channel_rail(channel, level)].volts * plot->volt_height;
    for (size_t i = 0; i < channel->group_count; i++)
        draw_group(&pen, &channel->groups[i], plot->frame_width);
    epd_buffer_printf(out, "<path d=\"M%d %.0fH%.2f%sV%.0fH%d\" fill=\"none\" %s/>\n", LEFT, middle,
                      start, epd_buffer_text(&pen.outline), middle, LEFT + PLOT_WIDTH,
                      strokes[which]);
    out->failed |= pen.outline.failed;
    epd_buffer_free(&pen.outline);

    const bool is_judged = !channel->is_vcom;
    const struct epd_word net = epd_impulse_text(channel->net);
    epd_buffer_printf(
        out, "<text x=\"%d\" y=\"%.0f\" fill=\"%s\">%s%s</text>\n", LEFT + PLOT_WIDTH + 16,
        middle + 4 + (plot->count == 1 ? 0 : LINE * ((double)which - 0.5)),
        is_judged ? colors[channel->verdict] : "#616e7c",
        plot->count == 1 ? ""
        : which          ? "B "
                         : "A ",
        is_judged && channel->verdict != EPD_UNBALANCED ? epd_balance_name(channel->verdict)
                                                        : net.text);
}

/* Each table of either waveform, once. Returns their number. */
static int list_lanes(const struct plot *plot, const struct epd_channel **lanes)
{
    int count = 0;
    for (size_t which = 0; which < plot->count; which++)
        for (size_t i = 0; i < plot->waveforms[which].channel_count; i++)
            if (!which || !epd_waveform_find(plot->waveforms, plot->waveforms[1].channels[i].name))
                lanes[count++] = &plot->waveforms[which].channels[i];
    return count;
}

static void draw_lane(const struct plot *plot, const struct epd_channel *lane, double middle)
{
    epd_buffer_printf(
        plot->out,
        "<rect x=\"%d\" y=\"%.0f\" width=\"%d\" height=\"%d\" rx=\"4\" fill=\"#f5f7f9\"/>\n"
        "<text x=\"24\" y=\"%.0f\" font-weight=\"bold\" font-size=\"14\">%s</text>\n"
        "<text x=\"24\" y=\"%.0f\" fill=\"#616e7c\">%s</text>\n",
        LEFT - 6, middle - SWING - 8, PLOT_WIDTH + 12, 2 * SWING + 16, middle - 2, lane->name,
        middle + 15, lane->role);
    for (size_t which = 0; which < plot->count; which++) {
        const struct epd_channel *channel = epd_waveform_find(&plot->waveforms[which], lane->name);
        if (channel)
            draw_channel(plot, which, channel, middle);
    }
}

/* 1, 2 or 5 times a power of ten, for at most ten ticks. */
static long tick_step(long frames)
{
    static const long leads[] = { 1, 2, 5 };
    for (long power = 1;; power *= 10)
        for (size_t i = 0; i < EPD_COUNT(leads); i++)
            if (leads[i] * power * 10 >= frames)
                return leads[i] * power;
}

static void draw_axis_and_legend(const struct plot *plot, int y)
{
    const struct epd_waveform *waveform = &plot->waveforms[0];
    struct epd_buffer *out = plot->out;
    epd_buffer_printf(out, "<text x=\"24\" y=\"%d\" fill=\"#616e7c\">frames</text>\n", y + 20);
    for (long frame = 0; frame <= plot->frames; frame += tick_step(plot->frames)) {
        const double x = LEFT + (double)frame * plot->frame_width;
        epd_buffer_printf(
            out,
            "<path d=\"M%.1f %dv5\" stroke=\"#616e7c\"/>"
            "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\" fill=\"#616e7c\">%ld</text>\n",
            x, y, x, y + 20, frame);
    }
    int x = LEFT;
    for (size_t level = EPD_LEVEL_HIGH; level < EPD_LEVEL_COUNT; level++) {
        long frames = 0;
        for (size_t i = 0; i < waveform->channel_count; i++)
            frames += waveform->channels[i].frames_at[level];
        if (!frames)
            continue;
        epd_buffer_printf(
            out,
            "<rect x=\"%d\" y=\"%d\" width=\"12\" height=\"12\" rx=\"2\" fill=\"%s\"/>"
            "<text x=\"%d\" y=\"%d\">%s</text>\n",
            x, y + 42, styles[level].color, x + 18, y + 52, styles[level].legend);
        x += 160;
    }
}

static void draw_heading(const struct plot *plot, size_t which, const char *title)
{
    const struct epd_waveform *waveform = &plot->waveforms[which];
    const struct epd_lut *lut = plot->luts[which];
    const int y = 36 + HEADING * (int)which;
    struct epd_buffer *out = plot->out;
    epd_buffer_printf(out, "<text x=\"24\" y=\"%d\" font-size=\"17\" font-weight=\"bold\"%s>%s", y,
                      which ? " fill=\"#8e24aa\"" : "",
                      plot->count == 1 ? ""
                      : which          ? "B, outlined: "
                                       : "A, filled: ");
    epd_escape_xml(out, title);
    epd_buffer_printf(
        out, "</text>\n<text x=\"24\" y=\"%d\" fill=\"#616e7c\">%s%s layout, %ld frames", y + 20,
        lut->is_simulated ? "simulated, " : "", lut->layout->name, waveform->frames);
    if (waveform->duration_ms > 0)
        epd_buffer_printf(out, ", an estimated %.0f ms", waveform->duration_ms);
    epd_buffer_printf(out, ", %s%+g and %+g V, %s</text>\n",
                      waveform->rail_source == EPD_RAILS_ASSUMED ? "an assumed " : "",
                      waveform->rails[EPD_LEVEL_HIGH].volts, waveform->rails[EPD_LEVEL_LOW].volts,
                      epd_waveform_verdict_text(waveform));
}

void epd_lut_plot(const struct epd_lut *const *luts, const char *const *titles, size_t count,
                  struct epd_buffer *out)
{
    struct plot plot = { .count = count, .luts = luts, .frames = 1, .out = out };
    double most_volts = 1;
    for (size_t which = 0; which < count; which++) {
        struct epd_waveform *waveform = &plot.waveforms[which];
        epd_lut_decode(luts[which], waveform);
        plot.frames = waveform->frames > plot.frames ? waveform->frames : plot.frames;
        for (size_t level = 0; level < EPD_LEVEL_COUNT; level++)
            most_volts = fmax(most_volts, fabs(waveform->rails[level].volts));
    }
    plot.frame_width = (double)PLOT_WIDTH / (double)plot.frames;
    plot.volt_height = SWING / most_volts;
    const struct epd_channel *lanes[2 * EPD_MAX_CHANNELS];
    const int lane_count = list_lanes(&plot, lanes), top = TOP + HEADING * ((int)count - 1),
              axis = top + LANE * lane_count;
    epd_buffer_printf(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
        "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#1f2933\">\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
        WIDTH, axis + BOTTOM, WIDTH, axis + BOTTOM);
    for (size_t which = 0; which < count; which++)
        draw_heading(&plot, which, titles[which]);
    epd_buffer_printf(out, "<text x=\"%d\" y=\"%d\" fill=\"#616e7c\">DC balance</text>\n",
                      LEFT + PLOT_WIDTH + 16, top - 4);
    for (int i = 0; i < lane_count; i++)
        draw_lane(&plot, lanes[i], top + LANE * (i + 0.5));
    draw_axis_and_legend(&plot, axis);
    epd_buffer_printf(out, "</svg>\n");
}
