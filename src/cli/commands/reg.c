#include "cli/command_table.h"
#include "cli/common/user_steps.h"
#include "cli/output.h"

#include "epd/register_dump.h"

static enum epd_status take_register(struct cli *cli, uint8_t *opcode,
                                     const struct epd_register **known)
{
    EPD_TRY(cli_load_panel(cli));
    const struct epd_registers *registers = &cli->rig->model->chip.registers;
    EPD_TRY(epd_registers_resolve(registers, cli->args->operands[0], opcode, &cli->error));
    *known = registers->by_opcode[*opcode];
    return EPD_OK;
}

enum epd_status cmd_reg_list(struct cli *cli)
{
    const struct epd_register *only = NULL;
    uint8_t opcode;
    EPD_TRY(cli->args->operand_count ? take_register(cli, &opcode, &only) : cli_load_panel(cli));
    if (cli->args->operand_count && !only)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "the descriptor does not describe command %s; \"epdctl reg list\" shows "
                        "those that it does",
                        cli->args->operands[0]);
    struct epd_register *const *all = cli->rig->model->chip.registers.by_opcode;
    cli_set(cli, "registers", json_array());
    for (size_t i = 0; i <= UINT8_MAX; i++)
        if (all[i] && (!only || only == all[i]))
            cli_add(cli, "registers",
                    cli_describe_register(cli, all[i], only || cli->args->values[OPT_VERBOSE]));
    return EPD_OK;
}

/* Takes the script. */
static enum epd_status run_after_reset(struct cli *cli, struct epd_script *script, bool may_draw)
{
    struct epd_controller *controller = &cli->rig->session.controller;
    enum epd_status status = cli_check_steps(cli, script);
    if (status == EPD_OK)
        status = cli_open_for_steps(cli);
    if (status == EPD_OK && may_draw)
        epd_session_forget_frame(&cli->rig->session);
    if (status == EPD_OK)
        status = epd_controller_wake(controller, &cli->error);
    if (status == EPD_OK && cli->args->values[OPT_INIT])
        status = epd_controller_run(controller, &cli->rig->model->chip.init, &cli->error);
    if (status == EPD_OK)
        status = epd_controller_run(controller, script, &cli->error);
    epd_script_free(script);
    return cli_rest(cli, status);
}

enum epd_status cmd_reg_read(struct cli *cli)
{
    const struct epd_register *known;
    struct epd_step read = { .kind = EPD_STEP_READ, .count = 1 };
    EPD_TRY(take_register(cli, &read.opcode, &known));
    EPD_TRY(epd_chip_check_reads(&cli->rig->model->chip, &(struct epd_script){ &read, .count = 1 },
                                 &cli->error));
    if (cli->args->operand_count > 1)
        EPD_TRY(epd_parse_count(cli->args->operands[1], 1, EPD_MAX_READ_BYTES,
                                "the number of bytes", &read.count, &cli->error));
    else if (known && !known->has_any_size)
        read.count = known->size;
    else
        return cli_fail(cli, EPD_ERR_INPUT,
                        "the size of this answer is not fixed; say how many bytes to read, as in "
                        "\"reg read %s 4\"",
                        cli->args->operands[0]);

    struct epd_script script = { 0 };
    if (known && known->works_first) {
        epd_script_add(&script, epd_step_command(read.opcode, NULL, 0));
        epd_script_add(&script, epd_step_wait_idle(&cli->rig->model->chip, 0));
        read.kind = EPD_STEP_FETCH;
    }
    epd_script_add(&script, read);
    EPD_TRY(run_after_reset(cli, &script, !known));
    const json_t *reads = json_object_get(cli->out.result, "reads");
    json_object_update(cli->out.result, json_array_get(reads, json_array_size(reads) - 1));
    json_object_del(cli->out.result, "reads");
    return EPD_OK;
}

static void report_dump(struct cli *cli, const struct epd_register_dump *dump)
{
    cli_set(cli, "registers", json_array());
    cli_set(cli, "skipped", json_array());
    for (size_t i = 0; i < EPD_COUNT(dump->registers); i++)
        if (dump->registers[i].bytes.size)
            cli_add(cli, "registers",
                    cli_report_register(cli, (uint8_t)i, &dump->registers[i].bytes));
    for (size_t i = 0; i < EPD_COUNT(dump->registers); i++) {
        const struct epd_register *known = cli->rig->model->chip.registers.by_opcode[i];
        const char *reason = dump->registers[i].why_not;
        if (!reason)
            continue;
        cli_say(cli, "%02x %s is not read: %s", known->opcode, known->name, reason);
        cli_add(cli, "skipped",
                json_pack("{so ss ss}", "opcode", epd_json_hex(&known->opcode, 1), "name",
                          known->name, "reason", reason));
    }
    cli_tell(cli, "These are the values after a reset%s; nothing was measured.",
             cli->args->values[OPT_INIT] ? " and [init]" : "");
}

enum epd_status cmd_reg_dump(struct cli *cli)
{
    struct epd_register_dump dump = { 0 };
    EPD_TRY(cli_require(cli, EPD_CAN_STATUS));
    EPD_TRY(cli_open(cli));
    const enum epd_status status = cli_rest(
        cli, epd_controller_dump_registers(&cli->rig->session.controller,
                                           cli->args->values[OPT_INIT], &dump, &cli->error));
    if (status == EPD_OK)
        report_dump(cli, &dump);
    epd_register_dump_free(&dump);
    return status;
}

/* Plain hex, run together or not, and otherwise whatever a script's `cmd` takes. */
static enum epd_status take_data(struct cli *cli, struct epd_buffer *data)
{
    struct epd_parser parser = { .vocabulary = &cli->rig->model->vocabulary };
    struct epd_buffer text = { 0 };
    struct epd_script script = { 0 };
    cli_join_operands(cli->args, 1, &text);
    enum epd_status status = epd_parse_bytes(epd_buffer_text(&text), data, NULL);
    if (status != EPD_OK) {
        epd_buffer_clear(data);
        epd_buffer_clear(&text);
        epd_buffer_printf(&text, "cmd ");
        cli_join_operands(cli->args, 0, &text);
        status = epd_script_parse(&parser, &(struct epd_line){ .text = epd_buffer_text(&text) }, 1,
                                  &script, &cli->error);
    }
    if (status == EPD_OK && script.count)
        epd_buffer_append(data, script.steps->data.bytes, script.steps->data.size);
    epd_script_free(&script);
    epd_buffer_free(&text);
    return status == EPD_OK ? epd_buffer_check(data, &cli->error) : status;
}

enum epd_status cmd_reg_write(struct cli *cli)
{
    const struct epd_register *known;
    uint8_t opcode;
    EPD_TRY(take_register(cli, &opcode, &known));
    if (known && known->is_read)
        return cli_fail(
            cli, EPD_ERR_INPUT,
            "command %02x (%s) is a read, in which the chip drives SDA; use \"epdctl reg read\"",
            opcode, known->name);
    struct epd_buffer data = { 0 };
    enum epd_status status = take_data(cli, &data);
    if (status == EPD_OK) {
        struct epd_script script = { 0 };
        epd_script_add(&script, epd_step_command(opcode, data.bytes, data.size));
        status = run_after_reset(cli, &script, true);
    }
    if (status == EPD_OK) {
        json_object_update_new(cli->out.result, cli_report_register(cli, opcode, &data));
        cli_tell(cli, "Written.%s",
                 cli->rig->is_shared
                     ? ""
                     : " Each run starts from a reset; \"epdctl shell\" keeps the panel awake.");
    }
    epd_buffer_free(&data);
    return status;
}
