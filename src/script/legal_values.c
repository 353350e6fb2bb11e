#include "epd/legal_values.h"

#include <string.h>

static enum epd_status fail_codes(struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "end the line with the allowed hex codes, or ranges of them from low "
                    "to high, as in \"legal 04 vsh1 0 7:0 23..4b 8e..ce\"");
}

static bool take_range(char *text, uint8_t *first, uint8_t *last, uint8_t *step)
{
    char *dots = strstr(text, ".."), *slash = dots ? strchr(dots, '/') : NULL;
    if (dots)
        *dots = '\0';
    if (slash)
        *slash = '\0';
    return epd_parse_byte(text, first) && epd_parse_byte(dots ? dots + 2 : text, last) &&
           *first <= *last && epd_parse_byte(slash ? slash + 1 : "01", step) && *step;
}

enum epd_status epd_code_list_parse(const char **cursor, struct epd_code_list *list,
                                    struct epd_error *err)
{
    uint16_t count = 0;
    uint8_t first, last, step;
    for (const char *next = *cursor; *next; *cursor = next) {
        struct epd_word word = epd_word_next(&next);
        if (!take_range(word.text, &first, &last, &step))
            break;
        for (unsigned code = first; code <= last; code += step)
            if (!list->place[code])
                list->place[code] = ++count;
    }
    return count ? EPD_OK : fail_codes(err);
}

static const struct epd_legal_rule *find_rule(const struct epd_legal_values *legal, uint8_t opcode,
                                              const char *name)
{
    for (const struct epd_legal_rule *rule = legal->rules; rule < legal->rules + legal->count;
         rule++)
        if (rule->opcode == opcode && epd_name_equal(rule->field.name, name))
            return rule;
    return NULL;
}

static enum epd_status take_limits(const struct epd_legal_values *legal,
                                   struct epd_legal_rule *rule, struct epd_error *err)
{
    const char *text = rule->field.summary;
    EPD_TRY(epd_code_list_parse(&text, &rule->codes, err));
    if (!*text)
        return EPD_OK;
    rule->may_equal_ceiling = epd_word_accept(&text, "at-most");
    if (!rule->may_equal_ceiling && !epd_word_accept(&text, "below"))
        return fail_codes(err);
    EPD_TRY(epd_name_take(&text, rule->ceiling, err));
    if (!find_rule(legal, rule->opcode, rule->ceiling))
        return epd_fail(err, EPD_ERR_INPUT,
                        "this register has no \"legal\" line for %s; put one before this",
                        rule->ceiling);
    return epd_word_end(text, err);
}

enum epd_status epd_legal_define(struct epd_legal_values *legal,
                                 const struct epd_registers *registers, const char *text,
                                 struct epd_error *err)
{
    struct epd_legal_rule rule = { 0 };
    EPD_TRY(epd_registers_resolve(registers, epd_word_next(&text).text, &rule.opcode, err));
    EPD_TRY(epd_field_parse(text, &rule.field, err));
    if (rule.field.byte_count > 1)
        return epd_fail(err, EPD_ERR_INPUT,
                        "a \"legal\" line can check only one byte; write a line for each byte");
    EPD_TRY(take_limits(legal, &rule, err));

    const struct epd_legal_rule *namesake = find_rule(legal, rule.opcode, rule.field.name);
    const size_t index = namesake ? (size_t)(namesake - legal->rules) : legal->count;
    if (index == EPD_MAX_LEGAL_RULES)
        return epd_fail(err, EPD_ERR_INPUT, "there are more than %d \"legal\" lines; drop some",
                        EPD_MAX_LEGAL_RULES);
    legal->count += index == legal->count;
    legal->rules[index] = rule;
    return EPD_OK;
}

static void check_ceiling(const struct epd_legal_rule *rule, const struct epd_legal_rule *ceiling,
                          uint32_t code, const uint8_t *data, size_t size, struct epd_buffer *out)
{
    const uint16_t *place = rule->codes.place;
    uint32_t top;
    if (!ceiling || !epd_field_extract(&ceiling->field, data, size, &top) || !place[top] ||
        place[code] < place[top] + rule->may_equal_ceiling)
        return;
    epd_buffer_printf(out, "%scommand %02x sets %s (%02x) %s %s (%02x)", out->size ? "; " : "",
                      rule->opcode, rule->field.name, code,
                      code == top ? "as high as" : "to a higher voltage than", ceiling->field.name,
                      top);
}

void epd_legal_check(const struct epd_legal_values *legal, uint8_t opcode, const uint8_t *data,
                     size_t size, struct epd_buffer *out)
{
    for (const struct epd_legal_rule *rule = legal->rules; rule < legal->rules + legal->count;
         rule++) {
        uint32_t code;
        if (rule->opcode != opcode || !epd_field_extract(&rule->field, data, size, &code))
            continue;
        if (rule->codes.place[code])
            check_ceiling(rule, find_rule(legal, opcode, rule->ceiling), code, data, size, out);
        else
            epd_buffer_printf(out, "%scommand %02x sets %s to %02x (legal: %s)",
                              out->size ? "; " : "", opcode, rule->field.name, code,
                              rule->field.summary);
    }
}
