#include "ledger.h"

#include "factory/report/index.h"

#include <stdlib.h>

struct row {
    struct epd_unit_tally tally; /* of this run */
    bool was_refused;
    uint8_t status; /* EPD_ERR_VERIFY, or else its last error; EPD_OK unless this run tested it */
};

struct epd_ledger {
    const struct epd_history *history;
    struct epd_index serials;
    struct epd_yield totals;
    bool has_failed; /* for want of memory */
};

struct epd_ledger *epd_ledger_create(const struct epd_history *history)
{
    struct epd_ledger *ledger = malloc(sizeof *ledger);
    if (ledger)
        *ledger = (struct epd_ledger){ .history = history,
                                       .serials = { .row_size = sizeof(struct row) } };
    return ledger;
}

void epd_ledger_free(struct epd_ledger *ledger)
{
    if (ledger)
        epd_index_free(&ledger->serials);
    free(ledger);
}

struct epd_yield epd_ledger_totals(const struct epd_ledger *ledger)
{
    return ledger->totals;
}

static struct row *row_of(struct epd_ledger *ledger, const char *serial)
{
    struct row *row = epd_index_get(&ledger->serials, serial);
    ledger->has_failed |= !row;
    return row;
}

void epd_ledger_add_test(struct epd_ledger *ledger, const char *serial, enum epd_status status)
{
    const enum epd_verdict verdict = epd_verdict_of(status);
    struct row *row = row_of(ledger, serial);
    epd_yield_add_test(&ledger->totals, row ? &row->tally : NULL, verdict, 0);
    if (row && (verdict != EPD_ERROR || !row->tally.tests))
        row->status = (uint8_t)status;
}

void epd_ledger_add_refusal(struct epd_ledger *ledger, const char *serial, bool is_final)
{
    struct row *row = *serial ? row_of(ledger, serial) : NULL;
    ledger->totals.refused++;
    if (row)
        row->was_refused = true;
    if (row && is_final && row->status != EPD_ERR_VERIFY)
        row->status = EPD_ERR_REFUSED;
}

bool epd_ledger_has_passed(const struct epd_ledger *ledger, const char *serial)
{
    const struct row *row = epd_index_find(&ledger->serials, serial);
    return row && row->tally.tests ? row->tally.passed_last
                                   : epd_history_has_passed(ledger->history, serial);
}

struct roll {
    struct epd_buffer names;
    size_t count;
};

static void enrol(struct roll *roll, const char *serial)
{
    enum { MOST_NAMED = 10 };
    if (roll->count <= MOST_NAMED)
        epd_buffer_printf(&roll->names, "%s%.80s", roll->count ? ", " : "",
                          roll->count < MOST_NAMED ? serial : "...");
    roll->count++;
}

enum epd_status epd_ledger_conclude(const struct epd_ledger *ledger,
                                    const struct epd_watcher *watcher, struct epd_error *err)
{
    struct roll open = { 0 }, untested = { 0 };
    enum epd_status status = EPD_OK;
    for (size_t i = 0; i < ledger->serials.count; i++) {
        const struct row *row = epd_index_row(&ledger->serials, i);
        if (row->status != EPD_OK)
            enrol(&open, epd_index_name(&ledger->serials, i));
        else if (row->was_refused &&
                 !epd_ledger_has_passed(ledger, epd_index_name(&ledger->serials, i)))
            enrol(&untested, epd_index_name(&ledger->serials, i));
        if (status == EPD_OK || row->status == EPD_ERR_VERIFY)
            status = row->status;
    }
    if (untested.count)
        epd_warn(watcher, "refused and never tested: %s", epd_buffer_text(&untested.names));
    epd_error_set(err, "%zu %s not pass: %s", open.count,
                  open.count == 1 ? "unit did" : "units did", epd_buffer_text(&open.names));
    epd_buffer_free(&open.names);
    epd_buffer_free(&untested.names);
    return ledger->has_failed ? epd_fail_memory(err) : status;
}
