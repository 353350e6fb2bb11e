/* Puts a summary into the sentences and tables that the terminal and the page share. */
#include "wording.h"

#include "measurement.h"

#include "epd/factory.h"
#include "epd/report.h"

#include <math.h>
#include <string.h>

struct epd_word epd_share_text(double share)
{
    struct epd_word word = { "-" };
    if (!isnan(share))
        snprintf(word.text, sizeof word.text, "%.1f%%",
                 share > 0 && share < 1 ? fmin(fmax(100 * share, 0.1), 99.9) : 100 * share);
    return word;
}

struct epd_word epd_figure_text(double figure, int digits)
{
    struct epd_word word = { "-" };
    if (fabs(figure) >= pow(10, digits - 1))
        snprintf(word.text, sizeof word.text, "%.0f", figure);
    else if (!isnan(figure))
        snprintf(word.text, sizeof word.text, "%.*g", digits, figure);
    return word;
}

static json_int_t count_of(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static void add_note(json_t *notes, struct epd_buffer *sentence)
{
    json_array_append_new(notes, epd_json_text(epd_buffer_text(sentence)));
    epd_buffer_free(sentence);
}

static void note_records(const json_t *summary, json_t *notes)
{
    struct epd_buffer note = { 0 };
    const json_int_t records = count_of(summary, "records");
    const char *station = epd_json_string(summary, "station"),
               *serial = epd_json_string(summary, "serial");
    json_t *tags = json_object_get(summary, "tags");
    epd_buffer_printf(&note, "%lld record%s%s%s%s%s%s", records, records == 1 ? "" : "s",
                      *serial ? " of unit " : "", serial, *station ? " of station " : "", station,
                      json_object_size(tags) ? " with " : "");
    epd_tags_describe(tags, &note);
    if (records)
        epd_buffer_printf(&note, ", from %s to %s", epd_json_string(summary, "first"),
                          epd_json_string(summary, "last"));
    else if (*epd_json_string(summary, "since"))
        epd_buffer_printf(&note, " since %s", epd_json_string(summary, "since"));
    add_note(notes, &note);
}

static void note_panels(json_t *panels, json_t *notes)
{
    enum { MOST_NAMED = 5 };
    struct epd_buffer note = { 0 };
    size_t named = 0;
    if (!json_object_size(panels))
        return;
    epd_buffer_printf(&note,
                      json_object_size(panels) > 1 ? "The figures mix these panels" : "Panel");
    for (void *at = json_object_iter(panels); at && named <= MOST_NAMED;
         at = json_object_iter_next(panels, at), named++)
        epd_buffer_printf(&note, "%s%s", named ? ", " : ": ",
                          named < MOST_NAMED ? json_object_iter_key(at) : "...");
    add_note(notes, &note);
}

json_t *epd_report_notes(const json_t *summary)
{
    static const struct {
        const char *key, *label, *advice;
    } counts[] = {
        { "simulated_included", "Simulated records among them", "" },
        { "simulated_left_out", "Simulated records left out", " (--simulated takes them in)" },
        { "filtered_out", "Records left out by --since, --station, --serial or --tag", "" },
        { "damaged_line_count", "Damaged lines skipped", "" },
        { "refresh_records", "Records of refreshes",
          " (they are no tests, and count for no unit)" },
        { "refused", "Tests that were refused", " (they count for no unit)" },
        { "tests_without_serial", "Tests without a serial", " (they count for no unit)" },
        { "serials_with_only_errors", "Serials with nothing but errors", " (test them again)" },
    };
    json_t *notes = json_array();
    note_records(summary, notes);
    note_panels(json_object_get(summary, "panels"), notes);
    for (size_t i = 0; i < EPD_COUNT(counts); i++)
        if (count_of(summary, counts[i].key))
            json_array_append_new(notes,
                                  json_sprintf("%s: %lld%s", counts[i].label,
                                               count_of(summary, counts[i].key), counts[i].advice));
    return notes;
}

/* A cause is a message without the remedy that follows its semicolon. */
enum form {
    FORM_TEXT,
    FORM_CAUSE,
    FORM_TAGS,
    FORM_STORY,
    FORM_RANGE,
    FORM_FIGURE,
    FORM_ROUGH,
    FORM_SHARE,
    FORM_FLAG
};

struct column {
    const char *heading, *key;
    enum form form;
    const char *if_true; /* for a flag */
};

/* clang-format off */
static const struct table {
    const char *name, *title;
    const char *count_key; /* if the summary's list may be cut */
    struct column columns[12];
} tables[] = {
    { "history", "History", "records", {
        { "Time", "time", .form = FORM_TEXT },
        { "Record", "kind", .form = FORM_TEXT },
        { "Verdict", "verdict", .form = FORM_TEXT },
        { "Station", "station", .form = FORM_TEXT },
        { "Fixture", "fixture", .form = FORM_TEXT },
        { "Tags", "tags", .form = FORM_TAGS },
        { "Details", "message", .form = FORM_STORY } } },
    { "yield_by_tag", "Yield by tag", "tag_count", {
        { "Tag", "key", .form = FORM_TEXT },
        { "Value", "value", .form = FORM_TEXT },
        { "Units", "units", .form = FORM_FIGURE },
        { "First pass", "first_pass_yield", .form = FORM_SHARE },
        { "Final", "final_yield", .form = FORM_SHARE } } },
    { "failed_serials", "Rejects: failed their last test", NULL, {
        { "Serial", "", .form = FORM_TEXT } } },
    { "failures_by_step", "Failures by step", NULL, {
        { "Step", "name", .form = FORM_TEXT },
        { "Failures", "count", .form = FORM_FIGURE },
        { "Of failed tests", "share", .form = FORM_SHARE } } },
    { "fixtures", "Fixtures, worst first", "fixture_count", {
        { "Station", "station", .form = FORM_TEXT },
        { "Fixture", "fixture", .form = FORM_TEXT },
        { "", "suspect", FORM_FLAG, "SUSPECT" },
        { "Tests", "tests", .form = FORM_FIGURE },
        { "Pass", "passes", .form = FORM_FIGURE },
        { "Fail", "failures", .form = FORM_FIGURE },
        { "Error", "errors", .form = FORM_FIGURE },
        { "Yield", "yield", .form = FORM_SHARE },
        { "Last error", "last_error", .form = FORM_CAUSE } } },
    { "measurements", "Measurements", NULL, {
        { "Step", "name", .form = FORM_TEXT },
        { "Unit", "unit", .form = FORM_TEXT },
        { "Count", "count", .form = FORM_FIGURE },
        { "Mean", "mean", .form = FORM_FIGURE },
        { "Deviation", "deviation", .form = FORM_ROUGH },
        { "Min", "min", .form = FORM_FIGURE },
        { "Max", "max", .form = FORM_FIGURE },
        { "Low", "low", .form = FORM_FIGURE },
        { "High", "high", .form = FORM_FIGURE },
        { "Cpk", "cpk", .form = FORM_ROUGH },
        { "", "limits_changed", FORM_FLAG, "limits changed; these are the latest" } } },
    { "duplicate_serials", "Duplicate serials: passed more than once", "duplicate_serial_count", {
        { "Serial", "serial", .form = FORM_TEXT },
        { "Passes", "passes", .form = FORM_FIGURE },
        { "First test", "first", .form = FORM_TEXT },
        { "Last test", "last", .form = FORM_TEXT } } },
    { "overlapping_serials", "Serials that were in two places at once", "overlapping_serial_count", {
        { "Serial", "serial", .form = FORM_TEXT },
        { "Time", "time", .form = FORM_TEXT },
        { "Station", "station", .form = FORM_TEXT },
        { "Fixture", "fixture", .form = FORM_TEXT },
        { "Other station", "other_station", .form = FORM_TEXT },
        { "Other fixture", "other_fixture", .form = FORM_TEXT } } },
    { "burns", "Burns", NULL, {
        { "Outcome", "name", .form = FORM_TEXT },
        { "Burns", "count", .form = FORM_FIGURE } } },
    { "unknown_burns", "Burns with an unknown outcome: read their OTP", "unknown_burn_count", {
        { "Serial", "serial", .form = FORM_TEXT },
        { "Time", "time", .form = FORM_TEXT },
        { "Station", "station", .form = FORM_TEXT },
        { "Fixture", "fixture", .form = FORM_TEXT },
        { "Target", "target", .form = FORM_TEXT },
        { "Last test", "final_verdict", .form = FORM_TEXT } } },
    { "soaks", "Endurance", "soak_count", {
        { "Serial", "serial", .form = FORM_TEXT },
        { "Station", "station", .form = FORM_TEXT },
        { "Fixture", "fixture", .form = FORM_TEXT },
        { "Runs", "runs", .form = FORM_FIGURE },
        { "Refreshes", "refreshes", .form = FORM_FIGURE },
        { "Too short", "too_short", .form = FORM_FIGURE },
        { "BUSY, ms", "refresh_ms", .form = FORM_RANGE },
        { "Temperature, C", "celsius", .form = FORM_RANGE },
        { "Faults", "faults", .form = FORM_FIGURE },
        { "Last fault", "last_fault", .form = FORM_CAUSE } } },
    { "damaged_lines", "Damaged lines", "damaged_line_count", {
        { "File", "file", .form = FORM_TEXT },
        { "Line", "line", .form = FORM_FIGURE },
        { "Reason", "reason", .form = FORM_TEXT } } },
};
/* clang-format on */

/* What a record measured or burnt, and why it did not pass. */
static void tell_story(const json_t *record, struct epd_buffer *out)
{
    const json_t *steps = json_object_get(record, "steps");
    const char *message = epd_json_string(record, "message");
    if (*epd_json_string(record, "outcome"))
        epd_buffer_printf(out, "%s %s", epd_json_string(record, "target"),
                          epd_json_string(record, "outcome"));
    if (*epd_json_string(record, "new"))
        epd_buffer_printf(out, ": %.80s, was %.80s", epd_json_string(record, "new"),
                          epd_json_string(record, "old"));
    for (size_t i = 0; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);
        if (!isnan(epd_figure_of(step, "value")))
            epd_buffer_printf(out, "%s%s %g %s", out->size ? ", " : "",
                              epd_json_string(step, "name"), epd_figure_of(step, "value"),
                              epd_json_string(step, "unit"));
    }
    epd_buffer_printf(out, "%s%.400s", out->size && *message ? "; " : "", message);
}

static json_t *compose(const json_t *item, const struct column *column)
{
    struct epd_buffer text = { 0 };
    if (column->form == FORM_TAGS)
        epd_tags_describe(json_object_get(item, column->key), &text);
    else
        tell_story(item, &text);
    json_t *cell = epd_json_text(epd_buffer_text(&text));
    epd_buffer_free(&text);
    return cell;
}

static json_t *range_of(const json_t *measurement)
{
    if (!measurement)
        return json_string("");
    return json_sprintf("%s to %s", epd_figure_text(epd_figure_of(measurement, "min"), 5).text,
                        epd_figure_text(epd_figure_of(measurement, "max"), 5).text);
}

static json_t *cell_of(const json_t *item, const struct column *column)
{
    if (json_is_string(item))
        return json_deep_copy(item);
    if (column->form == FORM_TAGS || column->form == FORM_STORY)
        return compose(item, column);
    if (column->form == FORM_RANGE)
        return range_of(json_object_get(json_object_get(item, "measurements"), column->key));
    const double figure = epd_figure_of(item, column->key);
    const char *text = epd_json_string(item, column->key);
    if (column->form == FORM_TEXT || column->form == FORM_CAUSE)
        return json_stringn(text, strcspn(text, column->form == FORM_CAUSE ? ";" : ""));
    if (column->form == FORM_FLAG)
        return json_string(json_is_true(json_object_get(item, column->key)) ? column->if_true : "");
    if (column->form == FORM_SHARE)
        return json_string(epd_share_text(figure).text);
    return json_string(epd_figure_text(figure, column->form == FORM_ROUGH ? 3 : 5).text);
}

/* An object's members become items with a "name". A count gets its share of the failed tests. */
static json_t *items_of(const json_t *summary, const char *key)
{
    json_t *source = json_object_get(summary, key), *value;
    if (json_is_array(source))
        return json_incref(source);
    json_t *items = json_array();
    const char *name;
    json_object_foreach(source, name, value)
    {
        const double share = json_number_value(value) / epd_figure_of(summary, "failures");
        json_t *item = json_is_object(value)
                           ? json_copy(value)
                           : json_pack("{sO so}", "count", value, "share", epd_figure_json(share));
        json_object_set_new(item, "name", json_string(name));
        json_array_append_new(items, item);
    }
    return items;
}

/* A column with nothing in it is left out. */
static void add_column(const struct column *column, const json_t *items, json_t *rows,
                       struct epd_buffer *align)
{
    json_t *cells = json_pack("[s]", column->heading);
    bool is_used = false;
    for (size_t i = 1; i < json_array_size(rows); i++) {
        json_t *cell = cell_of(json_array_get(items, i - 1), column);
        is_used |= json_string_length(cell) > 0;
        json_array_append_new(cells, cell);
    }
    for (size_t i = 0; is_used && i < json_array_size(rows); i++)
        json_array_append(json_array_get(rows, i), json_array_get(cells, i));
    const bool is_text = column->form < FORM_FIGURE || column->if_true;
    if (is_used)
        epd_buffer_printf(align, is_text ? "l" : "r");
    json_decref(cells);
}

static json_t *lay_out(const json_t *summary, const struct table *table, const json_t *items,
                       size_t most_rows)
{
    const size_t listed = json_array_size(items);
    const size_t shown =
        listed < most_rows || strcmp(table->name, "history") == 0 ? listed : most_rows;
    json_int_t count = table->count_key ? count_of(summary, table->count_key) : (json_int_t)listed;
    if (strcmp(table->name, "history") == 0)
        count -= count_of(summary, "refresh_records");
    struct epd_buffer align = { 0 };
    json_t *rows = json_array();
    for (size_t i = 0; i <= shown; i++)
        json_array_append_new(rows, json_array());
    for (const struct column *column = table->columns; column->key; column++)
        add_column(column, items, rows, &align);
    json_t *result =
        json_pack("{ss ss so sI}", "title", table->title, "align", epd_buffer_text(&align), "rows",
                  rows, "left_off", count - (json_int_t)shown);
    epd_buffer_free(&align);
    return result;
}

json_t *epd_report_tables(const json_t *summary, size_t most_rows)
{
    json_t *result = json_object();
    for (const struct table *table = tables; table < tables + EPD_COUNT(tables); table++) {
        json_t *items = items_of(summary, table->name);
        if (json_array_size(items))
            json_object_set_new(result, table->name, lay_out(summary, table, items, most_rows));
        json_decref(items);
    }
    return result;
}

json_t *epd_report_headlines(const json_t *summary)
{
    const json_int_t units = count_of(summary, "units");
    if (count_of(summary, "refresh_records") && !count_of(summary, "tests"))
        return json_array();
    /* clang-format off */
    return json_pack("[[soo] [sso] [sso] [soo] [sss]]",
        "Units", json_sprintf("%lld", units),
        json_sprintf("%lld retested", count_of(summary, "retested_units")),
        "First-pass yield", epd_share_text(epd_figure_of(summary, "first_pass_yield")).text,
        json_sprintf("%lld of %lld", count_of(summary, "first_pass_units"), units),
        "Final yield", epd_share_text(epd_figure_of(summary, "final_yield")).text,
        json_sprintf("%lld of %lld", count_of(summary, "final_pass_units"), units),
        "Tests", json_sprintf("%lld", count_of(summary, "tests")),
        json_sprintf("%lld pass, %lld fail, %lld error", count_of(summary, "passes"),
                     count_of(summary, "failures"), count_of(summary, "errors")),
        "Units an hour", epd_figure_text(epd_figure_of(summary, "units_per_hour"), 3).text,
        "from the first test to the last");
    /* clang-format on */
}
