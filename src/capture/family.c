#include "family.h"

enum epd_status epd_capture_load_typicals(struct epd_capture *capture, struct epd_error *err)
{
    for (size_t i = 0; i < EPD_FAMILY_COUNT; i++)
        EPD_TRY(epd_controller_file_load(epd_typical_controller(i), &capture->typicals[i], err));
    return EPD_OK;
}

void epd_capture_set_family(struct epd_capture *capture, const struct epd_family *family,
                            const struct epd_model *panel)
{
    const bool takes_panel = panel && (!family || family == panel->chip.family);
    const struct epd_chip *typical = NULL;
    for (size_t i = 0; i < EPD_FAMILY_COUNT && capture->typicals[i]; i++)
        if (capture->typicals[i]->chip.family == (takes_panel ? panel->chip.family : family))
            typical = &capture->typicals[i]->chip;
    capture->family = family;
    capture->dialect = (struct epd_dialect){ takes_panel ? &panel->chip : typical, typical };
}

/* Chips of one family give a command different lengths, so its opcode alone counts a little. */
static int rate_fit(const struct epd_chip *chip, const struct epd_step *step)
{
    enum { UNKNOWN = 0, OTHER_LENGTH = 1, FITS = 4 };
    const struct epd_register *known = chip->registers.by_opcode[step->opcode];
    const size_t size = step->kind == EPD_STEP_READ ? step->count : step->data.size;
    return !known ? UNKNOWN : epd_register_takes(known, size) ? FITS : OTHER_LENGTH;
}

void epd_capture_find_family(struct epd_capture *capture, const struct epd_script *commands,
                             const struct epd_capture_options *options)
{
    /* Each opcode counts once, so that a repeated one does not outvote the rest. */
    bool has_voted[256] = { false };
    const struct epd_chip *chips[] = { &capture->typicals[0]->chip, &capture->typicals[1]->chip };
    int votes[] = { 0, 0 };
    for (size_t i = 0; i < commands->count; i++) {
        const struct epd_step *step = &commands->steps[i];
        if (!epd_step_has_opcode(step) || has_voted[step->opcode])
            continue;
        const int lead = rate_fit(chips[1], step) - rate_fit(chips[0], step);
        votes[lead > 0] += lead > 0 ? lead : -lead;
        has_voted[step->opcode] = lead;
    }
    const size_t best = votes[1] > votes[0];
    epd_capture_set_family(capture, votes[best] > 2 * votes[!best] + 1 ? chips[best]->family : NULL,
                           options->lends_only_names ? NULL : options->panel);
}
