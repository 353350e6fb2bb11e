/* The codes that a chip's datasheet allows in the registers that set its voltages. */
#ifndef EPD_LEGAL_VALUES_H
#define EPD_LEGAL_VALUES_H

#include "epd/script.h"

enum { EPD_MAX_LEGAL_RULES = 16 };

/* Starts zeroed. */
struct epd_code_list {
    uint16_t place[256]; /* in the order written, from 1; 0 for a code that is not in the list */
};

/* Takes hex codes and ranges such as 0a..3a/2, at least one, up to the first other word. */
enum epd_status epd_code_list_parse(const char **cursor, struct epd_code_list *list,
                                    struct epd_error *err);

struct epd_legal_rule {
    uint8_t opcode;
    struct epd_field field; /* within one byte; its summary is the codes as they were written */
    struct epd_code_list codes;
    /* Another rule of the register, or "". Its code must not come earlier in this rule's list. */
    char ceiling[EPD_NAME_SIZE];
    bool may_equal_ceiling;
};

/* Starts zeroed. */
struct epd_legal_values {
    size_t count;
    struct epd_legal_rule rules[EPD_MAX_LEGAL_RULES];
};

/* Takes the value of a `legal` line, which must outlive the rules. It replaces a rule of the same
 * name for that register. */
enum epd_status epd_legal_define(struct epd_legal_values *legal,
                                 const struct epd_registers *registers, const char *text,
                                 struct epd_error *err);
/* Appends a clause for each illegal value in a command, after "; " where `out` has text. */
void epd_legal_check(const struct epd_legal_values *legal, uint8_t opcode, const uint8_t *data,
                     size_t size, struct epd_buffer *out);

#endif
