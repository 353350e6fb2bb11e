#include "killed_run.h"

#include "panel/state/last_frame.h"
#include "panel/state/vpp_mark.h"

/* BUSY may also be at its busy level for good, as in deep sleep, so its deadline is no failure. */
static enum epd_status wait_for_killed_run(const struct epd_session *session, struct epd_bus *bus,
                                           bool *has_ended, struct epd_error *err)
{
    const struct epd_model *model = session->model;
    *has_ended = false;
    if (!model || !epd_last_frame_is_marked(session->last_frame_path, epd_model_longest_ms(model)))
        return EPD_OK;
    struct epd_runner untraced = session->controller.runner;
    untraced.bus = bus;
    untraced.trace = NULL;
    untraced.timeout_override_ms = 0;
    const struct epd_step wait = epd_step_wait_idle(&model->chip, epd_model_longest_ms(model));
    const enum epd_status status = epd_runner_step(&untraced, &wait, err);
    *has_ended = status == EPD_OK;
    return status == EPD_ERR_PANEL ? EPD_OK : status;
}

/* A reset would cut short a waveform or a burn that a killed run left going, and skip the booster's
 * discharge. */
enum epd_status epd_killed_run_let_end(struct epd_session *session, struct epd_error *err)
{
    bool has_ended;
    EPD_TRY(wait_for_killed_run(session, session->controller.runner.bus, &has_ended, err));
    const enum epd_status status =
        has_ended ? epd_controller_run(&session->controller, &session->model->chip.off, err)
                  : EPD_OK;
    return status == EPD_ERR_PANEL ? EPD_OK : status;
}

/* Opening a bus drives its vpp pin low, so the wait for a burn's end needs one without that pin. */
static enum epd_status switch_off_after_burn(struct epd_session *session, struct epd_wiring wiring,
                                             int pin, const struct epd_spi *spi,
                                             struct epd_error *err)
{
    struct epd_bus *bus = NULL;
    bool ignored;
    wiring.vpp = EPD_PIN_NONE;
    EPD_TRY(epd_bus_open(&session->transport, &wiring, spi, NULL, &bus, err));
    /* Not even a signal leaves it on. */
    (void)wait_for_killed_run(session, bus, &ignored, NULL);
    epd_bus_close(bus);
    wiring.vpp = pin;
    EPD_TRY(epd_bus_open(&session->transport, &wiring, spi, NULL, &bus, err));
    const enum epd_status status = epd_bus_flush(bus, err);
    epd_bus_close(bus);
    return status;
}

enum epd_status epd_killed_run_end_vpp(struct epd_session *session, struct epd_wiring *wiring,
                                       const struct epd_spi *spi, struct epd_error *err)
{
    const int pin = epd_vpp_mark_find(session->last_frame_path);
    if (pin == EPD_PIN_NONE)
        return EPD_OK;
    if (pin == wiring->cs || pin == wiring->dc || pin == wiring->rst || pin == wiring->busy ||
        (pin == wiring->cs2 && spi->needs_cs2))
        return epd_fail(err, EPD_ERR_REFUSED,
                        "an interrupted run may have left VPP on at %s, which these pins use for "
                        "something else; run \"epdctl sleep\" with the --pins of that run",
                        epd_pin_name(pin));
    if (wiring->pwr == pin)
        wiring->pwr = EPD_PIN_NONE;
    EPD_TRY(switch_off_after_burn(session, *wiring, pin, spi, err));
    epd_vpp_mark_remove(session->last_frame_path);
    if (wiring->vpp != pin)
        epd_warn(session->controller.runner.watcher,
                 "an interrupted run may have left VPP on at %s; it is now off", epd_pin_name(pin));
    return EPD_OK;
}
