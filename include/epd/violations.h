/* Checks a capture against the rules of its chip. */
#ifndef EPD_VIOLATIONS_H
#define EPD_VIOLATIONS_H

#include "epd/capture.h"
#include "epd/json.h"

enum { EPD_MAX_VIOLATIONS_OF_A_RULE = 100 };

/* Appends to the array `violations`, in order of time, the objects that epdctl(1) describes. `chip`
 * may be NULL. Unless it `is_sure`, only what no typical chip of its family allows counts. */
enum epd_status epd_violations_find(const struct epd_capture *capture, const struct epd_chip *chip,
                                    bool is_sure, json_t *violations, struct epd_error *err);
/* Why some rules cannot be checked in this capture, or NULL. */
const char *epd_violations_blind_spot(const struct epd_capture *capture);

#endif
