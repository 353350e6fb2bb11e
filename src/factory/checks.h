/* What kind of value each check of the production test gives. */
#ifndef EPD_FACTORY_CHECKS_H
#define EPD_FACTORY_CHECKS_H

#include "epd/factory.h"

enum epd_value_kind { EPD_VALUE_FLAG, EPD_VALUE_HEX, EPD_VALUE_NUMBER, EPD_VALUE_WORD };

/* The value of a flag that is as it should be. */
#define EPD_FLAG_GOOD "ok"
#define EPD_VCOM_DEFAULT_KEY "vcom-default"
/* Lets -1.35 as typed equal -1.35 as computed. */
#define EPD_SLACK 1e-9

/* A LUT's hash may be cut to this many digits, as `lut dump` prints it. */
enum { EPD_LEAST_HASH_DIGITS = 12 };

struct epd_check_kind {
    enum epd_value_kind value;
    enum epd_quantity quantity;
    const char *unit;
    double least, most;
    bool is_option; /* asked for by the option of its name, and not by a limits file */
};

const struct epd_check_kind *epd_check_kind(enum epd_check check);
/* Whether it is lost without a read path. */
bool epd_check_reads(enum epd_check check);
bool epd_check_is_vcom(enum epd_check check);
/* False for a limit that judges a given VCOM. */
bool epd_check_asks_chip(enum epd_check check, const struct epd_limits *limits);

/* serial_pattern.c. Checks the text, and fills EPD_MAX_PATTERN_BYTES + 1 bytes. */
enum epd_status epd_serial_pattern_take(const char *text, char *pattern, struct epd_error *err);
/* Whether it matches the whole serial. */
bool epd_serial_pattern_matches(const char *pattern, const char *serial);

/* A panel's name for a limits file. A file's name can hold what a line cannot, such as a quote. */
struct epd_word epd_limits_mask_name(const char *name);
struct epd_limit epd_limit_range(double low, double high);
/* True unless the limit is a range that leaves the number out. */
bool epd_limit_admits(const struct epd_limit *limit, double number);
bool epd_test_has_failed(const struct epd_test *test);
/* Both return EPD_OK, for a step to end with. */
enum epd_status epd_result_set_text(struct epd_result *result, const char *text);
enum epd_status epd_result_set_number(struct epd_result *result, enum epd_check check,
                                      double number);

#endif
