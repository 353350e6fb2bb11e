/* Feeds the reader of C and Python, and takes the first arrays that it finds for pictures. */
#include "fuzz.h"

#include "epd/image.h"
#include "epd/source_code.h"

static void read_picture(const uint8_t *data, size_t size, const char *array)
{
    FILE *file = fmemopen((void *)data, size, "r");
    if (!file)
        return;
    struct epd_layout layout = some_model()->modes[EPD_MODE_FULL].layout;
    layout.width = layout.ram_width = 16;
    layout.height = 6;
    struct epd_picture_options options = epd_picture_defaults();
    options.array = array;
    struct epd_picture picture;
    struct epd_error err = { "" };
    is_accepted(epd_picture_read(file, "input", &layout, &options, &picture, &err), &err);
    epd_frame_free(&picture.frame);
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { PICTURES = 4, QUICK_BYTES = 4096 };
    struct epd_source source = { 0 };
    struct epd_error err = { "" };
    if (epd_source_detect(data, size) &&
        is_accepted(epd_source_parse("", data, size, &source, &err), &err)) {
        bool is_quick = true;
        for (size_t i = 0; i < source.count; i++)
            is_quick &= source.arrays[i].bytes.size < QUICK_BYTES;
        for (size_t i = 0; is_quick && i <= source.count && i <= PICTURES; i++)
            read_picture(data, size, i ? source.arrays[i - 1].name : NULL);
    }
    epd_source_free(&source);
    return 0;
}
