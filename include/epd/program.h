/* Runs another program on a file that may be broken or hostile. Failures are EPD_ERR_INPUT, or
 * EPD_ERR_STOPPED if a signal comes meanwhile. */
#ifndef EPD_PROGRAM_H
#define EPD_PROGRAM_H

#include "epd/file.h"

/* A private, temporary folder. Starts zeroed; close it after a failure too. */
struct epd_scratch {
    char path[EPD_PATH_SIZE];
    int fd;
};

enum epd_status epd_scratch_open(struct epd_scratch *scratch, struct epd_error *err);
/* Removes the folder with its files. */
void epd_scratch_close(struct epd_scratch *scratch);

struct epd_program {
    const char *const *words; /* its name and arguments, ended by NULL; no shell sees them */
    const char *package;      /* to install if it is missing */
    const char *input;        /* the file in the folder that is its standard input */
    unsigned deadline_s, most_mib;
};

struct epd_program_end {
    bool has_failed;     /* by its own account */
    char complaint[256]; /* the first line on its standard error that is no warning */
};

/* Runs it in the folder. Fails if it cannot start, misses the deadline or crashes. */
enum epd_status epd_program_run(const struct epd_program *program,
                                const struct epd_scratch *scratch, struct epd_program_end *end,
                                struct epd_error *err);

#endif
