#include "state_file.h"

#include "epd/devices.h"
#include "epd/escape.h"
#include "epd/text.h"

#include <stdio.h>
#include <stdlib.h>

/* A frame of the largest size, one byte to a pixel, and its header. */
enum { MAX_STATE_BYTES = 17 << 20 };

enum epd_status epd_state_folder(const char *device, char *path, struct epd_error *err)
{
    if (epd_device_folder(device))
        return epd_path_format(path, err, "%s", epd_device_folder(device));
    char base[EPD_PATH_SIZE];
    if (!epd_path_xdg(getenv("XDG_STATE_HOME"), ".local/state", base))
        return epd_fail(err, EPD_ERR_INPUT,
                        "there is no folder in which to keep calibrations, backups and the last "
                        "frame; set HOME, or XDG_STATE_HOME to an absolute path");
    return epd_path_format(path, err, "%s/epdctl%s", base,
                           epd_device_is_simulated(device) ? "/simulated" : "");
}

static enum epd_status check_version(const json_t *object, struct epd_error *err)
{
    char version[32];
    const json_t *format = json_object_get(object, "format");
    if (!json_is_integer(format))
        return epd_fail(err, EPD_ERR_INPUT, "the file is damaged; remove it");
    snprintf(version, sizeof version, "%" JSON_INTEGER_FORMAT, json_integer_value(format));
    return epd_format_check(version, EPD_STATE_FORMAT, err);
}

enum epd_status epd_state_read(const char *path, json_t **object, struct epd_error *err)
{
    struct epd_buffer content = { 0 };
    const enum epd_status status = epd_file_read(path, MAX_STATE_BYTES, &content, err);
    json_t *parsed =
        status == EPD_OK ? json_loadb(epd_buffer_text(&content), content.size, 0, NULL) : NULL;
    epd_buffer_free(&content);
    EPD_TRY(status);
    if (check_version(parsed, err) != EPD_OK) {
        json_decref(parsed);
        epd_error_prefix(err, "%s: ", path);
        return EPD_ERR_INPUT;
    }
    *object = parsed;
    return EPD_OK;
}

enum epd_status epd_state_write(const char *path, json_t *object, bool durably,
                                struct epd_error *err)
{
    char folder[EPD_PATH_SIZE];
    struct epd_buffer content = { 0 };
    epd_json_append(&content, object, JSON_INDENT(1));
    json_decref(object);
    epd_path_folder(path, folder);
    enum epd_status status = epd_folder_create(folder, err);
    if (status == EPD_OK)
        status = durably ? epd_file_replace_durably(path, &content, err)
                         : epd_file_replace(path, &content, err);
    epd_buffer_free(&content);
    return status;
}

enum epd_status epd_unit_path_in(const char *folder, const struct epd_unit *unit, const char *kind,
                                 const char *ending, char *path, struct epd_error *err)
{
    struct epd_buffer name = { 0 };
    epd_escape_file_name(&name, unit->panel);
    if (unit->serial) {
        epd_buffer_printf(&name, "+");
        epd_escape_file_name(&name, unit->serial);
    }
    enum epd_status status = epd_buffer_check(&name, err);
    if (status == EPD_OK)
        status =
            epd_path_format(path, err, "%s/%s/%s%s", folder, kind, epd_buffer_text(&name), ending);
    epd_buffer_free(&name);
    return status;
}

enum epd_status epd_unit_path(const struct epd_unit *unit, const char *kind, const char *ending,
                              char *path, struct epd_error *err)
{
    char folder[EPD_PATH_SIZE];
    EPD_TRY(epd_state_folder(unit->device, folder, err));
    return epd_unit_path_in(folder, unit, kind, ending, path, err);
}
