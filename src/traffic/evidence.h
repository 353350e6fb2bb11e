/* What the bytes in RAM say by themselves, and what a panel's own mode would put there. */
#ifndef EPD_TRAFFIC_EVIDENCE_H
#define EPD_TRAFFIC_EVIDENCE_H

#include "epd/traffic.h"

/* How the second of two one-bit planes stands to the first. */
enum epd_kinship {
    EPD_ONE_IS_BLANK, /* or they cannot be compared */
    EPD_SAME_PICTURE,
    EPD_NEGATIVE,
    EPD_THREE_STATES, /* as black, white and a third ink are */
    EPD_FOUR_STATES,  /* as greys are, or an old and a new picture */
};

enum epd_kinship epd_rams_kinship(const struct epd_ram *rams);
/* A bit for each code that the RAM has, at 2 or 4 bits to a pixel. */
unsigned epd_ram_list_codes(const struct epd_ram *ram);
/* Whether the host's waveform leaves black the pixels that the chip calls white, and the reverse.
 */
bool epd_waveform_is_negative(const struct epd_chip_contents *contents,
                              const struct epd_chip *chip);
/* Whether that waveform leaves every pixel as it is. */
bool epd_waveform_is_idle(const struct epd_chip_contents *contents, const struct epd_chip *chip);

/* Plays a mode, without a picture, up to its refresh. Close the playback after a failure too. */
enum epd_status epd_mode_play(const struct epd_dialect *dialect, const struct epd_model *model,
                              enum epd_mode_kind kind, struct epd_playback **playback,
                              const struct epd_refresh **refresh, struct epd_error *err);
/* The step with which that mode sends a picture into the RAM, or NULL. */
const struct epd_step *epd_ram_send(const struct epd_ram *ram);
/* The bits that it sends for each pixel. */
unsigned epd_send_bits(const struct epd_step *send);

#endif
