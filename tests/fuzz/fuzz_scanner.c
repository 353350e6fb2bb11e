/* Whatever a scanner sends, a serial that is taken is fit for a record and has a fixture. */
#include "fuzz.h"

#include "factory/station/scanner.h"

#include <string.h>

static void check(const struct epd_fixture_list *fixtures, bool has_raw_keys,
                  enum epd_scan_order order, const uint8_t *data, size_t size)
{
    static const struct epd_test test = { .wants_look = true };
    struct epd_scanner scanner = { .fixtures = fixtures,
                                   .test = &test,
                                   .order = order,
                                   .tags = json_pack("{ss}", "lot", ""),
                                   .has_raw_keys = has_raw_keys };
    for (size_t i = 0; i < size; i++) {
        struct epd_scan scan;
        const enum epd_scan_kind kind = epd_scanner_feed(&scanner, (char)data[i], &scan);
        if (kind == EPD_SCAN_BAD && (!*scan.flaw.message || scan.fixture > fixtures->count))
            abort();
        if (kind != EPD_SCAN_UNIT)
            continue;
        json_t *serial = json_string(scan.text);
        if (!serial || !*scan.text || strpbrk(scan.text, "\r\n\033") ||
            scan.fixture >= fixtures->count || !(scan.volts >= -10 && scan.volts <= 0))
            abort();
        json_decref(serial);
    }
    json_decref(scanner.tags);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct epd_fixture_list one = { 1, { { .name = "A" } } };
    static const struct epd_fixture_list two = { 2, { { .name = "A" }, { .name = "bé" } } };
    check(&one, true, EPD_SCAN_SERIAL, data, size);
    check(&one, false, EPD_SCAN_VCOM_SERIAL, data, size);
    check(&two, true, EPD_SCAN_SERIAL_VCOM, data, size);
    return 0;
}
