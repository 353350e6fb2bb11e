/* Compares the two RAMs, by the number and the place of the pixels that differ. */
#include "comparison.h"

#include <sys/param.h>

struct damage {
    size_t count, left, right, top, bottom;
};

/* Without rows, everything is in one row of bytes. */
static struct damage find_damage(const struct epd_ram *a, const struct epd_ram *b,
                                 const struct epd_ram *shape)
{
    const size_t size = MIN(a->bytes.size, b->bytes.size);
    const size_t row_bytes = shape->row_bytes ? shape->row_bytes : size;
    const unsigned bits = shape->row_bytes ? shape->bits : 8;
    struct damage damage = { .left = SIZE_MAX, .top = SIZE_MAX };
    for (size_t i = 0; i < size; i++) {
        const unsigned changed = a->bytes.bytes[i] ^ b->bytes.bytes[i];
        for (unsigned bit = 0; changed && bit < 8; bit += bits) {
            if (!(changed >> (8 - bits - bit) & ((1U << bits) - 1)))
                continue;
            const size_t x = (i % row_bytes * 8 + bit) / bits;
            damage = (struct damage){ damage.count + 1, MIN(damage.left, x), MAX(damage.right, x),
                                      MIN(damage.top, i / row_bytes), i / row_bytes };
        }
    }
    return damage;
}

static bool is_inverse(const struct epd_buffer *a, const struct epd_buffer *b)
{
    for (size_t i = 0; i < MIN(a->size, b->size); i++)
        if ((a->bytes[i] ^ b->bytes[i]) != 0xff)
            return false;
    return true;
}

static json_t *json_extent(const struct epd_chip_contents *contents, const struct epd_ram *ram)
{
    if (!ram->bytes.size)
        return json_null();
    if (!ram->row_bytes)
        return json_pack("{sI}", "bytes", (json_int_t)ram->bytes.size);
    return json_pack("{sI si si si si}", "bytes", (json_int_t)ram->bytes.size, "width",
                     (int)contents->width, "height", (int)contents->height, "ram_x",
                     (int)contents->area.left * 8, "ram_y", (int)contents->area.top);
}

static json_t *json_damage(struct damage damage, bool has_rows, bool is_inverted)
{
    const json_int_t count = (json_int_t)damage.count, left = (json_int_t)damage.left,
                     right = (json_int_t)damage.right;
    if (!has_rows)
        return json_pack("{sI sI sI sb}", "bytes", count, "first_byte", left, "last_byte", right,
                         "inverted", is_inverted);
    return json_pack("{sI sI sI sI sI sb}", "pixels", count, "left", left, "right", right, "top",
                     (json_int_t)damage.top, "bottom", (json_int_t)damage.bottom, "inverted",
                     is_inverted);
}

static void compare_plane(struct epd_sides *sides, size_t index)
{
    const struct epd_chip_contents *in_a = sides->contents[0], *in_b = sides->contents[1];
    const struct epd_ram *a = &in_a->rams[index], *b = &in_b->rams[index];
    /* Where only one file tells the rows, they serve for both. */
    const struct epd_ram *shape = a->row_bytes ? a : b;
    const bool both_have_rows = a->row_bytes && b->row_bytes;
    const bool rows_agree = !both_have_rows || (a->row_bytes == b->row_bytes && a->bits == b->bits);
    const bool is_moved =
        both_have_rows && (in_a->area.left != in_b->area.left || in_a->area.top != in_b->area.top);
    const bool extents_agree = a->bytes.size == b->bytes.size && rows_agree && !is_moved;
    const struct damage damage = rows_agree ? find_damage(a, b, shape) : (struct damage){ 0 };
    if (extents_agree && !damage.count)
        return;

    json_t *difference = epd_diff_name_command(sides, "plane", a->opcode);
    if (!extents_agree)
        json_object_update_new(
            difference, json_pack("{so so}", "a", json_extent(in_a, a), "b", json_extent(in_b, b)));
    if (damage.count)
        json_object_update_new(
            difference, json_damage(damage, shape->row_bytes, is_inverse(&a->bytes, &b->bytes)));
    json_array_append_new(sides->found, difference);
}

void epd_diff_planes(struct epd_sides *sides)
{
    for (size_t i = 0; i < EPD_RAM_COUNT; i++)
        compare_plane(sides, i);
}
