/* A stream whose start can be looked at before it is read, so that a pipe serves like a file. */
#ifndef EPD_IMAGE_CODECS_INPUT_H
#define EPD_IMAGE_CODECS_INPUT_H

#include "epd/image.h"

#include <stdio.h>
#include <sys/types.h>

struct epd_input {
    FILE *file;
    uint8_t *head;
    size_t head_size, head_room;
    size_t position;
    off_t origin;               /* of the picture in the file, or -1 in a pipe */
    bool is_upright;            /* turned already, whatever its EXIF data says */
    char doubt[EPD_DOUBT_SIZE]; /* for the decoder to fill; see epd_picture */
};

/* Borrows `file`, and keeps up to `head_room` bytes of its start as they are read. It reads only
 * two ahead, so that it waits for nothing beyond a picture. Close the input after a failure too. */
enum epd_status epd_input_open(struct epd_input *input, FILE *file, size_t head_room,
                               struct epd_error *err);
/* Reads the whole head ahead. */
enum epd_status epd_input_fill(struct epd_input *input, struct epd_error *err);
void epd_input_close(struct epd_input *input);
/* Returns less than `size` only at the end or on an error. */
size_t epd_input_read_some(struct epd_input *input, void *bytes, size_t size);
/* Reads all of `size`, or reports a file that is cut short. */
enum epd_status epd_input_read(struct epd_input *input, void *bytes, size_t size,
                               struct epd_error *err);
/* Looks ahead without reading on. In a pipe this reaches no further than the head. */
bool epd_input_peek(const struct epd_input *input, uint64_t position, void *bytes, size_t size);
/* Leaves the file just after what was read from the input. False if a pipe is past that. */
bool epd_input_give_back(struct epd_input *input);
/* Explains a read that came up short. */
void epd_input_explain(const struct epd_input *input, struct epd_error *err);
#define epd_input_fail(input, err) (epd_input_explain((input), (err)), EPD_ERR_INPUT)

#endif
