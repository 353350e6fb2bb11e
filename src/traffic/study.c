/* Chooses a refresh, and settles the size of its picture. */
#include "assembly.h"

#include "controller/family.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* A refresh that drives nothing only moves the old picture to the RAM that no command writes. */
static bool shows_picture(const struct epd_study *study, const struct epd_refresh *refresh)
{
    const struct epd_model *panel = study->options.panel;
    bool is_blank = true;
    for (size_t i = 0; i < refresh->chip_count * EPD_RAM_COUNT; i++)
        is_blank &= epd_ram_is_blank(&refresh->chips[i / EPD_RAM_COUNT].rams[i % EPD_RAM_COUNT]);
    return !is_blank && !(panel && epd_waveform_is_idle(refresh->chips, &panel->chip));
}

static enum epd_status go_to(struct epd_study *study, size_t number, struct epd_error *err)
{
    epd_playback_close(study->playback);
    study->playback = epd_playback_open(&study->capture->script, &study->capture->dialect,
                                        study->width, study->height);
    EPD_TRY(epd_playback_seek(study->playback, number, NULL, &study->refresh, err));
    return epd_assembly_join(study, err);
}

/* Demos begin by clearing the glass, so the first refresh is seldom the one to look at. */
static enum epd_status count_refreshes(struct epd_study *study, size_t *first_with_picture,
                                       struct epd_error *err)
{
    enum { MOST_LOOKS = 100 };
    EPD_TRY(go_to(study, 0, err));
    for (size_t i = 1; i <= MOST_LOOKS && !*first_with_picture && study->refresh->number == i - 1;
         i++) {
        EPD_TRY(epd_playback_seek(study->playback, i, NULL, &study->refresh, err));
        *first_with_picture =
            study->refresh->number == i && shows_picture(study, study->refresh) ? i : 0;
    }
    EPD_TRY(epd_playback_seek(study->playback, SIZE_MAX, NULL, &study->refresh, err));
    study->refresh_count = study->refresh->number;
    return EPD_OK;
}

/* The RAM that tells the size. */
static const struct epd_ram *first_written(const struct epd_study *study)
{
    const struct epd_ram *rams = study->assembly->whole.rams;
    return &rams[rams[0].bytes.size == 0];
}

static enum epd_status check_given_size(const struct epd_study *study, struct epd_error *err)
{
    const struct epd_ram *ram = first_written(study);
    if (!ram->bytes.size || (ram->bits && study->width <= ram->row_bytes * 8 / ram->bits &&
                             study->height * ram->row_bytes == ram->bytes.size))
        return EPD_OK;
    if (!ram->bits)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the picture has %zu bytes, which do not make %ux%u pixels of 1, 2 or 4 "
                        "bits; correct --size",
                        ram->bytes.size, study->width, study->height);
    return epd_fail(err, EPD_ERR_INPUT,
                    "the picture was sent as %zu rows of %zu pixels, so it cannot be %ux%u; give "
                    "--size as the controller scans it, or leave it out",
                    ram->bytes.size / ram->row_bytes, ram->row_bytes * 8 / ram->bits, study->width,
                    study->height);
}

/* Keeps the size, with a warning, if the picture has that many bytes. */
static enum epd_status try_size(struct epd_study *study, size_t number, unsigned width,
                                unsigned height, const char *origin, struct epd_error *err)
{
    if (study->width || !width)
        return EPD_OK;
    study->width = width;
    study->height = height;
    EPD_TRY(go_to(study, number, err));
    if (check_given_size(study, NULL) != EPD_OK) {
        study->width = study->height = 0;
        return EPD_OK;
    }
    epd_warn(study->options.watcher,
             "no command before the refresh tells the size; %ux%u is a guess from %s, and --size "
             "WxH corrects it",
             width, height, origin);
    return EPD_OK;
}

/* The recording may have begun too late, or the driver leaves the size to the chip's OTP. */
static enum epd_status guess_size(struct epd_study *study, size_t number, struct epd_error *err)
{
    EPD_TRY(go_to(study, study->refresh_count + 1, err));
    const struct epd_chip_contents *last = &study->assembly->whole;
    EPD_TRY(try_size(study, number, last->width, last->height, "a later command", err));
    const struct epd_match *match = &study->match;
    for (const struct epd_neighbour *near = match->closest; near < match->closest + match->count;
         near++)
        EPD_TRY(try_size(study, number, near->width, near->height, near->name, err));
    return go_to(study, number, err);
}

/* The panel that was named, if the traffic suits it, or else the nearest. */
static enum epd_status choose_guide(struct epd_study *study, struct epd_error *err)
{
    const struct epd_neighbour *named = &study->match.named;
    const struct epd_model *panel = study->options.panel;
    const bool is_default = study->options.is_default_panel;
    if (panel && (!is_default || named->same_registers == named->all_registers)) {
        EPD_TRY(epd_assembly_guide(study, panel, named->mode, err));
        if (study->assembly->arrangement == EPD_AS_GUIDE_SENDS || !first_written(study)->bytes.size)
            return EPD_OK;
    }
    if (is_default)
        study->options.panel = NULL;
    else if (panel && !study->options.width)
        epd_warn(study->options.watcher,
                 "this is not how %s takes its picture of %ux%u, so the picture is read without it",
                 panel->name, panel->glass.width, panel->glass.height);
    return study->match.relative
               ? epd_assembly_guide(study, study->match.relative, study->match.mode, err)
               : EPD_OK;
}

enum epd_status epd_study_open(const struct epd_capture *capture,
                               const struct epd_study_options *options, struct epd_study *study,
                               struct epd_error *err)
{
    *study = (struct epd_study){ .capture = capture,
                                 .options = *options,
                                 .width = options->width,
                                 .height = options->height,
                                 .assembly = calloc(1, sizeof *study->assembly) };
    if (!study->assembly)
        return epd_fail_memory(err);
    const struct epd_chip *chip = capture->dialect.chip;
    if (options->panel && (!chip || chip->family != options->panel->chip.family)) {
        study->options.panel = NULL;
        if (chip && !options->is_default_panel)
            epd_warn(options->watcher, "these are %s commands, so %s is not their panel",
                     epd_family_name(chip->family), options->panel->name);
    }
    size_t number = options->refresh;
    EPD_TRY(count_refreshes(study, &number, err));
    if (number > study->refresh_count)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there is no refresh %zu, as the capture has %zu; correct --refresh",
                        number, study->refresh_count);
    number = MAX(number, 1);
    EPD_TRY(go_to(study, number, err));
    EPD_TRY(epd_match_find(&capture->dialect, study->refresh, &study->options, &study->match, err));
    EPD_TRY(choose_guide(study, err));
    if (study->width)
        return check_given_size(study, err);
    study->width = study->assembly->whole.width;
    study->height = study->assembly->whole.height;
    const bool lacks_size = !study->width && first_written(study)->bytes.size;
    return lacks_size ? guess_size(study, number, err) : EPD_OK;
}

void epd_study_close(struct epd_study *study)
{
    epd_assembly_free(study->assembly);
    study->assembly = NULL;
    epd_match_free(&study->match);
    epd_playback_close(study->playback);
    study->playback = NULL;
}

enum epd_status epd_study_find_violations(const struct epd_study *study, json_t *violations,
                                          struct epd_error *err)
{
    const struct epd_model *panel = study->options.panel;
    const struct epd_model *model = panel ? panel : study->match.relative;
    return epd_violations_find(study->capture, model ? &model->chip : NULL,
                               panel || study->options.controller || study->match.is_exact,
                               violations, err);
}

const char *epd_study_register_name(const struct epd_study *study, uint8_t opcode)
{
    const struct epd_model *relative = study->match.relative;
    const struct epd_register *known = relative ? relative->chip.registers.by_opcode[opcode] : NULL;
    return known ? known->name : NULL;
}

unsigned epd_study_refresh_ms(const struct epd_study *study)
{
    const struct epd_capture *capture = study->capture;
    for (size_t i = study->refresh->step + 1; i < capture->script.count; i++) {
        const struct epd_step *step = &capture->script.steps[i];
        if (step->kind == EPD_STEP_WAIT)
            return (step->count + 500) / 1000;
        if (step->kind == EPD_STEP_RESET || step->kind == EPD_STEP_DELAY || step->data.size > 1)
            break;
    }
    return 0;
}

bool epd_study_answer(const struct epd_study *study, size_t step, struct epd_answer *answer)
{
    const struct epd_step *steps = study->capture->script.steps;
    const struct epd_buffer *bytes = &steps[step].data;
    if (!epd_step_is_read(&steps[step]) || !bytes->size)
        return false;
    while (step && !epd_step_has_opcode(&steps[step]))
        step--;
    *answer = (struct epd_answer){ .opcode = steps[step].opcode, .bytes = bytes };
    /* Whole degrees and then a fraction, on all but the chips whose sensor counts in steps. */
    const struct epd_dialect *dialect = &study->capture->dialect;
    const struct epd_register *known = epd_dialect_register(dialect, answer->opcode);
    const bool is_ssd = known && dialect->chip->family == &epd_family_ssd16xx;
    const struct epd_model *relative = study->assembly->guide;
    answer->is_temperature =
        known && strcmp(known->name, "temperature") == 0 &&
        !(relative && relative->chip.celsius_per_step && bytes->bytes[0] < 0x10);
    const unsigned fraction = bytes->size > 1 ? bytes->bytes[1] & (is_ssd ? 0xf0U : 0xe0U) : 0;
    answer->celsius = (int8_t)bytes->bytes[0] + fraction / 256.0;
    return true;
}

void epd_answer_describe(const struct epd_answer *answer, size_t most_bytes, struct epd_buffer *out)
{
    epd_buffer_hex(out, answer->bytes->bytes, MIN(answer->bytes->size, most_bytes), " ");
    if (answer->bytes->size > most_bytes)
        epd_buffer_printf(out, " ...");
    if (answer->is_temperature)
        epd_buffer_printf(out, ", a temperature of %g C", answer->celsius);
}
