/* Chooses the transport that a device's name asks for. */
#include "transport.h"

#include "epd/link.h"

enum epd_status epd_transport_open(const struct epd_setup *setup, const struct epd_glass *glass,
                                   struct epd_transport *transport, struct epd_error *err)
{
    struct epd_link link;
    EPD_TRY(epd_link_open(setup, glass, &link, err));
    return epd_mpsse_open(&link, transport, err);
}

enum epd_status epd_transport_close(struct epd_transport *transport, struct epd_error *err)
{
    return transport->ops ? transport->ops->close(transport->ctx, err) : EPD_OK;
}
