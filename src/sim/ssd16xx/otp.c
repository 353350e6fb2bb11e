/* The one-time memory of the Solomon-style controllers. Blank bits are 0, and a burn sets them. */
#include "ssd.h"

#include <string.h>

enum { INTERNAL_VPP = 3, BURN_MS = 100 };

void ssd_otp_load_options(struct sim_module *module)
{
    memcpy(module->registers[SSD_OPTIONS], module->otp + SSD_OPTIONS_AT, SSD_OPTION_BYTES);
    memcpy(module->registers[SSD_USER_ID], module->otp + SSD_USER_ID_AT, SSD_OPTION_BYTES);
    memcpy(module->registers[SSD_INITIAL_CODE], module->otp + SSD_INITIAL_CODE_AT,
           SSD_INITIAL_CODE_BYTES);
}

static unsigned selected_vcom_slot(const struct sim_module *module)
{
    const bool has_one =
        ssd_has(module, SSD_ONE_VCOM_SLOT) || sim_has_fault(module->context, SIM_ONE_VCOM_SLOT);
    return has_one ? 0 : module->registers[SSD_OPTIONS][0] >> 7;
}

void ssd_otp_load_vcom(struct sim_module *module)
{
    module->registers[SSD_VCOM][0] = module->otp[SSD_VCOM_SLOTS_AT + selected_vcom_slot(module)];
}

const uint8_t *ssd_otp_user_id(const struct sim_module *module)
{
    return module->otp + SSD_USER_ID_AT;
}

static int signed_12_bits(int bits)
{
    return ((bits & 0xfff) ^ 0x800) - 0x800;
}

static bool is_in_range(const struct sim_module *module, size_t set)
{
    const uint8_t *reading = module->registers[SSD_TEMPERATURE];
    const uint8_t *range = module->otp + ssd_range_at(module, set);
    if (ssd_has(module, SSD_WHOLE_DEGREES))
        return (int8_t)reading[0] > (int8_t)range[0] && (int8_t)reading[0] <= (int8_t)range[1];
    const int temperature = signed_12_bits(reading[0] << 4 | reading[1] >> 4);
    return temperature > signed_12_bits(range[1] << 8 | range[0]) &&
           temperature <= signed_12_bits(range[2] << 4 | range[1] >> 4);
}

static void load_set(struct sim_module *module, size_t set)
{
    const struct ssd_traits *traits = &module->chip->ssd;
    const uint8_t *bytes = module->otp + set * traits->set_bytes, *tail = traits->set_tail;
    const bool keeps_vcom = sim_has_fault(module->context, SIM_WAVEFORM_KEEPS_VCOM);
    memcpy(module->lut, bytes, traits->lut_bytes);
    for (size_t i = 0, parameter = 0; tail[i]; i++) {
        parameter = i && tail[i] == tail[i - 1] ? parameter + 1 : 0;
        if (tail[i] != SSD_VCOM || !keeps_vcom)
            module->registers[tail[i]][parameter] = bytes[traits->lut_bytes + i];
    }
}

/* SSD1680 6.9: the last match wins. */
bool ssd_otp_load_waveform(struct sim_module *module, bool mode_2)
{
    const uint8_t *mode_bits = module->registers[SSD_OPTIONS] + SSD_MODE_BITS_AT;
    for (size_t set = module->chip->ssd.set_count; set--;) {
        if ((mode_bits[set / 8] >> set % 8 & 1) == mode_2 && is_in_range(module, set)) {
            load_set(module, set);
            return true;
        }
    }
    return false;
}

/* As seen on a real SSD1683: into RAM 24, from the address counters on. */
void ssd_otp_copy_to_ram(struct sim_module *module)
{
    for (size_t i = 0; i < ssd_range_at(module, module->chip->ssd.set_count); i++)
        ssd_ram_write(module, SSD_NEW_RAM, module->otp[i]);
}

static void set_bits(uint8_t *cells, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        cells[i] |= bytes[i];
}

static void burn_vcom(struct sim_module *module)
{
    const unsigned slot = selected_vcom_slot(module);
    const char *listed = (const char *)module->chip->ssd.vcom_codes;
    if (listed && !strchr(listed, module->registers[SSD_VCOM][0]))
        sim_violate(module->context, "burn of VCOM code %02x, which the %s does not have",
                    module->registers[SSD_VCOM][0], module->chip->name);
    if (module->otp[SSD_VCOM_SLOTS_AT + slot])
        sim_violate(module->context, "second burn into the %s VCOM slot",
                    slot ? "spare" : "default");
    set_bits(module->otp + SSD_VCOM_SLOTS_AT + slot, module->registers[SSD_VCOM], 1);
}

/* One command burns both registers, so the user ID is burnt again with every change of options.
 * That does harm only if it differs in a bit that is already set. */
static void burn_options(struct sim_module *module)
{
    for (size_t i = 0; i < SSD_OPTION_BYTES; i++)
        if (module->otp[SSD_USER_ID_AT + i] & ~module->registers[SSD_USER_ID][i])
            sim_violate(module->context, "second burn into the user ID");
    set_bits(module->otp + SSD_OPTIONS_AT, module->registers[SSD_OPTIONS], SSD_OPTION_BYTES);
    set_bits(module->otp + SSD_USER_ID_AT, module->registers[SSD_USER_ID], SSD_OPTION_BYTES);
}

/* IL3897 9.3 sets the address counters to the start of the image just before. */
static void burn_waveforms(struct sim_module *module)
{
    for (size_t i = 0; i < ssd_range_at(module, module->chip->ssd.set_count); i++) {
        const uint8_t wanted = ssd_ram_read(module, SSD_NEW_RAM);
        ssd_ram_advance(module, SSD_NEW_RAM);
        if (module->otp[i] & ~wanted)
            sim_violate(module->context, "second burn into the waveform memory");
        module->otp[i] |= wanted;
    }
}

static bool makes_its_own_vpp(const struct sim_module *module)
{
    return (module->registers[SSD_PROGRAM_MODE][0] & 3) == INTERNAL_VPP;
}

/* The password of command 16 is not described, so its burn is only counted. */
static void burn(struct sim_module *module, unsigned opcode, bool has_vpp)
{
    if (!sim_module_burn(module, has_vpp, BURN_MS * SIM_TICKS_PER_MS))
        return;
    if (opcode == SSD_BURN_VCOM)
        burn_vcom(module);
    else if (opcode == SSD_BURN_OPTIONS)
        burn_options(module);
    else if (opcode == SSD_BURN_WAVEFORMS)
        burn_waveforms(module);
    else if (opcode == SSD_BURN_INITIAL_CODE)
        set_bits(module->otp + SSD_INITIAL_CODE_AT, module->registers[SSD_INITIAL_CODE],
                 SSD_INITIAL_CODE_BYTES);
}

void ssd_otp_burn(struct sim_module *module)
{
    if (!module->ssd.clock_on) {
        sim_violate(module->context, "burn %02x without the clock on", module->opcode);
        return;
    }
    /* The SSD1683's own sequence has it on. What comes of a burn without it is not known. */
    if (makes_its_own_vpp(module) && !module->lines.vpp && !module->high_voltage)
        sim_violate(module->context, "burn %02x from the internal VPP with the analog block off",
                    module->opcode);
    burn(module, module->opcode, module->lines.vpp || makes_its_own_vpp(module));
}

void ssd_otp_burn_automatically(struct sim_module *module, uint8_t opcode)
{
    static const uint8_t burns[] = { SSD_BURN_INITIAL_CODE, SSD_BURN_PASSWORD, SSD_BURN_VCOM,
                                     SSD_BURN_WAVEFORMS, SSD_BURN_OPTIONS };
    if (!memchr(burns, opcode, sizeof burns))
        return;
    burn(module, opcode, makes_its_own_vpp(module));
    module->ssd.clock_on = module->high_voltage = false;
}
