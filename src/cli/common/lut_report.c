#include "lut_report.h"

#include "cli/output.h"

#include <math.h>
#include <string.h>

static json_t *json_group(const struct epd_group *group)
{
    json_t *phases = json_array();
    for (size_t i = 0; i < epd_group_phase_count(group); i++)
        json_array_append_new(phases, json_pack("{ss si si}", "level",
                                                epd_level_name(group->phases[i].level), "frames",
                                                (int)group->phases[i].frames, "pair_repeat",
                                                (int)group->pair_repeat[i / 2]));
    return json_pack("{si so si sI so}", "number", (int)group->number, "phases", phases, "repeat",
                     (int)group->repeat, "frames", (json_int_t)epd_group_frames(group), "frame_hz",
                     group->frame_hz > 0 ? epd_json_number(round(group->frame_hz)) : json_null());
}

static json_t *json_channel(const struct epd_channel *channel)
{
    json_t *groups = json_array();
    for (size_t i = 0; i < channel->group_count; i++)
        json_array_append_new(groups, json_group(&channel->groups[i]));
    return json_pack("{ss ss sb si sI sI so}", "name", channel->name, "role", channel->role,
                     "is_vcom", channel->is_vcom, "pass", (int)channel->pass, "frames",
                     (json_int_t)channel->frames, "balance", (json_int_t)channel->balance, "groups",
                     groups);
}

json_t *cli_json_lut(const struct epd_lut *lut)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    json_t *channels = json_array(), *registers = json_object();
    for (size_t i = 0; i < waveform.channel_count; i++)
        json_array_append_new(channels, json_channel(&waveform.channels[i]));
    struct epd_buffer raw = { 0 };
    for (const struct epd_lut_table *table = lut->tables; table < lut->tables + lut->count;
         table++) {
        epd_buffer_hex(&raw, &table->opcode, 1, "");
        json_object_set_new(registers, epd_buffer_text(&raw),
                            cli_json_hex(table->bytes, table->size));
        epd_buffer_clear(&raw);
    }
    epd_lut_write_raw(lut, &raw);
    /* clang-format off */
    json_t *object = json_pack("{ss so ss so sI so sb so}",
        "layout", epd_lut_layout_name(lut->layout),
        "bytes", cli_json_hex(raw.bytes, raw.size),
        "sha256", epd_lut_digest(lut).hex,
        "raw", registers,
        "frames", (json_int_t)waveform.frames,
        "duration_ms", waveform.duration_ms > 0 ? epd_json_number(round(waveform.duration_ms))
                                                : json_null(),
        "balanced", waveform.balanced,
        "channels", channels);
    /* clang-format on */
    epd_buffer_free(&raw);
    return object;
}

void cli_summarise_lut(const struct epd_lut *lut, struct epd_buffer *out)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    epd_buffer_printf(out, "%ld frames, ", waveform.frames);
    if (waveform.duration_ms > 0)
        epd_buffer_printf(out, "about %.0f ms, ", waveform.duration_ms);
    epd_buffer_printf(out, "%s, sha256 %.12s",
                      waveform.balanced ? "DC balanced" : "not DC balanced",
                      epd_lut_digest(lut).hex);
}

/* "[+:10 -:10 (0:5 +:2)x3]x2" */
static void describe_group(const struct epd_group *group, struct epd_buffer *out)
{
    const char *separator = "";
    epd_buffer_printf(out, " [");
    for (size_t pair = 0; 2 * pair < epd_group_phase_count(group); pair++) {
        const struct epd_phase *phases = &group->phases[2 * pair];
        const bool repeats = group->pair_repeat[pair] > 1 && phases[0].frames + phases[1].frames;
        if (repeats) {
            epd_buffer_printf(out, "%s(", separator);
            separator = "";
        }
        for (size_t i = 0; i < 2; i++) {
            if (!phases[i].frames)
                continue;
            epd_buffer_printf(out, "%s%s:%u", separator, epd_level_symbol(phases[i].level),
                              phases[i].frames);
            separator = " ";
        }
        if (repeats)
            epd_buffer_printf(out, ")x%u", group->pair_repeat[pair]);
    }
    epd_buffer_printf(out, group->repeat > 1 ? "]x%u" : "]", group->repeat);
}

void cli_say_lut(struct cli *cli, const struct epd_lut *lut)
{
    struct epd_waveform waveform;
    struct epd_buffer line = { 0 };
    epd_lut_decode(lut, &waveform);
    cli_summarise_lut(lut, &line);
    cli_say(cli, "%s layout: %s", epd_lut_layout_name(lut->layout), epd_buffer_text(&line));
    cli_say(cli, "%-6s %-24s %6s %7s  %s", "TABLE", "FOR", "FRAMES", "BALANCE",
            "PHASES as level:frames (+ high, - low, 0 ground, w weak, v weak low, z floating)");
    for (const struct epd_channel *channel = waveform.channels;
         channel < waveform.channels + waveform.channel_count; channel++) {
        epd_buffer_clear(&line);
        for (size_t i = 0; i < channel->group_count; i++)
            describe_group(&channel->groups[i], &line);
        cli_say(cli, "%-6s %-24s %6ld %+7ld %s", channel->name, channel->role, channel->frames,
                channel->balance, epd_buffer_text(&line));
    }
    epd_buffer_free(&line);
}

void cli_warn_of_lut(struct cli *cli, const struct epd_lut *lut)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    for (size_t i = 0; i < waveform.note_count; i++)
        epd_warn(&cli->watcher, "%s", waveform.notes[i]);

    const char *name = epd_lut_layout_controller(lut->layout);
    const struct epd_model *model = cli->rig->model;
    struct epd_model *controller = NULL;
    struct epd_error cause;
    if (!model || !model->chip.lut_layout ||
        strcmp(name, epd_lut_layout_controller(model->chip.lut_layout)) != 0)
        model = epd_controller_file_load(name, &controller, &cause) == EPD_OK ? controller : NULL;
    if (!model)
        epd_warn(&cli->watcher, "the voltages were not checked: %s", cause.message);
    else if (epd_chip_check_lut(&model->chip, lut, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "%s", cause.message);
    epd_model_free(controller);
}
