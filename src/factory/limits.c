/* Reads limits files, and puts a limit in words. */
#include "checks.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_BYTES = 64 << 10, MOST_ATTEMPTS = 1000 };

void epd_limits_default(const struct epd_model *model, struct epd_limits *limits)
{
    *limits = (struct epd_limits){ 0 };
    for (enum epd_check check = 0; check < EPD_CHECK_COUNT; check++)
        if (epd_check_kind(check)->value == EPD_VALUE_FLAG)
            limits->of[check] =
                (struct epd_limit){ .kind = EPD_LIMIT_ONE_OF, .expected = EPD_FLAG_GOOD };
    if (model->is_rated)
        limits->of[EPD_CHECK_TEMPERATURE] = epd_limit_range(model->coldest, model->warmest);
    const struct epd_refresh_time *time = &model->modes[EPD_MODE_FULL].time;
    limits->of[EPD_CHECK_REFRESH] = epd_limit_range(
        floor((double)time->typical_ms / EPD_IMPLAUSIBLE_SPEEDUP), time->timeout_ms);
}

static enum epd_status parse_range(const char *value, enum epd_check check, struct epd_limit *limit,
                                   struct epd_error *err)
{
    const struct epd_check_kind *kind = epd_check_kind(check);
    double low, high;
    if (epd_parse_quantity(value, kind->quantity, kind->least, kind->most, &low, NULL) == EPD_OK)
        high = low;
    else
        EPD_TRY(epd_parse_range(value, kind->quantity, kind->least, kind->most, &low, &high, err));
    /* VCOM is always negative, and people leave the sign out. */
    *limit = epd_check_is_vcom(check) && low >= 0 ? epd_limit_range(-high, 0.0 - low)
                                                  : epd_limit_range(low, high);
    return EPD_OK;
}

/* Bytes in any spelling, with "or" between alternatives. */
static enum epd_status parse_hex_values(const char *value, struct epd_limit *limit,
                                        struct epd_error *err)
{
    struct epd_buffer words = { 0 }, bytes = { 0 };
    enum epd_status status = EPD_OK;
    while (*value && status == EPD_OK) {
        if (words.size && epd_word_accept(&value, "or"))
            epd_buffer_printf(&words, " ");
        epd_buffer_clear(&bytes);
        status = epd_parse_bytes(epd_word_next(&value).text, &bytes, err);
        if (status == EPD_OK && !bytes.size)
            status =
                epd_fail(err, EPD_ERR_INPUT, "a value is empty; write hex, as in \"01 or 02\"");
        epd_buffer_hex(&words, bytes.bytes, bytes.size, "");
    }
    if (status == EPD_OK && (words.failed || words.size >= sizeof limit->expected))
        status = epd_fail(err, EPD_ERR_INPUT, "the list is longer than %zu digits; shorten it",
                          sizeof limit->expected - 1);
    *limit = (struct epd_limit){ .kind = EPD_LIMIT_ONE_OF };
    snprintf(limit->expected, sizeof limit->expected, "%s", epd_buffer_text(&words));
    epd_buffer_free(&words);
    epd_buffer_free(&bytes);
    return status;
}

static enum epd_status parse_hashes(const char *value, struct epd_limit *limit,
                                    struct epd_error *err)
{
    EPD_TRY(parse_hex_values(value, limit, err));
    for (const char *cursor = limit->expected; *cursor;)
        if (strlen(epd_word_next(&cursor).text) < EPD_LEAST_HASH_DIGITS)
            return epd_fail(err, EPD_ERR_INPUT,
                            "a hash is too short; give its first %d digits or more",
                            EPD_LEAST_HASH_DIGITS);
    return EPD_OK;
}

static enum epd_status parse_limit(const char *value, enum epd_check check,
                                   const struct epd_model *model, struct epd_limits *limits,
                                   struct epd_error *err)
{
    struct epd_limit *limit = &limits->of[check];
    const enum epd_value_kind kind = epd_check_kind(check)->value;
    if (epd_name_equal(value, "skip") && check != EPD_CHECK_WIRING) {
        limit->kind = EPD_LIMIT_SKIP;
        return EPD_OK;
    }
    if (epd_check_asks_chip(check, limits) &&
        epd_check_require(check, &model->chip, err) != EPD_OK) {
        epd_error_prefix(err, "remove this limit, which no unit could pass: ");
        return EPD_ERR_INPUT;
    }
    if (kind != EPD_VALUE_FLAG && epd_name_equal(value, "any")) {
        limit->kind = EPD_LIMIT_NONE;
        return EPD_OK;
    }
    if (check == EPD_CHECK_LUT_HASH)
        return parse_hashes(value, limit, err);
    if (kind == EPD_VALUE_NUMBER)
        return parse_range(value, check, limit, err);
    if (kind == EPD_VALUE_HEX)
        return parse_hex_values(value, limit, err);
    if (!epd_name_equal(value, EPD_FLAG_GOOD))
        return epd_fail(err, EPD_ERR_INPUT, "%s has no value to set; write \"" EPD_FLAG_GOOD "\"%s",
                        epd_check_names[check], check == EPD_CHECK_WIRING ? "" : " or \"skip\"");
    return EPD_OK;
}

struct epd_word epd_limits_mask_name(const char *name)
{
    struct epd_word masked = { "" };
    for (size_t i = 0; name[i] && i < sizeof masked.text - 1; i++)
        masked.text[i] = isalnum((uint8_t)name[i]) || strchr("-_.+ ", name[i]) ? name[i] : '?';
    return masked;
}

static enum epd_status check_panel(const char *value, const struct epd_model *model,
                                   struct epd_error *err)
{
    const char *cursor = value;
    const struct epd_word name = epd_word_next(&cursor);
    bool matches = epd_name_equal(value, model->name) || epd_word_is(&name, model->name) ||
                   epd_word_is(&name, epd_limits_mask_name(model->name).text);
    for (size_t i = 0; i < model->alias_count; i++)
        matches |= epd_word_is(&name, model->aliases[i].text);
    if (!matches)
        return epd_fail(err, EPD_ERR_INPUT,
                        "these limits are for %.100s, and the panel is %s; use its own limits",
                        value, model->name);
    return EPD_OK;
}

static enum epd_status check_first(const char *key, const struct epd_limit *limit,
                                   struct epd_error *err)
{
    return limit->line ? epd_fail(err, EPD_ERR_INPUT, "%s is on line %u already; keep one", key,
                                  limit->line)
                       : EPD_OK;
}

static enum epd_status parse_vcom_default(const char *value, unsigned line, struct epd_limit *limit,
                                          struct epd_error *err)
{
    EPD_TRY(check_first(EPD_VCOM_DEFAULT_KEY, limit, err));
    if (epd_name_equal(value, "blank"))
        *limit = epd_limit_range(0, 0);
    else if (parse_range(value, EPD_CHECK_VCOM, limit, NULL) != EPD_OK)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s is the VCOM that \"epdctl otp read\" finds in a new unit; write it as "
                        "in \"-2 V\", or write \"blank\"",
                        EPD_VCOM_DEFAULT_KEY);
    limit->line = line;
    return EPD_OK;
}

static enum epd_status parse_line(const struct epd_line *line, const struct epd_model *model,
                                  struct epd_limits *limits, struct epd_error *err)
{
    const char *value = line->text;
    const struct epd_word key = epd_word_key(&value);
    if (epd_word_is(&key, "panel"))
        return check_panel(value, model, err);
    if (epd_word_is(&key, EPD_VCOM_DEFAULT_KEY))
        return parse_vcom_default(value, line->number, &limits->vcom_default, err);
    const bool is_serial = epd_word_is(&key, "serial"), is_attempts = epd_word_is(&key, "attempts");
    if ((is_serial && *limits->serial) || (is_attempts && limits->attempts))
        return epd_fail(err, EPD_ERR_INPUT, "%s is on an earlier line already; keep one", key.text);
    if (is_serial)
        return epd_serial_pattern_take(value, limits->serial, err);
    if (is_attempts)
        return epd_parse_count(value, 1, MOST_ATTEMPTS, "attempts", &limits->attempts, err);
    size_t check;
    EPD_TRY(epd_name_choose(key.text, epd_check_names, "test step", &check, err));
    if (epd_check_kind((enum epd_check)check)->is_option)
        return epd_fail(err, EPD_ERR_INPUT, "%s has no limit; remove the line, and give --%s",
                        epd_check_names[check], epd_check_names[check]);
    struct epd_limit *limit = &limits->of[check];
    EPD_TRY(check_first(epd_check_names[check], limit, err));
    if (!*value)
        return epd_fail(err, EPD_ERR_INPUT, "the limit is missing; give one, or write \"skip\"");
    EPD_TRY(parse_limit(value, (enum epd_check)check, model, limits, err));
    limit->line = line->number;
    return EPD_OK;
}

static enum epd_status skip_reads(const char *file, struct epd_limits *limits,
                                  struct epd_error *err)
{
    for (enum epd_check check = 0; check < EPD_CHECK_COUNT; check++) {
        struct epd_limit *limit = &limits->of[check];
        if (!epd_check_reads(check) || !epd_check_asks_chip(check, limits))
            continue;
        if (limit->line && limit->kind != EPD_LIMIT_SKIP)
            return epd_fail(
                err, EPD_ERR_INPUT,
                "%s:%u: %s needs the read path, which is skipped; remove one of the two "
                "lines",
                file, limit->line, epd_check_names[check]);
        limit->kind = EPD_LIMIT_SKIP;
    }
    return EPD_OK;
}

enum epd_status epd_limits_parse(const struct epd_text *text, const struct epd_model *model,
                                 struct epd_limits *limits, struct epd_error *err)
{
    EPD_TRY(epd_text_check_format(text, EPD_LIMITS_FORMAT, err));
    for (size_t i = 1; i < text->count; i++)
        EPD_TRY(
            epd_line_blame(&text->lines[i], parse_line(&text->lines[i], model, limits, err), err));
    return limits->of[EPD_CHECK_READ_PATH].kind == EPD_LIMIT_SKIP
               ? skip_reads(text->file, limits, err)
               : EPD_OK;
}

enum epd_status epd_limits_load(const char *path, const struct epd_model *model,
                                struct epd_limits *limits, struct epd_error *err)
{
    struct epd_buffer raw = { 0 };
    struct epd_text text = { 0 };
    enum epd_status status = epd_file_read(path, MOST_BYTES, &raw, err);
    if (status == EPD_OK)
        status = epd_text_parse(path, raw.bytes, raw.size, &text, err);
    if (status == EPD_OK)
        status = epd_limits_parse(&text, model, limits, err);
    if (status == EPD_OK)
        limits->digest = epd_digest_of(raw.bytes, raw.size);
    else
        *limits = (struct epd_limits){ 0 };
    epd_text_free(&text);
    epd_buffer_free(&raw);
    return status;
}

void epd_limit_describe(enum epd_check check, const struct epd_limit *limit, struct epd_buffer *out)
{
    if (limit->kind == EPD_LIMIT_RANGE)
        epd_buffer_printf(out, "%g .. %g %s", limit->low, limit->high, epd_check_kind(check)->unit);
    for (const char *cursor = limit->expected; limit->kind == EPD_LIMIT_ONE_OF && *cursor;) {
        const struct epd_word word = epd_word_next(&cursor);
        epd_buffer_printf(out, "%s%s", word.text, *cursor ? " or " : "");
    }
}
