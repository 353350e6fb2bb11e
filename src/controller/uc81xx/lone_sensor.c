/* The temperature of a colour chip, which is all that it is known to answer. No status register
 * can prove the wiring, so the answer must vouch for itself. */
#include "uc81xx.h"

#include <stdlib.h>

/* Outside these, epaper-lut-research resets the chip: it saw 97.5 C after a first power-up. */
enum { COLDEST = -25, WARMEST = 50 };
enum { SAMPLES = 3 };

static int degrees_of(uint8_t answer)
{
    return (answer ^ 0x80) - 0x80;
}

static bool is_plausible(uint8_t answer)
{
    return degrees_of(answer) >= COLDEST && degrees_of(answer) <= WARMEST;
}

static enum epd_status sample(struct epd_controller *controller, uint8_t *answer,
                              struct epd_error *err)
{
    EPD_TRY(epd_uc_power_up(controller, err));
    /* A Spectra 6 has been seen to answer with the measurement before, so the first is dropped. */
    EPD_TRY(epd_uc_ask(controller, UC_READ_TEMPERATURE, answer, 1, err));
    EPD_TRY(epd_uc_ask(controller, UC_READ_TEMPERATURE, answer, 1, err));
    for (int i = 1; i < SAMPLES; i++) {
        uint8_t again;
        EPD_TRY(epd_uc_ask(controller, UC_READ_TEMPERATURE, &again, 1, err));
        if (abs(degrees_of(again) - degrees_of(*answer)) > 1)
            return epd_check_same_answer(UC_READ_TEMPERATURE, answer, &again, 1, err);
    }
    return EPD_OK;
}

enum epd_status epd_uc_read_lone_sensor(struct epd_controller *controller, bool external,
                                        struct epd_temperature *temperature, struct epd_error *err)
{
    const struct epd_chip *chip = controller->chip;
    if (external)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "no source shows the %s with an external sensor; use --sensor internal",
                        chip->name);
    uint8_t answer;
    EPD_TRY(sample(controller, &answer, err));
    if (!is_plausible(answer) && !epd_answer_is_silence(&answer, 1)) {
        EPD_TRY(epd_controller_wake(controller, err));
        EPD_TRY(sample(controller, &answer, err));
    }
    if (epd_answer_is_silence(&answer, 1) && epd_bus_transport(controller->runner.bus)->why_silent)
        return epd_controller_fail_silent(controller, UC_READ_TEMPERATURE, answer, err);
    if (epd_answer_is_silence(&answer, 1))
        return epd_fail(
            err, EPD_ERR_PANEL,
            "there is no temperature: command 40 gave %02x, as a line does that nothing "
            "drives. Check that SDA is wired for reads. On this chip, 0 and -1 C cannot "
            "be told from that",
            answer);
    if (!is_plausible(answer))
        return epd_fail(
            err, EPD_ERR_PANEL,
            "there is no temperature: even after a reset, command 40 gave %02x, which "
            "is outside %d to %d C. Check the supply, and that --panel names this model",
            answer, COLDEST, WARMEST);
    if (!epd_uc_has_field(chip, UC_READ_TEMPERATURE, "degrees"))
        epd_warn(controller->runner.watcher,
                 "no source gives the format of this chip's answer. It is taken as whole degrees, "
                 "as on its relatives; compare it once with a thermometer");
    *temperature = (struct epd_temperature){ .celsius = degrees_of(answer),
                                             .raw = { answer },
                                             .has_one_byte = true };
    return EPD_OK;
}
