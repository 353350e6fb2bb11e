/* Talks to one controller, knows what state it left it in, and brings it to rest. */
#ifndef EPD_CONTROLLER_H
#define EPD_CONTROLLER_H

#include "epd/meaning.h"
#include "epd/readings.h"

/* The owner sets `chip` and the runner's settings, and zeroes the rest. */
struct epd_controller {
    const struct epd_chip *chip;
    struct epd_runner runner;
    bool may_burn;          /* without it, a step that burns is EPD_ERR_REFUSED */
    bool stays_awake;       /* between commands: no reset while it is awake, and no sleep */
    bool must_warn_of_pair; /* cleared once the user has heard that reads cover one chip of two */

    /* On a pair, `state` is asleep once both chips are, and has either's voltage. */
    struct epd_chip_state state, state_of_chip[2];
    bool needs_power_down, vpp_on, wire_is_tested, reads_are_proven;
    bool flash_is_open; /* commands go to the waveform flash, not to the chip */
    bool otp_has_dummy; /* as found, where the datasheets disagree */
    uint64_t last_deadline_us;
};

/* Runs a user's or a descriptor's steps; answers to reads go to the watcher. */
enum epd_status epd_controller_run(struct epd_controller *controller,
                                   const struct epd_script *script, struct epd_error *err);
/* Wakes the chip by its [reset] sequence. */
enum epd_status epd_controller_wake(struct epd_controller *controller, struct epd_error *err);
/* Lets running work end, turns the booster off, sleeps the chip and leaves RST high, whatever went
 * wrong before. Does nothing if nothing was sent since the last time. */
enum epd_status epd_controller_power_down(struct epd_controller *controller, struct epd_error *err);
/* The same, but a chip that is well stays awake and keeps its registers. */
enum epd_status epd_controller_stand_by(struct epd_controller *controller, struct epd_error *err);

/* The rest check that the chip can do it, wake it, and prove the read path before they trust it.
 * The caller powers down afterwards. */

/* Has the readings "hv_ready", "supply_low" and "glass_broken", each if the chip can tell. */
enum epd_status epd_controller_read_status(struct epd_controller *controller,
                                           struct epd_readings *readings, struct epd_error *err);

struct epd_temperature {
    double celsius;
    uint8_t raw[2];
    bool has_one_byte; /* the sensor gives no second */
};

enum epd_status epd_controller_read_temperature(struct epd_controller *controller, bool external,
                                                struct epd_temperature *temperature,
                                                struct epd_error *err);
/* Right after a refresh, and without waking: EPD_ERR_UNSUPPORTED unless it has one at hand. */
enum epd_status epd_controller_peek_temperature(struct epd_controller *controller,
                                                struct epd_temperature *temperature,
                                                struct epd_error *err);

/* Writes patterns to both RAMs and counts the bytes that come back wrong. */
enum epd_status epd_controller_test_ram(struct epd_controller *controller, size_t *bad_bytes,
                                        struct epd_error *err);

/* The VCOM codes in OTP. A successful read gives at least one of them. */
struct epd_chip_vcom {
    bool is_stored, has_waveform;
    uint8_t stored_code;   /* in the VCOM slot */
    uint8_t waveform_code; /* of the waveform for today's temperature */
};

enum epd_status epd_controller_read_vcom(struct epd_controller *controller,
                                         struct epd_chip_vcom *vcom, struct epd_error *err);
enum epd_status epd_controller_measure_vcom(struct epd_controller *controller, uint8_t *code,
                                            struct epd_error *err);

enum { EPD_MAX_OTP_BYTES = 6144, EPD_USER_ID_BYTES = 10 };

struct epd_otp {
    size_t size;
    uint8_t bytes[EPD_MAX_OTP_BYTES];
    struct epd_readings readings;
};

enum epd_status epd_controller_read_otp(struct epd_controller *controller, struct epd_otp *otp,
                                        struct epd_error *err);

enum epd_status epd_controller_read_otp_waveforms(struct epd_controller *controller,
                                                  struct epd_otp *otp, struct epd_error *err);

struct epd_lut_query {
    bool partial;
    bool wants_settings; /* worth a read of the whole OTP, where only that gives the voltages */
    unsigned otp_base,
        otp_stride; /* where a guessed layout begins and repeats; 0: the usual guess */
};

struct epd_lut_sample {
    double celsius; /* set by the caller */
    bool found;     /* false: the chip has no waveform for that temperature */
    bool is_guess;
    struct epd_lut lut;
};

enum epd_status epd_controller_read_luts(struct epd_controller *controller,
                                         const struct epd_lut_query *query,
                                         struct epd_lut_sample *samples, size_t count,
                                         struct epd_error *err);

/* These two take a saved dump, of which the caller sets `size` and `bytes`. One that cannot have
 * come from this chip is EPD_ERR_INPUT. */
enum epd_status epd_otp_decode_dump(const struct epd_chip *chip, struct epd_otp *otp,
                                    struct epd_error *err);
enum epd_status epd_otp_find_luts(const struct epd_chip *chip, const struct epd_otp *otp,
                                  const struct epd_lut_query *query, struct epd_lut_sample *samples,
                                  size_t count, struct epd_error *err);

struct epd_otp_build {
    struct epd_ranged_lut *waveforms; /* `heading.file` names each in messages */
    size_t count;
    bool is_forced; /* only warns of illegal voltages, imbalance and gaps to the dump's ranges */
    const struct epd_watcher *watcher;
};

/* Turns a dump into an image that a burn can make of it, in which the new waveforms serve their
 * ranges and the old ones the rest. Sorts and completes the waveforms. */
enum epd_status epd_otp_build(const struct epd_chip *chip, const struct epd_otp_build *build,
                              struct epd_otp *otp, struct epd_error *err);

enum epd_vpp { EPD_VPP_INTERNAL, EPD_VPP_EXTERNAL };

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_vpp_names[];

struct epd_burn_request {
    enum epd_feature target; /* EPD_CAN_VCOM_PROGRAM or a later one */
    const uint8_t *bytes;
    size_t size;
    enum epd_vpp vpp;
    bool is_forced; /* allows an image that leaves the chip without a sound waveform */
    /* For a chip that cannot be read, and so cannot say which VCOM slot is free. */
    bool is_unverified, wants_spare;
};

/* Whether loading a waveform from OTP replaces the VCOM that a burn stores. */
enum epd_override { EPD_OVERRIDE_UNKNOWN, EPD_OVERRIDE_NO, EPD_OVERRIDE_YES };

/* Starts zeroed; the caller frees `script`, which is empty if the chip has the value already. */
struct epd_burn_plan {
    enum epd_feature target;
    bool is_unverified; /* then the two images are empty */
    struct epd_otp before, expected;
    struct epd_script script;
    size_t harmless_steps; /* the script's first, which bring an image into the chip and check it */
    char old_value[96], new_value[96];
    char caveat[1024];
    enum epd_override overridden_by_waveform;
};

/* Burns nothing. A burn that cannot succeed is EPD_ERR_REFUSED. */
enum epd_status epd_controller_plan_burn(struct epd_controller *controller,
                                         const struct epd_burn_request *request,
                                         struct epd_burn_plan *plan, struct epd_error *err);
/* Checks the chip and its OTP again, as consent may have taken long enough to change the panel. */
enum epd_status epd_controller_ready_burn(struct epd_controller *controller,
                                          const struct epd_burn_plan *plan, struct epd_error *err);
/* What to do about a burn whose outcome is unknown. */
const char *epd_plan_remedy(const struct epd_burn_plan *plan);
/* Right after that: burns once, resets and reads back. EPD_ERR_VERIFY on a mismatch. No signal
 * stops it. */
enum epd_status epd_controller_burn(struct epd_controller *controller,
                                    const struct epd_burn_plan *plan, struct epd_error *err);

enum epd_finding { EPD_UNCONFIRMED, EPD_WORKS, EPD_FAULTY };

/* What a chip says about itself. Starts zeroed. */
struct epd_identity {
    const char *chip;  /* as a `chip` line spells it, or NULL if the answers do not tell */
    bool is_inferred;  /* no datasheet gives that meaning to the answers */
    const char *basis; /* which answer told, as in "its user ID" */
    struct epd_readings readings;
};

enum epd_swap { EPD_SWAP_NONE, EPD_SWAP_DC_CS, EPD_SWAP_CLK_DIN, EPD_SWAP_BUSY_RST };

struct epd_probe {
    enum epd_swap swap; /* two wires that were shown to be in each other's place */
    bool may_read, is_noisy;
    enum epd_finding read_wire, busy_wire, reset_wire;
    bool idles_high;                 /* BUSY after a reset */
    const struct epd_family *family; /* NULL: nothing showed that a panel is there */
    bool answered;                   /* a status read gave `status` */
    uint8_t status;
    struct epd_identity identity;
};

/* Needs no chip. Sends only reads, resets and sleep commands, and powers nothing. A `limit_hz` that
 * is not 0 may lower its clock. */
enum epd_status epd_probe_run(struct epd_runner *runner, unsigned limit_hz, struct epd_probe *probe,
                              struct epd_error *err);
/* Whether a panel with this chip could have behaved so. */
bool epd_probe_allows(const struct epd_probe *probe, const struct epd_chip *chip);

#endif
