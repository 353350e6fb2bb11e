/* The report as one HTML file, without scripts. Its size does not grow with the logs. */
#include "charts.h"
#include "measurement.h"

#include "epd/escape.h"
#include "epd/report.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 200, MOST_PLOTTED_SOAKS = 32 };

static const char head[] =
    "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
    "<meta http-equiv='Content-Security-Policy' "
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<title>Production report</title>\n<style>\n"
    "body { font: 15px/1.45 system-ui, sans-serif; color: #1c2530; background: #fff;\n"
    "  max-width: 1100px; margin: 0 auto; padding: 8px 16px 32px; overflow-wrap: anywhere }\n"
    "h1 { margin-bottom: 8px } h2 { margin: 32px 0 8px; font-size: 19px }\n"
    "h3 { margin: 24px 0 0; font-size: 16px } h2, h3 { break-after: avoid }\n"
    "p { margin: 2px 0 } p, dt, dd, th, figcaption { color: #55606c }\n"
    ".alarm { color: #b3261e; font-weight: 600 }\n"
    "dl, .charts { display: grid; gap: 12px }\n"
    "dl { grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)) }\n"
    "dl div { background: #f1f4f7; border-radius: 6px; padding: 10px 14px } dd { margin: 0 }\n"
    "dt + dd { font-size: 30px; font-weight: 600; color: inherit }\n"
    ".charts { grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)) }\n"
    "figure { margin: 4px 0 0; padding: 0 24px 36px 54px; break-inside: avoid }\n"
    "figcaption { margin: 0 0 22px -54px; font-size: 13px }\n"
    "svg { display: block; width: 100%; height: 150px; overflow: visible }\n"
    "text { font-size: 11px; fill: #55606c } text.limit { fill: #c62f26 }\n"
    ".grid { stroke: #e4e8ec } .axis { stroke: #8793a0 }\n"
    "line.limit { stroke: #c62f26; stroke-dasharray: 5 3 }\n"
    ".trend { stroke: #2f6fb0; stroke-width: 1.5 }\n"
    ".range { stroke: #2f6fb0; stroke-width: 3; opacity: .3 }\n"
    "circle, .passes { fill: #2f6fb0 } .failures { fill: #c62f26 } .errors { fill: #eda71c }\n"
    ".table { overflow-x: auto } table { border-collapse: collapse }\n"
    "th, td { padding: 4px 18px 4px 0; border-bottom: 1px solid #e4e8ec; text-align: left;\n"
    "  vertical-align: top; white-space: pre; unicode-bidi: isolate }\n"
    ".r { text-align: right; font-variant-numeric: tabular-nums }\n"
    ".long { white-space: pre-wrap; min-width: 300px }\n"
    "@media (max-width: 700px) { table { font-size: 13px } th, td { padding-right: 8px }\n"
    "  .long { white-space: pre } }\n"
    "</style>\n</head>\n<body>\n<h1>Production report</h1>\n";

static void write_element(struct epd_buffer *out, const char *tag, const char *style,
                          const char *text)
{
    epd_buffer_printf(out, *style ? "<%s class='%s'>" : "<%s%s>", tag, style);
    epd_escape_xml(out, text ? text : "");
    epd_buffer_printf(out, "</%s>", tag);
}

static void write_opening(const json_t *summary, struct epd_buffer *out)
{
    json_t *notes = epd_report_notes(summary), *headlines = epd_report_headlines(summary);
    for (size_t i = 0; i < json_array_size(notes); i++)
        write_element(out, "p", "", epd_json_string_at(notes, i));
    epd_buffer_printf(out, "\n<dl>\n");
    for (size_t i = 0; i < json_array_size(headlines); i++) {
        const json_t *headline = json_array_get(headlines, i);
        epd_buffer_printf(out, "<div>");
        for (size_t part = 0; part < json_array_size(headline); part++)
            write_element(out, part ? "dd" : "dt", "", epd_json_string_at(headline, part));
        epd_buffer_printf(out, "</div>\n");
    }
    epd_buffer_printf(out, "</dl>\n");
    json_decref(notes);
    json_decref(headlines);
}

/* What needs someone to act may be far down the page. */
static void write_alarms(const json_t *summary, struct epd_buffer *out)
{
    const json_t *fixtures = json_object_get(summary, "fixtures");
    double suspects = 0;
    for (size_t i = 0; i < json_array_size(fixtures); i++)
        suspects += json_is_true(json_object_get(json_array_get(fixtures, i), "suspect"));
    const struct {
        const char *table, *label;
        double count;
    } alarms[] = {
        { "fixtures", "Suspect fixtures", suspects },
        { "duplicate_serials", "Duplicate serials",
          epd_figure_of(summary, "duplicate_serial_count") },
        { "overlapping_serials", "Serials in two places at once",
          epd_figure_of(summary, "overlapping_serial_count") },
        { "unknown_burns", "Burns with an unknown outcome",
          epd_figure_of(summary, "unknown_burn_count") },
    };
    for (size_t i = 0; i < EPD_COUNT(alarms); i++)
        if (alarms[i].count > 0)
            epd_buffer_printf(out, "<p><a class='alarm' href='#%s'>%s: %.0f</a></p>\n",
                              alarms[i].table, alarms[i].label, alarms[i].count);
}

static void write_trend(const json_t *summary, struct epd_buffer *out)
{
    const double seconds = epd_figure_of(summary, "period_seconds");
    const double count = seconds / (seconds >= EPD_DAY_S    ? EPD_DAY_S
                                    : seconds >= EPD_HOUR_S ? EPD_HOUR_S
                                                            : EPD_MINUTE_S);
    const char *unit = seconds >= EPD_DAY_S ? "day" : seconds >= EPD_HOUR_S ? "hour" : "minute";
    epd_buffer_printf(out,
                      "<h2>Trend</h2>\n<p>Each point or bar is %.0f %s%s. Times are UTC.</p>\n"
                      "<div class='charts'>\n",
                      count, unit, count > 1 ? "s" : "");
    epd_chart_yield(json_object_get(summary, "trend"), out);
    epd_chart_tests(json_object_get(summary, "trend"), out);
    epd_buffer_printf(out, "</div>\n");
}

static void write_table(const char *name, const json_t *table, struct epd_buffer *out)
{
    enum { LONG_CELL_BYTES = 40 };
    const json_t *rows = json_object_get(table, "rows");
    const char *align = epd_json_string(table, "align");
    epd_buffer_printf(out, "<h2 id='%s'>%s</h2>\n<div class='table'><table>\n", name,
                      epd_json_string(table, "title"));
    for (size_t i = 0; i < json_array_size(rows); i++) {
        epd_buffer_printf(out, "<tr>");
        for (size_t column = 0; align[column]; column++) {
            const char *text = epd_json_string_at(json_array_get(rows, i), column);
            const bool is_flag = !*epd_json_string_at(json_array_get(rows, 0), column);
            const char *style = align[column] == 'r'             ? "r"
                                : is_flag                        ? "alarm"
                                : strlen(text) > LONG_CELL_BYTES ? "long"
                                                                 : "";
            write_element(out, i ? "td" : "th", style, text);
        }
        epd_buffer_printf(out, "</tr>\n");
    }
    epd_buffer_printf(out, "</table></div>\n");
    if (epd_figure_of(table, "left_off") > 0)
        epd_buffer_printf(out, "<p>And %.0f more.</p>\n", epd_figure_of(table, "left_off"));
}

static void write_measurements(const json_t *summary, struct epd_buffer *out)
{
    const char *name;
    json_t *measurement;
    json_object_foreach(json_object_get(summary, "measurements"), name, measurement)
    {
        const char *unit = epd_json_string(measurement, "unit");
        epd_buffer_printf(out, "<h3>");
        epd_escape_xml(out, name);
        epd_buffer_printf(out, "%s", *unit ? ", in " : "");
        epd_escape_xml(out, unit);
        epd_buffer_printf(out, "</h3>\n");
        if (isnan(epd_figure_of(measurement, "low")) && isnan(epd_figure_of(measurement, "high")))
            epd_buffer_printf(out, "<p>It has no limits.</p>\n");
        else
            epd_buffer_printf(out, "<p>Outside the dashed limits: %.0f of %.0f.</p>\n",
                              epd_figure_of(measurement, "outside"),
                              epd_figure_of(measurement, "count"));
        epd_buffer_printf(out, "<div class='charts'>\n");
        epd_chart_histogram(measurement, out);
        epd_chart_drift(measurement, json_object_get(summary, "trend"), out);
        epd_buffer_printf(out, "</div>\n");
    }
}

static void write_soak(const json_t *soak, struct epd_buffer *out)
{
    static const char *const plots[][2] = { { "refresh_ms", "BUSY time in ms, by cycle" },
                                            { "celsius", "Temperature in C, by cycle" } };
    const char *serial = epd_json_string(soak, "serial");
    epd_buffer_printf(out, "<h3>");
    epd_escape_xml(out, epd_json_string(soak, "panel"));
    epd_buffer_printf(out, ", ");
    epd_escape_xml(out, *serial ? serial : epd_json_string(soak, "fixture"));
    epd_buffer_printf(out, "</h3>\n");
    if (epd_figure_of(soak, "faults") > 0)
        epd_buffer_printf(out, "<p class='alarm'>The last fault came at cycle %.0f.</p>\n",
                          epd_figure_of(soak, "last_fault_cycle"));
    epd_buffer_printf(out, "<div class='charts'>\n");
    for (size_t i = 0; i < EPD_COUNT(plots); i++) {
        const json_t *measurement =
            json_object_get(json_object_get(soak, "measurements"), plots[i][0]);
        if (measurement)
            epd_chart_cycles(soak, measurement, plots[i][1], out);
    }
    epd_buffer_printf(out, "</div>\n");
}

static void write_soaks(const json_t *soaks, struct epd_buffer *out)
{
    for (size_t i = 0; i < json_array_size(soaks) && i < MOST_PLOTTED_SOAKS; i++)
        write_soak(json_array_get(soaks, i), out);
    if (json_array_size(soaks) > MOST_PLOTTED_SOAKS)
        epd_buffer_printf(out, "<p>The first %d are plotted; --serial chooses another.</p>\n",
                          MOST_PLOTTED_SOAKS);
}

void epd_report_write_page(const json_t *summary, struct epd_buffer *out)
{
    const char *name;
    json_t *tables = epd_report_tables(summary, MOST_ROWS), *table;
    out->failed |= !tables;
    epd_buffer_append(out, head, strlen(head));
    write_opening(summary, out);
    write_alarms(summary, out);
    if (epd_figure_of(summary, "tests") > 0)
        write_trend(summary, out);
    json_object_foreach(tables, name, table)
    {
        write_table(name, table, out);
        if (strcmp(name, "measurements") == 0)
            write_measurements(summary, out);
        else if (strcmp(name, "soaks") == 0)
            write_soaks(json_object_get(summary, name), out);
    }
    epd_buffer_printf(out, "</body>\n</html>\n");
    json_decref(tables);
}
