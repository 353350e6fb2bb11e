#include "epd/runner.h"

#include "epd/escape.h"

#include <stdio.h>
#include <sys/param.h>

enum {
    POLL_US = 1000,
    PAUSE_SLICE_US = 100000,
    LONGEST_UNBROKEN_DELAY_US = 500000,
    REFRESH_RISE_US = EPD_REFRESH_RISE_MS * 1000,
    TRACED_REPLY_BYTES = 256,
};

void epd_runner_note(struct epd_runner *runner, const char *note)
{
    if (!runner->trace)
        return;
    epd_buffer_printf(&runner->trace->pending, "# ");
    epd_escape_line(&runner->trace->pending, note);
    epd_buffer_printf(&runner->trace->pending, "\n");
}

static void trace(struct epd_runner *runner, const struct epd_step *step, const char *remark)
{
    if (!runner->trace)
        return;
    epd_step_trace(step, runner->registers, remark, &runner->trace->pending);
    epd_stream_drain(runner->trace);
}

enum epd_status epd_runner_check_stop(const struct epd_runner *runner, struct epd_error *err)
{
    return runner->must_finish ? EPD_OK : epd_check_stop(runner->watcher, err);
}

enum epd_status epd_runner_pause(struct epd_runner *runner, uint64_t duration_us,
                                 struct epd_error *err)
{
    while (duration_us) {
        const uint64_t slice_us = duration_us < PAUSE_SLICE_US ? duration_us : PAUSE_SLICE_US;
        EPD_TRY(epd_runner_check_stop(runner, err));
        EPD_TRY(epd_bus_delay(runner->bus, slice_us, err));
        duration_us -= slice_us;
    }
    return EPD_OK;
}

struct cause {
    char text[EPD_NAME_SIZE + 16];
};

static struct cause last_cause(const struct epd_runner *runner)
{
    struct cause cause = { "the reset" };
    const struct epd_register *named = runner->registers->by_opcode[runner->last_opcode];
    if (runner->has_opcode)
        snprintf(cause.text, sizeof cause.text, "command %02x%s%s%s", runner->last_opcode,
                 named ? " (" : "", named ? named->name : "", named ? ")" : "");
    return cause;
}

static enum epd_status fail_stuck(const struct epd_runner *runner, bool level, uint64_t waited_us,
                                  struct epd_error *err)
{
    const char *causes =
        runner->has_opcode
            ? "Check the BUSY wire, the supply, and that --panel names this model; a cold panel "
              "may need a longer --timeout"
            : "A panel should be idle after a reset. Check the flex cable, the BUSY and RST wires, "
              "3.3 V, and that PWR is high on a Waveshare HAT. Or --panel names another controller "
              "family, whose BUSY polarity is reversed; \"epdctl probe\" tells which";
    return epd_fail(err, EPD_ERR_PANEL, "BUSY (%s) is still %s %.3g s after %s. %s",
                    epd_pin_name(epd_bus_wiring(runner->bus)->busy), level ? "high" : "low",
                    (double)waited_us / 1e6, last_cause(runner).text, causes);
}

static uint64_t deadline_us(const struct epd_runner *runner, uint64_t own_us)
{
    const uint64_t stated_us = own_us ? own_us : runner->busy.timeout_ms * 1000ULL;
    const uint64_t override_us = runner->timeout_override_ms * 1000ULL;
    if (!override_us)
        return stated_us;
    if (!runner->must_finish)
        return override_us;
    /* On the way out, the booster always gets the time to discharge. */
    const uint64_t least_us = runner->must_not_cut ? stated_us : EPD_POWER_OFF_MS * 1000ULL;
    return MAX(override_us, MIN(stated_us, least_us));
}

static enum epd_status sample(struct epd_runner *runner, bool *level, struct epd_error *err)
{
    EPD_TRY(epd_bus_sample_busy(runner->bus, level, err));
    runner->busy_is_proven |= runner->turned_busy && *level != runner->busy.high;
    runner->turned_busy |= *level == runner->busy.high;
    return EPD_OK;
}

/* Samples until BUSY has `wanted` or `limit_us` has passed since `start_us`. */
static enum epd_status poll_busy(struct epd_runner *runner, bool wanted, uint64_t start_us,
                                 uint64_t limit_us, unsigned typical_ms, bool *level,
                                 struct epd_error *err)
{
    const struct epd_watcher *watcher = runner->watcher;
    /* The time is read before the last sample, so a host that stalled cannot cause a timeout. */
    for (bool is_late = limit_us == 0; *level != wanted && !is_late;) {
        EPD_TRY(epd_runner_check_stop(runner, err));
        epd_bus_idle_us(runner->bus, POLL_US);
        const uint64_t elapsed_us = epd_bus_now_us(runner->bus) - start_us;
        is_late = elapsed_us >= limit_us;
        EPD_TRY(sample(runner, level, err));
        if (watcher->on_wait)
            watcher->on_wait(watcher->ctx, (unsigned)(elapsed_us / 1000), typical_ms);
    }
    return EPD_OK;
}

static enum epd_status fail_no_refresh(struct epd_runner *runner, struct epd_error *err)
{
    runner->busy_is_broken = true;
    return epd_fail(
        err, EPD_ERR_PANEL,
        "BUSY (%s) stayed %s after %s, so no refresh was seen. Check that a panel is connected and "
        "powered (PWR high on a Waveshare HAT). Check the BUSY, CS, DC and SCK wires, and that "
        "--wires and --panel suit this panel. \"epdctl probe\" tests the wiring",
        epd_pin_name(epd_bus_wiring(runner->bus)->busy), runner->busy.high ? "low" : "high",
        last_cause(runner).text);
}

enum epd_status epd_runner_see_refresh_start(struct epd_runner *runner, struct epd_error *err)
{
    bool level;
    EPD_TRY(sample(runner, &level, err));
    EPD_TRY(poll_busy(runner, runner->busy.high, epd_bus_now_us(runner->bus), REFRESH_RISE_US, 0,
                      &level, err));
    return level == runner->busy.high ? EPD_OK : fail_no_refresh(runner, err);
}

static enum epd_status watch_busy(struct epd_runner *runner, const struct epd_step *wait,
                                  bool level, uint64_t start_us, struct epd_error *err)
{
    const bool busy = runner->busy.high;
    const unsigned typical_ms = wait->is_refresh ? runner->refresh.typical_ms : 0;
    const uint64_t rise_us = wait->is_refresh ? REFRESH_RISE_US : runner->busy.rise_us;
    if (wait->high != busy && runner->may_turn_busy && runner->quiet_us < rise_us)
        EPD_TRY(
            poll_busy(runner, busy, start_us, rise_us - runner->quiet_us, typical_ms, &level, err));
    if (wait->is_refresh && level != busy)
        return fail_no_refresh(runner, err);
    const uint64_t limit_us = deadline_us(
        runner, wait->is_refresh ? runner->refresh.timeout_ms * 1000ULL : wait->duration_us);
    if (runner->may_rest_busy && !wait->is_refresh)
        return poll_busy(runner, wait->high, start_us, EPD_POWER_OFF_MS * 1000ULL, 0, &level, err);
    EPD_TRY(poll_busy(runner, wait->high, start_us, limit_us, typical_ms, &level, err));
    return level == wait->high ? EPD_OK : fail_stuck(runner, level, limit_us, err);
}

static enum epd_status run_wait(struct epd_runner *runner, const struct epd_step *wait,
                                struct epd_error *err)
{
    bool level;
    EPD_TRY(sample(runner, &level, err));
    const uint64_t start_us = epd_bus_now_us(runner->bus);
    const enum epd_status status = watch_busy(runner, wait, level, start_us, err);
    const uint64_t waited_us = epd_bus_now_us(runner->bus) - start_us;

    char remark[48];
    snprintf(remark, sizeof remark, "%s%.1f ms", status == EPD_OK ? "" : "gave up after ",
             (double)waited_us / 1000);
    trace(runner, wait, remark);
    runner->quiet_us += waited_us;
    if (status != EPD_OK)
        return status;
    runner->may_turn_busy = false;
    runner->seen_idle = wait->high != runner->busy.high;
    if (wait->is_refresh)
        runner->refresh_ms = (unsigned)((waited_us + 500) / 1000);
    return EPD_OK;
}

static void note_activity(struct epd_runner *runner, const struct epd_step *step)
{
    runner->has_opcode = epd_step_has_opcode(step);
    runner->last_opcode = step->opcode;
    const struct epd_register *known = runner->registers->by_opcode[step->opcode];
    if (step->kind == EPD_STEP_READ && known && known->is_read && !known->works_first)
        return;
    runner->may_turn_busy = true;
    runner->seen_idle = runner->turned_busy = false;
    runner->quiet_us = 0;
}

static enum epd_status run_command(struct epd_runner *runner, const struct epd_step *step,
                                   struct epd_error *err)
{
    note_activity(runner, step);
    trace(runner, step, NULL);
    EPD_TRY(epd_bus_command(runner->bus, step->opcode, step->data.bytes, step->data.size, err));
    const struct epd_step wait = { .kind = EPD_STEP_WAIT,
                                   .high = !runner->busy.high,
                                   .is_refresh = true };
    return step->is_refresh ? run_wait(runner, &wait, err) : EPD_OK;
}

static enum epd_status run_read(struct epd_runner *runner, const struct epd_step *step,
                                struct epd_error *err)
{
    struct epd_buffer *reply = &runner->reply;
    if (step->kind == EPD_STEP_READ)
        note_activity(runner, step);
    epd_buffer_clear(reply);
    epd_buffer_repeat(reply, 0, step->count);
    EPD_TRY(epd_buffer_check(reply, err));
    EPD_TRY(epd_bus_read(runner->bus, step->kind == EPD_STEP_READ ? &step->opcode : NULL,
                         reply->bytes, reply->size, err));
    struct epd_buffer remark = { 0 };
    const bool is_long = reply->size > TRACED_REPLY_BYTES;
    epd_buffer_hex(&remark, reply->bytes, is_long ? TRACED_REPLY_BYTES : reply->size, " ");
    epd_buffer_printf(&remark, "%s", is_long ? " ..." : "");
    trace(runner, step, epd_buffer_text(&remark));
    epd_buffer_free(&remark);
    return EPD_OK;
}

static enum epd_status run_expect(struct epd_runner *runner, const struct epd_step *step,
                                  struct epd_error *err)
{
    const uint8_t *value = step->data.bytes, *mask = value + step->count;
    trace(runner, step, NULL);
    if (runner->reply.size != step->count)
        return epd_fail(err, EPD_ERR_INPUT, "there is no read of %u bytes to check; read first",
                        step->count);
    for (size_t i = 0; i < step->count; i++)
        if ((runner->reply.bytes[i] ^ value[i]) & mask[i])
            return epd_fail(err, EPD_ERR_VERIFY,
                            "byte %zu of %s is %02x; expected %02x with mask %02x", i,
                            last_cause(runner).text, runner->reply.bytes[i], value[i], mask[i]);
    return EPD_OK;
}

/* Short work may be over before the delay is. Takes the time that it spends from `left_us`. */
static enum epd_status look_during_delay(struct epd_runner *runner, uint64_t *left_us,
                                         struct epd_error *err)
{
    bool level;
    EPD_TRY(sample(runner, &level, err));
    const uint64_t start_us = epd_bus_now_us(runner->bus);
    EPD_TRY(poll_busy(runner, runner->busy.high, start_us, POLL_US, 0, &level, err));
    const uint64_t spent_us = epd_bus_now_us(runner->bus) - start_us;
    *left_us -= spent_us < *left_us ? spent_us : *left_us;
    return EPD_OK;
}

static enum epd_status run_delay(struct epd_runner *runner, const struct epd_step *step,
                                 struct epd_error *err)
{
    uint64_t left_us = step->duration_us;
    trace(runner, step, NULL);
    if (runner->has_opcode && runner->may_turn_busy && !runner->quiet_us && left_us > POLL_US)
        EPD_TRY(look_during_delay(runner, &left_us, err));
    if (left_us > LONGEST_UNBROKEN_DELAY_US)
        EPD_TRY(epd_runner_pause(runner, left_us, err));
    else
        EPD_TRY(epd_bus_delay(runner->bus, left_us, err));
    runner->quiet_us += step->duration_us;
    return EPD_OK;
}

static enum epd_status run_reset(struct epd_runner *runner, const struct epd_step *step,
                                 struct epd_error *err)
{
    if (!step->high || !runner->has_opcode)
        note_activity(runner, step);
    /* A reset selects both chips of a pair, and the trace says so. */
    if (!step->high && epd_bus_wiring(runner->bus)->cs2 != EPD_PIN_NONE)
        trace(runner, &(struct epd_step){ .kind = EPD_STEP_SELECT, .count = EPD_BOTH_CHIPS }, NULL);
    trace(runner, step, NULL);
    return epd_bus_set_reset(runner->bus, step->high, err);
}

enum epd_status epd_runner_step(struct epd_runner *runner, const struct epd_step *step,
                                struct epd_error *err)
{
    switch (step->kind) {
    case EPD_STEP_COMMAND:
        return run_command(runner, step, err);
    case EPD_STEP_READ:
    case EPD_STEP_FETCH:
        return run_read(runner, step, err);
    case EPD_STEP_EXPECT:
        return run_expect(runner, step, err);
    case EPD_STEP_RESET:
        return run_reset(runner, step, err);
    case EPD_STEP_VPP:
        trace(runner, step, NULL);
        return epd_bus_set_vpp(runner->bus, step->high, err);
    case EPD_STEP_SELECT:
        trace(runner, step, NULL);
        return epd_bus_select(runner->bus, step->count, err);
    case EPD_STEP_DELAY:
        return run_delay(runner, step, err);
    case EPD_STEP_WAIT:
        return run_wait(runner, step, err);
    case EPD_STEP_SEND:
        break;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "\"send\" has no picture here; move it into a [mode] section");
}
