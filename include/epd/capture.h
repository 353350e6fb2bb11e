/* Reads a logic analyser's recording, a script or a trace as steps.
 * Failures are EPD_ERR_INPUT, or EPD_ERR_STOPPED after a signal. */
#ifndef EPD_CAPTURE_H
#define EPD_CAPTURE_H

#include "epd/meaning.h"
#include "epd/model.h"

enum {
    EPD_MAX_CAPTURE_GIB = 8, /* of text, or of a zip's samples once expanded */
    EPD_MAX_CAPTURE_CHANNELS = 64,
    EPD_MAX_EDGE_MIB = 40, /* an edge takes a byte or two */
    EPD_MAX_CAPTURE_COMMANDS = 60000,
    EPD_CHANNEL_NAME_SIZE = 64,
};

enum epd_role {
    EPD_ROLE_SCK,
    EPD_ROLE_SDA,
    EPD_ROLE_CS,
    EPD_ROLE_DC,
    EPD_ROLE_BUSY,
    EPD_ROLE_RST,
    EPD_ROLE_CS2, /* of a second controller */
    EPD_ROLE_COUNT,
};

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_role_names[];

enum epd_basis { EPD_NO_CHANNEL, EPD_BY_OPTION, EPD_BY_NAME, EPD_BY_BEHAVIOUR };

/* All may be zero. */
struct epd_capture_options {
    const char *channels;          /* "sck=D0,sda=1,cs=none" */
    unsigned wires;                /* 3 or 4 */
    const struct epd_model *panel; /* explains its family's commands, and a script's names */
    bool lends_only_names; /* the panel is a mere default, and the traffic may be another's */
    const struct epd_watcher *watcher;
};

/* What the wires showed at a command, at an edge of RST, or after the last command. */
struct epd_instant {
    double seconds;
    bool is_busy;
    size_t busy_ends; /* how often BUSY had ended by then */
    /* The longest pulse of RST since the last command, as measured and at most, and its time; else
     * 0. */
    double reset_s, reset_most_s, reset_at_s;
};

struct epd_capture {
    /* "sigrok", "dsview", "vcd", "csv-levels", "csv-words" or "script" */
    const char *format;
    const struct epd_family *family; /* as the commands tell it, or NULL */
    struct epd_dialect dialect;      /* the panel's, unless the family is another */
    /* From a recording, a read or fetch has the chip's answer as its data, a wait or a lengthened
     * delay has the microseconds that it took as its count (0: not seen), an edge of RST counts the
     * pulses left out before it, and no step is marked is_refresh. */
    struct epd_script script;
    struct epd_text text;                         /* what a script's steps borrow */
    struct epd_model *typicals[EPD_FAMILY_COUNT]; /* what the dialect borrows */

    /* What a recording tells; zero where it does not. */
    bool has_levels;
    struct {
        enum epd_basis basis;
        char name[EPD_CHANNEL_NAME_SIZE];
    } channels[EPD_ROLE_COUNT];
    unsigned wires, spi_mode;
    double sample_hz, clock_hz, seconds;
    size_t glitches, broken_words, unselected_bytes;

    /* For the checks of timing. */
    struct epd_instant *instants; /* one for each step, and then one for the end; or NULL */
    bool has_busy;                /* it was recorded, and it moves */
    bool ends_in_reset; /* the last instant is a fall of RST, not the end of the recording */
    bool is_undersampled, lacks_times;
    double least_clock_hz, fastest_at_s; /* what the sample rate proves of clock_hz, and when */
    unsigned cut_bits;                   /* of the first word that CS cut short, or 0 */
    double cut_at_s;
};

/* The content tells the format; "-" is stdin. Free the capture after a failure too. */
enum epd_status epd_capture_load(const char *path, const struct epd_capture_options *options,
                                 struct epd_capture *capture, struct epd_error *err);
/* For a file whose family shows in another way than by its commands. Both may be NULL. */
void epd_capture_set_family(struct epd_capture *capture, const struct epd_family *family,
                            const struct epd_model *panel);
void epd_capture_free(struct epd_capture *capture);

#endif
