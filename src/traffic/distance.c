#include "distance.h"

#include "capture/command_set.h"
#include "epd/link.h"

#include <limits.h>
#include <string.h>

/* What each kind of difference adds to a distance. Two panels on one chip differ in values; a
 * command of another length, or pixels of another depth, mean another chip. */
enum {
    OTHER_VALUE = 2,
    SET_BY_ONE_SIDE = 3,
    OTHER_LENGTH = 6,
    UNKNOWN_TO_CHIP = 1,
    ILLEGAL_ON_CHIP = 4,
    TOO_LONG_OR_SHORT = 10,
    FOREIGN_WAVEFORM = 10,
    OTHER_INKS = 6,
    OTHER_SIZE = 12,
    OTHER_WIRING = 60,
};

struct epd_specimen epd_specimen_of(enum epd_command_set set, const struct epd_chip_contents *seen)
{
    const struct epd_ram *rams = seen->rams;
    return (struct epd_specimen){
        .set = set,
        .seen = seen,
        .has_two_inks = set == EPD_SET_UC81XX && rams[0].bits <= 1 &&
                        epd_contents_byte(seen, ULTRA_PANEL_SETTING, 0, 0) & ULTRA_BLACK_AND_WHITE,
        .kinship = epd_rams_kinship(rams),
        .is_blank = { epd_ram_is_blank(&rams[0]), epd_ram_is_blank(&rams[1]) },
        .codes = epd_ram_list_codes(&rams[0])
    };
}

bool epd_specimen_is_of_family(const struct epd_specimen *specimen, const struct epd_model *model)
{
    return strcmp(epd_family_name(model->chip.family), epd_command_set_name(specimen->set)) == 0;
}

bool epd_specimen_is_foreign(const struct epd_specimen *specimen, const struct epd_model *model)
{
    const struct epd_ram *ram = &specimen->seen->rams[0];
    const struct epd_step *send = epd_mode_find_send(&model->modes[EPD_MODE_FULL], ram->opcode);
    return !epd_specimen_is_of_family(specimen, model) ||
           (ram->bits && send && send->plane->bits != ram->bits);
}

static void compare_registers(const struct epd_chip_contents *seen,
                              const struct epd_chip_contents *own, struct epd_neighbour *neighbour)
{
    for (size_t opcode = 0; opcode < EPD_COUNT(seen->registers); opcode++) {
        const struct epd_step *one = seen->registers[opcode], *other = own->registers[opcode];
        neighbour->all_registers += one || other;
        if (!one || !other)
            neighbour->distance += one || other ? SET_BY_ONE_SIDE : 0;
        else if (one->data.size != other->data.size)
            neighbour->distance += OTHER_LENGTH;
        else if (one->data.size && memcmp(one->data.bytes, other->data.bytes, one->data.size) != 0)
            neighbour->distance += OTHER_VALUE;
        else
            neighbour->same_registers++;
    }
}

static unsigned count_foreign_codes(const struct epd_specimen *specimen,
                                    const struct epd_plane *plane,
                                    const struct epd_palette *palette)
{
    unsigned codes = specimen->codes & ~(1U << plane->pad_code % 16);
    for (size_t i = 0; i < palette->count; i++)
        codes &= ~(1U << plane->codes[palette->inks[i]] % 16);
    return (unsigned)__builtin_popcount(codes);
}

static unsigned compare_planes(const struct epd_specimen *specimen, const struct epd_mode *mode)
{
    const struct epd_palette *palette = &mode->layout.palette;
    unsigned distance = 0;
    bool sends_old = false;
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        const struct epd_ram *ram = &specimen->seen->rams[i];
        const struct epd_step *send = epd_mode_find_send(mode, ram->opcode);
        sends_old |= send && send->is_old;
        if (!send)
            distance += specimen->is_blank[i] ? 0 : ram->bits > 1 ? OTHER_WIRING : SET_BY_ONE_SIDE;
        else if (!ram->bytes.size)
            distance += SET_BY_ONE_SIDE;
        else if (ram->bits && ram->bits != send->plane->bits)
            distance += OTHER_WIRING;
        else if (i == 0)
            distance += OTHER_INKS * count_foreign_codes(specimen, send->plane, palette);
    }
    const bool suits = specimen->kinship == EPD_ONE_IS_BLANK ||
                       (specimen->kinship < EPD_THREE_STATES ? palette->count == 2
                                                             : palette->count > 2 || sends_old);
    if (specimen->has_two_inks && palette->count == 3)
        distance += FOREIGN_WAVEFORM + OTHER_INKS;
    return distance + (suits ? 0 : OTHER_INKS);
}

static bool has_same_size(const struct epd_chip_contents *seen, const struct epd_layout *layout)
{
    if (seen->width)
        return seen->height == layout->height && seen->width >= layout->width &&
               seen->width <= layout->ram_width;
    const size_t size = seen->rams[seen->rams[0].bytes.size == 0].bytes.size;
    return size == epd_plane_row_bytes(layout, &layout->planes[0]) * layout->height;
}

/* What speaks against the chip itself. */
static unsigned doubt_chip(const struct epd_chip_contents *seen, const struct epd_model *model)
{
    unsigned doubt = 0;
    struct epd_buffer faults = { 0 };
    for (size_t opcode = 0; opcode < EPD_COUNT(seen->registers); opcode++) {
        const struct epd_step *step = seen->registers[opcode];
        const struct epd_register *known = model->chip.registers.by_opcode[opcode];
        if (!step)
            continue;
        if (!known)
            doubt += UNKNOWN_TO_CHIP;
        else if (!known->has_any_size &&
                 (step->data.size < known->least_size || step->data.size > known->size))
            doubt += TOO_LONG_OR_SHORT;
        epd_buffer_clear(&faults);
        epd_legal_check(&model->chip.legal, (uint8_t)opcode, step->data.bytes, step->data.size,
                        &faults);
        doubt += faults.size ? ILLEGAL_ON_CHIP : 0;
    }
    epd_buffer_free(&faults);

    struct epd_glass glass = model->glass;
    glass.first_source = glass.first_gate = 0;
    glass.width = seen->width > 8 ? seen->width - 7 : seen->width; /* the rest may be padding */
    glass.height = seen->height;
    if (glass.width && !epd_link_can_simulate(&glass))
        doubt += OTHER_WIRING;
    struct epd_lut lut;
    return doubt + (epd_contents_find_lut(seen, &model->chip, &lut) ? 0 : FOREIGN_WAVEFORM);
}

static enum epd_status compare_mode(const struct epd_specimen *specimen,
                                    const struct epd_model *model, struct epd_neighbour *neighbour,
                                    struct epd_error *err)
{
    const struct epd_mode *mode = &model->modes[neighbour->mode];
    struct epd_playback *playback = epd_playback_open(&mode->script, specimen->set, 0, 0);
    if (!playback)
        return epd_fail_memory(err);
    epd_playback_next(playback);
    const struct epd_refresh *own;
    const enum epd_status status = epd_playback_look(playback, &own, err);
    compare_registers(specimen->seen, &own->chips[0], neighbour);
    neighbour->distance += compare_planes(specimen, mode);
    neighbour->distance += own->chip_count > 1 ? OTHER_SIZE : 0;
    epd_playback_close(playback);
    return status;
}

enum epd_status epd_specimen_compare(const struct epd_specimen *specimen,
                                     const struct epd_model *model, struct epd_neighbour *best,
                                     unsigned *misfit, struct epd_error *err)
{
    *best = (struct epd_neighbour){ .distance = UINT_MAX };
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++) {
        struct epd_neighbour neighbour = { .mode = kind,
                                           .width = model->glass.width,
                                           .height = model->glass.height };
        if (!epd_model_has_mode(model, kind))
            continue;
        EPD_TRY(compare_mode(specimen, model, &neighbour, err));
        *best = neighbour.distance < best->distance ? neighbour : *best;
    }
    const bool is_same_size = has_same_size(specimen->seen, &model->modes[best->mode].layout);
    *misfit = best->distance + doubt_chip(specimen->seen, model) + !is_same_size;
    best->distance += is_same_size ? 0 : OTHER_SIZE;
    memcpy(best->name, model->name, sizeof best->name);
    return EPD_OK;
}
