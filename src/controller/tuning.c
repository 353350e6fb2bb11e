/* Changes to a mode's steps that both families make alike. */
#include "family.h"

#include <math.h>

#include "lut/layout.h"
#include "ssd16xx/ssd16xx.h"

bool epd_chip_mode_vcom(const struct epd_chip *chip, const struct epd_script *mode, uint8_t *code)
{
    const struct epd_step *step =
        epd_script_find_last(mode, epd_script_find_refresh(mode), chip->family->vcom_opcode);
    if (!step || !step->data.size)
        return false;
    *code = step->data.bytes[0];
    return true;
}

bool epd_chip_lut_vcom(const struct epd_chip *chip, const struct epd_lut *lut, uint8_t *code)
{
    const struct epd_lut_table *vcom = epd_lut_get(lut, chip->family->vcom_opcode);
    if (vcom)
        *code = vcom->bytes[0];
    return vcom;
}

static const struct epd_step *find_update_control(const struct epd_script *mode)
{
    const struct epd_step *step =
        epd_script_find_last(mode, epd_script_find_refresh(mode), SSD_UPDATE_CONTROL);
    return step && step->data.size ? step : NULL;
}

const struct epd_lut_layout *epd_chip_mode_layout(const struct epd_chip *chip,
                                                  const struct epd_script *mode)
{
    const struct epd_step *control = find_update_control(mode);
    return control && control->data.bytes[0] & SSD_MODE_2
               ? epd_lut_layout_in_mode_2(chip->lut_layout)
               : chip->lut_layout;
}

static const struct epd_plane *find_plane(const struct epd_script *mode, uint8_t opcode)
{
    for (size_t i = 0; i < mode->count; i++)
        if (mode->steps[i].kind == EPD_STEP_SEND && mode->steps[i].opcode == opcode)
            return mode->steps[i].plane;
    return NULL;
}

void epd_chip_place_lut(const struct epd_chip *chip, const struct epd_script *mode,
                        struct epd_lut *lut)
{
    static const enum epd_ink greys[] = { EPD_INK_BLACK, EPD_INK_DARK_GRAY, EPD_INK_LIGHT_GRAY,
                                          EPD_INK_WHITE };
    const struct epd_table_choice choice = chip->family->table_choice(mode);
    epd_lut_set_mode(lut, mode, choice.first_lasting_step);
    const struct epd_plane *old = find_plane(mode, choice.old_ram),
                           *next = find_plane(mode, choice.new_ram);
    unsigned pairs = 0;
    struct epd_lut named = *lut;
    for (size_t i = 0; old && next && i < EPD_COUNT(greys); i++) {
        const bool old_bit = old->codes[greys[i]] != choice.inverts_old,
                   new_bit = next->codes[greys[i]] != choice.inverts_new;
        pairs |= 1U << (2 * old_bit + new_bit);
        epd_lut_name_grey(&named, old_bit, new_bit, greys[i]);
    }
    /* Only in gray4 do the two planes tell all four apart. */
    if (pairs == (1U << EPD_COUNT(greys)) - 1)
        *lut = named;
}

size_t epd_chip_find_unset(const struct epd_chip *chip, const struct epd_tuning *tuning,
                           const struct epd_script *mode, uint8_t *opcodes)
{
    struct epd_lut own;
    size_t count = 0;
    if (epd_lut_extract(tuning->lut->layout, mode, &own))
        return 0;
    for (const struct epd_lut_slot *slot = tuning->lut->layout->slots; slot->name; slot++)
        if (slot->need == EPD_LUT_VITAL && !epd_lut_get(tuning->lut, slot->opcode) &&
            !epd_script_find_last(mode, epd_script_find_refresh(mode), slot->opcode) &&
            !(tuning->has_vcom && slot->opcode == chip->family->vcom_opcode))
            opcodes[count++] = slot->opcode;
    return count;
}

void epd_mode_put(struct epd_script *mode, size_t first, size_t *end, struct epd_step command)
{
    const struct epd_step *namesake = epd_script_find_last(mode, *end, command.opcode);
    if (namesake && namesake >= mode->steps + first) {
        epd_script_replace(mode, (size_t)(namesake - mode->steps), command);
        return;
    }
    epd_script_insert_next(mode, end, command);
}

void epd_mode_put_tuning(const struct epd_chip *chip, const struct epd_tuning *tuning,
                         struct epd_script *mode, size_t first, size_t *end)
{
    for (size_t i = 0; tuning->lut && i < tuning->lut->count; i++) {
        const struct epd_lut_table *table = &tuning->lut->tables[i];
        epd_mode_put(mode, first, end, epd_step_command(table->opcode, table->bytes, table->size));
    }
    if (!tuning->has_vcom)
        return;
    const struct epd_step vcom = epd_step_command(chip->family->vcom_opcode, &tuning->vcom_code, 1);
    for (size_t i = 0; i < *end; i++)
        if (epd_step_is_command(&mode->steps[i], vcom.opcode))
            epd_script_replace(mode, i, vcom);
    epd_mode_put(mode, first, end, vcom);
}

enum epd_status epd_fail_fixed_waveform(struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_UNSUPPORTED,
                    "this refresh uses a waveform from the host, which is the same at every "
                    "temperature; leave out --temp, or try another table with --lut");
}

/* Any other bits that the mode sets in that byte stay set. Returns false if it has no such step. */
static bool replace_claim(const struct epd_host_temperature *host, double celsius,
                          struct epd_script *mode)
{
    const struct epd_step *claim =
        epd_script_find_last(mode, epd_script_find_refresh(mode), host->opcode);
    if (!claim || !claim->data.size)
        return false;
    uint8_t *byte = claim->data.bytes;
    *byte =
        (uint8_t)((*byte & ~host->celsius) | (uint8_t)lround(fmin(celsius, EPD_MAX_HOST_CELSIUS)));
    return true;
}

enum epd_status epd_chip_tune(const struct epd_chip *chip, const struct epd_tuning *tuning,
                              const struct epd_watcher *watcher, struct epd_script *mode,
                              struct epd_error *err)
{
    if (tuning->has_celsius)
        EPD_TRY(epd_chip_require(chip, EPD_CAN_FORCE_TEMP, err));
    if (tuning->has_celsius && tuning->lut)
        return epd_fail_fixed_waveform(err);
    struct epd_tuning rest = *tuning;
    if (tuning->has_celsius && chip->host_temperature.is_needed)
        rest.has_celsius = !replace_claim(&chip->host_temperature, tuning->celsius, mode);
    if (rest.has_celsius || rest.has_vcom || rest.lut)
        EPD_TRY(chip->family->tune(chip, &rest, watcher, mode, err));
    /* The display mode tells such a chip how to read the table. */
    const struct epd_step *control = find_update_control(mode);
    if (tuning->lut && control && tuning->lut->layout != epd_chip_mode_layout(chip, mode))
        control->data.bytes[0] ^= SSD_MODE_2;
    return epd_script_check(mode, err);
}
