/* Solomon-style controllers: what their files share. */
#ifndef SIM_SSD16XX_SSD_H
#define SIM_SSD16XX_SSD_H

#include "sim/module/module.h"

enum ssd_opcode {
    SSD_DRIVER_OUTPUT = 0x01,
    SSD_GATE_VOLTAGE = 0x03,
    SSD_SOURCE_VOLTAGE = 0x04,
    SSD_BURN_INITIAL_CODE = 0x08,
    SSD_INITIAL_CODE = 0x09,
    SSD_READ_INITIAL_CODE = 0x0a,
    SSD_GATE_START = 0x0f,
    SSD_DEEP_SLEEP = 0x10,
    SSD_ENTRY_MODE = 0x11,
    SSD_SOFT_RESET = 0x12,
    SSD_DETECT_HV = 0x14,
    SSD_DETECT_SUPPLY = 0x15,
    SSD_BURN_PASSWORD = 0x16,
    SSD_BURN_AUTOMATICALLY = 0x17,
    SSD_SENSOR_SELECT = 0x18,
    SSD_TEMPERATURE = 0x1a,
    SSD_READ_TEMPERATURE = 0x1b,
    SSD_ACTIVATE = 0x20,
    SSD_RAM_OPTIONS = 0x21,
    SSD_UPDATE_STEPS = 0x22,
    SSD_DETECT_BREAK = 0x23,
    SSD_WRITE_NEW_RAM = 0x24,
    SSD_WRITE_OLD_RAM = 0x26,
    SSD_READ_RAM = 0x27,
    SSD_SENSE_VCOM = 0x28,
    SSD_SENSE_DURATION = 0x29,
    SSD_BURN_VCOM = 0x2a,
    SSD_VCOM = 0x2c,
    SSD_READ_OPTIONS = 0x2d,
    SSD_READ_USER_ID = 0x2e,
    SSD_READ_STATUS = 0x2f,
    SSD_BURN_WAVEFORMS = 0x30,
    SSD_LOAD_WAVEFORMS = 0x31,
    SSD_WRITE_LUT = 0x32,
    SSD_READ_LUT = 0x33,
    SSD_COMPUTE_CRC = 0x34,
    SSD_READ_CRC = 0x35,
    SSD_BURN_OPTIONS = 0x36,
    SSD_OPTIONS = 0x37,
    SSD_USER_ID = 0x38,
    SSD_PROGRAM_MODE = 0x39,
    SSD_DUMMY_LINES = 0x3a,
    SSD_LINE_WIDTH = 0x3b,
    SSD_END_OPTION = 0x3f,
    SSD_READ_RAM_SELECT = 0x41,
    SSD_X_WINDOW = 0x44,
    SSD_Y_WINDOW = 0x45,
    SSD_FILL_OLD_RAM = 0x46,
    SSD_FILL_NEW_RAM = 0x47,
    SSD_X_COUNTER = 0x4e,
    SSD_Y_COUNTER = 0x4f,
};

enum { SSD_NEW_RAM, SSD_OLD_RAM };
enum { SSD_LONGEST_LUT = 227, SSD_OPTION_BYTES = 10, SSD_INITIAL_CODE_BYTES = 4 };

/* The waveforms and their ranges lie from 0 as in each datasheet; the places of the rest are our
 * own, after the largest of those maps. */
enum {
    SSD_VCOM_SLOTS_AT = 5832,
    SSD_OPTIONS_AT = SSD_VCOM_SLOTS_AT + 2,
    SSD_USER_ID_AT = SSD_OPTIONS_AT + SSD_OPTION_BYTES,
    SSD_INITIAL_CODE_AT = SSD_USER_ID_AT + SSD_OPTION_BYTES,
};
enum { SSD_MODE_BITS_AT = 1 }; /* within the options */

static inline bool ssd_has(const struct sim_module *module, enum ssd_feature feature)
{
    return module->chip->ssd.features & feature;
}

static inline size_t ssd_range_at(const struct sim_module *module, size_t set)
{
    const struct ssd_traits *traits = &module->chip->ssd;
    return (size_t)traits->set_count * traits->set_bytes +
           set * (ssd_has(module, SSD_WHOLE_DEGREES) ? 2 : 3);
}

/* ram.c */
/* Coordinate `number` of a command's parameters, low byte first. */
unsigned ssd_coordinate(const uint8_t *parameters, unsigned bytes, unsigned number);
unsigned ssd_scanned_lines(const struct sim_module *module);
void ssd_ram_set_defaults(struct sim_module *module);
void ssd_ram_set_counter(struct sim_module *module);
void ssd_ram_write(struct sim_module *module, unsigned plane, uint8_t byte);
uint8_t ssd_ram_read(const struct sim_module *module, unsigned plane);
void ssd_ram_advance(struct sim_module *module, unsigned plane);
void ssd_ram_fill(struct sim_module *module, unsigned plane, uint8_t pattern);

/* update.c: command 20. */
void ssd_update(struct sim_module *module);

/* lut.c: fills the module's waveform. */
void ssd_lut_decode(struct sim_module *module, bool mode_2);

/* factory.c */
void ssd_manufacture(struct sim_module *module);
/* Brings the OTP in line with the faults that describe the factory's work. */
void ssd_stage_otp(struct sim_module *module);

/* otp.c */
void ssd_otp_load_options(struct sim_module *module);
void ssd_otp_load_vcom(struct sim_module *module);
/* False if no range of that display mode holds the temperature. */
bool ssd_otp_load_waveform(struct sim_module *module, bool mode_2);
const uint8_t *ssd_otp_user_id(const struct sim_module *module);
/* Command 31. */
void ssd_otp_copy_to_ram(struct sim_module *module);
/* Commands 08, 16, 2A, 30 and 36. */
void ssd_otp_burn(struct sim_module *module);
/* Command 17, whose parameter is one of those. */
void ssd_otp_burn_automatically(struct sim_module *module, uint8_t opcode);

#endif
