/* Names of files, and the account's own folders. */
#include "epd/file.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum epd_status epd_path_format(char *path, struct epd_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const int length = vsnprintf(path, EPD_PATH_SIZE, format, args);
    va_end(args);
    if (length < 0 || length >= EPD_PATH_SIZE)
        return epd_fail(err, EPD_ERR_INPUT, "the path %.60s... is too long; use a shorter one",
                        path);
    return EPD_OK;
}

void epd_path_folder(const char *path, char *folder)
{
    const char *slash = strrchr(path, '/');
    if (slash)
        snprintf(folder, EPD_PATH_SIZE, "%.*s", slash == path ? 1 : (int)(slash - path), path);
    else
        snprintf(folder, EPD_PATH_SIZE, ".");
}

const char *epd_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_same_node(const char *one, const char *other, mode_t kind)
{
    struct stat first, second;
    return stat(one, &first) == 0 && (first.st_mode & S_IFMT) == kind &&
           stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool epd_path_same_file(const char *one, const char *other)
{
    if (access(one, F_OK) == 0)
        return is_same_node(one, other, S_IFREG);
    char folders[2][EPD_PATH_SIZE];
    epd_path_folder(one, folders[0]);
    epd_path_folder(other, folders[1]);
    return strcmp(epd_path_name(one), epd_path_name(other)) == 0 &&
           is_same_node(folders[0], folders[1], S_IFDIR);
}

bool epd_path_has_extension(const char *path, const char *extension)
{
    const size_t length = strlen(path), wanted = strlen(extension);
    return length >= wanted && strcasecmp(path + length - wanted, extension) == 0;
}

bool epd_path_xdg(const char *value, const char *below_home, char *path)
{
    const char *home = getenv("HOME");
    if (value && *value == '/')
        return epd_path_format(path, NULL, "%s", value) == EPD_OK;
    return home && *home && epd_path_format(path, NULL, "%s/%s", home, below_home) == EPD_OK;
}

bool epd_path_in_config(const char *name, char *path)
{
    char base[EPD_PATH_SIZE];
    return epd_path_xdg(getenv("XDG_CONFIG_HOME"), ".config", base) &&
           epd_path_format(path, NULL, "%s/epdctl/%s", base, name) == EPD_OK;
}

const char *epd_path_shown(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}
