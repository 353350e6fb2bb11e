/* The command set of the UC8151, the IL0376F and their relatives. */
#include "uc.h"

#include <string.h>

/* The power times are as measured on modules; the measuring time is assumed. */
enum { POWER_ON_MS = 80, POWER_OFF_MS = 40, MEASURE_MS = 5 };
enum { AUTO_THEN_SLEEP = 0xa7 };

static void set_defaults(struct sim_module *module)
{
    uc_set_chip_defaults(module);
    uc_otp_load_defaults(module);
    if (uc_has(module, UC_KNOWS_GLASS_SIZE))
        uc_preset_resolution(module);
}

static bool lacks_booster(const struct sim_module *module)
{
    return uc_has(module, UC_NEEDS_BOOSTER) && !module->high_voltage;
}

static bool rests_busy(const struct sim_module *module)
{
    return lacks_booster(module) ||
           (module->uc.powered_off && sim_has_fault(module->context, SIM_BUSY_RESTS_LOW));
}

static bool allows_while_busy(const struct sim_module *module)
{
    /* IL0376F command table, note 5; UC8151D "BUSY_N signal". */
    static const uint8_t il0376f[] = { UC_POWER_SETTING, UC_POWER_OFF_SEQUENCE,
                                       UC_POWER_ON,      UC_POWER_ON_MEASURE,
                                       UC_BOOSTER,       UC_DETECT_SUPPLY,
                                       UC_READ_STATUS };
    static const uint8_t others[] = { UC_READ_REVISION, UC_READ_STATUS, UC_READ_VCOM };
    if (uc_has(module, UC_NEEDS_BOOSTER))
        return memchr(il0376f, (int)module->opcode, sizeof il0376f);
    return memchr(others, (int)module->opcode, sizeof others);
}

static bool is_locked_out(struct sim_module *module)
{
    if (!lacks_booster(module) || allows_while_busy(module) ||
        (module->opcode == UC_READ_TEMPERATURE && module->uc.measuring_on))
        return false;
    /* Switching off what is off already does no harm. */
    if (module->opcode == UC_POWER_OFF)
        module->uc.measuring_on = false;
    else
        sim_violate(module->context, "command %02x sent while busy, with the booster off",
                    module->opcode);
    return true;
}

/* The IL0376F takes some commands during a refresh, which must not cut that short. */
static void chore(struct sim_module *module, sim_ticks ms)
{
    if (!sim_module_is_working(module) || module->work == SIM_CHORE)
        sim_module_work(module, SIM_CHORE, ms * SIM_TICKS_PER_MS);
}

/* These two return their time in ms. */
static int power_on(struct sim_module *module)
{
    uc_measure_temperature(module);
    module->uc.powered_off = false;
    module->high_voltage = uc_setting(module, UC_BOOSTER_ENABLED);
    return module->chip->uc.power_on_ms ? (int)module->chip->uc.power_on_ms : POWER_ON_MS;
}

static int power_off(struct sim_module *module)
{
    module->high_voltage = module->uc.measuring_on = false;
    module->uc.powered_off = true;
    return POWER_OFF_MS;
}

static void refresh(struct sim_module *module, struct uc_area window)
{
    const sim_ticks duration = uc_refresh(module, window);
    if (duration)
        sim_module_work(module, SIM_REFRESH, duration);
}

static void run_auto_sequence(struct sim_module *module, bool then_sleep)
{
    sim_ticks ms = power_on(module);
    const sim_ticks waveform = uc_refresh(module, uc_window(module));
    ms += power_off(module);
    sim_module_work(module, waveform ? SIM_REFRESH : SIM_CHORE, waveform + ms * SIM_TICKS_PER_MS);
    if (then_sleep)
        sim_module_sleep(module, false);
}

static bool command(struct sim_module *module)
{
    if (is_locked_out(module))
        return false;
    switch (module->opcode) {
    case UC_POWER_ON:
        chore(module, power_on(module));
        break;
    case UC_POWER_OFF:
        chore(module, power_off(module));
        break;
    case UC_POWER_ON_MEASURE:
        module->uc.measuring_on = true;
        break;
    case UC_FIRST_PLANE:
    case UC_SECOND_PLANE:
        module->uc.has_plane[module->opcode == UC_SECOND_PLANE] = false;
        break;
    case UC_DATA_STOP:
        if (uc_has_whole_frame(module))
            refresh(module, uc_window(module));
        break;
    case UC_REFRESH:
        if (!uc_has(module, UC_REFRESH_TAKES_BYTE))
            refresh(module, uc_window(module));
        break;
    case UC_READ_TEMPERATURE:
        uc_measure_temperature(module);
        chore(module, module->chip->uc.sensor_ms ? module->chip->uc.sensor_ms : MEASURE_MS);
        break;
    case UC_DETECT_SUPPLY:
        chore(module, MEASURE_MS);
        break;
    case UC_WINDOW_IN:
    case UC_WINDOW_OUT:
        module->uc.in_window = module->opcode == UC_WINDOW_IN && module->chip->pixel_bits == 1 &&
                               !uc_has(module, UC_INLINE_WINDOWS);
        break;
    case UC_PROGRAM_MODE:
        module->uc.programming |= uc_has(module, UC_SECOND_GENERATION);
        break;
    case UC_BURN:
        uc_otp_burn(module);
        break;
    default:
        break;
    }
    return true;
}

static void first_parameter(struct sim_module *module, uint8_t byte)
{
    switch (module->opcode) {
    case UC_PANEL_SETTING:
        if (!(byte & UC_NO_RESET))
            sim_module_reset_registers(module);
        else if (!(byte & UC_BOOSTER_ENABLED))
            module->high_voltage = false;
        break;
    case UC_DEEP_SLEEP:
        if (byte == UC_KEY && !uc_has(module, UC_NEEDS_BOOSTER))
            sim_module_sleep(module, false);
        break;
    case UC_REFRESH:
        if (uc_has(module, UC_REFRESH_TAKES_BYTE))
            refresh(module, uc_window(module));
        break;
    case UC_AUTO:
        if (uc_has(module, UC_AUTO_SEQUENCE) && (byte == UC_KEY || byte == AUTO_THEN_SLEEP))
            run_auto_sequence(module, byte == AUTO_THEN_SLEEP);
        break;
    case UC_SENSE_VCOM:
        uc_sense_vcom(module, byte);
        break;
    case UC_PROGRAM_MODE:
        uc_otp_enter_program_mode(module, byte);
        break;
    default:
        break;
    }
}

static void check_voltage(struct sim_module *module, uint8_t byte)
{
    for (const struct uc_voltage_limit *limit = module->chip->uc.limits; limit && limit->name;
         limit++) {
        const uint8_t code = byte & limit->mask;
        if (limit->opcode == module->opcode && limit->index == module->index &&
            (code < limit->lowest || code > limit->highest))
            sim_violate(module->context,
                        "illegal %s voltage in command %02x: the %s has no code %02x", limit->name,
                        module->opcode, module->chip->name, byte);
    }
}

static void windowed_data(struct sim_module *module, uint8_t byte)
{
    if (module->opcode == UC_REFRESH_PART) {
        if (module->index == UC_INLINE_WINDOW_BYTES - 1)
            refresh(module, uc_inline_window(module));
    } else if (module->index >= UC_INLINE_WINDOW_BYTES) {
        uc_ram_write(module, module->opcode == UC_SECOND_PLANE_PART, uc_inline_window(module),
                     module->index - UC_INLINE_WINDOW_BYTES, byte);
    }
}

static void data(struct sim_module *module, uint8_t byte)
{
    const unsigned opcode = module->opcode;
    check_voltage(module, byte);
    if (opcode == UC_FIRST_PLANE && module->uc.programming)
        uc_otp_stage(module, byte);
    else if (opcode == UC_FIRST_PLANE || opcode == UC_SECOND_PLANE)
        uc_ram_write(module, opcode == UC_SECOND_PLANE, uc_window(module), module->index, byte);
    else if (opcode >= UC_FIRST_PLANE_PART && opcode <= UC_REFRESH_PART &&
             uc_has(module, UC_INLINE_WINDOWS))
        windowed_data(module, byte);
    else if (opcode >= UC_FIRST_LUT && opcode <= UC_LAST_LUT && module->index < UC_LUT_STRIDE)
        module->lut[(opcode - UC_FIRST_LUT) * UC_LUT_STRIDE + module->index] = byte;
    else if (module->index == 0)
        first_parameter(module, byte);
}

static void saved_fields(struct sim_fields *fields, struct sim_module *module)
{
    sim_fields_flag(fields, "measuring_on", &module->uc.measuring_on);
    sim_fields_flag(fields, "powered_off", &module->uc.powered_off);
    sim_fields_flag(fields, "in_window", &module->uc.in_window);
    sim_fields_flag(fields, "programming", &module->uc.programming);
    sim_fields_flag(fields, "sensor_missing", &module->uc.sensor_missing);
    sim_fields_flag(fields, "tables_traded", &module->uc.tables_traded);
    sim_fields_flag(fields, "has_first_plane", &module->uc.has_plane[0]);
    sim_fields_flag(fields, "has_second_plane", &module->uc.has_plane[1]);
    sim_fields_number(fields, "program_size", &module->uc.program_size, SIM_OTP_SIZE);
    sim_fields_number(fields, "sensed_vcom", &module->uc.sensed_vcom, 0xff);
    sim_fields_bytes(fields, "temperature_sample", module->uc.sample, sizeof module->uc.sample);

    /* States without this flag hold a stand-in for the OTP of these two chips, laid out as the
     * UC8176's. No host could read or burn it, so the factory's contents take its place. */
    bool has_own_layout = fields->saving;
    const enum uc_otp_layout layout = module->chip->uc.otp_layout;
    sim_fields_flag(fields, "otp_has_own_layout", &has_own_layout);
    if (!has_own_layout && (layout == UC_OTP_8175 || layout == UC_OTP_91874))
        json_object_del(fields->object, "otp");
}

const struct sim_family sim_uc_family = {
    .saved_fields = saved_fields,
    .busy_level = false,
    .power_up_time = SIM_TICKS_PER_MS,
    .reset_time = SIM_TICKS_PER_MS, /* UC8151D "Power ON/OFF Sequence", note 4 */
    .manufacture = uc_otp_manufacture,
    .set_defaults = set_defaults,
    .rests_busy = rests_busy,
    .allows_while_busy = allows_while_busy,
    .command = command,
    .data = data,
    .answer = uc_answer,
};
