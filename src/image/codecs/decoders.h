/* The decoders. Each announces its picture to the fitter and then hands it every row once. */
#ifndef EPD_IMAGE_CODECS_DECODERS_H
#define EPD_IMAGE_CODECS_DECODERS_H

#include "image/fit/fitter.h"
#include "input.h"

typedef enum epd_status epd_decoder(struct epd_input *input, struct epd_fitter *fitter,
                                    struct epd_error *err);
epd_decoder epd_decode_png, epd_decode_jpeg, epd_decode_webp, epd_decode_gif, epd_decode_bmp,
    epd_decode_pnm, epd_decode_arrays;
/* These start another program. */
epd_decoder epd_decode_heif, epd_decode_tiff, epd_decode_svg, epd_decode_pdf;

struct epd_format {
    const char *name;
    epd_decoder *decode;
    bool is_doubtful; /* the signature is so short that raw planes may begin with it */
    bool has_pages;   /* its decoder takes the page from the options */
};

/* Returns NULL for unknown content. */
const struct epd_format *epd_format_detect(const struct epd_input *input);

#define epd_fail_damaged(err, format, cause)                                                     \
    epd_fail((err), EPD_ERR_INPUT, "cannot decode this %s picture: %s; copy or export it again", \
             (format), (cause))

/* For pictures that cannot stream: refuses one that needs too much memory to hold. */
enum epd_status epd_decode_check_memory(uint64_t bytes, const char *kind, struct epd_error *err);

/* Returns the orientation tag, 1 to 8, or 0 when it is missing or unreadable. */
unsigned epd_exif_orientation(const uint8_t *exif, size_t size);

#endif
