#include "vpp_mark.h"

#include "state_file.h"

#include <unistd.h>

static bool locate(const char *frame_path, char *path)
{
    return *frame_path && epd_path_format(path, NULL, "%s.vpp", frame_path) == EPD_OK;
}

/* Not synced: a power cut also resets the adapter. */
enum epd_status epd_vpp_mark_set(const char *frame_path, int pin, struct epd_error *err)
{
    char path[EPD_PATH_SIZE];
    if (!locate(frame_path, path))
        return EPD_OK;
    return epd_state_write(path, json_pack("{si si}", "format", EPD_STATE_FORMAT, "pin", pin),
                           false, err);
}

int epd_vpp_mark_find(const char *frame_path)
{
    char path[EPD_PATH_SIZE];
    json_t *object;
    if (!locate(frame_path, path) || epd_state_read(path, &object, NULL) != EPD_OK)
        return EPD_PIN_NONE;
    const json_int_t pin = json_integer_value(json_object_get(object, "pin"));
    json_decref(object);
    return pin >= EPD_FIRST_FREE_PIN && pin <= EPD_LAST_PIN ? (int)pin : EPD_PIN_NONE;
}

void epd_vpp_mark_remove(const char *frame_path)
{
    char path[EPD_PATH_SIZE];
    if (locate(frame_path, path))
        unlink(path);
}
