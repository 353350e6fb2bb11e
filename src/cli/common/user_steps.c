#include "user_steps.h"

#include "cli/burn_consent.h"

#include "cli/output.h"

#include <stdio.h>

enum epd_status cli_check_steps(struct cli *cli, const struct epd_script *script)
{
    EPD_TRY(epd_script_check(script, &cli->error));
    EPD_TRY(epd_chip_check_reads(&cli->rig->model->chip, script, &cli->error));
    epd_chip_warn_of_steps(&cli->rig->model->chip, script, &cli->watcher);
    return cli_guard_step(cli, epd_chip_find_burn(&cli->rig->model->chip, script));
}

static void report_read(void *ctx, uint8_t opcode, const struct epd_buffer *reply)
{
    cli_add(ctx, "reads", cli_report_register(ctx, opcode, reply));
}

enum epd_status cli_open_for_steps(struct cli *cli)
{
    EPD_TRY(cli_open(cli));
    cli->watcher.on_read = report_read;
    /* Any `wait` may follow a refresh, as in a trace. */
    cli->rig->session.controller.runner.busy.timeout_ms = epd_model_longest_ms(cli->rig->model);
    return EPD_OK;
}

json_t *cli_report_register(struct cli *cli, uint8_t opcode, const struct epd_buffer *data)
{
    const struct epd_register *known = cli->rig->model->chip.registers.by_opcode[opcode];
    struct epd_buffer hex = { 0 };
    epd_buffer_hex(&hex, data->bytes, data->size, " ");
    cli_say(cli, "%02x%s%s: %s", opcode, known ? " " : "", known ? known->name : "",
            epd_buffer_text(&hex));
    epd_buffer_free(&hex);
    json_t *fields = json_object();
    for (size_t i = 0; known && i < known->field_count; i++) {
        const struct epd_field *field = &known->fields[i];
        uint32_t value;
        if (!epd_field_extract(field, data->bytes, data->size, &value))
            continue;
        json_object_set_new(fields, field->name, json_integer(value));
        cli_say(cli, "   %-18s %-6u %s", field->name, value, field->summary);
    }
    return json_pack("{so ss? so so}", "opcode", epd_json_hex(&opcode, 1), "name",
                     known ? known->name : NULL, "bytes", epd_json_hex(data->bytes, data->size),
                     "fields", fields);
}

static json_t *describe_field(struct cli *cli, const struct epd_field *field, bool is_said)
{
    json_t *bytes = json_array();
    struct epd_buffer place = { 0 };
    for (size_t i = 0; i < field->byte_count; i++) {
        json_array_append_new(bytes, json_integer(field->bytes[i]));
        epd_buffer_printf(&place, "%s%u", i ? "+" : "byte ", field->bytes[i]);
    }
    epd_buffer_printf(&place, field->high_bit == field->low_bit ? ", bit %u" : ", bits %u:%u",
                      field->high_bit, field->low_bit);
    if (is_said)
        cli_say(cli, "   %-18s %-22s %s", field->name, epd_buffer_text(&place), field->summary);
    epd_buffer_free(&place);
    return json_pack("{ss so si si so}", "name", field->name, "bytes", bytes, "high_bit",
                     (int)field->high_bit, "low_bit", (int)field->low_bit, "summary",
                     epd_json_text(field->summary));
}

json_t *cli_describe_register(struct cli *cli, const struct epd_register *known, bool with_fields)
{
    const bool burns = cli->rig->model->chip.burns[known->opcode];
    const char *access = known->is_read ? "read" : "write";
    char size[16] = "*";
    if (!known->has_any_size)
        snprintf(size, sizeof size, "%u", known->size);
    cli_say(cli, "%02x %-18s %-5s %3s  %s%s", known->opcode, known->name, access, size,
            known->summary, burns ? " (guarded)" : "");
    json_t *fields = json_array();
    for (size_t i = 0; i < known->field_count; i++)
        json_array_append_new(fields, describe_field(cli, &known->fields[i], with_fields));
    return json_pack("{so ss ss so sb so so}", "opcode", epd_json_hex(&known->opcode, 1), "name",
                     known->name, "access", access, "size",
                     known->has_any_size ? json_null() : json_integer(known->size), "burns", burns,
                     "summary", epd_json_text(known->summary), "fields", fields);
}
