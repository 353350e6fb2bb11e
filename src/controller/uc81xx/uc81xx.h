/* UltraChip's controllers and their relatives, after their datasheets. */
#ifndef EPD_CONTROLLER_UC81XX_UC81XX_H
#define EPD_CONTROLLER_UC81XX_UC81XX_H

#include "controller/family.h"

enum {
    UC_PANEL_SETTING = 0x00,
    UC_POWER_SETTING = 0x01,
    UC_POWER_OFF = 0x02,
    UC_POWER_ON = 0x04,
    UC_POWER_ON_MEASURE = 0x05,
    UC_DEEP_SLEEP = 0x07,
    UC_DATA_1 = 0x10,
    UC_DATA_STOP = 0x11,
    UC_REFRESH = 0x12,
    UC_DATA_2 = 0x13,
    /* The IL91874's three for a window, whose data begins with its place and size. */
    UC_WINDOW_DATA_1 = 0x14,
    UC_WINDOW_DATA_2 = 0x15,
    UC_WINDOW_REFRESH = 0x16,
    UC_AUTO_SEQUENCE = 0x17,
    UC_FIRST_LUT = 0x20,
    UC_WHITE_TO_WHITE_LUT = 0x21,
    UC_WHITE_TO_BLACK_LUT = 0x23,
    UC_BORDER_LUT = 0x25,
    UC_LUT_OPTIONS = 0x2a,
    UC_TWO_INK_OPTIONS = 0x2b,
    UC_FRAME_RATE = 0x30,
    UC_READ_TEMPERATURE = 0x40,
    UC_SELECT_SENSOR = 0x41,
    UC_READ_EXTERNAL_SENSOR = 0x43,
    UC_CHECK_GLASS = 0x44,
    UC_DATA_INTERVAL = 0x50,
    UC_CHECK_SUPPLY = 0x51,
    UC_RESOLUTION = 0x61,
    UC_START = 0x65,
    UC_READ_REVISION = 0x70,
    UC_READ_STATUS = 0x71,
    UC_SENSE_VCOM = 0x80,
    UC_READ_SENSED_VCOM = 0x81,
    UC_WRITE_VCOM = 0x82,
    UC_PARTIAL_WINDOW = 0x90,
    UC_PARTIAL_IN = 0x91,
    UC_PARTIAL_OUT = 0x92,
    UC_PROGRAM_MODE = 0xa0,
    UC_BURN = 0xa1,
    UC_READ_OTP = 0xa2,
    UC_CHOOSE_CHIPS = 0xa2, /* on a pair with one select */
    UC_CASCADE = 0xe0,
    UC_FORCE_TEMPERATURE = 0xe5,
};

enum { UC_CHECK_CODE = 0xa5 };

extern const struct epd_otp_map *const epd_uc_otp_maps[];

struct epd_table_choice epd_uc_table_choice(const struct epd_script *mode);
enum epd_status epd_uc_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                            const struct epd_watcher *watcher, struct epd_script *mode,
                            struct epd_error *err);

/* traffic.c */
unsigned epd_uc_follow(const struct epd_dialect *dialect, struct epd_chip_state *state,
                       const struct epd_step *command);
void epd_uc_store(struct epd_played_chip *chip, const struct epd_step *command, unsigned effects);
void epd_uc_show(struct epd_played_chip *chip);

/* sensors.c */
bool epd_uc_has_field(const struct epd_chip *chip, uint8_t opcode, const char *name);
/* Runs [init], and starts the booster if that does not. */
enum epd_status epd_uc_power_up(struct epd_controller *controller, struct epd_error *err);
/* For the commands that work before they answer. */
enum epd_status epd_uc_ask(struct epd_controller *controller, uint8_t opcode, uint8_t *reply,
                           unsigned size, struct epd_error *err);
enum epd_status epd_uc_read_lone_sensor(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err);
enum epd_status epd_uc_peek_temperature(struct epd_controller *controller,
                                        struct epd_temperature *temperature, struct epd_error *err);
enum epd_status epd_uc_read_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err);
enum epd_status epd_uc_read_status(struct epd_controller *controller, struct epd_readings *readings,
                                   struct epd_error *err);
enum epd_status epd_uc_measure_vcom(struct epd_controller *controller, uint8_t *code,
                                    struct epd_error *err);

/* revision.c */
/* The two UC8151s share descriptors. Takes the first two bytes of the answer to command 70. */
/* EPD_ERR_REFUSED unless the chip with this `title` could have given its answer. */
enum epd_status epd_uc_check_revision(struct epd_controller *controller, const char *title,
                                      struct epd_error *err);
bool epd_uc_is_uc8151d(const uint8_t *revision);
enum epd_status epd_uc_identify(struct epd_runner *runner, struct epd_identity *identity,
                                struct epd_error *err);

/* otp_maps.c */
bool epd_uc_is_reserved(const struct epd_chip *chip, size_t address);

/* otp_header.c and otp_waveforms.c */
enum epd_status epd_uc_decode_dump(const struct epd_chip *chip, struct epd_otp *otp,
                                   struct epd_error *err);
enum epd_status epd_uc_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err);

/* otp_read.c */
enum epd_status epd_uc_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                struct epd_error *err);
enum epd_status epd_uc_read_luts(struct epd_controller *controller,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err);
enum epd_status epd_uc_read_vcom(struct epd_controller *controller, struct epd_chip_vcom *vcom,
                                 struct epd_error *err);

/* otp_burn.c */
enum epd_status epd_uc_check_build(const struct epd_chip *chip, const struct epd_otp *dump,
                                   struct epd_error *err);
enum epd_status epd_uc_place_luts(const struct epd_chip *chip, const struct epd_otp_build *build,
                                  struct epd_otp *otp, struct epd_lut *kept, struct epd_error *err);
enum epd_status epd_uc_check_chip(struct epd_controller *controller, struct epd_error *err);
enum epd_status epd_uc_plan_burn(struct epd_controller *controller,
                                 const struct epd_burn_request *request, struct epd_burn_plan *plan,
                                 struct epd_error *err);

#endif
