/* Whatever is accepted must pack, unpack to the same picture, and take a user's changes. */
#include "fuzz.h"

#include "epd/update.h"

#include <string.h>

static void check_mode(const struct epd_model *model, enum epd_mode_kind kind)
{
    const struct epd_layout *layout = &model->modes[kind].layout;
    const size_t size = (size_t)layout->width * layout->height;
    struct epd_frame frame = { 0 }, back = { 0 };
    struct epd_buffer packed = { 0 };
    if (epd_frame_create(&frame, layout->width, layout->height, EPD_INK_WHITE, NULL) != EPD_OK)
        abort();
    for (size_t i = 0; i < size; i++)
        frame.inks[i] = (uint8_t)layout->palette.inks[i % 11 % layout->palette.count];
    epd_layout_pack(layout, &frame, &packed);
    if (epd_layout_unpack(layout, packed.bytes, packed.size, &back, NULL) != EPD_OK ||
        memcmp(frame.inks, back.inks, size) != 0)
        abort();
    epd_frame_free(&frame);
    epd_frame_free(&back);
    epd_buffer_free(&packed);

    const struct epd_update update = { .mode = kind,
                                       .tuning = { .has_vcom = true, .has_celsius = kind % 2 } };
    (void)epd_update_check(model, &update, &(struct epd_watcher){ 0 }, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { MOST_PIXELS = 40000 };
    const struct epd_buffer content = { .bytes = (uint8_t *)data, .size = size };
    struct epd_model *model = NULL;
    struct epd_error err = { "" };
    if (!is_accepted(epd_model_parse("fuzz.panel", &content, &model, &err), &err))
        return 0;
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(model, kind) &&
            model->vocabulary.ram_width * model->glass.height < MOST_PIXELS)
            check_mode(model, kind);
    (void)epd_model_digest(model);
    epd_model_free(model);
    return 0;
}
