#include "epd/session.h"

#include "killed_run.h"
#include "panel/state/last_frame.h"
#include "panel/state/vpp_mark.h"

#include <unistd.h>

static bool wants_waveforms(const struct epd_setup *setup)
{
    return setup->trace_path && epd_path_has_extension(setup->trace_path, ".vcd");
}

static struct epd_spi choose_spi(const struct epd_setup *setup, const struct epd_model *model)
{
    if (!model)
        return (struct epd_spi){ .write_hz = EPD_MIN_CLOCK_HZ, .read_hz = EPD_MIN_CLOCK_HZ };
    struct epd_spi spi = model->chip.spi;
    if (!setup->speed_hz)
        return spi;
    spi.write_hz = setup->speed_hz;
    spi.read_hz = spi.read_hz < setup->speed_hz ? spi.read_hz : setup->speed_hz;
    return spi;
}

static void start_trace(struct epd_session *session)
{
    struct epd_runner *runner = &session->controller.runner;
    runner->trace = &session->trace;
    epd_runner_note(runner,
                    "Traffic recorded by epdctl " EPD_VERSION "; \"epdctl run\" replays it.");
    struct epd_buffer heading = { 0 };
    epd_buffer_printf(
        &heading, "panel %s, %d-wire SPI, %s%s", session->model ? session->model->name : "unknown",
        session->setup->wiring.three_wire ? 3 : 4,
        session->transport.sim ? "simulated adapter " : "adapter ", session->transport.name);
    epd_runner_note(runner, epd_buffer_text(&heading));
    epd_buffer_free(&heading);
    epd_buffer_printf(&session->trace.pending, "format %d\n", EPD_SCRIPT_FORMAT);
}

static void set_up_controller(struct epd_session *session, const struct epd_watcher *watcher)
{
    const struct epd_model *model = session->model;
    struct epd_controller *controller = &session->controller;
    struct epd_runner *runner = &controller->runner;
    controller->may_burn = session->setup->may_burn;
    runner->registers = model ? &model->chip.registers : &epd_no_registers;
    runner->watcher = watcher;
    runner->timeout_override_ms = session->setup->timeout_ms;
    if (!model)
        return;
    controller->chip = &model->chip;
    controller->must_warn_of_pair = model->glass.pairing != EPD_UNPAIRED;
    runner->busy = model->chip.busy;
    /* Any command of a script may start the longest refresh. */
    runner->refresh = model->modes[EPD_MODE_FULL].time;
}

static void clear_mark(struct epd_session *session)
{
    if (session->is_marked && !session->controller.needs_power_down) {
        unlink(session->last_frame_path);
        session->is_marked = false;
    }
}

void epd_session_hand_over(struct epd_session *session, const struct epd_watcher *watcher)
{
    struct epd_controller *controller = &session->controller;
    const struct epd_runner old = controller->runner;
    /* A wire may have come loose since, and a panel at rest may be another unit by now. */
    controller->wire_is_tested = controller->reads_are_proven = false;
    if (!controller->needs_power_down) {
        const struct epd_spi spi = choose_spi(session->setup, session->model);
        *controller = (struct epd_controller){
            .runner = { .bus = old.bus, .trace = old.trace, .reply = old.reply }
        };
        epd_bus_configure(old.bus, &spi);
    }
    clear_mark(session);
    set_up_controller(session, watcher);
}

static enum epd_status open_bus(struct epd_session *session, const struct epd_spi *spi,
                                struct epd_error *err)
{
    const struct epd_setup *setup = session->setup;
    struct epd_runner *runner = &session->controller.runner;
    struct epd_wiring wiring = session->transport.wiring;
    struct epd_error cause;
    EPD_TRY(epd_killed_run_end_vpp(session, &wiring, spi, err));
    EPD_TRY(epd_bus_open(&session->transport, &wiring, spi,
                         wants_waveforms(setup) ? &session->trace : NULL, &runner->bus, err));
    if (wiring.vpp != EPD_PIN_NONE &&
        epd_vpp_mark_set(session->last_frame_path, wiring.vpp, &cause) != EPD_OK)
        epd_warn(runner->watcher,
                 "if this run is killed, only one with the same --pins turns VPP off: %s",
                 cause.message);
    return EPD_OK;
}

enum epd_status epd_session_open(struct epd_session *session, const struct epd_setup *setup,
                                 const struct epd_model *model, const struct epd_watcher *watcher,
                                 struct epd_error *err)
{
    struct epd_runner *runner = &session->controller.runner;
    session->model = model;
    session->setup = setup;
    session->trace.path = setup->trace_path;
    set_up_controller(session, watcher);
    if (setup->trace_path)
        EPD_TRY(epd_file_check_writable(setup->trace_path, err));

    const struct epd_spi spi = choose_spi(setup, model);
    EPD_TRY(epd_transport_open(setup, model ? &model->glass : NULL, &session->transport, err));
    if (setup->trace_path && !wants_waveforms(setup))
        start_trace(session);
    epd_last_frame_locate(setup->device, &session->transport, session->last_frame_path);
    EPD_TRY(open_bus(session, &spi, err));
    if (!model)
        return EPD_OK;
    if (epd_bus_write_hz(runner->bus) > model->chip.spi.write_hz)
        epd_warn(watcher, "--speed is above the %g MHz that the %s allows; bytes may arrive wrong",
                 model->chip.spi.write_hz / 1e6, model->chip.name);
    return epd_killed_run_let_end(session, err);
}

void epd_session_forget_frame(struct epd_session *session)
{
    struct epd_error cause;
    if (session->is_marked || !*session->last_frame_path)
        return;
    session->is_marked = epd_last_frame_mark(session->last_frame_path, &cause) == EPD_OK;
    if (session->is_marked)
        return;
    epd_warn(session->controller.runner.watcher,
             "the last frame cannot be remembered for partial refreshes: %s", cause.message);
    *session->last_frame_path = '\0';
}

enum epd_status epd_session_rest(struct epd_session *session, enum epd_status status,
                                 struct epd_error *err)
{
    struct epd_controller *controller = &session->controller;
    /* A mistake in the input says nothing against the chip. */
    const bool stays = controller->stays_awake && (status == EPD_OK || status == EPD_ERR_INPUT);
    const enum epd_status ended = (stays ? epd_controller_stand_by : epd_controller_power_down)(
        controller, status == EPD_OK ? err : NULL);
    if (status == EPD_OK)
        return ended;
    if (ended == EPD_ERR_ADAPTER && controller->needs_power_down)
        epd_warn(session->controller.runner.watcher,
                 "the panel could not be powered down; cut its supply, or run \"epdctl sleep\" "
                 "once the adapter is back");
    return status;
}

enum epd_status epd_session_close(struct epd_session *session, enum epd_status status,
                                  struct epd_error *err)
{
    clear_mark(session);
    if (session->controller.runner.bus && !session->controller.needs_power_down &&
        session->setup->wiring.vpp != EPD_PIN_NONE)
        epd_vpp_mark_remove(session->last_frame_path);
    epd_bus_close(session->controller.runner.bus);
    const struct epd_watcher *watcher = session->controller.runner.watcher;
    struct epd_error cause;
    status = epd_keep_first_failure(status, epd_stream_close(&session->trace, &cause), &cause,
                                    watcher, err);
    status = epd_keep_first_failure(status, epd_transport_close(&session->transport, &cause),
                                    &cause, watcher, err);
    epd_buffer_free(&session->controller.runner.reply);
    *session = (struct epd_session){ 0 };
    return status;
}
