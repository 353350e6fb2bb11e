#include "scanner.h"

#include "epd/escape.h"

#include <string.h>

enum { CTRL_D = 0x04, CTRL_U = 0x15, DELETE = 0x7f };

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

static enum epd_status take_text(const struct epd_scanner *scanner, const char *text,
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
    return epd_identifier_take(text, false, scan->text, &scan->flaw);
}

static bool is_blank(const char *text)
{
    size_t length;
    epd_identifier_find(text, &length);
    return !length;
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
    scan->fixture = scanner->fixtures->count;
    if (is_whole && is_tag(scanner, scanner->line, &tag))
        return take_tag(scanner, &tag, &scan->flaw) == EPD_OK ? EPD_SCAN_TAG : EPD_SCAN_BAD;
    const char *text = take_fixture(scanner, scan);
    if (is_whole && is_blank(text)) {
        scanner->chosen = &scanner->fixtures->items[scan->fixture];
        return EPD_SCAN_NOTHING;
    }
    if (take_text(scanner, text, scan) != EPD_OK)
        return EPD_SCAN_BAD;
    const bool is_answer = scanner->test->wants_look && epd_look_parse(scan->text, &scan->answer);
    return is_answer ? EPD_SCAN_ANSWER : EPD_SCAN_UNIT;
}

enum epd_scan_kind epd_scanner_feed(struct epd_scanner *scanner, char byte, struct epd_scan *scan)
{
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
