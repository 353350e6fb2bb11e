/* Finds the family of each file, and a description of the chip for names and for the LUT's layout.
 */
#include "comparison.h"

#include "epd/traffic.h"

/* A LUT file tells its controller by its layout. The first one's is kept. */
static enum epd_status ask_layout(struct epd_comparison *comparison, struct epd_diff_file *file,
                                  struct epd_error *err)
{
    struct epd_model *controller;
    EPD_TRY(
        epd_controller_file_load(epd_lut_layout_controller(file->lut.layout), &controller, err));
    epd_capture_set_family(&file->capture, controller->chip.family,
                           comparison->request->capture.panel);
    if (comparison->nearest)
        epd_model_free(controller);
    else
        comparison->nearest = controller;
    return EPD_OK;
}

static enum epd_status match_file(const struct epd_comparison *comparison, size_t file,
                                  struct epd_match *match, struct epd_error *err)
{
    struct epd_playback *playback = epd_diff_play(comparison, file);
    const struct epd_refresh *refresh;
    enum epd_status status = epd_playback_seek(playback, 1, NULL, &refresh, err);
    if (status == EPD_OK)
        status = epd_match_find(&comparison->dialect, refresh, &(struct epd_study_options){ 0 },
                                match, err);
    epd_playback_close(playback);
    return status;
}

/* Follows the file that is more like a panel of the catalogue. */
static enum epd_status find_nearest(struct epd_comparison *comparison, struct epd_error *err)
{
    struct epd_match matches[2] = { 0 };
    enum epd_status status = match_file(comparison, 0, &matches[0], err);
    if (status == EPD_OK && matches[0].closest->distance)
        status = match_file(comparison, 1, &matches[1], err);
    struct epd_match *better = &matches[matches[1].relative && matches[1].closest->distance <
                                                                   matches[0].closest->distance];
    comparison->nearest = better->relative;
    comparison->knows_chip = better->is_exact;
    better->relative = NULL;
    for (size_t i = 0; i < 2; i++)
        epd_match_free(&matches[i]);
    return status;
}

enum epd_status epd_diff_find_chip(struct epd_comparison *comparison, struct epd_error *err)
{
    const struct epd_diff_request *request = comparison->request;
    const struct epd_model *model = request->capture.panel;
    struct epd_diff_file *files = comparison->files;
    for (struct epd_diff_file *file = files; file < files + 2; file++)
        if (file->lut.layout)
            EPD_TRY(ask_layout(comparison, file, err));
    comparison->dialect = files[!files[0].capture.family].capture.dialect;
    if (model && comparison->dialect.chip == &model->chip) {
        comparison->chip = &model->chip;
        comparison->knows_chip = true;
        return EPD_OK;
    }
    if (!comparison->dialect.chip) {
        epd_warn(
            request->capture.watcher,
            "the commands do not tell the controller family, so refreshes and pictures are not "
            "recognised; name the panel with -p");
        return EPD_OK;
    }
    if (model)
        epd_warn(request->capture.watcher, "these are %s commands, so the names of %s are not used",
                 epd_family_name(comparison->dialect.chip->family), model->name);
    if (!comparison->nearest)
        EPD_TRY(find_nearest(comparison, err));
    comparison->chip = comparison->nearest ? &comparison->nearest->chip : NULL;
    return EPD_OK;
}
