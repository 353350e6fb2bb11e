/* Says which pin of an adapter switches VPP, for as long as a run could leave that on. */
#ifndef EPD_PANEL_STATE_VPP_MARK_H
#define EPD_PANEL_STATE_VPP_MARK_H

#include "epd/error.h"

/* Each takes the path of the adapter's last frame, and does nothing if that is "". */
enum epd_status epd_vpp_mark_set(const char *frame_path, int pin, struct epd_error *err);
/* EPD_PIN_NONE if there is no mark that can be read. */
int epd_vpp_mark_find(const char *frame_path);
void epd_vpp_mark_remove(const char *frame_path);

#endif
