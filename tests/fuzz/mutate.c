/* Drives a fuzz target without libFuzzer, with the same edits in every run.
 * Usage: mutate-TARGET ROUNDS SAMPLE... */
#include "fuzz.h"

#include <stdio.h>
#include <string.h>

static size_t below(size_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return limit ? (state >> 33) % limit : 0;
}

/* Replaces a few bytes with one, with a word that parsers treat specially, or with a run of others.
 */
static void edit(struct epd_buffer *sample)
{
    static const char *const words[] = { "\n", "0", "-1", "4294967296", "ff",
                                         "*",  "{", "\"", "[",          "" };
    const size_t at = below(sample->size), from = below(sample->size);
    const size_t end = at + below(sample->size - at < 4 ? sample->size - at + 1 : 4);
    const char *word = words[below(EPD_COUNT(words))];
    struct epd_buffer edited = { 0 };
    epd_buffer_append(&edited, sample->bytes, at);
    const size_t kind = below(3);
    if (kind == 0)
        epd_buffer_repeat(&edited, (uint8_t)below(256), end - at);
    else if (kind == 1)
        epd_buffer_append(&edited, word, strlen(word));
    else
        epd_buffer_append(&edited, sample->bytes + from, below(sample->size - from) % 40);
    epd_buffer_append(&edited, sample->bytes + end, below(20) ? sample->size - end : 0);
    epd_buffer_free(sample);
    *sample = edited;
}

int main(int argc, char **argv)
{
    if (argc < 3) {
        fprintf(stderr, "usage: %s ROUNDS SAMPLE...\n", argv[0]);
        return EXIT_FAILURE;
    }
    const long rounds = strtol(argv[1], NULL, 10), samples = argc - 2;
    for (long round = 0; round < rounds; round++) {
        struct epd_buffer sample = { 0 };
        if (epd_file_read(argv[2 + round % samples], 1 << 20, &sample, NULL) != EPD_OK)
            abort();
        for (size_t edits = round < samples ? 0 : 1 + below(3); edits; edits--)
            edit(&sample);
        LLVMFuzzerTestOneInput(sample.bytes, sample.size);
        epd_buffer_free(&sample);
    }
    printf("%s: %ld seeded inputs passed\n", epd_path_name(argv[0]), rounds);
    return EXIT_SUCCESS;
}
