/* One run of the program, as the commands see it. */
#ifndef EPD_CLI_CLI_H
#define EPD_CLI_CLI_H

#include "options.h"

#include "epd/factory.h"
#include "epd/sim.h"

struct cli_command;

/* Starts zeroed. */
struct cli {
    const struct cli_command *command;
    const char *values[OPT_COUNT]; /* NULL if not given, "" for a switch */
    const char **operands;
    size_t operand_count;
    struct epd_buffer faults, inks;    /* every value of these options, joined by commas */
    const char *layers[EPD_INK_COUNT]; /* every --layer */
    size_t layer_count;
    struct epd_buffer fixtures; /* every value of --fixture, each ended by a NUL */
    const char *fixture;        /* its name, in the process of a station's unit */
    char serial[EPD_LABEL_SIZE],
        station[EPD_LABEL_SIZE];      /* where those values point, once trimmed */
    char adapter[EPD_LINK_NAME_SIZE]; /* empty until it was opened */

    struct epd_error error;
    json_t *result, *warnings;
    struct epd_buffer text; /* for stdout; held back while the panel is powered */
    size_t violations_said;
    bool is_simulated, is_labelled, has_raw_output, shows_progress;

    struct epd_watcher watcher;
    struct epd_setup setup;
    struct epd_model *model;
    struct epd_session session;
};

/* arguments.c. Reads on after a mistake, so that --json and --device hold for its report. */
enum epd_status cli_parse(struct cli *cli, int argc, char **argv);
/* These leave `value` alone if the option was not given. */
enum epd_status cli_take_choice(struct cli *cli, enum cli_option_id id, size_t *value);
enum epd_status cli_take_count(struct cli *cli, enum cli_option_id id, unsigned min, unsigned max,
                               unsigned *value);
enum epd_status cli_take_quantity(struct cli *cli, enum cli_option_id id, enum epd_quantity kind,
                                  double min, double max, double *value);
/* Puts the option's name before the message, if `status` is a failure. */
enum epd_status cli_blame(struct cli *cli, enum cli_option_id id, enum epd_status status);
/* Appends the operands from `first` on, with blanks between them. */
void cli_join_operands(const struct cli *cli, size_t first, struct epd_buffer *out);

#define cli_fail(cli, status, ...) epd_fail(&(cli)->error, (status), __VA_ARGS__)

/* global_options.c */
void cli_read_environment(struct cli *cli);
enum epd_status cli_read_setup(struct cli *cli);

/* session.c. A loaded descriptor and an open adapter; main releases both. */
enum epd_status cli_load_panel(struct cli *cli);
/* Loads the panel, and requires that it can do this. */
enum epd_status cli_require(struct cli *cli, enum epd_feature feature);
enum epd_status cli_open(struct cli *cli);
/* For a probe, which needs no panel and plays none of a descriptor's steps. */
enum epd_status cli_open_bare(struct cli *cli);
enum epd_status cli_rest(struct cli *cli, enum epd_status status);
/* Those of the simulator that have not been said yet. */
void cli_say_violations(struct cli *cli);
enum epd_status cli_close(struct cli *cli, enum epd_status status);
struct epd_unit cli_unit(const struct cli *cli);

/* overwrite_guard.c */
enum epd_status cli_check_files(const struct cli *cli, struct epd_error *err);
/* Forgets each output that would write over another file of the command. */
void cli_drop_unsafe_outputs(struct cli *cli);

/* signals.c */
void cli_catch_signals(void);
/* The first that arrived, or 0. */
int cli_signal(void);

#endif
