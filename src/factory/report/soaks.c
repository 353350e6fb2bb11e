#include "soaks.h"

#include "fixtures.h"
#include "measurement.h"

#include <math.h>
#include <sys/param.h>

static const struct {
    const char *key, *unit;
} quantities[] = { { "refresh_ms", "ms" }, { "celsius", "C" } };

/* The cycles of a panel count on from one run to the next. */
struct soak {
    json_t *facts; /* its names, and its last fault */
    uint32_t runs, refreshes, too_short, faults;
    uint32_t first_cycle, last_cycle, cycles_before_run;
    uint32_t last_number; /* 0 once a fault has ended the run */
    uint32_t first_time, last_time;
    struct epd_measurement measurements[EPD_COUNT(quantities)];
};

struct epd_index epd_soaks_create(void)
{
    return (struct epd_index){ .row_size = sizeof(struct soak) };
}

/* A panel without a serial is known by its place. */
static struct soak *find_soak(struct epd_index *soaks, const struct epd_entry *entry)
{
    struct epd_buffer name = { 0 };
    epd_buffer_printf(&name, "%s\n%s\n", entry->panel, entry->serial);
    if (!*entry->serial)
        epd_buffer_printf(&name, "%s\n%.*s", entry->station, (int)entry->fixture_length,
                          entry->fixture);
    struct soak *soak = name.failed ? NULL : epd_index_get(soaks, epd_buffer_text(&name));
    epd_buffer_free(&name);
    if (soak && !soak->facts) {
        soak->first_time = entry->time;
        /* clang-format off */
        soak->facts = json_pack("{ss? ss ss% ss sn sn}",
            "serial", *entry->serial ? entry->serial : NULL,
            "station", entry->station,
            "fixture", entry->fixture, entry->fixture_length,
            "panel", entry->panel,
            "last_fault", "last_fault_cycle");
        /* clang-format on */
    }
    return soak && soak->facts ? soak : NULL;
}

static bool measure(struct soak *soak, const json_t *record, uint32_t cycle)
{
    bool is_kept = true;
    for (size_t i = 0; i < EPD_COUNT(quantities) && is_kept; i++) {
        const double value = epd_figure_of(record, quantities[i].key);
        if (isnan(value))
            continue;
        json_t *step = json_pack("{sf ss}", "value", value, "unit", quantities[i].unit);
        is_kept = step && epd_measurement_add(&soak->measurements[i], step, cycle);
        json_decref(step);
    }
    return is_kept;
}

bool epd_soaks_add(struct epd_index *soaks, const struct epd_entry *refresh)
{
    struct soak *soak = find_soak(soaks, refresh);
    if (!soak)
        return false;
    if (!soak->last_number || refresh->number <= soak->last_number) {
        soak->runs++;
        soak->cycles_before_run = soak->last_cycle;
    }
    const uint32_t cycle =
        (uint32_t)MIN((uint64_t)soak->cycles_before_run + refresh->number, UINT32_MAX);
    soak->first_time = MIN(soak->first_time, refresh->time);
    soak->last_time = MAX(soak->last_time, refresh->time);
    soak->last_number = refresh->verdict == EPD_PASS ? refresh->number : 0;
    if (refresh->verdict != EPD_PASS) {
        soak->faults++;
        json_object_set_new(soak->facts, "last_fault", json_string(refresh->message));
        json_object_set_new(soak->facts, "last_fault_cycle", json_integer(cycle));
        return true;
    }
    if (!soak->refreshes++)
        soak->first_cycle = cycle;
    soak->last_cycle = cycle;
    soak->too_short += json_is_true(json_object_get(refresh->record, "too_short"));
    return measure(soak, refresh->record, cycle);
}

/* The periods are of cycles, in the place of seconds. */
static json_t *summarise(const struct soak *soak)
{
    const uint32_t span = soak->last_cycle - soak->first_cycle, length = span / EPD_MAX_PERIODS + 1;
    const struct epd_periods periods = { soak->first_cycle, length, span / length + 1 };
    json_t *result = json_copy(soak->facts), *measurements = json_object();
    for (size_t i = 0; i < EPD_COUNT(quantities); i++)
        if (soak->measurements[i].count)
            json_object_set_new(measurements, quantities[i].key,
                                epd_measurement_summarise(&soak->measurements[i], &periods));
    /* clang-format off */
    json_object_update_new(result, json_pack("{so so sI sI sI sI sI sI sI so}",
        "first", epd_timestamp_json(soak->first_time),
        "last", epd_timestamp_json(soak->last_time),
        "runs", (json_int_t)soak->runs,
        "refreshes", (json_int_t)soak->refreshes,
        "too_short", (json_int_t)soak->too_short,
        "faults", (json_int_t)soak->faults,
        "first_cycle", (json_int_t)soak->first_cycle,
        "last_cycle", (json_int_t)soak->last_cycle,
        "period_cycles", (json_int_t)length,
        "measurements", measurements));
    /* clang-format on */
    return result;
}

json_t *epd_soaks_summarise(const struct epd_index *soaks)
{
    json_t *list = json_array();
    for (size_t i = 0; i < MIN(soaks->count, EPD_MOST_LISTED); i++)
        json_array_append_new(list, summarise(epd_index_row(soaks, i)));
    return list;
}

void epd_soaks_free(struct epd_index *soaks)
{
    for (size_t i = 0; i < soaks->count; i++) {
        struct soak *soak = epd_index_row(soaks, i);
        json_decref(soak->facts);
        for (size_t quantity = 0; quantity < EPD_COUNT(quantities); quantity++)
            epd_measurement_free(&soak->measurements[quantity]);
    }
    epd_index_free(soaks);
}
