#include "lookup.h"

#include <stdio.h>
#include <string.h>

static bool is_path(const char *name)
{
    return strchr(name, '/') || epd_path_has_extension(name, EPD_PANEL_EXTENSION) ||
           epd_path_has_extension(name, EPD_CONTROLLER_EXTENSION);
}

enum epd_status epd_lookup_panel(const char *name, char *path, struct epd_error *err)
{
    if (is_path(name) || epd_file_exists(name))
        return epd_path_format(path, err, "%s", name);
    if (epd_folders_find(name, EPD_PANEL_EXTENSION, path) ||
        epd_lookup_loosely(name, path, err) == EPD_OK)
        return EPD_OK;
    if (epd_path_format(path, NULL, "%s%s", name, EPD_PANEL_EXTENSION) == EPD_OK &&
        epd_file_exists(path))
        epd_error_set(err, "there is no panel \"%.100s\"; for the file in this folder, write %s",
                      name, path);
    return EPD_ERR_INPUT;
}

enum epd_status epd_lookup_controller(const char *name, char *path, struct epd_error *err)
{
    if (is_path(name))
        return epd_path_format(path, err, "%s", name);
    struct epd_catalogue catalogue;
    enum epd_status status = epd_catalogue_list_controllers(&catalogue, err);
    bool found = false;
    for (size_t i = 0; i < catalogue.count && !found; i++) {
        char candidate[EPD_PANEL_NAME_SIZE];
        epd_panel_name(catalogue.paths[i], candidate);
        found = epd_name_equal(name, candidate);
        snprintf(path, EPD_PATH_SIZE, "%s", catalogue.paths[i]);
    }
    epd_catalogue_free(&catalogue);
    if (status == EPD_OK && !found)
        status = epd_fail(
            err, EPD_ERR_INPUT,
            "there is no controller file \"%.100s\"; check that epdctl's descriptors are installed",
            name);
    return status;
}

static bool is_loaded(const struct epd_model *model, const char *path)
{
    for (size_t i = 0; i < model->file_count; i++)
        if (strcmp(epd_path_name(model->files[i].file), epd_path_name(path)) == 0 &&
            epd_path_same_file(path, model->files[i].file))
            return true;
    return false;
}

/* A folder below one of descriptors, and the ending of the files there. NULL ends a list. */
struct place {
    const char *folder, *extension;
};

struct hunt {
    const struct place *places;
    const struct epd_model *model; /* whose files are passed over, or NULL */
    bool is_cycle;                 /* one was */
};

static bool find_named_in(const char *folder, const char *name, struct hunt *hunt, char *path)
{
    for (const struct place *place = hunt->places; place->folder; place++) {
        if (epd_path_format(path, NULL, "%s/%s%s%s", folder, place->folder, name,
                            place->extension) != EPD_OK ||
            !epd_file_exists(path))
            continue;
        if (!hunt->model || !is_loaded(hunt->model, path))
            return true;
        hunt->is_cycle = true;
    }
    return false;
}

/* As it is written or in lower case, beside the child and then in the folders of descriptors. */
static bool find_named(const char *name, const struct epd_text *child, struct hunt *hunt,
                       char *path)
{
    char home[EPD_PATH_SIZE];
    epd_path_folder(child->file, home);
    struct epd_buffer folders = { 0 };
    epd_buffer_append(&folders, home, strlen(home) + 1);
    epd_folders_list(&folders);
    const char *rest = name;
    const struct epd_word lower = epd_word_key(&rest);
    bool found = false;
    for (const char *folder = NULL; !found && (folder = epd_folders_next(&folders, folder));)
        found = find_named_in(folder, name, hunt, path) ||
                (!*rest && find_named_in(folder, lower.text, hunt, path));
    epd_buffer_free(&folders);
    return found;
}

static enum epd_status place_beside(const struct epd_text *child, const char *name, char *path,
                                    struct epd_error *err)
{
    char home[EPD_PATH_SIZE];
    epd_path_folder(child->file, home);
    return *name == '/' ? epd_path_format(path, err, "%s", name)
                        : epd_path_format(path, err, "%s/%s", home, name);
}

enum epd_status epd_lookup_parent(const char *name, const struct epd_text *child,
                                  const struct epd_model *model, char *path, struct epd_error *err)
{
    static const struct place places[] = { { "controllers/", EPD_CONTROLLER_EXTENSION },
                                           { "", EPD_CONTROLLER_EXTENSION },
                                           { "", EPD_PANEL_EXTENSION },
                                           { "glass/", ".glass" },
                                           { 0 } };
    struct hunt hunt = { .places = places, .model = model };
    if (is_path(name))
        EPD_TRY(place_beside(child, name, path, err));
    else if (find_named(name, child, &hunt, path))
        return EPD_OK;
    else if (!hunt.is_cycle && epd_lookup_loosely(name, path, NULL) != EPD_OK)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there is no controller or panel \"%.100s\" to inherit from; name one such "
                        "as ssd1680 or uc8151, a panel from \"epdctl panels\", or a file",
                        name);
    if (hunt.is_cycle || is_loaded(model, path))
        return epd_fail(err, EPD_ERR_INPUT,
                        "inheriting from %.100s makes a cycle; inherit from a controller instead",
                        name);
    return EPD_OK;
}

enum epd_status epd_lookup_film(const char *name, const struct epd_text *child, char *path,
                                struct epd_error *err)
{
    static const struct place places[] = { { "films/", ".film" }, { "", ".film" }, { 0 } };
    if (is_path(name) || epd_path_has_extension(name, ".film"))
        return place_beside(child, name, path, err);
    if (find_named(name, child, &(struct hunt){ .places = places }, path))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "there is no film \"%.100s\"; name one such as red or yellow, as listed in "
                    "epdctl-panel(5), or a file",
                    name);
}
