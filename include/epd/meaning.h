/* What commands do to a chip. The driver, decode, diff and drafts all ask here; each family answers
 * in its traffic.c. Only the simulator has an opinion of its own. */
#ifndef EPD_MEANING_H
#define EPD_MEANING_H

#include "epd/chip.h"

/* The controller files that say what the commands are. Both are NULL for an unknown family. */
struct epd_dialect {
    const struct epd_chip *chip;
    /* Other people's traffic may have commands that `chip` does not list, and this one of its
     * family explains those. It is `chip` too where nobody named one. NULL for our own traffic. */
    const struct epd_chip *typical;
};

enum { EPD_FAMILY_COUNT = 2 };

/* The name of the controller file that is typical of a family. */
const char *epd_typical_controller(size_t family);
/* NULL for a command that neither file lists. */
const struct epd_register *epd_dialect_register(const struct epd_dialect *dialect, uint8_t opcode);

/* What commands leave behind outside the registers and the RAM. A reset clears it. */
struct epd_chip_state {
    bool in_reset, asleep, high_voltage;
    bool was_powered_off; /* by a command, and not on again since */
    bool was_driven;      /* the booster ran during the last refresh */
    uint8_t chosen_chips; /* a bit for each that a choose-chip command named; 0 is all */

    /* Only for a Solomon chip. */
    bool has_update_control, uses_internal_sensor, has_measured_temperature;
    uint8_t update_control;
    struct epd_waveform_choice {
        enum { EPD_AT_RESET_VALUE, EPD_AT_WRITTEN, EPD_AT_MEASURED } temperature;
        int celsius;   /* if written */
        unsigned mode; /* 1 or 2, or 0 if none is loaded */
    } next_waveform, loaded_waveform;
};

/* Chips on one glass are asleep once all are, and have a voltage if any has. */
void epd_chip_state_join(struct epd_chip_state *all, const struct epd_chip_state *other);

enum epd_effect {
    EPD_SETS = 1 << 0,      /* its data stays in a register */
    EPD_ANSWERS = 1 << 1,   /* its data comes from the chip */
    EPD_ADDRESSES = 1 << 2, /* it says where in RAM the picture goes */
    EPD_FILLS_RAM = 1 << 3,
    EPD_TURNS_BUSY = 1 << 4, /* BUSY is active afterwards on every chip of the family */
    EPD_LOADS_LUT = 1 << 5,  /* from OTP, in the place of the host's */
    EPD_REFRESHES = 1 << 6,
    EPD_RESETS = 1 << 7,
    EPD_CHOOSES_CHIPS = 1 << 8,
    EPD_SLEEPS = 1 << 9,
    EPD_NEEDS_NO_IDLE = 1 << 10,    /* a busy chip takes it too */
    EPD_MAY_STOP_BOOSTER = 1 << 11, /* though the state, to be safe, keeps it on */
};

struct epd_meaning {
    unsigned effects;
    unsigned chips; /* a bit for each that takes the step */
};

/* Brings the states of `count` chips on one bus up to date. `selected` has a bit for each whose CS
 * is low. */
struct epd_meaning epd_chips_follow(const struct epd_dialect *dialect,
                                    struct epd_chip_state *states, size_t count, unsigned selected,
                                    const struct epd_step *step);
/* The effects on a chip that was just reset. */
unsigned epd_step_effects(const struct epd_dialect *dialect, const struct epd_step *step);
bool epd_dialect_asks_status(const struct epd_dialect *dialect, uint8_t opcode);

#endif
