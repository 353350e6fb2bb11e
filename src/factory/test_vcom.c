/* The steps of the production test that sense, store, burn and read VCOM. */
#include "test_steps.h"

#include <math.h>
#include <string.h>

/* Two sensings of one glass are taken to agree within this. No datasheet gives a figure; it is half
 * of the step in which they list the codes. */
static const double repeat_volts = 0.05;

enum epd_status epd_test_check_calibration(const struct epd_test *test, const struct epd_chip *chip,
                                           struct epd_error *err)
{
    const struct epd_limit *sensed = &test->limits.of[EPD_CHECK_VCOM_MEASURED];
    const struct epd_limit *kept = &test->limits.of[EPD_CHECK_VCOM];
    const bool burns = test->calibrate == EPD_CALIBRATE_BURN, senses = !test->vcom_source;
    uint8_t code;
    if (!test->calibrate)
        return EPD_OK;
    EPD_TRY(senses ? epd_chip_require(chip, EPD_CAN_VCOM_MEASURE, err)
                   : epd_chip_vcom_code(chip, epd_vcom_volts(&chip->vcom, chip->vcom.least), &code,
                                        err));
    if (burns)
        EPD_TRY(epd_chip_require(chip, EPD_CAN_VCOM_PROGRAM, err));
    if (senses && sensed->kind == EPD_LIMIT_SKIP)
        return epd_fail(err, EPD_ERR_INPUT,
                        "--calibrate must sense VCOM, and the limits skip vcom-measured or "
                        "read-path; remove that line");
    if (burns && sensed->kind != EPD_LIMIT_RANGE &&
        (senses || (test->vcom_source == EPD_VCOM_SCAN && kept->kind != EPD_LIMIT_RANGE)))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a %s VCOM is burnt only within a range; give --limits a file with a "
                        "line such as \"%s -1.8 .. -1.0 V\"",
                        senses ? "sensed" : "scanned", senses ? "vcom-measured" : "vcom");
    if (sensed->kind == EPD_LIMIT_RANGE && kept->kind == EPD_LIMIT_RANGE &&
        fmax(sensed->low, kept->low) > fmin(sensed->high, kept->high) + EPD_SLACK)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no calibrated unit could pass both vcom-measured and vcom, whose ranges "
                        "do not overlap; remove line %u of the limits if it is a chip's default",
                        kept->line);
    return EPD_OK;
}

static double volts_of(const struct epd_run *run, uint8_t code)
{
    return epd_vcom_volts(&run->controller->chip->vcom, code);
}

enum epd_status epd_test_sense_vcom(struct epd_run *run, struct epd_error *err)
{
    EPD_TRY(epd_session_rest(
        run->session, epd_controller_measure_vcom(run->controller, &run->vcom_code, err), err));
    return epd_result_set_number(run->result, run->check, volts_of(run, run->vcom_code));
}

/* The name of a limit that leaves it out, or NULL. */
static const char *find_broken_limit(const struct epd_test *test, double volts)
{
    static const enum epd_check checks[] = { EPD_CHECK_VCOM_MEASURED, EPD_CHECK_VCOM };
    for (size_t i = 0; i < EPD_COUNT(checks); i++)
        if (!epd_limit_admits(&test->limits.of[checks[i]], volts))
            return epd_check_names[checks[i]];
    return NULL;
}

/* `what` names the value in a message. */
static enum epd_status hold_to_limits(const struct epd_run *run, uint8_t code, const char *what,
                                      const char *remedy, struct epd_error *err)
{
    const struct epd_chip *chip = run->controller->chip;
    const double volts = volts_of(run, code);
    const char *limit = find_broken_limit(run->test, volts);
    if (code < chip->vcom.least || code > chip->vcom.most)
        return epd_fail(err, EPD_ERR_VERIFY, "%s %g V, which is outside the range of the %s; %s",
                        what, volts, chip->name, remedy);
    if (limit)
        return epd_fail(err, EPD_ERR_VERIFY, "%s %g V, which is outside the %s limit; %s", what,
                        volts, limit, remedy);
    return EPD_OK;
}

enum epd_status epd_test_given_code(const struct epd_test *test, const struct epd_chip *chip,
                                    double volts, uint8_t *code, struct epd_error *err)
{
    const char *limit = find_broken_limit(test, volts);
    if (limit)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the VCOM of %g V is outside the %s limit; check the panel's label", volts,
                        limit);
    if (epd_chip_vcom_code(chip, volts, code, err) != EPD_OK)
        return EPD_ERR_REFUSED;
    if (test->calibrate == EPD_CALIBRATE_BURN)
        *code = epd_vcom_burnable(&chip->vcom, *code);
    limit = find_broken_limit(test, epd_vcom_volts(&chip->vcom, *code));
    if (limit)
        return epd_fail(err, EPD_ERR_REFUSED,
                        "the %s's nearest VCOM to %g V is %g V, which is outside the %s limit; "
                        "check the panel's label, or widen the limit",
                        chip->name, volts, epd_vcom_volts(&chip->vcom, *code), limit);
    return EPD_OK;
}

/* A station keeps this for the record of a unit whose process dies. */
static void note_calibration(const struct epd_test *test, const char *outcome, const double *volts)
{
    json_object_update_new(test->calibration, epd_record_calibration(test, outcome, volts));
    if (test->hooks.on_calibration)
        test->hooks.on_calibration(test->hooks.ctx, test->calibration);
}

/* The refreshes are told the value too, since loading a waveform can replace a burnt one. */
static enum epd_status adopt(struct epd_run *run, uint8_t code, const char *outcome,
                             const char *where)
{
    struct epd_test *test = run->test;
    const double volts = volts_of(run, code);
    test->tuning.has_vcom = true;
    test->tuning.vcom_code = code;
    note_calibration(test, outcome, &volts);
    epd_error_set(&run->result->remark, "%g V %s", volts, where);
    return epd_result_set_text(run->result, outcome);
}

static struct epd_unit silent_unit(const struct epd_run *run)
{
    struct epd_unit unit = run->test->unit;
    unit.watcher = NULL;
    return unit;
}

static enum epd_status store(struct epd_run *run, struct epd_error *err)
{
    const struct epd_unit *unit = &run->test->unit, again = silent_unit(run);
    struct epd_calibration calibration = { .volts = volts_of(run, run->vcom_code) };
    struct epd_tuning found = { 0 };
    EPD_TRY(epd_calibration_save(unit, &calibration, err));
    EPD_TRY(epd_calibration_apply(&again, run->controller->chip, &found, err));
    if (!found.has_vcom || volts_of(run, found.vcom_code) != calibration.volts)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s does not read back as it was written; give each fixture's unit a "
                        "--serial of its own",
                        calibration.path);
    if (!unit->serial)
        epd_warn(unit->watcher,
                 "without --serial, the stored %g V is used for every %s of this account",
                 calibration.volts, unit->panel);
    return adopt(run, found.vcom_code, "stored", "on the host");
}

static void note_burn(const struct epd_run *run, const struct epd_burn *burn)
{
    const double volts = volts_of(run, run->vcom_code);
    json_t *details = epd_burn_details(burn);
    const bool has_begun = burn->outcome >= EPD_BURN_DONE;
    json_object_set(run->test->calibration, "burn", details);
    note_calibration(run->test, has_begun ? epd_json_string(details, "outcome") : "none",
                     burn->outcome == EPD_BURN_DONE ? &volts : NULL);
    json_decref(details);
}

static enum epd_status burn_vcom(struct epd_run *run, struct epd_error *err)
{
    const struct epd_burn_request request = { .target = EPD_CAN_VCOM_PROGRAM,
                                              .bytes = &run->vcom_code,
                                              .size = 1 };
    const char *outcome;
    const enum epd_status status = epd_test_burn(run, request, note_burn, &outcome, err);
    if (outcome)
        adopt(run, run->vcom_code, outcome, "in OTP");
    return status;
}

struct slot {
    uint8_t code; /* 0 if it is blank, as after half a burn */
    bool is_spare;
    int left; /* slots that can still be burnt, this one included if it is blank */
};

static enum epd_status read_slot(struct epd_run *run, struct slot *slot, struct epd_error *err)
{
    struct epd_otp otp;
    EPD_TRY(epd_controller_read_otp(run->controller, &otp, err));
    const struct epd_reading *code = epd_readings_find(&otp.readings, "vcom_code"),
                             *name = epd_readings_find(&otp.readings, "vcom_slot"),
                             *left = epd_readings_find(&otp.readings, "vcom_slots_left");
    if (!code || !name || !left)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "the %s has no VCOM slot; use --calibrate set",
                        run->controller->chip->name);
    *slot = (struct slot){ .code = (uint8_t)code->number,
                           .is_spare = strcmp(name->text, "spare") == 0,
                           .left = (int)left->number };
    return EPD_OK;
}

/* The chip cannot tell who filled its default slot, but the backup from before a burn can. Without
 * a serial that backup may be another unit's, so the value must be one that we could have burnt. */
static bool was_burnt_here(const struct epd_run *run, const struct slot *slot)
{
    const struct epd_test *test = run->test;
    const bool could_be_ours =
        !test->vcom_source &&
        epd_limit_admits(&test->limits.of[EPD_CHECK_VCOM_MEASURED], volts_of(run, slot->code));
    return (test->unit.serial || could_be_ours) &&
           epd_backup_shows_blank_vcom(&test->unit, run->controller->chip);
}

static bool agrees_with_sensing(const struct epd_run *run, uint8_t code)
{
    return fabs(volts_of(run, code) - volts_of(run, run->vcom_code)) <= repeat_volts + EPD_SLACK;
}

static bool needs_burn(const struct epd_run *run, const struct slot *slot)
{
    if (!slot->code)
        return true;
    if (!slot->left || was_burnt_here(run, slot))
        return false;
    if (run->test->vcom_source)
        return volts_of(run, slot->code) != volts_of(run, run->vcom_code) &&
               epd_limit_admits(&run->test->limits.vcom_default, volts_of(run, slot->code));
    if (hold_to_limits(run, slot->code, "", "", NULL) != EPD_OK)
        return true;
    /* Another host's burn, or a default that lies within the limits: only vcom-default can tell. */
    return epd_limit_admits(&run->test->limits.vcom_default, volts_of(run, slot->code)) &&
           !agrees_with_sensing(run, slot->code);
}

/* Only a slot that has a spare one behind it could be burnt over. */
static bool is_first_of_two(const struct slot *slot)
{
    return !slot->is_spare && slot->left == (slot->code ? 1 : 2);
}

static void note_default(struct epd_run *run, const struct slot *slot)
{
    struct epd_test *test = run->test;
    if (!is_first_of_two(slot))
        return;
    const double volts = !slot->code || was_burnt_here(run, slot) ? 0 : volts_of(run, slot->code);
    test->found_default = epd_limit_range(volts, volts);
    if (!slot->code && test->calibrate == EPD_CALIBRATE_BURN && !test->limits.vcom_default.line)
        epd_warn(test->unit.watcher,
                 "this unit came without a VCOM; add the line \"" EPD_VCOM_DEFAULT_KEY
                 " blank\" to the limits, "
                 "or a retest at another host may burn it again");
}

static enum epd_status keep(struct epd_run *run, uint8_t code, struct epd_error *err)
{
    /* Unlike a sensing, a label gives the same value each time. */
    if (run->test->vcom_source && volts_of(run, code) != volts_of(run, run->vcom_code))
        return epd_fail(err, EPD_ERR_VERIFY,
                        "the OTP already holds %g V, not the given %g V, and nothing was burnt; "
                        "check the panel's label",
                        volts_of(run, code), run->test->given_volts);
    EPD_TRY(hold_to_limits(run, code, "the OTP already holds",
                           "nothing was burnt, but --calibrate set can keep a value on the host",
                           err));
    if (!agrees_with_sensing(run, code))
        epd_warn(run->test->unit.watcher,
                 "%g V was sensed, but the OTP already holds %g V, which is kept",
                 volts_of(run, run->vcom_code), volts_of(run, code));
    return adopt(run, code, "kept", "in OTP, so nothing was burnt");
}

static void warn_of_host_calibration(const struct epd_run *run)
{
    const struct epd_unit unit = silent_unit(run);
    struct epd_calibration calibration;
    if (epd_calibration_find(&unit, &calibration, NULL) == EPD_OK && calibration.found &&
        fabs(calibration.volts - volts_of(run, run->test->tuning.vcom_code)) > EPD_SLACK)
        epd_warn(run->test->unit.watcher,
                 "outside this test, this account's calibration of %g V overrides the OTP; "
                 "\"epdctl vcom unset\" removes it",
                 calibration.volts);
}

static enum epd_status take_given(struct epd_run *run, struct epd_error *err)
{
    const struct epd_test *test = run->test;
    EPD_TRY(
        epd_test_given_code(test, run->controller->chip, test->given_volts, &run->vcom_code, err));
    /* A station would say it of most units, and its records have both values. */
    const double least = test->vcom_source == EPD_VCOM_SCAN ? repeat_volts : 0;
    if (fabs(volts_of(run, run->vcom_code) - test->given_volts) > least + EPD_SLACK)
        epd_warn(test->unit.watcher, "%g V is rounded to %g V, the nearest VCOM of the %s",
                 test->given_volts, volts_of(run, run->vcom_code), run->controller->chip->name);
    return EPD_OK;
}

enum epd_status epd_test_calibrate(struct epd_run *run, struct epd_error *err)
{
    struct epd_test *test = run->test;
    const bool burns = test->calibrate == EPD_CALIBRATE_BURN;
    struct slot slot = { 0 };
    test->calibration = epd_record_calibration(test, "none", NULL);
    if (test->vcom_source)
        EPD_TRY(take_given(run, err));
    /* A unit that bears another serial must not get this one's VCOM. */
    if (test->burns_serial)
        EPD_TRY(epd_test_check_user_id(run, err));
    if (burns || (test->will_draft_limits && run->controller->chip->can[EPD_CAN_VCOM_PROGRAM])) {
        EPD_TRY(read_slot(run, &slot, err));
        note_default(run, &slot);
    }
    if (burns && !needs_burn(run, &slot)) {
        EPD_TRY(keep(run, slot.code, err));
    } else {
        if (burns)
            run->vcom_code = epd_vcom_burnable(&run->controller->chip->vcom, run->vcom_code);
        EPD_TRY(hold_to_limits(run, run->vcom_code, "the chip sensed", "it was not kept", err));
        EPD_TRY(burns ? burn_vcom(run, err) : store(run, err));
    }
    if (burns)
        warn_of_host_calibration(run);
    return EPD_OK;
}

static enum epd_status give_vcom(struct epd_run *run, uint8_t code, const char *source)
{
    epd_error_set(&run->result->remark, "%s", source);
    return epd_result_set_number(run->result, run->check, volts_of(run, code));
}

static enum epd_status give_stored_vcom(struct epd_run *run, uint8_t code, struct epd_error *err)
{
    struct epd_test *test = run->test;
    struct slot slot;
    if (test->will_draft_limits && !test->calibrate &&
        run->controller->chip->can[EPD_CAN_OTP_READ]) {
        EPD_TRY(read_slot(run, &slot, err));
        test->vcom_is_default = !slot.is_spare && !was_burnt_here(run, &slot);
    }
    return give_vcom(run, code, "from OTP");
}

enum epd_status epd_test_vcom(struct epd_run *run, struct epd_error *err)
{
    const struct epd_chip *chip = run->controller->chip;
    const bool can_measure = chip->can[EPD_CAN_VCOM_MEASURE];
    struct epd_chip_vcom vcom = { 0 };
    if (run->test->calibrate == EPD_CALIBRATE_SET)
        return give_vcom(run, run->test->tuning.vcom_code, "from the host's calibration");
    if (chip->can[EPD_CAN_VCOM_READ] && (epd_chip_has_vcom_slot(chip) || !can_measure)) {
        const enum epd_status status = epd_controller_read_vcom(run->controller, &vcom, err);
        if (status != EPD_OK && (status != EPD_ERR_UNSUPPORTED || !can_measure))
            return status;
    }
    if (vcom.is_stored)
        return give_stored_vcom(run, vcom.stored_code, err);
    if (vcom.has_waveform) {
        run->test->vcom_is_default = true;
        return give_vcom(run, vcom.waveform_code, "the waveform's, as none is stored");
    }
    uint8_t code;
    EPD_TRY(epd_controller_measure_vcom(run->controller, &code, err));
    return give_vcom(run, code, "measured");
}
