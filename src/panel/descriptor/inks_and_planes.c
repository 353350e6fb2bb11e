/* A descriptor's inks, the planes that encode them, and the layout that each mode gets from these.
 */
#include "draft.h"

#include <string.h>

static enum epd_status take_ink(const char *name, enum epd_ink *ink, struct epd_error *err)
{
    if (epd_ink_find(name, ink))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "\"%.60s\" is not an ink; use black, white, red, yellow, green, blue, orange, "
                    "dark-gray or light-gray",
                    name);
}

enum epd_status epd_draft_set_inks(struct epd_draft *draft, const char *value,
                                   struct epd_error *err)
{
    struct epd_palette *palette = &draft->model->glass.pigments;
    for (palette->count = 0; *value;) {
        enum epd_ink ink;
        EPD_TRY(take_ink(epd_word_next(&value).text, &ink, err));
        if (epd_palette_has(palette, ink))
            return epd_fail(err, EPD_ERR_INPUT, "%s comes twice; keep one", epd_ink_name(ink));
        palette->inks[palette->count++] = ink;
    }
    if (!epd_palette_has(palette, EPD_INK_BLACK) || !epd_palette_has(palette, EPD_INK_WHITE))
        return epd_fail(err, EPD_ERR_INPUT, "every panel has black and white; list both");
    return EPD_OK;
}

enum epd_status epd_draft_set_ink_color(struct epd_draft *draft, const char *value,
                                        struct epd_error *err)
{
    struct epd_palette *palette = &draft->model->glass.pigments;
    enum epd_ink ink;
    EPD_TRY(take_ink(epd_word_next(&value).text, &ink, err));
    palette->is_measured[ink] = epd_parse_rgb(value, &palette->measured[ink]);
    if (!palette->is_measured[ink])
        return epd_fail(err, EPD_ERR_INPUT,
                        "write the colour as six hex digits without a #, as in \"ink-color red "
                        "a02020\"");
    return EPD_OK;
}

/* "INK=BITS", with or without blanks around the sign. */
static enum epd_status take_code(const char **cursor, struct epd_plane *plane, unsigned *inks,
                                 bool *has_pad, struct epd_error *err)
{
    const struct epd_word name = epd_word_key(cursor), digits = epd_word_next(cursor);
    const unsigned bits = (unsigned)strlen(digits.text);
    if (strspn(digits.text, "01") != bits || !bits || bits > 8 || 8 % bits ||
        (plane->bits && bits != plane->bits))
        return epd_fail(err, EPD_ERR_INPUT,
                        "give each ink's code in binary, all with the same 1, 2, 4 or 8 digits, as "
                        "in \"plane color black=00 white=01 red=11\"");
    uint8_t code = 0;
    for (unsigned i = 0; i < bits; i++)
        code = (uint8_t)(code << 1 | (digits.text[i] == '1'));
    plane->bits = bits;
    if (epd_word_is(&name, "pad")) {
        *has_pad = true;
        plane->pad_code = code;
        return EPD_OK;
    }
    enum epd_ink ink;
    EPD_TRY(take_ink(name.text, &ink, err));
    plane->codes[ink] = code;
    *inks |= 1U << ink;
    return EPD_OK;
}

enum epd_status epd_draft_set_plane(struct epd_draft *draft, const char *value,
                                    struct epd_error *err)
{
    struct epd_model *model = draft->model;
    struct epd_plane plane = { 0 };
    char name[EPD_NAME_SIZE];
    EPD_TRY(epd_name_take(&value, name, err));
    if (strlen(name) >= sizeof plane.name)
        return epd_fail(err, EPD_ERR_INPUT, "a plane's name has at most %zu letters; shorten it",
                        sizeof plane.name - 1);
    memcpy(plane.name, name, strlen(name));
    unsigned inks = 0;
    bool has_pad = false;
    do
        EPD_TRY(take_code(&value, &plane, &inks, &has_pad, err));
    while (*value);
    if (!has_pad)
        plane.pad_code = plane.codes[EPD_INK_WHITE];

    size_t index = 0;
    while (index < model->plane_count && !epd_name_equal(model->planes[index].name, name))
        index++;
    if (index == EPD_MAX_NAMED_PLANES)
        return epd_fail(err, EPD_ERR_INPUT, "there are more than %d planes; drop unused ones",
                        EPD_MAX_NAMED_PLANES);
    model->plane_count += index == model->plane_count;
    model->planes[index] = plane;
    draft->plane_inks[index] = inks;
    return EPD_OK;
}

static enum epd_status check_codes(const struct epd_draft *draft, const struct epd_plane *plane,
                                   const struct epd_palette *palette, struct epd_error *err)
{
    for (size_t i = 0; i < palette->count; i++)
        if (!(draft->plane_inks[plane - draft->model->planes] >> palette->inks[i] & 1))
            return epd_fail(err, EPD_ERR_INPUT,
                            "the plane \"%s\" has no code for %s; add one to its plane line",
                            plane->name, epd_ink_name(palette->inks[i]));
    return EPD_OK;
}

/* The number of pairs of inks that the layout's planes give the same codes. */
static size_t count_confusions(const struct epd_layout *layout, enum epd_ink *pair)
{
    const struct epd_palette *palette = &layout->palette;
    size_t count = 0;
    for (size_t one = 0; one < palette->count; one++) {
        for (size_t other = 0; other < one; other++) {
            bool same = true;
            for (size_t i = 0; i < layout->plane_count; i++)
                same &= layout->planes[i].codes[palette->inks[one]] ==
                        layout->planes[i].codes[palette->inks[other]];
            if (same && !count++) {
                pair[0] = palette->inks[other];
                pair[1] = palette->inks[one];
            }
        }
    }
    return count;
}

/* Puts the plane first, if it tells apart inks that the later ones do not. */
static void offer_plane(struct epd_layout *layout, const struct epd_plane *plane)
{
    if (layout->plane_count == EPD_MAX_PLANES)
        return;
    struct epd_layout wider = *layout;
    enum epd_ink pair[2];
    memcpy(wider.planes + 1, layout->planes, wider.plane_count++ * sizeof *plane);
    wider.planes[0] = *plane;
    if (count_confusions(&wider, pair) < count_confusions(layout, pair))
        *layout = wider;
}

enum epd_status epd_draft_lay_out(const struct epd_draft *draft, enum epd_mode_kind kind,
                                  struct epd_error *err)
{
    static const enum epd_ink grays[] = { EPD_INK_BLACK, EPD_INK_DARK_GRAY, EPD_INK_LIGHT_GRAY,
                                          EPD_INK_WHITE };
    struct epd_model *model = draft->model;
    const struct epd_script *script = &model->modes[kind].script;
    struct epd_layout *layout = &model->modes[kind].layout;
    *layout = (struct epd_layout){ .width = model->glass.width,
                                   .height = model->glass.height,
                                   .ram_width = model->vocabulary.ram_width,
                                   .mirror_x = draft->mirror_x,
                                   .mirror_y = draft->mirror_y,
                                   .palette = model->glass.pigments };
    if (kind == EPD_MODE_GRAY4) {
        layout->palette.count = EPD_COUNT(grays);
        memcpy(layout->palette.inks, grays, sizeof grays);
    }
    const size_t refresh = epd_script_find_refresh(script);
    for (size_t i = script->count; i--;) {
        const struct epd_step *step = &script->steps[i];
        if (step->kind != EPD_STEP_SEND || step->first_row)
            continue;
        EPD_TRY(epd_line_blame(&step->line, check_codes(draft, step->plane, &layout->palette, err),
                               err));
        if ((step->is_old || step->cut.pairs_old) && kind != EPD_MODE_PARTIAL)
            return epd_fail_at(&step->line, err, EPD_ERR_INPUT,
                               "only [mode partial] has an old picture; remove \"old\"");
        if (!step->is_old && i < refresh)
            offer_plane(layout, step->plane);
    }
    enum epd_ink pair[2];
    if (!count_confusions(layout, pair))
        return EPD_OK;
    return epd_fail_at(
        &draft->mode_lines[kind], err, EPD_ERR_INPUT,
        "the planes that this mode sends before its refresh do not tell %s from %s; add a "
        "step such as \"send 24 bw\", or check the plane lines",
        epd_ink_name(pair[0]), epd_ink_name(pair[1]));
}
