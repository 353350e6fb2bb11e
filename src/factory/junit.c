/* A test's record as JUnit XML: one suite for the unit, one case for each step. */
#include "epd/factory.h"

#include "epd/escape.h"

#include <string.h>

static void write_value(const json_t *value, struct epd_buffer *out)
{
    if (json_is_string(value))
        epd_escape_xml(out, json_string_value(value));
    else if (value && !json_is_null(value))
        epd_json_append_plain(out, value);
}

static void write_attribute(const char *name, const json_t *object, const char *key,
                            struct epd_buffer *out)
{
    epd_buffer_printf(out, " %s=\"", name);
    write_value(json_object_get(object, key), out);
    epd_buffer_printf(out, "\"");
}

static bool has_verdict(const json_t *object, enum epd_verdict verdict)
{
    return strcmp(epd_json_string(object, "verdict"), epd_verdict_name(verdict)) == 0;
}

static void write_details(const json_t *step, struct epd_buffer *out)
{
    static const char *const keys[] = { "value", "unit", "limits", "message" };
    const char *separator = "";
    for (size_t i = 0; i < EPD_COUNT(keys); i++) {
        const json_t *value = json_object_get(step, keys[i]);
        if (!value || json_is_null(value))
            continue;
        epd_buffer_printf(out, "%s%s: ", separator, keys[i]);
        write_value(value, out);
        separator = "; ";
    }
}

static void write_case(const json_t *record, const json_t *step, struct epd_buffer *out)
{
    /* Viewers merge cases whose class and name are equal. */
    const char *serial = epd_json_string(record, "serial");
    epd_buffer_printf(out, "    <testcase classname=\"");
    epd_escape_xml(out, epd_json_string(record, "panel"));
    epd_buffer_printf(out, "%s", *serial ? "." : "");
    epd_escape_xml(out, serial);
    epd_buffer_printf(out, "\"");
    write_attribute("name", step, "name", out);
    epd_buffer_printf(out, ">\n");
    const bool passed = has_verdict(step, EPD_PASS);
    epd_buffer_printf(out, "      <%s",
                      passed                         ? "system-out>"
                      : has_verdict(step, EPD_FAIL)  ? "failure message=\""
                      : has_verdict(step, EPD_ERROR) ? "error message=\""
                                                     : "skipped message=\"");
    write_details(step, out);
    epd_buffer_printf(out, "%s\n    </testcase>\n", passed ? "</system-out>" : "\"/>");
}

static size_t count_verdicts(const json_t *steps, enum epd_verdict verdict)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(steps); i++)
        count += has_verdict(json_array_get(steps, i), verdict);
    return count;
}

static void write_suite(const json_t *record, const json_t *steps, struct epd_buffer *out)
{
    static const char *const properties[] = { "format",   "serial",       "station",
                                              "adapter",  "panel",        "descriptor_sha256",
                                              "version",  "simulated",    "verdict",
                                              "cycle_ms", "limits_sha256" };
    epd_buffer_printf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
                           "  <testsuite name=\"epdctl\"");
    write_attribute("timestamp", record, "time", out);
    write_attribute("hostname", record, "station", out);
    epd_buffer_printf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\">\n",
                      json_array_size(steps), count_verdicts(steps, EPD_FAIL),
                      count_verdicts(steps, EPD_ERROR), count_verdicts(steps, EPD_SKIPPED));
    epd_buffer_printf(out, "    <properties>\n");
    for (size_t i = 0; i < EPD_COUNT(properties); i++) {
        epd_buffer_printf(out, "      <property name=\"%s\"", properties[i]);
        write_attribute("value", record, properties[i], out);
        epd_buffer_printf(out, "/>\n");
    }
    json_t *tags = json_object_get(record, "tags"), *value;
    const char *key;
    json_object_foreach(tags, key, value)
    {
        epd_buffer_printf(out, "      <property name=\"tags.");
        epd_escape_xml(out, key);
        epd_buffer_printf(out, "\"");
        write_attribute("value", tags, key, out);
        epd_buffer_printf(out, "/>\n");
    }
    epd_buffer_printf(out, "    </properties>\n");
    for (size_t i = 0; i < json_array_size(steps); i++)
        write_case(record, json_array_get(steps, i), out);
    epd_buffer_printf(out, "  </testsuite>\n</testsuites>\n");
}

enum epd_status epd_junit_write(const char *path, const json_t *record, struct epd_error *err)
{
    /* A fault outside every step, such as a missing adapter, must not read as a clean run. */
    json_t *steps = json_deep_copy(json_object_get(record, "steps"));
    if (has_verdict(record, EPD_ERROR) && !count_verdicts(steps, EPD_ERROR))
        json_array_append_new(steps, json_pack("{ss ss ss}", "name", "fixture", "verdict", "error",
                                               "message", epd_json_string(record, "message")));
    struct epd_buffer xml = { .failed = !steps };
    write_suite(record, steps, &xml);
    json_decref(steps);
    const enum epd_status status = epd_file_replace_durably(path, &xml, err);
    epd_buffer_free(&xml);
    return status;
}
