/* The arrays of bytes in C and Python source, read by those languages' rules for numbers and
 * comments. Nothing is run, and no other file is opened. Failures are EPD_ERR_INPUT. */
#ifndef EPD_SOURCE_CODE_H
#define EPD_SOURCE_CODE_H

#include "epd/buffer.h"

/* The first limits both a file and all of its arrays together. */
enum { EPD_MAX_SOURCE_BYTES = 32 << 20, EPD_MAX_ARRAYS = 1000, EPD_ARRAY_NAME_SIZE = 128 };

struct epd_array {
    char name[EPD_ARRAY_NAME_SIZE]; /* NAME@1, NAME@2 and so on where several share one */
    unsigned line, first_use;       /* the line that next names it; 0 if none does */
    struct epd_buffer bytes;        /* as far as they could be read */
    size_t declared_size;           /* the size in C's brackets, or 0 */
    char *problem;                  /* why it cannot be read, or NULL */
    char *preamble;                 /* the text that leads up to its first value, with comments */
};

/* Start it zeroed, and free it after a failure too. */
struct epd_source {
    struct epd_buffer text;
    size_t count;
    struct epd_array *arrays;
    void *symbols;
};

/* Whether the name ends as that of a C, C++ or Python file. */
bool epd_source_has_extension(const char *path);
/* Whether the start of a file is text that assigns a list to a name. */
bool epd_source_detect(const uint8_t *bytes, size_t size);
/* `path` helps to tell the language. An array that cannot be read is kept, with its problem. */
enum epd_status epd_source_parse(const char *path, const uint8_t *bytes, size_t size,
                                 struct epd_source *source, struct epd_error *err);
void epd_source_free(struct epd_source *source);
/* The value of a macro or a constant at the end of the file. */
bool epd_source_constant(const struct epd_source *source, const char *name, int64_t *value);
/* NULL if there is none. */
const struct epd_array *epd_source_find(const struct epd_source *source, const char *name);
/* Fails with its problem. */
enum epd_status epd_array_check(const struct epd_array *array, struct epd_error *err);

/* Arrays with one `name` together make one thing, such as a picture in two inks. */
struct epd_array_group {
    char name[EPD_ARRAY_NAME_SIZE]; /* empty for an array that is not on offer */
};

/* `groups` has an entry for each array. Finds the first array of the group that `wanted` names, or
 * the array of that name; without `wanted` there must be one group. An error lists them as `what`.
 */
enum epd_status epd_source_choose(const struct epd_source *source,
                                  const struct epd_array_group *groups, const char *wanted,
                                  const char *what, size_t *index, struct epd_error *err);

#endif
