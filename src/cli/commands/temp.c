#include "cli/command_table.h"
#include "cli/output.h"

enum epd_status cmd_temp(struct cli *cli)
{
    size_t is_external = false;
    struct epd_temperature reading = { 0 };
    EPD_TRY(cli_take_choice(cli, OPT_SENSOR, &is_external));
    EPD_TRY(cli_require(cli, EPD_CAN_TEMP));
    EPD_TRY(cli_open(cli));
    EPD_TRY(cli_rest(cli, epd_controller_read_temperature(&cli->rig->session.controller,
                                                          is_external, &reading, &cli->error)));
    const char *sensor = cli_options[OPT_SENSOR].choices[is_external];
    cli_set(cli, "celsius", epd_json_number(reading.celsius));
    cli_set(cli, "sensor", json_string(sensor));
    const size_t size = reading.has_one_byte ? 1 : sizeof reading.raw;
    struct epd_buffer raw = { 0 };
    epd_buffer_hex(&raw, reading.raw, size, " ");
    cli_set(cli, "bytes", epd_json_hex(reading.raw, size));
    cli_say(cli, "%.10g C (%s sensor, raw %s)", reading.celsius, sensor, epd_buffer_text(&raw));
    epd_buffer_free(&raw);
    return EPD_OK;
}
