#include "violation_report.h"

#include "cli/output.h"

#include <string.h>

static void say_violation(struct cli *cli, const json_t *violation)
{
    const json_t *seconds = json_object_get(violation, "seconds");
    const long count = (long)json_integer_value(json_object_get(violation, "count"));
    char place[48], more[48] = "";
    if (json_is_number(seconds))
        snprintf(place, sizeof place, "at %.6f s", json_number_value(seconds));
    else
        snprintf(place, sizeof place, "on line %ld",
                 (long)json_integer_value(json_object_get(violation, "line")));
    if (count > 1)
        snprintf(more, sizeof more, " (and %ld more)", count - 1);
    cli_say_in(cli, COLOR_RED, "  %s, %s: %s%s.", place, epd_json_string(violation, "rule"),
               epd_json_string(violation, "message"), more);
    cli_say(cli, "     %s.", epd_json_string(violation, "remedy"));
}

size_t cli_say_broken_rules(struct cli *cli, const char *side, const char *heading)
{
    enum { MOST_SHOWN = 10 };
    const json_t *violations = json_object_get(cli->out.result, "violations");
    const size_t most = cli->args->values[OPT_VERBOSE] ? SIZE_MAX : MOST_SHOWN;
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);
        if (strcmp(epd_json_string(violation, "side"), side) != 0)
            continue;
        if (!count)
            cli_say(cli, "Violations%s%s:", *heading ? " in " : "", heading);
        if (count++ < most)
            say_violation(cli, violation);
    }
    if (count > most)
        cli_say(cli, "  and %zu more; --verbose lists them", count - most);
    return count;
}
