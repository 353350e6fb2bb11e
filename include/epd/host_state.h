/* What the host keeps between runs: calibrations and OTP backups. Failures are EPD_ERR_INPUT.
 * What a simulated run stores never reaches a real panel. */
#ifndef EPD_HOST_STATE_H
#define EPD_HOST_STATE_H

#include "epd/controller.h"
#include "epd/model.h"

enum { EPD_MAX_SERIAL_BYTES = 256, EPD_IDENTIFIER_SIZE = EPD_MAX_SERIAL_BYTES + 1 };

/* Finds a unit's serial or a station's name, without blanks or a scanner's symbology prefix. */
const char *epd_identifier_find(const char *typed, size_t *length);
bool epd_identifier_equal(const char *one, const char *other);
/* Fills EPD_IDENTIFIER_SIZE bytes with it. */
enum epd_status epd_identifier_take(const char *typed, bool allows_controls, char *identifier,
                                    struct epd_error *err);

/* Fills EPD_PATH_SIZE bytes: the DIR of sim:DIR, or else a folder under $XDG_STATE_HOME. */
enum epd_status epd_state_folder(const char *device, char *path, struct epd_error *err);

/* `device` and `serial` may be NULL. */
struct epd_unit {
    const char *device, *panel, *serial;
    const struct epd_watcher *watcher; /* told of a calibration that may be out of reach */
};

struct epd_calibration {
    bool found;
    double volts;
    char path[EPD_PATH_SIZE];
};

/* The unit's own, or else the panel's. A damaged one is an error, never passed over. */
enum epd_status epd_calibration_find(const struct epd_unit *unit,
                                     struct epd_calibration *calibration, struct epd_error *err);
/* Sets the tuning's VCOM from that calibration, if there is one. */
enum epd_status epd_calibration_apply(const struct epd_unit *unit, const struct epd_chip *chip,
                                      struct epd_tuning *tuning, struct epd_error *err);
/* These two fill in the path. */
enum epd_status epd_calibration_save(const struct epd_unit *unit,
                                     struct epd_calibration *calibration, struct epd_error *err);
enum epd_status epd_calibration_remove(const struct epd_unit *unit,
                                       struct epd_calibration *calibration, struct epd_error *err);

/* On the disk before it returns, under a new name, which fills EPD_PATH_SIZE bytes. */
enum epd_status epd_backup_save(const struct epd_unit *unit, const struct epd_otp *otp, char *path,
                                struct epd_error *err);
/* Whether a backup of this unit shows a blank VCOM slot. Unreadable ones are passed over. */
bool epd_backup_shows_blank_vcom(const struct epd_unit *unit, const struct epd_chip *chip);

#endif
