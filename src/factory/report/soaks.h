/* The refreshes that show and pattern logged, for each panel and by cycle. */
#ifndef EPD_REPORT_SOAKS_H
#define EPD_REPORT_SOAKS_H

#include "entry.h"
#include "index.h"

struct epd_index epd_soaks_create(void);
/* Takes a record of a refresh. Returns false if memory is short. */
bool epd_soaks_add(struct epd_index *soaks, const struct epd_entry *refresh);
/* The caller owns the list. */
json_t *epd_soaks_summarise(const struct epd_index *soaks);
void epd_soaks_free(struct epd_index *soaks);

#endif
