#include "scanner.h"

#include "epd/escape.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { CTRL_D = 0x04, CTRL_U = 0x15, DELETE = 0x7f };

enum epd_status epd_scan_order_parse(const char *text, enum epd_scan_order *order,
                                     struct epd_error *err)
{
    const char *cursor = text;
    const bool vcom_leads = epd_word_accept(&cursor, "vcom"),
               has_serial = epd_word_accept(&cursor, "serial");
    *order = vcom_leads                         ? EPD_SCAN_VCOM_SERIAL
             : epd_word_accept(&cursor, "vcom") ? EPD_SCAN_SERIAL_VCOM
                                                : EPD_SCAN_SERIAL;
    if (!has_serial || *cursor)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot scan \"%.60s\"; write serial, serial,vcom or vcom,serial", text);
    return EPD_OK;
}

const char *epd_scanner_waiting_serial(const struct epd_scanner *scanner)
{
    return scanner->order == EPD_SCAN_SERIAL_VCOM ? scanner->first_field : "";
}

static void clear_line(struct epd_scanner *scanner)
{
    scanner->line[scanner->length = 0] = '\0';
    scanner->is_too_long = false;
}

static void erase_character(struct epd_scanner *scanner)
{
    while (scanner->length && (scanner->line[--scanner->length] & 0xc0) == 0x80)
        continue;
    scanner->line[scanner->length] = '\0';
}

/* Finds the fixture, and returns the rest of the line. */
static const char *take_fixture(struct epd_scanner *scanner, struct epd_scan *scan)
{
    const struct epd_fixture_list *fixtures = scanner->fixtures;
    size_t length;
    const char *text = epd_identifier_find(scanner->line, &length);
    const size_t word = strcspn(text, " \t") < length ? strcspn(text, " \t") : length;
    const struct epd_fixture *chosen = scanner->chosen;
    scanner->chosen = NULL;
    scan->fixture = epd_fixture_list_find(fixtures, text, word);
    if (scan->fixture < fixtures->count && *scanner->first_field) {
        epd_error_set(&scan->dropped, "fixture %s got only %s of its two fields; scan it again",
                      chosen->name, scanner->first_field);
        snprintf(scan->dropped_serial, sizeof scan->dropped_serial, "%s",
                 epd_scanner_waiting_serial(scanner));
        *scanner->first_field = '\0';
    }
    if (scan->fixture < fixtures->count)
        return text + word;
    if (chosen || fixtures->count == 1)
        scan->fixture = chosen ? (size_t)(chosen - fixtures->items) : 0;
    return text;
}

static enum epd_status fail_unaddressed(const struct epd_fixture_list *fixtures, const char *text,
                                        struct epd_error *err)
{
    struct epd_buffer names = { 0 };
    for (size_t i = 0; i < fixtures->count; i++)
        epd_buffer_printf(&names, "%s%s", i ? ", " : "", fixtures->items[i].name);
    epd_error_set(err, "\"%.60s\" names no fixture; scan one of these first: %s", text,
                  epd_buffer_text(&names));
    epd_buffer_free(&names);
    return EPD_ERR_INPUT;
}

static enum epd_status check_line(const struct epd_scanner *scanner, const char *text,
                                  struct epd_scan *scan)
{
    if (scanner->is_too_long)
        return epd_fail(&scan->flaw, EPD_ERR_INPUT,
                        "the line \"%.20s...\" is longer than %d bytes; set the scanner to end "
                        "each scan with Enter",
                        scanner->line, EPD_MAX_SCAN_BYTES);
    /* Records are UTF-8, in which two such serials could come out alike. */
    if (strlen(scanner->line) < scanner->length || !epd_is_utf8(text))
        return epd_fail(&scan->flaw, EPD_ERR_INPUT,
                        "the line \"%.60s\" is not UTF-8; set the scanner to that, or save the "
                        "list in it",
                        scanner->line);
    if (scan->fixture == scanner->fixtures->count)
        return fail_unaddressed(scanner->fixtures, text, &scan->flaw);
    return EPD_OK;
}

/* Tells a stray VCOM from a serial, unless the limits' pattern takes it for one. */
static enum epd_status take_serial(const struct epd_scanner *scanner, const char *text,
                                   struct epd_scan *scan)
{
    EPD_TRY(epd_identifier_take(text, false, scan->text, &scan->flaw));
    const char *blank = strrchr(scan->text, ' '), *last = blank ? blank + 1 : scan->text;
    const bool is_marked = scanner->order || !isdigit((uint8_t)*last) || strpbrk(last, "Vv");
    const bool fits_pattern = *scanner->test->limits.serial &&
                              epd_test_check_serial(scanner->test, scan->text, NULL) == EPD_OK;
    double volts;
    if (fits_pattern || !is_marked || !strpbrk(last, ".,") ||
        epd_printed_vcom_parse(last, &volts, NULL) != EPD_OK)
        return EPD_OK;
    return epd_fail(&scan->flaw, EPD_ERR_INPUT, "%s looks like a VCOM, not a serial; %s", last,
                    scanner->order ? "scan the fields in the order of --scan"
                                   : "scan the serial alone, or start with --scan serial,vcom");
}

static bool is_blank(const char *text)
{
    size_t length;
    epd_identifier_find(text, &length);
    return !length;
}

/* A field is one word, but a VCOM's unit may stand apart. */
static enum epd_status next_field(const char **cursor, bool is_vcom, char *field,
                                  struct epd_error *err)
{
    char word[EPD_MAX_SCAN_BYTES + 1];
    size_t left;
    const char *start = epd_identifier_find(*cursor, &left), *end = start + strcspn(start, " \t");
    const char *unit = end + strspn(end, " \t");
    const size_t unit_length = strcspn(unit, " \t");
    if (is_vcom && unit_length && unit_length <= 2 &&
        strncasecmp(unit, &"mV"[2 - unit_length], unit_length) == 0)
        end = unit + unit_length;
    snprintf(word, sizeof word, "%.*s", (int)(end - start), start);
    *cursor = end;
    return epd_identifier_take(word, false, field, err);
}

static enum epd_status take_field(const struct epd_scanner *scanner, bool is_vcom,
                                  const char *field, struct epd_scan *scan)
{
    if (is_vcom)
        return epd_printed_vcom_parse(field, &scan->volts, &scan->flaw);
    EPD_TRY(take_serial(scanner, field, scan));
    scan->has_serial = true;
    return EPD_OK;
}

/* Leaves `first` filled only if the second field is still to come. */
static enum epd_status take_fields(const struct epd_scanner *scanner, const char *text, char *first,
                                   struct epd_scan *scan)
{
    const bool vcom_leads = scanner->order == EPD_SCAN_VCOM_SERIAL;
    char second[EPD_IDENTIFIER_SIZE];
    if (!*first)
        EPD_TRY(next_field(&text, vcom_leads, first, &scan->flaw));
    EPD_TRY(take_field(scanner, vcom_leads, first, scan));
    if (is_blank(text))
        return EPD_OK;
    EPD_TRY(next_field(&text, !vcom_leads, second, &scan->flaw));
    EPD_TRY(take_field(scanner, !vcom_leads, second, scan));
    *first = '\0';
    if (!is_blank(text))
        return epd_fail(&scan->flaw, EPD_ERR_INPUT,
                        "\"%.60s\" follows the serial and the VCOM; scan only those two",
                        text + strspn(text, " \t"));
    return EPD_OK;
}

/* As C is beside A and B, and F3 beside F1 and F2. */
static bool continues_names(const struct epd_fixture_list *fixtures, const char *text)
{
    const size_t last = strlen(text) - 1;
    size_t alike = 0;
    for (size_t i = 0; i < fixtures->count; i++) {
        const char *name = fixtures->items[i].name;
        alike += strlen(name) == last + 1 && strncasecmp(name, text, last) == 0 &&
                 !isdigit((uint8_t)name[last]) == !isdigit((uint8_t)text[last]);
    }
    return alike > 1;
}

static enum epd_scan_kind take_unit(struct epd_scanner *scanner, const char *text, char *first,
                                    struct epd_scan *scan)
{
    if ((scanner->order ? take_fields(scanner, text, first, scan)
                        : take_serial(scanner, text, scan)) != EPD_OK)
        return EPD_SCAN_BAD;
    if (!*first)
        return EPD_SCAN_UNIT;
    scanner->chosen = &scanner->fixtures->items[scan->fixture];
    memcpy(scanner->first_field, first, sizeof scanner->first_field);
    return EPD_SCAN_NOTHING;
}

/* A key that the station lacks is taken for a slip, unless the limits' pattern can judge the line.
 */
static bool is_tag(const struct epd_scanner *scanner, const char *text, struct epd_tag *tag)
{
    return scanner->tags && epd_tag_parse(text, tag, NULL) == EPD_OK &&
           (json_object_get(scanner->tags, tag->key) || !*scanner->test->limits.serial);
}

static enum epd_status take_tag(struct epd_scanner *scanner, const struct epd_tag *tag,
                                struct epd_error *err)
{
    if (json_object_get(scanner->tags, tag->key))
        return epd_tags_set(&scanner->tags, tag, err);
    return epd_fail(err, EPD_ERR_INPUT,
                    "the station has no tag \"%s\"; scan KEY=VALUE alone on its line, with a key "
                    "that --tag gave",
                    tag->key);
}

static enum epd_scan_kind take_line(struct epd_scanner *scanner, struct epd_scan *scan)
{
    const bool is_whole = !scanner->is_too_long && strlen(scanner->line) == scanner->length;
    /* This is also what makes CRLF one line end. */
    if (is_whole && is_blank(scanner->line))
        return EPD_SCAN_NOTHING;
    struct epd_tag tag;
    *scan->text = '\0';
    scan->has_serial = false;
    scan->volts = 0;
    scan->fixture = scanner->fixtures->count;
    if (is_whole && is_tag(scanner, scanner->line, &tag))
        return take_tag(scanner, &tag, &scan->flaw) == EPD_OK ? EPD_SCAN_TAG : EPD_SCAN_BAD;
    const char *text = take_fixture(scanner, scan);
    if (is_whole && is_blank(text)) {
        scanner->chosen = &scanner->fixtures->items[scan->fixture];
        return EPD_SCAN_NOTHING;
    }
    char first[EPD_IDENTIFIER_SIZE], word[EPD_IDENTIFIER_SIZE];
    memcpy(first, scanner->first_field, sizeof first);
    *scanner->first_field = '\0';
    if (check_line(scanner, text, scan) != EPD_OK)
        return EPD_SCAN_BAD;
    const bool is_word = !*first && epd_identifier_take(text, false, word, NULL) == EPD_OK;
    if (is_word && scanner->test->wants_look && epd_look_parse(word, &scan->answer))
        return EPD_SCAN_ANSWER;
    if (is_word && !*scanner->test->limits.serial && epd_identifier_equal(word, scanner->line) &&
        continues_names(scanner->fixtures, word)) {
        epd_error_set(&scan->flaw,
                      "%s looks like the name of a fixture that this station lacks; if it is a "
                      "serial, give the limits a serial line",
                      word);
        return EPD_SCAN_BAD;
    }
    return take_unit(scanner, text, first, scan);
}

enum epd_scan_kind epd_scanner_feed(struct epd_scanner *scanner, char byte, struct epd_scan *scan)
{
    *scan->dropped.message = '\0';
    if (byte == '\r' || byte == '\n') {
        const enum epd_scan_kind kind = take_line(scanner, scan);
        clear_line(scanner);
        return kind;
    }
    if (scanner->has_raw_keys && byte == CTRL_D && !scanner->length)
        return EPD_SCAN_END;
    if (scanner->has_raw_keys && byte == CTRL_U) {
        clear_line(scanner);
        scanner->chosen = NULL;
        *scanner->first_field = '\0';
    } else if (scanner->has_raw_keys && (byte == '\b' || byte == DELETE)) {
        erase_character(scanner);
    } else if (scanner->length < EPD_MAX_SCAN_BYTES) {
        scanner->line[scanner->length++] = byte;
        scanner->line[scanner->length] = '\0';
    } else {
        scanner->is_too_long = true;
    }
    return EPD_SCAN_NOTHING;
}
