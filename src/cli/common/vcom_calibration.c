#include "vcom_calibration.h"

#include "vcom_values.h"

#include "cli/output.h"

enum epd_status cli_keep_vcom(struct cli *cli, uint8_t code)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const struct epd_unit unit = cli_unit(cli);
    struct epd_calibration calibration = { .volts = epd_vcom_volts(&chip->vcom, code) };
    EPD_TRY(epd_calibration_save(&unit, &calibration, &cli->error));
    json_object_update_new(cli->out.result, cli_json_vcom(chip, code, "calibration"));
    cli_set(cli, "file", epd_json_text(calibration.path));
    cli_tell(cli, "Refreshes of %s%s%s from this account now use %g V (code %02x)", unit.panel,
             unit.serial ? " with --serial " : "", unit.serial ? unit.serial : "",
             calibration.volts, code);
    return EPD_OK;
}
