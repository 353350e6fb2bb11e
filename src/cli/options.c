#include "options.h"

#include "epd/controller.h"
#include "epd/firmware.h"
#include "epd/image.h"
#include "epd/model.h"
#include "epd/traffic.h"

#include <string.h>

#define CHOICES(...) .choices = ((const char *const[]){ __VA_ARGS__, NULL })

/* clang-format off */
const struct cli_option cli_options[OPT_COUNT] = {
    [OPT_PANEL] = { "panel", "NAME", "a name from \"epdctl panels\", or a .panel file; also $EPDCTL_PANEL",
                    .hint = HINT_PANEL, .letter = 'p' },
    [OPT_DEVICE] = { "device", "SPEC", "serial:TEXT, port:1-2.3, usb:VID:PID, all, sim[:DIR]; also $EPDCTL_DEVICE",
                     .hint = HINT_DEVICE, .letter = 'd' },
    [OPT_PINS] = { "pins", "LIST", "change cs=D3,dc=D4,busy=D5,rst=D6,pwr=D7,cs2=C1, or add vpp=PIN",
                   .hint = HINT_NONE },
    [OPT_WIRES] = { "wires", "N", "3-wire (9-bit) or 4-wire SPI (default 4)", CHOICES("3", "4") },
    [OPT_SPEED] = { "speed", "HZ", "the SPI clock, such as 4MHz", .hint = HINT_NONE },
    [OPT_TIMEOUT] = { "timeout", "SECONDS", "how long to wait for BUSY before giving up", .hint = HINT_NONE },
    [OPT_CONFIG] = { "config", "FILE", "take default options from here, not from ~/.config/epdctl/config",
                     .hint = HINT_FILE },
    [OPT_JSON] = { "json", NULL, "print one JSON object, on failure too", .hint = HINT_NONE },
    [OPT_JSON_LINES] = { "json-lines", NULL, "print one JSON object on each line, as things happen",
                         .hint = HINT_NONE },
    [OPT_TRACE] = { "trace", "FILE", "record the traffic as a script, or the pins in FILE.vcd",
                    .hint = HINT_FILE },
    [OPT_CONFIRM_BURN] = { "confirm-burn", NULL, "burn OTP without asking", .is_consent = true },
    [OPT_VPP] = { "vpp", "SUPPLY", "where a burn gets its programming voltage", .choices = epd_vpp_names },
    [OPT_SIM_FAULT] = { "sim-fault", "FAULT", "make the simulator misbehave; see \"epdctl help faults\"",
                        .hint = HINT_FAULT, .repeats = true },
    [OPT_VERBOSE] = { "verbose", NULL, "say which settings, files, adapter and clock are used", .letter = 'v' },
    [OPT_QUIET] = { "quiet", NULL, "print only results, warnings and errors", .letter = 'q' },
    [OPT_HELP] = { "help", NULL, "explain the program, or a command", .letter = 'h' },
    [OPT_VERSION] = { "version", NULL, "print the version", .hint = HINT_NONE },

    [OPT_MODE] = { "mode", "MODE", "the kind of refresh (default full)", .choices = epd_mode_names },
    [OPT_FIT] = { "fit", "HOW", "how to scale (default contain)", .choices = epd_fit_names },
    [OPT_DITHER] = { "dither", "HOW", "how to mix inks (default floyd-steinberg)",
                     .choices = epd_dither_names },
    [OPT_KIND] = { "kind", "KIND", "dither it as a photo, or keep it crisp (default auto)",
                   CHOICES("auto", "photo", "graphic") },
    [OPT_TONE] = { "tone", "CURVE", "allow for the panel's low contrast, or not (default glass)",
                   .choices = epd_tone_names },
    [OPT_LAYER] = { "layer", "INK=FILE", "draw a second picture on top, in that ink",
                    .repeats = true },
    [OPT_PREVIEW] = { "preview", "COLORS", "draw the PNG in pure or in measured colours (default nominal)",
                      CHOICES("nominal", "glass") },
    [OPT_ROTATE] = { "rotate", "DEGREES", "turn anticlockwise (default auto)",
                     CHOICES("auto", "0", "90", "180", "270") },
    [OPT_FLIP] = { "flip", "AXES", "mirror left to right, top to bottom, or both",
                   CHOICES("h", "v", "hv") },
    [OPT_INVERT] = { "invert", NULL, "make a negative", .hint = HINT_NONE },
    [OPT_BRIGHTNESS] = { "brightness", "FACTOR", "above 1 is brighter", .hint = HINT_NONE },
    [OPT_CONTRAST] = { "contrast", "FACTOR", "above 1 is more contrast", .hint = HINT_NONE },
    [OPT_GAMMA] = { "gamma", "FACTOR", "above 1 lightens the middle tones", .hint = HINT_NONE },
    [OPT_BACKGROUND] = { "background", "COLOR", "an ink or RRGGBB, for margins and transparency",
                         .hint = HINT_INK },
    [OPT_NO_EXIF] = { "no-exif", NULL, "ignore the camera's orientation", .hint = HINT_NONE },
    [OPT_AT] = { "at", "X,Y", "place the picture, unscaled, on the last frame", .hint = HINT_NONE },
    [OPT_INTERVAL] = { "interval", "SECONDS", "the pause between pictures (default 5)",
                       .hint = HINT_NONE },
    [OPT_LOOP] = { "loop", NULL, "repeat the pictures until stopped", .hint = HINT_NONE },
    [OPT_WATCH] = { "watch", NULL, "redraw whenever the file changes", .hint = HINT_NONE },
    [OPT_IF_CHANGED] = { "if-changed", NULL, "skip a frame that the glass already has",
                         .hint = HINT_NONE },
    [OPT_QR] = { "qr", "TEXT", "add a QR code", .hint = HINT_NONE },
    [OPT_BARCODE] = { "barcode", "TEXT", "add a Code 128, or an EAN-13 for a product number",
                      .hint = HINT_NONE },
    [OPT_FONT] = { "font", "NAME", "an installed font, such as serif or \"DejaVu Sans Mono\"",
                   .hint = HINT_NONE },
    [OPT_INK] = { "ink", "[N=]INK", "the ink of line N, or of all lines; may be repeated",
                  .hint = HINT_INK, .repeats = true },
    [OPT_PREVIOUS] = { "previous", "FILE", "what the glass shows now, in place of the saved frame",
                       .hint = HINT_FILE },
    [OPT_FULL_EVERY] = { "full-every", "N", "do a full refresh after N fast or partial ones; 0 is never",
                         .hint = HINT_NONE },
    [OPT_FORCE_TEMP] = { "temp", "C", "use the waveform for this temperature", .hint = HINT_NONE },
    [OPT_TRY_VCOM] = { "vcom", "VOLTS", "try this VCOM once", .hint = HINT_NONE },
    [OPT_TRY_LUT] = { "lut", "FILE", "try this waveform once", .hint = HINT_FILE },
    [OPT_ARRAY] = { "array", "NAME", "which array of a C or Python file to read", .hint = HINT_NONE },
    [OPT_SERIAL] = { "serial", "TEXT", "the unit's serial number", .hint = HINT_NONE },
    [OPT_OUTPUT] = { "output", "FILE", "where to write; - is standard output",
                     .hint = HINT_FILE, .letter = 'o' },
    [OPT_PICTURE_FORMAT] = { "format", "KIND", "the kind of file, if its extension does not say",
                             .choices = epd_output_names },
    [OPT_LAYOUT] = { "layout", "KIND", "pack for the controller, GFX or Waveshare's code (default planes)",
                     .choices = epd_packing_names },
    [OPT_ICON_SIZE] = { "size", "WxH", "make an icon of this size, not a whole frame",
                        .hint = HINT_NONE },
    [OPT_LUT_FORMAT] = { "format", "KIND", "the kind of file, if its extension does not say",
                         .choices = epd_lut_output_names },
    [OPT_DECODE_FORMAT] = { "format", "KIND", "the kind of file, if its extension does not say",
                            .choices = epd_product_names },
    [OPT_CHANNELS] = { "channels", "LIST", "name the wires, as in sck=D0,sda=D1,cs=2,dc=3,busy=none",
                       .hint = HINT_NONE },
    [OPT_SIZE] = { "size", "WxH", "the picture's size, where the traffic does not tell",
                   .hint = HINT_NONE },
    [OPT_REFRESH] = { "refresh", "N", "which refresh (default: the first with a picture)",
                      .hint = HINT_NONE },
    [OPT_CONTROLLER] = { "controller", "NAME", "take this controller file, not the nearest",
                         .hint = HINT_NONE },
    [OPT_SENSOR] = { "sensor", "WHICH", "the sensor (default internal)",
                     CHOICES("internal", "external") },
    [OPT_VCOM_FROM] = { "from", "SOURCE", "report this source, not the one that refreshes use",
                        CHOICES("chip", "descriptor", "calibration") },
    [OPT_VCOM_STEP] = { "step", "VOLTS", "the distance between values (default 0.1)", .hint = HINT_NONE },
    [OPT_LUT_FROM] = { "from", "SOURCE", "read it from here, or fail", CHOICES("chip", "descriptor") },
    [OPT_LUT_TEMP] = { "temp", "C", "the waveform for this temperature (default 25)",
                       .hint = HINT_NONE },
    [OPT_SWEEP] = { "sweep", "LOW..HIGH", "read the waveform for each degree, and group equal ones",
                    .hint = HINT_NONE },
    [OPT_OTP_BASE] = { "otp-base", "OFFSET", "where the waveforms begin in a UC8151's OTP", .hint = HINT_NONE },
    [OPT_OTP_STRIDE] = { "otp-stride", "BYTES", "the size of each temperature range in that OTP",
                         .hint = HINT_NONE },
    [OPT_REFRESH_PAIR] = { "refresh", "N[,M]", "compare only refresh N of A, with refresh N or M of B",
                           .hint = HINT_NONE },
    [OPT_INIT] = { "init", NULL, "first set the registers up as a refresh would", .hint = HINT_NONE },
    [OPT_DRY_RUN] = { "dry-run", NULL, "only read, and print what a burn would send",
                      .hint = HINT_NONE },
    [OPT_FORCE] = { "force", NULL, "override a refusal whose message offers --force", .is_consent = true },
    [OPT_WAVEFORMS] = { "waveforms", NULL, "read the waveform OTP of a Solomon chip",
                        .hint = HINT_NONE },
    [OPT_ID_TEXT] = { "text", "TEXT", "burn this text, such as a serial, as the user ID",
                      .is_consent = true },
    [OPT_CALIBRATE] = { "calibrate", "HOW", "sense VCOM, and store it on the host or burn it",
                        CHOICES("set", "burn") },
    [OPT_LOOK] = { "look", NULL, "show patterns, and ask for the operator's verdict",
                   .hint = HINT_NONE },
    [OPT_LABEL] = { "label", NULL, "leave the serial, its QR code and the verdict on the glass",
                    .hint = HINT_NONE },
    [OPT_SINCE] = { "since", "TIME", "only records from this UTC date or time on, or an age such as 8h",
                    .hint = HINT_NONE },
    [OPT_SIMULATED] = { "simulated", NULL, "count the simulator's records too", .hint = HINT_NONE },
    [OPT_LIMITS] = { "limits", "FILE", "a file with the ranges and values that a unit must meet", .hint = HINT_FILE },
    [OPT_WRITE_LIMITS] = { "write-limits", "FILE", "draft limits from this unit, if it passes",
                           .hint = HINT_FILE },
    [OPT_JUNIT] = { "junit", "FILE", "write a JUnit report; a station takes a folder", .hint = HINT_FILE },
    [OPT_LOG] = { "log", "FILE", "append a record: CSV if FILE ends in .csv, else JSON Lines", .hint = HINT_FILE },
    [OPT_ONLY_STATION] = { "station", "TEXT", "only this station's records", .hint = HINT_NONE },
    [OPT_STATION] = { "station", "TEXT", "this station's name (default: the host's)",
                      .hint = HINT_NONE },
    [OPT_FIXTURE] = { "fixture", "NAME=DEVICE", "a fixture and its adapter; give one for each",
                      .repeats = true },
};
/* clang-format on */

enum cli_option_id cli_option_find(const char *name)
{
    enum cli_option_id id = 0;
    while (id < OPT_COUNT && strcmp(cli_options[id].name, name) != 0)
        id++;
    return id;
}

bool cli_option_accepts(enum cli_option_id id, const char *value)
{
    size_t index;
    return !cli_options[id].choices ||
           epd_name_choose(value, cli_options[id].choices, "", &index, NULL) == EPD_OK;
}
