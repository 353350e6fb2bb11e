/* The claims of the runs that share a log. The caller holds the log's lock, except to only count.
 */
#ifndef EPD_FACTORY_LOG_CLAIMS_H
#define EPD_FACTORY_LOG_CLAIMS_H

#include "epd/factory.h"

/* Puts into the log a record that a run has left behind. */
typedef enum epd_status epd_claim_rescuer(void *ctx, const json_t *record, struct epd_error *err);

struct epd_claim_count {
    size_t live;
    size_t abandoned; /* with a record that is still to be logged */
};

/* Removes each abandoned claim, once its record is rescued. A NULL `rescue` changes nothing. */
enum epd_status epd_claims_survey(const char *log_path, epd_claim_rescuer *rescue, void *ctx,
                                  struct epd_claim_count *count, struct epd_error *err);
enum epd_status epd_claim_take(struct epd_claim *claim, const char *log_path,
                               struct epd_error *err);
/* Once its record is in the log. */
void epd_claim_clear(struct epd_claim *claim);

#endif
