/* Compares two waveforms phase by phase. */
#include "comparison.h"

#include "lut/layout.h"

#include <math.h>
#include <string.h>

/* A group of one table in both waveforms. */
struct place {
    json_t *changes;
    const char *table;
    unsigned group;
};

/* Takes `a` and `b`. Tables often share their timing, so one change lists all that have it. */
static void note(const struct place *place, const char *phases, const char *what, json_t *a,
                 json_t *b)
{
    epd_tally_add(place->changes,
                  json_pack("{si ss? ss so so}", "group", (int)place->group, "phases", phases,
                            "what", what, "a", a, "b", b),
                  "tables", json_string(place->table));
}

static void note_number(const struct place *place, const char *phases, const char *what, int64_t a,
                        int64_t b)
{
    if (a != b)
        note(place, phases, what, json_integer(a), json_integer(b));
}

/* A phase that lasts no frame has no level, and a pair of such phases no repeat. */
static void compare_group(const struct place *place, const struct epd_group *a,
                          const struct epd_group *b)
{
    for (size_t i = 0; i < EPD_COUNT(a->phases); i++) {
        const char letter[] = { (char)('A' + i), '\0' };
        const bool in_a = epd_group_phase_frames(a, i), in_b = epd_group_phase_frames(b, i);
        note_number(place, letter, "frames", in_a ? a->phases[i].frames : 0,
                    in_b ? b->phases[i].frames : 0);
        if (in_a && in_b && a->phases[i].level != b->phases[i].level)
            note(place, letter, "level", json_string(epd_level_name(a->phases[i].level)),
                 json_string(epd_level_name(b->phases[i].level)));
    }
    for (size_t i = 0; i < EPD_COUNT(a->phases); i += 2) {
        const char letters[] = { (char)('A' + i), (char)('B' + i), '\0' };
        if (epd_group_phase_frames(a, i) + epd_group_phase_frames(a, i + 1) &&
            epd_group_phase_frames(b, i) + epd_group_phase_frames(b, i + 1))
            note_number(place, letters, "runs", a->pair_repeat[i / 2], b->pair_repeat[i / 2]);
    }
    note_number(place, NULL, "runs", a->repeat, b->repeat);
}

static void compare_table(const struct epd_waveform *waveforms, struct place *place)
{
    for (place->group = 0; place->group < EPD_MAX_GROUPS; place->group++) {
        const struct epd_group *a = epd_channel_find(epd_waveform_find(&waveforms[0], place->table),
                                                     place->group),
                               *b = epd_channel_find(epd_waveform_find(&waveforms[1], place->table),
                                                     place->group);
        if (a && b)
            compare_group(place, a, b);
        else
            note_number(place, NULL, "frames", a ? epd_group_frames(a) : 0,
                        b ? epd_group_frames(b) : 0);
    }
}

static json_t *compare_phases(const struct epd_waveform *waveforms)
{
    struct place place = { .changes = json_object() };
    for (size_t file = 0; file < 2; file++) {
        for (size_t i = 0; i < waveforms[file].channel_count; i++) {
            place.table = waveforms[file].channels[i].name;
            if (!file || !epd_waveform_find(&waveforms[0], place.table))
                compare_table(waveforms, &place);
        }
    }
    json_t *list = epd_tally_list(place.changes);
    json_decref(place.changes);
    return list;
}

/* Tables also hold frame rates, gate options and bytes that no decoder knows. A waveform in which
 * every phase runs tells them apart: no phase of it changes with such a byte. */
struct probe {
    struct epd_lut lut;
    struct epd_waveform waveforms[2];
};

static void build_probe(const struct epd_lut_layout *layout, struct probe *probe)
{
    probe->lut = (struct epd_lut){ .layout = layout, .count = layout->table_count };
    for (size_t i = 0; i < layout->table_count; i++) {
        struct epd_lut_table *table = &probe->lut.tables[i];
        *table = (struct epd_lut_table){ layout->slots[i].opcode, layout->slots[i].most, { 0 } };
        memset(table->bytes, 0x11, table->size);
    }
    epd_lut_decode(&probe->lut, &probe->waveforms[0]);
}

static bool are_phase_bits(struct probe *probe, size_t table, size_t at, uint8_t bits)
{
    probe->lut.tables[table].bytes[at] ^= bits;
    epd_lut_decode(&probe->lut, &probe->waveforms[1]);
    probe->lut.tables[table].bytes[at] ^= bits;
    json_t *changes = compare_phases(probe->waveforms);
    const bool has_changed = json_array_size(changes);
    json_decref(changes);
    return has_changed;
}

static uint8_t byte_of(const struct epd_lut *lut, uint8_t opcode, size_t at)
{
    const struct epd_lut_table *table = epd_lut_get(lut, opcode);
    return table ? table->bytes[at] : 0;
}

static json_t *compare_other_bytes(const struct epd_lut *luts)
{
    const struct epd_lut_layout *layout = luts->layout;
    struct probe probe;
    build_probe(layout, &probe);
    json_t *list = json_array();
    for (size_t table = 0; table < layout->table_count; table++) {
        const uint8_t opcode = layout->slots[table].opcode;
        for (size_t at = 0; at < layout->slots[table].most; at++) {
            const uint8_t a = byte_of(&luts[0], opcode, at), b = byte_of(&luts[1], opcode, at);
            if (a != b && !are_phase_bits(&probe, table, at, a ^ b))
                json_array_append_new(
                    list, json_pack("{so si so so}", "opcode", epd_json_hex(&opcode, 1), "byte",
                                    (int)at, "a", epd_json_hex(&a, 1), "b", epd_json_hex(&b, 1)));
        }
    }
    return list;
}

static json_t *json_totals(const struct epd_waveform *waveform)
{
    return json_pack("{sI so sb ss}", "frames", (json_int_t)waveform->frames, "duration_ms",
                     waveform->duration_ms > 0 ? epd_json_number(round(waveform->duration_ms))
                                               : json_null(),
                     "balanced", waveform->verdict == EPD_BALANCED, "balance",
                     epd_waveform_verdict_text(waveform));
}

/* Whether the waveform, if there is one, has all the tables that the registers hold. */
static bool has_all_tables(const struct epd_chip_contents *contents, const struct epd_lut *lut,
                           bool is_whole)
{
    for (size_t i = 0; i < lut->layout->table_count; i++) {
        const uint8_t opcode = lut->layout->slots[i].opcode;
        if (contents->registers[opcode] && (!is_whole || !epd_lut_get(lut, opcode)))
            return false;
    }
    return true;
}

void epd_diff_waveforms(struct epd_sides *sides, const struct epd_lut_layout *layout)
{
    struct epd_lut luts[2];
    struct epd_waveform waveforms[2] = { 0 };
    bool is_whole[2];
    for (size_t i = 0; i < 2; i++) {
        is_whole[i] = epd_contents_find_lut(sides->contents[i], sides->chip, layout, &luts[i]);
        layout = luts[i].layout;
        if (!layout || !has_all_tables(sides->contents[i], &luts[i], is_whole[i]))
            return;
        if (is_whole[i])
            epd_lut_decode(&luts[i], &waveforms[i]);
    }
    for (size_t i = 0; i < layout->table_count; i++)
        sides->is_settled[layout->slots[i].opcode] = true;

    const bool has_both = is_whole[0] && is_whole[1];
    if (has_both)
        memcpy(sides->luts, luts, sizeof luts);
    json_t *phases = has_both ? compare_phases(waveforms) : json_array(),
           *bytes = has_both ? compare_other_bytes(luts) : json_array();
    if (is_whole[0] != is_whole[1] || json_array_size(phases) || json_array_size(bytes))
        json_array_append_new(sides->found,
                              json_pack("{ss ss so so sO sO}", "kind", "waveform", "layout",
                                        layout->name, "a",
                                        is_whole[0] ? json_totals(&waveforms[0]) : json_null(), "b",
                                        is_whole[1] ? json_totals(&waveforms[1]) : json_null(),
                                        "phases", phases, "other_bytes", bytes));
    json_decref(phases);
    json_decref(bytes);
}
