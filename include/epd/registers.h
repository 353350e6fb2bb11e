/* The names that a controller file gives to commands and their bits. */
#ifndef EPD_REGISTERS_H
#define EPD_REGISTERS_H

#include "epd/text.h"

enum { EPD_NAME_SIZE = 32, EPD_MAX_FIELDS = 12, EPD_FIELD_BYTES = 4 };

struct epd_field {
    char name[EPD_NAME_SIZE];
    const char *summary;
    size_t byte_count;
    uint8_t bytes[EPD_FIELD_BYTES]; /* positions in the data, most significant first */
    unsigned high_bit, low_bit;
};

struct epd_register {
    uint8_t opcode;
    char name[EPD_NAME_SIZE];
    const char *summary;
    bool is_read;
    bool works_first; /* a read that turns BUSY before it answers */
    bool has_any_size;
    unsigned size, least_size;
    size_t field_count;
    struct epd_field fields[EPD_MAX_FIELDS];
};

/* Indexed by opcode; NULL where there is none. */
struct epd_registers {
    struct epd_register *by_opcode[256];
    struct epd_register *latest;
};

/* For where no panel gives names. */
extern const struct epd_registers epd_no_registers;

/* These take the value of a `register` or `field` line, which must outlive the registers. */
enum epd_status epd_registers_define(struct epd_registers *registers, const char *text,
                                     struct epd_error *err);
enum epd_status epd_registers_add_field(struct epd_registers *registers, const char *text,
                                        struct epd_error *err);
void epd_registers_free(struct epd_registers *registers);

const struct epd_register *epd_registers_find(const struct epd_registers *registers,
                                              const char *name);
bool epd_register_takes(const struct epd_register *known, size_t size);
/* Takes a name or a hex byte. */
enum epd_status epd_registers_resolve(const struct epd_registers *registers, const char *text,
                                      uint8_t *opcode, struct epd_error *err);
/* "NAME BYTES BITS SUMMARY", which must outlive the field. */
enum epd_status epd_field_parse(const char *text, struct epd_field *field, struct epd_error *err);
/* Returns false if the data ends before the field. */
bool epd_field_extract(const struct epd_field *field, const uint8_t *data, size_t size,
                       uint32_t *value);

/* Fills EPD_NAME_SIZE bytes with a word of letters, digits and hyphens, in lower case. */
enum epd_status epd_name_take(const char **cursor, char *name, struct epd_error *err);

#endif
