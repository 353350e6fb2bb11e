/* The one question before anything that burns OTP. Refusals are EPD_ERR_REFUSED. */
#ifndef EPD_CLI_BURN_CONSENT_H
#define EPD_CLI_BURN_CONSENT_H

#include "cli.h"

extern const char cli_burn_warning[];

/* That there is a way to confirm, and a choice of --vpp. */
enum epd_status cli_require_burn_options(struct cli *cli);
/* For a burn of a VCOM that the same run senses. */
void cli_warn_of_sensing_under_vpp(struct cli *cli);
enum epd_status cli_confirm_burn(struct cli *cli);
/* For a step that a user or a descriptor wrote; NULL passes. Lifts the guard once confirmed. */
enum epd_status cli_guard_step(struct cli *cli, const struct epd_step *burning);

#endif
