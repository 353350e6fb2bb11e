/* A driver in the making. */
#ifndef EPD_EXPORT_DRIVER_H
#define EPD_EXPORT_DRIVER_H

#include "epd/export.h"
#include "epd/meaning.h"

/* The helpers that the code calls. One that it does not call would draw a warning. */
enum epd_driver_need {
    NEEDS_FILL = 1 << 0,
    NEEDS_RECODE = 1 << 1,
    NEEDS_PAIR = 1 << 2,
    NEEDS_COMMANDS = 1 << 3,
    NEEDS_PREVIOUS = 1 << 4,
    NEEDS_RECODED_ROW = 1 << 5,
};

struct epd_driver_mode {
    struct epd_script script; /* tuned; empty if the panel lacks the mode */
    struct epd_refresh_time time;
    bool has_celsius, assumes_celsius;
    bool is_unrated; /* for the temperature that is built in, so a full refresh stands in */
};

struct epd_driver {
    const struct epd_export *request;
    const struct epd_model *model;
    struct epd_driver_mode modes[EPD_MODE_COUNT];
    struct epd_buffer tables, code;
    unsigned needs, table_count;
    bool skips_reads, lacks_voltages;
};

/* One sequence, while it becomes the body of a function. */
struct epd_body {
    struct epd_driver *driver;
    const struct epd_layout *layout; /* of `frame` */
    unsigned refresh_ms;             /* the deadline */
    const char *indent;
    bool is_blind; /* BUSY cannot be believed */
    struct epd_chip_state chips[2];
    unsigned selected;
};

/* Whether the user's code moves CS in a function of its own. */
static inline bool epd_driver_selects(const struct epd_driver *driver)
{
    return driver->model->chip.spi.needs_cs2 || driver->model->chip.spi.burst_command;
}

static inline bool epd_driver_has_quick_mode(const struct epd_driver *driver)
{
    return epd_model_has_mode(driver->model, EPD_MODE_FAST) ||
           epd_model_has_mode(driver->model, EPD_MODE_PARTIAL);
}

/* statements.c. One line of the body, with a `comment` unless that is NULL. */
void epd_body_line(struct epd_body *body, const char *comment, const char *format, ...)
    EPD_PRINTF(3, 4);
/* The register's name, and `detail` unless that is NULL. */
struct epd_word epd_body_name(const struct epd_body *body, uint8_t opcode, const char *detail);
/* Commands that follow each other, as a table. */
void epd_body_commands(struct epd_body *body, const struct epd_step *steps, size_t count);
/* An opcode and its `data`, which more data follows until epd_body_end. */
void epd_body_begin(struct epd_body *body, const struct epd_step *step, const char *detail);
void epd_body_end(struct epd_body *body);

/* pictures.c. Takes a `send` with the steps before each of its rows, which begin at `steps`. */
enum epd_status epd_body_send(struct epd_body *body, const struct epd_step *steps,
                              size_t steps_per_row, struct epd_error *err);
/* Copies `frame` to `previous`, in the layout of the partial mode. */
enum epd_status epd_body_keep(struct epd_body *body, struct epd_error *err);
bool epd_layouts_agree(const struct epd_layout *one, const struct epd_layout *other);

/* steps.c */
enum epd_status epd_body_steps(struct epd_body *body, const struct epd_script *script,
                               struct epd_error *err);

/* helpers.c: what stands above the sequences. */
void epd_driver_write_helpers(const struct epd_driver *driver, struct epd_buffer *out);
/* functions.c: the sequences and the public functions, into `code`. */
enum epd_status epd_driver_write_functions(struct epd_driver *driver, struct epd_error *err);
/* header.c */
void epd_driver_write_header(const struct epd_driver *driver, struct epd_buffer *out);

#endif
