/* What data cannot say about a chip family. */
#ifndef EPD_CONTROLLER_FAMILY_H
#define EPD_CONTROLLER_FAMILY_H

#include "epd/controller.h"

/* The first member of each family's own description of an OTP. */
struct epd_otp_map {
    const char *name;
    const struct epd_family *family;
};

struct epd_played_chip;

/* How a mode's pixels choose their tables, and which of its settings reach the refresh. */
struct epd_table_choice {
    uint8_t old_ram, new_ram;
    bool inverts_old, inverts_new;
    size_t first_lasting_step; /* a load from OTP undoes those before it */
};

/* The members from read_status on find the chip freshly reset and its read path proven. */
struct epd_family {
    const char *name;
    /* Bits, by enum epd_feature: what its chips can have, and what needs an OTP map. */
    unsigned features, features_with_map;
    const struct epd_otp_map *const *otp_maps; /* ended by NULL */
    bool may_detect_cracks;
    bool has_vcom_slot; /* a place in OTP for the unit's VCOM, apart from the waveforms */
    uint8_t status_opcode, vcom_opcode;
    bool (*is_status)(uint8_t answer);

    /* The model of its traffic, in its traffic.c. */
    const char *typical_controller;
    uint8_t cascade_bit;   /* marks the RAM commands for the second of two chips on one select */
    bool reads_while_busy; /* else a busy chip tells only its status */
    /* Returns the command's effects. */
    unsigned (*follow)(const struct epd_dialect *dialect, struct epd_chip_state *state,
                       const struct epd_step *command);
    /* Takes a command that is more than a setting. A `send` only marks its RAM. */
    void (*store)(struct epd_played_chip *chip, const struct epd_step *command, unsigned effects);
    /* Brings all of the chip's contents but the registers and the state up to date. */
    void (*show)(struct epd_played_chip *chip);

    struct epd_table_choice (*table_choice)(const struct epd_script *mode);
    enum epd_status (*tune)(const struct epd_chip *chip, const struct epd_tuning *tuning,
                            const struct epd_watcher *watcher, struct epd_script *mode,
                            struct epd_error *err);
    /* NULL where no read has several bytes under one pulse of CS. Sets the bus's read framing from
     * the VCOM register, whose value it puts back if it can, and says so in `is_restored`. */
    enum epd_status (*find_framing)(struct epd_runner *runner, bool *is_restored,
                                    struct epd_error *err);
    /* As epd_otp_decode_dump and epd_otp_find_luts. */
    enum epd_status (*decode_dump)(const struct epd_chip *chip, struct epd_otp *otp,
                                   struct epd_error *err);
    enum epd_status (*find_luts)(const struct epd_chip *chip, const struct epd_otp *otp,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err);
    /* For epd_otp_build: whether this dump can take waveforms at all, and then their placing.
     * `kept` gets each of them as the image holds it. */
    enum epd_status (*check_build)(const struct epd_chip *chip, const struct epd_otp *dump,
                                   struct epd_error *err);
    enum epd_status (*place_luts)(const struct epd_chip *chip, const struct epd_otp_build *build,
                                  struct epd_otp *otp, struct epd_lut *kept, struct epd_error *err);
    /* For a probe that had an answer to its status read; the chip is awake and idle. */
    enum epd_status (*identify)(struct epd_runner *runner, struct epd_identity *identity,
                                struct epd_error *err);
    enum epd_status (*peek_temperature)(struct epd_controller *controller,
                                        struct epd_temperature *temperature, struct epd_error *err);
    enum epd_status (*read_status)(struct epd_controller *controller, struct epd_readings *readings,
                                   struct epd_error *err);
    enum epd_status (*read_temperature)(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err);
    enum epd_status (*test_ram)(struct epd_controller *controller, size_t *bad_bytes,
                                struct epd_error *err);
    enum epd_status (*read_vcom)(struct epd_controller *controller, struct epd_chip_vcom *vcom,
                                 struct epd_error *err);
    enum epd_status (*measure_vcom)(struct epd_controller *controller, uint8_t *code,
                                    struct epd_error *err);
    enum epd_status (*read_otp)(struct epd_controller *controller, struct epd_otp *otp,
                                struct epd_error *err);
    enum epd_status (*read_otp_waveforms)(struct epd_controller *controller, struct epd_otp *otp,
                                          struct epd_error *err);
    enum epd_status (*read_luts)(struct epd_controller *controller,
                                 const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                 size_t count, struct epd_error *err);
    /* Whether a byte of the OTP is the maker's, and need not read back. NULL: none is. */
    bool (*is_reserved)(const struct epd_chip *chip, size_t address);
    /* By harmless means: EPD_ERR_REFUSED if the chip is not the one that is named. */
    enum epd_status (*check_chip)(struct epd_controller *controller, struct epd_error *err);
    /* For an `expect` step that failed between two burns: what the OTP now holds, and how to go on.
     * NULL if no plan has such a step. */
    enum epd_status (*explain_halt)(const struct epd_chip *chip, const struct epd_burn_plan *plan,
                                    const struct epd_otp *found, struct epd_error *err);
    /* Finds `expected` a copy of `before`. */
    enum epd_status (*plan_burn)(struct epd_controller *controller,
                                 const struct epd_burn_request *request, struct epd_burn_plan *plan,
                                 struct epd_error *err);
};

extern const struct epd_family epd_family_ssd16xx, epd_family_uc81xx;

/* One step, past the burn guard and noted in the chip's state. */
enum epd_status epd_controller_step(struct epd_controller *controller, struct epd_step step,
                                    struct epd_error *err);
struct epd_step epd_step_delay_ms(unsigned duration_ms);
/* A command, and the wait for the work that it starts. A zero deadline is the panel's. */
enum epd_status epd_controller_perform(struct epd_controller *controller, struct epd_step command,
                                       unsigned deadline_ms, struct epd_error *err);
/* The same for VCOM sensing, which is believed only if BUSY lasted. */
enum epd_status epd_controller_sense(struct epd_controller *controller, struct epd_step command,
                                     struct epd_error *err);
/* A `read` or `fetch` step. */
enum epd_status epd_controller_read_once(struct epd_controller *controller, struct epd_step step,
                                         uint8_t *reply, struct epd_error *err);
/* Reads twice: answers that differ are EPD_ERR_PANEL. */
enum epd_status epd_controller_read(struct epd_controller *controller, uint8_t opcode,
                                    uint8_t *reply, size_t size, struct epd_error *err);
enum epd_status epd_check_same_answer(uint8_t opcode, const uint8_t *first, const uint8_t *second,
                                      size_t size, struct epd_error *err);
/* Whether a line that nobody drives could have given these bytes. */
bool epd_answer_is_silence(const uint8_t *bytes, size_t size);
/* EPD_ERR_PANEL unless the byte is one that this family can give. */
enum epd_status epd_controller_read_status_byte(struct epd_controller *controller, uint8_t *status,
                                                struct epd_error *err);
enum epd_status epd_controller_fail_silent(const struct epd_controller *controller, uint8_t opcode,
                                           uint8_t answer, struct epd_error *err);
enum epd_status epd_controller_prove_reads(struct epd_controller *controller,
                                           struct epd_error *err);
/* Whether the chip must be asked for its 3-wire framing before a read of several bytes. */
bool epd_controller_lacks_framing(const struct epd_controller *controller);
/* After the booster was started: EPD_ERR_PANEL unless BUSY has ever shown work and its end. */
enum epd_status epd_controller_require_busy(struct epd_controller *controller,
                                            struct epd_error *err);
/* Sets `is_idle` only if BUSY showed that the chip is ready for a command. */
enum epd_status epd_controller_let_work_end(struct epd_controller *controller, bool *is_idle,
                                            struct epd_error *err);
/* As epd_controller_run, on every chip that is awake, whichever a script last selected. */
enum epd_status epd_controller_run_on_all(struct epd_controller *controller,
                                          const struct epd_script *script, struct epd_error *err);
/* Requires the feature, wakes the chip and proves the read path. */
enum epd_status epd_controller_begin(struct epd_controller *controller, enum epd_feature feature,
                                     struct epd_error *err);

/* A command of a mode is put in the place of its last namesake in steps `first` to `*end`, or else
 * inserted at `*end`, which then moves on. */
void epd_mode_put(struct epd_script *mode, size_t first, size_t *end, struct epd_step command);
/* Does so for the tuning's LUT and VCOM. */
void epd_mode_put_tuning(const struct epd_chip *chip, const struct epd_tuning *tuning,
                         struct epd_script *mode, size_t first, size_t *end);
enum epd_status epd_fail_fixed_waveform(struct epd_error *err);
/* The register that passes commands through to a waveform flash, or NULL. */
const struct epd_register *epd_chip_flash_access(const struct epd_chip *chip);
bool epd_flash_is_open_after(const struct epd_chip *chip, bool is_open,
                             const struct epd_step *step);

void epd_plan_add_caveat(struct epd_burn_plan *plan, const char *format, ...) EPD_PRINTF(2, 3);
/* Sets the old and the new value to the digests of two whole images. */
void epd_plan_name_images(struct epd_burn_plan *plan);
/* The format says what gave it away. */
enum epd_status epd_fail_other_chip(const struct epd_chip *chip, struct epd_error *err,
                                    const char *format, ...) EPD_PRINTF(3, 4);
enum epd_status epd_fail_missing_setting(const struct epd_ranged_lut *range, uint8_t opcode,
                                         struct epd_error *err);
/* Refuses what nobody can want in OTP: a waveform without frames, or an overlong one. */
enum epd_status epd_check_stored_lut(const struct epd_lut *lut, struct epd_error *err);
enum epd_status epd_fail_no_sensor(bool external, struct epd_error *err);

#endif
