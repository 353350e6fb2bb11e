#include "vcom_values.h"

#include "cli/output.h"

#include <math.h>

enum epd_status cli_parse_vcom(struct cli *cli, const char *text, uint8_t *code)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    double wanted;
    EPD_TRY(epd_vcom_parse(text, &wanted, &cli->error));
    EPD_TRY(epd_chip_vcom_code(chip, wanted, code, &cli->error));
    const double volts = epd_vcom_volts(&chip->vcom, *code);
    const bool is_rounded = fabs(volts - wanted) > 1e-6;
    cli_set(cli, "requested_volts", epd_json_number(wanted));
    cli_set(cli, "rounded", json_boolean(is_rounded));
    if (is_rounded)
        epd_warn(&cli->watcher, "%g V is rounded to %g V: the %s has steps of %g mV", wanted, volts,
                 chip->name, round(-1000 * chip->vcom.volts_per_code));
    return EPD_OK;
}

json_t *cli_json_vcom(const struct epd_chip *chip, uint8_t code, const char *source)
{
    return json_pack("{so si so ss}", "volts",
                     chip->vcom.volts_per_code != 0
                         ? epd_json_number(epd_vcom_volts(&chip->vcom, code))
                         : json_null(),
                     "code", code, "bytes", epd_json_hex(&code, 1), "source", source);
}
