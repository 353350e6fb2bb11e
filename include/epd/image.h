/* Pictures in and out. Knows no hardware. */
#ifndef EPD_IMAGE_H
#define EPD_IMAGE_H

#include "epd/frame.h"

#include <stdio.h>

/* The last one limits the memory for a picture whose format cannot stream. */
enum { EPD_MAX_PICTURE_SIDE = 65535, EPD_MAX_MEGAPIXELS = 256, EPD_MAX_HELD_MIB = 512 };

enum epd_fit { EPD_FIT_CONTAIN, EPD_FIT_COVER, EPD_FIT_STRETCH, EPD_FIT_NONE };

/* In reading order, so that the column is the remainder by 3 and the row is the quotient. */
enum epd_gravity {
    EPD_GRAVITY_NORTHWEST,
    EPD_GRAVITY_NORTH,
    EPD_GRAVITY_NORTHEAST,
    EPD_GRAVITY_WEST,
    EPD_GRAVITY_CENTER,
    EPD_GRAVITY_EAST,
    EPD_GRAVITY_SOUTHWEST,
    EPD_GRAVITY_SOUTH,
    EPD_GRAVITY_SOUTHEAST,
};

enum epd_dither {
    EPD_DITHER_FLOYD_STEINBERG,
    EPD_DITHER_ATKINSON,
    EPD_DITHER_STUCKI,
    EPD_DITHER_BAYER,
    EPD_DITHER_BLUE_NOISE,
    EPD_DITHER_THRESHOLD,
};

enum epd_tone_curve { EPD_TONE_GLASS, EPD_TONE_LINEAR };

enum epd_kind { EPD_KIND_AUTO, EPD_KIND_PHOTO, EPD_KIND_GRAPHIC, EPD_KIND_PREPARED };

/* What became of a picture's colour profile. */
enum epd_profile_use {
    EPD_PROFILE_NONE,
    EPD_PROFILE_SRGB,
    EPD_PROFILE_APPLIED,
    EPD_PROFILE_UNUSABLE,
};

/* The command line's spellings, indexed by the enums above and ended by NULL. */
extern const char *const epd_fit_names[];
extern const char *const epd_gravity_names[];
extern const char *const epd_dither_names[];
extern const char *const epd_tone_names[];
extern const char *const epd_kind_names[];
extern const char *const epd_profile_use_names[];

enum { EPD_ROTATE_AUTO = -1, EPD_MAX_ARRAY_CODES = 16 };

struct epd_picture_options {
    enum epd_fit fit;
    enum epd_gravity gravity; /* of the picture as it is seen, after flipping */
    enum epd_dither dither;
    enum epd_tone_curve tone;
    enum epd_kind kind;  /* any but EPD_KIND_PREPARED, which cannot be forced */
    int rotate;          /* EPD_ROTATE_AUTO, or 0, 90, 180, 270 degrees anticlockwise */
    bool flip_x, flip_y; /* of the picture as it is seen, before it is turned */
    bool invert, ignore_exif;
    double brightness, contrast, gamma; /* 1 changes nothing; a gamma above 1 lightens */
    double saturation;                  /* 1 changes nothing, and 0 leaves greys */
    struct epd_rgb background;          /* under transparency and in the margins */
    unsigned page;                      /* from 1, in a file that has several; 0 if not chosen */
    const char *array;                  /* which one, in source code with several; may be NULL */
    /* The inks of an array's pixel codes 0, 1, 2 and so on, in place of a guess. */
    size_t code_count;
    enum epd_ink codes[EPD_MAX_ARRAY_CODES];
    bool array_is_hint; /* a file with only one picture need not have the name in `array` */
    bool is_layer;
    enum epd_ink layer_ink;
    /* For an icon: the panel's layout, whose frames are read though they state no size. Or NULL. */
    const struct epd_layout *whole_frame;
    bool keep_size; /* a patch: neither fitted nor turned, and no larger than the panel */
    /* By ink: the path of a picture that is laid on top in that ink, or NULL. */
    const char *layers[EPD_INK_COUNT];
};

struct epd_picture_options epd_picture_defaults(void);

enum { EPD_DOUBT_SIZE = 256 };

struct epd_picture {
    struct epd_frame frame; /* native size and orientation, unless keep_size */
    unsigned rotation;      /* degrees anticlockwise by which it was turned */
    const char *format;     /* "png", "jpeg", ..., "planes" */
    unsigned source_width, source_height;
    bool is_cropped;
    bool unchanged; /* it was in the panel's inks and size already */
    enum epd_kind kind;
    enum epd_profile_use profile;
    bool is_chosen_page; /* false if the options ask for a later one than this */
    bool may_have_next;  /* its format lets another frame follow in the file */
    char
        doubt[EPD_DOUBT_SIZE]; /* what may be missing or misread, to follow its name in a warning */
};

/* Refuses a layer in an ink that the layout lacks. */
enum epd_status epd_picture_check_layers(const struct epd_layout *layout,
                                         const struct epd_picture_options *options,
                                         struct epd_error *err);
/* Decodes, fits and dithers; "-" is stdin. Lays the layers on top. The caller frees picture->frame.
 */
enum epd_status epd_picture_load(const char *path, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err);
/* The same from an open stream, without the layers. `name` is for messages, and its .bin marks raw
 * planes. */
enum epd_status epd_picture_read(FILE *file, const char *name, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err);

/* The frames of a file or a pipe, one after the other. Only PBM, PGM and PPM have more than one. */
struct epd_reel {
    FILE *file;
    const char *name;
    unsigned count; /* of the frames that were read */
    bool may_go_on;
    bool has_leftover; /* it ends in bytes that are no frame */
};

#define EPD_LEFTOVER_DOUBT "goes on after its picture, and the rest is left out; check its header"

/* "-" is stdin. Close the reel after a failure too; a zeroed one may be closed. */
enum epd_status epd_reel_open(struct epd_reel *reel, const char *path, struct epd_error *err);
/* Reads the next frame, or the page that the options choose, and lays the layers on top. */
enum epd_status epd_reel_read(struct epd_reel *reel, const struct epd_layout *layout,
                              const struct epd_picture_options *options,
                              struct epd_picture *picture, struct epd_error *err);
/* On a pipe, this waits for the next frame, the end or a signal. */
bool epd_reel_has_more(struct epd_reel *reel);
void epd_reel_close(struct epd_reel *reel);

/* Ended by NULL. */
extern const char *const epd_pattern_names[];
/* Creates `frame`. */
enum epd_status epd_pattern_draw(const char *name, const struct epd_layout *layout,
                                 struct epd_frame *frame, struct epd_error *err);
/* The picture for one value of a VCOM sweep. Its solid fields are swapped at every other step. */
enum epd_status epd_pattern_draw_vcom(double volts, bool is_swapped,
                                      const struct epd_layout *layout, struct epd_frame *frame,
                                      struct epd_error *err);

enum epd_output { EPD_OUTPUT_PNG, EPD_OUTPUT_PBM, EPD_OUTPUT_PLANES, EPD_OUTPUT_HEADER };

/* "png", "pbm", "bin", "h": indexed by the enum and ended by NULL. */
extern const char *const epd_output_names[];

/* Appends the file's content. PNG and PBM are made from the packed planes and turned back to the
 * picture's orientation. `name` is any text; a header's identifiers are derived from it. */
enum epd_status epd_picture_encode(const struct epd_picture *picture,
                                   const struct epd_layout *layout, enum epd_output output,
                                   const char *name, struct epd_buffer *content,
                                   struct epd_error *err);
/* Appends a PNG in the picture's orientation, with the inks as they look on the glass. */
enum epd_status epd_picture_encode_glass(const struct epd_picture *picture,
                                         const struct epd_palette *palette,
                                         struct epd_buffer *content, struct epd_error *err);
/* Appends a PNG of the frame as it is, in nominal inks. */
enum epd_status epd_frame_encode_png(const struct epd_frame *frame, struct epd_buffer *content,
                                     struct epd_error *err);

#endif
