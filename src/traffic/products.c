/* The files that a study can become. */
#include "products.h"

const char *const epd_product_names[] = { "script", "png", "lut", "panel", NULL };

static enum epd_status write_lut(const struct epd_study *study, const char *source,
                                 struct epd_buffer *out, struct epd_error *err)
{
    const struct epd_model *relative = study->assembly->guide;
    struct epd_lut lut;
    if (!relative || !epd_contents_find_lut(&study->refresh->chips[0], &relative->chip, NULL, &lut))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the host sent no whole waveform%s%s for this refresh; \"epdctl lut dump\" "
                        "reads one from the panel's OTP, and --refresh or --controller looks "
                        "elsewhere",
                        relative ? " of the " : "", relative ? relative->chip.name : "");
    epd_lut_write_text(&lut, source, out);
    return EPD_OK;
}

enum epd_status epd_study_write(const struct epd_study *study, enum epd_product product,
                                const char *source, const char *path, struct epd_buffer *out,
                                struct epd_error *err)
{
    switch (product) {
    case EPD_PRODUCT_PICTURE:
        return epd_write_picture(study, out, err);
    case EPD_PRODUCT_LUT:
        return write_lut(study, source, out, err);
    case EPD_PRODUCT_DRAFT:
        return epd_write_draft(study, source, path, out, err);
    default:
        epd_write_script(study, source, out);
        return EPD_OK;
    }
}
