/* The settings file, in which each line is a long option and its value. */
#ifndef EPD_CLI_SETTINGS_H
#define EPD_CLI_SETTINGS_H

#include "options.h"

#include "epd/text.h"

/* One option with its value, wherever it was given. */
struct cli_given {
    enum cli_option_id id; /* the first of its name */
    const char *value;     /* "" for a switch */
    const char *source;    /* a file, a variable, "" for the shell's options, or NULL if typed */
    unsigned line;         /* in that file, or 0 */
};

/* Start it zeroed, and free it after a failure too. */
struct cli_settings {
    struct epd_text text;
    struct cli_given *items;
    size_t count;
};

/* Without a `path` it reads the account's own file, which need not exist. */
enum epd_status cli_settings_load(const char *path, struct cli_settings *settings,
                                  struct epd_error *err);
/* Its second step, from `text` to `items`. */
enum epd_status cli_settings_parse(struct cli_settings *settings, struct epd_error *err);
void cli_settings_free(struct cli_settings *settings);

#endif
