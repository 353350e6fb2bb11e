/* The options that describe a picture. */
#ifndef EPD_CLI_COMMON_PICTURE_OPTIONS_H
#define EPD_CLI_COMMON_PICTURE_OPTIONS_H

#include "cli/cli.h"

/* Loads the panel too, and requires that it has the mode. */
enum epd_status cli_take_mode(struct cli *cli, enum epd_mode_kind *mode);
/* Leaves both alone if the option is not given. */
enum epd_status cli_take_size(struct cli *cli, enum cli_option_id option, unsigned *width,
                              unsigned *height);
enum epd_status cli_take_flip(struct cli *cli, bool *flip_x, bool *flip_y);
enum epd_status cli_take_picture_options(struct cli *cli, struct epd_picture_options *options);
/* Refuses the colours of the glass for an output that cannot hold them. */
enum epd_status cli_take_preview(struct cli *cli, enum epd_output output, bool *as_on_glass);
/* Says so if the picture had a colour profile that could not be applied, or may lack a part. */
void cli_warn_of_picture(struct cli *cli, const char *name, const struct epd_picture *picture);
/* As members of `object`. */
void cli_describe_picture(const struct epd_picture *picture, json_t *object);

/* For the line that reports a picture: such as ", turned by 90 degrees and cropped", or empty. */
struct cli_framing {
    char text[48];
};

struct cli_framing cli_framing_of(const struct epd_picture *picture);

#endif
