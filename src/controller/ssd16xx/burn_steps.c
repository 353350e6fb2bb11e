/* The pieces that every burn's script is made of. */
#include "ssd16xx.h"

enum { INTERNAL_VPP = 0x03, NORMAL_MODE = 0x00 };
/* No source gives a time for the supply; this is what the UC8151 asks for. */
enum { VPP_SETTLE_MS = 10 };

static void add_activation(const struct epd_chip *chip, uint8_t stages, struct epd_script *script)
{
    size_t end = script->count;
    epd_ssd_insert_activation(chip, stages, script, &end);
}

void epd_ssd_add_soft_reset(const struct epd_chip *chip, struct epd_script *script)
{
    if (epd_script_find_last(&chip->reset, chip->reset.count, SSD_SOFT_RESET))
        return;
    epd_script_add(script, epd_step_command(SSD_SOFT_RESET, NULL, 0));
    epd_script_add(script, epd_step_delay_ms(SSD_SOFT_RESET_MS));
    epd_script_add(script, epd_step_wait_idle(chip, 0));
}

void epd_ssd_add_start(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script)
{
    if (epd_ssd_map_of(chip)->is_early) {
        epd_script_add(script, EPD_COMMAND(SSD_ANALOG_CONTROL, 0x54));
        epd_script_add(script, EPD_COMMAND(SSD_DIGITAL_CONTROL, 0x3b));
    }
    if (vpp == EPD_VPP_EXTERNAL)
        add_activation(chip, SSD_CLOCK_ON, script);
}

/* The one trace of the internal sequence is the SSD1683's command 17, which in that mode starts the
 * clock and the booster, burns, and stops both. */
void epd_ssd_add_supply(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script)
{
    if (vpp == EPD_VPP_INTERNAL) {
        epd_script_add(script, EPD_COMMAND(SSD_PROGRAM_MODE, INTERNAL_VPP));
        add_activation(chip, SSD_CLOCK_ON | SSD_ANALOG_ON, script);
    } else {
        epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_VPP, .high = true });
    }
    epd_script_add(script, epd_step_delay_ms(VPP_SETTLE_MS));
}

void epd_ssd_add_burn(const struct epd_chip *chip, uint8_t opcode, struct epd_script *script)
{
    /* No datasheet times a burn, and that of the waveforms has thousands of bytes. */
    enum { WAVEFORMS_DEADLINE_MS = 60000 };
    epd_script_add(script, epd_step_command(opcode, NULL, 0));
    epd_script_add(
        script, epd_step_wait_idle(chip, opcode == SSD_BURN_WAVEFORMS ? WAVEFORMS_DEADLINE_MS : 0));
}

void epd_ssd_add_end(const struct epd_chip *chip, enum epd_vpp vpp, struct epd_script *script)
{
    if (vpp == EPD_VPP_INTERNAL) {
        add_activation(chip, SSD_ANALOG_OFF | SSD_CLOCK_OFF, script);
        epd_script_add(script, EPD_COMMAND(SSD_PROGRAM_MODE, NORMAL_MODE));
    } else {
        epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_VPP });
        add_activation(chip, SSD_CLOCK_OFF, script);
    }
}

void epd_ssd_add_check(uint8_t opcode, const uint8_t *value_and_mask, unsigned count,
                       struct epd_script *script)
{
    epd_script_add(script,
                   (struct epd_step){ .kind = EPD_STEP_READ, .opcode = opcode, .count = count });
    epd_script_add(script, (struct epd_step){ .kind = EPD_STEP_EXPECT,
                                              .count = count,
                                              .data = { .bytes = (uint8_t *)value_and_mask,
                                                        .size = 2UL * count } });
}
