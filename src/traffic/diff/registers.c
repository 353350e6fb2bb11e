/* Compares registers, by their fields where the controller file has some. */
#include "comparison.h"

#include <string.h>

static const struct epd_register *describe(const struct epd_sides *sides, uint8_t opcode)
{
    return sides->chip ? sides->chip->registers.by_opcode[opcode] : NULL;
}

json_t *epd_diff_name_command(const struct epd_sides *sides, const char *kind, uint8_t opcode)
{
    const struct epd_register *known = describe(sides, opcode);
    return json_pack("{ss so ss?}", "kind", kind, "opcode", epd_json_hex(&opcode, 1), "name",
                     known ? known->name : NULL);
}

static json_t *field_value(const struct epd_field *field, const struct epd_step *step)
{
    uint32_t value;
    return epd_field_extract(field, step->data.bytes, step->data.size, &value) ? json_integer(value)
                                                                               : json_null();
}

static json_t *compare_fields(const struct epd_register *known, const struct epd_step *a,
                              const struct epd_step *b)
{
    json_t *changed = json_array();
    for (size_t i = 0; known && a && b && i < known->field_count; i++) {
        const struct epd_field *field = &known->fields[i];
        json_t *in_a = field_value(field, a), *in_b = field_value(field, b);
        if (!json_equal(in_a, in_b))
            json_array_append_new(changed,
                                  json_pack("{ss sO sO so}", "name", field->name, "a", in_a, "b",
                                            in_b, "summary", epd_json_text(field->summary)));
        json_decref(in_a);
        json_decref(in_b);
    }
    return changed;
}

static bool are_equal(const struct epd_step *a, const struct epd_step *b)
{
    if (!a || !b)
        return a == b;
    return a->data.size == b->data.size &&
           memcmp(epd_buffer_text(&a->data), epd_buffer_text(&b->data), a->data.size) == 0;
}

static json_t *json_data(const struct epd_step *step)
{
    return step ? epd_json_hex(step->data.bytes, step->data.size) : json_null();
}

void epd_diff_registers(struct epd_sides *sides)
{
    for (size_t i = 0; i < EPD_COUNT(sides->is_settled); i++) {
        const struct epd_step *a = sides->contents[0]->registers[i],
                              *b = sides->contents[1]->registers[i];
        if (sides->is_settled[i] || are_equal(a, b))
            continue;
        json_t *difference = epd_diff_name_command(sides, "register", (uint8_t)i);
        json_object_update_new(
            difference, json_pack("{so so so}", "a", json_data(a), "b", json_data(b), "fields",
                                  compare_fields(describe(sides, (uint8_t)i), a, b)));
        json_array_append_new(sides->found, difference);
    }
}
