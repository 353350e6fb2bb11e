/* What a chip can do, and what it must be kept from. */
#include "family.h"

#include <math.h>

const char *const epd_feature_names[] = {
    [EPD_CAN_STATUS] = "status",
    [EPD_CAN_TEMP] = "temp",
    [EPD_CAN_FORCE_TEMP] = "force-temp",
    [EPD_CAN_RAM_READ] = "ram-read",
    [EPD_CAN_LUT_READ] = "lut-read",
    [EPD_CAN_OTP_READ] = "otp-read",
    [EPD_CAN_OTP_WAVEFORMS] = "otp-waveforms",
    [EPD_CAN_VCOM_READ] = "vcom-read",
    [EPD_CAN_VCOM_MEASURE] = "vcom-measure",
    [EPD_CAN_VCOM_PROGRAM] = "vcom-program",
    [EPD_CAN_USER_ID] = "user-id",
    [EPD_CAN_OTP_PROGRAM] = "otp-program",
    [EPD_CAN_WAVEFORM_PROGRAM] = "waveform-program",
    [EPD_FEATURE_COUNT] = NULL,
};

static const char *const actions[EPD_FEATURE_COUNT] = {
    [EPD_CAN_STATUS] = "report its status",
    [EPD_CAN_TEMP] = "report its temperature",
    [EPD_CAN_FORCE_TEMP] = "be given a temperature",
    [EPD_CAN_RAM_READ] = "read back its RAM",
    [EPD_CAN_LUT_READ] = "read back a waveform",
    [EPD_CAN_OTP_READ] = "read its OTP",
    [EPD_CAN_OTP_WAVEFORMS] = "read out its waveform OTP through RAM",
    [EPD_CAN_VCOM_READ] = "report its VCOM",
    [EPD_CAN_VCOM_MEASURE] = "report a VCOM measurement",
    [EPD_CAN_VCOM_PROGRAM] = "have its VCOM burnt",
    [EPD_CAN_USER_ID] = "store a user ID",
    [EPD_CAN_OTP_PROGRAM] = "have an OTP image burnt",
    [EPD_CAN_WAVEFORM_PROGRAM] = "have its waveform OTP burnt",
};

static const struct epd_family *const families[EPD_FAMILY_COUNT] = { &epd_family_ssd16xx,
                                                                     &epd_family_uc81xx };

enum epd_status epd_family_find(const char *name, const struct epd_family **family,
                                struct epd_error *err)
{
    const char *const names[] = { families[0]->name, families[1]->name, NULL };
    size_t index;
    EPD_TRY(epd_name_choose(name, names, "controller family", &index, err));
    *family = families[index];
    return EPD_OK;
}

const char *epd_typical_controller(size_t family)
{
    return families[family]->typical_controller;
}

const char *epd_family_name(const struct epd_family *family)
{
    return family->name;
}

enum epd_status epd_otp_map_find(const char *name, const struct epd_otp_map **map,
                                 struct epd_error *err)
{
    const struct epd_otp_map *all[32];
    const char *names[EPD_COUNT(all) + 1] = { NULL };
    size_t count = 0, index;
    for (size_t i = 0; i < EPD_COUNT(families); i++) {
        for (const struct epd_otp_map *const *next = families[i]->otp_maps;
             *next && count < EPD_COUNT(all); next++) {
            all[count] = *next;
            names[count++] = (*next)->name;
        }
    }
    EPD_TRY(epd_name_choose(name, names, "OTP map", &index, err));
    *map = all[index];
    return EPD_OK;
}

/* A chip without a status register, as opposed to one whose descriptor gives up reads. */
static bool has_lone_sensor(const struct epd_chip *chip)
{
    return chip->family == &epd_family_uc81xx && !chip->why_not[EPD_CAN_STATUS] &&
           !chip->registers.by_opcode[chip->family->status_opcode];
}

static const char *missing_for(const struct epd_chip *chip, enum epd_feature feature)
{
    const bool is_burn = feature >= EPD_CAN_VCOM_PROGRAM;
    const bool uses_vcom = feature >= EPD_CAN_VCOM_READ && feature <= EPD_CAN_VCOM_PROGRAM;
    const bool uses_otp_map = chip->family->features_with_map >> feature & 1;
    if (chip->otp_map && chip->otp_map->family != chip->family)
        return "an otp-map of its own family";
    if (feature != EPD_CAN_FORCE_TEMP && !chip->can[EPD_CAN_STATUS] &&
        !(feature == EPD_CAN_TEMP && has_lone_sensor(chip)))
        return "\"can status\", as the status register is used to test the read wiring";
    if (is_burn && !chip->can[EPD_CAN_OTP_READ])
        return "\"can otp-read\", as every burn is read back";
    /* A descriptor that doubts its chip too much to burn VCOM has said so for the waveforms too. */
    if (feature == EPD_CAN_WAVEFORM_PROGRAM &&
        !(chip->can[EPD_CAN_OTP_WAVEFORMS] && chip->can[EPD_CAN_VCOM_PROGRAM]))
        return "\"can otp-waveforms vcom-program\"";
    if (uses_vcom && chip->vcom.volts_per_code == 0)
        return "a vcom-scale line";
    if (feature == EPD_CAN_LUT_READ && !chip->lut_layout)
        return "a lut-layout line";
    return uses_otp_map && !chip->otp_map ? "an otp-map line" : NULL;
}

enum epd_status epd_chip_check_feature(const struct epd_chip *chip, enum epd_feature feature,
                                       struct epd_error *err)
{
    if (!(chip->family->features >> feature & 1))
        return epd_fail(err, EPD_ERR_INPUT, "no %s chip can %s; remove \"%s\"", chip->family->name,
                        actions[feature], epd_feature_names[feature]);
    const char *missing = missing_for(chip, feature);
    if (missing)
        return epd_fail(err, EPD_ERR_INPUT, "\"%s\" needs %s; add it", epd_feature_names[feature],
                        missing);
    return EPD_OK;
}

enum epd_status epd_chip_require(const struct epd_chip *chip, enum epd_feature feature,
                                 struct epd_error *err)
{
    if (chip->can[feature])
        return EPD_OK;
    if (chip->why_not[feature])
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "the %s cannot %s: %s", chip->name,
                        actions[feature], chip->why_not[feature]);
    return epd_fail(err, EPD_ERR_UNSUPPORTED,
                    "no datasheet or driver behind this panel's descriptor says how the %s can %s, "
                    "so epdctl does not try; \"epdctl panels show\" lists what this panel can do",
                    chip->name, actions[feature]);
}

enum epd_status epd_chip_require_unverified_burn(const struct epd_chip *chip, struct epd_error *err)
{
    if (chip->burns_unverified && epd_chip_has_vcom_slot(chip) && !chip->can[EPD_CAN_OTP_READ])
        return EPD_OK;
    EPD_TRY(epd_chip_require(chip, EPD_CAN_VCOM_PROGRAM, err));
    return epd_fail(err, EPD_ERR_INPUT,
                    "the %s can be read, so its burns are always checked; leave out --unverified",
                    chip->name);
}

void epd_chip_take_wiring(struct epd_chip *chip, const struct epd_wiring *wiring)
{
    if (!chip->answers_on_tout || !wiring->has_tout)
        return;
    chip->can[EPD_CAN_STATUS] = true;
    chip->spi.read_framing = EPD_FRAMING_ONE_DC_BIT; /* of no account for a single byte */
}

static enum epd_status check_read(const struct epd_chip *chip, const struct epd_step *step,
                                  struct epd_error *err)
{
    if (!epd_step_is_read(step))
        return EPD_OK;
    if (!chip->can[EPD_CAN_STATUS] && chip->why_not[EPD_CAN_STATUS])
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "the %s cannot be read: %s", chip->name,
                        chip->why_not[EPD_CAN_STATUS]);
    const struct epd_register *known =
        step->kind == EPD_STEP_READ ? chip->registers.by_opcode[step->opcode] : NULL;
    if (known && !known->is_read)
        return epd_fail(err, EPD_ERR_UNSUPPORTED,
                        "command %02x (%s) of the %s is write-only; \"epdctl reg list\" shows "
                        "which can be read",
                        step->opcode, known->name, chip->name);
    return EPD_OK;
}

enum epd_status epd_chip_require_crack_detector(const struct epd_chip *chip, struct epd_error *err)
{
    if (!chip->family->may_detect_cracks && !chip->answers_on_tout)
        return epd_fail(err, EPD_ERR_UNSUPPORTED, "the %s has no glass-break detector", chip->name);
    return EPD_OK;
}

enum epd_status epd_chip_check_reads(const struct epd_chip *chip, const struct epd_script *script,
                                     struct epd_error *err)
{
    for (size_t i = 0; i < script->count; i++)
        EPD_TRY(
            epd_line_blame(&script->steps[i].line, check_read(chip, &script->steps[i], err), err));
    return EPD_OK;
}

struct epd_step epd_step_wait_idle(const struct epd_chip *chip, unsigned deadline_ms)
{
    return (struct epd_step){ .kind = EPD_STEP_WAIT,
                              .high = !chip->busy.high,
                              .duration_us = deadline_ms * 1000ULL };
}

const struct epd_step *epd_chip_find_burn(const struct epd_chip *chip,
                                          const struct epd_script *script)
{
    for (size_t i = 0; i < script->count; i++) {
        const struct epd_step *step = &script->steps[i];
        if (epd_step_has_opcode(step) ? chip->burns[step->opcode]
                                      : step->kind == EPD_STEP_VPP && step->high)
            return step;
    }
    return epd_chip_find_flash_write(chip, false, script);
}

bool epd_chip_has_vcom_slot(const struct epd_chip *chip)
{
    return chip->family->has_vcom_slot;
}

double epd_vcom_volts(const struct epd_vcom_scale *scale, uint8_t code)
{
    const double parts = scale->listed.place[code] ? 10 : 1000;
    return round((scale->volts_at_zero + scale->volts_per_code * code) * parts) / parts + 0.0;
}

uint8_t epd_vcom_burnable(const struct epd_vcom_scale *scale, uint8_t code)
{
    uint8_t nearest = code;
    double distance = INFINITY;
    for (unsigned other = 0; other < EPD_COUNT(scale->listed.place); other++) {
        const double apart =
            fabs(epd_vcom_volts(scale, (uint8_t)other) - epd_vcom_volts(scale, code));
        if (scale->listed.place[other] && apart < distance - 1e-6) {
            nearest = (uint8_t)other;
            distance = apart;
        }
    }
    return nearest;
}

enum epd_status epd_vcom_parse(const char *text, double *volts, struct epd_error *err)
{
    EPD_TRY(epd_parse_quantity(text, EPD_VOLTS, -10, 10, volts, err));
    /* Zero stays positive, or it would print as -0. */
    *volts = *volts != 0 ? -fabs(*volts) : 0;
    return EPD_OK;
}

enum epd_status epd_chip_vcom_code(const struct epd_chip *chip, double volts, uint8_t *code,
                                   struct epd_error *err)
{
    const struct epd_vcom_scale *scale = &chip->vcom;
    if (scale->volts_per_code == 0)
        return epd_fail(
            err, EPD_ERR_UNSUPPORTED,
            "epdctl does not know the VCOM scale of the %s, which turns volts into codes; if you "
            "have its datasheet, add a vcom-scale line to a descriptor of your own",
            chip->name);
    const double highest = epd_vcom_volts(scale, scale->least),
                 lowest = epd_vcom_volts(scale, scale->most);
    if (volts > highest + 1e-6 || volts < lowest - 1e-6)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%g V is outside the VCOM range of the %s; use %g to %g V", volts,
                        chip->name, highest, lowest);
    *code = (uint8_t)lround((volts - scale->volts_at_zero) / scale->volts_per_code);
    const uint8_t listed = epd_vcom_burnable(scale, *code);
    if (epd_vcom_volts(scale, listed) == epd_vcom_volts(scale, *code))
        *code = listed;
    return EPD_OK;
}
