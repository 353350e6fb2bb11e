/* Whatever is accepted must give a trace that reads back as the same steps. */
#include "fuzz.h"

#include <string.h>

static bool parse_and_trace(const uint8_t *data, size_t size, struct epd_buffer *trace)
{
    enum { MOST_BYTES = 1 << 16 };
    struct epd_text text = { 0 };
    struct epd_script script = { 0 };
    struct epd_parser parser = { .vocabulary = &some_model()->vocabulary };
    struct epd_error err = { "" };
    const bool is_traced =
        is_accepted(epd_text_parse("script", data, size, &text, &err), &err) &&
        is_accepted(epd_script_parse(&parser, text.lines, text.count, &script, &err), &err) &&
        parser.bytes_seen < MOST_BYTES;
    for (size_t i = 0; is_traced && i < script.count; i++)
        epd_step_trace(&script.steps[i], parser.vocabulary->registers, NULL, trace);
    epd_script_free(&script);
    epd_text_free(&text);
    return is_traced;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct epd_buffer first = { 0 }, second = { 0 };
    if (parse_and_trace(data, size, &first) && first.size && first.size < 1 << 16 &&
        (!parse_and_trace(first.bytes, first.size, &second) ||
         strcmp(epd_buffer_text(&first), epd_buffer_text(&second)) != 0))
        abort();
    epd_buffer_free(&first);
    epd_buffer_free(&second);
    return 0;
}
