#include "epd/facts.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static struct epd_fact *add(struct epd_facts *facts, const char *name, enum epd_fact_kind kind)
{
    assert(facts->count < EPD_COUNT(facts->items));
    struct epd_fact *fact = &facts->items[facts->count++];
    *fact = (struct epd_fact){ .name = name, .kind = kind };
    return fact;
}

void epd_facts_flag(struct epd_facts *facts, const char *name, bool value)
{
    add(facts, name, EPD_FACT_FLAG)->number = value;
}

void epd_facts_number(struct epd_facts *facts, const char *name, double value)
{
    add(facts, name, EPD_FACT_NUMBER)->number = value;
}

void epd_facts_code(struct epd_facts *facts, const char *name, uint8_t code)
{
    add(facts, name, EPD_FACT_CODE)->number = code;
}

void epd_facts_text(struct epd_facts *facts, const char *name, const char *format, ...)
{
    struct epd_fact *fact = add(facts, name, EPD_FACT_TEXT);
    va_list args;
    va_start(args, format);
    vsnprintf(fact->text, sizeof fact->text, format, args);
    va_end(args);
}

void epd_facts_hex(struct epd_facts *facts, const char *name, enum epd_fact_kind kind,
                   const uint8_t *bytes, size_t size)
{
    struct epd_fact *fact = add(facts, name, kind);
    for (size_t i = 0; i < size && 2 * i + 2 < sizeof fact->text; i++)
        snprintf(fact->text + 2 * i, 3, "%02x", bytes[i]);
}

const struct epd_fact *epd_facts_find(const struct epd_facts *facts, const char *name)
{
    for (size_t i = 0; i < facts->count; i++)
        if (strcmp(facts->items[i].name, name) == 0)
            return &facts->items[i];
    return NULL;
}
