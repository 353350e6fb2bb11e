/* The wires between the adapter and the module. */
#include "adapter.h"

/* Every input has a pull-up, except that C7 is pulled down. */
enum { PULL_UPS = 0x7fff, PIN_COUNT = 16 };

static bool has_pin(unsigned mask, int pin)
{
    return pin >= 0 && pin < PIN_COUNT && mask >> pin & 1;
}

static unsigned driven_pins(const struct sim_adapter *adapter)
{
    return adapter->outputs & ~(adapter->open_drain & adapter->levels);
}

static bool drives(const struct sim_adapter *adapter, int pin)
{
    return has_pin(driven_pins(adapter), pin);
}

bool sim_pins_level(const struct sim_adapter *adapter, int pin)
{
    return pin == EPD_PIN_NONE || has_pin(drives(adapter, pin) ? adapter->levels : PULL_UPS, pin);
}

/* A pull-up is too weak to work a supply switch. */
static bool switches_on(const struct sim_adapter *adapter, int pin)
{
    return drives(adapter, pin) && sim_pins_level(adapter, pin);
}

bool sim_pins_vpp(const struct sim_adapter *adapter)
{
    return adapter->vpp_always_on || switches_on(adapter, adapter->wiring.vpp);
}

static bool is_joined(const struct sim_adapter *adapter)
{
    return !adapter->wiring.has_tout && !sim_has_fault(adapter->context, SIM_SDA_UNWIRED);
}

/* The module's clock then comes from D1, and its data line is on D0. */
static bool is_crossed(const struct sim_adapter *adapter)
{
    return sim_has_fault(adapter->context, SIM_SWAP_CLK_DIN);
}

/* The level that the adapter puts on SDA, or SIM_NOTHING. */
static int host_sda(const struct sim_adapter *adapter)
{
    if (drives(adapter, EPD_PIN_SDA))
        return adapter->levels >> EPD_PIN_SDA & 1;
    if (drives(adapter, EPD_PIN_SDA_IN) && is_joined(adapter))
        return adapter->levels >> EPD_PIN_SDA_IN & 1;
    return SIM_NOTHING;
}

static bool has_own_select(const struct sim_module *second)
{
    return second && second->glass.pairing == EPD_PAIR_BY_CS2;
}

/* Of two chips on one select, the second is taken to stay silent. */
static int answer_of_chips(const struct sim_adapter *adapter)
{
    const int first = adapter->module ? sim_serial_output(adapter->module) : SIM_NOTHING;
    const int second =
        has_own_select(adapter->second) ? sim_serial_output(adapter->second) : SIM_NOTHING;
    if (first != SIM_NOTHING && second != SIM_NOTHING)
        sim_violate(adapter->context, "both controllers drive SDA");
    return first == SIM_NOTHING ? second : first;
}

/* The level that the panel puts on SDA or else on TOUT1, or SIM_NOTHING. */
static int panel_output(struct sim_adapter *adapter, bool of_tout)
{
    struct sim_context *context = adapter->context;
    const bool uses_tout = adapter->module && sim_chip_has(adapter->module, SIM_ANSWERS_ON_TOUT);
    const int level =
        uses_tout == of_tout && !is_crossed(adapter) ? answer_of_chips(adapter) : SIM_NOTHING;
    if (level == SIM_NOTHING || !sim_has_fault(context, SIM_FLIP_BITS))
        return level;
    return level ^ (sim_noise(context) % (uint32_t)context->faults.value[SIM_FLIP_BITS] == 0);
}

static bool sda_level(struct sim_adapter *adapter, int from_host)
{
    if (sim_has_fault(adapter->context, SIM_SDA_LOW))
        return false;
    if (sim_has_fault(adapter->context, SIM_SDA_HIGH))
        return true;
    return (from_host == SIM_NOTHING ? panel_output(adapter, false) : from_host) != 0;
}

static bool data_in_level(struct sim_adapter *adapter)
{
    if (adapter->wiring.has_tout && !drives(adapter, EPD_PIN_SDA_IN) &&
        !sim_has_fault(adapter->context, SIM_SDA_UNWIRED))
        return panel_output(adapter, true) != 0;
    if (!is_joined(adapter) || drives(adapter, EPD_PIN_SDA_IN))
        return sim_pins_level(adapter, EPD_PIN_SDA_IN);
    return sda_level(adapter, host_sda(adapter));
}

/* In a pair, the second chip's BUSY is left open (SSD1680, pin description). */
static bool busy_level(struct sim_adapter *adapter)
{
    const struct sim_context *context = adapter->context;
    const int level = adapter->module ? sim_module_sample_busy(adapter->module) : SIM_NOTHING;
    if (sim_has_fault(context, SIM_BUSY_HIGH) || sim_has_fault(context, SIM_BUSY_LOW))
        return sim_has_fault(context, SIM_BUSY_HIGH);
    if (level == SIM_NOTHING || drives(adapter, adapter->wiring.busy))
        return sim_pins_level(adapter, adapter->wiring.busy);
    return level != sim_has_fault(context, SIM_BUSY_INVERTED);
}

uint8_t sim_pins_sample(struct sim_adapter *adapter, int first)
{
    unsigned byte = 0;
    for (int bit = 7; bit >= 0; bit--) {
        const int pin = first + bit;
        const bool level = pin == adapter->wiring.busy ? busy_level(adapter)
                           : pin == EPD_PIN_SDA        ? sda_level(adapter, host_sda(adapter))
                           : pin == EPD_PIN_SDA_IN     ? data_in_level(adapter)
                                                       : sim_pins_level(adapter, pin);
        byte |= (unsigned)level << bit;
    }
    return (uint8_t)byte;
}

static bool is_selected(const struct sim_module *module)
{
    return module && !module->lines.cs && sim_module_is_powered(module);
}

static unsigned selected_chips(const struct sim_adapter *adapter)
{
    return (is_selected(adapter->module) ? EPD_FIRST_CHIP : 0U) |
           (is_selected(adapter->second) ? EPD_SECOND_CHIP : 0U);
}

bool sim_pins_select_panel(const struct sim_adapter *adapter)
{
    return selected_chips(adapter) && drives(adapter, EPD_PIN_SCK);
}

static void clock_panel(struct sim_adapter *adapter, unsigned chips)
{
    const int from_host =
        is_crossed(adapter) ? sim_pins_level(adapter, EPD_PIN_SCK) : host_sda(adapter);
    /* The controller ignores its input while it answers, so a released line counts as high. Written
     * as a conditional, this makes GCC 12.2 at -O2 drop the comparison below. */
    const bool level = sda_level(adapter, from_host != 0);
    adapter->bits_to_panel++;
    if (chips & EPD_FIRST_CHIP)
        sim_serial_clock(adapter->module, level, from_host != SIM_NOTHING);
    if (chips & EPD_SECOND_CHIP) {
        sim_serial_clock(adapter->second, level, from_host != SIM_NOTHING);
        sim_pair_share_supply(adapter->module, adapter->second);
    }
}

/* Returns whether the change is a clock edge for this module. */
static bool update_module(const struct sim_adapter *adapter, struct sim_module *module, int cs_pin)
{
    const struct epd_wiring *wiring = &adapter->wiring;
    const struct sim_lines lines = {
        .supply =
            !sim_has_fault(adapter->context, SIM_NEEDS_PWR) || switches_on(adapter, wiring->pwr),
        .vpp = sim_pins_vpp(adapter),
        .rst = sim_pins_level(adapter, wiring->rst),
        .cs = sim_pins_level(adapter, cs_pin),
        .dc = sim_pins_level(adapter, wiring->dc),
        .sck = sim_pins_level(adapter, is_crossed(adapter) ? EPD_PIN_SDA : EPD_PIN_SCK),
    };
    sim_module_set_power_lines(module, lines);
    /* An edge that comes together with a change of CS clocks nothing. */
    const bool clocks = is_selected(module) && !lines.cs && lines.sck && !module->lines.sck;
    sim_serial_set_lines(module, lines);
    return clocks;
}

void sim_pins_update(struct sim_adapter *adapter)
{
    const struct epd_wiring *wiring = &adapter->wiring;
    if (!adapter->module)
        return;
    if (drives(adapter, wiring->busy))
        sim_violate(adapter->context, "both sides drive BUSY");
    unsigned clocked = update_module(adapter, adapter->module, wiring->cs) ? EPD_FIRST_CHIP : 0;
    if (adapter->second &&
        update_module(adapter, adapter->second,
                      has_own_select(adapter->second) ? wiring->cs2 : wiring->cs))
        clocked |= EPD_SECOND_CHIP;
    if (clocked)
        clock_panel(adapter, clocked);
}

static void put_data_out(struct sim_adapter *adapter, bool bit)
{
    adapter->levels = (adapter->levels & ~(1U << EPD_PIN_SDA)) | (unsigned)bit << EPD_PIN_SDA;
}

static void check_spi_mode(struct sim_adapter *adapter, const struct sim_bit_timing *timing)
{
    const char *mistake = NULL;
    if (adapter->module->lines.sck)
        mistake = "SCK idles high";
    else if (timing->writes && timing->writes_on_rise)
        mistake = "SDA changes on the rising edge";
    else if (timing->reads && timing->reads_on_fall)
        mistake = "SDA is sampled on the falling edge";
    else if (drives(adapter, EPD_PIN_SDA) && drives(adapter, EPD_PIN_SDA_IN) && is_joined(adapter))
        mistake = "D2 is an output";
    if (mistake)
        sim_violate(adapter->context, "not SPI mode 0: %s", mistake);
}

/* Whatever changes at the very edge where it is sampled loses the race: the controller gets the
 * bit before, and the adapter the bit after. */
bool sim_pins_shift(struct sim_adapter *adapter, const struct sim_bit_timing *timing, bool bit)
{
    const bool idles_high = adapter->levels >> EPD_PIN_SCK & 1;
    const bool is_late = timing->writes_on_rise || idles_high;
    bool read = false;
    if (timing->writes && !is_late)
        put_data_out(adapter, bit);
    adapter->context->now += timing->period / 2;
    if (timing->reads && !timing->reads_on_fall)
        read = data_in_level(adapter);
    const unsigned chips = selected_chips(adapter);
    if (is_crossed(adapter)) {
        sim_pins_update(adapter);
    } else if (chips && drives(adapter, EPD_PIN_SCK)) {
        if ((chips & EPD_FIRST_CHIP ? adapter->module : adapter->second)->serial.bit_count == 0)
            check_spi_mode(adapter, timing);
        clock_panel(adapter, chips);
    }
    if (timing->writes && is_late)
        put_data_out(adapter, bit);
    adapter->context->now += timing->period - timing->period / 2;
    if (timing->reads && timing->reads_on_fall)
        read = data_in_level(adapter);
    return adapter->loopback ? adapter->levels >> EPD_PIN_SDA & 1 : read;
}
