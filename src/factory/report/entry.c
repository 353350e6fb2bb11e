#include "entry.h"

#include "timestamp.h"

#include <math.h>
#include <string.h>

/* Far beyond what epdctl writes. They keep the page small and sums of squares finite. */
enum { MOST_TEXT_BYTES = 1024 };
static const double largest_number = 1e15;

static bool take_text(const json_t *object, const char *key, const char **text)
{
    const json_t *value = json_object_get(object, key);
    *text = json_is_string(value) ? json_string_value(value) : "";
    return json_is_string(value) ? json_string_length(value) <= MOST_TEXT_BYTES
                                 : !value || json_is_null(value);
}

/* An adapter's serial number follows its port only once it was opened, so the port alone keeps
 * "unplugged" with the fixture's other records. */
static bool take_fixture(const json_t *record, struct epd_entry *entry)
{
    const bool is_named = *epd_json_string(record, "fixture");
    if (!take_text(record, is_named ? "fixture" : "adapter", &entry->fixture))
        return false;
    const bool is_port = !is_named && strncmp(entry->fixture, "port:", 5) == 0;
    entry->fixture_length = strcspn(entry->fixture, is_port ? " " : "");
    return true;
}

static bool take_verdict(const json_t *record, enum epd_verdict *verdict)
{
    const char *name = epd_json_string(record, "verdict");
    for (*verdict = EPD_PASS; *verdict <= EPD_ERROR; ++*verdict)
        if (strcmp(name, epd_verdict_name(*verdict)) == 0)
            return true;
    return false;
}

static bool is_step(const json_t *step)
{
    static const char *const numbers[] = { "value", "low", "high" };
    const char *name, *unit;
    for (size_t i = 0; i < EPD_COUNT(numbers); i++)
        if (fabs(json_number_value(json_object_get(step, numbers[i]))) > largest_number)
            return false;
    return take_text(step, "name", &name) && *name && take_text(step, "unit", &unit);
}

static const char *check_steps(const json_t *steps)
{
    if (steps && !json_is_array(steps))
        return "its steps are no list";
    for (size_t i = 0; i < json_array_size(steps); i++)
        if (!is_step(json_array_get(steps, i)))
            return "a step lacks its name or has an impossible value";
    return NULL;
}

static bool are_tags(json_t *tags)
{
    const char *key, *text;
    json_t *value;
    json_object_foreach(tags, key, value)
    {
        if (strchr(key, '=') || strlen(key) > MOST_TEXT_BYTES || !take_text(tags, key, &text))
            return false;
    }
    return !tags || (json_is_object(tags) && json_object_size(tags) <= UINT8_MAX);
}

static uint32_t count_of(const json_t *number, uint32_t most)
{
    return (uint32_t)fmin(fmax(json_number_value(number), 0), most);
}

static bool take_refresh(const json_t *record, struct epd_entry *entry)
{
    entry->number = count_of(json_object_get(record, "number"), UINT32_MAX);
    return entry->number &&
           fabs(json_number_value(json_object_get(record, "refresh_ms"))) <= largest_number &&
           fabs(json_number_value(json_object_get(record, "celsius"))) <= largest_number;
}

/* Earlier versions logged no cycle, but a real test lasts at least as long as its refresh. */
static const json_t *find_cycle(const struct epd_entry *entry)
{
    const json_t *cycle = json_object_get(entry->record, "cycle_ms");
    for (size_t i = 0; !cycle && !entry->is_simulated && i < json_array_size(entry->steps); i++) {
        const json_t *step = json_array_get(entry->steps, i);
        if (strcmp(epd_json_string(step, "name"), epd_check_names[EPD_CHECK_REFRESH]) == 0)
            cycle = json_object_get(step, "value");
    }
    return cycle;
}

const char *epd_entry_read(json_t *record, struct epd_entry *entry)
{
    const char *kind = epd_json_string(record, "kind");
    const json_t *simulated = json_object_get(record, "simulated");
    *entry =
        (struct epd_entry){ .kind = strcmp(kind, "test") == 0      ? EPD_ENTRY_TEST
                                    : strcmp(kind, "burn") == 0    ? EPD_ENTRY_BURN
                                    : strcmp(kind, "refusal") == 0 ? EPD_ENTRY_REFUSAL
                                    : strcmp(kind, "refresh") == 0 ? EPD_ENTRY_REFRESH
                                                                   : EPD_ENTRY_OTHER,
                            .record = record,
                            .tags = json_object_get(record, "tags"),
                            .time_ms = (uint16_t)count_of(json_object_get(record, "time_ms"), 999),
                            .is_simulated = json_is_true(simulated),
                            .message = epd_json_string(record, "message"),
                            .steps = json_object_get(record, "steps") };
    if (json_number_value(json_object_get(record, "format")) < 1 || !*kind)
        return "it is no epdctl record";
    if (!epd_timestamp_parse(epd_json_string(record, "time"), &entry->time))
        return "its time is not written like 2026-01-31T14:05:00Z";
    if (!take_verdict(record, &entry->verdict))
        return "its verdict is not pass, fail or error";
    if (!json_is_boolean(simulated))
        return "\"simulated\" is neither true nor false";
    if (!take_text(record, "serial", &entry->serial) ||
        !take_text(record, "station", &entry->station) || !take_fixture(record, entry) ||
        !take_text(record, "panel", &entry->panel) ||
        !take_text(record, "target", &entry->target) ||
        !take_text(record, "outcome", &entry->outcome))
        return "its serial or another name is not text, or is too long";
    if (entry->kind == EPD_ENTRY_BURN && !*entry->outcome)
        return "the burn has no outcome";
    if (entry->kind == EPD_ENTRY_REFRESH && !take_refresh(record, entry))
        return "the refresh lacks its number or has an impossible value";
    if (!are_tags(entry->tags))
        return "its tags are not text, or are too long";
    entry->cycle_ms = count_of(find_cycle(entry), UINT32_MAX);
    return check_steps(entry->steps);
}
