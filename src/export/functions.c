/* The driver's functions. They choose a mode as panel/update.c does, and end as
 * controller/power_down.c does. */
#include "driver.h"

static const struct epd_layout *layout_of(const struct epd_driver *driver, enum epd_mode_kind kind)
{
    return &driver->model->modes[kind].layout;
}

static struct epd_body open_body(struct epd_driver *driver)
{
    epd_buffer_printf(&driver->code, "{\n");
    return (struct epd_body){ .driver = driver,
                              .layout = layout_of(driver, EPD_MODE_FULL),
                              .refresh_ms = driver->model->chip.busy.timeout_ms,
                              .indent = "    ",
                              .selected = EPD_BOTH_CHIPS };
}

static enum epd_status close_body(struct epd_body *body, const struct epd_script *script,
                                  struct epd_error *err)
{
    EPD_TRY(epd_body_steps(body, script, err));
    epd_buffer_printf(&body->driver->code, "    return 0;\n}\n");
    return EPD_OK;
}

/* The steps of one mode, for a frame that was made for the mode `given`. */
static enum epd_status write_draw(struct epd_driver *driver, enum epd_mode_kind kind,
                                  enum epd_mode_kind given, const struct epd_body *awake,
                                  struct epd_error *err)
{
    epd_buffer_printf(&driver->code, "\nstatic int draw_%s%s%s(const uint8_t *frame)\n",
                      epd_mode_names[kind], given == kind ? "" : "_for_",
                      given == kind ? "" : epd_mode_names[given]);
    open_body(driver);
    struct epd_body body = *awake;
    body.layout = layout_of(driver, given);
    body.refresh_ms = driver->modes[kind].time.timeout_ms;
    return close_body(&body, &driver->modes[kind].script, err);
}

static bool needs_own_fallback(const struct epd_driver *driver, enum epd_mode_kind kind)
{
    return epd_mode_is_quick(kind) &&
           !epd_layouts_agree(layout_of(driver, kind), layout_of(driver, EPD_MODE_FULL));
}

static enum epd_status write_sequences(struct epd_driver *driver, struct epd_error *err)
{
    const struct epd_chip *chip = &driver->model->chip;
    epd_buffer_printf(&driver->code, "\nstatic int wake(void)\n");
    struct epd_body awake = open_body(driver);
    EPD_TRY(close_body(&awake, &chip->reset, err));
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++) {
        if (epd_model_has_mode(driver->model, kind))
            EPD_TRY(write_draw(driver, kind, kind, &awake, err));
        if (epd_model_has_mode(driver->model, kind) && needs_own_fallback(driver, kind))
            EPD_TRY(write_draw(driver, EPD_MODE_FULL, kind, &awake, err));
    }
    epd_buffer_printf(&driver->code, "\nstatic int power_off(void)\n");
    struct epd_body body = open_body(driver);
    EPD_TRY(close_body(&body, &chip->off, err));
    epd_buffer_printf(&driver->code, "\nstatic int go_to_sleep(void)\n");
    body = open_body(driver);
    return close_body(&body, &chip->sleep, err);
}

static enum epd_status write_way_out(struct epd_driver *driver, struct epd_error *err)
{
    const struct epd_chip *chip = &driver->model->chip;
    const char *select = chip->spi.needs_cs2 ? "    chips = BOTH_CHIPS;\n" : "";
    epd_buffer_printf(
        &driver->code,
        "\n/* For when BUSY cannot be believed. A reset turns the booster off even if no\n"
        " * command is heard. */\n"
        "static void force_to_rest(void)\n");
    struct epd_body body = open_body(driver);
    body.is_blind = true;
    body.indent = "        ";
    epd_buffer_printf(&driver->code, "%s    if (is_powered) {\n", select);
    EPD_TRY(epd_body_steps(&body, &chip->off, err));
    epd_buffer_printf(&driver->code, "    }\n");
    body.indent = "    ";
    for (size_t i = 0; i < chip->reset.count; i++)
        if (chip->reset.steps[i].kind == EPD_STEP_RESET ||
            chip->reset.steps[i].kind == EPD_STEP_DELAY)
            EPD_TRY(epd_body_steps(&body, &(struct epd_script){ &chip->reset.steps[i], .count = 1 },
                                   err));
    EPD_TRY(epd_body_steps(&body, &chip->sleep, err));
    epd_buffer_printf(
        &driver->code,
        "}\n"
        "\n/* High voltage left on and an interrupted waveform both ruin panels, so every call\n"
        " * ends here. */\n"
        "static int show(int (*draw)(const uint8_t *), const uint8_t *frame, uint32_t longest_ms)\n"
        "{\n"
        "    int result = wake();\n"
        "    if (result == 0)\n"
        "        result = draw(frame);\n"
        "%s"
        "    if (result == 0 && is_powered)\n"
        "        result = power_off();\n"
        "    if (result == 0)\n"
        "        result = go_to_sleep();\n"
        "    if (result == EPD_NO_REFRESH)\n"
        "        epd_delay_ms(longest_ms); /* it may be running behind a broken BUSY wire */\n"
        "    if (result != 0)\n"
        "        force_to_rest();\n"
        "    is_powered = false;\n"
        "%s"
        "    return result;\n"
        "}\n",
        select, select);
    return EPD_OK;
}

static enum epd_status write_keep(struct epd_driver *driver, enum epd_mode_kind given,
                                  struct epd_error *err)
{
    if (given == EPD_MODE_PARTIAL)
        epd_buffer_printf(&driver->code, "\nvoid epd_set_previous(const uint8_t *frame)\n");
    else
        epd_buffer_printf(&driver->code, "\nstatic void keep_%s(const uint8_t *frame)\n",
                          epd_mode_names[given]);
    struct epd_body body = open_body(driver);
    body.layout = layout_of(driver, given);
    if (driver->needs & NEEDS_PREVIOUS)
        EPD_TRY(epd_body_keep(&body, err));
    else
        epd_body_line(&body, "this chip needs no old picture", "(void)frame;");
    epd_buffer_printf(&driver->code, "    has_previous = %s;\n}\n",
                      driver->needs & NEEDS_PREVIOUS ? "EPD_KEEPS_FRAME" : "true");
    return EPD_OK;
}

static enum epd_status write_entry(struct epd_driver *driver, enum epd_mode_kind kind,
                                   struct epd_error *err)
{
    struct epd_buffer *code = &driver->code;
    const char *name = epd_mode_names[kind];
    const bool has_partial = epd_model_has_mode(driver->model, EPD_MODE_PARTIAL),
               keeps = has_partial && kind != EPD_MODE_GRAY4;
    const bool has_own_keep =
        keeps && !epd_layouts_agree(layout_of(driver, kind), layout_of(driver, EPD_MODE_PARTIAL));
    const unsigned blind_ms =
        epd_refresh_blind_ms(&driver->modes[epd_mode_is_quick(kind) ? EPD_MODE_FULL : kind].time);
    const enum epd_mode_kind keeper = needs_own_fallback(driver, kind) ? kind : EPD_MODE_FULL;
    if (has_own_keep && keeper == kind)
        EPD_TRY(write_keep(driver, kind, err));
    epd_buffer_printf(code, "\nint epd_show_%s(const uint8_t *frame)\n{\n", name);
    if (epd_mode_is_quick(kind))
        epd_buffer_printf(
            code,
            "    const bool is_quick = %squick_count < EPD_FULL_EVERY;\n"
            "    quick_count = is_quick ? quick_count + 1 : 0;\n"
            "    const int result = show(is_quick ? draw_%s : draw_full%s%s, frame, %u);\n",
            driver->modes[kind].is_unrated ? "false && "
            : kind == EPD_MODE_PARTIAL     ? "has_previous && "
                                           : "",
            name, needs_own_fallback(driver, kind) ? "_for_" : "",
            needs_own_fallback(driver, kind) ? name : "", blind_ms);
    else
        epd_buffer_printf(
            code, "%s    const int result = show(draw_%s, frame, %u);\n",
            !epd_driver_has_quick_mode(driver) ? ""
            : kind == EPD_MODE_FULL
                ? "    quick_count = 0;\n"
                : "    quick_count = EPD_FULL_EVERY; /* only a full refresh clears the greys */\n",
            name, blind_ms);
    if (has_partial)
        epd_buffer_printf(code, "    has_previous = false;\n");
    if (keeps)
        epd_buffer_printf(code, "    if (result == 0)\n        %s%s(frame);\n",
                          has_own_keep ? "keep_" : "epd_set_previous",
                          has_own_keep ? epd_mode_names[keeper] : "");
    epd_buffer_printf(code, "    return result;\n}\n");
    return EPD_OK;
}

enum epd_status epd_driver_write_functions(struct epd_driver *driver, struct epd_error *err)
{
    EPD_TRY(write_sequences(driver, err));
    EPD_TRY(write_way_out(driver, err));
    if (epd_model_has_mode(driver->model, EPD_MODE_PARTIAL))
        EPD_TRY(write_keep(driver, EPD_MODE_PARTIAL, err));
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(driver->model, kind))
            EPD_TRY(write_entry(driver, kind, err));

    struct epd_buffer *variables = &driver->tables;
    epd_buffer_printf(variables, "\nstatic bool is_powered; /* the booster is on */\n");
    if (epd_driver_has_quick_mode(driver))
        epd_buffer_printf(variables,
                          "static int32_t quick_count; /* since the last full refresh */\n");
    if (epd_model_has_mode(driver->model, EPD_MODE_PARTIAL))
        epd_buffer_printf(variables, "static bool has_previous;\n");
    if (driver->needs & NEEDS_PREVIOUS)
        epd_buffer_printf(variables,
                          "static uint8_t previous[EPD_KEEPS_FRAME ? EPD_PARTIAL_BYTES : 1];\n");
    return EPD_OK;
}
