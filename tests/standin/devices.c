/* Contexts, enumeration and descriptors. */
#include "standin.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VENDOR_FTDI = 0x0403, STRING_MAKER = 1, STRING_PRODUCT, STRING_SERIAL };

struct libusb_context {
    char unused;
};

static const struct model {
    uint16_t product, release;
    const char *name;
} models[] = {
    { 0x6014, 0x0900, "Single RS232-HS" },
    { 0x6010, 0x0700, "Dual RS232-HS" },
    { 0x6011, 0x0800, "Quad RS232-HS" },
    { PRODUCT_FT232R, 0x0600, "FT232R USB UART" },
};

static const struct model *model_of(const struct libusb_device *adapter)
{
    size_t i = 0;
    while (i + 1 < EPD_COUNT(models) && models[i].product != adapter->product)
        i++;
    return &models[i];
}

int libusb_init(libusb_context **ctx)
{
    static struct libusb_context only;
    standin_configure();
    standin.contexts++;
    if (ctx)
        *ctx = &only;
    return LIBUSB_SUCCESS;
}

void libusb_exit(libusb_context *ctx)
{
    (void)ctx;
    standin.contexts--;
}

libusb_device *libusb_ref_device(libusb_device *dev)
{
    standin.references++;
    return dev;
}

void libusb_unref_device(libusb_device *dev)
{
    standin.references -= dev != NULL;
}

ssize_t libusb_get_device_list(libusb_context *ctx, libusb_device ***list)
{
    (void)ctx;
    *list = calloc(standin.adapter_count + 1, sizeof(libusb_device *));
    if (!*list)
        return LIBUSB_ERROR_NO_MEM;
    standin.device_lists++;
    ssize_t count = 0;
    for (size_t i = 0; i < standin.adapter_count; i++)
        if (!standin.adapters[i].unplugged)
            (*list)[count++] = libusb_ref_device(&standin.adapters[i]);
    return count;
}

void libusb_free_device_list(libusb_device **list, int unref_devices)
{
    if (!list)
        return;
    for (size_t i = 0; unref_devices && list[i]; i++)
        libusb_unref_device(list[i]);
    standin.device_lists--;
    free(list);
}

uint8_t libusb_get_bus_number(libusb_device *dev)
{
    return dev->bus;
}

uint8_t libusb_get_device_address(libusb_device *dev)
{
    return dev->address;
}

uint8_t libusb_get_port_number(libusb_device *dev)
{
    return dev->ports[dev->port_count - 1];
}

int libusb_get_port_numbers(libusb_device *dev, uint8_t *port_numbers, int port_numbers_len)
{
    if (port_numbers_len < dev->port_count)
        return LIBUSB_ERROR_OVERFLOW;
    memcpy(port_numbers, dev->ports, (size_t)dev->port_count);
    return dev->port_count;
}

int libusb_get_device_speed(libusb_device *dev)
{
    return dev->product == PRODUCT_FT232R ? LIBUSB_SPEED_FULL : LIBUSB_SPEED_HIGH;
}

int libusb_get_device_descriptor(libusb_device *dev, struct libusb_device_descriptor *desc)
{
    *desc = (struct libusb_device_descriptor){
        .bLength = LIBUSB_DT_DEVICE_SIZE,
        .bDescriptorType = LIBUSB_DT_DEVICE,
        .bcdUSB = 0x0200,
        .bMaxPacketSize0 = 64,
        .idVendor = VENDOR_FTDI,
        .idProduct = dev->product,
        .bcdDevice = model_of(dev)->release,
        .iManufacturer = STRING_MAKER,
        .iProduct = STRING_PRODUCT,
        .iSerialNumber = dev->serial ? STRING_SERIAL : 0,
        .bNumConfigurations = 1,
    };
    return LIBUSB_SUCCESS;
}

int libusb_get_config_descriptor(libusb_device *dev, uint8_t config_index,
                                 struct libusb_config_descriptor **config)
{
    static const struct libusb_endpoint_descriptor endpoints[] = {
        { .bLength = LIBUSB_DT_ENDPOINT_SIZE,
          .bDescriptorType = LIBUSB_DT_ENDPOINT,
          .bEndpointAddress = ENDPOINT_IN,
          .bmAttributes = LIBUSB_TRANSFER_TYPE_BULK,
          .wMaxPacketSize = PACKET_SIZE },
        { .bLength = LIBUSB_DT_ENDPOINT_SIZE,
          .bDescriptorType = LIBUSB_DT_ENDPOINT,
          .bEndpointAddress = ENDPOINT_OUT,
          .bmAttributes = LIBUSB_TRANSFER_TYPE_BULK,
          .wMaxPacketSize = PACKET_SIZE },
    };
    static const struct libusb_interface_descriptor setting = {
        .bLength = LIBUSB_DT_INTERFACE_SIZE,
        .bDescriptorType = LIBUSB_DT_INTERFACE,
        .bNumEndpoints = EPD_COUNT(endpoints),
        .bInterfaceClass = LIBUSB_CLASS_VENDOR_SPEC,
        .endpoint = endpoints,
    };
    static const struct libusb_interface interface = { &setting, 1 };
    static struct libusb_config_descriptor only = {
        .bLength = LIBUSB_DT_CONFIG_SIZE,
        .bDescriptorType = LIBUSB_DT_CONFIG,
        .bNumInterfaces = 1,
        .bConfigurationValue = 1,
        .interface = &interface,
    };
    (void)dev;
    if (config_index != 0)
        return LIBUSB_ERROR_NOT_FOUND;
    standin.descriptors++;
    *config = &only;
    return LIBUSB_SUCCESS;
}

void libusb_free_config_descriptor(struct libusb_config_descriptor *config)
{
    standin.descriptors -= config != NULL;
}

const char *standin_string(const struct libusb_device *adapter, unsigned index)
{
    switch (index) {
    case STRING_MAKER:
        return "FTDI";
    case STRING_PRODUCT:
        return model_of(adapter)->name;
    default:
        return index == STRING_SERIAL ? adapter->serial : NULL;
    }
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *dev_handle, uint8_t desc_index,
                                       unsigned char *data, int length)
{
    const char *text = standin_string(dev_handle->device, desc_index);
    if (desc_index == 0 || length < 1)
        return LIBUSB_ERROR_INVALID_PARAM;
    if (dev_handle->device->unplugged)
        return LIBUSB_ERROR_NO_DEVICE;
    if (!text)
        return LIBUSB_ERROR_PIPE;
    snprintf((char *)data, (size_t)length, "%s", text);
    return (int)strlen((char *)data);
}
