#include "cli/command_table.h"
#include "cli/output.h"

#include "epd/report.h"

#include <string.h>

enum { MOST_ROWS = 40, MOST_COLUMNS = 16 };

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static void say_rows(struct cli *cli, const json_t *rows, const char *align, const char *indent)
{
    size_t widths[MOST_COLUMNS] = { 0 };
    const size_t columns = strnlen(align, MOST_COLUMNS);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        for (size_t column = 0; column < columns; column++) {
            const size_t width =
                count_characters(epd_json_string_at(json_array_get(rows, i), column));
            widths[column] = width > widths[column] ? width : widths[column];
        }
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        struct epd_buffer line = { 0 };
        for (size_t column = 0; column < columns; column++) {
            const char *text = epd_json_string_at(json_array_get(rows, i), column);
            const int gap = (int)(widths[column] - count_characters(text));
            const int before = align[column] == 'r' ? gap : 0;
            epd_buffer_printf(&line, "%*s%s%*s  ", before, "", text, gap - before, "");
        }
        cli_say(cli, "%s%s", indent, epd_buffer_text(&line));
        epd_buffer_free(&line);
    }
}

static void say_opening(struct cli *cli, const json_t *summary)
{
    json_t *notes = epd_report_notes(summary), *headlines = epd_report_headlines(summary);
    for (size_t i = 0; i < json_array_size(notes); i++)
        cli_say(cli, "%s", epd_json_string_at(notes, i));
    if (json_array_size(headlines))
        cli_say(cli, "%s", "");
    say_rows(cli, headlines, "lrl", "");
    json_decref(notes);
    json_decref(headlines);
}

static void say_tables(struct cli *cli, const json_t *summary)
{
    const char *name;
    json_t *tables = epd_report_tables(summary, MOST_ROWS), *table;
    json_object_foreach(tables, name, table)
    {
        const json_int_t left_off = json_integer_value(json_object_get(table, "left_off"));
        cli_say(cli, "%s", "");
        cli_say(cli, "%s", epd_json_string(table, "title"));
        say_rows(cli, json_object_get(table, "rows"), epd_json_string(table, "align"), "  ");
        if (left_off)
            cli_say(cli, "  and %lld more; see --json", left_off);
    }
    json_decref(tables);
}

static enum epd_status write_page(struct cli *cli, const char *path, const json_t *summary)
{
    struct epd_buffer page = { 0 };
    epd_report_write_page(summary, &page);
    const enum epd_status status = cli_write_output(cli, path, &page);
    epd_buffer_free(&page);
    EPD_TRY(status);
    cli_set(cli, "output", epd_json_text(path));
    cli_tell(cli, "Wrote %s", path);
    return EPD_OK;
}

static enum epd_status read_options(struct cli *cli, struct epd_report_filter *filter)
{
    const char *path = cli->args->values[OPT_OUTPUT], *since = cli->args->values[OPT_SINCE];
    /* This also saves the first log in "report -o *.jsonl". */
    if (path && strcmp(path, "-") != 0 && !epd_path_has_extension(path, ".html") &&
        !epd_path_has_extension(path, ".htm"))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "-o writes a web page, and %s does not end in .html; for text or JSON, "
                        "redirect standard output",
                        path);
    if (since)
        EPD_TRY(
            cli_blame(cli, OPT_SINCE, epd_report_parse_since(since, &filter->since, &cli->error)));
    filter->station = cli->args->values[OPT_ONLY_STATION];
    filter->serial = cli->args->values[OPT_SERIAL];
    filter->tags = cli->args->tags;
    filter->takes_simulated = cli->args->values[OPT_SIMULATED];
    return cli_check_output(cli, path);
}

static enum epd_status summarise(struct cli *cli, const struct epd_report_filter *filter,
                                 json_t **summary)
{
    struct epd_report *report = epd_report_create(filter, &cli->watcher);
    enum epd_status status = report ? EPD_OK : epd_fail_memory(&cli->error);
    for (size_t i = 0; i < cli->args->operand_count && status == EPD_OK; i++) {
        epd_log_complete(cli->args->operands[i], &cli->watcher);
        status = epd_report_add_file(report, cli->args->operands[i], &cli->error);
    }
    *summary = status == EPD_OK ? epd_report_summarise(report) : NULL;
    epd_report_free(report);
    return status == EPD_OK && !*summary ? epd_fail_memory(&cli->error) : status;
}

enum epd_status cmd_report(struct cli *cli)
{
    struct epd_report_filter filter = { 0 };
    json_t *summary;
    EPD_TRY(read_options(cli, &filter));
    EPD_TRY(summarise(cli, &filter, &summary));
    json_object_update(cli->out.result, summary);
    /* The notes say so in their own words, as real records may be there too. */
    cli->out.is_simulated = cli->out.is_labelled =
        json_integer_value(json_object_get(summary, "simulated_included")) > 0;

    enum epd_status status = EPD_OK;
    say_opening(cli, summary);
    if (cli->args->values[OPT_OUTPUT])
        status = write_page(cli, cli->args->values[OPT_OUTPUT], summary);
    else
        say_tables(cli, summary);
    json_decref(summary);
    return status;
}
