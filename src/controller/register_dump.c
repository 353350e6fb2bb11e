#include "epd/register_dump.h"

#include "ssd16xx/ssd16xx.h"
#include "uc81xx/uc81xx.h"

static const char starts_work[] = "it starts work in the chip";

/* These hold for a whole family, whatever a user's descriptor calls them. */
static const struct hazard {
    const struct epd_family *family;
    uint8_t opcode;
    const char *reason;
} hazards[] = {
    { &epd_family_ssd16xx, SSD_READ_RAM, "it moves the RAM's address counters" },
    { &epd_family_uc81xx, UC_DATA_STOP, "it can start a refresh" },
    { &epd_family_uc81xx, UC_READ_TEMPERATURE, "it starts a measurement; use \"epdctl temp\"" },
    { &epd_family_uc81xx, UC_READ_EXTERNAL_SENSOR, starts_work },
    { &epd_family_uc81xx, UC_CHECK_GLASS, "it starts a check; use \"epdctl status\"" },
    { &epd_family_uc81xx, UC_CHECK_SUPPLY, "it starts a check; use \"epdctl status\"" },
    { &epd_family_uc81xx, UC_READ_OTP, "it opens the OTP; use \"epdctl otp read\"" },
};

static const char *reason_to_skip(const struct epd_controller *controller,
                                  const struct epd_register *known)
{
    const struct epd_chip *chip = controller->chip;
    for (size_t i = 0; i < EPD_COUNT(hazards); i++)
        if (hazards[i].family == chip->family && hazards[i].opcode == known->opcode)
            return hazards[i].reason;
    if (chip->burns[known->opcode])
        return "it burns OTP, or prepares for it";
    if (known->works_first || chip->refreshes[known->opcode])
        return starts_work;
    if (known->has_any_size)
        return "its size is not fixed";
    /* Such a chip counts as busy until its booster runs, and then tells only its status. */
    if (chip->busy_when_off && !controller->state.high_voltage &&
        known->opcode != chip->family->status_opcode)
        return "it needs the booster";
    return NULL;
}

enum epd_status epd_controller_dump_registers(struct epd_controller *controller, bool after_init,
                                              struct epd_register_dump *dump, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    EPD_TRY(epd_controller_begin(controller, EPD_CAN_STATUS, err));
    if (after_init)
        EPD_TRY(epd_controller_run(controller, &chip->init, err));
    for (size_t opcode = 0; opcode < EPD_COUNT(dump->registers); opcode++) {
        const struct epd_register *known = chip->registers.by_opcode[opcode];
        struct epd_dumped_register *entry = &dump->registers[opcode];
        if (!known || !known->is_read)
            continue;
        entry->why_not = reason_to_skip(controller, known);
        if (entry->why_not)
            continue;
        epd_buffer_repeat(&entry->bytes, 0, known->size);
        EPD_TRY(epd_buffer_check(&entry->bytes, err));
        EPD_TRY(
            epd_controller_read(controller, known->opcode, entry->bytes.bytes, known->size, err));
    }
    /* A blank register reads like a line that has come loose since the first proof. */
    return epd_controller_prove_reads(controller, err);
}

void epd_register_dump_free(struct epd_register_dump *dump)
{
    for (size_t opcode = 0; opcode < EPD_COUNT(dump->registers); opcode++)
        epd_buffer_free(&dump->registers[opcode].bytes);
}
