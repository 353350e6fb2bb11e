/* A panel's descriptor as a driver in C, for a microcontroller. */
#ifndef EPD_EXPORT_H
#define EPD_EXPORT_H

#include "epd/model.h"

struct epd_export {
    const struct epd_model *model;
    enum epd_mode_kind mode; /* the one that gets the tuning's waveform */
    struct epd_tuning tuning;
    const char *lut_name;    /* where that waveform came from */
    const char *header_name; /* as the source includes it */
    const struct epd_watcher *watcher;
};

/* Appends both files. Steps that the driver could not take as epdctl does are EPD_ERR_UNSUPPORTED,
 * and those that burn EPD_ERR_REFUSED. */
enum epd_status epd_export_driver(const struct epd_export *request, struct epd_buffer *source,
                                  struct epd_buffer *header, struct epd_error *err);

#endif
