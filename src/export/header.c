/* The driver's header, which is its manual too. */
#include "driver.h"

#include "epd/escape.h"
#include "epd/firmware.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 92 };

/* Folded lines of a comment. */
EPD_PRINTF(2, 3)
static void say(struct epd_buffer *out, const char *format, ...)
{
    char text[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    size_t line_start = out->size;
    char *rest;
    epd_buffer_printf(out, " *");
    for (char *word = strtok_r(text, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (out->size - line_start + strlen(word) > LINE_WIDTH) {
            line_start = out->size + 1;
            epd_buffer_printf(out, "\n *");
        }
        epd_buffer_printf(out, " ");
        epd_escape_c_comment(out, word);
    }
    epd_buffer_printf(out, "\n");
}

static void say_tuning(const struct epd_driver *driver, struct epd_buffer *out)
{
    const struct epd_export *request = driver->request;
    const struct epd_tuning *tuning = &request->tuning;
    const struct epd_vcom_scale *scale = &driver->model->chip.vcom;
    if (tuning->lut)
        say(out, "Built in: the waveform of %s, for the %s mode.", request->lut_name,
            epd_mode_names[request->mode]);
    if (tuning->has_vcom)
        say(out, "Built in: a VCOM of %g V (code 0x%02x), for every mode.",
            epd_vcom_volts(scale, tuning->vcom_code), tuning->vcom_code);
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (driver->modes[kind].has_celsius)
            say(out, "Built in: a temperature of %g C, whatever the real one, for the %s mode.",
                tuning->celsius, epd_mode_names[kind]);
}

static void write_opening(const struct epd_driver *driver, struct epd_buffer *out)
{
    const struct epd_model *model = driver->model;
    epd_buffer_printf(out, "/*\n");
    say(out, "A driver for %s (%s), whose controller is the %s.",
        model->title ? model->title : "an e-paper panel", model->name, model->chip.name);
    say(out, "Written by epdctl " EPD_VERSION
             ". It is yours to use, change and ship without conditions, and without warranty.");
    say(out, " ");
    say(out, "Source of the values: %s.",
        model->source ? model->source : "the panel's descriptor names none");
    say(out, "Unproven: drivers like this one were run against epdctl's simulator, and never on "
             "hardware.");
    say_tuning(driver, out);
    say(out, " ");
    say(out, "The driver reads nothing from the chip, so SDA needs to go only one way.%s",
        driver->skips_reads
            ? " The descriptor's reads, and its checks of their answers, are left out."
            : "");
    if (model->is_rated)
        say(out, "It cannot tell when the panel is outside its rated %g to %g C.", model->coldest,
            model->warmest);
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (driver->modes[kind].assumes_celsius)
            say(out,
                "It cannot choose the %s waveform by temperature, and always takes the one for %d "
                "C.",
                epd_mode_names[kind], EPD_ROOM_CELSIUS);
    if (model->chip.host_temperature.is_needed && !driver->request->tuning.has_celsius)
        say(out, "This panel must be told its temperature, and the driver always says %u C.",
            model->chip.host_temperature.celsius);
    if (driver->lacks_voltages)
        say(out, "The waveform file lacks voltages that epdctl would read from the OTP. The driver "
                 "leaves those to the chip.");
    say(out,
        "Use 4-wire SPI in mode 0, highest bit first, at up to %g MHz. Power the panel, and set CS "
        "and RST high, before the first call.",
        model->chip.spi.write_hz / 1e6);
    epd_buffer_printf(out, " */\n");
}

static void write_hooks(const struct epd_driver *driver, struct epd_buffer *out)
{
    const bool selects = epd_driver_selects(driver);
    epd_buffer_printf(out,
                      "\n/* You supply these. */\n"
                      "void epd_write(bool is_data, const uint8_t *bytes, size_t size); /* %s */\n"
                      "void epd_set_reset(bool high);\n"
                      "bool epd_read_busy(void); /* the pin's level */\n"
                      "void epd_delay_ms(uint32_t ms); /* at least this long */\n",
                      selects ? "leaves CS alone" : "one pulse of CS");
    if (selects)
        epd_buffer_printf(out, "/* The first chip's CS is low while bit 0 is set, and the second's "
                               "while bit 1 is. */\n"
                               "void epd_select(unsigned chips);\n");
}

static void write_settings(const struct epd_driver *driver, struct epd_buffer *out)
{
    const struct epd_model *model = driver->model;
    char every[16] = "INT32_MAX";
    if (model->full_every)
        snprintf(every, sizeof every, "%u", model->full_every);
    if (epd_driver_has_quick_mode(driver))
        epd_buffer_printf(out,
                          "\n/* After this many fast or partial refreshes, the next is a full one, "
                          "to clear ghosts. */\n"
                          "#ifndef EPD_FULL_EVERY\n#define EPD_FULL_EVERY %s\n#endif\n",
                          every);
    if (driver->needs & NEEDS_PREVIOUS)
        epd_buffer_printf(out,
                          "\n/* A partial refresh needs the last frame, so the driver keeps a copy "
                          "of %zu bytes in RAM.\n"
                          " * With 0 it keeps none, and every partial refresh is a full one. */\n"
                          "#ifndef EPD_KEEPS_FRAME\n#define EPD_KEEPS_FRAME 1\n#endif\n",
                          epd_layout_size(&model->modes[EPD_MODE_PARTIAL].layout));
}

static void write_mode(const struct epd_driver *driver, enum epd_mode_kind kind,
                       struct epd_buffer *out)
{
    const struct epd_layout *layout = &driver->model->modes[kind].layout,
                            *full = &driver->model->modes[EPD_MODE_FULL].layout;
    const char *name = epd_mode_names[kind];
    epd_buffer_printf(
        out, "\n/* `frame` holds the bytes of \"epdctl convert --mode %s -o FILE.bin\"", name);
    if (epd_mode_is_quick(kind) && epd_layouts_agree(layout, full)) {
        epd_buffer_printf(out, ", which are\n * the same as for a full refresh.\n");
    } else {
        epd_buffer_printf(out, ".%s\n",
                          kind == EPD_MODE_FULL
                              ? "\n * The leftmost pixel of a byte is in its highest bits."
                              : "\n * They differ from those for a full refresh.");
        epd_planes_describe(layout, out);
    }
    if (epd_mode_is_quick(kind) && driver->modes[kind].is_unrated)
        say(out, "The mode is not rated for the built-in temperature, so the refresh is always a "
                 "full one.");
    else if (kind == EPD_MODE_PARTIAL)
        say(out, "The refresh is a full one unless the driver knows what the glass shows.");
    epd_buffer_printf(out, " */\n#define EPD_");
    for (const char *letter = name; *letter; letter++)
        epd_buffer_printf(out, "%c", toupper((uint8_t)*letter));
    epd_buffer_printf(out, "_BYTES %zu\nint epd_show_%s(const uint8_t *frame);\n",
                      epd_layout_size(layout), name);
    if (kind == EPD_MODE_PARTIAL)
        epd_buffer_printf(
            out,
            "/* Tells it that, with such a frame, after the microcontroller has restarted. */\n"
            "void epd_set_previous(const uint8_t *frame);\n");
}

void epd_driver_write_header(const struct epd_driver *driver, struct epd_buffer *out)
{
    write_opening(driver, out);
    epd_buffer_printf(out,
                      "#ifndef EPD_DRIVER_H\n#define EPD_DRIVER_H\n"
                      "\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n"
                      "\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n"
                      "\n#define EPD_WIDTH %u\n#define EPD_HEIGHT %u\n",
                      driver->model->glass.width, driver->model->glass.height);
    write_settings(driver, out);
    write_hooks(driver, out);
    epd_buffer_printf(
        out, "\n/* Each epd_show function wakes the chip, refreshes the glass, turns the high "
             "voltage off\n"
             " * and puts the chip to sleep, on failure too. It returns 0, or one of these. */\n"
             "#define EPD_STUCK 1      /* BUSY passed its deadline */\n"
             "#define EPD_NO_REFRESH 2 /* BUSY never showed the refresh: check the wires and the "
             "supply */\n");
    for (enum epd_mode_kind kind = 0; kind < EPD_MODE_COUNT; kind++)
        if (epd_model_has_mode(driver->model, kind))
            write_mode(driver, kind, out);
    epd_buffer_printf(out, "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
}
