#include "command_table.h"

#include <string.h>

/* --help lists a command's options in the order in which they stand here. */
#define PICTURE_OPTIONS OPT_FIT, OPT_GRAVITY, OPT_ROTATE, OPT_GAMMA, OPT_SATURATION
#define RARE_PICTURE_OPTIONS                                                                  \
    OPT_BRIGHTNESS, OPT_CONTRAST, OPT_INVERT, OPT_FLIP, OPT_BACKGROUND, OPT_DITHER, OPT_KIND, \
        OPT_TONE, OPT_PAGE, OPT_LAYER, OPT_CODES, OPT_NO_EXIF
#define RARE_REFRESH_OPTIONS \
    OPT_IF_CHANGED, OPT_FULL_EVERY, OPT_PREVIOUS, OPT_FORCE_TEMP, OPT_ARRAY, OPT_FORCE, OPT_SERIAL
#define TUNING_OPTIONS OPT_TRY_VCOM, OPT_TRY_LUT
#define LOG_OPTIONS OPT_LOG, OPT_STATION, OPT_TAG
#define BURN_OPTIONS OPT_DRY_RUN, OPT_SERIAL, LOG_OPTIONS
#define RARE_TEST_OPTIONS OPT_TAG, OPT_STATION, OPT_JUNIT, OPT_LOOK, OPT_LABEL, OPT_BURN_SERIAL
#define LUT_OPTIONS OPT_OUTPUT, OPT_MODE, OPT_LUT_TEMP, OPT_SWEEP
#define RARE_LUT_OPTIONS OPT_LUT_FORMAT, OPT_OTP_BASE, OPT_OTP_STRIDE
#define LIST(...) ((const enum cli_option_id[]){ __VA_ARGS__, OPT_COUNT })
#define TAKES(...) .options = LIST(__VA_ARGS__)
#define RARELY(...) .rare_options = LIST(__VA_ARGS__)
#define ANY SIZE_MAX

static const char *const measured[] = { "measured", NULL };

/* clang-format off */
const struct cli_command cli_commands[] = {
    { "show", "IMAGE...", "Show pictures, or a folder of them; - is standard input", cmd_show, 1, ANY,
      TAKES(PICTURE_OPTIONS, OPT_MODE, OPT_AT, OPT_INTERVAL, OPT_LOOP, OPT_SHUFFLE, OPT_WATCH),
      "show photo.jpg --fit cover",
      RARELY(RARE_PICTURE_OPTIONS, TUNING_OPTIONS, RARE_REFRESH_OPTIONS, OPT_REFRESH_COUNT, LOG_OPTIONS),
      .hint = HINT_FILE, .runs_on_all = true, .heading = "Pictures" },
    { "label", "LINE...", "Show lines of text, with a QR code or a barcode", cmd_label, 0, ANY,
      TAKES(OPT_QR, OPT_BARCODE, OPT_LOGO, OPT_TEXT_SIZE, OPT_ALIGN, OPT_FONT, OPT_INK, OPT_ROTATE,
            OPT_CSV, OPT_FROM_ROW, OPT_OUTPUT),
      "label \"Ada Lovelace\" Engineer --qr https://example.org",
      RARELY(OPT_PICTURE_FORMAT, OPT_PREVIEW, OPT_LAYOUT, OPT_ICON_SIZE, OPT_MODE, TUNING_OPTIONS,
             RARE_REFRESH_OPTIONS),
      .runs_on_all = true },
    { "clear", "[INK]", "Fill the panel with white, or another ink", cmd_clear, 0, 1,
      TAKES(OPT_MODE), "clear black", RARELY(TUNING_OPTIONS, RARE_REFRESH_OPTIONS),
      .hint = HINT_INK, .runs_on_all = true },
    { "pattern", "NAME...", "Show test patterns or inks, once or as an endurance test", cmd_pattern, 1, ANY,
      TAKES(OPT_MODE, TUNING_OPTIONS, OPT_INTERVAL, OPT_LOOP, OPT_REFRESH_COUNT, OPT_LOG),
      "pattern black white --count 6 --log soak.jsonl", RARELY(RARE_REFRESH_OPTIONS, OPT_STATION, OPT_TAG),
      .choices = epd_pattern_names, .hint = HINT_INK, .runs_on_all = true },
    { "convert", "IMAGE", "Write a preview, raw bytes or a C header; needs no adapter", cmd_convert, 1, 1,
      TAKES(OPT_OUTPUT, PICTURE_OPTIONS, OPT_PREVIEW, OPT_MODE, OPT_ICON_SIZE, OPT_LAYOUT),
      "convert photo.jpg -o preview.png", RARELY(RARE_PICTURE_OPTIONS, OPT_ARRAY, OPT_PICTURE_FORMAT),
      .hint = HINT_FILE, .is_offline = true },
    { "sleep", "", "Turn the high voltage off and put the controller to sleep", cmd_sleep, 0, 0,
      .example = "sleep" },

    { "devices", "", "List the USB adapters, and the SPI nodes for a HAT", cmd_devices, 0, 0, .is_offline = true,
      .heading = "Finding your hardware" },
    { "panels", "[WORD...]", "Find a panel by the words on its box, or list all", cmd_panels, 0, ANY,
      .is_offline = true },
    { "panels show", "[NAME]", "Say what a panel or a controller can do", cmd_panels_show, 0, 1,
      .hint = HINT_PANEL, .is_offline = true },
    { "panels check", "[NAME...]", "Check descriptors for mistakes; by default all",
      cmd_panels_check, 0, ANY, .hint = HINT_PANEL, .is_offline = true },
    { "probe", "", "Test the wiring and find the controller family, harmlessly", cmd_probe, 0, 0,
      .hint = HINT_NONE },

    { "status", "", "Check the supply and the high voltage, and read the flags", cmd_status, 0, 0,
      .example = "status --json",
      .heading = "Bring-up (OTP is write-once memory, and VCOM the common electrode's voltage)" },
    { "temp", "", "Read the temperature", cmd_temp, 0, 0, TAKES(OPT_SENSOR), .example = "temp" },
    { "otp read", "", "Read and decode the OTP", cmd_otp_read, 0, 0, TAKES(OPT_OUTPUT, OPT_WAVEFORMS),
      .example = "otp read -o otp.bin" },
    { "otp show", "FILE", "Decode a saved OTP dump; needs no adapter", cmd_otp_show, 1, 1,
      TAKES(OPT_OUTPUT), "otp show otp.bin", .hint = HINT_FILE, .is_offline = true },
    { "otp build", "DUMP FILE@LOW..HIGH...", "Add waveforms to a dump, as an image to burn", cmd_otp_build,
      2, 64, TAKES(OPT_OUTPUT, OPT_FORCE), "otp build unit.bin mine.phases@20..30 -o image.bin",
      .hint = HINT_FILE, .is_offline = true },
    { "otp program", "FILE", "Burn an OTP image (permanent)", cmd_otp_program, 1, 1,
      TAKES(OPT_WAVEFORMS, BURN_OPTIONS, OPT_FORCE),
      "otp program image.bin --waveforms --vpp external --dry-run", .hint = HINT_FILE },
    { "otp user-id", "[BYTES...]", "Read the user ID, or burn it (permanent)", cmd_otp_user_id, 0, ANY,
      TAKES(OPT_ID_TEXT, BURN_OPTIONS), .example = "otp user-id --text A017 --dry-run" },
    { "vcom get", "", "Report the VCOM that refreshes use", cmd_vcom_get, 0, 0,
      TAKES(OPT_SERIAL, OPT_VCOM_FROM), .example = "vcom get", .takes_any_serial = true },
    { "vcom measure", "", "Let the chip measure the best VCOM for its glass", cmd_vcom_measure, 0, 0,
      .example = "vcom measure" },
    { "vcom sweep", "LOW..HIGH", "Show a pattern at each VCOM, to choose one by eye", cmd_vcom_sweep, 1, 5,
      TAKES(OPT_VCOM_STEP, OPT_INTERVAL, OPT_MODE, OPT_SERIAL), .example = "vcom sweep -1..-2 --step 0.2" },
    { "vcom set", "VOLTS|measured", "Store a VCOM in this account, for every later refresh", cmd_vcom_set,
      1, 2, TAKES(OPT_SERIAL), "vcom set -1.35 --serial A017", .choices = measured },
    { "vcom unset", "", "Forget what \"vcom set\" stored", cmd_vcom_unset, 0, 0, TAKES(OPT_SERIAL),
      .example = "vcom unset --serial A017", .takes_any_serial = true },
    { "vcom program", "VOLTS|measured", "Burn a VCOM into OTP (permanent)", cmd_vcom_program, 1, 2,
      TAKES(BURN_OPTIONS), "vcom program -1.4 --vpp external --dry-run",
      RARELY(OPT_UNVERIFIED, OPT_SPARE_SLOT), .choices = measured },
    { "lut dump", "", "Read and decode the waveform that a refresh uses", cmd_lut_dump, 0, 0,
      TAKES(LUT_OPTIONS, OPT_LUT_FROM), "lut dump --temp 10 -o cold.svg", RARELY(RARE_LUT_OPTIONS) },
    { "lut show", "FILE", "Decode or plot a waveform file, a C array or an OTP dump", cmd_lut_show, 1, 1,
      TAKES(LUT_OPTIONS, OPT_ARRAY), "lut show mine.phases -o mine.svg", RARELY(RARE_LUT_OPTIONS),
      .hint = HINT_FILE, .is_offline = true },

    { "reg list", "[REGISTER]", "List the controller's registers, or the fields of one", cmd_reg_list, 0, 1,
      .example = "reg list status", .hint = HINT_REGISTER, .is_offline = true, .heading = "Debugging" },
    { "reg read", "REGISTER [COUNT]", "Read a register, by name or opcode", cmd_reg_read, 1, 2,
      TAKES(OPT_INIT), "reg read 0x2f 1", .hint = HINT_REGISTER, .takes_chip_as_it_is = true },
    { "reg dump", "", "Read and decode every register that is safe to read", cmd_reg_dump, 0, 0,
      TAKES(OPT_INIT), .example = "reg dump" },
    { "reg write", "REGISTER [BYTES...]", "Reset the controller and send one command", cmd_reg_write, 1, ANY,
      TAKES(OPT_INIT), "reg write border 05", .hint = HINT_REGISTER, .takes_chip_as_it_is = true },
    { "run", "SCRIPT", "Run a script or replay a trace; - is standard input", cmd_run, 1, 1,
      .hint = HINT_FILE },
    { "shell", "", "Keep one panel open for commands and steps, typed or piped", cmd_shell, 0, 0,
      .example = "shell", .reads_input = true },
    { "export", "", "Write a C driver for the panel, for a microcontroller", cmd_export, 0, 0,
      TAKES(OPT_OUTPUT, OPT_TRY_LUT, OPT_MODE, OPT_TRY_VCOM, OPT_FORCE_TEMP), "export -o epd.c",
      RARELY(OPT_ARRAY, OPT_FORCE), .is_offline = true },
    { "decode", "CAPTURE", "Decode a logic analyser's capture, and name its mistakes",
      cmd_decode, 1, 1,
      TAKES(OPT_OUTPUT, OPT_CHANNELS, OPT_REFRESH), "decode board.sr -o sent.png",
      RARELY(OPT_SIZE, OPT_FLIP, OPT_CONTROLLER, OPT_DECODE_FORMAT),
      .hint = HINT_FILE, .is_offline = true },
    { "diff", "A B", "Compare two traces, scripts, captures or waveform files", cmd_diff, 2, 2,
      TAKES(OPT_REFRESH_PAIR, OPT_CHANNELS, OPT_OUTPUT, OPT_SIZE, OPT_ARRAY), "diff vendor.sr mine.txt",
      .hint = HINT_FILE, .is_offline = true },

    { "test", "", "Run the production test on one unit", cmd_test, 0, 0,
      TAKES(OPT_SERIAL, OPT_LIMITS, OPT_WRITE_LIMITS, OPT_LOG, OPT_CALIBRATE, OPT_GIVEN_VCOM),
      "test --limits good.limits --serial A017 --log units.csv", RARELY(RARE_TEST_OPTIONS),
      .heading = "Production" },
    { "station", "", "Test units on many fixtures at once, from a barcode scanner", cmd_station, 0, 0,
      TAKES(OPT_FIXTURE, OPT_LIMITS, OPT_LOG, OPT_CALIBRATE, OPT_SCAN),
      "station --fixture A=port:1-2.1 --fixture B=port:1-2.2", RARELY(RARE_TEST_OPTIONS),
      .reads_input = true },
    { "report", "LOG...", "Sum up production logs: yield, failures, bad fixtures", cmd_report, 1, ANY,
      TAKES(OPT_OUTPUT, OPT_SINCE, OPT_SERIAL, OPT_TAG, OPT_ONLY_STATION, OPT_SIMULATED),
      "report units.csv --since 8h -o shift.html", .hint = HINT_FILE, .is_offline = true,
      .takes_any_serial = true },

    { "help", "[COMMAND|faults]", "Explain a command, or list the simulator's faults", cmd_help, 0, 2,
      .hint = HINT_COMMAND, .is_offline = true, .needs_no_settings = true, .heading = "Help" },
    { .name = NULL },
};
/* clang-format on */

const char *cli_command_member(const struct cli_command *command, const char *group)
{
    const size_t length = strlen(group);
    return strncmp(command->name, group, length) == 0 && command->name[length] == ' '
               ? command->name + length + 1
               : NULL;
}

const struct cli_command *cli_command_find(const char *const *words, size_t count, size_t *used)
{
    const struct cli_command *found = NULL;
    *used = 0;
    for (const struct cli_command *command = cli_commands; count && command->name; command++) {
        const char *member = cli_command_member(command, words[0]);
        if (member && count > 1 && strcmp(member, words[1]) == 0) {
            *used = 2;
            return command;
        }
        if (strcmp(command->name, words[0]) == 0) {
            *used = 1;
            found = command;
        }
    }
    return found;
}

static bool is_listed(const enum cli_option_id *list, enum cli_option_id id)
{
    for (; list && *list != OPT_COUNT; list++)
        if (*list == id)
            return true;
    return false;
}

bool cli_command_takes(const struct cli_command *command, enum cli_option_id id)
{
    return cli_option_is_global(id) ||
           (command && (is_listed(command->options, id) || is_listed(command->rare_options, id)));
}

enum cli_option_id cli_command_option(const struct cli_command *command, const char *name)
{
    enum cli_option_id id = 0;
    while (id < OPT_COUNT &&
           !(cli_command_takes(command, id) && strcmp(cli_options[id].name, name) == 0))
        id++;
    return id;
}
