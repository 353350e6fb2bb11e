/* Finds the commands that a chip's description speaks against. */
#include "family.h"

static void doubt_size(const struct epd_register *known, size_t size, struct epd_buffer *out)
{
    if (!known || known->is_read || epd_register_takes(known, size))
        return;
    epd_buffer_printf(out, "%s%s takes ", out->size ? "; " : "", known->name);
    if (known->least_size < known->size)
        epd_buffer_printf(out, "%u to ", known->least_size);
    epd_buffer_printf(out, "%u byte%s, but is given %zu", known->size, known->size == 1 ? "" : "s",
                      size);
}

void epd_chip_warn_of_steps(const struct epd_chip *chip, const struct epd_script *script,
                            const struct epd_watcher *watcher)
{
    enum { MOST_WARNINGS = 20 };
    struct epd_buffer doubt = { 0 };
    for (size_t i = 0, warnings = 0; i < script->count && warnings < MOST_WARNINGS; i++) {
        const struct epd_step *step = &script->steps[i];
        if (step->kind != EPD_STEP_COMMAND)
            continue;
        epd_buffer_clear(&doubt);
        epd_legal_check(&chip->legal, step->opcode, step->data.bytes, step->data.size, &doubt);
        if (doubt.size)
            epd_buffer_printf(&doubt, ", which can harm the panel");

        doubt_size(chip->registers.by_opcode[step->opcode], step->data.size, &doubt);
        if (!doubt.size)
            continue;
        struct epd_error warning;
        (void)epd_fail_at(&step->line, &warning, EPD_ERR_INPUT, "%s", epd_buffer_text(&doubt));
        epd_warn(watcher, "%s", warning.message);
        warnings++;
    }
    epd_buffer_free(&doubt);
}

enum epd_status epd_chip_check_lut(const struct epd_chip *chip, const struct epd_lut *lut,
                                   struct epd_error *err)
{
    struct epd_buffer faults = { 0 };
    for (const struct epd_lut_table *table = lut->tables; table < lut->tables + lut->count; table++)
        epd_legal_check(&chip->legal, table->opcode, table->bytes, table->size, &faults);
    const bool is_legal = !faults.size && !faults.failed;
    if (!is_legal)
        epd_error_set(
            err,
            "the waveform has voltages that the %s does not allow, and that can harm the panel: %s",
            chip->name, epd_buffer_text(&faults));
    epd_buffer_free(&faults);
    return is_legal ? EPD_OK : EPD_ERR_REFUSED;
}
