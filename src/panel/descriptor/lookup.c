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
    struct epd_buffer folders = { 0 };
    epd_folders_list(&folders);
    bool found = false;
    for (const char *folder = NULL; !found && (folder = epd_folders_next(&folders, folder));)
        found =
            epd_path_format(path, NULL, "%s/%s%s", folder, name, EPD_PANEL_EXTENSION) == EPD_OK &&
            epd_file_exists(path);
    epd_buffer_free(&folders);
    if (found || epd_lookup_loosely(name, path, err) == EPD_OK)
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

/* Sets `is_cycle` if it passes over a file. */
static bool find_named_in(const char *folder, const char *name, const struct epd_model *model,
                          char *path, bool *is_cycle)
{
    static const char *const places[][2] = { { "controllers/", EPD_CONTROLLER_EXTENSION },
                                             { "", EPD_CONTROLLER_EXTENSION },
                                             { "", EPD_PANEL_EXTENSION } };
    for (size_t i = 0; i < EPD_COUNT(places); i++) {
        if (epd_path_format(path, NULL, "%s/%s%s%s", folder, places[i][0], name, places[i][1]) !=
                EPD_OK ||
            !epd_file_exists(path))
            continue;
        if (!is_loaded(model, path))
            return true;
        *is_cycle = true;
    }
    return false;
}

/* As it is written, or in lower case. */
static bool find_parent_in(const char *folder, const char *name, const struct epd_model *model,
                           char *path, bool *is_cycle)
{
    const char *cursor = name;
    const struct epd_word lower = epd_word_key(&cursor);
    return find_named_in(folder, name, model, path, is_cycle) ||
           (!*cursor && find_named_in(folder, lower.text, model, path, is_cycle));
}

static bool find_parent(const char *home, const char *name, const struct epd_model *model,
                        char *path, bool *is_cycle)
{
    struct epd_buffer folders = { 0 };
    epd_buffer_append(&folders, home, strlen(home) + 1);
    epd_folders_list(&folders);
    bool found = false;
    for (const char *folder = NULL; !found && (folder = epd_folders_next(&folders, folder));)
        found = find_parent_in(folder, name, model, path, is_cycle);
    epd_buffer_free(&folders);
    return found;
}

enum epd_status epd_lookup_parent(const char *name, const struct epd_model *model, char *path,
                                  struct epd_error *err)
{
    char home[EPD_PATH_SIZE];
    bool is_cycle = false;
    epd_path_folder(model->files[model->file_count - 1].file, home);
    if (is_path(name))
        EPD_TRY(epd_path_format(path, err, "%s%s%s", *name == '/' ? "" : home,
                                *name == '/' ? "" : "/", name));
    else if (find_parent(home, name, model, path, &is_cycle))
        return EPD_OK;
    else if (!is_cycle && epd_lookup_loosely(name, path, NULL) != EPD_OK)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there is no controller or panel \"%.100s\" to inherit from; name one such "
                        "as ssd1680 or uc8151, a panel from \"epdctl panels\", or a file",
                        name);
    if (is_cycle || is_loaded(model, path))
        return epd_fail(err, EPD_ERR_INPUT,
                        "inheriting from %.100s makes a cycle; inherit from a controller instead",
                        name);
    return EPD_OK;
}
