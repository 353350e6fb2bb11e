/* The pictures in a file, by its name, with their layers on top. */
#include "epd/file.h"
#include "epd/image.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

enum epd_status epd_reel_open(struct epd_reel *reel, const char *path, struct epd_error *err)
{
    const bool is_stdin = strcmp(path, "-") == 0;
    *reel = (struct epd_reel){ .file = is_stdin ? stdin : fopen(path, "rbe"),
                               .name = epd_path_shown(path) };
    if (!reel->file)
        return epd_fail(err, EPD_ERR_INPUT, "cannot open %s: %s; check the name and permissions",
                        path, strerror(errno));
    return EPD_OK;
}

void epd_reel_close(struct epd_reel *reel)
{
    if (reel->file && reel->file != stdin)
        fclose(reel->file);
    reel->file = NULL;
    reel->may_go_on = false;
}

/* One picture may have rubbish after it. In a stream, that is a damaged frame. */
bool epd_reel_has_more(struct epd_reel *reel)
{
    int byte = ' ';
    for (bool in_comment = false;
         reel->may_go_on && byte != EOF && (in_comment || isspace(byte) || !byte);) {
        byte = getc(reel->file);
        in_comment = byte == '#' || (in_comment && byte != '\n');
    }
    if (reel->may_go_on && byte != EOF) {
        reel->has_leftover = byte != 'P' && reel->count == 1;
        ungetc(byte, reel->file);
    }
    reel->may_go_on &= byte != EOF && !reel->has_leftover;
    return reel->may_go_on;
}

static enum epd_status read_frame(struct epd_reel *reel, const struct epd_layout *layout,
                                  const struct epd_picture_options *options,
                                  struct epd_picture *picture, struct epd_error *err)
{
    const enum epd_status status =
        epd_picture_read(reel->file, reel->name, layout, options, picture, err);
    reel->may_go_on = status == EPD_OK && picture->may_have_next;
    if (++reel->count > 1 && status != EPD_OK)
        epd_error_prefix(err, "frame %u of ", reel->count);
    return status;
}

static enum epd_status read_page(struct epd_reel *reel, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err)
{
    EPD_TRY(read_frame(reel, layout, options, picture, err));
    while (!picture->is_chosen_page && reel->count < options->page) {
        epd_frame_free(&picture->frame);
        if (!epd_reel_has_more(reel))
            return epd_fail(err, EPD_ERR_INPUT,
                            "%s has no page %u; epdctl reads %u from it, so choose a lower one",
                            reel->name, options->page, reel->count);
        EPD_TRY(read_frame(reel, layout, options, picture, err));
    }
    reel->may_go_on &= !options->page;
    return EPD_OK;
}

static void doubt_the_rest(struct epd_reel *reel, struct epd_picture *picture)
{
    if (epd_reel_has_more(reel) || reel->has_leftover)
        snprintf(picture->doubt, sizeof picture->doubt, "%s",
                 reel->has_leftover ? EPD_LEFTOVER_DOUBT
                                    : "has several frames, and only the first is used");
}

typedef enum epd_status reel_reader(struct epd_reel *reel, const struct epd_layout *layout,
                                    const struct epd_picture_options *options,
                                    struct epd_picture *picture, struct epd_error *err);

static enum epd_status load_one(reel_reader *reader, const char *path,
                                const struct epd_layout *layout,
                                const struct epd_picture_options *options,
                                struct epd_picture *picture, struct epd_error *err)
{
    *picture = (struct epd_picture){ 0 };
    struct epd_reel reel;
    enum epd_status status = epd_reel_open(&reel, path, err);
    if (status == EPD_OK)
        status = reader(&reel, layout, options, picture, err);
    if (status == EPD_OK)
        doubt_the_rest(&reel, picture);
    epd_reel_close(&reel);
    return status;
}

/* A layer is drawn in black or in its own ink. It is placed like the picture, but not adjusted. */
static enum epd_status add_layer(enum epd_ink ink, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err)
{
    struct epd_layout sheet = *layout;
    sheet.palette.count = epd_ink_is_gray(ink) ? 2 : 3;
    memcpy(sheet.palette.inks, (enum epd_ink[]){ EPD_INK_BLACK, EPD_INK_WHITE, ink },
           3 * sizeof ink);
    struct epd_picture_options plain = *options;
    plain.array_is_hint = plain.is_layer = true;
    plain.layer_ink = ink;
    plain.code_count = 0;
    plain.page = 0;
    plain.invert = false;
    plain.brightness = plain.contrast = plain.gamma = plain.saturation = 1;
    plain.background = epd_ink_nominal(EPD_INK_WHITE);
    struct epd_picture layer;
    EPD_TRY(load_one(read_frame, options->layers[ink], &sheet, &plain, &layer, err));
    const bool fits = layer.source_width == picture->source_width &&
                      layer.source_height == picture->source_height;
    for (size_t i = 0; fits && i < (size_t)layer.frame.width * layer.frame.height; i++)
        if (layer.frame.inks[i] != EPD_INK_WHITE)
            picture->frame.inks[i] = (uint8_t)ink;
    epd_frame_free(&layer.frame);
    picture->unchanged = false;
    if (*layer.doubt && !*picture->doubt)
        snprintf(picture->doubt, sizeof picture->doubt, "has a %s layer that %.220s",
                 epd_ink_name(ink), layer.doubt);
    if (fits)
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "the %s layer, %s, is %ux%u, but the picture is %ux%u; give both one size",
                    epd_ink_name(ink), options->layers[ink], layer.source_width,
                    layer.source_height, picture->source_width, picture->source_height);
}

enum epd_status epd_picture_check_layers(const struct epd_layout *layout,
                                         const struct epd_picture_options *options,
                                         struct epd_error *err)
{
    for (enum epd_ink ink = 0; ink < EPD_INK_COUNT; ink++)
        if (options->layers[ink] && !epd_palette_has(&layout->palette, ink))
            return epd_fail(err, EPD_ERR_INPUT,
                            "this panel has no %s ink in this mode; give the layer one of the "
                            "inks that `epdctl panels show` lists",
                            epd_ink_name(ink));
    return EPD_OK;
}

enum epd_status epd_reel_read(struct epd_reel *reel, const struct epd_layout *layout,
                              const struct epd_picture_options *options,
                              struct epd_picture *picture, struct epd_error *err)
{
    enum epd_status status = read_page(reel, layout, options, picture, err);
    if (status == EPD_OK)
        status = epd_picture_check_layers(layout, options, err);
    for (enum epd_ink ink = 0; status == EPD_OK && ink < EPD_INK_COUNT; ink++)
        if (options->layers[ink])
            status = add_layer(ink, layout, options, picture, err);
    if (status != EPD_OK)
        epd_frame_free(&picture->frame);
    return status;
}

enum epd_status epd_picture_load(const char *path, const struct epd_layout *layout,
                                 const struct epd_picture_options *options,
                                 struct epd_picture *picture, struct epd_error *err)
{
    return load_one(epd_reel_read, path, layout, options, picture, err);
}
