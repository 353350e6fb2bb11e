/* Chooses the transport that a device's name asks for. */
#include "transport.h"

#include "epd/link.h"

const char *epd_device_why_no_burns(const char *device)
{
    return epd_device_spi_node(device)
               ? "epdctl does not burn through spidev, where it can neither switch VPP nor trust a "
                 "read-back; use an FT232H"
               : NULL;
}

enum epd_status epd_transport_open(const struct epd_setup *setup, const struct epd_glass *glass,
                                   struct epd_transport *transport, struct epd_error *err)
{
    const bool needs_cs2 = glass && glass->pairing == EPD_PAIR_BY_CS2;
    *transport = (struct epd_transport){ .wiring = setup->wiring,
                                         .why_no_burns = epd_device_why_no_burns(setup->device) };
    if (epd_device_spi_node(setup->device))
        return epd_spidev_open(setup, needs_cs2, transport, err);
    if (needs_cs2 && setup->wiring.cs2 <= 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this panel has two chip selects; give the second a free pin, as in "
                        "--pins cs2=C2");
    /* With any other panel, something else may be wired to that pin. */
    if (!needs_cs2)
        transport->wiring.cs2 = EPD_PIN_NONE;
    struct epd_link link;
    EPD_TRY(epd_link_open(setup, glass, &link, err));
    return epd_mpsse_open(&link, transport, err);
}

enum epd_status epd_transport_close(struct epd_transport *transport, struct epd_error *err)
{
    return transport->ops ? transport->ops->close(transport->ctx, err) : EPD_OK;
}
