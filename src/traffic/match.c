/* Finds the panels whose refresh is most like one that was seen. */
#include "distance.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

struct search {
    struct epd_specimen *specimen;
    const struct epd_family *family;
    unsigned bits; /* of a pixel in the first RAM, or 0 */
    const char *controller;
    unsigned least_misfit;
    struct epd_buffer foreign_parents; /* their `inherit` lines, each between two line ends */
    struct epd_match *match;
};

static void rank(struct epd_match *match, const struct epd_neighbour *neighbour)
{
    size_t place = match->count;
    while (place && neighbour->distance < match->closest[place - 1].distance)
        place--;
    if (place == EPD_MAX_NEIGHBOURS)
        return;
    match->count += match->count < EPD_MAX_NEIGHBOURS;
    memmove(&match->closest[place + 1], &match->closest[place],
            (match->count - 1 - place) * sizeof *neighbour);
    match->closest[place] = *neighbour;
}

/* The controller file of that name, or with NULL the nearest. The count of files if there is none.
 */
static size_t find_controller_file(const struct epd_model *model, const char *name)
{
    for (size_t i = 0; i < model->file_count; i++) {
        char own[EPD_PANEL_NAME_SIZE];
        epd_panel_name(model->files[i].file, own);
        if (epd_path_has_extension(model->files[i].file, ".controller") &&
            (!name || epd_name_equal(name, own)))
            return i;
    }
    return model->file_count;
}

/* May keep the model as the relative, and then leaves the one before in its place. */
static enum epd_status consider(struct search *search, struct epd_model **candidate,
                                struct epd_error *err)
{
    struct epd_model *model = *candidate;
    struct epd_match *match = search->match;
    struct epd_neighbour neighbour;
    unsigned misfit;
    EPD_TRY(epd_specimen_compare(search->specimen, model, &neighbour, &misfit, err));
    rank(match, &neighbour);
    const size_t file = find_controller_file(model, search->controller);
    if (file == model->file_count || misfit >= search->least_misfit)
        return EPD_OK;
    search->least_misfit = misfit;
    *candidate = match->relative;
    match->relative = model;
    match->mode = neighbour.mode;
    match->is_exact =
        neighbour.all_registers && neighbour.same_registers == neighbour.all_registers;
    match->controller_file = file;
    epd_panel_name(model->files[file].file, match->controller);
    return EPD_OK;
}

/* Appends the descriptor's `inherit` line between two line ends, unless it has planes of its own.
 */
static void find_parent(const struct epd_buffer *content, struct epd_buffer *parent)
{
    const char *text = epd_buffer_text(content), *line = strstr(text, "\ninherit ");
    if (line && !strstr(text, "\nplane "))
        epd_buffer_printf(parent, "%.*s\n", (int)strcspn(line + 1, "\n") + 1, line);
}

/* Loading takes nearly all the time, so one foreign panel rules out the others of its parent. A
 * descriptor that does not load is left for "panels check" to report. */
static enum epd_status try_panel(struct search *search, const char *path, struct epd_error *err)
{
    struct epd_buffer content = { 0 }, parent = { 0 };
    struct epd_model *model = NULL;
    enum epd_status status = EPD_OK;
    const bool is_read = epd_file_read(path, EPD_MAX_DESCRIPTOR_BYTES, &content, NULL) == EPD_OK;
    find_parent(&content, &parent);
    const bool is_ruled_out =
        parent.size && strstr(epd_buffer_text(&search->foreign_parents), epd_buffer_text(&parent));
    if (is_read && !is_ruled_out && epd_model_parse(path, &content, &model, NULL) == EPD_OK) {
        const unsigned bits = model->modes[EPD_MODE_FULL].layout.planes[0].bits;
        if (model->chip.family != search->family || (search->bits && bits != search->bits))
            epd_buffer_printf(&search->foreign_parents, "%s", epd_buffer_text(&parent));
        if (model->chip.family == search->family)
            status = consider(search, &model, err);
    }
    epd_model_free(model);
    epd_buffer_free(&parent);
    epd_buffer_free(&content);
    return status;
}

enum epd_status epd_match_find(const struct epd_dialect *dialect, const struct epd_refresh *refresh,
                               const struct epd_study_options *options, struct epd_match *match,
                               struct epd_error *err)
{
    const char *controller = options->controller;
    struct search search = { .specimen = epd_specimen_of(dialect, refresh),
                             .family = dialect->chip ? dialect->chip->family : NULL,
                             .bits = refresh->chips->rams[0].bits,
                             .controller = controller,
                             .least_misfit = UINT_MAX,
                             .match = match };
    *match = (struct epd_match){ 0 };
    struct epd_catalogue catalogue = { 0 };
    if (!search.specimen)
        return epd_fail_memory(err);
    enum epd_status status = search.family ? epd_catalogue_list(&catalogue, err) : EPD_OK;
    for (size_t i = 0; i < catalogue.count && status == EPD_OK; i++)
        status = try_panel(&search, catalogue.paths[i], err);
    unsigned misfit;
    if (status == EPD_OK && options->panel)
        status = epd_specimen_compare(search.specimen, options->panel, &match->named, &misfit, err);
    epd_catalogue_free(&catalogue);
    epd_buffer_free(&search.foreign_parents);
    free(search.specimen);
    if (status == EPD_OK && controller && !match->relative)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no panel of this traffic's family (%s) is built on \"%.100s\"; "
                        "\"epdctl panels show NAME\" ends with a panel's controller files",
                        search.family ? epd_family_name(search.family) : "unknown", controller);
    return status;
}

void epd_match_free(struct epd_match *match)
{
    epd_model_free(match->relative);
    match->relative = NULL;
}
