/* The command set of the SSD1680, the IL3895 and their relatives. */
#include "ssd.h"

#include <string.h>

/* The sheets say that BUSY rises for these, but not for how long. */
enum { SOFT_RESET_MS = 2, DETECTION_MS = 1, RAM_PASS_MS = 10 };
enum {
    STATUS_HV_NOT_READY = 0x20,
    STATUS_LOW_SUPPLY = 0x10,
    STATUS_BROKEN = 0x08,
    STATUS_BUSY = 0x04,
    CHIP_ID = 0x01
};

static void set_defaults(struct sim_module *module)
{
    uint8_t(*registers)[SIM_REGISTER_SIZE] = module->registers;
    ssd_ram_set_defaults(module);
    registers[SSD_TEMPERATURE][0] = 0x7f;
    registers[SSD_TEMPERATURE][1] = 0xf0;
    registers[SSD_SENSE_DURATION][0] = 9;
    registers[SSD_DUMMY_LINES][0] = module->chip->ssd.dummy_lines;
    registers[SSD_LINE_WIDTH][0] = module->chip->ssd.line_code;
    if (ssd_has(module, SSD_FIRST_GENERATION)) {
        registers[SSD_SOURCE_VOLTAGE][0] = module->chip->ssd.lut_format == SSD_LUT_29 ? 0x19 : 0x0a;
        registers[SSD_RAM_OPTIONS][0] = 0x01;
        registers[SSD_UPDATE_STEPS][0] = 0xff;
    } else {
        memcpy(registers[SSD_SOURCE_VOLTAGE], (uint8_t[]){ 0x41, 0xa8, 0x32 }, 3);
        registers[SSD_SENSOR_SELECT][0] = 0x48;
        /* A module's maker can burn another start for this byte, as GxEPD2 found on an SSD1685. */
        registers[SSD_RAM_OPTIONS][1] = module->glass.starts_narrow ? 0x80 : 0;
        /* The sheets say FF, a mode 2 update. Yet module makers' code sends 20 alone for a full
         * refresh, so their modules are taken to start with mode 1. */
        registers[SSD_UPDATE_STEPS][0] = 0xf7;
    }
    if (ssd_has(module, SSD_SECOND_GENERATION))
        module->ssd.detections = STATUS_HV_NOT_READY;
    ssd_stage_otp(module);
    ssd_otp_load_options(module);
}

/* No sheet says what RST clears, and all ask for command 12 after it. Waveshare's drivers pulse it
 * before a partial refresh and then count on the addressing that they set earlier. */
static void reset_by_pin(struct sim_module *module)
{
    static const uint8_t kept[] = { SSD_DRIVER_OUTPUT, SSD_ENTRY_MODE, SSD_RAM_OPTIONS,
                                    SSD_X_WINDOW, SSD_Y_WINDOW };
    const bool keeps = !module->asleep && !ssd_has(module, SSD_FIRST_GENERATION);
    const struct ssd_state before = module->ssd;
    uint8_t values[EPD_COUNT(kept)][SIM_REGISTER_SIZE];
    for (size_t i = 0; i < EPD_COUNT(kept); i++)
        memcpy(values[i], module->registers[kept[i]], sizeof values[i]);
    sim_module_reset_registers(module);
    if (!keeps)
        return;
    for (size_t i = 0; i < EPD_COUNT(kept); i++)
        memcpy(module->registers[kept[i]], values[i], sizeof values[i]);
    memcpy(module->ssd.counters, before.counters, sizeof before.counters);
}

static bool rests_busy(const struct sim_module *module)
{
    return module->asleep && !ssd_has(module, SSD_FIRST_GENERATION);
}

/* The status byte has a busy flag, so it is there to be polled. */
static bool allows_while_busy(const struct sim_module *module)
{
    return module->opcode == SSD_READ_STATUS;
}

static bool is_known(const struct sim_module *module)
{
    static const uint8_t later[] = {
        SSD_BURN_INITIAL_CODE, SSD_DETECT_HV,    SSD_DETECT_SUPPLY,  SSD_SENSOR_SELECT,
        SSD_WRITE_OLD_RAM,     SSD_COMPUTE_CRC,  SSD_LOAD_WAVEFORMS, SSD_USER_ID,
        SSD_PROGRAM_MODE,      SSD_FILL_OLD_RAM, SSD_FILL_NEW_RAM,
    };
    static const uint8_t third_generation[] = {
        SSD_BURN_INITIAL_CODE, SSD_INITIAL_CODE, SSD_READ_INITIAL_CODE,
        SSD_SENSOR_SELECT,     SSD_READ_USER_ID, SSD_COMPUTE_CRC,
        SSD_READ_CRC,          SSD_USER_ID,      SSD_PROGRAM_MODE,
    };
    if (module->opcode == SSD_BURN_PASSWORD || module->opcode == SSD_BURN_AUTOMATICALLY)
        return ssd_has(module, SSD_AUTOMATIC_BURN);
    if (module->opcode == SSD_DETECT_BREAK)
        return sim_chip_has(module, SIM_ANSWERS_ON_TOUT);
    if (ssd_has(module, SSD_FEW_COMMANDS))
        return !memchr(third_generation, (int)module->opcode, sizeof third_generation);
    return !ssd_has(module, SSD_FIRST_GENERATION) ||
           !memchr(later, (int)module->opcode, sizeof later);
}

static bool require_analog(struct sim_module *module)
{
    const bool ready = module->ssd.clock_on && module->high_voltage;
    if (!ready)
        sim_violate(module->context, "command %02x needs the clock and the analog block on",
                    module->opcode);
    return ready;
}

static void sense_vcom(struct sim_module *module)
{
    if (!require_analog(module))
        return;
    module->registers[SSD_VCOM][0] = sim_module_sense_vcom(module, 0xff);
    const sim_ticks seconds = (module->registers[SSD_SENSE_DURATION][0] & 0x0f) + 1;
    sim_module_work(module, SIM_SENSING, seconds * SIM_TICKS_PER_SECOND);
}

static void detect(struct sim_module *module, unsigned flag, enum sim_fault fault, sim_ticks ms)
{
    if (!require_analog(module))
        return;
    module->ssd.detections &= ~flag;
    if (sim_has_fault(module->context, fault))
        module->ssd.detections |= flag;
    sim_module_work(module, SIM_CHORE, ms * SIM_TICKS_PER_MS);
}

/* It looks after each cool-down of 10 ms x (n + 1), up to m times, and stops once HV is ready. */
static void detect_high_voltage(struct sim_module *module, uint8_t setting)
{
    const int tries = setting & 7, cool_down_ms = 10 * ((setting >> 4 & 7) + 1);
    const int waits = sim_has_fault(module->context, SIM_NO_HV) ? tries : tries > 0;
    detect(module, STATUS_HV_NOT_READY, SIM_NO_HV, DETECTION_MS + waits * cool_down_ms);
}

/* The polynomial is not published; this is CRC-16/CCITT over the first RAM. */
static void compute_crc(struct sim_module *module)
{
    const struct sim_ram *ram = &module->ram[SSD_NEW_RAM];
    unsigned crc = 0xffff;
    for (size_t i = 0; i < ram->size; i++) {
        crc ^= (unsigned)ram->bytes[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = (crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
    }
    module->ssd.crc = crc;
    sim_module_work(module, SIM_CHORE, RAM_PASS_MS * SIM_TICKS_PER_MS);
}

static bool require_clock(struct sim_module *module)
{
    if (!module->ssd.clock_on)
        sim_violate(module->context, "command %02x needs the clock on", module->opcode);
    return module->ssd.clock_on;
}

/* Waveshare's 2.13 inch specification, section 9. */
static void detect_break(struct sim_module *module)
{
    if (!require_clock(module))
        return;
    const bool is_open = sim_has_fault(module->context, SIM_CRACKED_GLASS) ||
                         sim_has_fault(module->context, SIM_NO_GLASS_LOOP);
    module->ssd.detections = is_open ? STATUS_BROKEN : 0;
    sim_module_work(module, SIM_CHORE, DETECTION_MS * SIM_TICKS_PER_MS);
}

static void load_waveforms(struct sim_module *module)
{
    if (!require_clock(module))
        return;
    if (!module->burns || !sim_has_fault(module->context, SIM_STALE_RAM))
        ssd_otp_copy_to_ram(module);
    sim_module_work(module, SIM_CHORE, RAM_PASS_MS * SIM_TICKS_PER_MS);
}

static bool command(struct sim_module *module)
{
    if (!is_known(module))
        return false;
    switch (module->opcode) {
    case SSD_SOFT_RESET:
        sim_module_reset_registers(module);
        ssd_otp_load_vcom(module);
        sim_module_work(module, SIM_RESTART, SOFT_RESET_MS * SIM_TICKS_PER_MS);
        break;
    case SSD_ACTIVATE:
        ssd_update(module);
        break;
    case SSD_SENSE_VCOM:
        sense_vcom(module);
        break;
    case SSD_DETECT_BREAK:
        detect_break(module);
        break;
    case SSD_COMPUTE_CRC:
        compute_crc(module);
        break;
    case SSD_LOAD_WAVEFORMS:
        load_waveforms(module);
        break;
    case SSD_DETECT_HV:
        if (!ssd_has(module, SSD_SECOND_GENERATION))
            break;
        detect_high_voltage(module, 0);
        return false;
    case SSD_BURN_PASSWORD:
    case SSD_BURN_INITIAL_CODE:
    case SSD_BURN_VCOM:
    case SSD_BURN_WAVEFORMS:
    case SSD_BURN_OPTIONS:
        ssd_otp_burn(module);
        break;
    default:
        break;
    }
    return true;
}

static void first_parameter(struct sim_module *module, uint8_t byte)
{
    switch (module->opcode) {
    case SSD_DEEP_SLEEP:
        if (byte & 1)
            sim_module_sleep(module, !(byte & 2) || ssd_has(module, SSD_FIRST_GENERATION));
        break;
    case SSD_DETECT_HV:
        detect_high_voltage(module, byte);
        break;
    case SSD_DETECT_SUPPLY:
        detect(module, STATUS_LOW_SUPPLY, SIM_LOW_SUPPLY, DETECTION_MS);
        break;
    case SSD_BURN_AUTOMATICALLY:
        ssd_otp_burn_automatically(module, byte);
        break;
    case SSD_FILL_OLD_RAM:
    case SSD_FILL_NEW_RAM:
        ssd_ram_fill(module, module->opcode == SSD_FILL_OLD_RAM, byte);
        sim_module_work(module, SIM_CHORE, RAM_PASS_MS * SIM_TICKS_PER_MS);
        break;
    default:
        break;
    }
}

static void check_voltage(struct sim_module *module, uint8_t byte)
{
    for (const struct ssd_voltage *field = module->chip->ssd.voltages; field->name; field++) {
        if (field->opcode != module->opcode || field->byte != module->index)
            continue;
        const unsigned code = byte & field->mask;
        bool is_listed = false;
        for (unsigned i = 0; i < field->run_count; i++)
            is_listed |= code >= field->runs[i][0] && code <= field->runs[i][1];
        if (!is_listed)
            sim_violate(module->context,
                        "command %02x sets %s to code %02x, which the %s does not allow",
                        module->opcode, field->name, byte, module->chip->name);
    }
}

/* The table under command 04. The top bit selects the low range. */
static int vsh_mv(uint8_t code)
{
    return code & 0x80 ? 2400 + 100 * (code - 0x8e) : 9000 + 200 * (code - 0x23);
}

static void check_sources(struct sim_module *module, uint8_t byte)
{
    const int margin = vsh_mv(module->registers[SSD_SOURCE_VOLTAGE][0]) - vsh_mv(byte);
    if (module->index == 1 && ((ssd_has(module, SSD_VSH2_AT_MOST_VSH1) && margin < 0) ||
                               (ssd_has(module, SSD_VSH2_BELOW_VSH1) && margin <= 0)))
        sim_violate(module->context, "command 04 sets VSH2 too high for VSH1");
    if (module->index == 2 && ssd_has(module, SSD_EVEN_VSL) && byte % 2)
        sim_violate(module->context,
                    "command 04 sets VSL to the odd code %02x, which the %s does not allow", byte,
                    module->chip->name);
}

static void data(struct sim_module *module, uint8_t byte)
{
    switch (module->opcode) {
    case SSD_WRITE_NEW_RAM:
    case SSD_WRITE_OLD_RAM:
        ssd_ram_write(module, module->opcode == SSD_WRITE_OLD_RAM, byte);
        break;
    case SSD_WRITE_LUT:
        module->ssd.lut_source = SIM_LUT_FROM_HOST;
        if (module->index < SSD_LONGEST_LUT)
            module->lut[module->index] = byte;
        break;
    case SSD_X_COUNTER:
    case SSD_Y_COUNTER:
        ssd_ram_set_counter(module);
        break;
    default:
        check_voltage(module, byte);
        if (module->opcode == SSD_SOURCE_VOLTAGE)
            check_sources(module, byte);
        if (module->index == 0)
            first_parameter(module, byte);
    }
}

static int answer_from(const struct sim_module *module, const uint8_t *bytes, size_t size)
{
    return module->index < size ? bytes[module->index] : SIM_NOTHING;
}

static unsigned ram_to_read(const struct sim_module *module)
{
    return module->registers[SSD_READ_RAM_SELECT][0] & 1;
}

static int answer(const struct sim_module *module)
{
    const uint8_t(*registers)[SIM_REGISTER_SIZE] = module->registers;
    uint8_t reply[SSD_OPTION_BYTES + 1] = { (uint8_t)(module->ssd.detections | CHIP_ID) };
    if (ssd_has(module, SSD_FIRST_GENERATION))
        return answer_from(module, reply, module->opcode == SSD_READ_STATUS);
    switch (module->opcode) {
    case SSD_READ_STATUS:
        reply[0] |= sim_module_is_working(module) ? STATUS_BUSY : 0;
        return answer_from(module, reply, 1);
    case SSD_READ_TEMPERATURE:
        reply[0] = registers[SSD_TEMPERATURE][0];
        reply[1] = registers[SSD_TEMPERATURE][1] & 0xf0;
        return answer_from(module, reply, ssd_has(module, SSD_WHOLE_DEGREES) ? 1 : 2);
    case SSD_READ_OPTIONS:
        reply[0] = registers[SSD_OPTIONS][0];
        reply[1] = registers[SSD_VCOM][0];
        memcpy(reply + 2, registers[SSD_OPTIONS] + 1, SSD_OPTION_BYTES - 1);
        return answer_from(module, reply,
                           ssd_has(module, SSD_SECOND_GENERATION) ? 8 : sizeof reply);
    case SSD_READ_CRC:
        reply[0] = (uint8_t)(module->ssd.crc >> 8);
        reply[1] = (uint8_t)module->ssd.crc;
        return answer_from(module, reply, 2);
    case SSD_READ_USER_ID:
        return answer_from(module, ssd_otp_user_id(module), SSD_OPTION_BYTES);
    case SSD_READ_INITIAL_CODE:
        return answer_from(module, registers[SSD_INITIAL_CODE], SSD_INITIAL_CODE_BYTES);
    case SSD_READ_LUT:
        return answer_from(module, module->lut,
                           ssd_has(module, SSD_READS_LUT) ? module->chip->ssd.lut_bytes : 0);
    case SSD_READ_RAM: /* a dummy byte comes first */
        return module->index ? ssd_ram_read(module, ram_to_read(module)) : 0;
    default:
        return SIM_NOTHING;
    }
}

static void answered(struct sim_module *module)
{
    if (module->opcode == SSD_READ_RAM && module->index)
        ssd_ram_advance(module, ram_to_read(module));
}

static void saved_fields(struct sim_fields *fields, struct sim_module *module)
{
    module->vcom_was_blanked &= fields->saving;
    sim_fields_flag(fields, "vcom_was_blanked", &module->vcom_was_blanked);
    sim_fields_flag(fields, "clock_on", &module->ssd.clock_on);
    sim_fields_number(fields, "lut_source", &module->ssd.lut_source, SIM_LUT_FROM_OTP);
    sim_fields_number(fields, "detections", &module->ssd.detections, 0xff);
    sim_fields_number(fields, "crc", &module->ssd.crc, 0xffff);
    sim_fields_number(fields, "x_counter", &module->ssd.counters[0].x, SIM_LARGEST_COORDINATE);
    sim_fields_number(fields, "y_counter", &module->ssd.counters[0].y, SIM_LARGEST_COORDINATE);
    sim_fields_number(fields, "second_x_counter", &module->ssd.counters[1].x,
                      SIM_LARGEST_COORDINATE);
    sim_fields_number(fields, "second_y_counter", &module->ssd.counters[1].y,
                      SIM_LARGEST_COORDINATE);
}

const struct sim_family sim_ssd_family = {
    .saved_fields = saved_fields,
    .reads_need_one_dc_bit = true,
    .busy_level = true,
    .power_up_time = 10 * SIM_TICKS_PER_MS, /* SSD1680 9.1 */
    .reset_time = 200 * SIM_TICKS_PER_US,   /* the shortest wait in any module maker's code */
    .manufacture = ssd_manufacture,
    .set_defaults = set_defaults,
    .reset_by_pin = reset_by_pin,
    .rests_busy = rests_busy,
    .allows_while_busy = allows_while_busy,
    .command = command,
    .data = data,
    .answer = answer,
    .answered = answered,
};
