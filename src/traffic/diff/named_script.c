/* Reads a script that calls registers by name when no panel says what the names mean. */
#include "comparison.h"

/* Each controller file costs one more reading. Scripts with names are typed, and short. */
enum { LONGEST_SCRIPT_BYTES = 256 << 10 };

static bool read_as(const struct epd_chip *chip, struct epd_capture *capture)
{
    const struct epd_vocabulary words = { .registers = &chip->registers,
                                          .busy_high = chip->busy.high };
    struct epd_parser parser = { .vocabulary = &words };
    epd_script_free(&capture->script);
    if (epd_script_parse(&parser, capture->text.lines, capture->text.count, &capture->script,
                         NULL) != EPD_OK)
        return false;
    epd_capture_set_family(capture, chip->family, NULL);
    return true;
}

bool epd_diff_read_named_script(struct epd_diff_file *file, const struct epd_family *family,
                                const struct epd_watcher *watcher)
{
    const struct epd_text *text = &file->capture.text;
    struct epd_catalogue controllers = { 0 };
    bool is_read = false;
    if (text->count && text->content.size <= LONGEST_SCRIPT_BYTES)
        (void)epd_catalogue_list_controllers(&controllers, NULL);
    for (size_t i = 0; i < controllers.count && !is_read; i++) {
        struct epd_model *model;
        if (epd_controller_file_load(controllers.paths[i], &model, NULL) != EPD_OK)
            continue;
        is_read = model->chip.family && (!family || family == model->chip.family) &&
                  read_as(&model->chip, &file->capture);
        if (is_read)
            epd_warn(watcher, "the register names in %s are taken as those of %s; -p makes sure",
                     file->path, epd_path_name(controllers.paths[i]));
        epd_model_free(model);
    }
    epd_catalogue_free(&controllers);
    return is_read;
}
