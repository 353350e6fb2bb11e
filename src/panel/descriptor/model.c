/* Questions about a loaded descriptor. */
#include "epd/model.h"

#include "draft.h"

#include <stdlib.h>

const char *const epd_mode_names[] = { "full", "fast", "partial", "gray4", NULL };

enum epd_status epd_mode_parse(const char *text, enum epd_mode_kind *kind, struct epd_error *err)
{
    size_t index = EPD_MODE_GRAY4;
    if (!epd_name_equal(text, "grey4"))
        EPD_TRY(epd_name_choose(text, epd_mode_names, "mode", &index, err));
    *kind = (enum epd_mode_kind)index;
    return EPD_OK;
}

struct epd_standard_section epd_standard_section(const struct epd_model *model, size_t index)
{
    struct epd_chip *chip = (struct epd_chip *)&model->chip;
    const struct epd_standard_section sections[EPD_STANDARD_SECTION_COUNT] = {
        { "reset", "[reset] section", &chip->reset },
        { "init", NULL, &chip->init },
        { "off", "[off] section, which turns the booster off", &chip->off },
        { "sleep", NULL, &chip->sleep },
    };
    return sections[index];
}

enum { SCRIPT_COUNT = EPD_STANDARD_SECTION_COUNT + EPD_MODE_COUNT };

static const struct epd_script *script_at(const struct epd_model *model, size_t index)
{
    return index < EPD_STANDARD_SECTION_COUNT
               ? epd_standard_section(model, index).script
               : &model->modes[index - EPD_STANDARD_SECTION_COUNT].script;
}

void epd_model_free(struct epd_model *model)
{
    if (!model)
        return;
    for (size_t i = 0; i < SCRIPT_COUNT; i++)
        epd_script_free((struct epd_script *)script_at(model, i));
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        free(model->modes[i].ranges);
    for (size_t i = 0; i < model->file_count; i++)
        epd_text_free(&model->files[i]);
    epd_registers_free(&model->chip.registers);
    free(model);
}

bool epd_model_has_mode(const struct epd_model *model, enum epd_mode_kind kind)
{
    return model->modes[kind].script.count > 0;
}

enum epd_status epd_model_require_mode(const struct epd_model *model, enum epd_mode_kind kind,
                                       struct epd_error *err)
{
    if (epd_model_has_mode(model, kind))
        return EPD_OK;
    struct epd_buffer list = { 0 };
    for (enum epd_mode_kind other = 0; other < EPD_MODE_COUNT; other++)
        if (epd_model_has_mode(model, other))
            epd_buffer_printf(&list, "%s%s", list.size ? ", " : "", epd_mode_names[other]);
    epd_error_set(err, "%s has no %s mode; use one that it has: %s", model->name,
                  epd_mode_names[kind], epd_buffer_text(&list));
    epd_buffer_free(&list);
    return EPD_ERR_UNSUPPORTED;
}

const struct epd_ranged_lut *epd_mode_find_range(const struct epd_mode *mode, double celsius,
                                                 const struct epd_watcher *watcher)
{
    if (!mode->range_count)
        return NULL;
    const struct epd_ranged_lut *range = mode->ranges, *last = range + mode->range_count - 1;
    while (range < last && celsius > range->warmest)
        range++;
    if (celsius < range->coldest || celsius > range->warmest)
        epd_warn(watcher,
                 "%g C is outside the descriptor's waveforms, which cover %g to %g C; the nearest "
                 "is used, that for %g to %g C",
                 celsius, mode->ranges->coldest, last->warmest, range->coldest, range->warmest);
    return range;
}

bool epd_mode_vcom(const struct epd_model *model, enum epd_mode_kind kind, uint8_t *code)
{
    const struct epd_mode *mode = &model->modes[kind];
    const struct epd_ranged_lut *range = epd_mode_find_range(mode, EPD_ROOM_CELSIUS, NULL);
    return (range && epd_chip_lut_vcom(&model->chip, &range->lut, code)) ||
           epd_chip_mode_vcom(&model->chip, &mode->script, code);
}

unsigned epd_model_longest_ms(const struct epd_model *model)
{
    unsigned longest_ms = model->chip.busy.timeout_ms;
    for (size_t i = 0; i < EPD_MODE_COUNT; i++)
        if (model->modes[i].time.timeout_ms > longest_ms)
            longest_ms = model->modes[i].time.timeout_ms;
    return longest_ms;
}

const struct epd_step *epd_model_find_burn(const struct epd_model *model)
{
    const struct epd_step *step = NULL;
    for (size_t i = 0; i < SCRIPT_COUNT && !step; i++)
        step = epd_chip_find_burn(&model->chip, script_at(model, i));
    return step;
}

static void warn_of_range(const struct epd_model *model, const struct epd_ranged_lut *range,
                          const struct epd_watcher *watcher)
{
    struct epd_error cause;
    enum epd_status status = epd_chip_check_lut(&model->chip, &range->lut, &cause);
    if (status == EPD_OK)
        status = epd_lut_check_duration(&range->lut, epd_model_longest_ms(model), NULL, &cause);
    if (epd_line_blame(&range->heading, status, &cause) != EPD_OK)
        epd_warn(watcher, "%s", cause.message);
}

void epd_model_warn_of_steps(const struct epd_model *model, const struct epd_watcher *watcher)
{
    for (const struct epd_mode *mode = model->modes; mode < model->modes + EPD_MODE_COUNT; mode++)
        for (size_t i = 0; i < mode->range_count; i++)
            warn_of_range(model, &mode->ranges[i], watcher);
    for (size_t i = 0; i < SCRIPT_COUNT; i++)
        epd_chip_warn_of_steps(&model->chip, script_at(model, i), watcher);
    for (size_t i = 0; i < model->file_count; i++)
        epd_script_warn_of_bare_numbers(&model->files[i], watcher);
}

/* `do` and `each-row` both end their lines with a section's name. */
static bool is_named(const struct epd_model *model, const char *name)
{
    bool found = false;
    for (size_t i = 0; i < EPD_STANDARD_SECTION_COUNT && !found; i++)
        found = epd_name_equal(name, epd_standard_section(model, i).name);
    for (size_t i = 0; i < model->file_count; i++) {
        for (size_t line = 0; line < model->files[i].count && !found; line++) {
            const char *cursor = model->files[i].lines[line].text;
            struct epd_word last = epd_word_key(&cursor);
            while (*cursor)
                last = epd_word_next(&cursor);
            found = epd_word_is(&last, name);
        }
    }
    return found;
}

const struct epd_line *epd_model_find_unused_section(const struct epd_model *model)
{
    for (size_t i = 0; i < model->vocabulary.sequence_count; i++) {
        const struct epd_line *heading = model->sections[i].lines - 1;
        if (heading->file == model->files[0].file && !is_named(model, model->sections[i].name))
            return heading;
    }
    return NULL;
}

struct epd_digest epd_model_digest(const struct epd_model *model)
{
    struct epd_buffer all = { 0 };
    for (size_t i = 0; i < model->file_count; i++)
        for (size_t line = 0; line < model->files[i].count; line++)
            epd_buffer_printf(&all, "%s\n", model->files[i].lines[line].text);
    /* The lines only name the files that some bytes come from. */
    for (size_t i = 0; i < SCRIPT_COUNT; i++) {
        const struct epd_script *script = script_at(model, i);
        for (size_t step = 0; step < script->count; step++)
            epd_buffer_hex(&all, script->steps[step].data.bytes, script->steps[step].data.size, "");
    }
    for (const struct epd_mode *mode = model->modes; mode < model->modes + EPD_MODE_COUNT; mode++)
        for (size_t i = 0; i < mode->range_count; i++)
            epd_lut_write_raw(&mode->ranges[i].lut, &all);
    const struct epd_digest digest = epd_digest_of(all.bytes, all.size);
    epd_buffer_free(&all);
    return digest;
}
