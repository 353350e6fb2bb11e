/* The file that says what one adapter's glass shows. It is replaced by a mark before the glass can
 * change, so that no interrupted run leaves a frame that is no longer true. */
#ifndef EPD_PANEL_STATE_LAST_FRAME_H
#define EPD_PANEL_STATE_LAST_FRAME_H

#include "epd/update.h"

/* Fills EPD_PATH_SIZE bytes, with "" if this adapter has nowhere to keep it. */
void epd_last_frame_locate(const char *device, const struct epd_transport *transport, char *path);
/* Takes `cs_pin` from the caller. Never fails: what cannot be trusted leaves the frame empty, with
 * the reason. */
void epd_last_frame_load(const char *path, const struct epd_model *model, const char *serial,
                         struct epd_last_frame *last);
enum epd_status epd_last_frame_save(const char *path, const struct epd_model *model,
                                    const char *serial, const struct epd_last_frame *last,
                                    struct epd_error *err);

enum epd_status epd_last_frame_mark(const char *path, struct epd_error *err);
/* Whether a run that set the mark may have been killed within the last `within_ms`. */
bool epd_last_frame_is_marked(const char *path, unsigned within_ms);

#endif
