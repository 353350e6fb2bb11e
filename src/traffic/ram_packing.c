/* The registers tell what single bits mean. Wider codes come from the guide's descriptor. */
#include "ram_packing.h"

#include <stdio.h>
#include <string.h>

struct inference {
    const struct epd_assembly *assembly;
    const struct epd_chip_contents *contents, *own;
    const struct epd_mode *mode; /* the guide's */
    struct epd_ram_packing *packing;
};

static void add_ink(struct epd_palette *palette, enum epd_ink ink)
{
    palette->inks[palette->count++] = ink;
}

/* Every ink gets `usual`, but for one. */
static void use_plane(struct epd_ram_packing *packing, size_t ram, enum epd_ram_use use,
                      const char *name, uint8_t usual, enum epd_ink ink, uint8_t code)
{
    struct epd_plane *plane = &packing->rams[ram].plane;
    packing->rams[ram].use = use;
    snprintf(plane->name, sizeof plane->name, "%s", name);
    memset(plane->codes, usual, sizeof plane->codes);
    plane->codes[ink] = code;
}

static const struct epd_plane *guides_plane(const struct inference *inference, size_t ram)
{
    const struct epd_ram *seen = &inference->contents->rams[ram];
    const struct epd_step *send = epd_ram_send(&inference->own->rams[ram]);
    return send && send->plane->bits == seen->bits ? send->plane : NULL;
}

static bool is_mostly_set(const struct epd_buffer *bytes)
{
    size_t count = 0;
    for (size_t i = 0; i < bytes->size; i++)
        count += (size_t)__builtin_popcount(bytes->bytes[i]);
    return count > 4 * bytes->size;
}

static struct epd_polarity find_polarity(const struct inference *inference)
{
    struct epd_polarity polarity = inference->contents->polarity;
    const struct epd_plane *second = guides_plane(inference, 1);
    if (!polarity.is_stated && second && polarity.ink_count == 2)
        polarity.white = second->codes[EPD_INK_WHITE] & 1;
    else if (!polarity.is_stated) /* the third ink is seldom most of a picture */
        polarity.red = !is_mostly_set(&inference->contents->rams[1].bytes);
    return polarity;
}

static bool has_third_ink(const struct inference *inference, struct epd_polarity polarity)
{
    const struct epd_ram *rams = inference->contents->rams;
    const enum epd_kinship kinship = epd_rams_kinship(rams);
    if (!rams[0].bits || !rams[1].bits || polarity.ink_count == 2)
        return false;
    /* Some drivers of black and white glass leave the chip in its three-ink mode. */
    if (epd_ram_is_blank(&rams[0]) && inference->mode->layout.palette.count == 2)
        return false;
    if (polarity.ink_count == 3 || kinship == EPD_THREE_STATES)
        return true;
    if (epd_ram_is_blank(&rams[1]) && epd_ram_code(&rams[1], 0, 0) == polarity.red)
        return false;
    return kinship != EPD_SAME_PICTURE && kinship != EPD_NEGATIVE &&
           inference->mode->layout.palette.count == 3;
}

/* The RAM that a black and white refresh does not take its picture from. */
static void explain_spare_ram(const struct inference *inference, size_t spare, uint8_t white)
{
    struct epd_ram_packing *packing = inference->packing;
    const struct epd_ram *ram = &inference->contents->rams[spare];
    const enum epd_kinship kinship = epd_rams_kinship(inference->contents->rams);
    if (kinship == EPD_SAME_PICTURE) {
        use_plane(packing, spare, EPD_RAM_ECHOES, "bw", white, EPD_INK_BLACK, !white);
    } else if (kinship == EPD_NEGATIVE) {
        use_plane(packing, spare, EPD_RAM_ECHOES, "negative", !white, EPD_INK_BLACK, white);
    } else if (ram->bytes.size) {
        packing->had_old_picture = !epd_ram_is_blank(ram);
        packing->rams[spare].use = EPD_RAM_FILLED;
        packing->rams[spare].filling = !packing->had_old_picture ? ram->bytes.bytes[0]
                                       : white                   ? 0xff
                                                                 : 0;
    }
}

static void borrow_plane(const struct inference *inference, size_t ram)
{
    inference->packing->rams[ram].use = EPD_RAM_TELLS;
    inference->packing->rams[ram].plane = *guides_plane(inference, ram);
}

static void infer_single_bits(const struct inference *inference)
{
    struct epd_ram_packing *packing = inference->packing;
    const struct epd_ram *rams = inference->contents->rams;
    const struct epd_polarity polarity = find_polarity(inference);
    if (inference->assembly->mode == EPD_MODE_GRAY4 && guides_plane(inference, 0) &&
        guides_plane(inference, 1) && epd_rams_kinship(rams) >= EPD_THREE_STATES) {
        packing->palette = inference->mode->layout.palette;
        borrow_plane(inference, 0);
        borrow_plane(inference, 1);
    } else if (has_third_ink(inference, polarity)) {
        add_ink(&packing->palette, EPD_INK_RED);
        use_plane(packing, 0, EPD_RAM_TELLS, "bw", polarity.white, EPD_INK_BLACK, !polarity.white);
        use_plane(packing, 1, EPD_RAM_TELLS, "red", !polarity.red, EPD_INK_RED, polarity.red);
    } else {
        const size_t picture =
            rams[polarity.picture_ram].bits ? polarity.picture_ram : !polarity.picture_ram;
        use_plane(packing, picture, EPD_RAM_TELLS, "bw", polarity.white, EPD_INK_BLACK,
                  !polarity.white);
        explain_spare_ram(inference, !picture, polarity.white);
    }
}

static void infer_codes(const struct inference *inference, size_t picture)
{
    struct epd_ram_packing *packing = inference->packing;
    const struct epd_ram *rams = inference->contents->rams;
    const struct epd_polarity polarity = find_polarity(inference);
    if (!guides_plane(inference, picture)) {
        use_plane(packing, picture, EPD_RAM_TELLS, "bw", (uint8_t)((1U << rams[picture].bits) - 1),
                  EPD_INK_BLACK, 0);
        return;
    }
    borrow_plane(inference, picture);
    /* Some chips have greys in the first plane, and a third ink in the second. Shelf labels send
     * that ink though their panel-setting says two. */
    const bool has_second = picture == 0 && guides_plane(inference, 1);
    if (inference->mode->layout.plane_count == 1 ||
        (has_second && (polarity.ink_count != 2 || !epd_ram_is_blank(&rams[1]))))
        packing->palette = inference->mode->layout.palette;
    if (has_second && packing->palette.count > 2)
        borrow_plane(inference, 1);
    else if (picture == 0)
        explain_spare_ram(inference, 1, 1);
}

/* A panel that was named has the last word, unless the registers give the bits another sense. */
static bool take_guides_planes(const struct inference *inference)
{
    const struct epd_polarity *seen = &inference->contents->polarity,
                              *own = &inference->own->polarity;
    const struct epd_layout *layout = &inference->mode->layout;
    bool tells[EPD_RAM_COUNT];
    for (size_t i = 0; i < EPD_RAM_COUNT; i++)
        tells[i] = guides_plane(inference, i) && !inference->own->rams[i].last_write->is_old;
    const struct epd_plane *shown = guides_plane(inference, seen->picture_ram);
    if (shown && tells[0] && tells[1] && layout->plane_count == 1) {
        /* A plane for red is blank on glass without it. */
        const bool is_blank = shown->codes[EPD_INK_BLACK] == shown->codes[EPD_INK_WHITE];
        tells[is_blank ? seen->picture_ram : !seen->picture_ram] = false;
    }
    if ((size_t)tells[0] + tells[1] != layout->plane_count || seen->white != own->white ||
        seen->red != own->red || seen->ink_count != own->ink_count)
        return false;
    inference->packing->palette = layout->palette;
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        if (tells[i])
            borrow_plane(inference, i);
        else
            explain_spare_ram(inference, i, layout->planes->codes[EPD_INK_WHITE] & 1);
    }
    return true;
}

static void warn_of_guesses(const struct epd_study *study)
{
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_watcher *watcher = study->options.watcher;
    const struct epd_scan *scan = &assembly->whole.scan;
    const struct epd_step *odd = assembly->odd_command;
    if (assembly->arrangement == EPD_FROM_ODD_COMMAND)
        epd_warn(watcher,
                 "no known picture command was sent, so the %zu bytes of command %02x are taken as "
                 "the picture; black and white may be swapped",
                 odd->data.size, odd->opcode);
    else if (odd && (odd->data.size == study->refresh->chips->rams[0].bytes.size ||
                     odd->data.size == study->refresh->chips->rams[1].bytes.size))
        epd_warn(watcher,
                 "command %02x has %zu bytes, as many as a plane, but is no known picture command; "
                 "the picture is drawn without it",
                 odd->opcode, odd->data.size);
    if (assembly->is_cut_short)
        epd_warn(watcher, "the recording ends before the last controller has all its planes; the "
                          "rest is drawn as if its bits were set");
    if (assembly->arrangement == EPD_AS_GUIDE_SENDS)
        return;
    if (study->refresh->chip_count > 1)
        epd_warn(
            watcher,
            assembly->arrangement == EPD_SIDE_BY_SIDE
                ? "the wires do not show where each controller's part lies; they are put side by "
                  "side"
                : "the controllers got parts of different sizes; this is only the first one's");
    if (scan->flip_x != scan->flip_y && !assembly->flip_x && !assembly->flip_y)
        epd_warn(watcher,
                 "the chip is set to mirror the picture, so it may have been sent mirrored; if the "
                 "text in the PNG reads backwards, add --flip %s",
                 scan->flip_x ? "h" : "v");
}

static void swap_black_and_white(struct epd_plane *plane)
{
    const uint8_t black = plane->codes[EPD_INK_BLACK], white = plane->codes[EPD_INK_WHITE];
    for (uint8_t *code = plane->codes; code < plane->codes + EPD_INK_COUNT; code++)
        *code = *code == black ? white : *code == white ? black : *code;
}

static enum epd_status require_picture(const struct epd_study *study, struct epd_error *err)
{
    const struct epd_ram *rams = study->assembly->whole.rams;
    if (!study->assembly->guide)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the commands are of no controller family that epdctl knows; write a "
                        "script with -o, and check it against the channels");
    const struct epd_step *odd = study->assembly->odd_command;
    if (odd && !rams[0].bytes.size && !rams[1].bytes.size)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "no known picture command came before this refresh, but command %02x has %zu bytes; if "
            "they are the picture, give a --size WxH with 8 pixels for each byte",
            odd->opcode, odd->data.size);
    if (!rams[0].bytes.size && !rams[1].bytes.size)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no picture was sent before this refresh; start the recording before the "
                        "panel's reset, or choose another with --refresh");
    for (const struct epd_ram *ram = rams; ram < rams + EPD_RAM_COUNT; ram++) {
        const bool is_needed = !epd_ram_is_blank(ram) || (!rams[0].bits && !rams[1].bits);
        if (ram->bits || !ram->bytes.size || !is_needed)
            continue;
        if (!study->width)
            return epd_fail(err, EPD_ERR_INPUT,
                            "the traffic does not tell the size of this picture of %zu bytes; give "
                            "--size WxH",
                            ram->bytes.size);
        return epd_fail(err, EPD_ERR_INPUT,
                        "the %zu bytes of command %02x are no picture of %ux%u; give --size WxH, "
                        "or check that the recording lost no part of them",
                        ram->bytes.size, ram->opcode, study->width, study->height);
    }
    return EPD_OK;
}

enum epd_status epd_ram_packing_infer(const struct epd_study *study,
                                      struct epd_ram_packing *packing, struct epd_error *err)
{
    EPD_TRY(require_picture(study, err));
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_chip *chip = &assembly->guide->chip;
    const struct inference inference = { assembly, &assembly->whole, assembly->own->chips,
                                         &assembly->guide->modes[assembly->mode], packing };
    const struct epd_ram *rams = inference.contents->rams;
    const size_t first = !rams[0].bits;
    *packing = (struct epd_ram_packing){ .ram_width = (unsigned)rams[first].row_bytes * 8 /
                                                      rams[first].bits };
    add_ink(&packing->palette, EPD_INK_BLACK);
    add_ink(&packing->palette, EPD_INK_WHITE);
    const bool is_known = assembly->guide == study->options.panel && take_guides_planes(&inference);
    if (!is_known && rams[first].bits == 1)
        infer_single_bits(&inference);
    else if (!is_known)
        infer_codes(&inference, first);
    const bool is_negative = packing->palette.count <= 3 &&
                             epd_waveform_is_negative(inference.contents, chip) !=
                                 (is_known && epd_waveform_is_negative(inference.own, chip));
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        packing->rams[i].plane.bits = rams[i].bits;
        if (is_negative)
            swap_black_and_white(&packing->rams[i].plane);
    }
    warn_of_guesses(study);
    return EPD_OK;
}
