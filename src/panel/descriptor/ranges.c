/* The [waveform MODE LOW..HIGH] sections: a mode's waveform for each range of temperatures. */
#include "draft.h"

#include <stdio.h>
#include <stdlib.h>

void epd_draft_drop_inherited_ranges(struct epd_draft *draft, enum epd_mode_kind kind)
{
    if (draft->ranges[kind][0].heading.file != draft->line->file)
        draft->range_counts[kind] = 0;
}

enum epd_status epd_draft_add_range(struct epd_draft *draft, const char *cursor,
                                    struct epd_range_section **section, struct epd_error *err)
{
    enum epd_mode_kind kind;
    struct epd_range_section range = { 0 };
    enum epd_status status = epd_mode_parse(epd_word_next(&cursor).text, &kind, err);
    if (status == EPD_OK)
        status = epd_parse_range(cursor, EPD_CELSIUS, EPD_MIN_CELSIUS, EPD_MAX_CELSIUS,
                                 &range.coldest, &range.warmest, err);
    if (status != EPD_OK) {
        epd_error_prefix(err, "write this heading as in [waveform full 0..10]: ");
        return status;
    }
    if (range.coldest == range.warmest)
        return epd_fail(err, EPD_ERR_INPUT, "this range is empty; give it two different ends");
    epd_draft_drop_inherited_ranges(draft, kind);
    if (draft->range_counts[kind] == EPD_MAX_RANGES)
        return epd_fail(err, EPD_ERR_INPUT, "a mode can have at most %d ranges; merge some of them",
                        EPD_MAX_RANGES);
    *section = &draft->ranges[kind][draft->range_counts[kind]++];
    **section = range;
    return EPD_OK;
}

static int by_coldest(const void *one, const void *other)
{
    const struct epd_range_section *a = one, *b = other;
    if (a->coldest != b->coldest)
        return a->coldest < b->coldest ? -1 : 1;
    return a->heading.number < b->heading.number ? -1 : 1;
}

static enum epd_status check_seam(const struct epd_range_section *colder,
                                  const struct epd_range_section *warmer, struct epd_error *err)
{
    if (colder->warmest < warmer->coldest)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there is a gap from %g to %g C between this range and that on line %u; "
                        "start each range where the one before it ends, as in 0..10 and 10..20",
                        colder->warmest, warmer->coldest, colder->heading.number);
    if (colder->warmest > warmer->coldest)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this range overlaps that on line %u from %g to %g C; start each range "
                        "where the one before it ends, as in 0..10 and 10..20",
                        colder->heading.number, warmer->coldest,
                        colder->warmest < warmer->warmest ? colder->warmest : warmer->warmest);
    return EPD_OK;
}

/* A host table brings no voltages with it, as one from OTP does. */
static enum epd_status check_settings(const struct epd_chip *chip, const struct epd_mode *mode,
                                      const struct epd_lut *lut, struct epd_error *err)
{
    uint8_t opcodes[EPD_LUT_MAX_TABLES];
    if (epd_chip_find_unset(chip, &(struct epd_tuning){ .lut = lut }, &mode->script, opcodes))
        return epd_fail(err, EPD_ERR_INPUT,
                        "neither this waveform nor its mode sets command %02x, so it would run "
                        "with the reset value; add it to one of them",
                        opcodes[0]);
    return EPD_OK;
}

static enum epd_status parse_range(const struct epd_chip *chip, const struct epd_mode *mode,
                                   const struct epd_range_section *section,
                                   struct epd_ranged_lut *range, struct epd_error *err)
{
    char place[EPD_PATH_SIZE + 32];
    snprintf(place, sizeof place, "%s:%u: this section", section->heading.file,
             section->heading.number);
    *range = (struct epd_ranged_lut){ section->coldest,
                                      section->warmest,
                                      section->heading,
                                      { .layout = epd_chip_mode_layout(chip, &mode->script) } };
    EPD_TRY(epd_lut_parse_lines(place, section->sequence.lines, section->sequence.count, NULL,
                                &range->lut, err));
    epd_chip_place_lut(chip, &mode->script, &range->lut);
    return epd_line_blame(&section->heading, check_settings(chip, mode, &range->lut, err), err);
}

static enum epd_status check_mode(const struct epd_model *model, enum epd_mode_kind kind,
                                  struct epd_error *err)
{
    if (!epd_model_has_mode(model, kind))
        return epd_fail(err, EPD_ERR_INPUT, "there is no [mode %s] for this waveform; add one",
                        epd_mode_names[kind]);
    if (!model->chip.lut_layout)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the waveform layout of the %s is unknown; name it in a lut-layout line",
                        model->chip.name);
    return EPD_OK;
}

enum epd_status epd_draft_parse_ranges(struct epd_draft *draft, enum epd_mode_kind kind,
                                       struct epd_error *err)
{
    struct epd_range_section *sections = draft->ranges[kind];
    struct epd_mode *mode = &draft->model->modes[kind];
    const size_t count = draft->range_counts[kind];
    if (!count)
        return EPD_OK;
    EPD_TRY(epd_line_blame(&sections->heading, check_mode(draft->model, kind, err), err));
    qsort(sections, count, sizeof *sections, by_coldest);
    for (size_t i = 1; i < count; i++)
        EPD_TRY(epd_line_blame(&sections[i].heading,
                               check_seam(&sections[i - 1], &sections[i], err), err));
    mode->ranges = calloc(count, sizeof *mode->ranges);
    if (!mode->ranges)
        return epd_fail_memory(err);
    mode->range_count = count;
    for (size_t i = 0; i < count; i++)
        EPD_TRY(parse_range(&draft->model->chip, mode, &sections[i], &mode->ranges[i], err));
    return EPD_OK;
}
