/* Resets a chip without harm to what it is doing, and readies it for a read or a burn. */
#include "family.h"

enum epd_status epd_controller_wake(struct epd_controller *controller, struct epd_error *err)
{
    struct epd_runner *runner = &controller->runner;
    /* A reset would cut work short, and drop the high voltages without their discharge sequence. */
    bool is_idle;
    const enum epd_status ended = epd_controller_let_work_end(controller, &is_idle, err);
    if (ended != EPD_OK && ended != EPD_ERR_PANEL)
        return ended;
    if (controller->stays_awake && controller->needs_power_down && !controller->state.asleep &&
        !controller->state.in_reset && ended == EPD_OK)
        return EPD_OK;
    if (controller->state.high_voltage && !controller->state.asleep) {
        const enum epd_status off =
            epd_controller_run_on_all(controller, &controller->chip->off, err);
        if (off != EPD_OK && off != EPD_ERR_PANEL)
            return off;
    }
    epd_runner_note(runner, "reset");
    EPD_TRY(epd_controller_run(controller, &controller->chip->reset, err));
    /* A chip that did not react may be strapped for 3-wire SPI. It would find commands, burning
     * ones too, in a burst of picture bytes, but drops bytes that come one to a pulse of CS. */
    if (runner->has_opcode && !runner->turned_busy) {
        struct epd_spi spi = epd_bus_spi(runner->bus);
        spi.burst_write = false;
        epd_bus_configure(runner->bus, &spi);
    }
    return EPD_OK;
}

enum epd_status epd_controller_begin(struct epd_controller *controller, enum epd_feature feature,
                                     struct epd_error *err)
{
    EPD_TRY(epd_chip_require(controller->chip, feature, err));
    EPD_TRY(epd_bus_require_reads(controller->runner.bus, err));
    if (controller->must_warn_of_pair)
        epd_warn(controller->runner.watcher, "this panel has two controllers, and only the first "
                                             "is read; the results say nothing about the second");
    controller->must_warn_of_pair = false;
    EPD_TRY(epd_controller_wake(controller, err));
    epd_runner_note(&controller->runner, epd_feature_names[feature]);
    if (!controller->chip->can[EPD_CAN_STATUS])
        return EPD_OK;
    EPD_TRY(epd_controller_prove_reads(controller, err));
    if (!epd_controller_lacks_framing(controller))
        return EPD_OK;
    bool is_restored;
    EPD_TRY(controller->chip->family->find_framing(&controller->runner, &is_restored, err));
    return is_restored ? EPD_OK : epd_controller_wake(controller, err);
}
