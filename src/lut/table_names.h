/* What the name of an array says about the table in it. */
#ifndef EPD_LUT_TABLE_NAMES_H
#define EPD_LUT_TABLE_NAMES_H

#include "epd/source_code.h"

/* An IL0376F's tables, which alone have this size, give other meanings to the same names. */
enum { TWO_PASS_TABLE_BYTES = 15 };

struct epd_table_name {
    bool is_waveform; /* it has a word such as "lut" */
    bool is_part;     /* it is one of several tables; the rest is about these */
    bool is_numbered; /* it gives the opcode itself, not the table's purpose */
    uint8_t opcode;
    struct epd_array_group whole; /* the name without the words that tell the parts apart */
};

struct epd_table_name epd_table_name_of(const struct epd_array *array);

#endif
