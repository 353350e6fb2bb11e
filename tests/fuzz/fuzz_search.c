/* Every term must stand on pieces of what was typed. */
#include "fuzz.h"

#include "panel/search/fit.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *typed = strndup((const char *)data, size);
    struct epd_query query;
    struct epd_error err = { "" };
    if (typed && is_accepted(epd_query_parse(typed, &query, &err), &err)) {
        for (const struct epd_term *term = query.terms; term < query.terms + query.term_count;
             term++)
            if (term->first > term->last || term->last >= query.piece_count)
                abort();
        (void)epd_fit_of(&query, &(struct epd_hints){ 0 }, &some_model()->packaging, some_model());
    }
    free(typed);
    return 0;
}
