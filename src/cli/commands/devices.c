#include "cli/command_table.h"
#include "cli/output.h"

static void report(struct cli *cli, const struct epd_adapter *adapter)
{
    cli_add(cli, "devices",
            json_pack("{so ss ss so sb ss sb}", "device", json_sprintf("port:%s", adapter->port),
                      "chip", adapter->chip, "port", adapter->port, "serial",
                      epd_json_text(*adapter->serial ? adapter->serial : NULL), "accessible",
                      adapter->accessible, "usb_id", adapter->usb_id, "custom_id",
                      adapter->has_custom_id));
    const char *no_serial = adapter->accessible ? "(none)" : "(no permission)";
    cli_say(cli, "port:%-13s %-8s %s%s%s", adapter->port, adapter->chip,
            *adapter->serial ? adapter->serial : no_serial,
            adapter->has_custom_id ? "  custom ID usb:" : "",
            adapter->has_custom_id ? adapter->usb_id : "");
    if (!adapter->accessible) {
        struct epd_error remedy;
        epd_adapter_explain_access(adapter, &remedy);
        epd_warn(&cli->watcher, "an adapter may not be opened; %s", remedy.message);
    }
}

/* Under a key of their own: scripts take each of "devices" for an adapter that needs no --hat. */
static void report_node(struct cli *cli, const struct epd_spi_device *node)
{
    cli_add(
        cli, "spi_nodes",
        json_pack("{so sb}", "device", epd_json_text(node->name), "accessible", node->accessible));
    cli_say(cli, "%-18s %-8s %s", node->name, "spidev",
            node->accessible ? "(none)" : "(no permission)");
    if (!node->accessible)
        epd_warn(&cli->watcher, "%s", node->why_not.message);
}

enum epd_status cmd_devices(struct cli *cli)
{
    static struct epd_adapters adapters;
    static struct epd_spi_devices nodes;
    epd_adapters_list(&adapters);
    epd_spi_devices_list(&nodes);
    cli_set(cli, "spi_nodes", json_array());
    cli_set(cli, "devices", json_array());
    if (adapters.count || nodes.count)
        cli_tell(cli, "%-18s %-8s %s", "DEVICE", "CHIP", "SERIAL");
    else
        cli_tell(cli, "No FT232H, FT2232H or FT4232H is attached; -d sim needs none.\n"
                      "For a Raspberry Pi's HAT, turn SPI on and reboot.");
    for (size_t i = 0; i < adapters.count; i++)
        report(cli, &adapters.items[i]);
    for (size_t i = 0; i < nodes.count; i++)
        report_node(cli, &nodes.items[i]);
    return EPD_OK;
}
