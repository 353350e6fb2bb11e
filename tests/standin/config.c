/* A stand-in for libusb-1.0 whose FTDI adapters are simulated, so that the real libftdi and pyftdi
 * can be tested without hardware. Load it with LD_PRELOAD or LD_LIBRARY_PATH;
 * tests/system/standin.py builds the environment.
 *
 * EPD_STANDIN holds a JSON object. Only "adapters" and each "folder" are required:
 *
 *   { "adapters": [ {
 *         "folder": "DIR",        as for sim:DIR; it is locked while a process uses the adapter
 *         "vendor": 1027,         0x0403
 *         "product": 24596,       0x6014
 *         "release": 2304,        0x0900, which decides the chip; default: as the product suggests
 *         "class": 255,           of the interfaces
 *         "channel": 0,           1 puts the panel on channel B; no other channel can be claimed
 *         "serial": "FT1234",     default: none
 *         "port": "1-2.3",        default: 1-N for the Nth adapter
 *         "permitted": false,     libusb_open is refused
 *         "glass": { "chip": "ssd1680", "width": 122, "height": 250, "first_source": 8,
 *                    "first_gate": 0, "flip_x": false, "flip_y": false,
 *                    "inks": ["black", "white"] },     default: the one last used in the folder
 *         "wiring": { "cs": 3, "dc": 4, "busy": 5, "rst": 6, "pwr": 7, "vpp": -1,
 *                     "three_wire": false, "vpp_always_on": false },
 *         "pi": { ... },          makes it a Raspberry Pi's HAT instead; see pi.h
 *         "faults": "NAME[=VALUE],..." } ],
 *     "short_reads": true,        every other read is empty, and the rest carry at most 3 bytes
 *     "report": "FILE" }          at exit, what the program never gave back, as JSON
 *
 * With EPD_STANDIN_VIRTUAL_TIME set and the library preloaded, CLOCK_MONOTONIC and sleeps follow
 * the simulator's clock and take no real time. Otherwise the simulator follows real time.
 *
 * The file "driver-detached" in an adapter's folder means that ftdi_sio does not hold it. */
#include "pi.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

struct standin standin;

/* Owns the strings that the adapters point to. */
static json_t *settings;

static void require(bool holds, const char *problem)
{
    if (holds)
        return;
    fprintf(stderr, "libusb stand-in: bad EPD_STANDIN: %s\n", problem);
    abort();
}

static void read_glass(json_t *object, struct epd_glass *glass)
{
    json_error_t problem;
    const char *chip;
    int width, height, first_source = 0, first_gate = 0, flip_x = 0, flip_y = 0;
    json_t *inks = NULL;
    require(json_unpack_ex(object, &problem, JSON_STRICT, "{ss si si s?i s?i s?b s?b s?o}", "chip",
                           &chip, "width", &width, "height", &height, "first_source", &first_source,
                           "first_gate", &first_gate, "flip_x", &flip_x, "flip_y", &flip_y, "inks",
                           &inks) == 0,
            problem.text);
    *glass = (struct epd_glass){
        .width = (unsigned)width,
        .height = (unsigned)height,
        .first_source = (unsigned)first_source,
        .first_gate = (unsigned)first_gate,
        .flip_x = flip_x,
        .flip_y = flip_y,
        .pigments.count = json_array_size(inks),
    };
    snprintf(glass->chip, sizeof glass->chip, "%s", chip);
    require(glass->pigments.count <= EPD_INK_COUNT, "too many inks");
    for (size_t i = 0; i < glass->pigments.count; i++) {
        const char *name = json_string_value(json_array_get(inks, i));
        require(name && epd_ink_find(name, &glass->pigments.inks[i]), "unknown ink");
    }
}

static void read_wiring(json_t *object, struct epd_sim_config *config)
{
    json_error_t problem;
    struct epd_wiring *wiring = &config->wiring;
    int three_wire = 0, vpp_always_on = 0;
    require(json_unpack_ex(object, &problem, JSON_STRICT, "{s?i s?i s?i s?i s?i s?i s?b s?b}", "cs",
                           &wiring->cs, "dc", &wiring->dc, "busy", &wiring->busy, "rst",
                           &wiring->rst, "pwr", &wiring->pwr, "vpp", &wiring->vpp, "three_wire",
                           &three_wire, "vpp_always_on", &vpp_always_on) == 0,
            problem.text);
    wiring->three_wire = three_wire;
    config->vpp_always_on = vpp_always_on;
}

static void read_port(const char *text, struct libusb_device *adapter)
{
    char *end;
    adapter->bus = (uint8_t)strtoul(text, &end, 10);
    adapter->port_count = 0;
    while ((*end == '-' || *end == '.') && adapter->port_count < MAX_PORT_DEPTH)
        adapter->ports[adapter->port_count++] = (uint8_t)strtoul(end + 1, &end, 10);
    require(!*end && adapter->port_count, "a port looks like 1-2.3");
}

static void read_adapter(json_t *object, uint8_t number, struct libusb_device *adapter)
{
    *adapter = (struct libusb_device){
        .bus = 1,
        .address = (uint8_t)(number + 1), /* the root hub has address 1 */
        .ports = { number },
        .port_count = 1,
        .config = { .wiring = { 3, 4, 5, 6, 7, EPD_PIN_NONE, false }, .powers_up_as_uart = true },
    };
    json_error_t problem;
    int vendor = VENDOR_FTDI, product = 0x6014, release = 0, permitted = 1;
    int interface_class = LIBUSB_CLASS_VENDOR_SPEC;
    const char *port = NULL;
    json_t *glass = NULL, *wiring = NULL, *board = NULL;
    require(json_unpack_ex(object, &problem, JSON_STRICT,
                           "{ss s?i s?i s?i s?i s?i s?s s?s s?b s?o s?o s?s s?o}", "folder",
                           &adapter->config.folder, "vendor", &vendor, "product", &product,
                           "release", &release, "class", &interface_class, "channel",
                           &adapter->channel, "serial", &adapter->serial, "port", &port,
                           "permitted", &permitted, "glass", &glass, "wiring", &wiring, "faults",
                           &adapter->config.faults, "pi", &board) == 0,
            problem.text);
    adapter->vendor = (uint16_t)vendor;
    adapter->product = (uint16_t)product;
    adapter->release = release ? (uint16_t)release : standin_usual_release(adapter->product);
    adapter->interface_class = (uint8_t)interface_class;
    adapter->permitted = permitted;
    if (port)
        read_port(port, adapter);
    if (wiring)
        read_wiring(wiring, &adapter->config);
    if (board)
        pi_configure(board, adapter);
    if (glass) {
        read_glass(glass, &adapter->glass);
        adapter->config.glass = &adapter->glass;
    }
}

void standin_configure(void)
{
    if (settings)
        return;
    const char *text = getenv("EPD_STANDIN");
    json_error_t problem;
    settings = json_loads(text ? text : "{\"adapters\": []}", 0, &problem);
    require(settings, problem.text);
    json_t *adapters;
    int short_reads = 0;
    require(json_unpack_ex(settings, &problem, JSON_STRICT, "{so s?b s?s}", "adapters", &adapters,
                           "short_reads", &short_reads, "report", &standin.report_path) == 0,
            problem.text);
    standin.short_reads = short_reads;
    standin.adapter_count = json_array_size(adapters);
    require(standin.adapter_count <= MAX_ADAPTERS, "too many adapters");
    for (size_t i = 0; i < standin.adapter_count; i++)
        read_adapter(json_array_get(adapters, i), (uint8_t)(i + 1), &standin.adapters[i]);
}

__attribute__((destructor)) static void finish(void)
{
    for (size_t i = 0; i < standin.adapter_count; i++)
        standin_release(&standin.adapters[i]);
    if (!standin.report_path)
        return;
    json_t *report = json_pack("{si si si si si}", "contexts", standin.contexts, "device_lists",
                               standin.device_lists, "references", standin.references, "handles",
                               standin.handles, "descriptors", standin.descriptors);
    require(json_dump_file(report, standin.report_path, JSON_INDENT(2)) == 0,
            "cannot write the report");
    json_decref(report);
}
