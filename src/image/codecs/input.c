#include "input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

static void extend_head(struct epd_input *input, size_t size)
{
    size = MIN(size, input->head_room);
    if (size > input->head_size && !ferror(input->file))
        input->head_size +=
            fread(input->head + input->head_size, 1, size - input->head_size, input->file);
}

enum epd_status epd_input_open(struct epd_input *input, FILE *file, size_t head_room,
                               struct epd_error *err)
{
    *input = (struct epd_input){
        .file = file, .head = malloc(head_room), .head_room = head_room, .origin = ftello(file)
    };
    if (!input->head)
        return epd_fail_memory(err);
    extend_head(input, 2);
    return ferror(file) ? epd_input_fail(input, err) : EPD_OK;
}

enum epd_status epd_input_fill(struct epd_input *input, struct epd_error *err)
{
    extend_head(input, input->head_room);
    return ferror(input->file) ? epd_input_fail(input, err) : EPD_OK;
}

void epd_input_close(struct epd_input *input)
{
    free(input->head);
    input->head = NULL;
}

size_t epd_input_read_some(struct epd_input *input, void *bytes, size_t size)
{
    size_t got = 0;
    extend_head(input, input->position + size);
    if (input->position < input->head_size) {
        got = MIN(size, input->head_size - input->position);
        memcpy(bytes, input->head + input->position, got);
    }
    if (got < size && !ferror(input->file))
        got += fread((uint8_t *)bytes + got, 1, size - got, input->file);
    input->position += got;
    return got;
}

enum epd_status epd_input_read(struct epd_input *input, void *bytes, size_t size,
                               struct epd_error *err)
{
    return epd_input_read_some(input, bytes, size) == size ? EPD_OK : epd_input_fail(input, err);
}

bool epd_input_peek(const struct epd_input *input, uint64_t position, void *bytes, size_t size)
{
    if (position + size <= input->head_size) {
        memcpy(bytes, input->head + position, size);
        return true;
    }
    return input->origin >= 0 && pread(fileno(input->file), bytes, size,
                                       input->origin + (off_t)position) == (ssize_t)size;
}

bool epd_input_give_back(struct epd_input *input)
{
    return input->head_size <= input->position ||
           fseeko(input->file, input->origin + (off_t)input->position, SEEK_SET) == 0;
}

void epd_input_explain(const struct epd_input *input, struct epd_error *err)
{
    if (ferror(input->file))
        epd_error_set(err, "cannot read it: %s; name a readable picture file", strerror(errno));
    else
        epd_error_set(err, "the picture is truncated after %zu bytes; copy or export it again",
                      input->position);
}
