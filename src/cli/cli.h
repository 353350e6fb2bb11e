/* One command at work: what was asked, on which rig, and what it has to say. */
#ifndef EPD_CLI_CLI_H
#define EPD_CLI_CLI_H

#include "arguments.h"

#include "epd/factory.h"
#include "epd/sim.h"

/* The panel's description and its adapter, which may serve many commands. Starts zeroed. */
struct cli_rig {
    struct epd_setup setup;
    struct epd_model *model;
    struct epd_session session;
    struct epd_buffer faults;
    const char *fixture;              /* its name, in the process of a station's unit */
    char adapter[EPD_LINK_NAME_SIZE]; /* empty until it was opened */
    size_t violations_said;
    bool is_shared; /* a shell holds it open */
};

struct cli_output {
    json_t *result, *warnings;
    struct epd_buffer text; /* for stdout; held back while the panel is powered */
    bool uses_adapter, is_simulated, is_labelled, has_raw_output, shows_progress;
    bool streams;      /* each event gets a line of JSON */
    bool has_told_all; /* by such lines, so none follows at the end */
    bool has_said_why; /* the text explains the failure, which is no error */
};

struct cli {
    const struct cli_arguments *args;
    struct cli_rig *rig;
    struct cli_output out;
    struct epd_watcher watcher; /* through which lower layers reach `out` */
    struct epd_error error;
    uint64_t started_ms; /* by epd_host_now_ms */
};

/* values.c. These leave `value` alone if the option was not given. */
enum epd_status cli_take_choice(struct cli *cli, enum cli_option_id id, size_t *value);
enum epd_status cli_take_count(struct cli *cli, enum cli_option_id id, unsigned min, unsigned max,
                               unsigned *value);
enum epd_status cli_take_quantity(struct cli *cli, enum cli_option_id id, enum epd_quantity kind,
                                  double min, double max, double *value);
/* Puts the option's name before the message, if `status` is a failure. */
enum epd_status cli_blame(struct cli *cli, enum cli_option_id id, enum epd_status status);

#define cli_fail(cli, status, ...) epd_fail(&(cli)->error, (status), __VA_ARGS__)

/* rig.c. Takes the options that describe the rig. */
enum epd_status cli_read_setup(struct cli *cli);
bool cli_names_all_adapters(const struct cli_arguments *args);
/* That of --panel, unless one is loaded already. */
enum epd_status cli_load_panel(struct cli *cli);
enum epd_status cli_load_named_panel(struct cli *cli, const char *name);
/* Loads the panel, and requires that it can do this. */
enum epd_status cli_require(struct cli *cli, enum epd_feature feature);
enum epd_status cli_open(struct cli *cli);
/* For a probe, which needs no panel and plays none of a descriptor's steps. */
enum epd_status cli_open_bare(struct cli *cli);
enum epd_status cli_rest(struct cli *cli, enum epd_status status);
/* Those of the simulator that have not been said yet. */
void cli_say_violations(struct cli *cli);
void cli_report_simulation(struct cli *cli);
/* The simulator's, which would otherwise appear only when the adapter is released. */
void cli_save_glass(struct cli *cli);
/* Powers down, and releases the adapter unless it is shared. */
enum epd_status cli_close(struct cli *cli, enum epd_status status);
void cli_rig_free(struct cli_rig *rig);
struct epd_unit cli_unit(const struct cli *cli);

/* overwrite_guard.c */
enum epd_status cli_check_files(const struct cli_arguments *args, struct epd_error *err);
/* A copy without each output that would write over another file of the command. */
struct cli_arguments cli_without_unsafe_outputs(const struct cli_arguments *args);

/* signals.c */
void cli_catch_signals(void);
/* The first that arrived, or 0. */
int cli_signal(void);

#endif
