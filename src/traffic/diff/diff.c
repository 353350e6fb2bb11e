/* Plays both files side by side, and lists each difference once, with the refreshes that have it.
 */
#include "comparison.h"

#include "epd/violations.h"
#include "lut/layout.h"

#include <string.h>

struct player {
    struct epd_playback *playback;
    const struct epd_refresh *refresh;
};

static json_t *json_pair(const struct epd_refresh_pair *pair)
{
    return json_pack("[II]", (json_int_t)pair->numbers[0], (json_int_t)pair->numbers[1]);
}

/* Takes the difference. `pair` is NULL for one that concerns the whole files. */
static void add(struct epd_comparison *comparison, json_t *difference,
                const struct epd_refresh_pair *pair)
{
    comparison->has_failed |= !epd_tally_add(comparison->differences, difference, "refreshes",
                                             pair ? json_pair(pair) : NULL);
}

static void add_count(struct epd_comparison *comparison, const char *kind, size_t a, size_t b,
                      const struct epd_refresh_pair *pair)
{
    if (a != b)
        add(comparison,
            json_pack("{ss sI sI}", "kind", kind, "a", (json_int_t)a, "b", (json_int_t)b), pair);
}

static void add_names(struct epd_comparison *comparison, const char *kind, const char *a,
                      const char *b)
{
    add(comparison, json_pack("{ss ss ss}", "kind", kind, "a", a, "b", b), NULL);
}

static bool has_lut_file(const struct epd_comparison *comparison)
{
    return comparison->files[0].lut.layout || comparison->files[1].lut.layout;
}

static bool is_table(const struct epd_lut_layout *layout, size_t opcode)
{
    for (size_t i = 0; i < layout->table_count; i++)
        if (layout->slots[i].opcode == opcode)
            return true;
    return false;
}

/* A LUT file says nothing about the rest of a trace, and bare tables nothing about voltages. */
static void leave_out_unstated(const struct epd_comparison *comparison, size_t index,
                               struct epd_sides *sides)
{
    const struct epd_diff_file *file = &comparison->files[index],
                               *other = &comparison->files[!index];
    bool has_settings = false;
    for (size_t i = 0; i < file->lut.count; i++)
        has_settings |= !is_table(file->lut.layout, file->lut.tables[i].opcode);
    if (has_settings && other->lut.layout)
        return;
    for (size_t opcode = 0; opcode < EPD_COUNT(sides->is_settled); opcode++) {
        if (epd_lut_get(&file->lut, (uint8_t)opcode) || is_table(file->lut.layout, opcode))
            continue;
        sides->is_settled[opcode] = true;
        if (!has_settings && epd_lut_get(&other->lut, (uint8_t)opcode))
            epd_warn(
                comparison->request->capture.watcher,
                "%s has only tables, so the voltages and other settings of %s are not compared",
                file->path, other->path);
    }
}

static void keep_for_plot(struct epd_lut *drawn, const struct epd_lut *luts)
{
    if (luts->layout && (!drawn->layout || (epd_lut_equal(&drawn[0], &drawn[1]) &&
                                            !epd_lut_equal(&luts[0], &luts[1]))))
        memcpy(drawn, luts, 2 * sizeof *luts);
}

static void compare_chip(struct epd_comparison *comparison, const struct player *players,
                         size_t chip, const struct epd_refresh_pair *pair)
{
    struct epd_sides sides = { { &players[0].refresh->chips[chip],
                                 &players[1].refresh->chips[chip] },
                               .chip = comparison->chip,
                               .found = json_array() };
    for (size_t i = 0; i < 2; i++)
        if (comparison->files[i].lut.layout)
            leave_out_unstated(comparison, i, &sides);
    /* A command that reached the first chip too was compared there. */
    for (size_t opcode = 0; chip && opcode < EPD_COUNT(sides.is_settled); opcode++)
        sides.is_settled[opcode] |=
            sides.contents[0]->registers[opcode] == players[0].refresh->chips->registers[opcode] &&
            sides.contents[1]->registers[opcode] == players[1].refresh->chips->registers[opcode];
    epd_diff_waveforms(&sides, comparison->files[!comparison->files[0].lut.layout].lut.layout);
    keep_for_plot(comparison->drawn, sides.luts);
    epd_diff_registers(&sides);
    if (pair->numbers[0] && pair->numbers[1])
        epd_diff_states(&sides);
    if (!has_lut_file(comparison))
        epd_diff_planes(&sides);
    for (size_t i = 0; i < json_array_size(sides.found); i++) {
        json_t *difference = json_incref(json_array_get(sides.found, i));
        json_object_set_new(difference, "chip", json_integer((json_int_t)chip));
        add(comparison, difference, pair);
    }
    comparison->has_failed |= !sides.found;
    json_decref(sides.found);
}

static enum epd_status compare_pair(struct epd_comparison *comparison, struct player *players,
                                    const struct epd_refresh_pair *pair, struct epd_error *err)
{
    const struct epd_watcher *watcher = comparison->request->capture.watcher;
    if (epd_should_stop(watcher))
        return EPD_ERR_STOPPED;
    for (size_t i = 0; i < 2; i++)
        EPD_TRY(epd_playback_seek(players[i].playback,
                                  pair->numbers[i] ? pair->numbers[i] : SIZE_MAX,
                                  i ? players[0].refresh : NULL, &players[i].refresh, err));
    const size_t in_a = players[0].refresh->chip_count, in_b = players[1].refresh->chip_count;
    if (!has_lut_file(comparison))
        add_count(comparison, "chips", in_a, in_b, pair);
    for (size_t chip = 0; chip < in_a && chip < in_b; chip++)
        compare_chip(comparison, players, chip, pair);
    return EPD_OK;
}

static enum epd_status compare_refreshes(struct epd_comparison *comparison, struct epd_error *err)
{
    const struct epd_diff_file *a = &comparison->files[0], *b = &comparison->files[1];
    EPD_TRY(epd_diff_pair_refreshes(comparison, err));
    if (a->lut.layout && b->lut.layout && a->lut.layout != b->lut.layout)
        add_names(comparison, "layout", a->lut.layout->name, b->lut.layout->name);
    if (!has_lut_file(comparison) && !*comparison->request->refreshes)
        add_count(comparison, "refreshes", a->refresh_count, b->refresh_count, NULL);
    struct player players[2] = { { .playback = epd_diff_play(comparison, 0) },
                                 { .playback = epd_diff_play(comparison, 1) } };
    enum epd_status status = EPD_OK;
    for (size_t i = 0; status == EPD_OK && i < comparison->pair_count; i++)
        status = compare_pair(comparison, players, &comparison->pairs[i], err);
    for (size_t i = 0; i < 2; i++)
        epd_playback_close(players[i].playback);
    return status;
}

/* Lists a file's violations, and counts them by rule in `rules`. */
static enum epd_status check_file(struct epd_comparison *comparison, size_t index, json_t *rules,
                                  struct epd_error *err)
{
    const struct epd_diff_file *file = &comparison->files[index];
    json_t *found = json_array();
    const enum epd_status status = file->lut.layout
                                       ? EPD_OK
                                       : epd_violations_find(&file->capture, comparison->chip,
                                                             comparison->knows_chip, found, err);
    for (size_t i = 0; i < json_array_size(found); i++) {
        json_t *violation = json_array_get(found, i);
        json_object_update_new(violation, json_pack("{ss so}", "side", index ? "b" : "a", "file",
                                                    epd_json_text(file->path)));
        const char *rule = epd_json_string(violation, "rule");
        json_object_set_new(rules, rule,
                            json_integer(json_integer_value(json_object_get(rules, rule)) + 1));
    }
    comparison->has_failed |= json_array_extend(comparison->violations, found) != 0;
    json_decref(found);
    return status;
}

static enum epd_status compare_violations(struct epd_comparison *comparison, bool are_alike,
                                          struct epd_error *err)
{
    json_t *a = json_object(), *b = json_object();
    enum epd_status status = check_file(comparison, 0, a, err);
    if (status == EPD_OK)
        status = check_file(comparison, 1, b, err);
    if (are_alike && !json_equal(a, b) && !has_lut_file(comparison))
        add(comparison, json_pack("{ss sO sO}", "kind", "violations", "a", a, "b", b), NULL);
    json_decref(a);
    json_decref(b);
    return status;
}

static void report(const struct epd_comparison *comparison, json_t *result)
{
    json_t *files = json_array(), *pairs = json_array();
    for (const struct epd_diff_file *file = comparison->files; file < comparison->files + 2; file++)
        json_array_append_new(files, json_pack("{so ss}", "name", epd_json_text(file->path),
                                               "format", file->capture.format));
    for (size_t i = 0; i < comparison->pair_count; i++)
        json_array_append_new(pairs, json_pair(&comparison->pairs[i]));
    json_object_update_new(
        result, json_pack("{sb so so so so sO}", "same", !json_object_size(comparison->differences),
                          "files", files, "controller",
                          epd_json_text(comparison->chip ? comparison->chip->name : NULL),
                          "compared", pairs, "differences", epd_tally_list(comparison->differences),
                          "violations", comparison->violations));
}

/* A LUT file is drawn as "lut show" has it, in its own layout. */
static enum epd_status draw(struct epd_comparison *comparison, struct epd_error *err)
{
    const struct epd_model *panel = comparison->request->capture.panel;
    const char *titles[2];
    for (size_t i = 0; i < 2; i++) {
        const struct epd_diff_file *file = &comparison->files[i];
        struct epd_lut *lut = &comparison->drawn[i];
        titles[i] = file->path;
        if (file->lut.layout)
            *lut = file->lut;
        if (file->lut.layout && panel && lut->layout == panel->chip.lut_layout)
            epd_chip_place_lut(&panel->chip, &panel->modes[EPD_MODE_FULL].script, lut);
        if (!lut->layout)
            return epd_fail(err, EPD_ERR_INPUT,
                            "--output draws two waveforms of one kind from the host, and these "
                            "files do not both have one; leave it out, or compare files from "
                            "\"epdctl lut dump\"");
    }
    epd_lut_plot((const struct epd_lut *[]){ &comparison->drawn[0], &comparison->drawn[1] }, titles,
                 2, comparison->request->plot);
    return epd_buffer_check(comparison->request->plot, err);
}

static enum epd_status compare(struct epd_comparison *comparison, struct epd_error *err)
{
    EPD_TRY(epd_diff_load_files(comparison, err));
    EPD_TRY(epd_diff_find_chip(comparison, err));
    const struct epd_family *a = comparison->files[0].capture.family,
                            *b = comparison->files[1].capture.family;
    if (a && b && a != b)
        add_names(comparison, "family", epd_family_name(a), epd_family_name(b));
    else
        EPD_TRY(compare_refreshes(comparison, err));
    if (comparison->request->plot)
        EPD_TRY(draw(comparison, err));
    EPD_TRY(compare_violations(comparison, !a || !b || a == b, err));
    return comparison->has_failed ? epd_fail_memory(err) : EPD_OK;
}

enum epd_status epd_diff_run(const struct epd_diff_request *request, json_t *result,
                             struct epd_error *err)
{
    struct epd_comparison comparison = { .request = request,
                                         .differences = json_object(),
                                         .violations = json_array() };
    const enum epd_status status = compare(&comparison, err);
    if (status == EPD_OK)
        report(&comparison, result);
    for (size_t i = 0; i < 2; i++)
        epd_capture_free(&comparison.files[i].capture);
    epd_model_free(comparison.nearest);
    json_decref(comparison.differences);
    json_decref(comparison.violations);
    return status;
}
