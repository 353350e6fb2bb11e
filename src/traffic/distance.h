/* How far a panel's descriptor is from a refresh that was seen. */
#ifndef EPD_TRAFFIC_DISTANCE_H
#define EPD_TRAFFIC_DISTANCE_H

#include "evidence.h"

/* The refresh, with what its pixels say worked out once. */
struct epd_specimen;

/* Borrows both. Returns NULL without memory; the caller frees it. */
struct epd_specimen *epd_specimen_of(const struct epd_dialect *dialect,
                                     const struct epd_refresh *refresh);
/* Describes a panel of the same family by its closest mode. `misfit` is the distance of its
 * controller, for which the size of the glass hardly counts. */
enum epd_status epd_specimen_compare(const struct epd_specimen *specimen,
                                     const struct epd_model *model, struct epd_neighbour *best,
                                     unsigned *misfit, struct epd_error *err);

#endif
