/* Reads a logic analyser's recording, a script or a trace as steps. Knows no descriptor.
 * Failures are EPD_ERR_INPUT, or EPD_ERR_STOPPED after a signal. */
#ifndef EPD_CAPTURE_H
#define EPD_CAPTURE_H

#include "epd/script.h"

enum {
    EPD_MAX_CAPTURE_GIB = 8, /* of text, or of a zip's samples once expanded */
    EPD_MAX_CAPTURE_CHANNELS = 64,
    EPD_MAX_EDGE_MIB = 40, /* an edge takes a byte or two */
    EPD_MAX_CAPTURE_COMMANDS = 60000,
    EPD_CHANNEL_NAME_SIZE = 64,
};

/* The two families of controllers, as their commands tell them apart. */
enum epd_command_set { EPD_SET_UNKNOWN, EPD_SET_SSD16XX, EPD_SET_UC81XX };

/* As a descriptor's `family` line spells it; NULL if unknown. */
const char *epd_command_set_name(enum epd_command_set set);
enum epd_command_set epd_command_set_of(const struct epd_script *script);
bool epd_command_set_is_busy_high(enum epd_command_set set);

enum epd_role {
    EPD_ROLE_SCK,
    EPD_ROLE_SDA,
    EPD_ROLE_CS,
    EPD_ROLE_DC,
    EPD_ROLE_BUSY,
    EPD_ROLE_RST,
    EPD_ROLE_COUNT,
};

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_role_names[];

enum epd_basis { EPD_NO_CHANNEL, EPD_BY_OPTION, EPD_BY_NAME, EPD_BY_BEHAVIOUR };

/* All may be zero. */
struct epd_capture_options {
    const char *channels;                    /* "sck=D0,sda=1,cs=none" */
    unsigned wires;                          /* 3 or 4 */
    const struct epd_vocabulary *vocabulary; /* for a script with names, formulas or `do` */
    const struct epd_watcher *watcher;
};

struct epd_capture {
    /* "sigrok", "dsview", "vcd", "csv-levels", "csv-words" or "script" */
    const char *format;
    enum epd_command_set set;
    /* From a recording, a read or fetch has the chip's answer as its data, a wait or a lengthened
     * delay has the microseconds that it took as its count (0: not seen), and no step is marked
     * is_refresh. */
    struct epd_script script;
    struct epd_text text; /* what a script's steps borrow */

    /* What a recording tells; zero where it does not. */
    bool has_levels;
    struct {
        enum epd_basis basis;
        char name[EPD_CHANNEL_NAME_SIZE];
    } channels[EPD_ROLE_COUNT];
    unsigned wires, spi_mode;
    double sample_hz, clock_hz, seconds;
    size_t glitches, broken_words;
};

/* The content tells the format; "-" is stdin. Free the capture after a failure too. */
enum epd_status epd_capture_load(const char *path, const struct epd_capture_options *options,
                                 struct epd_capture *capture, struct epd_error *err);
void epd_capture_free(struct epd_capture *capture);

#endif
