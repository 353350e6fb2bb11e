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

/* Adds both of its keys, of which at most one has a value. */
static void set_impulse(json_t *object, const char *in_seconds, const char *in_frames,
                        struct epd_impulse impulse)
{
    json_object_set_new(object, in_seconds, json_null());
    json_object_set_new(object, in_frames, json_null());
    if (!isnan(impulse.value))
        json_object_set_new(object, impulse.is_in_frames ? in_frames : in_seconds,
                            epd_json_number(round(impulse.value * 1e4) / 1e4));
}

static json_t *json_channel(const struct epd_channel *channel)
{
    json_t *groups = json_array();
    for (size_t i = 0; i < channel->group_count; i++)
        json_array_append_new(groups, json_group(&channel->groups[i]));
    json_t *object =
        json_pack("{ss ss sb si sI sI ss?}", "name", channel->name, "role", channel->role,
                  "is_vcom", channel->is_vcom, "pass", (int)channel->pass, "frames",
                  (json_int_t)channel->frames, "balance", (json_int_t)channel->balance, "verdict",
                  channel->is_vcom ? NULL : epd_balance_name(channel->verdict));
    set_impulse(object, "volt_seconds", "volt_frames", channel->net);
    json_object_set_new(object, "groups", groups);
    return object;
}

static json_t *json_balance(const struct epd_waveform *waveform)
{
    static const char *const sources[] = { "assumed", "file", "panel", "chip" };
    json_t *rails = json_object();
    for (enum epd_level level = EPD_LEVEL_HIGH; level < EPD_LEVEL_COUNT; level++) {
        const struct epd_rail *rail = &waveform->rails[level];
        if (level != EPD_LEVEL_FLOATING)
            json_object_set_new(rails, epd_level_name(level),
                                rail->least < rail->most ? json_null()
                                                         : epd_json_number(rail->volts));
    }
    struct epd_buffer text = { 0 };
    epd_waveform_explain(waveform, " ", &text);
    json_t *object =
        json_pack("{ss ss? so ss ss}", "verdict", epd_balance_name(waveform->verdict), "depends_on",
                  waveform->doubt, "rails", rails, "rails_from", sources[waveform->rail_source],
                  "explanation", epd_buffer_text(&text));
    set_impulse(object, "tolerance_volt_seconds", "tolerance_volt_frames", waveform->tolerance);
    epd_buffer_free(&text);
    return object;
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
                            epd_json_hex(table->bytes, table->size));
        epd_buffer_clear(&raw);
    }
    epd_lut_write_raw(lut, &raw);
    /* clang-format off */
    json_t *object = json_pack("{ss so ss so sI so sb so so}",
        "layout", epd_lut_layout_name(lut->layout),
        "bytes", epd_json_hex(raw.bytes, raw.size),
        "sha256", epd_lut_digest(lut).hex,
        "raw", registers,
        "frames", (json_int_t)waveform.frames,
        "duration_ms", waveform.duration_ms > 0 ? epd_json_number(round(waveform.duration_ms))
                                                : json_null(),
        "balanced", waveform.verdict == EPD_BALANCED,
        "dc_balance", json_balance(&waveform),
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
    epd_buffer_printf(out, "%s, sha256 %.12s", epd_waveform_verdict_text(&waveform),
                      epd_lut_digest(lut).hex);
}

void cli_say_lut(struct cli *cli, const struct epd_lut *lut)
{
    struct epd_waveform waveform;
    struct epd_buffer line = { 0 };
    epd_lut_decode(lut, &waveform);
    cli_summarise_lut(lut, &line);
    cli_say(cli, "%s layout: %s", epd_lut_layout_name(lut->layout), epd_buffer_text(&line));
    cli_say(cli, "%-6s %-16s %6s %15s  %s", "TABLE", "FOR", "FRAMES", "NET",
            "PHASES as level:frames (+ high, - low, 0 ground, w weak, v weak low, z floating)");
    for (const struct epd_channel *channel = waveform.channels;
         channel < waveform.channels + waveform.channel_count; channel++) {
        epd_buffer_clear(&line);
        epd_channel_describe(channel, &line);
        cli_say(cli, "%-6s %-16s %6ld %15s %s", channel->name, channel->role, channel->frames,
                epd_impulse_text(channel->net).text, epd_buffer_text(&line));
    }
    epd_buffer_clear(&line);
    epd_waveform_explain(&waveform, "\n", &line);
    cli_say_lines(cli, epd_buffer_text(&line));
    epd_buffer_free(&line);
}

void cli_warn_of_lut(struct cli *cli, const struct epd_lut *lut)
{
    struct epd_waveform waveform;
    epd_lut_decode(lut, &waveform);
    for (size_t i = 0; i < waveform.note_count; i++)
        epd_warn(&cli->watcher, "%s", waveform.notes[i]);

    struct epd_error cause;
    const unsigned timeout_ms =
        lut->panel_steps.count ? epd_model_longest_ms(cli->rig->model) : EPD_LONGEST_WAVEFORM_MS;
    if (epd_lut_check_duration(lut, timeout_ms, NULL, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "%s", cause.message);

    const char *name = epd_lut_layout_controller(lut->layout);
    const struct epd_model *model = cli->rig->model;
    struct epd_model *controller = NULL;
    if (!model || !model->chip.lut_layout ||
        strcmp(name, epd_lut_layout_controller(model->chip.lut_layout)) != 0)
        model = epd_controller_file_load(name, &controller, &cause) == EPD_OK ? controller : NULL;
    if (!model)
        epd_warn(&cli->watcher, "the voltages were not checked: %s", cause.message);
    else if (epd_chip_check_lut(&model->chip, lut, &cause) != EPD_OK)
        epd_warn(&cli->watcher, "%s", cause.message);
    epd_model_free(controller);
}
