/* Yield, failures and measurements from production logs (docs/factory.md). */
#ifndef EPD_REPORT_H
#define EPD_REPORT_H

#include "epd/json.h"
#include "epd/text.h"
#include "epd/watcher.h"

/* Times are seconds since 1970, in UTC. */
struct epd_report_filter {
    uint32_t since;
    const char *station, *serial; /* NULL for all */
    json_t *tags;                 /* likewise; an empty value takes the records without that tag */
    bool takes_simulated;
};

/* A date, a date and a time, or an age such as "8h". */
enum epd_status epd_report_parse_since(const char *text, uint32_t *since, struct epd_error *err);

struct epd_report;

/* Borrows both until freed; `watcher` may be NULL. Returns NULL if memory is short. */
struct epd_report *epd_report_create(const struct epd_report_filter *filter,
                                     const struct epd_watcher *watcher);
/* Accepts NULL. */
void epd_report_free(struct epd_report *report);
/* Adds a log of either form; "-" is stdin. A damaged line is a warning, and a file that is no log
 * is EPD_ERR_INPUT. */
enum epd_status epd_report_add_file(struct epd_report *report, const char *path,
                                    struct epd_error *err);
/* The figures, as --json prints them; call it once, after the last log. The caller owns the result,
 * which is NULL if memory is short. */
json_t *epd_report_summarise(struct epd_report *report);

/* A percentage that is never rounded up to 100% or down to 0%; "-" for NAN. */
struct epd_word epd_share_text(double share);

/* The next three put a summary into words. The caller owns their results.
 * A list of sentences on what the figures cover. */
json_t *epd_report_notes(const json_t *summary);
/* A list of [label, figure, detail], all text. */
json_t *epd_report_headlines(const json_t *summary);
/* Each under the summary's key that it shows, with "title", "align" (l or r for each column),
 * "rows" of text with the headings first, and how many rows were "left_off". None is empty. */
json_t *epd_report_tables(const json_t *summary, size_t most_rows);
/* One HTML file that needs no other. */
void epd_report_write_page(const json_t *summary, struct epd_buffer *out);

#endif
