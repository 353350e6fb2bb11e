/* Makes an OTP image from a dump and new waveforms, and checks them as the image holds them. */
#include "family.h"

#include <math.h>
#include <stdlib.h>

/* For what --force overrides. `err` has the objection. */
static enum epd_status object(const struct epd_otp_build *build, struct epd_error *err)
{
    const struct epd_error objection = *err;
    if (!build->is_forced)
        return epd_fail(err, EPD_ERR_REFUSED, "%s; give --force if you mean it", objection.message);
    epd_warn(build->watcher, "%s", objection.message);
    return EPD_OK;
}

static int by_temperature(const void *one, const void *other)
{
    const double apart = ((const struct epd_ranged_lut *)one)->coldest -
                         ((const struct epd_ranged_lut *)other)->coldest;
    return (apart > 0) - (apart < 0);
}

static enum epd_status check_ranges(const struct epd_otp_build *build, struct epd_error *err)
{
    for (size_t i = 0; i < build->count; i++) {
        const struct epd_ranged_lut *range = &build->waveforms[i];
        const double start = i ? range[-1].warmest : range->coldest;
        if (range->coldest != round(range->coldest) || range->warmest != round(range->warmest) ||
            range->coldest == range->warmest)
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s: give two different temperatures, in whole degrees",
                            range->heading.file);
        if (range->coldest != start)
            return epd_fail(
                err, EPD_ERR_INPUT,
                "the ranges of %s and %s %s between %g and %g C; start each range where "
                "the one before it ends, as in 0..10 and 10..20",
                range[-1].heading.file, range->heading.file,
                range->coldest > start ? "leave a gap" : "overlap", fmin(start, range->coldest),
                fmax(start, range->coldest));
    }
    return EPD_OK;
}

static enum epd_status sample_at(const struct epd_chip *chip, const struct epd_otp *otp,
                                 double celsius, struct epd_lut_sample *sample,
                                 struct epd_error *err)
{
    *sample = (struct epd_lut_sample){ .celsius = celsius };
    return chip->family->find_luts(chip, otp, &(struct epd_lut_query){ 0 }, sample, 1, err);
}

/* As a refresh with --lut does, where a file has no voltages. */
static enum epd_status borrow_settings(const struct epd_chip *chip,
                                       const struct epd_otp_build *build,
                                       const struct epd_otp *dump, struct epd_ranged_lut *range,
                                       struct epd_error *err)
{
    struct epd_lut_sample old;
    struct epd_buffer names = { 0 };
    EPD_TRY(sample_at(chip, dump, ceil((range->coldest + range->warmest) / 2), &old, err));
    for (size_t i = 0; old.found && i < old.lut.count; i++) {
        const struct epd_lut_table *table = &old.lut.tables[i];
        if (!epd_lut_get(&range->lut, table->opcode) &&
            epd_lut_set(&range->lut, table->opcode, table->bytes, table->size, NULL) == EPD_OK)
            epd_buffer_printf(&names, " %02x", table->opcode);
    }
    if (names.size)
        epd_warn(build->watcher,
                 "%s lacks the commands%s, so it gets those of the dump's waveform for %g C",
                 range->heading.file, epd_buffer_text(&names), old.celsius);
    epd_buffer_free(&names);
    return EPD_OK;
}

enum epd_status epd_fail_missing_setting(const struct epd_ranged_lut *range, uint8_t opcode,
                                         struct epd_error *err)
{
    return epd_fail(
        err, EPD_ERR_INPUT,
        "%s lacks command %02x, which the OTP stores with each waveform, and the dump has "
        "none to take it from; add it, as in a file from \"epdctl lut dump\"",
        range->heading.file, opcode);
}

static enum epd_status check_kept(const struct epd_otp_build *build, const char *name,
                                  const struct epd_lut_table *given,
                                  const struct epd_lut_table *kept, struct epd_error *err)
{
    if (!kept) {
        epd_warn(build->watcher, "%s: the OTP has no place for command %02x, so it is left out",
                 name, given->opcode);
        return EPD_OK;
    }
    for (size_t i = 0; i < given->size; i++) {
        if (i >= kept->size && given->bytes[i])
            return epd_fail(
                err, EPD_ERR_INPUT,
                "%s: the OTP has room for only %zu bytes of command %02x; use fewer groups", name,
                kept->size, given->opcode);
        if (i < kept->size && given->bytes[i] != kept->bytes[i])
            epd_warn(build->watcher,
                     "%s: the OTP does not hold all of command %02x for each range, so byte %zu is "
                     "%02x and not %02x",
                     name, given->opcode, i, kept->bytes[i], given->bytes[i]);
    }
    return EPD_OK;
}

enum epd_status epd_check_stored_lut(const struct epd_lut *lut, struct epd_error *err)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    if (!waveform.frames)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the waveform has no frames, so it would never change the glass");
    return epd_lut_check_duration(lut, EPD_LONGEST_WAVEFORM_MS, NULL, err);
}

static enum epd_status check_waveform(const struct epd_chip *chip,
                                      const struct epd_otp_build *build,
                                      const struct epd_ranged_lut *range,
                                      const struct epd_lut *kept, struct epd_error *err)
{
    const char *name = range->heading.file;
    struct epd_waveform waveform;
    for (const struct epd_lut_table *given = range->lut.tables;
         given < range->lut.tables + range->lut.count; given++)
        EPD_TRY(check_kept(build, name, given, epd_lut_get(kept, given->opcode), err));
    if (epd_chip_check_lut(chip, kept, err) != EPD_OK) {
        epd_error_prefix(err, "%s: ", name);
        EPD_TRY(object(build, err));
    }
    const enum epd_status status = epd_check_stored_lut(kept, err);
    if (status != EPD_OK) {
        epd_error_prefix(err, "%s: ", name);
        return status;
    }
    epd_lut_decode(kept, &waveform);
    if (waveform.verdict == EPD_BALANCE_UNKNOWN)
        epd_warn(build->watcher, "%s: its DC balance is unknown, because it depends on %s", name,
                 waveform.doubt);
    if (waveform.verdict != EPD_UNBALANCED)
        return EPD_OK;
    epd_error_set(err,
                  "%s is not DC balanced, so it burns a picture in over time (\"epdctl lut show\" "
                  "has the figures)",
                  name);
    return object(build, err);
}

/* The temperatures above `coldest` and up to `warmest`. */
struct span {
    int coldest, warmest;
};

/* Finds from where to where there are waveforms. A gap outside `excused`, unless that is NULL, is
 * objected to. */
static enum epd_status find_span(const struct epd_chip *chip, const struct epd_otp_build *build,
                                 const struct epd_otp *otp, const struct span *excused,
                                 struct span *span, struct epd_error *err)
{
    *span = (struct span){ INT8_MAX, INT8_MAX };
    for (int celsius = INT8_MIN; celsius <= INT8_MAX; celsius++) {
        struct epd_lut_sample sample;
        EPD_TRY(sample_at(chip, otp, celsius, &sample, err));
        if (!sample.found)
            continue;
        if (excused && celsius - 1 > span->warmest) {
            epd_error_set(
                err,
                "the image leaves a gap between %d and %d C, where the panel would not refresh",
                span->warmest, celsius - 1);
            if (span->warmest > excused->coldest && celsius <= excused->warmest)
                epd_warn(build->watcher, "%s; the dump has it too", err->message);
            else
                EPD_TRY(object(build, err));
        }
        *span = (struct span){ span->coldest < celsius ? span->coldest : celsius - 1, celsius };
    }
    return EPD_OK;
}

static enum epd_status place_and_check(const struct epd_chip *chip,
                                       const struct epd_otp_build *build, struct epd_otp *otp,
                                       struct epd_lut *kept, struct epd_error *err)
{
    struct span before, after;
    EPD_TRY(find_span(chip, build, otp, NULL, &before, err));
    EPD_TRY(chip->family->place_luts(chip, build, otp, kept, err));
    for (size_t i = 0; i < build->count; i++)
        EPD_TRY(check_waveform(chip, build, &build->waveforms[i], &kept[i], err));
    EPD_TRY(find_span(chip, build, otp, &before, &after, err));
    otp->readings = (struct epd_readings){ 0 };
    return epd_otp_decode_dump(chip, otp, err);
}

enum epd_status epd_otp_build(const struct epd_chip *chip, const struct epd_otp_build *build,
                              struct epd_otp *otp, struct epd_error *err)
{
    if (!build->count)
        return EPD_OK;
    qsort(build->waveforms, build->count, sizeof *build->waveforms, by_temperature);
    EPD_TRY(check_ranges(build, err));
    EPD_TRY(chip->family->check_build(chip, otp, err));
    for (size_t i = 0; i < build->count; i++)
        EPD_TRY(borrow_settings(chip, build, otp, &build->waveforms[i], err));
    struct epd_lut *kept = calloc(build->count, sizeof *kept);
    const enum epd_status status =
        kept ? place_and_check(chip, build, otp, kept, err) : epd_fail_memory(err);
    free(kept);
    return status;
}
