/* The fixtures of a station, as its command line names them. */
#include "epd/station.h"

#include "epd/devices.h"
#include "epd/escape.h"

#include <stdlib.h>
#include <string.h>

size_t epd_fixture_list_find(const struct epd_fixture_list *list, const char *name, size_t length)
{
    size_t index = 0;
    while (index < list->count && !(strlen(list->items[index].name) == length &&
                                    strncasecmp(list->items[index].name, name, length) == 0))
        index++;
    return index;
}

static bool is_name(const char *text, size_t length)
{
    for (size_t at = 0; at < length; at += epd_utf8_length(text + at))
        if (!epd_utf8_length(text + at) || epd_is_control(text + at) || strchr(" ,:", text[at]))
            return false;
    return length && length <= EPD_MAX_FIXTURE_NAME_BYTES;
}

enum epd_status epd_fixture_list_add(struct epd_fixture_list *list, const char *spec,
                                     struct epd_error *err)
{
    const size_t length = strcspn(spec, "=");
    if (!spec[length] || !spec[length + 1])
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.100s\" is not NAME=DEVICE; write A=port:1-2.3, as \"epdctl devices\" "
                        "lists it, or A=sim",
                        spec);
    if (!is_name(spec, length))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the name in \"%.100s\" will not do; use 1 to %d bytes without a blank, a "
                        "comma or a colon",
                        spec, EPD_MAX_FIXTURE_NAME_BYTES);
    if (epd_fixture_list_find(list, spec, length) < list->count)
        return epd_fail(err, EPD_ERR_INPUT,
                        "two fixtures are named %.*s, as letter case does not count; rename one",
                        (int)length, spec);
    if (list->count == EPD_MAX_FIXTURES)
        return epd_fail(err, EPD_ERR_INPUT, "a station takes at most %d fixtures; start a second",
                        EPD_MAX_FIXTURES);
    struct epd_fixture *fixture = &list->items[list->count++];
    *fixture = (struct epd_fixture){ .device = spec + length + 1 };
    memcpy(fixture->name, spec, length);
    return EPD_OK;
}

struct survey {
    struct epd_adapters attached;
    struct epd_device_identity identities[EPD_MAX_FIXTURES];
};

static enum epd_status check_one(const struct epd_fixture_list *list, size_t index,
                                 struct survey *survey, struct epd_error *err)
{
    const struct epd_fixture *fixture = &list->items[index];
    struct epd_device_identity *identity = &survey->identities[index];
    if (epd_device_identify(fixture->device, &survey->attached, identity, err) != EPD_OK) {
        epd_error_prefix(err, "fixture %s: ", fixture->name);
        return EPD_ERR_INPUT;
    }
    if (epd_device_is_simulated(fixture->device) != epd_device_is_simulated(list->items->device))
        return epd_fail(err, EPD_ERR_INPUT,
                        "only one of the fixtures %s and %s is simulated, which would mix their "
                        "yields; rehearse in a station of its own",
                        list->items->name, fixture->name);
    if (identity->matches > 1)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "several adapters match fixture %s; give --fixture %s=port:PORT, as "
                        "\"epdctl devices\" lists it",
                        fixture->name, fixture->name);
    for (size_t other = 0; other < index && *identity->text; other++)
        if (strcmp(survey->identities[other].text, identity->text) == 0)
            return epd_fail(err, EPD_ERR_INPUT,
                            "the fixtures %s and %s are on one adapter, %.200s; give each its own",
                            list->items[other].name, fixture->name, fixture->device);
    return EPD_OK;
}

enum epd_status epd_fixture_list_check(const struct epd_fixture_list *list,
                                       const struct epd_watcher *watcher, struct epd_error *err)
{
    struct survey *survey = calloc(1, sizeof *survey);
    if (!survey)
        return epd_fail_memory(err);
    if (!epd_device_is_simulated(list->items->device))
        epd_adapters_list(&survey->attached);
    enum epd_status status = EPD_OK;
    for (size_t i = 0; i < list->count && status == EPD_OK; i++)
        status = check_one(list, i, survey, err);
    for (size_t i = 0; i < list->count && status == EPD_OK; i++)
        if (!survey->identities[i].matches)
            epd_warn(watcher, "the adapter of fixture %s is not attached; plug it in before a scan",
                     list->items[i].name);
    free(survey);
    return status;
}

void epd_fixture_pick_faults(const struct epd_fixture_list *list, const struct epd_fixture *fixture,
                             const char *faults, struct epd_buffer *out)
{
    for (size_t length; *faults; faults += length + (faults[length] == ',')) {
        const size_t prefix = strcspn(faults, ",:");
        const size_t named =
            faults[prefix] == ':' ? epd_fixture_list_find(list, faults, prefix) : list->count;
        const size_t start = named < list->count ? prefix + 1 : 0;
        length = strcspn(faults, ",");
        if (!start || &list->items[named] == fixture)
            epd_buffer_printf(out, "%s%.*s", out->size ? "," : "", (int)(length - start),
                              faults + start);
    }
}
