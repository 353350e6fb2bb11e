/* Every command, once: dispatch, help and completion all read this table. */
#ifndef EPD_CLI_COMMAND_TABLE_H
#define EPD_CLI_COMMAND_TABLE_H

#include "cli.h"

typedef enum epd_status cli_handler(struct cli *cli);

struct cli_command {
    const char *name; /* one word or two */
    const char *operands, *summary;
    cli_handler *run;
    size_t least, most; /* operands */
    const enum cli_option_id
        *options; /* those that most people need; ended by OPT_COUNT, or NULL */
    const char *example;
    const enum cli_option_id *rare_options; /* the rest of its own, likewise */
    const char *const *choices;             /* for its operands, ended by NULL */
    const char *heading;                    /* on the first of the commands for one job */
    enum cli_hint hint;
    bool is_offline;  /* neither an adapter nor the simulator has a part in it */
    bool runs_on_all; /* it takes "-d all" */
    bool needs_no_settings;
    bool reads_input;         /* to its end, so the shell cannot run it */
    bool takes_chip_as_it_is; /* in the shell, without a reset before or sleep after */
    bool takes_any_serial;    /* to reach what 1.0.0 stored under one with a control character */
};

/* Ended by a NULL name. */
extern const struct cli_command cli_commands[];

/* The command that the words begin with, or NULL. Sets `used` to its number of words. */
const struct cli_command *cli_command_find(const char *const *words, size_t count, size_t *used);
/* The second word of its name, if the first is `group`; else NULL. */
const char *cli_command_member(const struct cli_command *command, const char *group);

/* In both, a NULL command has the global options. */
bool cli_command_takes(const struct cli_command *command, enum cli_option_id id);
/* Its option of that name, or OPT_COUNT. */
enum cli_option_id cli_command_option(const struct cli_command *command, const char *name);

cli_handler cmd_show, cmd_label, cmd_clear, cmd_pattern, cmd_sleep, cmd_convert, cmd_export,
    cmd_devices, cmd_panels, cmd_panels_show, cmd_panels_check, cmd_probe, cmd_status, cmd_temp,
    cmd_otp_read, cmd_otp_show, cmd_otp_build, cmd_otp_program, cmd_otp_user_id, cmd_vcom_get,
    cmd_vcom_measure, cmd_vcom_set, cmd_vcom_unset, cmd_vcom_program, cmd_lut_dump, cmd_lut_show,
    cmd_reg_list, cmd_reg_read, cmd_reg_write, cmd_run, cmd_shell, cmd_decode, cmd_diff,
    cmd_vcom_sweep, cmd_reg_dump, cmd_test, cmd_station, cmd_report, cmd_help;

/* For a test whose options were refused with `status`. */
enum epd_status cmd_test_refused(struct cli *cli, enum epd_status status);

/* For the shells' completion scripts: prints what the last of the words could become. */
void cli_complete(const char *const *words, size_t count);

#endif
