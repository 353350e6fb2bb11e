/* The folders of descriptors, and what is in them. */
#include "lookup.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Paths in the order of search, each ended by a NUL. */
static void add_folder(struct epd_buffer *folders, const char *base, size_t length,
                       const char *rest)
{
    if (!length)
        return;
    epd_buffer_append(folders, base, length);
    epd_buffer_append(folders, rest, strlen(rest) + 1);
}

void epd_folders_list(struct epd_buffer *folders)
{
    for (const char *list = getenv("EPDCTL_PANEL_PATH"); list && *list;) {
        const size_t length = strcspn(list, ":");
        add_folder(folders, list, length, "");
        list += length + (list[length] == ':');
    }
    char config[EPD_PATH_SIZE];
    if (epd_path_in_config("panels", config))
        add_folder(folders, config, strlen(config), "");

    /* Beside the program in a build tree, and under its prefix once installed. */
    char program[EPD_PATH_SIZE] = "", bin[EPD_PATH_SIZE], prefix[EPD_PATH_SIZE];
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        return;
    epd_path_folder(program, bin);
    epd_path_folder(bin, prefix);
    add_folder(folders, bin, strlen(bin), "/panels");
    add_folder(folders, prefix, strlen(prefix), "/share/epdctl/panels");
}

const char *epd_folders_next(const struct epd_buffer *folders, const char *folder)
{
    const char *first = epd_buffer_text(folders);
    folder = folder ? folder + strlen(folder) + 1 : first;
    return folder < first + folders->size ? folder : NULL;
}

bool epd_folders_find(const char *name, const char *extension, char *path)
{
    struct epd_buffer folders = { 0 };
    epd_folders_list(&folders);
    bool found = false;
    for (const char *folder = NULL; !found && (folder = epd_folders_next(&folders, folder));)
        found = epd_path_format(path, NULL, "%s/%s%s", folder, name, extension) == EPD_OK &&
                epd_file_exists(path);
    epd_buffer_free(&folders);
    return found;
}

void epd_panel_name(const char *path, char *name)
{
    snprintf(name, EPD_PANEL_NAME_SIZE, "%s", epd_path_name(path));
    char *dot = strrchr(name, '.');
    if (dot && dot > name &&
        (strcasecmp(dot, EPD_PANEL_EXTENSION) == 0 ||
         strcasecmp(dot, EPD_CONTROLLER_EXTENSION) == 0))
        *dot = '\0';
}

static bool is_listed(const struct epd_buffer *paths, const char *file)
{
    char *const *items = (char **)paths->bytes;
    for (size_t i = 0; i < paths->size / sizeof *items; i++)
        if (strcmp(epd_path_name(items[i]), file) == 0)
            return true;
    return false;
}

static void list_files_in(const char *folder, const char *ending, struct epd_buffer *paths)
{
    DIR *dir = opendir(folder);
    for (const struct dirent *entry; dir && (entry = readdir(dir));) {
        const char *file = entry->d_name;
        char *path;
        if (*file == '.' || !epd_path_has_extension(file, ending) || is_listed(paths, file) ||
            asprintf(&path, "%s/%s", folder, file) < 0)
            continue;
        epd_buffer_append(paths, &path, sizeof path);
        if (paths->failed)
            free(path);
    }
    if (dir)
        closedir(dir);
}

static int compare_names(const void *one, const void *other)
{
    char names[2][EPD_PANEL_NAME_SIZE];
    epd_panel_name(*(char *const *)one, names[0]);
    epd_panel_name(*(char *const *)other, names[1]);
    return strcmp(names[0], names[1]);
}

static enum epd_status list_files(const char *subfolder, const char *ending,
                                  struct epd_catalogue *catalogue, struct epd_error *err)
{
    struct epd_buffer folders = { 0 }, paths = { 0 };
    epd_folders_list(&folders);
    for (const char *folder = NULL; (folder = epd_folders_next(&folders, folder));) {
        char path[EPD_PATH_SIZE];
        if (epd_path_format(path, NULL, "%s%s", folder, subfolder) == EPD_OK)
            list_files_in(path, ending, &paths);
    }
    epd_buffer_free(&folders);
    *catalogue = (struct epd_catalogue){ paths.size / sizeof(char *), (char **)paths.bytes };
    if (catalogue->count)
        qsort(catalogue->paths, catalogue->count, sizeof(char *), compare_names);
    return epd_buffer_check(&paths, err);
}

enum epd_status epd_catalogue_list(struct epd_catalogue *catalogue, struct epd_error *err)
{
    return list_files("", EPD_PANEL_EXTENSION, catalogue, err);
}

enum epd_status epd_catalogue_list_controllers(struct epd_catalogue *catalogue,
                                               struct epd_error *err)
{
    return list_files("/controllers", EPD_CONTROLLER_EXTENSION, catalogue, err);
}

void epd_catalogue_free(struct epd_catalogue *catalogue)
{
    for (size_t i = 0; i < catalogue->count; i++)
        free(catalogue->paths[i]);
    free(catalogue->paths);
    *catalogue = (struct epd_catalogue){ 0 };
}
