/* Named values that were read from a chip, for the caller to print or judge. */
#ifndef EPD_FACTS_H
#define EPD_FACTS_H

#include "epd/error.h"

#include <stdbool.h>
#include <stdint.h>

enum epd_fact_kind { EPD_FACT_FLAG, EPD_FACT_NUMBER, EPD_FACT_CODE, EPD_FACT_TEXT, EPD_FACT_RAW };

/* The name is a literal, and becomes a JSON key. CODE is a number that people read in hex, and RAW
 * a register's bytes as hex text. */
struct epd_fact {
    const char *name;
    enum epd_fact_kind kind;
    double number;
    char text[96];
};

/* Starts zeroed. */
struct epd_facts {
    size_t count;
    struct epd_fact items[32];
};

void epd_facts_flag(struct epd_facts *facts, const char *name, bool value);
void epd_facts_number(struct epd_facts *facts, const char *name, double value);
void epd_facts_code(struct epd_facts *facts, const char *name, uint8_t code);
void epd_facts_text(struct epd_facts *facts, const char *name, const char *format, ...)
    EPD_PRINTF(3, 4);
/* `kind` is TEXT or RAW. */
void epd_facts_hex(struct epd_facts *facts, const char *name, enum epd_fact_kind kind,
                   const uint8_t *bytes, size_t size);
/* NULL if absent. */
const struct epd_fact *epd_facts_find(const struct epd_facts *facts, const char *name);

#endif
