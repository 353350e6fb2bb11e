/* Results go to stdout as text or as JSON; everything else goes to stderr. */
#ifndef EPD_CLI_OUTPUT_H
#define EPD_CLI_OUTPUT_H

#include "cli.h"

/* Takes `value`. */
void cli_set(struct cli *cli, const char *key, json_t *value);
/* Takes `value`, and adds it to the array of that name. */
void cli_add(struct cli *cli, const char *key, json_t *value);
json_t *cli_json_error(enum epd_status status, const char *message);

enum cli_color { COLOR_NONE = 0, COLOR_RED = 31, COLOR_GREEN = 32, COLOR_YELLOW = 33 };

/* One line of text each, in which a user's control characters are harmless. */
void cli_say(struct cli *cli, const char *format, ...) EPD_PRINTF(2, 3);
void cli_say_in(struct cli *cli, enum cli_color color, const char *format, ...) EPD_PRINTF(3, 4);
/* A text whose line ends are our own. */
void cli_say_lines(struct cli *cli, const char *text);
/* What was done, which --quiet leaves out. */
void cli_tell(struct cli *cli, const char *format, ...) EPD_PRINTF(2, 3);
/* On stderr, at once; `label` may be NULL. */
void cli_remark(struct cli *cli, enum cli_color color, const char *label, const char *format, ...)
    EPD_PRINTF(4, 5);
/* On stderr, without a line end. It waits for the terminal, so the high voltage must be off. */
void cli_prompt(const char *text);
/* A remark of another epdctl process, made ready to be passed on. */
const char *cli_without_program_name(const char *remark);
/* On stderr, with --verbose. */
void cli_detail(struct cli *cli, const char *format, ...) EPD_PRINTF(2, 3);
/* As members of the result and as lines. */
void cli_report_readings(struct cli *cli, const struct epd_readings *readings);

/* Both take "-" for standard output, which then carries nothing else. */
enum epd_status cli_check_output(struct cli *cli, const char *path);
enum epd_status cli_write_output(struct cli *cli, const char *path,
                                 const struct epd_buffer *content);

/* Sets up the result, and the watcher through which lower layers warn and show progress. */
void cli_start_output(struct cli *cli);
/* Puts the panel and the adapter into the result, as far as they are known. */
void cli_name_rig(struct cli *cli);
/* Sends the text that was held back. A closed stdout shows as a signal. */
void cli_flush(struct cli *cli);
/* At once. Borrows `object`. */
void cli_print_json(struct cli *cli, json_t *object);
/* For --json-lines: prints the result so far, starts the next, and returns `status`. */
enum epd_status cli_end_line(struct cli *cli, enum epd_status status);
/* Ends the output of a command that ran in the shell, and returns `status`. */
enum epd_status cli_answer_within(struct cli *cli, struct cli *shell, enum epd_status status);
/* Prints the result or the error, and returns the exit code. */
int cli_finish_output(struct cli *cli, enum epd_status status);

#endif
