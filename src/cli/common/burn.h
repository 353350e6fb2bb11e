/* What the commands that burn have in common. */
#ifndef EPD_CLI_COMMON_BURN_H
#define EPD_CLI_COMMON_BURN_H

#include "cli/cli.h"

#include "epd/burn.h"

/* Loads the panel, and requires that it can have this burn with the options given. */
enum epd_status cli_require_burn(struct cli *cli, enum epd_feature target);
/* Refuses, before the adapter is opened, a burn that could not be confirmed or recorded. */
enum epd_status cli_prepare_burn(struct cli *cli, enum epd_feature target);
/* Shows the plan and asks for consent. `ctx` is the struct cli. */
enum epd_status cli_ask_to_burn(void *ctx, const struct epd_burn *burn);
/* Reads, backs up, confirms, burns once, verifies and logs. */
enum epd_status cli_burn(struct cli *cli, enum epd_feature target, const uint8_t *bytes,
                         size_t size);

#endif
