/* A waveform's tables, and the layouts that they can have. */
#include "layout.h"

#include <string.h>

const struct epd_lut_layout *epd_lut_layout_at(size_t index)
{
    const struct epd_lut_layout *const *const lists[] = { epd_ssd_lut_layouts, epd_uc_lut_layouts };
    for (size_t i = 0; i < EPD_COUNT(lists); i++)
        for (const struct epd_lut_layout *const *layout = lists[i]; *layout; layout++)
            if (!index--)
                return *layout;
    return NULL;
}

enum epd_status epd_lut_layout_find(const char *name, const struct epd_lut_layout **layout,
                                    struct epd_error *err)
{
    const char *names[32] = { NULL };
    for (size_t i = 0; i + 1 < EPD_COUNT(names) && epd_lut_layout_at(i); i++)
        names[i] = epd_lut_layout_at(i)->name;
    size_t index;
    EPD_TRY(epd_name_choose(name, names, "LUT layout", &index, err));
    *layout = epd_lut_layout_at(index);
    return EPD_OK;
}

const char *epd_lut_layout_controller(const struct epd_lut_layout *layout)
{
    return layout->controller ? layout->controller : layout->name;
}

const struct epd_lut_layout *epd_lut_layout_with_third_ink(const struct epd_lut_layout *layout)
{
    return layout && layout->with_third_ink ? layout->with_third_ink : layout;
}

const struct epd_lut_layout *epd_lut_layout_in_mode_2(const struct epd_lut_layout *layout)
{
    return layout && layout->in_mode_2 ? layout->in_mode_2 : layout;
}

const char *epd_lut_layout_name(const struct epd_lut_layout *layout)
{
    return layout->name;
}

const struct epd_lut_table *epd_lut_get(const struct epd_lut *lut, uint8_t opcode)
{
    for (size_t i = 0; i < lut->count; i++)
        if (lut->tables[i].opcode == opcode)
            return &lut->tables[i];
    return NULL;
}

const struct epd_lut_slot *epd_lut_find_slot(const struct epd_lut_layout *layout, uint8_t opcode)
{
    for (const struct epd_lut_slot *slot = layout->slots; slot->name; slot++)
        if (slot->opcode == opcode)
            return slot;
    return NULL;
}

enum epd_status epd_lut_set(struct epd_lut *lut, uint8_t opcode, const uint8_t *bytes, size_t size,
                            struct epd_error *err)
{
    const struct epd_lut_layout *layout = lut->layout;
    const struct epd_lut_slot *slot = epd_lut_find_slot(layout, opcode);
    if (!slot)
        return epd_fail(err, EPD_ERR_INPUT, "command %02x is not part of a %s waveform; remove it",
                        opcode, layout->name);
    if (size < slot->least || size > slot->most)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "command %02x has %zu bytes, and a %s takes %zu; look for a lost or doubled line",
            opcode, size, layout->name, slot->size);
    const struct epd_lut_table *known = epd_lut_get(lut, opcode);
    struct epd_lut_table *table =
        &lut->tables[known ? (size_t)(known - lut->tables) : lut->count++];
    *table = (struct epd_lut_table){ .opcode = opcode, .size = size };
    memcpy(table->bytes, bytes, size);
    return EPD_OK;
}

struct epd_lut_table epd_lut_blank_table(const struct epd_lut_layout *layout,
                                         const struct epd_lut_slot *slot)
{
    enum { POWER_SETTING = 0x01 };
    struct epd_lut_table table = { slot->opcode, slot->rows ? slot->size : slot->least, { 0 } };
    if (slot->opcode == POWER_SETTING)
        memcpy(table.bytes, layout->usual_power, sizeof layout->usual_power);
    return table;
}

const char *epd_lut_role(const struct epd_lut *lut, const struct epd_lut_row *row)
{
    const char *grey = lut->greys[row - lut->layout->rows];
    return grey ? grey : row->role ? row->role : "common electrode";
}

uint8_t epd_lut_setting(const struct epd_lut *lut, uint8_t opcode, uint8_t otherwise)
{
    const struct epd_lut_table *table = epd_lut_get(lut, opcode);
    return table ? table->bytes[0] : otherwise;
}

/* Only on a Solomon chip does the frame rate depend on them. */
static unsigned count_gates(const struct epd_lut_layout *layout, const struct epd_script *mode)
{
    enum { DRIVER_OUTPUT = 0x01 };
    const struct epd_step *step =
        epd_script_find_last(mode, epd_script_find_refresh(mode), DRIVER_OUTPUT);
    if (!step || step->data.size < 2 || epd_lut_find_slot(layout, DRIVER_OUTPUT))
        return 0;
    return step->data.bytes[0] + (step->data.bytes[1] & 1U) * 256 + 1;
}

void epd_lut_set_mode(struct epd_lut *lut, const struct epd_script *mode, size_t first)
{
    const size_t refresh = epd_script_find_refresh(mode);
    if (first < refresh)
        lut->panel_steps =
            (struct epd_script){ .steps = mode->steps + first, .count = refresh - first };
    lut->gates = count_gates(lut->layout, mode);
}

void epd_lut_take_panel_settings(struct epd_lut *lut)
{
    for (const struct epd_lut_slot *slot = lut->layout->slots + lut->layout->table_count;
         slot->name; slot++) {
        const struct epd_step *step =
            epd_script_find_last(&lut->panel_steps, lut->panel_steps.count, slot->opcode);
        if (step && !epd_lut_get(lut, slot->opcode))
            (void)epd_lut_set(lut, slot->opcode, step->data.bytes, step->data.size, NULL);
    }
}

bool epd_lut_extract(const struct epd_lut_layout *layout, const struct epd_script *mode,
                     struct epd_lut *lut)
{
    *lut = (struct epd_lut){ .layout = layout, .gates = count_gates(layout, mode) };
    const size_t refresh = epd_script_find_refresh(mode);
    for (size_t i = 0; layout->slots[i].name; i++) {
        const struct epd_step *step = epd_script_find_last(mode, refresh, layout->slots[i].opcode);
        const bool taken = step && epd_lut_set(lut, step->opcode, step->data.bytes, step->data.size,
                                               NULL) == EPD_OK;
        if (!taken && i < layout->table_count && layout->slots[i].need != EPD_LUT_OPTIONAL)
            return false;
    }
    return true;
}

void epd_lut_copy_table(const struct epd_lut *lut, uint8_t opcode, uint8_t *place, size_t size)
{
    const struct epd_lut_table *table = epd_lut_get(lut, opcode);
    memset(place, 0, size);
    if (table)
        memcpy(place, table->bytes, table->size < size ? table->size : size);
}

bool epd_lut_equal(const struct epd_lut *one, const struct epd_lut *other)
{
    for (size_t i = 0; i < one->count; i++) {
        const struct epd_lut_table *table = &one->tables[i],
                                   *twin = epd_lut_get(other, table->opcode);
        if (!twin || memcmp(table->bytes, twin->bytes, sizeof table->bytes) != 0)
            return false;
    }
    return one->count == other->count;
}
