/* Status, temperature and VCOM sensing. The controller file's registers say what a chip has. */
#include "uc81xx.h"

#include <math.h>
#include <string.h>

enum {
    STATUS_CHARGE_PUMP = 0x80,
    STATUS_PARTIAL = 0x40,
    STATUS_I2C_ERROR = 0x20,
    STATUS_I2C_IDLE = 0x10,
    STATUS_FRAME_RECEIVED = 0x08,
    STATUS_POWER_ON = 0x04,
    STATUS_POWER_OFF = 0x02,
    STATUS_IDLE = 0x01,
    EXTERNAL_SENSOR = 0x80,
    HALF_DEGREE = 0x80,
    SENSE_FOR_5_S = 0x11,
    SENSOR_DEADLINE_MS = 1000,
    LONGEST_REVISION = 16,
};

bool epd_uc_has_field(const struct epd_chip *chip, uint8_t opcode, const char *name)
{
    const struct epd_register *known = chip->registers.by_opcode[opcode];
    for (size_t i = 0; known && i < known->field_count; i++)
        if (strcmp(known->fields[i].name, name) == 0)
            return true;
    return false;
}

/* An LM75's reading takes two bytes. */
static bool has_only_inner_sensor(const struct epd_chip *chip)
{
    const struct epd_register *known = chip->registers.by_opcode[UC_READ_TEMPERATURE];
    return known && known->size == 1;
}

enum epd_status epd_uc_ask(struct epd_controller *controller, uint8_t opcode, uint8_t *reply,
                           unsigned size, struct epd_error *err)
{
    EPD_TRY(epd_controller_perform(controller, epd_step_command(opcode, NULL, 0),
                                   SENSOR_DEADLINE_MS, err));
    return epd_controller_read_once(
        controller, (struct epd_step){ .kind = EPD_STEP_FETCH, .count = size }, reply, err);
}

/* Bit 0 is all that these answer with, so noise is told by asking twice. */
static enum epd_status ask_flag(struct epd_controller *controller, uint8_t opcode, uint8_t *reply,
                                struct epd_error *err)
{
    uint8_t again;
    EPD_TRY(epd_uc_ask(controller, opcode, reply, 1, err));
    EPD_TRY(epd_uc_ask(controller, opcode, &again, 1, err));
    return epd_check_same_answer(opcode, reply, &again, 1, err);
}

enum epd_status epd_uc_power_up(struct epd_controller *controller, struct epd_error *err)
{
    EPD_TRY(epd_controller_run(controller, &controller->chip->init, err));
    if (!controller->state.high_voltage)
        EPD_TRY(epd_controller_perform(controller, epd_step_command(UC_POWER_ON, NULL, 0), 0, err));
    return epd_controller_require_busy(controller, err);
}

static enum epd_status take_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    uint8_t *raw = temperature->raw, status;
    *temperature =
        (struct epd_temperature){ .has_one_byte = has_only_inner_sensor(controller->chip) };
    EPD_TRY(
        epd_uc_ask(controller, UC_READ_TEMPERATURE, raw, temperature->has_one_byte ? 1 : 2, err));
    EPD_TRY(epd_controller_read_status_byte(controller, &status, err));
    const int degrees = raw[0] - (raw[0] & 0x80 ? 256 : 0);
    const unsigned step = controller->chip->celsius_per_step;
    if (external)
        temperature->celsius = degrees + (raw[1] >> 5) / 8.0;
    else if (step)
        temperature->celsius = (raw[0] & 0x0f) * (int)step;
    else if (epd_uc_has_field(controller->chip, UC_READ_TEMPERATURE, "half"))
        temperature->celsius = degrees + (raw[1] & HALF_DEGREE ? 0.5 : 0);
    else
        temperature->celsius = degrees;
    return external && status & STATUS_I2C_ERROR ? epd_fail_no_sensor(true, err) : EPD_OK;
}

enum epd_status epd_uc_peek_temperature(struct epd_controller *controller,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    if (!controller->state.high_voltage)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "the sensor is off");
    EPD_TRY(epd_controller_prove_reads(controller, err));
    return take_temperature(controller, false, temperature, err);
}

enum epd_status epd_uc_read_temperature(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    if (external && has_only_inner_sensor(controller->chip))
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "the %s has no pins for an external sensor; use --sensor internal",
                        controller->chip->name);
    EPD_TRY(epd_uc_power_up(controller, err));
    EPD_TRY(epd_controller_step(
        controller, EPD_COMMAND(UC_SELECT_SENSOR, external ? EXTERNAL_SENSOR : 0), err));
    /* Each read is a new measurement, so two may differ, but only by a step of the sensor. */
    struct epd_temperature first;
    EPD_TRY(take_temperature(controller, external, &first, err));
    EPD_TRY(take_temperature(controller, external, temperature, err));
    if (fabs(first.celsius - temperature->celsius) <= fmax(1, controller->chip->celsius_per_step))
        return EPD_OK;
    return epd_check_same_answer(UC_READ_TEMPERATURE, first.raw, temperature->raw, 2, err);
}

/* `revision` starts zeroed, and stays so if the controller file describes none. */
static enum epd_status read_revision(struct epd_controller *controller, uint8_t *revision,
                                     struct epd_readings *readings, struct epd_error *err)
{
    const struct epd_register *described = controller->chip->registers.by_opcode[UC_READ_REVISION];
    if (!described || !described->size || described->size > LONGEST_REVISION)
        return EPD_OK;
    EPD_TRY(epd_controller_read(controller, UC_READ_REVISION, revision, described->size, err));
    epd_readings_hex(readings, "revision", EPD_READING_TEXT, revision, described->size);
    epd_readings_hex(readings, "70", EPD_READING_RAW, revision, described->size);
    return EPD_OK;
}

/* A two-byte revision that ends with the chip's version is a UC8151's, and only the D can check. */
static bool has_glass_check(const struct epd_chip *chip, const uint8_t *revision)
{
    struct epd_register *const *registers = chip->registers.by_opcode;
    const bool is_uc8151 =
        epd_uc_has_field(chip, UC_READ_REVISION, "chip") && registers[UC_READ_REVISION]->size == 2;
    return registers[UC_CHECK_GLASS] && (!is_uc8151 || epd_uc_is_uc8151d(revision));
}

static enum epd_status check_glass(struct epd_controller *controller, struct epd_readings *readings,
                                   struct epd_error *err)
{
    uint8_t answer;
    EPD_TRY(ask_flag(controller, UC_CHECK_GLASS, &answer, err));
    const bool is_open = !(answer & 1);
    epd_readings_flag(readings, "glass_broken", is_open);
    epd_readings_flag(readings, "glass_loop_known", controller->chip->has_glass_loop);
    epd_readings_hex(readings, "44", EPD_READING_RAW, &answer, 1);
    if (is_open && !controller->chip->has_glass_loop)
        epd_warn(controller->runner.watcher,
                 "the check for broken glass fails. It also fails on sound glass that has no test "
                 "loop around its edge, and this model may have none; compare with a good unit");
    return EPD_OK;
}

static void decode_status(const struct epd_chip *chip, uint8_t status,
                          struct epd_readings *readings)
{
    epd_readings_flag(readings, "busy", !(status & STATUS_IDLE));
    epd_readings_flag(readings, "power_off", status & STATUS_POWER_OFF);
    epd_readings_flag(readings, "frame_received", status & STATUS_FRAME_RECEIVED);
    if (!has_only_inner_sensor(chip)) {
        epd_readings_flag(readings, "i2c_idle", status & STATUS_I2C_IDLE);
        epd_readings_flag(readings, "i2c_error", status & STATUS_I2C_ERROR);
    }
    if (epd_registers_find(&chip->registers, "partial-in"))
        epd_readings_flag(readings, "partial_mode", status & STATUS_PARTIAL);
    if (epd_uc_has_field(chip, UC_READ_STATUS, "charge-pump"))
        epd_readings_flag(readings, "charge_pump_ok", status & STATUS_CHARGE_PUMP);
}

enum epd_status epd_uc_read_status(struct epd_controller *controller, struct epd_readings *readings,
                                   struct epd_error *err)
{
    uint8_t status, supply, revision[LONGEST_REVISION] = { 0 };
    EPD_TRY(epd_uc_power_up(controller, err));
    EPD_TRY(ask_flag(controller, UC_CHECK_SUPPLY, &supply, err));
    EPD_TRY(read_revision(controller, revision, readings, err));
    if (has_glass_check(controller->chip, revision))
        EPD_TRY(check_glass(controller, readings, err));
    EPD_TRY(epd_controller_read_status_byte(controller, &status, err));
    epd_readings_flag(readings, "hv_ready", status & STATUS_POWER_ON);
    epd_readings_flag(readings, "supply_low", !(supply & 1));
    decode_status(controller->chip, status, readings);
    epd_readings_hex(readings, "51", EPD_READING_RAW, &supply, 1);
    epd_readings_hex(readings, "71", EPD_READING_RAW, &status, 1);
    return EPD_OK;
}

enum epd_status epd_uc_measure_vcom(struct epd_controller *controller, uint8_t *code,
                                    struct epd_error *err)
{
    EPD_TRY(epd_uc_power_up(controller, err));
    EPD_TRY(epd_controller_sense(controller, EPD_COMMAND(UC_SENSE_VCOM, SENSE_FOR_5_S), err));
    EPD_TRY(epd_controller_read(controller, UC_READ_SENSED_VCOM, code, 1, err));
    /* The bits above the scale are undefined. */
    if (!epd_answer_is_silence(code, 1))
        *code &= controller->chip->vcom.most > 0x3f ? 0x7f : 0x3f;
    return EPD_OK;
}
