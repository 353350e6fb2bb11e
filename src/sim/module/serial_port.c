/* The controller's serial port: 8-bit words beside a D/C pin, or 9-bit words led by a D/C bit.
 * Input is taken on the rising edge of SCK and output changes on the falling one. */
#include "module.h"

void sim_serial_set_lines(struct sim_module *module, struct sim_lines lines)
{
    if (lines.cs || !lines.rst) {
        module->serial.bit_count = 0;
        module->serial.has_dc_bit = module->serial.reported_clash = false;
        module->serial.has_opcode = false;
        module->serial.held_bit = SIM_NOTHING;
    }
    module->lines.cs = lines.cs;
    module->lines.dc = lines.dc;
    module->lines.sck = lines.sck;
}

static bool is_in_data_word(const struct sim_module *module)
{
    const struct sim_serial *serial = &module->serial;
    if (serial->three_wire)
        return serial->has_dc_bit && serial->is_data;
    return sim_chip_has(module, SIM_OPCODE_FOLLOWS_CS) ? serial->has_opcode : module->lines.dc;
}

static int current_reply(const struct sim_module *module)
{
    if (module->serial.bit_count)
        return module->serial.reply;
    if (!module->obeying || !is_in_data_word(module) ||
        !sim_chip_has(module, SIM_READS | SIM_ANSWERS_ON_TOUT))
        return SIM_NOTHING;
    return module->chip->family->answer(module);
}

static int bit_of(int reply, unsigned bit_count)
{
    return reply == SIM_NOTHING ? SIM_NOTHING : reply >> (7 - bit_count) & 1;
}

int sim_serial_output(const struct sim_module *module)
{
    if (module->lines.cs || !sim_module_is_powered(module))
        return SIM_NOTHING;
    if (module->lines.sck)
        return module->serial.held_bit;
    return bit_of(current_reply(module), module->serial.bit_count);
}

static void check_clock(struct sim_module *module, bool reading)
{
    struct sim_serial *serial = &module->serial;
    const sim_ticks period = module->context->now - serial->last_rise;
    const unsigned limit_hz = reading ? module->chip->read_hz : module->chip->write_hz;
    serial->last_rise = module->context->now;
    if (period >= SIM_TICKS_PER_SECOND || period * limit_hz >= SIM_TICKS_PER_SECOND ||
        period == serial->reported_period)
        return;
    serial->reported_period = period;
    sim_violate(module->context, "%s clock of %.3g MHz is over the %s's limit of %.3g MHz",
                reading ? "read" : "write", SIM_TICKS_PER_US / (double)period, module->chip->name,
                limit_hz / 1e6);
}

static void finish_word(struct sim_module *module)
{
    const struct sim_family *family = module->chip->family;
    struct sim_serial *serial = &module->serial;
    const bool was_read = serial->reply != SIM_NOTHING, is_data = is_in_data_word(module);
    serial->bit_count = 0;
    serial->has_opcode = true;
    serial->has_dc_bit = was_read && family->reads_need_one_dc_bit &&
                         !sim_has_fault(module->context, SIM_DC_BIT_PER_BYTE);
    if (was_read) {
        if (family->answered)
            family->answered(module);
        module->index++;
    } else if (is_data) {
        sim_module_take_data(module, (uint8_t)serial->shifted);
    } else {
        sim_module_take_command(module, (uint8_t)serial->shifted);
    }
}

void sim_serial_clock(struct sim_module *module, bool sda, bool host_drives)
{
    struct sim_serial *serial = &module->serial;
    if (serial->three_wire && !serial->has_dc_bit) {
        check_clock(module, false);
        serial->has_dc_bit = true;
        serial->is_data = sda;
        serial->held_bit = SIM_NOTHING;
        return;
    }
    serial->reply = current_reply(module);
    serial->held_bit = bit_of(serial->reply, serial->bit_count);
    check_clock(module, serial->reply != SIM_NOTHING);
    /* Judged at the clock edge: a short overlap while the line turns round cannot be avoided. */
    if (serial->reply != SIM_NOTHING && host_drives && sim_chip_has(module, SIM_READS) &&
        !serial->reported_clash) {
        serial->reported_clash = true;
        sim_violate(module->context, "both sides drive SDA after command %02x", module->opcode);
    }
    serial->shifted = (serial->shifted << 1 | sda) & 0xff;
    if (++serial->bit_count == 8)
        finish_word(module);
}
