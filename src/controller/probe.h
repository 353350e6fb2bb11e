/* What the probe and its search for swapped wires share. */
#ifndef EPD_CONTROLLER_PROBE_H
#define EPD_CONTROLLER_PROBE_H

#include "controller/ssd16xx/ssd16xx.h"
#include "controller/uc81xx/uc81xx.h"

/* probe_steps.c: `level` is that of BUSY afterwards. */
enum epd_status epd_probe_settle(struct epd_runner *runner, bool *level, struct epd_error *err);
/* Samples BUSY as the pulse ends, when a chip is still starting. */
enum epd_status epd_probe_pulse_reset(struct epd_runner *runner, bool *level,
                                      struct epd_error *err);
enum epd_status epd_probe_reset(struct epd_runner *runner, bool *level, struct epd_error *err);
enum epd_status epd_probe_sleep(struct epd_runner *runner, const struct epd_family *family,
                                struct epd_error *err);
/* Whether BUSY moves and returns after a harmless opcode. `is_crossed` sends it with CLK and DIN in
 * each other's place. */
enum epd_status epd_probe_stir(struct epd_runner *runner, const struct epd_family *family,
                               bool is_crossed, bool *stirred, struct epd_error *err);
/* Reads the status of the probe's family, or else of each, and sets the family that answers. */
enum epd_status epd_probe_ask(struct epd_runner *runner, struct epd_probe *probe,
                              struct epd_error *err);

/* probe_swaps.c: leaves the bus wired as the panel is, as far as that is safe. */
enum epd_status epd_probe_find_swap(struct epd_runner *runner, struct epd_probe *probe,
                                    struct epd_error *err);

#endif
