/* A host for the simulator that shares no code with the product's bus. Each test has its own. */
#ifndef RIG_H
#define RIG_H

#include "epd/sim.h"

#include <criterion/criterion.h>
#include <string.h>

enum { RIG_BUSY = 0x20, RIG_C0 = 8 };

extern struct rig {
    struct epd_sim *sim;
    /* A test may change these two before it opens the simulator. */
    struct epd_sim_config config;
    struct epd_glass glass;
    struct epd_error err;
    char folder[256];
} rig;

/* Closes any earlier simulator and opens one, sending nothing. A NULL `chip` is no glass. The glass
 * is 8x1 unless changed, so that one byte is a whole plane. */
enum epd_status rig_try_open(const char *chip, const char *faults);
/* The same, which must succeed; then sets a clock of 2.5 MHz and idle pins. */
void rig_open(const char *chip, const char *faults);
/* From now on the simulator keeps its state in a temporary folder. */
void rig_use_folder(void);
/* A file in that folder. The text lasts until the next call. */
const char *rig_path(const char *name);
void rig_add_ink(enum epd_ink ink);
void rig_down(void);

/* Bytes are written in hex, and "ff*12" is twelve of them. */
enum epd_status try_mpsse(const char *bytes);
void mpsse(const char *bytes);
/* Text results last until the next call. */
const char *replies(void);
bool busy_pin(void);

/* Steps are separated by semicolons: an opcode and its data, "reset", "low" or "high" to wait for
 * that level of BUSY, or "pause MS". Returns how many ms the controller worked meanwhile. */
double play(const char *steps);
const char *read_bytes(unsigned opcode, unsigned count);
/* A character for each pixel: # black, . white, d and l the greys, or a colour's initial. */
const char *glass(void);
/* All of them, one a line. */
const char *violations(void);
struct epd_sim_report report(void);

#define expect_text(actual, expected)                                                  \
    do {                                                                               \
        const char *got = (actual);                                                    \
        cr_expect_str_eq(got, (expected), "got '%s', expected '%s'", got, (expected)); \
    } while (0)
#define expect_part(actual, part)                                                        \
    do {                                                                                 \
        const char *got = (actual);                                                      \
        cr_expect_not_null(strstr(got, (part)), "got '%s', expected '%s'", got, (part)); \
    } while (0)
#define expect_near(actual, expected, margin)                                 \
    do {                                                                      \
        const double got = (double)(actual);                                  \
        cr_expect_float_eq(got, (double)(expected), (margin), "got %g", got); \
    } while (0)
#define expect_read(opcode, bytes) expect_text(read_bytes(opcode, (strlen(bytes) + 1) / 3), bytes)
#define expect_glass(pixels) expect_text(glass(), pixels)
#define expect_violation(part) expect_part(violations(), part)
#define expect_no_violation() expect_text(violations(), "")

/* From the OTP waveforms, for an 8x1 glass. */
#define SSD_REFRESH "18 80; 22 f7; 20; low;"
#define UC_START "04; high; 00 1f; 61 08 00 01; 50 97;"

#endif
