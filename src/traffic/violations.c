/* Each rule claims only what the capture proves: a wire that was not recorded, a recording that
 * starts or ends too early, and a coarse sample rate all count in the board's favour. */
#include "epd/violations.h"

#include "epd/playback.h"

#include <math.h>
#include <stdarg.h>

enum rule {
    COMMAND_WHILE_BUSY,
    SLEEP_DURING_REFRESH,
    RESET_DURING_REFRESH,
    CLOCK_TOO_FAST,
    RESET_TOO_SHORT,
    COMMAND_WHILE_ASLEEP,
    WORD_CUT_SHORT,
    REFRESH_WITHOUT_POWER,
    BOOSTER_LEFT_ON,
    RULE_COUNT,
};

static const struct {
    const char *name, *remedy;
} rules[RULE_COUNT] = {
    { "command-while-busy", "Wait until BUSY is idle before the next command" },
    { "sleep-during-refresh",
      "Wait until BUSY is idle before deep sleep; check the timeout of that wait" },
    { "reset-during-refresh", "Wait until BUSY is idle before the reset; check the timeout of that "
                              "wait, and any watchdog" },
    { "clock-too-fast", "Lower the SPI clock" },
    { "reset-too-short", "Hold RST low for 2 ms" },
    { "command-while-asleep",
      "Pulse RST first, and set the registers again; nothing else wakes the chip" },
    { "word-cut-short", "Raise CS only after the SPI unit has sent its last bit, and check the "
                        "wiring of CS and SCK" },
    { "refresh-without-power", "Start the booster first: with power-on (04) on an UltraChip, or "
                               "with bit 6 of update-control (22) on a Solomon chip" },
    { "booster-left-on", "Stop the booster after the refresh: with power-off (02) on an UltraChip, "
                         "or with bit 1 of update-control (22) on a Solomon chip" },
};

/* No waveform is over sooner. Unlike their usual length, this holds in our own VCD traces too. */
static const double shortest_refresh_s = 1e-3;
/* A host that draws between power-on and its picture is not silent for longer. */
static const double longest_drawing_s = 5;
/* A shorter pulse on RST may be noise, unless a reset was due. */
static const double longest_spike_s = 2e-6;

struct check {
    const struct epd_capture *capture;
    const struct epd_chip *chip;
    json_t *found;
    struct {
        size_t count;
        json_t *latest; /* borrowed; later steps with the same cause only add to its count */
        const struct epd_step *cause;
    } tallies[RULE_COUNT];
    bool has_failed;

    /* The step at hand, which is NULL at the end, and the chips before it. */
    const struct epd_step *step;
    struct epd_instant now;
    struct epd_chip_state before;

    /* The last command that started work, until that is seen to end. */
    const struct epd_step *work;
    struct epd_instant work_start;
    unsigned working_chips;
    bool is_refreshing;
    /* Commands that met a BUSY which nothing explains. They count once it ends by itself. */
    const struct epd_step *first_doubt;
    size_t doubt_count;
    size_t explained_until; /* in ends of BUSY: a refresh that was cut short may keep it active */

    const struct epd_step *sleep; /* the command that put the chips to sleep */
    bool knows_power;             /* a reset or a power-off has shown the booster's state */
    bool booster_is_unsure;
    bool has_command, is_done; /* done: no picture has followed the last refresh */
};

static struct epd_instant instant_of(const struct check *check, const struct epd_step *step)
{
    const struct epd_capture *capture = check->capture;
    const size_t index = step ? (size_t)(step - capture->script.steps) : capture->script.count;
    return capture->instants ? capture->instants[index] : (struct epd_instant){ 0 };
}

struct name {
    char text[EPD_NAME_SIZE + 8];
};

/* "12 (soft-reset)" */
static struct name name_of(const struct check *check, const struct epd_step *step)
{
    struct name name;
    const struct epd_dialect dialect = { check->chip, check->capture->dialect.typical };
    const struct epd_register *known = epd_dialect_register(&dialect, step->opcode);
    snprintf(name.text, sizeof name.text, known ? "%02x (%s)" : "%02x", step->opcode,
             known ? known->name : "");
    return name;
}

/* Where and how often a rule was broken. `step` is NULL for a fault of the wires, or at the end. */
struct place {
    const struct epd_step *step;
    double seconds;
    size_t count;
    const struct epd_step *cause;
};

static struct place here(const struct check *check, const struct epd_step *cause)
{
    return (struct place){ check->step, check->now.seconds, 1, cause };
}

static void report(struct check *check, enum rule rule, struct place place, const char *format, ...)
    EPD_PRINTF(4, 5);

static void report(struct check *check, enum rule rule, struct place place, const char *format, ...)
{
    json_t *count = json_object_get(check->tallies[rule].latest, "count");
    if (count && ((place.cause && place.cause == check->tallies[rule].cause) ||
                  check->tallies[rule].count == EPD_MAX_VIOLATIONS_OF_A_RULE)) {
        json_integer_set(count, json_integer_value(count) + (json_int_t)place.count);
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    json_t *message = json_vsprintf(format, arguments);
    va_end(arguments);
    const struct epd_step *step = place.step;
    json_t *violation = json_pack(
        "{ss so so so sI so ss}", "rule", rules[rule].name, "seconds",
        check->capture->instants ? epd_json_number(round(place.seconds * 1e9) / 1e9) : json_null(),
        "line", step && step->line.number ? json_integer(step->line.number) : json_null(), "opcode",
        step && epd_step_has_opcode(step) ? epd_json_hex(&step->opcode, 1) : json_null(), "count",
        (json_int_t)place.count, "message", message, "remedy", rules[rule].remedy);
    size_t index = json_array_size(check->found);
    while (index && json_number_value(json_object_get(json_array_get(check->found, index - 1),
                                                      "seconds")) > place.seconds + 1e-9)
        index--;
    if (json_array_insert_new(check->found, index, violation) != 0) {
        check->has_failed = true;
        return;
    }
    check->tallies[rule].latest = violation;
    check->tallies[rule].cause = place.cause;
    check->tallies[rule].count++;
}

/* BUSY may come a little after the command, or not have been recorded. A script has no times, so
 * there a refresh lasts until any pause. */
static bool is_at_work(const struct check *check)
{
    return check->work && (check->now.is_busy ||
                           (check->is_refreshing && !check->capture->lacks_times &&
                            check->now.seconds - check->work_start.seconds < shortest_refresh_s));
}

static void notice_end_of_work(struct check *check)
{
    const struct epd_step *step = check->step;
    const bool script_pauses = !check->capture->instants && step &&
                               (!epd_step_has_opcode(step) || step->kind == EPD_STEP_READ) &&
                               step->kind != EPD_STEP_RESET && step->kind != EPD_STEP_SELECT;
    if (script_pauses || check->now.busy_ends > check->work_start.busy_ends)
        check->work = NULL;
    if (!check->first_doubt ||
        check->now.busy_ends <= instant_of(check, check->first_doubt).busy_ends)
        return;
    const struct place place = { check->first_doubt, instant_of(check, check->first_doubt).seconds,
                                 check->doubt_count, NULL };
    report(check, COMMAND_WHILE_BUSY, place, "command %s was sent while BUSY was active",
           name_of(check, check->first_doubt).text);
    check->first_doubt = NULL;
}

static void check_reset(struct check *check)
{
    if (check->is_refreshing && is_at_work(check)) {
        check->explained_until = check->now.busy_ends + 1;
        report(check, RESET_DURING_REFRESH, here(check, NULL),
               "a reset (RST low) came during the refresh, and cut its waveform short");
    }
    check->work = check->first_doubt = NULL;
    check->knows_power = true;
}

static void check_reset_pulse(struct check *check)
{
    const struct epd_instant *now = &check->now;
    const bool was_due = !check->has_command || check->sleep;
    if (!now->reset_s || now->reset_most_s * 1e6 > check->chip->shortest_reset_us ||
        (now->reset_s <= longest_spike_s && !was_due) || check->capture->lacks_times)
        return;
    report(check, RESET_TOO_SHORT, (struct place){ .seconds = now->reset_at_s, .count = 1 },
           "the reset pulse lasted only %.3g us, and RST must be low for at least %u us",
           now->reset_s * 1e6, check->chip->shortest_reset_us);
}

static void check_busy(struct check *check, struct epd_meaning meaning)
{
    const struct epd_step *step = check->step;
    const unsigned effects = meaning.effects;
    const bool rests_busy =
        check->chip->busy_when_off || (check->chip->may_rest_busy && check->is_done);
    /* The other chip of a pair need not be busy. */
    if (effects & (EPD_NEEDS_NO_IDLE | EPD_CHOOSES_CHIPS) ||
        (check->work && !(meaning.chips & check->working_chips)))
        return;
    if (is_at_work(check) && check->is_refreshing && effects & EPD_SLEEPS) {
        report(check, SLEEP_DURING_REFRESH, here(check, check->work),
               "deep sleep came during the refresh, before BUSY had ended");
    } else if (is_at_work(check)) {
        report(check, COMMAND_WHILE_BUSY, here(check, check->work),
               "command %s was sent while the chip was still BUSY with %s",
               name_of(check, step).text, name_of(check, check->work).text);
    } else if (check->now.is_busy && check->now.busy_ends >= check->explained_until &&
               (check->before.high_voltage || !rests_busy)) {
        check->doubt_count = check->first_doubt ? check->doubt_count + 1 : 1;
        check->first_doubt = check->first_doubt ? check->first_doubt : step;
    }
}

static void check_power(struct check *check, unsigned effects, const struct epd_chip_state *after)
{
    if (effects & EPD_REFRESHES && check->knows_power && !after->was_driven &&
        !check->before.high_voltage)
        report(check, REFRESH_WITHOUT_POWER, here(check, NULL),
               "the refresh, %s, came before power-on, so nothing drove the glass",
               name_of(check, check->step).text);
    if (effects & EPD_SLEEPS && after->asleep && after->high_voltage && !check->booster_is_unsure)
        report(check, BOOSTER_LEFT_ON, here(check, NULL),
               "the chip was sent to deep sleep with its booster left on");
    check->booster_is_unsure =
        after->high_voltage && (check->booster_is_unsure || effects & EPD_MAY_STOP_BOOSTER);
    check->knows_power |=
        effects & EPD_RESETS || (check->before.high_voltage && !after->high_voltage);
    /* Some chips show BUSY for as long as their booster is off. */
    if (after->high_voltage && !check->before.high_voltage)
        check->first_doubt = NULL;
}

static void check_command(struct check *check, struct epd_meaning meaning,
                          const struct epd_chip_state *after)
{
    const struct epd_capture *capture = check->capture;
    const unsigned effects = meaning.effects;
    check_reset_pulse(check);
    check->has_command = true;
    /* Without RST, the reset that woke the chip cannot be seen. */
    if (check->sleep && capture->instants && !capture->channels[EPD_ROLE_RST].basis) {
        check->sleep = check->work = NULL;
        check->knows_power = false;
    }
    if (check->sleep) {
        report(check, COMMAND_WHILE_ASLEEP, here(check, check->sleep),
               "command %s went to a chip in deep sleep, with no reset before it",
               name_of(check, check->step).text);
        return;
    }
    check_busy(check, meaning);
    check_power(check, effects, after);
    check->sleep = after->asleep ? check->step : NULL;
    check->is_done = effects & EPD_REFRESHES || (check->is_done && !(effects & EPD_FILLS_RAM));
    if (effects & EPD_TURNS_BUSY && !(effects & EPD_ANSWERS) &&
        !(check->is_refreshing && is_at_work(check))) {
        /* The step `refresh` of a script has its own wait. */
        check->work = check->step->is_refresh ? NULL : check->step;
        check->work_start = check->now;
        check->working_chips = meaning.chips;
        check->is_refreshing =
            effects & EPD_REFRESHES &&
            (after->was_driven || check->before.high_voltage || !check->knows_power);
    }
}

/* A script ends wherever its author stopped, and `run` powers down after it. */
static void check_end(struct check *check, double last_command_s)
{
    const struct epd_capture *capture = check->capture;
    if (capture->ends_in_reset) {
        check_reset(check);
        return;
    }
    const bool is_idle = capture->has_busy && !check->now.is_busy;
    const bool is_left = (is_idle && check->is_done && !check->work) ||
                         (is_idle && !capture->lacks_times &&
                          check->now.seconds - last_command_s > longest_drawing_s);
    if (check->before.high_voltage && !check->sleep && !check->booster_is_unsure && is_left)
        report(check, BOOSTER_LEFT_ON, here(check, NULL),
               "the booster was left on at the end of the recording");
}

static void check_steps(struct check *check, struct epd_playback *playback)
{
    const struct epd_script *script = &check->capture->script;
    double last_command_s = 0;
    for (size_t i = 0; i < script->count; i++) {
        const struct epd_step *step = check->step = &script->steps[i];
        struct epd_meaning meaning = epd_playback_step(playback);
        /* On a stranger among the chips, that opcode with such data does something else. */
        if (meaning.effects & EPD_REFRESHES && !(meaning.effects & EPD_ADDRESSES) &&
            step->data.size > 1)
            meaning.effects = 0;
        const struct epd_chip_state after = epd_playback_state(playback);
        if (epd_step_has_opcode(step) || step->kind == EPD_STEP_RESET)
            check->now = instant_of(check, step);
        notice_end_of_work(check);
        if (epd_step_has_opcode(step)) {
            check_command(check, meaning, &after);
            last_command_s = check->now.seconds;
        } else if (step->kind == EPD_STEP_RESET) {
            check_reset(check);
            check->sleep = NULL;
        }
        check->before = after;
    }
    check->step = NULL;
    check->now = instant_of(check, NULL);
    notice_end_of_work(check);
    check_end(check, last_command_s);
}

static double fastest_hz(const struct epd_chip *chip)
{
    return fmax(chip->fastest_hz, chip->spi.write_hz);
}

static void check_wires(struct check *check, bool is_sure)
{
    const struct epd_capture *capture = check->capture;
    const double limit_hz =
        fmax(fastest_hz(check->chip), is_sure ? 0 : fastest_hz(capture->dialect.typical));
    if (capture->least_clock_hz > limit_hz && !capture->lacks_times)
        report(check, CLOCK_TOO_FAST,
               (struct place){ .seconds = capture->fastest_at_s, .count = 1 },
               "the clock ran at %.3g MHz, above the chip's limit of %g MHz",
               capture->clock_hz / 1e6, limit_hz / 1e6);
    if (capture->cut_bits && !capture->is_undersampled)
        report(check, WORD_CUT_SHORT,
               (struct place){ .seconds = capture->cut_at_s, .count = capture->broken_words },
               "CS cut a word short after %u of its %u bits, so the chip dropped it",
               capture->cut_bits, capture->wires == 4 ? 8U : 9U);
}

/* The analyser has lost words that the chip may have had. */
static bool is_garbled(const struct epd_capture *capture)
{
    return capture->broken_words && (capture->is_undersampled || !capture->cut_bits);
}

enum epd_status epd_violations_find(const struct epd_capture *capture, const struct epd_chip *chip,
                                    bool is_sure, json_t *violations, struct epd_error *err)
{
    const struct epd_chip *own = capture->dialect.chip;
    if (!own)
        return EPD_OK;
    const bool suits = chip && chip->family == own->family;
    struct check check = { .capture = capture,
                           .chip = suits ? chip : own,
                           .found = violations,
                           .knows_power = !capture->instants };
    check_wires(&check, is_sure && suits);
    struct epd_playback *playback = epd_playback_open(&capture->script, &capture->dialect, 0, 0);
    if (playback && !is_garbled(capture))
        check_steps(&check, playback);
    epd_playback_close(playback);
    return !playback || check.has_failed ? epd_fail_memory(err) : EPD_OK;
}

const char *epd_violations_blind_spot(const struct epd_capture *capture)
{
    if (!capture->dialect.chip)
        return "the chip's family is unknown";
    if (!capture->instants)
        return "a script shows neither BUSY nor the clock";
    if (is_garbled(capture))
        return "words were lost, so only the clock was checked";
    if (!capture->has_levels)
        return "a table of words shows neither BUSY, RST nor the clock";
    if (capture->lacks_times)
        return "the file has no sample rate";
    if (!capture->has_busy)
        return "the recording does not show BUSY";
    if (!capture->channels[EPD_ROLE_RST].basis)
        return "the recording does not show RST";
    return capture->is_undersampled ? "the sample rate is too low to show every clock" : NULL;
}
