/* Writes a picture to the file of --output, in place of the glass. */
#ifndef EPD_CLI_COMMON_PICTURE_OUTPUT_H
#define EPD_CLI_COMMON_PICTURE_OUTPUT_H

#include "cli/cli.h"

#include "epd/image.h"

struct cli_picture_file {
    const char *path;
    size_t output, packing; /* an enum epd_output and an enum epd_packing */
    bool as_on_glass;
    /* For making the picture. */
    struct epd_layout layout;
    struct epd_picture_options options;
};

/* Checks the options, and that `path`, which may be NULL, names a file that can be written. */
enum epd_status cli_plan_picture_file(struct cli *cli, const char *path,
                                      struct cli_picture_file *file);
/* Reports it too. A C header on standard output takes its identifiers from `source`. */
enum epd_status cli_write_picture(struct cli *cli, const struct cli_picture_file *file,
                                  const char *source, const struct epd_picture *picture);

#endif
