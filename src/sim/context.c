#include "context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void sim_violate(struct sim_context *context, const char *format, ...)
{
    if (context->violation_count == SIM_MAX_VIOLATIONS)
        return;
    char *text = context->violation_text[context->violation_count];
    va_list args;
    va_start(args, format);
    vsnprintf(text, SIM_VIOLATION_SIZE, format, args);
    va_end(args);
    for (size_t i = 0; i < context->violation_count; i++)
        if (strcmp(context->violations[i], text) == 0)
            return;
    context->violations[context->violation_count++] = text;
}

uint32_t sim_noise(struct sim_context *context)
{
    /* Marsaglia's xorshift, which must not start from zero. */
    uint32_t bits = context->noise ? context->noise : 0x2545f491;
    bits ^= bits << 13;
    bits ^= bits >> 17;
    bits ^= bits << 5;
    return context->noise = bits;
}
