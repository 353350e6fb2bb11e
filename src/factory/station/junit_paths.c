/* Where a station keeps the JUnit report of each unit. */
#include "epd/station.h"

#include "epd/escape.h"

#include <string.h>

static const char extension[] = ".xml";

static bool is_plain(const char *serial)
{
    enum { LONGEST = 100 };
    static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.";
    return !serial[strspn(serial, plain)] && !strchr(".-", *serial) && strlen(serial) <= LONGEST;
}

enum epd_status epd_station_junit_path(const char *place, const char *serial, char *path,
                                       struct epd_error *err)
{
    const bool is_stem = epd_path_has_extension(place, extension);
    struct epd_buffer name = { 0 };
    if (is_plain(serial))
        epd_buffer_printf(&name, "%s", serial);
    else
        epd_escape_file_name(&name, serial);
    enum epd_status status = epd_buffer_check(&name, err);
    if (status == EPD_OK)
        status = epd_path_format(path, err, "%.*s%c%s%s",
                                 (int)(strlen(place) - (is_stem ? strlen(extension) : 0)), place,
                                 is_stem ? '-' : '/', epd_buffer_text(&name), extension);
    epd_buffer_free(&name);
    return status;
}

enum epd_status epd_station_junit_prepare(const char *place, struct epd_error *err)
{
    char sample[EPD_PATH_SIZE], folder[EPD_PATH_SIZE];
    EPD_TRY(epd_station_junit_path(place, "SERIAL", sample, err));
    epd_path_folder(sample, folder);
    EPD_TRY(epd_folder_create(folder, err));
    return epd_file_check_writable(sample, err);
}
