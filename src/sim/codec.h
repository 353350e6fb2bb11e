/* Named fields to and from a JSON object. One list of calls serves for both directions. When
 * loading, a field that is absent keeps its value, so that later versions can add some. */
#ifndef SIM_CODEC_H
#define SIM_CODEC_H

#include "epd/buffer.h"

#include <jansson.h>

struct sim_codec {
    json_t *object;
    bool saving;
    const char *bad_field; /* the first that could not be saved or loaded */
};

void sim_codec_check(struct sim_codec *codec, const char *name, bool is_valid);
void sim_codec_flag(struct sim_codec *codec, const char *name, bool *flag);
void sim_codec_number(struct sim_codec *codec, const char *name, unsigned *number,
                      unsigned highest);
void sim_codec_text(struct sim_codec *codec, const char *name, char *text, size_t capacity);
/* In hex: exactly `size` bytes, or any number up to `capacity`. */
void sim_codec_bytes(struct sim_codec *codec, const char *name, uint8_t *bytes, size_t size);
void sim_codec_some_bytes(struct sim_codec *codec, const char *name, uint8_t *bytes, unsigned *size,
                          size_t capacity);

#endif
