/* The readers of archives and dumps, which also set the capture's format. */
#ifndef EPD_CAPTURE_FORMATS_FORMATS_H
#define EPD_CAPTURE_FORMATS_FORMATS_H

#include "capture/transfers.h"

#include "epd/lines.h"

/* sigrok's .sr and DSView's .dsl. */
enum epd_status epd_zip_read(const char *path, struct epd_levels *levels,
                             struct epd_capture *capture, struct epd_error *err);
/* Says how to export from Logic, whose .sal is a zip too. */
enum epd_status epd_fail_saleae_file(struct epd_error *err);
enum epd_status epd_vcd_read(struct epd_lines *reader, struct epd_levels *levels,
                             struct epd_capture *capture, struct epd_error *err);

/* "25 MHz"; 0 for anything else. */
double epd_parse_sample_rate(const char *text);

#endif
