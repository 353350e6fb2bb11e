/* Questions to a source file: whether it is one, and which of its arrays is meant. */
#include "epd/source_code.h"

#include "preprocessor.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Zeros are passed over, for UTF-16. So are bytes above ASCII, for pasted blanks. */
bool epd_source_detect(const uint8_t *bytes, size_t size)
{
    enum { PLAIN_START = 256 };
    for (size_t i = 0; i < size && i < PLAIN_START; i++)
        if (bytes[i] && iscntrl(bytes[i]) && !isspace(bytes[i]) && bytes[0] < 0xfe &&
            bytes[i] != 0x1a)
            return false;
    uint8_t before = 0;
    for (size_t i = 0; i < size; i++) {
        if (!isgraph(bytes[i]))
            continue;
        if ((before == '=' && strchr("{[(b/", bytes[i])) || (before == ']' && bytes[i] == '{'))
            return true;
        before = bytes[i];
    }
    return false;
}

void epd_source_free(struct epd_source *source)
{
    for (size_t i = 0; i < source->count; i++) {
        epd_buffer_free(&source->arrays[i].bytes);
        free(source->arrays[i].problem);
        free(source->arrays[i].preamble);
    }
    free(source->arrays);
    epd_symbols_free(source->symbols);
    epd_buffer_free(&source->text);
    *source = (struct epd_source){ 0 };
}

bool epd_source_constant(const struct epd_source *source, const char *name, int64_t *value)
{
    struct epd_scope scope = { .symbols = source->symbols };
    return (isalpha((uint8_t)*name) || *name == '_') && epd_preprocessor_value(&scope, name, value);
}

const struct epd_array *epd_source_find(const struct epd_source *source, const char *name)
{
    for (size_t i = 0; i < source->count; i++)
        if (strcmp(source->arrays[i].name, name) == 0)
            return &source->arrays[i];
    return NULL;
}

enum epd_status epd_array_check(const struct epd_array *array, struct epd_error *err)
{
    if (array->problem)
        return epd_fail(err, EPD_ERR_INPUT, "cannot read the array %s: %s", array->name,
                        array->problem);
    return EPD_OK;
}

static bool opens_group(const struct epd_array_group *groups, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (strcmp(groups[i].name, groups[index].name) == 0)
            return false;
    return *groups[index].name;
}

/* Lists the groups with `part` in their names, as far as a message has room. Returns how many. */
static size_t list_groups(const struct epd_source *source, const struct epd_array_group *groups,
                          const char *part, struct epd_buffer *list)
{
    enum { ROOM = 600 };
    size_t count = 0, left_out = 0;
    for (size_t i = 0; i < source->count; i++) {
        if (!opens_group(groups, i) || !strcasestr(groups[i].name, part))
            continue;
        if (list->size < ROOM)
            epd_buffer_printf(list, "%s%s", count ? ", " : "", groups[i].name);
        else
            left_out++;
        count++;
    }
    if (left_out)
        epd_buffer_printf(list, " and %zu more, which a part of their name brings up", left_out);
    return count;
}

enum epd_status epd_source_choose(const struct epd_source *source,
                                  const struct epd_array_group *groups, const char *wanted,
                                  const char *what, size_t *index, struct epd_error *err)
{
    for (*index = 0; wanted && *index < source->count; ++*index)
        if (strcmp(source->arrays[*index].name, wanted) == 0)
            return EPD_OK;
    for (*index = 0; *index < source->count; ++*index)
        if (*groups[*index].name && (!wanted || strcmp(groups[*index].name, wanted) == 0))
            break;
    if (wanted && *index < source->count)
        return EPD_OK;

    struct epd_buffer list = { 0 };
    size_t count = wanted ? list_groups(source, groups, wanted, &list) : 0;
    if (!count)
        count = list_groups(source, groups, "", &list);
    if (!count)
        epd_error_set(err,
                      "it has no array of bytes in C or Python, the only languages that epdctl "
                      "reads; paste the numbers of the %s into a C array",
                      what);
    else if (wanted)
        epd_error_set(err, "it has no array \"%.100s\"; give --array one of %s", wanted,
                      epd_buffer_text(&list));
    else if (count > 1)
        epd_error_set(err, "it has %zu %ss; choose one with --array: %s", count, what,
                      epd_buffer_text(&list));
    epd_buffer_free(&list);
    return count == 1 && !wanted ? EPD_OK : EPD_ERR_INPUT;
}
