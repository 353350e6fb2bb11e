/* One burn from start to end: plan, back up, confirm, burn, verify, record. */
#ifndef EPD_BURN_H
#define EPD_BURN_H

#include "epd/factory.h"

enum epd_burn_outcome {
    EPD_BURN_NOT_STARTED,
    EPD_BURN_UNCHANGED,
    EPD_BURN_DRY_RUN,
    EPD_BURN_DONE, /* from here on, the burn has begun */
    EPD_BURN_MISMATCH,
    EPD_BURN_UNKNOWN,
    EPD_BURN_UNVERIFIED,
};

/* The caller sets the first group, zeroes the rest, and frees `plan.script`. */
struct epd_burn {
    struct epd_burn_request request;
    const char *vcom_source; /* for the record; may be NULL */
    bool is_dry_run;
    struct epd_unit unit;
    struct epd_records records;
    /* Asked once the plan and the backup exist, with the panel at rest. It fills in the error that
     * was given to epd_burn_run. */
    enum epd_status (*confirm)(void *ctx, const struct epd_burn *burn);
    /* May be NULL. Told whenever `outcome` has reached the disk: as unknown, and once it is known.
     */
    void (*on_outcome)(void *ctx, const struct epd_burn *burn);
    void *ctx;

    struct epd_burn_plan plan;
    enum epd_burn_outcome outcome;
    char backup[EPD_PATH_SIZE];
};

/* Leaves the panel at rest, and a record in the log whatever the outcome, even if the process is
 * killed. Without a log, a burn that gets as far as consent is logged in the state folder. */
enum epd_status epd_burn_run(struct epd_session *session, struct epd_burn *burn,
                             struct epd_error *err);
/* Only the record, for a burn that had no session. Returns as epd_records_log does. */
enum epd_status epd_burn_record(const struct epd_burn *burn, enum epd_status status,
                                struct epd_error *err);
/* Appends what can keep refreshes from using a burnt VCOM, and what to do then; often nothing. */
void epd_burn_explain_overrides(const struct epd_burn *burn, struct epd_buffer *out);
/* What a record says about it, as a new object. */
json_t *epd_burn_details(const struct epd_burn *burn);

#endif
