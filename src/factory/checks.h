/* What kind of value each check of the production test gives. */
#ifndef EPD_FACTORY_CHECKS_H
#define EPD_FACTORY_CHECKS_H

#include "epd/factory.h"

enum epd_value_kind { EPD_VALUE_FLAG, EPD_VALUE_HEX, EPD_VALUE_NUMBER };

/* The value of a flag that is as it should be. */
#define EPD_FLAG_GOOD "ok"

/* A LUT's hash may be cut to this many digits, as `lut dump` prints it. */
enum { EPD_LEAST_HASH_DIGITS = 12 };

struct epd_check_kind {
    enum epd_value_kind value;
    enum epd_quantity quantity;
    const char *unit;
    double least, most;
};

const struct epd_check_kind *epd_check_kind(enum epd_check check);
/* Whether it is lost without a read path. */
bool epd_check_reads(enum epd_check check);

#endif
