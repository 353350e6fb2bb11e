#include "cli/command_table.h"
#include "cli/common/burn.h"
#include "cli/common/otp_dump_file.h"
#include "cli/output.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static enum epd_status read_otp(struct cli *cli, struct epd_otp *otp)
{
    EPD_TRY(cli_open(cli));
    struct epd_controller *controller = &cli->rig->session.controller;
    return cli_rest(cli, cli->args->values[OPT_WAVEFORMS]
                             ? epd_controller_read_otp_waveforms(controller, otp, &cli->error)
                             : epd_controller_read_otp(controller, otp, &cli->error));
}

static enum epd_status present(struct cli *cli, struct epd_otp *otp)
{
    const char *path = cli->args->values[OPT_OUTPUT];
    epd_readings_number(&otp->readings, "size", (double)otp->size);
    epd_readings_text(&otp->readings, "sha256", "%s", epd_digest_of(otp->bytes, otp->size).hex);
    cli_report_readings(cli, &otp->readings);
    cli_set(cli, "bytes", epd_json_hex(otp->bytes, otp->size));
    if (!path)
        return EPD_OK;
    EPD_TRY(cli_write_output(cli, path,
                             &(struct epd_buffer){ .bytes = otp->bytes, .size = otp->size }));
    cli_tell(cli, "Wrote the raw bytes to %s", path);
    return EPD_OK;
}

enum epd_status cmd_otp_read(struct cli *cli)
{
    struct epd_otp otp;
    EPD_TRY(cli_require(cli, cli->args->values[OPT_WAVEFORMS] ? EPD_CAN_OTP_WAVEFORMS
                                                              : EPD_CAN_OTP_READ));
    EPD_TRY(cli_check_output(cli, cli->args->values[OPT_OUTPUT]));
    EPD_TRY(read_otp(cli, &otp));
    return present(cli, &otp);
}

static enum epd_status load_dump(struct cli *cli, struct epd_otp *otp)
{
    const char *path = cli->args->operands[0];
    struct epd_buffer content = { 0 };
    EPD_TRY(cli_check_output(cli, cli->args->values[OPT_OUTPUT]));
    enum epd_status status = epd_file_read(path, EPD_MAX_DUMP_FILE_BYTES, &content, &cli->error);
    if (status == EPD_OK)
        status = cli_decode_otp_dump(cli, path, &content, otp);
    epd_buffer_free(&content);
    return status;
}

enum epd_status cmd_otp_show(struct cli *cli)
{
    struct epd_otp otp;
    EPD_TRY(load_dump(cli, &otp));
    cli_tell(cli, "%s, as the OTP of the %s", epd_path_name(cli->args->operands[0]),
             cli->rig->model->chip.name);
    return present(cli, &otp);
}

static enum epd_status load_waveform(struct cli *cli, const char *operand,
                                     struct epd_ranged_lut *range)
{
    const char *sign = strrchr(operand, '@');
    char path[EPD_PATH_SIZE];
    range->heading.file = operand;
    if (!sign)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "\"%.200s\" has no range of temperatures; write it as in warm.lut@20..30",
                        operand);
    EPD_TRY(epd_path_format(path, &cli->error, "%.*s", (int)(sign - operand), operand));
    if (epd_path_same_file(path, cli->args->values[OPT_OUTPUT]))
        return cli_fail(
            cli, EPD_ERR_INPUT,
            "--output would write over %s, which this command also uses; name another file", path);
    if (epd_parse_range(sign + 1, EPD_CELSIUS, EPD_MIN_CELSIUS, EPD_MAX_CELSIUS, &range->coldest,
                        &range->warmest, &cli->error) != EPD_OK) {
        epd_error_prefix(&cli->error, "%s: ", operand);
        return EPD_ERR_INPUT;
    }
    return epd_lut_load(path, NULL, cli->rig->model->chip.lut_layout, &cli->watcher, &range->lut,
                        &cli->error);
}

enum epd_status cmd_otp_build(struct cli *cli)
{
    struct epd_otp otp;
    if (!cli->args->values[OPT_OUTPUT])
        return cli_fail(cli, EPD_ERR_INPUT, "the image needs a name; give -o FILE");
    EPD_TRY(load_dump(cli, &otp));
    const size_t count = cli->args->operand_count - 1;
    const struct epd_otp_build build = { calloc(count, sizeof *build.waveforms), count,
                                         cli->args->values[OPT_FORCE], &cli->watcher };
    enum epd_status status = build.waveforms ? EPD_OK : epd_fail_memory(&cli->error);
    for (size_t i = 0; i < count && status == EPD_OK; i++)
        status = load_waveform(cli, cli->args->operands[i + 1], &build.waveforms[i]);
    if (status == EPD_OK)
        status = epd_otp_build(&cli->rig->model->chip, &build, &otp, &cli->error);
    free(build.waveforms);
    EPD_TRY(status);
    return present(cli, &otp);
}

enum epd_status cmd_otp_program(struct cli *cli)
{
    EPD_TRY(cli_load_panel(cli));
    const struct epd_chip *chip = &cli->rig->model->chip;
    if (cli_is_typed(cli->args, OPT_WAVEFORMS) && chip->can[EPD_CAN_OTP_PROGRAM])
        return cli_fail(cli, EPD_ERR_UNSUPPORTED,
                        "the %s has one OTP for everything; leave out --waveforms", chip->name);
    const enum epd_feature target = cli->args->values[OPT_WAVEFORMS] && epd_chip_has_vcom_slot(chip)
                                        ? EPD_CAN_WAVEFORM_PROGRAM
                                        : EPD_CAN_OTP_PROGRAM;
    EPD_TRY(cli_prepare_burn(cli, target));
    struct epd_buffer image = { 0 };
    enum epd_status status =
        epd_file_read(cli->args->operands[0], EPD_MAX_OTP_BYTES, &image, &cli->error);
    if (status == EPD_OK)
        status = cli_burn(cli, target, image.bytes, image.size);
    epd_buffer_free(&image);
    return status;
}

/* An ID that is printable ASCII, followed by nothing but zeros. */
static void report_id_text(struct cli *cli, const char *hex)
{
    struct epd_buffer id = { 0 };
    (void)epd_parse_bytes(hex, &id, NULL);
    const char *text = epd_buffer_text(&id);
    const size_t length = strlen(text);
    bool is_text = length;
    for (size_t i = 0; i < id.size; i++)
        is_text &= i < length ? isascii(id.bytes[i]) && isprint(id.bytes[i]) : !id.bytes[i];
    cli_set(cli, "text", epd_json_text(is_text ? text : NULL));
    /* Scripts take standard output for the hex. */
    if (is_text && !cli->args->values[OPT_QUIET] && !cli->args->values[OPT_JSON])
        cli_remark(cli, COLOR_NONE, NULL, "As text: %s", text);
    epd_buffer_free(&id);
}

static enum epd_status show_user_id(struct cli *cli)
{
    struct epd_otp otp;
    EPD_TRY(read_otp(cli, &otp));
    const struct epd_reading *id = epd_readings_find(&otp.readings, "user_id");
    if (!id)
        return epd_chip_require(&cli->rig->model->chip, EPD_CAN_USER_ID, &cli->error);
    cli_set(cli, "user_id", json_string(id->text));
    cli_set(cli, "bytes", json_string(id->text));
    cli_say(cli, "%s", id->text);
    report_id_text(cli, id->text);
    return EPD_OK;
}

static enum epd_status take_id_text(struct cli *cli, char *text, struct epd_buffer *id)
{
    if (cli->args->operand_count)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "give the ID as text or as bytes, not both; quote text that has blanks");
    EPD_TRY(epd_identifier_take(cli->args->values[OPT_ID_TEXT], false, text, &cli->error));
    return epd_user_id_from_text(text, id, &cli->error);
}

static enum epd_status burn_user_id(struct cli *cli, struct epd_buffer *id)
{
    char text[EPD_IDENTIFIER_SIZE] = "";
    if (cli->args->values[OPT_ID_TEXT])
        EPD_TRY(cli_blame(cli, OPT_ID_TEXT, take_id_text(cli, text, id)));
    for (size_t i = 0; i < cli->args->operand_count; i++)
        EPD_TRY(epd_parse_bytes(cli->args->operands[i], id, &cli->error));
    /* A short one is not padded: what is left blank could be a typing slip. */
    if (id->size != EPD_USER_ID_BYTES)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "the user ID has %d bytes, and %zu were given; write all of them in hex, "
                        "with 00 for those not in use",
                        EPD_USER_ID_BYTES, id->size);
    EPD_TRY(cli_prepare_burn(cli, EPD_CAN_USER_ID));
    /* The text names the unit in the record and the backup, unless --serial does. */
    const struct cli_arguments *typed = cli->args;
    struct cli_arguments named = *typed;
    if (*text && !named.values[OPT_SERIAL])
        named.values[OPT_SERIAL] = text;
    cli->args = &named;
    const enum epd_status status = cli_burn(cli, EPD_CAN_USER_ID, id->bytes, id->size);
    cli->args = typed;
    return status;
}

enum epd_status cmd_otp_user_id(struct cli *cli)
{
    /* A Solomon chip's ID can be read where it may not be burnt. */
    EPD_TRY(cli_load_panel(cli));
    const struct epd_chip *chip = &cli->rig->model->chip;
    const bool has_id = cli->args->operand_count || cli->args->values[OPT_ID_TEXT];
    if (has_id || !chip->can[EPD_CAN_OTP_READ] || !epd_chip_has_vcom_slot(chip))
        EPD_TRY(cli_require(cli, EPD_CAN_USER_ID));
    if (!has_id && (cli->args->values[OPT_CONFIRM_BURN] || cli->args->values[OPT_DRY_RUN]))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "there is no ID to burn; give its %d bytes in hex, or --text",
                        EPD_USER_ID_BYTES);
    if (!has_id)
        return show_user_id(cli);
    struct epd_buffer id = { 0 };
    const enum epd_status status = burn_user_id(cli, &id);
    epd_buffer_free(&id);
    return status;
}
