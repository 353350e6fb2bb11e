/* Solomon's controllers and their relatives. Section numbers are the SSD1680 datasheet's. */
#ifndef EPD_CONTROLLER_SSD16XX_SSD16XX_H
#define EPD_CONTROLLER_SSD16XX_SSD16XX_H

#include "controller/family.h"

enum {
    SSD_DRIVER_OUTPUT = 0x01,
    SSD_GATE_VOLTAGE = 0x03,
    SSD_SOURCE_VOLTAGE = 0x04,
    SSD_DEEP_SLEEP = 0x10,
    SSD_ENTRY_MODE = 0x11,
    SSD_SOFT_RESET = 0x12,
    SSD_DETECT_HV = 0x14,
    SSD_DETECT_SUPPLY = 0x15,
    SSD_SELECT_SENSOR = 0x18,
    SSD_WRITE_TEMPERATURE = 0x1a,
    SSD_READ_TEMPERATURE = 0x1b,
    SSD_ACTIVATE = 0x20,
    SSD_RAM_OPTIONS = 0x21,
    SSD_UPDATE_CONTROL = 0x22,
    SSD_WRITE_NEW_RAM = 0x24,
    SSD_WRITE_OLD_RAM = 0x26,
    SSD_READ_RAM = 0x27,
    SSD_SENSE_VCOM = 0x28,
    SSD_SENSE_DURATION = 0x29,
    SSD_BURN_VCOM = 0x2a,
    SSD_WRITE_VCOM = 0x2c,
    SSD_READ_OPTIONS = 0x2d,
    SSD_READ_USER_ID = 0x2e,
    SSD_READ_STATUS = 0x2f,
    SSD_BURN_WAVEFORMS = 0x30,
    SSD_LOAD_WAVEFORMS = 0x31,
    SSD_WRITE_LUT = 0x32,
    SSD_READ_LUT = 0x33,
    SSD_BURN_OPTIONS = 0x36,
    SSD_WRITE_OPTIONS = 0x37,
    SSD_WRITE_USER_ID = 0x38,
    SSD_PROGRAM_MODE = 0x39,
    SSD_DUMMY_LINES = 0x3a,
    SSD_GATE_TIME = 0x3b,
    SSD_END_OPTION = 0x3f,
    SSD_SELECT_READ_RAM = 0x41,
    SSD_X_WINDOW = 0x44,
    SSD_Y_WINDOW = 0x45,
    SSD_FILL_OLD_RAM = 0x46,
    SSD_FILL_NEW_RAM = 0x47,
    SSD_X_COUNTER = 0x4e,
    SSD_Y_COUNTER = 0x4f,
    SSD_ANALOG_CONTROL = 0x74,
    SSD_DIGITAL_CONTROL = 0x7e,
    SSD_NO_OPERATION = 0x7f,
    SSD_END_OF_FRAME = 0xff,
    SSD_FOR_SECOND_CHIP = 0x80,
};

enum { SSD_STATUS_CHIP_ID = 0x03 };

/* In the first byte of ram-options. */
enum { SSD_INVERT_NEW = 0x08, SSD_INVERT_OLD = 0x80 };

/* Bits of entry-mode. */
enum { SSD_X_RISES = 0x01, SSD_Y_RISES = 0x02, SSD_Y_FIRST = 0x04 };

/* The stages of an activation, which run from the high bit down. */
enum {
    SSD_CLOCK_ON = 0x80,
    SSD_ANALOG_ON = 0x40,
    SSD_MEASURE = 0x20,
    SSD_LOAD_LUT = 0x10,
    SSD_MODE_2 = 0x08,
    SSD_DISPLAY = 0x04,
    SSD_ANALOG_OFF = 0x02,
    SSD_CLOCK_OFF = 0x01,
    SSD_ALL_STAGES = 0xff, /* after a reset */
    SSD_LOAD = SSD_CLOCK_ON | SSD_LOAD_LUT | SSD_CLOCK_OFF,
};

enum { SSD_INTERNAL_SENSOR = 0x80, SSD_EXTERNAL_SENSOR = 0x48 };

/* The answer to 2D: the slot selection, the VCOM register, a bit for each waveform that is set for
 * mode 2, and the waveform version. An OTP image is that answer, then the user ID. */
enum { SSD_SELECTION_AT, SSD_VCOM_AT, SSD_MODE_BITS_AT, SSD_MOST_OPTION_BYTES = 11 };
enum { SSD_SPARE_VCOM = 0x80, SSD_SOFT_RESET_MS = 10 };

/* -1.9 V: a code for tests of the VCOM register, and no harm to a panel. */
enum { SSD_VCOM_MARKER = 0x4c };

/* The bytes of a stored waveform that belong to one command. */
struct epd_ssd_part {
    uint8_t opcode, size;
};

/* What a chip's datasheet says about its OTP, and about the commands that reach it. */
struct epd_ssd_map {
    struct epd_otp_map base;
    const char *chip;
    unsigned mode_bytes, version_bytes;
    bool has_spare_vcom;
    /* No sensor, user ID or internal programming voltage; 14 takes no byte; 74 and 7E are needed.
     */
    bool is_early;
    bool has_whole_degrees; /* one byte in 1A, 1B and each end of a range */
    bool reads_lut_register;
    /* The waveform OTP is `set_count` sets, then a temperature range for each. */
    unsigned set_count, set_bytes;
    struct epd_ssd_part parts[7]; /* ended by a size of 0 */
    unsigned ram_row_bytes, ram_rows;
};

/* maps.c */
extern const struct epd_otp_map *const epd_ssd_maps[];
/* The SSD1680's, for a descriptor that names none. */
const struct epd_ssd_map *epd_ssd_map_of(const struct epd_chip *chip);
size_t epd_ssd_option_bytes(const struct epd_ssd_map *map);
size_t epd_ssd_range_at(const struct epd_ssd_map *map, size_t set);
size_t epd_ssd_waveform_otp_bytes(const struct epd_ssd_map *map);
/* The chip whose number a factory has put into this user ID, or NULL. */
const char *epd_ssd_chip_in_user_id(const uint8_t *id);

/* traffic.c */
unsigned epd_ssd_follow(const struct epd_dialect *dialect, struct epd_chip_state *state,
                        const struct epd_step *command);
void epd_ssd_store(struct epd_played_chip *chip, const struct epd_step *command, unsigned effects);
void epd_ssd_show(struct epd_played_chip *chip);

/* activation.c */
/* Inserts an activation and its wait at `*index`, which moves on. */
void epd_ssd_insert_activation(const struct epd_chip *chip, uint8_t stages,
                               struct epd_script *script, size_t *index);
enum epd_status epd_ssd_activate(struct epd_controller *controller, uint8_t stages,
                                 struct epd_error *err);
/* Measures, and loads the waveform for that temperature. */
enum epd_status epd_ssd_measure_and_load(struct epd_controller *controller, uint8_t sensor,
                                         struct epd_error *err);
/* Fills two bytes, and returns how many of them the chip takes. */
size_t epd_ssd_encode_temperature(const struct epd_chip *chip, double celsius, uint8_t *bytes);
enum epd_status epd_ssd_write_temperature(struct epd_controller *controller, double celsius,
                                          struct epd_error *err);

/* tuning.c */
struct epd_table_choice epd_ssd_table_choice(const struct epd_script *mode);
enum epd_status epd_ssd_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                             const struct epd_watcher *watcher, struct epd_script *mode,
                             struct epd_error *err);

/* identify.c */
enum epd_status epd_ssd_find_framing(struct epd_runner *runner, bool *is_restored,
                                     struct epd_error *err);
enum epd_status epd_ssd_identify(struct epd_runner *runner, struct epd_identity *identity,
                                 struct epd_error *err);

/* ram.c */
/* The datasheet has one dummy byte before RAM data; drivers in use drop none, or two. */
enum { SSD_MOST_DUMMY_BYTES = 2 };

void epd_ssd_add_window(const struct epd_chip *chip, unsigned row_bytes, unsigned rows,
                        struct epd_script *script);
void epd_ssd_add_rewind(const struct epd_chip *chip, struct epd_script *script);
/* Overwrites the start of RAM 24 to find out. */
enum epd_status epd_ssd_count_dummies(struct epd_controller *controller, size_t *dummies,
                                      struct epd_error *err);
/* Differs from its neighbours and from the rows above and below. */
void epd_ssd_fill_pattern(uint8_t *bytes, size_t size, uint8_t flip);
enum epd_status epd_ssd_test_ram(struct epd_controller *controller, size_t *bad_bytes,
                                 struct epd_error *err);
/* Whether a window of at most EPD_MAX_OTP_BYTES reads back as it was written. */
enum epd_status epd_ssd_try_ram(struct epd_controller *controller, unsigned row_bytes,
                                unsigned rows, bool *holds, struct epd_error *err);
/* Brings the waveform OTP into RAM by command 31, and from there into `bytes`. */
enum epd_status epd_ssd_fetch_waveform_otp(struct epd_controller *controller, uint8_t *bytes,
                                           struct epd_error *err);

/* options.c */
/* Fills SSD_MOST_OPTION_BYTES at most. */
enum epd_status epd_ssd_read_options(struct epd_controller *controller, uint8_t *options,
                                     struct epd_error *err);
enum epd_status epd_ssd_read_vcom_register(struct epd_controller *controller, uint8_t *code,
                                           struct epd_error *err);
/* Command 36 has selected the spare slot, and 2A never filled it. */
bool epd_ssd_is_half_burnt(const uint8_t *options);
/* Whether that set of the waveform OTP serves display mode 2, the partial refresh. */
bool epd_ssd_is_partial_set(const uint8_t *options, size_t set);
bool epd_ssd_waveforms_have_vcom(const struct epd_ssd_map *map);
enum epd_status epd_ssd_read_vcom(struct epd_controller *controller, struct epd_chip_vcom *vcom,
                                  struct epd_error *err);
enum epd_status epd_ssd_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                 struct epd_error *err);
/* The chip that the image's user ID names, or NULL if it names none or this one. */
const char *epd_ssd_other_chip_in_image(const struct epd_chip *chip, const uint8_t *image);
/* For a saved OTP image; any other size is EPD_ERR_INPUT. */
enum epd_status epd_ssd_decode_image(const struct epd_chip *chip, struct epd_otp *otp,
                                     struct epd_error *err);

/* waveforms.c */
/* A waveform serves above the first temperature, and up to the second. */
struct epd_ssd_range {
    double above, up_to;
};

struct epd_ssd_range epd_ssd_range_of(const struct epd_ssd_map *map, const uint8_t *otp,
                                      size_t set);
bool epd_ssd_set_serves(const struct epd_ssd_map *map, const uint8_t *otp, size_t set,
                        double celsius);
enum epd_status epd_ssd_take_set(const struct epd_chip *chip, const uint8_t *otp, size_t set,
                                 struct epd_lut *lut, struct epd_error *err);
enum epd_status epd_ssd_read_otp_waveforms(struct epd_controller *controller, struct epd_otp *otp,
                                           struct epd_error *err);
enum epd_status epd_ssd_decode_waveforms(const struct epd_chip *chip, struct epd_otp *otp,
                                         struct epd_error *err);
enum epd_status epd_ssd_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err);
enum epd_status epd_ssd_read_luts(struct epd_controller *controller,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err);

/* chip_check.c */
enum epd_status epd_ssd_check_chip(struct epd_controller *controller, struct epd_error *err);

/* burn_steps.c. A burn is start, supply, one or more burns, and end. */
/* Unless the chip's [reset] has one. */
void epd_ssd_add_soft_reset(const struct epd_chip *chip, struct epd_script *script);
void epd_ssd_add_start(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script);
void epd_ssd_add_supply(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script);
void epd_ssd_add_burn(const struct epd_chip *chip, uint8_t opcode, struct epd_script *script);
void epd_ssd_add_end(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script);
/* A read, which must give `count` bytes of value under the mask that follows them. */
void epd_ssd_add_check(uint8_t opcode, const uint8_t *value_and_mask, unsigned count,
                       struct epd_script *script);

/* waveform_image.c */
enum epd_status epd_ssd_check_build(const struct epd_chip *chip, const struct epd_otp *dump,
                                    struct epd_error *err);
enum epd_status epd_ssd_place_luts(const struct epd_chip *chip, const struct epd_otp_build *build,
                                   struct epd_otp *otp, struct epd_lut *kept,
                                   struct epd_error *err);

/* waveform_burn.c */
enum epd_status epd_ssd_plan_waveform_burn(struct epd_controller *controller,
                                           const struct epd_burn_request *request,
                                           struct epd_burn_plan *plan, struct epd_error *err);

/* il3895.c */
enum epd_status epd_ssd_read_tout_status(struct epd_controller *controller,
                                         struct epd_readings *readings, struct epd_error *err);
enum epd_status epd_ssd_check_mute_chip(struct epd_controller *controller, struct epd_error *err);
void epd_ssd_plan_unverified_burn(const struct epd_controller *controller,
                                  const struct epd_burn_request *request,
                                  struct epd_burn_plan *plan);

/* burn_plan.c */
enum epd_status epd_ssd_explain_halt(const struct epd_chip *chip, const struct epd_burn_plan *plan,
                                     const struct epd_otp *found, struct epd_error *err);
enum epd_status epd_ssd_plan_burn(struct epd_controller *controller,
                                  const struct epd_burn_request *request,
                                  struct epd_burn_plan *plan, struct epd_error *err);

#endif
