#include "distance.h"

#include "epd/link.h"

#include <limits.h>
#include <stdlib.h>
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

struct epd_specimen {
    const struct epd_dialect *dialect;
    const struct epd_refresh *refresh;
    enum epd_kinship kinship;
    bool is_blank[EPD_RAM_COUNT];
    unsigned codes;
};

struct epd_specimen *epd_specimen_of(const struct epd_dialect *dialect,
                                     const struct epd_refresh *refresh)
{
    const struct epd_ram *rams = refresh->chips->rams;
    struct epd_specimen *specimen = malloc(sizeof *specimen);
    if (specimen)
        *specimen =
            (struct epd_specimen){ dialect,
                                   refresh,
                                   epd_rams_kinship(rams),
                                   { epd_ram_is_blank(&rams[0]), epd_ram_is_blank(&rams[1]) },
                                   epd_ram_list_codes(&rams[0]) };
    return specimen;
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

static unsigned compare_planes(const struct epd_specimen *specimen,
                               const struct epd_chip_contents *own,
                               const struct epd_palette *palette)
{
    const struct epd_chip_contents *seen = specimen->refresh->chips;
    unsigned distance = 0;
    bool sends_old = false;
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        const struct epd_ram *ram = &seen->rams[i];
        const struct epd_step *send = epd_ram_send(&own->rams[i]);
        sends_old |= send && send->is_old;
        if (!send)
            distance += specimen->is_blank[i]                   ? 0
                        : ram->bits > 1 || seen->rams->bits > 1 ? OTHER_WIRING
                                                                : SET_BY_ONE_SIDE;
        else if (!ram->bytes.size)
            distance += SET_BY_ONE_SIDE;
        else if (ram->bits && ram->bits != epd_send_bits(send))
            distance += OTHER_WIRING;
        else if (i == 0 && !send->cut.pairs_old)
            distance += OTHER_INKS * count_foreign_codes(specimen, send->plane, palette);
    }
    const bool suits = specimen->kinship == EPD_ONE_IS_BLANK ||
                       (specimen->kinship < EPD_THREE_STATES ? palette->count == 2
                                                             : palette->count > 2 || sends_old);
    if (seen->polarity.ink_count == 2 && own->polarity.ink_count != 2 && seen->rams->bits <= 1 &&
        palette->count == 3)
        distance += FOREIGN_WAVEFORM + OTHER_INKS;
    return distance + (suits ? 0 : OTHER_INKS);
}

static bool has_same_size(const struct epd_refresh *refresh, const struct epd_layout *layout)
{
    const struct epd_chip_contents *seen = refresh->chips;
    if (seen->width && refresh->chip_count == 1)
        return seen->height == layout->height && seen->width >= layout->width &&
               seen->width <= layout->ram_width;
    const size_t size = seen->rams[seen->rams[0].bytes.size == 0].bytes.size;
    /* Two chips may share a byte of each row. */
    const size_t row_bytes = epd_plane_row_bytes(layout, &layout->planes[0]),
                 count = refresh->chip_count;
    return size == (row_bytes + count - 1) / count * layout->height;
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
        else if (!epd_register_takes(known, step->data.size))
            doubt += TOO_LONG_OR_SHORT;
        epd_buffer_clear(&faults);
        epd_legal_check(&model->chip.legal, (uint8_t)opcode, step->data.bytes, step->data.size,
                        &faults);
        doubt += faults.size ? ILLEGAL_ON_CHIP : 0;
    }
    epd_buffer_free(&faults);

    struct epd_glass glass = model->glass;
    glass.first_source = glass.first_gate = 0;
    glass.pairing = EPD_UNPAIRED;
    glass.row_order = EPD_ROWS_STRAIGHT;
    glass.width = seen->width > 8 ? seen->width - 7 : seen->width; /* the rest may be padding */
    glass.height = seen->height;
    if (glass.width && !epd_link_can_simulate(&glass))
        doubt += OTHER_WIRING;
    struct epd_lut lut;
    return doubt + (epd_contents_find_lut(seen, &model->chip, NULL, &lut) ? 0 : FOREIGN_WAVEFORM);
}

static enum epd_status compare_mode(const struct epd_specimen *specimen,
                                    const struct epd_model *model, struct epd_neighbour *neighbour,
                                    struct epd_error *err)
{
    const struct epd_mode *mode = &model->modes[neighbour->mode];
    const struct epd_refresh *seen = specimen->refresh, *own;
    struct epd_playback *playback;
    const enum epd_status status =
        epd_mode_play(specimen->dialect, model, neighbour->mode, &playback, &own, err);
    if (status == EPD_OK) {
        compare_registers(seen->chips, own->chips, neighbour);
        neighbour->distance += compare_planes(specimen, own->chips, &mode->layout.palette);
        neighbour->distance += own->pairing == seen->pairing ? 0 : OTHER_SIZE;
    }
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
        /* The registers tell the mode more surely than the pixels do. */
        const bool is_exact = neighbour.same_registers == neighbour.all_registers,
                   was_exact =
                       best->distance != UINT_MAX && best->same_registers == best->all_registers;
        if (is_exact != was_exact ? is_exact : neighbour.distance < best->distance)
            *best = neighbour;
    }
    const bool is_same_size = has_same_size(specimen->refresh, &model->modes[best->mode].layout);
    *misfit = best->distance + doubt_chip(specimen->refresh->chips, model) + !is_same_size;
    best->distance += is_same_size ? 0 : OTHER_SIZE;
    memcpy(best->name, model->name, sizeof best->name);
    return EPD_OK;
}
