/* A column of 0 and 1 for each channel, with a row for each sample or for each change. */
#include "csv.h"

#include "capture/roles.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_COLUMNS = 2 * EPD_MAX_CAPTURE_CHANNELS };

struct columns {
    bool has_time;
    size_t time;
    double scale; /* from the time column to ticks */
    size_t count;
    char names[MOST_COLUMNS][EPD_CHANNEL_NAME_SIZE];
    size_t of_channel[EPD_MAX_CAPTURE_CHANNELS];
};

static bool is_level(const char *cell)
{
    return (*cell == '0' || *cell == '1') && !cell[1];
}

/* sigrok counts in the first of ms, us, ns and ps that is no longer than a sample, and rounds a
 * sample's length down to it. */
static double sigrok_units_per_sample(double sample_hz)
{
    double units_per_second = 1;
    while (units_per_second < sample_hz)
        units_per_second *= 1000;
    return floor(units_per_second / sample_hz);
}

/* The unit that a heading gives, or 0. */
static double seconds_per_unit(const char *heading)
{
    static const char *const units[][3] = { { "[s]", "(s)", "time [s" },
                                            { "[ms]", "(ms)", "millisec" },
                                            { "[us]", "(us)", "microsec" },
                                            { "[ns]", "(ns)", "nanosec" },
                                            { "[ps]", "(ps)", "picosec" } };
    for (size_t i = 0; i < EPD_COUNT(units); i++)
        for (size_t k = 0; k < EPD_COUNT(units[i]); k++)
            if (strcasestr(heading, units[i][k]))
                return 1 / pow(1000, (double)i);
    return 0;
}

static bool is_time_heading(const char *heading)
{
    return seconds_per_unit(heading) || strncasecmp(heading, "sample", 6) == 0 ||
           strncasecmp(heading, "time", 4) == 0;
}

static void take_time_scale(const struct epd_table *table, struct columns *columns,
                            struct epd_levels *levels)
{
    while (columns->time + 1 < columns->count && !is_time_heading(columns->names[columns->time]))
        columns->time++;
    const char *heading = columns->names[columns->time];
    const double unit_s = seconds_per_unit(heading);
    const bool counts_samples = strcasestr(heading, "sample");
    const bool is_sigroks = table->sample_hz && *table->channel_list;
    columns->has_time = is_time_heading(heading);
    columns->scale = 1;
    levels->sample_hz = table->sample_hz;
    levels->tick_s = table->sample_hz ? 1 / table->sample_hz : 0;
    if (!columns->has_time || counts_samples)
        return;
    if (is_sigroks) {
        columns->scale = 1 / sigrok_units_per_sample(table->sample_hz);
    } else if (unit_s || strpbrk(epd_csv_cell(&table->row, columns->time), ".,")) {
        levels->tick_s = unit_s ? fmin(unit_s, 1e-9) : 1e-9;
        columns->scale = (unit_s ? unit_s : 1) / levels->tick_s;
    }
}

/* sigrok labels a column "logic", or not at all, and has the names in a comment. */
static void take_listed_names(struct epd_table *table, struct columns *columns)
{
    size_t listed = *table->channel_list != '\0';
    for (const char *at = table->channel_list; *at; at++)
        listed += *at == ',';
    if (listed + 1 == columns->count && !*columns->names[0])
        memcpy(columns->names[0], "time", sizeof "time");
    char *rest = listed ? table->channel_list : NULL;
    for (size_t i = listed + 1 == columns->count; i < columns->count; i++) {
        const char *name = strsep(&rest, ",");
        if (!*columns->names[i] || strcmp(columns->names[i], "logic") == 0)
            snprintf(columns->names[i], sizeof columns->names[i], "%s", name ? name : "");
    }
}

/* Leaves the first row of levels at hand. */
static enum epd_status read_heading(struct epd_table *table, struct columns *columns,
                                    struct epd_error *err)
{
    columns->count = table->row.count < MOST_COLUMNS ? table->row.count : MOST_COLUMNS;
    const char *first = epd_csv_cell(&table->row, 0);
    if (isdigit((uint8_t)first[*first == '-']))
        return EPD_OK;
    for (size_t i = 0; i < columns->count; i++)
        snprintf(columns->names[i], sizeof columns->names[i], "%s", epd_csv_cell(&table->row, i));
    return epd_table_next_row(table, err);
}

/* Only that row tells the digital columns. */
static enum epd_status find_channels(struct epd_table *table, struct columns *columns,
                                     struct epd_levels *levels, struct epd_error *err)
{
    take_listed_names(table, columns);
    take_time_scale(table, columns, levels);
    for (size_t i = 0; i < columns->count; i++) {
        if (!is_level(epd_csv_cell(&table->row, i)) || (columns->has_time && i == columns->time))
            continue;
        EPD_TRY(epd_levels_add_channel(levels, columns->names[i], err));
        columns->of_channel[levels->count - 1] = i;
    }
    if (!levels->count)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no column has levels of 0 and 1; export the digital channels, with a "
                        "column for each");
    return EPD_OK;
}

static enum epd_status take_row(struct epd_table *table, const struct columns *columns,
                                struct epd_levels *levels, struct epd_error *err)
{
    /* A file that was cut short ends inside a row. */
    if (table->row.count < columns->count && epd_lines_at_end(table->reader))
        return EPD_OK;
    if (columns->has_time)
        EPD_TRY(epd_table_take_time(table, columns->time, columns->scale, err));
    levels->end = columns->has_time ? table->time : table->time++;
    for (size_t i = 0; i < levels->count; i++) {
        const char *cell = epd_csv_cell(&table->row, columns->of_channel[i]);
        if (!is_level(cell) && levels->wanted >> i & 1)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s is \"%.30s\", not 0 or 1; export only the digital channels",
                            levels->signals[i].name, cell);
        epd_levels_put(levels, i, levels->end, *cell == '1');
    }
    return epd_levels_check(levels, err);
}

enum epd_status epd_csv_read_levels(struct epd_table *table, struct epd_levels *levels,
                                    struct epd_error *err)
{
    struct columns columns = { 0 };
    EPD_TRY(read_heading(table, &columns, err));
    EPD_TRY(epd_lines_blame(table->reader, find_channels(table, &columns, levels, err), err));
    EPD_TRY(epd_roles_assign(levels, err));
    size_t rows = 0;
    for (; table->row.count; rows++) {
        EPD_TRY(epd_lines_blame(table->reader, take_row(table, &columns, levels, err), err));
        EPD_TRY(epd_table_next_row(table, err));
    }
    /* sigrok-cli writes such a table when it converts a VCD. */
    if (rows > 2 && !levels->end)
        return epd_fail(err, EPD_ERR_INPUT,
                        "all rows have the same time; export the recording as VCD, or as CSV "
                        "without the time column");
    return EPD_OK;
}
