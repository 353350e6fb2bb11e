/* The VCOM that is stored for a panel or a unit. */
#include "state_file.h"

#include "epd/escape.h"

#include <dirent.h>
#include <errno.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

static enum epd_status read_calibration(struct epd_calibration *calibration, struct epd_error *err)
{
    json_t *object;
    EPD_TRY(epd_state_read(calibration->path, &object, err));
    const json_t *volts = json_object_get(object, "volts");
    calibration->volts = json_number_value(volts);
    calibration->found = json_is_number(volts);
    json_decref(object);
    if (!calibration->found)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s holds no voltage; store it again with \"epdctl vcom set\"",
                        calibration->path);
    return EPD_OK;
}

static bool is_for_serial(const char *path, const char *serial)
{
    json_t *object;
    if (epd_state_read(path, &object, NULL) != EPD_OK)
        return false;
    const bool is_equal = epd_identifier_equal(epd_json_string(object, "serial"), serial);
    json_decref(object);
    return is_equal;
}

/* Earlier versions named the file after the serial as it was typed, with a scanner's CR, a blank or
 * the "]" of a prefix, which show as "_" in the name. Replaces `path` with the newest such file, if
 * there is one. */
static bool find_untrimmed(const char *serial, char *path)
{
    char folder[EPD_PATH_SIZE], prefix[EPD_PATH_SIZE], other[EPD_PATH_SIZE];
    struct stat info, newest = { 0 };
    epd_path_folder(path, folder);
    const size_t prefix_length = strcspn(epd_path_name(path), "+") + 1;
    snprintf(prefix, sizeof prefix, "%s", epd_path_name(path));
    const char *readable = prefix + prefix_length + strspn(prefix + prefix_length, "_-");
    const size_t telling = MIN(strcspn(readable, "_-"), 16);

    DIR *dir = opendir(folder);
    for (const struct dirent *entry; dir && (entry = readdir(dir));) {
        const char *rest = entry->d_name + prefix_length;
        if (strncmp(entry->d_name, prefix, prefix_length) != 0 ||
            (!strchr(rest, '_') && strlen(serial) < EPD_READABLE_NAME_LENGTH) ||
            !memmem(rest, strlen(rest), readable, telling) ||
            epd_path_format(other, NULL, "%s/%s", folder, entry->d_name) != EPD_OK ||
            stat(other, &info) != 0 || info.st_mtime < newest.st_mtime ||
            !is_for_serial(other, serial))
            continue;
        newest = info;
        memcpy(path, other, sizeof other);
    }
    if (dir)
        closedir(dir);
    return newest.st_nlink;
}

/* Fills in `path` either way. */
static bool is_stored_in(const char *folder, const struct epd_unit *unit, char *path)
{
    struct stat info;
    if (epd_unit_path_in(folder, unit, "vcom", ".json", path, NULL) != EPD_OK)
        return false;
    if (stat(path, &info) == 0)
        return true;
    if (errno == ENOENT || errno == ENOTDIR)
        return unit->serial && find_untrimmed(unit->serial, path);
    epd_warn(
        unit->watcher,
        "any VCOM calibration in %s/vcom is ignored: %s; make that folder readable to this account",
        folder, strerror(errno));
    return false;
}

static void warn_of_sudo(const struct epd_unit *unit, const char *own_folder)
{
    const char *name = getenv("SUDO_USER");
    const struct passwd *user = name && *name ? getpwnam(name) : NULL;
    struct stat home, own;
    const char *own_home = getenv("HOME"), *chosen = getenv("XDG_STATE_HOME");
    const bool shares_home = user && own_home && stat(user->pw_dir, &home) == 0 &&
                             stat(own_home, &own) == 0 && home.st_dev == own.st_dev &&
                             home.st_ino == own.st_ino;
    if (name && *name && !shares_home && !(chosen && *chosen == '/'))
        epd_warn(unit->watcher,
                 "under sudo, VCOM calibrations come from %s, so any that the account %s has "
                 "stored is ignored; install the udev rule and leave out sudo, or use \"sudo -E\"",
                 own_folder, name);
}

static void warn_of_other_places(const struct epd_unit *unit)
{
    char folder[EPD_PATH_SIZE];
    struct epd_error cause;
    const char *chosen = getenv("XDG_STATE_HOME");
    if (epd_state_folder(NULL, folder, &cause) != EPD_OK) {
        epd_warn(unit->watcher, "any VCOM calibration of this account is ignored, as %s",
                 cause.message);
        return;
    }
    if (chosen && *chosen && *chosen != '/')
        epd_warn(unit->watcher,
                 "XDG_STATE_HOME is not an absolute path, so VCOM calibrations come from %s",
                 folder);
    warn_of_sudo(unit, folder);
}

enum epd_status epd_calibration_find(const struct epd_unit *unit,
                                     struct epd_calibration *calibration, struct epd_error *err)
{
    /* A rehearsal sees what the real run would, unless it has stored its own. */
    const char *const devices[] = { unit->device, "sim", NULL };
    const size_t device_count = epd_device_is_simulated(unit->device) ? EPD_COUNT(devices) : 1;
    *calibration = (struct epd_calibration){ 0 };
    warn_of_other_places(unit);
    for (int for_unit = unit->serial != NULL; for_unit >= 0; for_unit--) {
        struct epd_unit owner = *unit;
        owner.serial = for_unit ? unit->serial : NULL;
        for (size_t i = 0; i < device_count; i++) {
            char folder[EPD_PATH_SIZE];
            if (epd_state_folder(devices[i], folder, NULL) == EPD_OK &&
                is_stored_in(folder, &owner, calibration->path))
                return read_calibration(calibration, err);
        }
    }
    return EPD_OK;
}

enum epd_status epd_calibration_apply(const struct epd_unit *unit, const struct epd_chip *chip,
                                      struct epd_tuning *tuning, struct epd_error *err)
{
    struct epd_calibration calibration;
    EPD_TRY(epd_calibration_find(unit, &calibration, err));
    tuning->has_vcom = calibration.found;
    if (!calibration.found ||
        epd_chip_vcom_code(chip, calibration.volts, &tuning->vcom_code, err) == EPD_OK)
        return EPD_OK;
    epd_error_prefix(err, "the calibration in %s does not suit this panel: ", calibration.path);
    return EPD_ERR_INPUT;
}

enum epd_status epd_calibration_save(const struct epd_unit *unit,
                                     struct epd_calibration *calibration, struct epd_error *err)
{
    EPD_TRY(epd_unit_path(unit, "vcom", ".json", calibration->path, err));
    warn_of_other_places(unit);
    return epd_state_write(calibration->path,
                           json_pack("{si so so sf}", "format", EPD_STATE_FORMAT, "panel",
                                     epd_json_text(unit->panel), "serial",
                                     epd_json_text(unit->serial), "volts", calibration->volts),
                           true, err);
}

enum epd_status epd_calibration_remove(const struct epd_unit *unit,
                                       struct epd_calibration *calibration, struct epd_error *err)
{
    EPD_TRY(epd_unit_path(unit, "vcom", ".json", calibration->path, err));
    warn_of_other_places(unit);
    calibration->found = false;
    do {
        if (unlink(calibration->path) == 0)
            calibration->found = true;
        else if (errno != ENOENT)
            return epd_fail(err, EPD_ERR_INPUT,
                            "cannot remove %s: %s; check its folder's permissions",
                            calibration->path, strerror(errno));
    } while (unit->serial && find_untrimmed(unit->serial, calibration->path));
    return EPD_OK;
}
