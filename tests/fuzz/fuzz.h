/* Each fuzz_*.c file defines this, for libFuzzer and for the seeded driver in mutate.c. */
#ifndef EPD_TESTS_FUZZ_H
#define EPD_TESTS_FUZZ_H

#include "epd/model.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal must be an error of input, with a message. */
static inline bool is_accepted(enum epd_status status, const struct epd_error *err)
{
    if (status != EPD_OK && (status != EPD_ERR_INPUT || !err->message[0]))
        abort();
    return status == EPD_OK;
}

/* Loaded once and kept. */
static inline const struct epd_model *some_model(void)
{
    static struct epd_model *model;
    if (!model && epd_model_load("winstar-waa0213a2", &model, NULL) != EPD_OK)
        abort();
    return model;
}

#endif
