#include "cli/command_table.h"
#include "cli/output.h"

#include "epd/search.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void join(const json_t *array, const char *separator, struct epd_buffer *out)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        epd_buffer_printf(out, "%s%s", i ? separator : "", epd_json_string_at(array, i));
}

static json_t *json_notes(const struct epd_notes *notes)
{
    json_t *array = json_array();
    for (size_t i = 0; i < notes->count; i++)
        json_array_append_new(array, epd_json_text(notes->items[i]));
    return array;
}

static json_t *json_parts(const struct epd_notes *parts)
{
    json_t *array = json_array();
    for (size_t i = 0; i < parts->count; i++)
        json_array_append_new(array, epd_json_text(epd_part_number(parts->items[i]).text));
    return array;
}

static json_t *json_relatives(const struct epd_notes *notes)
{
    json_t *array = json_array();
    for (size_t i = 0; i < notes->count; i++) {
        const char *rest = notes->items[i];
        const struct epd_word name = epd_word_next(&rest);
        json_array_append_new(array, json_pack("{so so}", "name", epd_json_text(name.text), "note",
                                               epd_json_text(rest)));
    }
    return array;
}

static json_t *summarise(const struct epd_model *model)
{
    const struct epd_packaging *box = &model->packaging;
    json_t *inks = json_array(), *modes = json_array(), *aliases = json_array();
    for (size_t i = 0; i < model->glass.pigments.count; i++)
        json_array_append_new(inks, json_string(epd_ink_name(model->glass.pigments.inks[i])));
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(model, kind))
            json_array_append_new(modes, json_string(epd_mode_names[kind]));
    for (size_t i = 0; i < model->alias_count; i++)
        json_array_append_new(aliases, epd_json_text(model->aliases[i].text));
    /* clang-format off */
    return json_pack("{so so si si so ss so so so so so so so so so}",
        "name", epd_json_text(model->name),
        "title", epd_json_text(model->title),
        "width", (int)model->glass.width,
        "height", (int)model->glass.height,
        "inks", inks,
        "controller", model->chip.name,
        "modes", modes,
        "aliases", aliases,
        "source", epd_json_text(model->source),
        "file", epd_json_text(model->files[0].file),
        "inches", box->inches != 0 ? epd_json_number(box->inches) : json_null(),
        "parts", json_parts(&box->parts),
        "boards", json_notes(&box->boards),
        "tell", epd_json_text(box->tell),
        "see_also", json_relatives(&box->relatives));
    /* clang-format on */
}

#define ROW "%-34s %-5s %-9s %-10s %-14s %s"

static void list_one(struct cli *cli, const struct epd_model *model)
{
    const struct epd_palette *palette = &model->glass.pigments;
    json_t *summary = summarise(model);
    struct epd_buffer modes = { 0 };
    char inches[16] = "", size[24], inks[32] = "b/w";
    if (model->packaging.inches != 0)
        snprintf(inches, sizeof inches, "%g", model->packaging.inches);
    snprintf(size, sizeof size, "%ux%u", model->glass.width, model->glass.height);
    for (size_t i = 0; i < palette->count; i++)
        if (palette->inks[i] != EPD_INK_BLACK && palette->inks[i] != EPD_INK_WHITE)
            snprintf(inks, sizeof inks, "b/w/%s", epd_ink_name(palette->inks[i]));
    if (palette->count > 3)
        snprintf(inks, sizeof inks, "%zu colours", palette->count);
    join(json_object_get(summary, "modes"), ",", &modes);

    if (!json_array_size(json_object_get(cli->out.result, "panels")))
        cli_tell(cli, ROW, "NAME", "INCH", "PIXELS", "INKS", "CONTROLLER", "MODES");
    cli_add(cli, "panels", summary);
    cli_say(cli, ROW, model->name, inches, size, inks, model->chip.name, epd_buffer_text(&modes));
    epd_buffer_free(&modes);
}

/* Few enough to choose from: what is on each one's box. */
static void say_how_to_tell(struct cli *cli)
{
    enum { FEW = 8 };
    const json_t *panels = json_object_get(cli->out.result, "panels");
    for (size_t i = 0; i < json_array_size(panels) && json_array_size(panels) <= FEW; i++) {
        const json_t *panel = json_array_get(panels, i), *boards = json_object_get(panel, "boards");
        cli_tell(cli, "%s", "");
        cli_tell(cli, "%s: %.66s", epd_json_string(panel, "name"), epd_json_string(panel, "title"));
        if (*epd_json_string(panel, "tell"))
            cli_tell(cli, "  %.98s", epd_json_string(panel, "tell"));
        for (size_t k = 0; k < json_array_size(boards); k++)
            cli_tell(cli, "  on %.95s", epd_json_string_at(boards, k));
    }
}

static json_t *json_lines(const struct epd_buffer *lines)
{
    json_t *array = json_array();
    for (const char *line = epd_buffer_text(lines), *end; (end = strchr(line, '\n'));
         line = end + 1) {
        char *text = strndup(line, (size_t)(end - line));
        json_array_append_new(array, epd_json_text(text));
        free(text);
    }
    return array;
}

/* --quiet leaves only the rows, which must not pass for a whole match. */
static void tell_doubt(struct cli *cli, const char *label, const char *text)
{
    if (cli->args->values[OPT_QUIET])
        epd_warn(&cli->watcher, "%s%s", label, text);
    else
        cli_tell(cli, "%s%s", label, text);
}

static void report_doubts(struct cli *cli, const struct epd_search *search)
{
    json_t *ignored = json_lines(&search->ignored), *notes = json_lines(&search->notes);
    struct epd_buffer words = { 0 };
    join(ignored, ", ", &words);
    if (search->panels.count && (words.size || search->is_by_board || search->notes.size))
        cli_tell(cli, "%s", "");
    if (search->is_by_board)
        cli_tell(cli, "A board is listed by the panel that its firmware drives. Its maker may have "
                      "changed the glass since.");
    if (words.size)
        tell_doubt(cli, "No panel fits every word. Ignored: ", epd_buffer_text(&words));
    for (size_t i = 0; i < json_array_size(notes); i++)
        tell_doubt(cli, "", epd_json_string_at(notes, i));
    if (!search->panels.count && !search->notes.size)
        cli_tell(cli, "No panel matches. Try other words, such as only the size, or the number on "
                      "the flex cable.");
    cli_set(cli, "ignored", ignored);
    cli_set(cli, "notes", notes);
    epd_buffer_free(&words);
}

enum epd_status cmd_panels(struct cli *cli)
{
    struct epd_buffer words = { 0 };
    cli_join_operands(
        cli->args, cli->args->operand_count && strcmp(cli->args->operands[0], "list") == 0, &words);
    struct epd_search search;
    const enum epd_status status =
        epd_search_run(epd_buffer_text(&words), &cli->watcher, &search, &cli->error);
    cli_set(cli, "panels", json_array());
    for (size_t i = 0; i < search.panels.count; i++) {
        struct epd_model *model = NULL;
        struct epd_error cause;
        if (epd_model_load(search.panels.paths[i], &model, &cause) == EPD_OK)
            list_one(cli, model);
        else
            epd_warn(&cli->watcher, "%s", cause.message);
        epd_model_free(model);
    }
    say_how_to_tell(cli);
    if (status == EPD_OK)
        report_doubts(cli, &search);
    epd_buffer_free(&words);
    epd_search_free(&search);
    return status;
}

static void say_list(struct cli *cli, const char *label, const char *key)
{
    struct epd_buffer list = { 0 };
    join(json_object_get(cli->out.result, key), ", ", &list);
    if (list.size)
        cli_say(cli, "%-12s%s", label, epd_buffer_text(&list));
    epd_buffer_free(&list);
}

static void show_modes(struct cli *cli)
{
    const struct epd_model *model = cli->rig->model;
    json_t *details = json_object();
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++) {
        const struct epd_mode *mode = &model->modes[kind];
        char typical[32] = "";
        if (!epd_model_has_mode(model, kind))
            continue;
        json_object_set_new(
            details, epd_mode_names[kind],
            json_pack("{so si sI}", "typical_ms",
                      mode->time.typical_ms ? json_integer(mode->time.typical_ms) : json_null(),
                      "timeout_ms", (int)mode->time.timeout_ms, "plane_bytes",
                      (json_int_t)epd_layout_size(&mode->layout)));
        if (mode->time.typical_ms)
            snprintf(typical, sizeof typical, "about %g s, ", mode->time.typical_ms / 1000.0);
        cli_say(cli, "%-12s%-8s %sdeadline %g s, %zu bytes of planes", kind ? "" : "Modes",
                epd_mode_names[kind], typical, mode->time.timeout_ms / 1000.0,
                epd_layout_size(&mode->layout));
        if (mode->range_count)
            cli_say(cli, "%-21s%zu waveforms, for %g to %g C", "", mode->range_count,
                    mode->ranges->coldest, mode->ranges[mode->range_count - 1].warmest);
    }
    cli_set(cli, "mode_details", details);
    cli_set(cli, "full_every", json_integer(model->full_every));
    if (model->full_every)
        cli_say(cli, "%-12sa full refresh follows %u fast or partial ones", "", model->full_every);
}

static void show_abilities(struct cli *cli)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    json_t *cannot = json_object();
    cli_set(cli, "can", json_array());
    for (enum epd_feature feature = 0; feature < EPD_FEATURE_COUNT; feature++)
        if (chip->can[feature])
            cli_add(cli, "can", json_string(epd_feature_names[feature]));
    say_list(cli, "Can", "can");
    for (enum epd_feature feature = 0; feature < EPD_FEATURE_COUNT; feature++) {
        const char *reason =
            chip->why_not[feature] ? chip->why_not[feature] : "no source documents it";
        if (chip->can[feature])
            continue;
        cli_say(cli, "%-12s%s: %s", json_object_size(cannot) ? "" : "Cannot",
                epd_feature_names[feature], reason);
        json_object_set_new(cannot, epd_feature_names[feature], epd_json_text(reason));
    }
    cli_set(cli, "cannot", cannot);
}

static void show_pairing(struct cli *cli)
{
    const enum epd_pairing pairing = cli->rig->model->glass.pairing;
    cli_set(cli, "controller_count", json_integer(pairing == EPD_UNPAIRED ? 1 : 2));
    cli_set(cli, "needs_cs2", json_boolean(pairing == EPD_PAIR_BY_CS2));
    if (pairing == EPD_PAIR_BY_CS2)
        cli_say(cli, "%-12stwo of them; wire the second chip select to C1, or give --pins cs2=PIN",
                "");
    else if (pairing != EPD_UNPAIRED)
        cli_say(cli, "%-12stwo of them, on one chip select", "");
}

static void show_chip(struct cli *cli)
{
    const struct epd_chip *chip = &cli->rig->model->chip;
    const char *aliases = cli->rig->model->packaging.chip_aliases;
    const unsigned write_hz = chip->spi.write_hz ? epd_clock_actual_hz(chip->spi.write_hz) : 0;
    cli_set(cli, "controller", json_string(chip->name));
    cli_set(cli, "family", json_string(epd_family_name(chip->family)));
    cli_set(cli, "write_hz", json_integer(write_hz));
    cli_set(cli, "read_hz",
            json_integer(chip->spi.read_hz ? epd_clock_actual_hz(chip->spi.read_hz) : 0));
    cli_set(cli, "busy", json_string(chip->busy.high ? "high" : "low"));
    cli_say(cli, "%-12s%s; BUSY is %s while it works; writes at %g MHz", "Controller", chip->name,
            chip->busy.high ? "high" : "low", write_hz / 1e6);
    if (aliases)
        cli_say(cli, "%-12salso sold as %s", "", aliases);
    show_pairing(cli);
}

static void say_notes(struct cli *cli, const char *label, const struct epd_notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        cli_say(cli, "%-12s%s", i ? "" : label, notes->items[i]);
}

static void say_files(struct cli *cli)
{
    for (size_t i = 0; i < cli->rig->model->file_count; i++)
        cli_say(cli, "%-12s%s", i ? "" : "Files", cli->rig->model->files[i].file);
}

/* Its sections are what a descriptor of one's own can build on. */
static void show_controller(struct cli *cli)
{
    const struct epd_model *model = cli->rig->model;
    cli_set(cli, "name", epd_json_text(model->name));
    cli_set(cli, "file", epd_json_text(model->files[0].file));
    cli_say(cli, "%s: a controller file, for \"inherit %s\"", model->name, model->name);
    show_chip(cli);
    show_abilities(cli);
    for (size_t i = 0; i < model->vocabulary.sequence_count; i++)
        cli_add(cli, "sections", json_string(model->sections[i].name));
    for (size_t i = 0; i < model->plane_count; i++)
        cli_add(cli, "planes", json_string(model->planes[i].name));
    say_list(cli, "Sections", "sections");
    say_list(cli, "Planes", "planes");
    say_files(cli);
    cli_tell(cli, "\"epdctl panels %s\" lists the panels that have this chip.", model->chip.name);
}

static bool is_sold_as(const struct epd_model *controller, const char *name)
{
    const char *rest = controller->packaging.chip_aliases;
    while (rest && *rest)
        if (epd_name_equal(epd_word_next(&rest).text, name))
            return true;
    return false;
}

/* By its file's name, or by another name of its chip. */
static bool load_controller(const char *name, struct epd_model **model)
{
    if (epd_controller_file_load(name, model, NULL) == EPD_OK)
        return true;
    struct epd_catalogue catalogue;
    bool found = false;
    (void)epd_catalogue_list_controllers(&catalogue, NULL);
    for (size_t i = 0; i < catalogue.count && !found; i++) {
        struct epd_model *other = NULL;
        found = epd_controller_file_load(catalogue.paths[i], &other, NULL) == EPD_OK &&
                is_sold_as(other, name) &&
                epd_controller_file_load(other->chip.name, model, NULL) == EPD_OK;
        epd_model_free(other);
    }
    epd_catalogue_free(&catalogue);
    return found;
}

enum epd_status cmd_panels_show(struct cli *cli)
{
    const char *name =
        cli->args->operand_count ? cli->args->operands[0] : cli->args->values[OPT_PANEL];
    if (cli_load_named_panel(cli, name) != EPD_OK) {
        if (!name || epd_path_has_extension(name, ".panel") ||
            (epd_file_exists(name) && !epd_path_has_extension(name, ".controller")) ||
            !load_controller(name, &cli->rig->model))
            return EPD_ERR_INPUT;
        show_controller(cli);
        return EPD_OK;
    }
    const struct epd_model *model = cli->rig->model;
    json_t *summary = summarise(model);
    json_object_update(cli->out.result, summary);
    cli_add(cli, "panels", summary);
    cli_set(cli, "descriptor_sha256", json_string(epd_model_digest(model).hex));
    cli_set(cli, "rated_celsius",
            model->is_rated ? json_pack("[oo]", epd_json_number(model->coldest),
                                        epd_json_number(model->warmest))
                            : json_null());

    cli_say(cli, "%s: %s", model->name, model->title);
    cli_say(cli, "%-12s%ux%u", "Size", model->glass.width, model->glass.height);
    say_list(cli, "Inks", "inks");
    say_list(cli, "Parts", "parts");
    say_notes(cli, "Boards", &model->packaging.boards);
    if (model->packaging.tell)
        cli_say(cli, "%-12s%s", "Tell it by", model->packaging.tell);
    say_notes(cli, "See also", &model->packaging.relatives);
    show_chip(cli);
    if (model->is_rated)
        cli_say(cli, "%-12s%g to %g C", "Rated", model->coldest, model->warmest);
    show_modes(cli);
    show_abilities(cli);
    say_list(cli, "Aliases", "aliases");
    cli_say(cli, "%-12s%s", "Source", model->source);
    say_files(cli);
    return EPD_OK;
}
