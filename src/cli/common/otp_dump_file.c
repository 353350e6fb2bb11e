#include "otp_dump_file.h"

#include "cli/output.h"

enum epd_status cli_decode_otp_dump(struct cli *cli, const char *path,
                                    const struct epd_buffer *content, struct epd_otp *otp)
{
    EPD_TRY(epd_otp_dump_parse(path, content, otp, &cli->error));
    if (cli->args->values[OPT_PANEL])
        EPD_TRY(cli_load_panel(cli));
    enum epd_status status =
        cli->rig->model
            ? EPD_OK
            : epd_otp_dump_find_controller(otp, &cli->watcher, &cli->rig->model, &cli->error);
    if (status == EPD_OK)
        status = epd_otp_decode_dump(&cli->rig->model->chip, otp, &cli->error);
    /* Without a panel, only the dump can tell that its waveforms are for a third ink. */
    const struct epd_reading *three_inks = epd_readings_find(&otp->readings, "default_three_inks");
    if (status == EPD_OK && !cli->args->values[OPT_PANEL] && three_inks && three_inks->number != 0)
        cli->rig->model->chip.lut_layout =
            epd_lut_layout_with_third_ink(cli->rig->model->chip.lut_layout);
    if (status == EPD_OK)
        cli_set(cli, "controller", json_string(cli->rig->model->chip.name));
    else
        epd_error_prefix(&cli->error, "%s: ", path);
    return status;
}
