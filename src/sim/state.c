/* What lasts from one run to the next, field by field. Names and meanings are fixed for a version:
 * add fields freely, and raise the version only to change one. */
#include "bench.h"
#include "codec.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { STATE_VERSION = 1, LARGEST_COORDINATE = 1023, LONGEST_WORK_US = 2000000000 };

static const char bench_format[] = "epdctl-sim-bench", module_format[] = "epdctl-sim-module";

static void adapter_fields(struct sim_codec *codec, struct sim_adapter *adapter)
{
    sim_codec_flag(codec, "uart_mode", &adapter->is_uart);
    sim_codec_number(codec, "latency_ms", &adapter->latency_ms, 255);
    sim_codec_number(codec, "pin_levels", &adapter->levels, 0xffff);
    sim_codec_number(codec, "pin_outputs", &adapter->outputs, 0xffff);
    sim_codec_number(codec, "pin_open_drain", &adapter->open_drain, 0xffff);
    sim_codec_number(codec, "divisor", &adapter->divisor, 0xffff);
    sim_codec_flag(codec, "divide_by_5", &adapter->divides_by_5);
    sim_codec_flag(codec, "three_phase", &adapter->three_phase);
    sim_codec_flag(codec, "loopback", &adapter->loopback);
    sim_codec_some_bytes(codec, "command", adapter->command, &adapter->command_size,
                         sizeof adapter->command);
    sim_codec_number(codec, "payload_left", &adapter->bytes_left, 0x10000);
    sim_codec_some_bytes(codec, "queued_commands", adapter->commands.bytes, &adapter->commands.size,
                         SIM_FIFO_SIZE);
    sim_codec_some_bytes(codec, "unread_replies", adapter->replies.bytes, &adapter->replies.size,
                         SIM_FIFO_SIZE);
    if (!codec->saving) /* the latency timer has long run out */
        adapter->replies_sent = adapter->replies.size;
    sim_codec_check(codec, "command", sim_mpsse_is_consistent(adapter));
}

static void glass_fields(struct sim_codec *codec, struct epd_glass *glass)
{
    sim_codec_text(codec, "chip", glass->chip, sizeof glass->chip);
    sim_codec_number(codec, "width", &glass->width, LARGEST_COORDINATE);
    sim_codec_number(codec, "height", &glass->height, LARGEST_COORDINATE);
    sim_codec_number(codec, "first_source", &glass->first_source, LARGEST_COORDINATE);
    sim_codec_number(codec, "first_gate", &glass->first_gate, LARGEST_COORDINATE);
    sim_codec_flag(codec, "flip_x", &glass->flip_x);
    sim_codec_flag(codec, "flip_y", &glass->flip_y);

    uint8_t inks[EPD_INK_COUNT] = { 0 };
    unsigned count = (unsigned)glass->pigments.count;
    for (unsigned i = 0; i < count; i++)
        inks[i] = (uint8_t)glass->pigments.inks[i];
    sim_codec_some_bytes(codec, "pigments", inks, &count, sizeof inks);
    glass->pigments.count = count;
    for (unsigned i = 0; i < count; i++) {
        sim_codec_check(codec, "pigments", inks[i] < EPD_INK_COUNT);
        glass->pigments.inks[i] = inks[i] % EPD_INK_COUNT;
    }
}

static void port_fields(struct sim_codec *codec, struct sim_module *module)
{
    struct sim_serial *serial = &module->serial;
    sim_codec_flag(codec, "supply", &module->lines.supply);
    sim_codec_flag(codec, "rst", &module->lines.rst);
    sim_codec_flag(codec, "cs", &module->lines.cs);
    sim_codec_flag(codec, "sck", &module->lines.sck);
    sim_codec_flag(codec, "has_dc_bit", &serial->has_dc_bit);
    sim_codec_flag(codec, "dc_bit", &serial->is_data);
    sim_codec_number(codec, "bit_count", &serial->bit_count, 7);
    sim_codec_number(codec, "shifted_bits", &serial->shifted, 0xff);
    sim_codec_number(codec, "opcode", &module->opcode, 0xff);
    sim_codec_number(codec, "bytes_after_opcode", &module->index, UINT_MAX);
    sim_codec_flag(codec, "obeying", &module->obeying);
}

static void work_fields(struct sim_codec *codec, struct sim_module *module, bool killed)
{
    const sim_ticks left = killed ? module->work_ends - module->context->now : 0;
    unsigned left_us = (unsigned)sim_clamp((long)(left / SIM_TICKS_PER_US), 0, LONGEST_WORK_US);
    sim_codec_number(codec, "work", &module->work, SIM_BURN);
    sim_codec_number(codec, "work_left_us", &left_us, LONGEST_WORK_US);
    if (!codec->saving) {
        module->worked = (sim_ticks)left_us * SIM_TICKS_PER_US;
        module->work_ends = module->context->now + module->worked;
    }
    sim_codec_flag(codec, "high_voltage", &module->high_voltage);
    sim_codec_flag(codec, "asleep", &module->asleep);
}

static void ssd_fields(struct sim_codec *codec, struct sim_module *module)
{
    sim_codec_flag(codec, "clock_on", &module->ssd.clock_on);
    sim_codec_number(codec, "lut_source", &module->ssd.lut_source, SIM_LUT_FROM_OTP);
    sim_codec_number(codec, "detections", &module->ssd.detections, 0xff);
    sim_codec_number(codec, "crc", &module->ssd.crc, 0xffff);
    sim_codec_number(codec, "x_counter", &module->ssd.counters[0].x, LARGEST_COORDINATE);
    sim_codec_number(codec, "y_counter", &module->ssd.counters[0].y, LARGEST_COORDINATE);
    sim_codec_number(codec, "second_x_counter", &module->ssd.counters[1].x, LARGEST_COORDINATE);
    sim_codec_number(codec, "second_y_counter", &module->ssd.counters[1].y, LARGEST_COORDINATE);
}

static void uc_fields(struct sim_codec *codec, struct sim_module *module)
{
    sim_codec_flag(codec, "measuring_on", &module->uc.measuring_on);
    sim_codec_flag(codec, "in_window", &module->uc.in_window);
    sim_codec_flag(codec, "programming", &module->uc.programming);
    sim_codec_flag(codec, "sensor_missing", &module->uc.sensor_missing);
    sim_codec_flag(codec, "has_first_plane", &module->uc.has_plane[0]);
    sim_codec_flag(codec, "has_second_plane", &module->uc.has_plane[1]);
    sim_codec_number(codec, "program_size", &module->uc.program_size, SIM_OTP_SIZE);
    sim_codec_number(codec, "sensed_vcom", &module->uc.sensed_vcom, 0xff);
    sim_codec_bytes(codec, "temperature_sample", module->uc.sample, sizeof module->uc.sample);
}

/* An object from opcode to parameters, without trailing zeros or registers that are all zero. */
static void register_fields(struct sim_codec *codec, struct sim_module *module)
{
    if (codec->saving)
        json_object_set_new(codec->object, "registers", json_object());
    struct sim_codec inner = { json_object_get(codec->object, "registers"), codec->saving, NULL };
    if (!codec->saving && !inner.object)
        return;
    if (!codec->saving)
        memset(module->registers, 0, sizeof module->registers);
    for (unsigned opcode = 0; opcode < EPD_COUNT(module->registers); opcode++) {
        uint8_t *parameters = module->registers[opcode];
        unsigned size = SIM_REGISTER_SIZE;
        while (size && !parameters[size - 1])
            size--;
        char name[3];
        snprintf(name, sizeof name, "%02x", opcode);
        if (size || !codec->saving)
            sim_codec_some_bytes(&inner, name, parameters, &size, SIM_REGISTER_SIZE);
    }
    sim_codec_check(codec, "registers", json_is_object(inner.object) && !inner.bad_field);
}

static void module_fields(struct sim_codec *codec, struct sim_module *module, bool killed)
{
    port_fields(codec, module);
    work_fields(codec, module, killed);
    if (module->chip->family == &sim_ssd_family)
        ssd_fields(codec, module);
    else
        uc_fields(codec, module);
    register_fields(codec, module);
    sim_codec_bytes(codec, "lut", module->lut, sizeof module->lut);
    sim_codec_bytes(codec, "otp", module->otp, sizeof module->otp);
    sim_codec_bytes(codec, "first_ram", module->ram[0].bytes, module->ram[0].size);
    sim_codec_bytes(codec, "second_ram", module->ram[1].bytes, module->ram[1].size);

    const size_t pixels = (size_t)module->picture.width * module->picture.height;
    sim_codec_bytes(codec, "glass", module->picture.inks, pixels);
    for (size_t i = 0; i < pixels; i++)
        if (module->picture.inks[i] >= EPD_INK_COUNT)
            sim_codec_check(codec, "glass", false);
}

static struct sim_codec start_saving(const char *format)
{
    json_t *object = json_pack("{s:s, s:i}", "format", format, "version", STATE_VERSION);
    return (struct sim_codec){ .object = object, .saving = true };
}

static void finish_saving(struct sim_codec *codec, struct epd_buffer *text)
{
    epd_json_append(text, codec->bad_field ? NULL : codec->object, JSON_INDENT(2));
    json_decref(codec->object);
}

static enum epd_status start_loading(const struct epd_buffer *text, const char *format,
                                     struct sim_codec *codec, struct epd_error *err)
{
    json_error_t problem;
    json_t *object = json_loadb(epd_buffer_text(text), text->size, 0, &problem);
    if (!object)
        return epd_fail(err, EPD_ERR_INPUT, "is damaged at line %d", problem.line);
    const char *found = json_string_value(json_object_get(object, "format"));
    const json_int_t version = json_integer_value(json_object_get(object, "version"));
    if (found && strcmp(found, format) == 0 && version == STATE_VERSION) {
        *codec = (struct sim_codec){ .object = object };
        return EPD_OK;
    }
    json_decref(object);
    if (version > STATE_VERSION)
        return epd_fail(err, EPD_ERR_INPUT, "comes from a newer epdctl (format version %lld)",
                        (long long)version);
    return epd_fail(err, EPD_ERR_INPUT, "is damaged: it lacks its format or version");
}

static enum epd_status finish_loading(struct sim_codec *codec, struct epd_error *err)
{
    json_decref(codec->object);
    if (codec->bad_field)
        return epd_fail(err, EPD_ERR_INPUT, "is damaged in the field '%s'", codec->bad_field);
    return EPD_OK;
}

void sim_state_encode_module(struct sim_module *module, bool killed, struct epd_buffer *text)
{
    struct sim_codec codec = start_saving(module_format);
    module_fields(&codec, module, killed);
    finish_saving(&codec, text);
}

enum epd_status sim_state_decode_module(struct sim_module *module, const struct epd_buffer *text,
                                        struct epd_error *err)
{
    struct sim_codec codec;
    EPD_TRY(start_loading(text, module_format, &codec, err));
    module_fields(&codec, module, false);
    return finish_loading(&codec, err);
}

void sim_state_encode_bench(struct epd_sim *sim, struct epd_buffer *text)
{
    struct sim_codec codec = start_saving(bench_format);
    adapter_fields(&codec, &sim->adapter);
    glass_fields(&codec, &sim->glass);
    finish_saving(&codec, text);
}

enum epd_status sim_state_decode_bench(struct epd_sim *sim, const struct epd_buffer *text,
                                       struct epd_error *err)
{
    struct sim_codec codec;
    EPD_TRY(start_loading(text, bench_format, &codec, err));
    adapter_fields(&codec, &sim->adapter);
    glass_fields(&codec, &sim->glass);
    const struct sim_chip *chip;
    sim_codec_check(&codec, "chip",
                    !sim->glass.chip[0] ||
                        sim_bench_check_glass(&sim->glass, &chip, NULL) == EPD_OK);
    return finish_loading(&codec, err);
}
