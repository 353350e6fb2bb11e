/* What a descriptor says about a controller. */
#ifndef EPD_CHIP_H
#define EPD_CHIP_H

#include "epd/legal_values.h"
#include "epd/lut.h"
#include "epd/runner.h"

enum epd_feature {
    EPD_CAN_STATUS,
    EPD_CAN_TEMP,
    EPD_CAN_FORCE_TEMP,
    EPD_CAN_RAM_READ,
    EPD_CAN_LUT_READ,
    EPD_CAN_OTP_READ,
    EPD_CAN_OTP_WAVEFORMS,
    EPD_CAN_VCOM_READ,
    EPD_CAN_VCOM_MEASURE,
    EPD_CAN_VCOM_PROGRAM,
    EPD_CAN_USER_ID,
    EPD_CAN_OTP_PROGRAM,
    EPD_CAN_WAVEFORM_PROGRAM,
    EPD_FEATURE_COUNT,
};

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_feature_names[];

/* A straight line from code to volts. A zero step means that no source gives one. */
struct epd_vcom_scale {
    double volts_at_zero, volts_per_code;
    uint8_t least, most;
    /* Where a datasheet's codes stray from the line: each stands for the nearest tenth of a volt,
     * and no other may be burnt. */
    struct epd_code_list listed;
};

/* Above it, the byte has a bit that selects another waveform. */
enum { EPD_MAX_HOST_CELSIUS = 63 };

enum { EPD_ROOM_CELSIUS = 25 };

/* Of a chip that is always told the temperature: the command, and what the modes claim in it. */
struct epd_host_temperature {
    bool is_needed;
    uint8_t opcode;
    unsigned celsius;
};

struct epd_family;
struct epd_otp_map;

struct epd_chip {
    const char *name;
    const struct epd_family *family;
    struct epd_spi spi;
    struct epd_busy_line busy;
    bool busy_when_off; /* BUSY rests at its busy level while the booster is off */
    bool may_rest_busy; /* or it may, from a power-off command on */
    unsigned fastest_hz, shortest_reset_us; /* the limits for other hosts; 0 if not stated */
    struct epd_registers registers;
    struct epd_legal_values legal;
    bool burns[256];
    bool refreshes[256]; /* a mode's `refresh` step has this opcode */
    bool has_glass_loop; /* a source says that the glass has the wire that a break check needs */
    bool answers_on_tout, burns_unverified;
    bool can[EPD_FEATURE_COUNT];
    const char *why_not[EPD_FEATURE_COUNT]; /* NULL: no source documents it */
    struct epd_host_temperature host_temperature;
    struct epd_vcom_scale vcom;
    unsigned celsius_per_step; /* 0: the family's usual scale; else the low nibble counts steps */
    const struct epd_lut_layout *lut_layout;
    bool
        prefers_host_lut; /* a dump gives the table that a mode sends, unless asked for the OTP's */
    const struct epd_otp_map *otp_map; /* may be NULL */
    unsigned ram_row_bytes, ram_rows;
    struct epd_script reset, init, off, sleep;
};

enum epd_status epd_family_find(const char *name, const struct epd_family **family,
                                struct epd_error *err);
const char *epd_family_name(const struct epd_family *family);
enum epd_status epd_otp_map_find(const char *name, const struct epd_otp_map **map,
                                 struct epd_error *err);

/* Whether the rest of the description is enough for a feature that it claims. */
enum epd_status epd_chip_check_feature(const struct epd_chip *chip, enum epd_feature feature,
                                       struct epd_error *err);
/* EPD_ERR_UNSUPPORTED, with the reason and the alternative. */
enum epd_status epd_chip_require(const struct epd_chip *chip, enum epd_feature feature,
                                 struct epd_error *err);
/* The same for a family without a glass-break detector. In the others, it depends on the revision.
 */
enum epd_status epd_chip_require_crack_detector(const struct epd_chip *chip, struct epd_error *err);
/* The same for a VCOM burn that is not read back, which a readable chip may not have either. */
enum epd_status epd_chip_require_unverified_burn(const struct epd_chip *chip,
                                                 struct epd_error *err);
/* Grants the abilities that need an optional wire. */
void epd_chip_take_wiring(struct epd_chip *chip, const struct epd_wiring *wiring);
/* EPD_ERR_UNSUPPORTED for a read that the chip cannot answer. */
enum epd_status epd_chip_check_reads(const struct epd_chip *chip, const struct epd_script *script,
                                     struct epd_error *err);
/* Warns of each illegal voltage and of each command with too few or too many bytes. */
void epd_chip_warn_of_steps(const struct epd_chip *chip, const struct epd_script *script,
                            const struct epd_watcher *watcher);
/* EPD_ERR_REFUSED, naming each illegal voltage. */
enum epd_status epd_chip_check_lut(const struct epd_chip *chip, const struct epd_lut *lut,
                                   struct epd_error *err);
/* A zero deadline is the panel's. */
struct epd_step epd_step_wait_idle(const struct epd_chip *chip, unsigned deadline_ms);
/* The first step that burns OTP or prepares for it, or else the first flash write, or NULL. */
const struct epd_step *epd_chip_find_burn(const struct epd_chip *chip,
                                          const struct epd_script *script);
/* The first step that could erase or write the chip's waveform flash, or NULL. `is_open` says
 * whether commands already go to the flash when the script starts. */
const struct epd_step *epd_chip_find_flash_write(const struct epd_chip *chip, bool is_open,
                                                 const struct epd_script *script);

/* Whether its OTP has a place for the unit's VCOM, apart from the waveforms. */
bool epd_chip_has_vcom_slot(const struct epd_chip *chip);
double epd_vcom_volts(const struct epd_vcom_scale *scale, uint8_t code);
/* VCOM is always negative, so the sign that people type is ignored. */
enum epd_status epd_vcom_parse(const char *text, double *volts, struct epd_error *err);
/* The nearest code. Volts outside the chip's range are EPD_ERR_INPUT. */
enum epd_status epd_chip_vcom_code(const struct epd_chip *chip, double volts, uint8_t *code,
                                   struct epd_error *err);
/* `code`, or the nearest in the chip's list if it has one. */
uint8_t epd_vcom_burnable(const struct epd_vcom_scale *scale, uint8_t code);
/* The VCOM that a mode sets for its refresh. Returns false if it sets none. */
bool epd_chip_mode_vcom(const struct epd_chip *chip, const struct epd_script *mode, uint8_t *code);
bool epd_chip_lut_vcom(const struct epd_chip *chip, const struct epd_lut *lut, uint8_t *code);

/* A user's changes to one refresh. */
struct epd_tuning {
    bool has_vcom, has_celsius;
    uint8_t vcom_code;
    double celsius;
    const struct epd_lut *lut; /* may be NULL */
    bool is_forced;            /* the LUT may have illegal voltages, or lack some */
};

/* The layout in which a mode's refresh reads a table from the host, or NULL if none is known. */
const struct epd_lut_layout *epd_chip_mode_layout(const struct epd_chip *chip,
                                                  const struct epd_script *mode);
/* Tells a LUT of this chip what it takes from the mode that it runs in: settings, and the grey that
 * each table makes. It borrows the mode's steps. */
void epd_chip_place_lut(const struct epd_chip *chip, const struct epd_script *mode,
                        struct epd_lut *lut);
/* Fills `opcodes` with the settings that a refresh from OTP would load, and that nothing sets
 * beside the tuning's LUT. Returns their number, at most EPD_LUT_MAX_TABLES. */
size_t epd_chip_find_unset(const struct epd_chip *chip, const struct epd_tuning *tuning,
                           const struct epd_script *mode, uint8_t *opcodes);
/* Rewrites a mode's steps so that the changes hold when its refresh starts. */
enum epd_status epd_chip_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                              const struct epd_watcher *watcher, struct epd_script *mode,
                              struct epd_error *err);

#endif
