/* Makes safe what a killed run may have left going. Without its marks, these send nothing. */
#ifndef EPD_PANEL_KILLED_RUN_H
#define EPD_PANEL_KILLED_RUN_H

#include "epd/session.h"

/* Before the session's bus is opened. An adapter keeps its pins as that run left them, so this
 * drives its VPP pin low, and takes that pin out of `wiring`. */
enum epd_status epd_killed_run_end_vpp(struct epd_session *session, struct epd_wiring *wiring,
                                       const struct epd_spi *spi, struct epd_error *err);
/* Afterwards: lets the chip's work end, and turns the booster off. */
enum epd_status epd_killed_run_let_end(struct epd_session *session, struct epd_error *err);

#endif
