/* Each fuzz_*.c file defines this, for libFuzzer and for the seeded driver in mutate.c. */
#ifndef EPD_TESTS_FUZZ_H
#define EPD_TESTS_FUZZ_H

#include "epd/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A refusal must be an error of input, with a message. libFuzzer's own alarm may also stop the wait
 * for a picture's converter. */
static inline bool is_accepted(enum epd_status status, const struct epd_error *err)
{
    if (status != EPD_OK &&
        ((status != EPD_ERR_INPUT && status != EPD_ERR_STOPPED) || !err->message[0]))
        abort();
    return status == EPD_OK;
}

/* For readers that take a file by its name, which fills 32 bytes. The caller closes the result. */
static inline int as_file(const uint8_t *data, size_t size, char *path)
{
    const int fd = memfd_create("input", 0);
    if (fd < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    snprintf(path, 32, "/proc/self/fd/%d", fd);
    return fd;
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
