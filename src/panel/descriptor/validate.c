/* Checks a descriptor as a whole, and turns its sections into steps. */
#include "draft.h"

/* For what is missing from every file. */
static enum epd_status fail_missing(const struct epd_draft *draft, const char *what,
                                    struct epd_error *err)
{
    const char *chip = draft->model->chip.name;
    if (chip)
        epd_error_set(err,
                      "the descriptor has no %s; add it, or inherit from a panel that "
                      "\"epdctl panels %s\" lists",
                      what, chip);
    else
        epd_error_set(err,
                      "the descriptor has no %s; add it, or inherit from a file that has it, "
                      "as in \"inherit ssd1680\"",
                      what);
    return epd_line_blame(&draft->model->files[0].lines[0], EPD_ERR_INPUT, err);
}

static const char *find_missing_setting(const struct epd_draft *draft)
{
    const struct epd_model *model = draft->model;
    const struct epd_chip *chip = &model->chip;
    const struct {
        bool is_there;
        const char *what;
    } needs[] = {
        { chip->family, "\"family\" line" },
        { chip->name, "\"chip\" line" },
        { model->glass.width, "\"size\" line" },
        { model->glass.pigments.count, "\"inks\" line" },
        { draft->has_busy_level, "\"busy\" line" },
        { chip->spi.write_hz, "\"write-clock\" line" },
        { chip->spi.read_hz, "\"read-clock\" line" },
        { chip->busy.timeout_ms, "\"timeout\" line" },
        { draft->has_burns, "\"burn\" line, which guards the OTP" },
        { draft->mode_sequences[EPD_MODE_FULL].count, "[mode full] section" },
    };
    for (size_t i = 0; i < EPD_COUNT(needs); i++)
        if (!needs[i].is_there)
            return needs[i].what;
    return NULL;
}

/* An ancestor may gain abilities, so a panel that takes away what one needs loses it too.
 * Each comes after those that it needs. */
static enum epd_status check_features(const struct epd_draft *draft, struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    for (enum epd_feature feature = 0; feature < EPD_FEATURE_COUNT; feature++) {
        if (!chip->can[feature] || epd_chip_check_feature(chip, feature, err) == EPD_OK)
            continue;
        if (draft->feature_lines[feature].file == draft->model->files[0].file)
            return epd_line_blame(&draft->feature_lines[feature], EPD_ERR_INPUT, err);
        chip->can[feature] = false;
        chip->why_not[feature] = "that needs another ability or setting, which this panel's "
                                 "descriptor turns off; see \"epdctl panels show\"";
    }
    return EPD_OK;
}

static enum epd_status check_settings(struct epd_draft *draft, struct epd_error *err)
{
    struct epd_model *model = draft->model;
    const char *missing = find_missing_setting(draft);
    if (missing)
        return fail_missing(draft, missing, err);
    if (draft->ram_width && draft->ram_width < model->glass.width)
        return epd_fail_at(&draft->ram_width_line, err, EPD_ERR_INPUT,
                           "a row of RAM cannot be narrower than the glass; make "
                           "ram-width at least %u",
                           model->glass.width);
    return check_features(draft, err);
}

static void fill_vocabulary(const struct epd_draft *draft)
{
    struct epd_model *model = draft->model;
    struct epd_vocabulary *words = &model->vocabulary;
    words->registers = &model->chip.registers;
    words->sequences = model->sections;
    words->width = model->glass.width;
    words->height = model->glass.height;
    words->ram_width = draft->ram_width ? draft->ram_width : (words->width + 7) / 8 * 8;
    words->busy_high = model->chip.busy.high;
    words->has_cs2 = model->chip.spi.needs_cs2;
    const unsigned chip_count = model->glass.pairing == EPD_UNPAIRED ? 1 : 2;
    model->chip.ram_row_bytes = (words->ram_width / chip_count + 7) / 8;
    model->chip.ram_rows = words->height;
}

/* One parser serves all sections, so that its limits hold for the descriptor as a whole. */
static enum epd_status parse(const struct epd_draft *draft, struct epd_parser *parser,
                             const struct epd_sequence *sequence, struct epd_script *script,
                             struct epd_error *err)
{
    parser->last_read_size = 0;
    EPD_TRY(epd_script_parse(parser, sequence->lines, sequence->count, script, err));
    return epd_chip_check_reads(&draft->model->chip, script, err) == EPD_OK ? EPD_OK
                                                                            : EPD_ERR_INPUT;
}

static enum epd_status parse_standard_sections(const struct epd_draft *draft,
                                               struct epd_parser *parser, struct epd_error *err)
{
    struct epd_model *model = draft->model;
    for (size_t i = 0; i < EPD_STANDARD_SECTION_COUNT; i++) {
        const struct epd_standard_section standard = epd_standard_section(model, i);
        for (size_t index = 0; index < model->vocabulary.sequence_count; index++)
            if (epd_name_equal(model->sections[index].name, standard.name))
                EPD_TRY(parse(draft, parser, &model->sections[index], standard.script, err));
        if (standard.if_missing && !standard.script->count)
            return fail_missing(draft, standard.if_missing, err);
    }
    return EPD_OK;
}

/* An ancestor may offer sections that suit only other panels; the panel's own must all be sound. */
static enum epd_status check_own_sections(const struct epd_draft *draft, struct epd_parser *parser,
                                          struct epd_error *err)
{
    const struct epd_model *model = draft->model;
    for (size_t i = 0; i < model->vocabulary.sequence_count; i++) {
        if (draft->section_lines[i].file != model->files[0].file)
            continue;
        struct epd_script unused = { 0 };
        const enum epd_status status = parse(draft, parser, &model->sections[i], &unused, err);
        epd_script_free(&unused);
        EPD_TRY(status);
    }
    return EPD_OK;
}

static size_t sent_row_bytes(const struct epd_layout *layout, const struct epd_step *send)
{
    const size_t bytes = send->cut.columns ? (size_t)send->cut.columns * send->plane->bits / 8
                                           : epd_plane_row_bytes(layout, send->plane);
    return send->cut.pairs_old ? 2 * bytes : bytes;
}

/* Planes are packed only when a picture comes, so their bytes are counted here. */
static enum epd_status check_mode_size(const struct epd_mode *mode, struct epd_error *err)
{
    size_t size = 0;
    for (size_t i = 0; i < mode->script.count; i++) {
        const struct epd_step *step = &mode->script.steps[i];
        if (step->kind == EPD_STEP_SEND)
            size += step->count * sent_row_bytes(&mode->layout, step);
    }
    if (size > EPD_MAX_PAYLOAD_BYTES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this mode sends more than the limit of %d MiB; check its send steps",
                        EPD_MAX_PAYLOAD_BYTES >> 20);
    return EPD_OK;
}

static enum epd_status parse_mode(const struct epd_draft *draft, struct epd_parser *parser,
                                  enum epd_mode_kind kind, struct epd_error *err)
{
    struct epd_chip *chip = &draft->model->chip;
    struct epd_mode *mode = &draft->model->modes[kind];
    const struct epd_line *heading = &draft->mode_lines[kind];
    EPD_TRY(parse(draft, parser, &draft->mode_sequences[kind], &mode->script, err));
    if (epd_script_find_refresh(&mode->script) == mode->script.count)
        return epd_fail_at(heading, err, EPD_ERR_INPUT,
                           "this mode never refreshes; write \"refresh\" in place of "
                           "\"cmd\" before the command that starts the waveform");
    for (size_t i = 0; i < mode->script.count; i++)
        chip->refreshes[mode->script.steps[i].opcode] |= mode->script.steps[i].is_refresh;
    EPD_TRY(epd_draft_lay_out(draft, kind, err));
    if (!mode->time.timeout_ms)
        mode->time.timeout_ms = chip->busy.timeout_ms;
    /* Drivers use codes past the end of a datasheet's table, and the panel's own must stay valid.
     */
    uint8_t code;
    if (epd_chip_mode_vcom(chip, &mode->script, &code)) {
        chip->vcom.least = code < chip->vcom.least ? code : chip->vcom.least;
        chip->vcom.most = code > chip->vcom.most ? code : chip->vcom.most;
    }
    return epd_line_blame(heading, check_mode_size(mode, err), err);
}

enum epd_status epd_draft_finish(struct epd_draft *draft, struct epd_error *err)
{
    struct epd_model *model = draft->model;
    EPD_TRY(check_settings(draft, err));
    fill_vocabulary(draft);
    if (model->glass.pigments.count > 2)
        model->chip.lut_layout = epd_lut_layout_with_third_ink(model->chip.lut_layout);
    struct epd_vocabulary words = model->vocabulary;
    struct epd_parser parser = { .vocabulary = &words };
    EPD_TRY(parse_standard_sections(draft, &parser, err));
    words.planes = model->planes;
    words.plane_count = model->plane_count;
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++) {
        if (draft->mode_sequences[kind].count)
            EPD_TRY(parse_mode(draft, &parser, kind, err));
        EPD_TRY(epd_draft_parse_ranges(draft, kind, err));
    }
    return check_own_sections(draft, &parser, err);
}

enum epd_status epd_draft_finish_controller(struct epd_draft *draft, struct epd_error *err)
{
    struct epd_model *model = draft->model;
    if (!model->chip.family)
        return fail_missing(draft, "\"family\" line", err);
    if (!model->chip.name)
        model->chip.name = model->name;
    return check_features(draft, err);
}
