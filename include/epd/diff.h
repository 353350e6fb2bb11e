/* Compares two traces, scripts, captures or LUT files by what they leave in the controller. */
#ifndef EPD_DIFF_H
#define EPD_DIFF_H

#include "epd/capture.h"
#include "epd/json.h"

enum { EPD_MAX_COMPARED_REFRESHES = 1000 };

/* All but the paths may be zero. */
struct epd_diff_request {
    const char *paths[2];
    unsigned refreshes[2];   /* only these two, counted from 1 */
    unsigned width, height;  /* for traffic that does not tell them */
    const char *array;       /* which waveform, in a file of source code */
    struct epd_buffer *plot; /* gets the two waveforms as SVG */
    struct epd_capture_options
        capture; /* without a panel, the nearest controller gives the names */
};

/* Adds the members that epdctl(1) lists for diff to the object `result`. That the files differ is
 * no failure: its "differences" then has entries. */
enum epd_status epd_diff_run(const struct epd_diff_request *request, json_t *result,
                             struct epd_error *err);

#endif
