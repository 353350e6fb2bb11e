#include "assembly.h"

#include <stdlib.h>
#include <string.h>

enum epd_status epd_assembly_guide(const struct epd_study *study, const struct epd_model *guide,
                                   enum epd_mode_kind mode, struct epd_error *err)
{
    struct epd_assembly *assembly = study->assembly;
    epd_playback_close(assembly->playback);
    assembly->guide = guide;
    assembly->mode = mode;
    EPD_TRY(epd_mode_play(&study->capture->dialect, guide, mode, &assembly->playback,
                          &assembly->own, err));
    return epd_assembly_join(study, err);
}

struct epd_cut epd_assembly_cut(const struct epd_study *study, size_t chip)
{
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_refresh *refresh = study->refresh;
    if (assembly->arrangement == EPD_SIDE_BY_SIDE) {
        const unsigned width = refresh->chips->width;
        const size_t place = refresh->chips->scan.flip_x ? refresh->chip_count - 1 - chip : chip;
        return (struct epd_cut){ .first_column = (int)(place * width), .columns = width };
    }
    for (size_t i = 0; assembly->arrangement == EPD_AS_GUIDE_SENDS && i < EPD_RAM_COUNT; i++)
        if (epd_ram_send(&assembly->own->chips[chip].rams[i]))
            return assembly->own->chips[chip].rams[i].last_write->cut;
    return (struct epd_cut){ 0 };
}

/* A chip's RAM in the rows that the guide sends. Its bits are 0 if it has another size. */
static struct epd_ram as_guide_sends(const struct epd_study *study, size_t chip, size_t which)
{
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_layout *layout = &assembly->guide->modes[assembly->mode].layout;
    const struct epd_step *send = epd_ram_send(&assembly->own->chips[chip].rams[which]);
    const struct epd_cut cut = epd_assembly_cut(study, chip);
    const struct epd_ram *seen = &study->refresh->chips[chip].rams[which];
    const size_t rows_in_one = assembly->guide->glass.row_order == EPD_ROWS_DOUBLED ? 2 : 1;
    struct epd_ram ram = *seen;
    ram.bits = send ? epd_send_bits(send) : seen->bits;
    ram.row_bytes = ((cut.columns ? cut.columns : layout->ram_width) * ram.bits + 7) / 8;
    if (ram.row_bytes * layout->height != seen->bytes.size ||
        (seen->bits && seen->row_bytes != ram.row_bytes * rows_in_one))
        ram.bits = 0;
    return ram;
}

static bool suits_guide(const struct epd_study *study)
{
    const struct epd_assembly *assembly = study->assembly;
    const struct epd_refresh *seen = study->refresh, *own = assembly->own;
    const struct epd_layout *layout = &assembly->guide->modes[assembly->mode].layout;
    bool suits = seen->chip_count == own->chip_count &&
                 (!study->options.width || (study->options.width <= layout->ram_width &&
                                            study->options.height == layout->height));
    bool has_picture = false;
    for (size_t chip = 0; suits && chip < seen->chip_count; chip++) {
        const struct epd_scan *one = &seen->chips[chip].scan, *other = &own->chips[chip].scan;
        suits =
            seen->chip_count == 1 || (one->flip_x == other->flip_x && one->flip_y == other->flip_y);
        for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
            const unsigned bits = as_guide_sends(study, chip, i).bits;
            suits &= (bits || epd_ram_is_blank(&seen->chips[chip].rams[i])) &&
                     bits == as_guide_sends(study, 0, i).bits;
            has_picture |= bits;
        }
    }
    return suits && has_picture;
}

/* Without a refresh, the recording may have ended while a later chip was still being filled. */
static bool are_alike(const struct epd_study *study, bool *is_cut_short)
{
    const struct epd_refresh *refresh = study->refresh;
    const struct epd_chip_contents *first = refresh->chips;
    bool are = first->rams[0].bits || first->rams[1].bits, is_short = false;
    for (const struct epd_chip_contents *chip = first; chip < first + refresh->chip_count; chip++) {
        are &= chip->width == first->width && chip->height == first->height;
        for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
            const bool has_less = !study->refresh_count && first->rams[i].bits &&
                                  chip->rams[i].bytes.size < first->rams[i].bytes.size;
            are &= chip->rams[i].bits == first->rams[i].bits || has_less;
            is_short |= has_less;
        }
    }
    *is_cut_short = are && is_short;
    return are;
}

static const struct epd_step *find_odd_command(const struct epd_study *study)
{
    enum { LONGEST_SETTING = 16 };
    const struct epd_model *guide = study->assembly->guide;
    const struct epd_dialect dialect = { guide ? &guide->chip : NULL,
                                         study->capture->dialect.typical };
    const struct epd_step *odd = NULL;
    for (size_t i = 0; i < EPD_COUNT(study->refresh->chips->registers); i++) {
        const struct epd_step *step = study->refresh->chips->registers[i];
        const struct epd_register *known = epd_dialect_register(&dialect, (uint8_t)i);
        if (step && step->data.size > (odd ? odd->data.size : LONGEST_SETTING) &&
            !(known && strncmp(known->name, "lut", 3) == 0))
            odd = step;
    }
    return odd;
}

/* Where no RAM was written, and the command has one bit for each pixel. */
static bool take_odd_command(const struct epd_study *study)
{
    const struct epd_step *odd = study->assembly->odd_command;
    struct epd_chip_contents *whole = &study->assembly->whole;
    const unsigned width = study->width ? study->width : whole->width,
                   height = study->width ? study->height : whole->height;
    const size_t row_bytes = (width + 7) / 8;
    if (!odd || whole->rams[0].bytes.size || whole->rams[1].bytes.size ||
        odd->data.size != row_bytes * height)
        return false;
    whole->rams[whole->polarity.picture_ram] =
        (struct epd_ram){ odd->opcode, odd->data, row_bytes, 1, odd };
    return true;
}

/* The reverse of a `send` step. */
static void paste(const struct epd_ram *part, struct epd_cut cut, unsigned width, unsigned height,
                  struct epd_ram *whole)
{
    const unsigned mask = (1U << whole->bits) - 1;
    const long end = cut.columns ? cut.first_column + (long)cut.columns : (long)width;
    for (size_t row = 0; row < height; row++) {
        const size_t y = epd_cut_row(&cut, row, height);
        for (long x = cut.first_column < 0 ? 0 : cut.first_column; x < end && x < (long)width;
             x++) {
            const size_t bit = (size_t)x * whole->bits, shift = 8 - whole->bits - bit % 8;
            const unsigned code = epd_ram_code(part, (size_t)(x - cut.first_column), row) & mask;
            uint8_t *byte = &whole->bytes.bytes[y * whole->row_bytes + bit / 8];
            *byte = (uint8_t)((*byte & ~(mask << shift)) | code << shift);
        }
    }
}

static enum epd_status join_ram(const struct epd_study *study, size_t which, unsigned width,
                                struct epd_error *err)
{
    struct epd_assembly *assembly = study->assembly;
    struct epd_ram *whole = &assembly->whole.rams[which];
    struct epd_buffer *bytes = &assembly->joined[which];
    for (size_t chip = 0; chip < study->refresh->chip_count; chip++) {
        const struct epd_cut cut = epd_assembly_cut(study, chip);
        struct epd_ram part = study->refresh->chips[0].rams[which];
        part.bytes = study->refresh->chips[chip].rams[which].bytes;
        if (assembly->arrangement == EPD_AS_GUIDE_SENDS)
            part = as_guide_sends(study, chip, which);
        if (!part.bits)
            return EPD_OK;
        if (!chip) {
            whole->bits = cut.pairs_old ? 1 : part.bits;
            whole->row_bytes = ((size_t)width * whole->bits + 7) / 8;
            epd_buffer_clear(bytes);
            epd_buffer_repeat(bytes, part.bytes.bytes[0],
                              whole->row_bytes * assembly->whole.height);
            EPD_TRY(epd_buffer_check(bytes, err));
            whole->bytes = *bytes;
        }
        paste(&part, cut, width, assembly->whole.height, whole);
    }
    return EPD_OK;
}

enum epd_status epd_assembly_join(const struct epd_study *study, struct epd_error *err)
{
    struct epd_assembly *assembly = study->assembly;
    const struct epd_refresh *refresh = study->refresh;
    struct epd_chip_contents *whole = &assembly->whole;
    *whole = refresh->chips[0];
    assembly->flip_x = study->options.flip_x;
    assembly->flip_y = study->options.flip_y;
    assembly->odd_command = find_odd_command(study);
    assembly->is_cut_short = false;
    assembly->arrangement = EPD_AS_GUIDE_SENDS;
    unsigned width = whole->width * (unsigned)refresh->chip_count;
    if (assembly->guide && (assembly->guide == study->options.panel || refresh->chip_count > 1) &&
        suits_guide(study)) {
        const struct epd_layout *layout = &assembly->guide->modes[assembly->mode].layout;
        assembly->flip_x ^=
            layout->mirror_x ^ whole->scan.flip_x ^ assembly->own->chips->scan.flip_x;
        assembly->flip_y ^=
            layout->mirror_y ^ whole->scan.flip_y ^ assembly->own->chips->scan.flip_y;
        whole->width = layout->width;
        whole->height = layout->height;
        width = layout->ram_width;
    } else if (refresh->chip_count > 1 && are_alike(study, &assembly->is_cut_short)) {
        assembly->arrangement = EPD_SIDE_BY_SIDE;
        whole->width = width;
    } else {
        assembly->arrangement =
            take_odd_command(study) ? EPD_FROM_ODD_COMMAND : EPD_FIRST_CHIP_ONLY;
        return EPD_OK;
    }
    for (size_t i = 0; i < EPD_RAM_COUNT; i++)
        EPD_TRY(join_ram(study, i, width, err));
    return EPD_OK;
}

void epd_assembly_free(struct epd_assembly *assembly)
{
    if (!assembly)
        return;
    epd_playback_close(assembly->playback);
    for (size_t i = 0; i < EPD_RAM_COUNT; i++)
        epd_buffer_free(&assembly->joined[i]);
    free(assembly);
}
