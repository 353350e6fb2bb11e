/* What an UltraChip-style controller measures, and its answers on SDA. */
#include "uc.h"

#include <math.h>
#include <string.h>

enum { EXTERNAL_SENSOR = 0x80, START_SENSING = 0x01 };

enum {
    STATUS_PUMP_OK = 0x80,
    STATUS_IN_WINDOW = 0x40,
    STATUS_I2C_ERROR = 0x20,
    STATUS_I2C_IDLE = 0x10,
    STATUS_WHOLE_FRAME = 0x08,
    STATUS_POWER_ON = 0x04,
    STATUS_POWER_OFF = 0x02,
    STATUS_NOT_BUSY = 0x01,
};

/* An LM75: eighths of a degree, left-aligned. Without one, the I2C bus stays high. */
static void read_external_sensor(const struct sim_faults *faults, uint8_t *bytes)
{
    const uint16_t reading = faults->on[SIM_EXTERNAL_SENSOR]
                                 ? (uint16_t)(lround(faults->value[SIM_EXTERNAL_SENSOR] * 8) * 32)
                                 : 0xffff;
    bytes[0] = (uint8_t)(reading >> 8);
    bytes[1] = (uint8_t)reading;
}

void uc_measure_temperature(struct sim_module *module)
{
    const struct sim_faults *faults = &module->context->faults;
    const uint8_t setting =
        module->registers[UC_SENSOR_SELECT][0] & (uc_has(module, UC_CHARGE_PUMP) ? 0x0f : 0xff);
    uint8_t *sample = module->uc.sample;
    memcpy(module->uc.earlier_sample, sample, sizeof module->uc.sample);
    module->uc.sensor_missing = setting & EXTERNAL_SENSOR && !faults->on[SIM_EXTERNAL_SENSOR];
    if (setting & EXTERNAL_SENSOR) {
        read_external_sensor(faults, sample);
        return;
    }
    const double celsius = faults->value[SIM_TEMPERATURE];
    const int offset = ((setting & 15) ^ 8) - 8;
    if (uc_has(module, UC_HALF_DEGREES)) {
        const uint16_t reading =
            (uint16_t)(sim_clamp(lround(celsius * 2) + offset, -256, 255) * 128);
        sample[0] = (uint8_t)(reading >> 8);
        sample[1] = (uint8_t)reading;
        return;
    }
    sample[0] = (uint8_t)(uc_has(module, UC_NEEDS_BOOSTER)
                              ? sim_clamp(lround(celsius / 5), 0, 10)
                              : sim_clamp(lround(celsius) + offset, -128, 127));
    sample[1] = 0;
}

int uc_waveform_celsius(const struct sim_module *module)
{
    const bool is_forced = module->registers[UC_CASCADE][0] & UC_TEMPERATURE_IS_FORCED;
    const int byte = is_forced ? module->registers[UC_FORCED_TEMPERATURE][0] : module->uc.sample[0];
    return (byte ^ 0x80) - 0x80;
}

void uc_sense_vcom(struct sim_module *module, uint8_t setting)
{
    static const sim_ticks seconds[] = { 3, 5, 8, 10 };
    if (!(setting & START_SENSING) || !sim_chip_has(module, SIM_READS) ||
        uc_has(module, UC_ONLY_SENSOR))
        return;
    if (!module->high_voltage) {
        sim_violate(module->context, "command %02x needs the booster on", module->opcode);
        return;
    }
    module->uc.sensed_vcom = sim_module_sense_vcom(module, module->chip->uc.top_sensed_code);
    sim_module_work(module, SIM_SENSING, seconds[setting >> 4 & 3] * SIM_TICKS_PER_SECOND);
}

bool uc_has_whole_frame(const struct sim_module *module)
{
    return module->uc.has_plane[0] &&
           (module->uc.has_plane[1] || module->chip->uc.fixed_refresh_ms);
}

static uint8_t status(const struct sim_module *module)
{
    const bool is_on = module->high_voltage && !sim_has_fault(module->context, SIM_NO_HV);
    const bool is_busy = sim_module_is_working(module) || module->chip->family->rests_busy(module);
    return (uint8_t)((is_on && uc_has(module, UC_CHARGE_PUMP) ? STATUS_PUMP_OK : 0) |
                     (module->uc.in_window ? STATUS_IN_WINDOW : 0) |
                     (module->uc.sensor_missing ? STATUS_I2C_ERROR : 0) |
                     (uc_has(module, UC_SECOND_GENERATION) ? STATUS_I2C_IDLE : 0) |
                     (uc_has_whole_frame(module) ? STATUS_WHOLE_FRAME : 0) |
                     (is_on ? STATUS_POWER_ON : STATUS_POWER_OFF) |
                     (is_busy ? 0 : STATUS_NOT_BUSY));
}

/* Fills up to 7 bytes and returns their number. Until a measurement ends, it is not in them. */
static size_t short_reply(const struct sim_module *module, uint8_t *reply)
{
    const struct sim_context *context = module->context;
    const bool is_working = sim_module_is_working(module);
    switch (module->opcode) {
    case UC_READ_STATUS:
        reply[0] = status(module);
        return 1;
    case UC_READ_REVISION:
        return uc_otp_revision(module, reply);
    case UC_READ_TEMPERATURE:
        memcpy(reply, is_working ? module->uc.earlier_sample : module->uc.sample, 2);
        return uc_has(module, UC_CHARGE_PUMP) ? 1 : 2;
    case UC_READ_SENSOR:
        read_external_sensor(&context->faults, reply);
        return uc_has(module, UC_CHARGE_PUMP) ? 0 : 2;
    case UC_CHECK_GLASS:
        reply[0] = !sim_has_fault(context, SIM_CRACKED_GLASS) &&
                   !sim_has_fault(context, SIM_NO_GLASS_LOOP);
        return uc_has(module, UC_BREAK_CHECK);
    case UC_DETECT_SUPPLY:
        reply[0] = is_working || !sim_has_fault(context, SIM_LOW_SUPPLY);
        return 1;
    case UC_READ_VCOM:
        reply[0] = is_working && module->work == SIM_SENSING ? 0 : (uint8_t)module->uc.sensed_vcom;
        return 1;
    case UC_DATA_STOP: /* a whole frame has started a refresh by now */
        reply[0] = is_working ? 0x80 : 0;
        return 1;
    default:
        return 0;
    }
}

int uc_answer(const struct sim_module *module)
{
    if (uc_has(module, UC_ONLY_SENSOR) && module->opcode != UC_READ_TEMPERATURE)
        return SIM_NOTHING;
    if (module->opcode == UC_READ_OTP)
        return uc_otp_answer(module);
    uint8_t reply[7];
    return module->index < short_reply(module, reply) ? reply[module->index] : SIM_NOTHING;
}
