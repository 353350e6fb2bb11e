/* Whatever is accepted must decode, plot, and read back from its own text, phases and C. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct epd_buffer content = { .bytes = (uint8_t *)data, .size = size };
    struct epd_lut lut, back;
    struct epd_error err = { "" };
    if (!is_accepted(epd_lut_parse("table", &content, NULL, NULL, NULL, &lut, &err), &err))
        return 0;
    struct epd_buffer out = { 0 };
    epd_lut_write_text(&lut, "title", &out);
    if (epd_lut_parse("table", &out, NULL, NULL, NULL, &back, NULL) != EPD_OK ||
        !epd_lut_equal(&lut, &back))
        abort();
    epd_buffer_clear(&out);
    epd_lut_write(&lut, EPD_LUT_AS_PHASES, "fuzz.phases", "title", &out);
    if (epd_lut_parse("table", &out, NULL, NULL, NULL, &back, NULL) != EPD_OK ||
        !epd_lut_equal(&lut, &back))
        abort();
    epd_buffer_clear(&out);
    (void)epd_lut_check_duration(&lut, 1000, NULL, &err);
    epd_lut_write(&lut, EPD_LUT_AS_SVG, "fuzz.svg", "title", &out);
    epd_buffer_clear(&out);
    epd_lut_write(&lut, EPD_LUT_AS_C, "fuzz.h", "table.h", &out);
    if (epd_lut_parse("fuzz.h", &out, NULL, NULL, NULL, &back, NULL) != EPD_OK ||
        !epd_lut_equal(&lut, &back))
        abort();
    epd_buffer_free(&out);
    return 0;
}
