/* The settings that describe the glass: its size, its wiring to the chip, and its refreshes. */
#include "draft.h"
#include "setting_values.h"

#include <ctype.h>
#include <math.h>

const char *const epd_pairing_names[] = { [EPD_UNPAIRED] = "none",
                                          [EPD_PAIR_BY_CS2] = "cs2",
                                          [EPD_PAIR_BY_OPCODE] = "opcode+80",
                                          [EPD_PAIR_BY_COMMAND] = "command-a2",
                                          NULL };
const char *const epd_row_order_names[] = { [EPD_ROWS_STRAIGHT] = "straight",
                                            [EPD_ROWS_FOLDED] = "folded",
                                            [EPD_ROWS_DOUBLED] = "doubled",
                                            NULL };

enum epd_status epd_draft_set_size(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    struct epd_glass *glass = &draft->model->glass;
    return epd_parse_size(value, EPD_MAX_PANEL_SIDE, &glass->width, &glass->height, err);
}

enum epd_status epd_draft_set_ram_width(struct epd_draft *draft, const char *value,
                                        struct epd_error *err)
{
    draft->ram_width_line = *draft->line;
    return epd_parse_count(value, 1, EPD_MAX_PANEL_SIDE, "ram-width", &draft->ram_width, err);
}

static const char *const axes[] = { "x", "y", "none", NULL };

enum epd_status epd_draft_set_mirror(struct epd_draft *draft, const char *value,
                                     struct epd_error *err)
{
    return epd_setting_flags(value, axes, "axis", (bool *[]){ &draft->mirror_x, &draft->mirror_y },
                             err);
}

enum epd_status epd_draft_set_glass_flip(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    struct epd_glass *glass = &draft->model->glass;
    return epd_setting_flags(value, axes, "axis", (bool *[]){ &glass->flip_x, &glass->flip_y },
                             err);
}

enum epd_status epd_draft_set_glass_source(struct epd_draft *draft, const char *value,
                                           struct epd_error *err)
{
    return epd_parse_count(value, 0, EPD_MAX_PANEL_SIDE, "glass-source",
                           &draft->model->glass.first_source, err);
}

enum epd_status epd_draft_set_glass_gate(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    return epd_parse_count(value, 0, EPD_MAX_PANEL_SIDE, "glass-gate",
                           &draft->model->glass.first_gate, err);
}

enum epd_status epd_draft_set_glass_rows(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    size_t index;
    EPD_TRY(epd_name_choose(value, epd_row_order_names, "order of rows", &index, err));
    draft->model->glass.row_order = (enum epd_row_order)index;
    return EPD_OK;
}

enum epd_status epd_draft_set_pair(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    struct epd_model *model = draft->model;
    size_t index;
    EPD_TRY(epd_name_choose(epd_word_next(&value).text, epd_pairing_names, "kind of pair", &index,
                            err));
    model->glass.pairing = (enum epd_pairing)index;
    model->glass.second_is_mirrored = epd_word_accept(&value, "mirrored");
    model->chip.spi.needs_cs2 = index == EPD_PAIR_BY_CS2;
    return epd_word_end(value, err);
}

enum epd_status epd_draft_set_stored_gray(struct epd_draft *draft, const char *value,
                                          struct epd_error *err)
{
    return epd_parse_count(value, 0, INT8_MAX, "stored-gray", &draft->model->glass.gray_celsius,
                           err);
}

static enum epd_status take_rating(const char *value, bool *is_rated, double *coldest,
                                   double *warmest, struct epd_error *err)
{
    *is_rated = !epd_name_equal(value, "none");
    return *is_rated ? epd_parse_range(value, EPD_CELSIUS, EPD_MIN_CELSIUS, EPD_MAX_CELSIUS,
                                       coldest, warmest, err)
                     : EPD_OK;
}

enum epd_status epd_draft_set_rated(struct epd_draft *draft, const char *value,
                                    struct epd_error *err)
{
    struct epd_model *model = draft->model;
    enum epd_mode_kind kind;
    const char *range = value;
    if (epd_mode_parse(epd_word_next(&range).text, &kind, NULL) == EPD_OK) {
        struct epd_mode *mode = &model->modes[kind];
        return take_rating(range, &mode->is_rated, &mode->coldest, &mode->warmest, err);
    }
    return take_rating(value, &model->is_rated, &model->coldest, &model->warmest, err);
}

enum epd_status epd_draft_set_full_every(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    return epd_parse_count(value, 0, 1000000, "full-every", &draft->model->full_every, err);
}

static enum epd_status take_ms(const char *value, unsigned *duration_ms, struct epd_error *err)
{
    double seconds;
    EPD_TRY(epd_parse_quantity(value, EPD_DURATION, 0.001, EPD_MAX_WAIT_S, &seconds, err));
    *duration_ms = (unsigned)lround(seconds * 1000);
    return EPD_OK;
}

enum epd_status epd_draft_set_contrast(struct epd_draft *draft, const char *value,
                                       struct epd_error *err)
{
    return epd_parse_quantity(value, EPD_NUMBER, 2, 1000, &draft->model->glass.pigments.contrast,
                              err);
}

enum epd_status epd_draft_set_timeout(struct epd_draft *draft, const char *value,
                                      struct epd_error *err)
{
    enum epd_mode_kind kind;
    if (!isalpha((uint8_t)*value))
        return take_ms(value, &draft->model->chip.busy.timeout_ms, err);
    EPD_TRY(epd_mode_parse(epd_word_next(&value).text, &kind, err));
    return take_ms(value, &draft->model->modes[kind].time.timeout_ms, err);
}

enum epd_status epd_draft_set_typical(struct epd_draft *draft, const char *value,
                                      struct epd_error *err)
{
    enum epd_mode_kind kind;
    EPD_TRY(epd_mode_parse(epd_word_next(&value).text, &kind, err));
    return take_ms(value, &draft->model->modes[kind].time.typical_ms, err);
}

enum epd_status epd_draft_set_stored_narrow(struct epd_draft *draft, const char *value,
                                            struct epd_error *err)
{
    return epd_setting_either(value, "no", "yes", &draft->model->glass.starts_narrow, err);
}

enum epd_status epd_draft_set_glass_loop(struct epd_draft *draft, const char *value,
                                         struct epd_error *err)
{
    return epd_setting_either(value, "no", "yes", &draft->model->chip.has_glass_loop, err);
}
