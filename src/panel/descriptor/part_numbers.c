/* Part numbers, which people and labels spell with and without separators. */
#include "epd/model.h"

#include <fnmatch.h>
#include <string.h>

static struct epd_word without(const char *text, const char *unwanted)
{
    struct epd_word kept = { "" };
    for (size_t length = 0; *text && length < sizeof kept.text - 1; text++)
        if (!strchr(unwanted, *text))
            kept.text[length++] = *text;
    return kept;
}

struct epd_word epd_part_number(const char *part)
{
    return without(part, "*");
}

struct epd_word epd_part_squeeze(const char *text)
{
    return without(text, " -_");
}

bool epd_part_fits(const char *part, const char *typed)
{
    return fnmatch(epd_part_squeeze(part).text, epd_part_squeeze(typed).text, FNM_CASEFOLD) == 0;
}
