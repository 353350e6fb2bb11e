/* A descriptor that does for any picture what one refresh did for its own. */
#include "products.h"

#include "epd/escape.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/* Whether one of the model's files from `first` to before `end` has a line that begins so. */
static bool has_line(const struct epd_model *model, size_t first, size_t end, const char *start)
{
    for (size_t file = first; file < end; file++)
        for (size_t i = 0; i < model->files[file].count; i++)
            if (strncasecmp(model->files[file].lines[i].text, start, strlen(start)) == 0)
                return true;
    return false;
}

static bool is_inherited(const struct epd_match *match, const char *start)
{
    return has_line(match->relative, match->controller_file, match->relative->file_count, start);
}

/* For the end of a line, where a comment sign would cut it short. */
static void write_text(const char *text, struct epd_buffer *out)
{
    const size_t start = out->size;
    epd_escape_line(out, text);
    for (size_t i = start; i < out->size; i++)
        if (out->bytes[i] == '#')
            out->bytes[i] = '_';
    epd_buffer_printf(out, "\n");
}

static void write_identity(const struct epd_study *study, const char *source, const char *path,
                           struct epd_buffer *out)
{
    char name[EPD_PANEL_NAME_SIZE];
    epd_panel_name(path, name);
    epd_buffer_printf(out,
                      "# A draft from refresh %zu of a capture. The controller and the inks are "
                      "guesses.\n# Its registers suit only the glass that was recorded.\n"
                      "format %d\ninherit ",
                      study->refresh->number, EPD_DESCRIPTOR_FORMAT);
    write_text(study->match.controller, out);
    if (has_line(study->match.relative, 0, study->match.controller_file, "chip ")) {
        epd_buffer_printf(out, "chip ");
        write_text(study->match.relative->chip.name, out);
    }
    epd_buffer_printf(out, "title Draft ");
    write_text(name, out);
    epd_buffer_printf(out, "source Decoded from ");
    write_text(source, out);
    epd_buffer_printf(out,
                      "cannot vcom-program user-id otp-program waveform-program: its controller "
                      "is a guess from a capture, and a wrong burn is permanent\n\n");
}

static void write_plane(const struct epd_plane *plane, const struct epd_palette *palette,
                        struct epd_buffer *out)
{
    epd_buffer_printf(out, "plane %s", plane->name);
    for (size_t i = 0; i < palette->count; i++) {
        epd_buffer_printf(out, " %s=", epd_ink_name(palette->inks[i]));
        for (unsigned bit = plane->bits; bit--;)
            epd_buffer_printf(out, "%d", plane->codes[palette->inks[i]] >> bit & 1);
    }
    epd_buffer_printf(out, "\n");
}

static void write_picture_settings(const struct epd_study *study,
                                   const struct epd_ram_packing *packing, struct epd_buffer *out)
{
    epd_buffer_printf(out, "size %ux%u\n", study->width, study->height);
    if (packing->ram_width != (study->width + 7) / 8 * 8 ||
        is_inherited(&study->match, "ram-width"))
        epd_buffer_printf(out, "ram-width %u\n", packing->ram_width);
    epd_buffer_printf(out, "inks");
    for (size_t i = 0; i < packing->palette.count; i++)
        epd_buffer_printf(out, " %s", epd_ink_name(packing->palette.inks[i]));
    epd_buffer_printf(out, "\n");
    const struct epd_plane *planes[] = { &packing->rams[0].plane, &packing->rams[1].plane };
    for (size_t i = 0; i < EPD_RAM_COUNT; i++)
        if (*planes[i]->name && (!i || strcmp(planes[0]->name, planes[1]->name) != 0))
            write_plane(planes[i], &packing->palette, out);
}

static void write_axes(const struct epd_match *match, const char *key, bool x, bool y,
                       struct epd_buffer *out)
{
    if (x || y || is_inherited(match, key))
        epd_buffer_printf(out, "%s%s%s%s\n", key, x ? " x" : "", y ? " y" : "",
                          x || y ? "" : " none");
}

/* Where the chips' outputs must meet the glass for it to have shown the picture. */
static struct epd_glass find_bonding(const struct epd_study *study)
{
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_refresh *refresh = study->refresh;
    const struct epd_scan *scan = &assembly->whole.scan;
    const unsigned padding = assembly->whole.width - MIN(assembly->whole.width, study->width);
    struct epd_glass glass = {
        .first_source = scan->first_source + (scan->flip_x ? padding : 0),
        .first_gate = scan->first_gate,
        .flip_x = scan->flip_x,
        .flip_y = scan->flip_y,
        .second_is_mirrored = refresh->chips[refresh->chip_count - 1].scan.flip_x != scan->flip_x
    };
    if (assembly->arrangement == EPD_AS_GUIDE_SENDS)
        glass = assembly->guide->glass;
    glass.flip_x ^= study->options.flip_x;
    glass.flip_y ^= study->options.flip_y;
    return glass;
}

static void write_bonding(const struct epd_study *study, struct epd_buffer *out)
{
    const struct epd_match *match = &study->match;
    const struct epd_glass glass = find_bonding(study);
    write_axes(match, "mirror", study->assembly->flip_x, study->assembly->flip_y, out);
    if (study->refresh->pairing || is_inherited(match, "pair"))
        epd_buffer_printf(out, "pair %s%s\n", epd_pairing_names[study->refresh->pairing],
                          glass.second_is_mirrored ? " mirrored" : "");
    if (glass.row_order || is_inherited(match, "glass-rows"))
        epd_buffer_printf(out, "glass-rows %s\n", epd_row_order_names[glass.row_order]);
    if (glass.first_source || is_inherited(match, "glass-source"))
        epd_buffer_printf(out, "glass-source %u\n", glass.first_source);
    if (glass.first_gate || is_inherited(match, "glass-gate"))
        epd_buffer_printf(out, "glass-gate %u\n", glass.first_gate);
    write_axes(match, "glass-flip", glass.flip_x, glass.flip_y, out);
}

/* A cold panel is several times slower than the one that was recorded. */
static void write_times(const struct epd_study *study, const struct epd_ram_packing *packing,
                        struct epd_buffer *out)
{
    enum { SHORTEST_REFRESH_MS = 100, TWO_INK_TIMEOUT_S = 20, OTHER_TIMEOUT_S = 120 };
    const unsigned measured_ms = epd_study_refresh_ms(study);
    if (measured_ms >= SHORTEST_REFRESH_MS)
        epd_buffer_printf(out, "typical full %ums\n", measured_ms);
    const unsigned usual_s = MAX(packing->palette.count > 2 ? OTHER_TIMEOUT_S : TWO_INK_TIMEOUT_S,
                                 epd_model_longest_ms(study->match.relative) / 1000);
    epd_buffer_printf(out, "timeout full %us\n",
                      MIN(MAX(usual_s, 3 * measured_ms / 1000), EPD_MAX_WAIT_S));
}

static void write_other_modes(const struct epd_study *study, struct epd_buffer *out)
{
    for (enum epd_mode_kind kind = EPD_MODE_FULL + 1; kind < EPD_MODE_COUNT; kind++) {
        char heading[EPD_NAME_SIZE];
        snprintf(heading, sizeof heading, "[mode %s]", epd_mode_names[kind]);
        if (is_inherited(&study->match, heading))
            epd_buffer_printf(out, "\n# The inherited one was made for another glass.\n%s\n",
                              heading);
    }
}

/* Whatever "panels check" would say of it is better said now. */
static enum epd_status check(const struct epd_study *study, const char *path,
                             const struct epd_buffer *draft, struct epd_error *err)
{
    EPD_TRY(epd_buffer_check(draft, err));
    if (draft->size > EPD_MAX_DESCRIPTOR_BYTES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the steps before this refresh pass a descriptor's limit of %d KiB; choose "
                        "an earlier one with --refresh",
                        EPD_MAX_DESCRIPTOR_BYTES >> 10);
    struct epd_model *model;
    if (epd_model_parse(path, draft, &model, err) != EPD_OK) {
        epd_error_prefix(err, "the draft does not load, so try another --controller: ");
        return EPD_ERR_INPUT;
    }
    epd_model_warn_of_steps(model, study->options.watcher);
    epd_model_free(model);
    return EPD_OK;
}

enum epd_status epd_write_draft(const struct epd_study *study, const char *source, const char *path,
                                struct epd_buffer *out, struct epd_error *err)
{
    struct epd_ram_packing packing;
    EPD_TRY(epd_ram_packing_infer(study, &packing, err));
    if (!study->refresh_count || !study->match.relative)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the capture ends before any refresh; record for longer");
    if (study->assembly->arrangement == EPD_FROM_ODD_COMMAND)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no known controller takes its picture by command %02x, so there is none "
                        "to inherit from; write a script with -o",
                        study->assembly->odd_command->opcode);
    const size_t chips = study->refresh->chip_count;
    if (chips > 2 || (chips == 2 && study->assembly->arrangement == EPD_FIRST_CHIP_ONLY))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a draft needs one controller, or two with half of the picture each; write "
                        "a script with -o, and "
                        "start from the closest panel's descriptor");
    if (!study->refresh->first_step)
        epd_warn(study->options.watcher,
                 "no reset comes before this refresh, so the draft may lack "
                 "commands that were sent before the recording began");
    if (packing.had_old_picture)
        epd_warn(
            study->options.watcher,
            "a second picture was sent that is no ink of its own, and the draft sends white in "
            "its place; if this refresh is a partial or grey one, choose a full one with "
            "--refresh");
    /* The relative may name registers that its controller file does not. */
    const struct epd_match *match = &study->match;
    struct epd_model *parent;
    EPD_TRY(epd_controller_file_load(match->relative->files[match->controller_file].file, &parent,
                                     err));
    write_identity(study, source, path, out);
    write_picture_settings(study, &packing, out);
    write_bonding(study, out);
    write_times(study, &packing, out);
    const enum epd_status status =
        epd_write_draft_steps(study, &packing, &parent->chip.registers, out, err);
    write_other_modes(study, out);
    epd_model_free(parent);
    EPD_TRY(status);
    return check(study, path, out, err);
}
