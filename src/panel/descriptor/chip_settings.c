/* The settings that describe the controller: its bus, its registers, and what it can do. */
#include "draft.h"
#include "setting_values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum epd_status epd_draft_set_chip(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    char name[EPD_NAME_SIZE];
    struct epd_model *model = draft->model;
    model->chip.name = value;
    model->packaging.chip_aliases = NULL;
    EPD_TRY(epd_name_take(&value, name, err));
    snprintf(model->glass.chip, sizeof model->glass.chip, "%.*s", EPD_CHIP_NAME_SIZE - 1, name);
    return epd_word_end(value, err);
}

enum epd_status epd_draft_set_family(struct epd_draft *draft, const char *value,
                                     struct epd_error *err)
{
    return epd_family_find(value, &draft->model->chip.family, err);
}

enum epd_status epd_draft_set_busy(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    draft->has_busy_level = true;
    return epd_setting_either(value, "low", "high", &draft->model->chip.busy.high, err);
}

enum epd_status epd_draft_set_busy_when_off(struct epd_draft *draft, const char *value,
                                            struct epd_error *err)
{
    static const char *const answers[] = { "no", "yes", "maybe", NULL };
    size_t answer;
    EPD_TRY(epd_name_choose(value, answers, "value", &answer, err));
    draft->model->chip.busy_when_off = answer == 1;
    draft->model->chip.may_rest_busy = answer == 2;
    return EPD_OK;
}

enum epd_status epd_draft_set_busy_rise(struct epd_draft *draft, const char *value,
                                        struct epd_error *err)
{
    double seconds;
    EPD_TRY(epd_parse_quantity(value, EPD_DURATION, 0, 0.5, &seconds, err));
    draft->model->chip.busy.rise_us = (unsigned)lround(seconds * 1e6);
    return EPD_OK;
}

static enum epd_status take_clock(const char *value, unsigned *clock_hz, struct epd_error *err)
{
    double hertz;
    EPD_TRY(epd_parse_quantity(value, EPD_HERTZ, EPD_MIN_CLOCK_HZ, 1e9, &hertz, err));
    *clock_hz = (unsigned)lround(fmin(hertz, EPD_MAX_CLOCK_HZ));
    return EPD_OK;
}

enum epd_status epd_draft_set_write_clock(struct epd_draft *draft, const char *value,
                                          struct epd_error *err)
{
    return take_clock(value, &draft->model->chip.spi.write_hz, err);
}

enum epd_status epd_draft_set_read_clock(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    return take_clock(value, &draft->model->chip.spi.read_hz, err);
}

enum epd_status epd_draft_set_fastest_clock(struct epd_draft *draft, const char *value,
                                            struct epd_error *err)
{
    double hertz;
    EPD_TRY(epd_parse_quantity(value, EPD_HERTZ, EPD_MIN_CLOCK_HZ, 1e9, &hertz, err));
    draft->model->chip.fastest_hz = (unsigned)lround(hertz);
    return EPD_OK;
}

enum epd_status epd_draft_set_shortest_reset(struct epd_draft *draft, const char *value,
                                             struct epd_error *err)
{
    double seconds;
    EPD_TRY(epd_parse_quantity(value, EPD_DURATION, 0, 1, &seconds, err));
    draft->model->chip.shortest_reset_us = (unsigned)lround(seconds * 1e6);
    return EPD_OK;
}

enum epd_status epd_draft_set_burst(struct epd_draft *draft, const char *value,
                                    struct epd_error *err)
{
    static const char *const names[] = { "write", "write-3wire", "read", "command", "none", NULL };
    struct epd_spi *spi = &draft->model->chip.spi;
    return epd_setting_flags(value, names, "kind of transfer",
                             (bool *[]){ &spi->burst_write, &spi->burst_write_3wire,
                                         &spi->burst_read, &spi->burst_command },
                             err);
}

/* Only ever adds, so that no descriptor can lift a guard that it inherits. */
enum epd_status epd_draft_set_burn(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    while (*value) {
        uint8_t opcode;
        EPD_TRY(epd_registers_resolve(&chip->registers, epd_word_next(&value).text, &opcode, err));
        draft->has_burns = chip->burns[opcode] = true;
    }
    return EPD_OK;
}

enum epd_status epd_draft_set_unverified_burn(struct epd_draft *draft, const char *value,
                                              struct epd_error *err)
{
    return epd_setting_either(value, "no", "yes", &draft->model->chip.burns_unverified, err);
}

enum epd_status epd_draft_set_answers_on(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    return epd_setting_either(value, "sda", "tout", &draft->model->chip.answers_on_tout, err);
}

enum epd_status epd_draft_set_can(struct epd_draft *draft, const char *value, struct epd_error *err)
{
    while (*value) {
        size_t feature;
        EPD_TRY(epd_name_choose(epd_word_next(&value).text, epd_feature_names, "ability", &feature,
                                err));
        draft->model->chip.can[feature] = true;
        draft->feature_lines[feature] = *draft->line;
    }
    return EPD_OK;
}

enum epd_status epd_draft_set_cannot(struct epd_draft *draft, const char *value,
                                     struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    const char *reason = strchr(value, ':');
    char names[256];
    snprintf(names, sizeof names, "%.*s", (int)strcspn(value, ":"), value);
    for (const char *cursor = names; *cursor;) {
        size_t feature;
        EPD_TRY(epd_name_choose(epd_word_next(&cursor).text, epd_feature_names, "ability", &feature,
                                err));
        chip->can[feature] = false;
        chip->burns_unverified &= feature != EPD_CAN_VCOM_PROGRAM;
        chip->why_not[feature] = reason ? reason + 1 + strspn(reason + 1, " \t") : NULL;
    }
    return EPD_OK;
}

static enum epd_status take_scale_point(const char **cursor, uint8_t *code, double *volts,
                                        struct epd_error *err)
{
    struct epd_word word = epd_word_next(cursor);
    char *rest = word.text;
    if (!epd_parse_byte(strsep(&rest, "="), code) || !rest)
        return epd_fail(err, EPD_ERR_INPUT,
                        "give the first and last code with their volts, as in \"vcom-scale "
                        "08=-0.2V 78=-3.0V\"");
    return epd_vcom_parse(rest, volts, err);
}

enum epd_status epd_draft_set_vcom_scale(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    struct epd_vcom_scale *scale = &draft->model->chip.vcom;
    *scale = (struct epd_vcom_scale){ 0 };
    if (epd_name_equal(value, "none"))
        return EPD_OK;
    double first, last;
    EPD_TRY(take_scale_point(&value, &scale->least, &first, err));
    EPD_TRY(take_scale_point(&value, &scale->most, &last, err));
    if (scale->least >= scale->most || first <= last)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the second code must be the higher one, with the more negative voltage");
    scale->volts_per_code = (last - first) / (scale->most - scale->least);
    scale->volts_at_zero = first - scale->volts_per_code * scale->least;
    if (epd_word_accept(&value, "listed"))
        EPD_TRY(epd_code_list_parse(&value, &scale->listed, err));
    return epd_word_end(value, err);
}

enum epd_status epd_draft_set_sensor_step(struct epd_draft *draft, const char *value,
                                          struct epd_error *err)
{
    return epd_parse_count(value, 0, 16, "sensor-step", &draft->model->chip.celsius_per_step, err);
}

enum epd_status epd_draft_set_host_temp(struct epd_draft *draft, const char *value,
                                        struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    struct epd_host_temperature *host = &chip->host_temperature;
    host->is_needed = !epd_name_equal(value, "none");
    if (!host->is_needed)
        return EPD_OK;
    EPD_TRY(
        epd_registers_resolve(&chip->registers, epd_word_next(&value).text, &host->opcode, err));
    return epd_parse_count(value, 0, EPD_MAX_HOST_CELSIUS, "the temperature", &host->celsius, err);
}

enum epd_status epd_draft_set_lut_layout(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    const struct epd_lut_layout **layout = &draft->model->chip.lut_layout;
    *layout = NULL;
    return epd_name_equal(value, "none") ? EPD_OK : epd_lut_layout_find(value, layout, err);
}

enum epd_status epd_draft_set_lut_from(struct epd_draft *draft, const char *value,
                                       struct epd_error *err)
{
    return epd_setting_either(value, "chip", "descriptor", &draft->model->chip.prefers_host_lut,
                              err);
}

enum epd_status epd_draft_set_otp_map(struct epd_draft *draft, const char *value,
                                      struct epd_error *err)
{
    return epd_otp_map_find(value, &draft->model->chip.otp_map, err);
}

enum epd_status epd_draft_set_register(struct epd_draft *draft, const char *value,
                                       struct epd_error *err)
{
    return epd_registers_define(&draft->model->chip.registers, value, err);
}

enum epd_status epd_draft_set_field(struct epd_draft *draft, const char *value,
                                    struct epd_error *err)
{
    return epd_registers_add_field(&draft->model->chip.registers, value, err);
}

enum epd_status epd_draft_set_legal(struct epd_draft *draft, const char *value,
                                    struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    return epd_legal_define(&chip->legal, &chip->registers, value, err);
}
