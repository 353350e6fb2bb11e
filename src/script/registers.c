#include "epd/registers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const struct epd_registers epd_no_registers = { 0 };

enum epd_status epd_name_take(const char **cursor, char *name, struct epd_error *err)
{
    const struct epd_word word = epd_word_next(cursor);
    size_t length = 0;
    for (; length < EPD_NAME_SIZE - 1; length++) {
        const uint8_t letter = (uint8_t)word.text[length];
        if (!isalnum(letter) && letter != '-' && letter != '_')
            break;
        name[length] = (char)tolower(letter);
    }
    name[length] = '\0';
    if (!length || word.text[length])
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is not a name; use up to %d letters, digits and hyphens",
                        word.text, EPD_NAME_SIZE - 1);
    return EPD_OK;
}

/* "5", or "4..5" where the last bytes may be left out. */
static enum epd_status take_size(struct epd_word word, struct epd_register *parsed,
                                 struct epd_error *err)
{
    static const char what[] = "the register's size";
    char *dots = strstr(word.text, "..");
    if (dots)
        *dots = '\0';
    EPD_TRY(epd_parse_count(word.text, parsed->is_read, 65536, what, &parsed->least_size, err));
    return epd_parse_count(dots ? dots + 2 : word.text, parsed->least_size, 65536, what,
                           &parsed->size, err);
}

enum epd_status epd_registers_define(struct epd_registers *registers, const char *text,
                                     struct epd_error *err)
{
    static const char *const directions[] = { "write", "read", "measure", NULL };
    struct epd_register parsed = { 0 };
    if (!epd_parse_byte(epd_word_next(&text).text, &parsed.opcode))
        return epd_fail(
            err, EPD_ERR_INPUT,
            "a register needs its opcode first, as in \"register 2f status read 1 Status bits\"");
    EPD_TRY(epd_name_take(&text, parsed.name, err));
    uint8_t as_byte;
    const struct epd_register *namesake = epd_registers_find(registers, parsed.name);
    if (epd_parse_byte(parsed.name, &as_byte) || (namesake && namesake->opcode != parsed.opcode))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the name \"%s\" belongs to another register, or looks like a hex opcode; "
                        "choose another name",
                        parsed.name);
    size_t direction;
    EPD_TRY(epd_name_choose(epd_word_next(&text).text, directions, "direction", &direction, err));
    parsed.is_read = direction >= 1;
    parsed.works_first = direction == 2;
    parsed.has_any_size = epd_word_accept(&text, "*");
    if (!parsed.has_any_size)
        EPD_TRY(take_size(epd_word_next(&text), &parsed, err));
    parsed.summary = text;

    struct epd_register **slot = &registers->by_opcode[parsed.opcode];
    if (!*slot)
        *slot = malloc(sizeof parsed);
    if (!*slot)
        return epd_fail_memory(err);
    **slot = parsed;
    registers->latest = *slot;
    return EPD_OK;
}

static enum epd_status parse_field_bytes(struct epd_word word, struct epd_field *field,
                                         struct epd_error *err)
{
    char *rest = word.text;
    while (rest && field->byte_count < EPD_FIELD_BYTES) {
        unsigned position;
        EPD_TRY(epd_parse_count(strsep(&rest, "+"), 0, 255, "the field's byte", &position, err));
        field->bytes[field->byte_count++] = (uint8_t)position;
    }
    if (rest)
        return epd_fail(err, EPD_ERR_INPUT, "a field spans at most %d bytes; split it",
                        EPD_FIELD_BYTES);
    return EPD_OK;
}

enum epd_status epd_field_parse(const char *text, struct epd_field *field, struct epd_error *err)
{
    *field = (struct epd_field){ 0 };
    EPD_TRY(epd_name_take(&text, field->name, err));
    EPD_TRY(parse_field_bytes(epd_word_next(&text), field, err));
    struct epd_word bits = epd_word_next(&text);
    char *low = bits.text;
    const char *high = strsep(&low, ":");
    EPD_TRY(epd_parse_count(high, 0, (unsigned)field->byte_count * 8 - 1, "the field's high bit",
                            &field->high_bit, err));
    EPD_TRY(epd_parse_count(low ? low : high, 0, field->high_bit, "the field's low bit",
                            &field->low_bit, err));
    field->summary = text;
    return EPD_OK;
}

enum epd_status epd_registers_add_field(struct epd_registers *registers, const char *text,
                                        struct epd_error *err)
{
    struct epd_register *owner = registers->latest;
    if (!owner || owner->field_count == EPD_MAX_FIELDS)
        return epd_fail(err, EPD_ERR_INPUT,
                        "a \"field\" line must follow its \"register\" line, and a register has at "
                        "most %d fields",
                        EPD_MAX_FIELDS);
    struct epd_field field;
    EPD_TRY(epd_field_parse(text, &field, err));
    owner->fields[owner->field_count++] = field;
    return EPD_OK;
}

void epd_registers_free(struct epd_registers *registers)
{
    for (size_t i = 0; i < EPD_COUNT(registers->by_opcode); i++)
        free(registers->by_opcode[i]);
    *registers = (struct epd_registers){ 0 };
}

const struct epd_register *epd_registers_find(const struct epd_registers *registers,
                                              const char *name)
{
    for (size_t i = 0; i < EPD_COUNT(registers->by_opcode); i++)
        if (registers->by_opcode[i] && epd_name_equal(registers->by_opcode[i]->name, name))
            return registers->by_opcode[i];
    return NULL;
}

enum epd_status epd_registers_resolve(const struct epd_registers *registers, const char *text,
                                      uint8_t *opcode, struct epd_error *err)
{
    if (epd_parse_byte(text, opcode))
        return EPD_OK;
    const struct epd_register *found = epd_registers_find(registers, text);
    if (!found)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.60s\" is not an opcode; use a hex byte such as 2f, or a name from "
                        "\"epdctl reg list\"",
                        text);
    *opcode = found->opcode;
    return EPD_OK;
}

bool epd_field_extract(const struct epd_field *field, const uint8_t *data, size_t size,
                       uint32_t *value)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < field->byte_count; i++) {
        if (field->bytes[i] >= size)
            return false;
        bits = bits << 8 | data[field->bytes[i]];
    }
    *value = (uint32_t)((bits & ((2ULL << field->high_bit) - 1)) >> field->low_bit);
    return true;
}

bool epd_register_takes(const struct epd_register *known, size_t size)
{
    return known->has_any_size || (size >= known->least_size && size <= known->size);
}
