/* Finds, lists and opens the nodes in /dev. */
#include "epd/text.h"
#include "spidev.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_BUFSIZ = 4096, LARGEST_BUFSIZ = 4 << 20 };

static bool read_numbers(const char *text, struct epd_spi_node *node)
{
    char bus[6], select[4], extra;
    if (sscanf(text, "%5[0-9].%3[0-9]%c", bus, select, &extra) != 2)
        return false;
    node->bus = (int)strtol(bus, NULL, 10);
    node->select = (int)strtol(select, NULL, 10);
    snprintf(node->name, sizeof node->name, "spidev:%d.%d", node->bus, node->select);
    return true;
}

enum epd_status epd_spi_node_find(const char *spec, struct epd_spi_node *node,
                                  struct epd_error *err)
{
    *node = (struct epd_spi_node){ .bus = -1, .select = -1 };
    if (read_numbers(spec, node))
        return epd_path_format(node->path, err, "/dev/spidev%d.%d", node->bus, node->select);
    if (!strchr(spec, '/'))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"spidev:%.100s\" names no SPI node; write spidev:0.0, or a path as in "
                        "spidev:/dev/spidev0.0",
                        spec);
    /* All spellings of a node share a name, and so a saved frame. */
    if (!realpath(spec, node->path))
        EPD_TRY(epd_path_format(node->path, err, "%s", spec));
    const char *numbers = epd_text_after(epd_path_name(node->path), "spidev");
    if (!numbers || !read_numbers(numbers, node))
        snprintf(node->name, sizeof node->name, "spidev:%.300s", node->path);
    return EPD_OK;
}

enum epd_status epd_node_open(const char *path, const char *group, int *fd, struct epd_error *err)
{
    *fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (*fd >= 0)
        return EPD_OK;
    const int cause = errno;
    if (cause == EACCES || cause == EPERM)
        epd_error_set(err,
                      "no permission to open %.200s; join its group, on a Raspberry Pi with "
                      "\"sudo usermod -aG %s $USER\", and log in again",
                      path, group);
    else
        epd_error_set(err, "cannot open %.200s: %s; check the path", path, strerror(cause));
    errno = cause;
    return EPD_ERR_ADAPTER;
}

bool epd_nodes_visit(const char *prefix, bool (*visit)(void *ctx, const char *path), void *ctx)
{
    struct dirent **entries = NULL;
    const int count = scandir("/dev", &entries, NULL, versionsort);
    bool is_done = false;
    for (int i = 0; i < count; i++) {
        char path[EPD_PATH_SIZE];
        snprintf(path, sizeof path, "/dev/%s", entries[i]->d_name);
        if (!is_done && strncmp(entries[i]->d_name, prefix, strlen(prefix)) == 0)
            is_done = visit(ctx, path);
        free(entries[i]);
    }
    free((void *)entries);
    return is_done;
}

static bool add_to_list(void *ctx, const char *path)
{
    struct epd_spi_devices *list = ctx;
    struct epd_spi_device *device = &list->items[list->count];
    struct epd_spi_node node;
    int fd;
    if (epd_spi_node_find(path, &node, NULL) != EPD_OK)
        return false;
    *device = (struct epd_spi_device){ 0 };
    memcpy(device->name, node.name, sizeof device->name);
    device->accessible = epd_node_open(path, "spi", &fd, &device->why_not) == EPD_OK;
    if (device->accessible)
        close(fd);
    return ++list->count == EPD_COUNT(list->items);
}

void epd_spi_devices_list(struct epd_spi_devices *list)
{
    list->count = 0;
    epd_nodes_visit("spidev", add_to_list, list);
}

static enum epd_status fail_missing(const struct epd_spi_node *node, struct epd_error *err)
{
    struct epd_spi_devices others;
    epd_spi_devices_list(&others);
    if (others.count)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "there is no %.200s; use a node that \"epdctl devices\" lists, such as %s",
                        node->path, others.items->name);
    return epd_fail(err, EPD_ERR_ADAPTER,
                    "there is no %.200s, so SPI is not enabled; on a Raspberry Pi, add "
                    "dtparam=spi=on to /boot/firmware/config.txt and reboot",
                    node->path);
}

enum epd_status epd_spi_node_open(const struct epd_spi_node *node, int *fd, struct epd_error *err)
{
    uint32_t mode;
    if (epd_node_open(node->path, "spi", fd, err) != EPD_OK)
        return errno == ENOENT && node->bus >= 0 ? fail_missing(node, err) : EPD_ERR_ADAPTER;
    if (ioctl(*fd, SPI_IOC_RD_MODE32, &mode) < 0)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "%.200s is not a spidev node; \"epdctl devices\" lists those", node->path);
    if (flock(*fd, LOCK_EX | LOCK_NB) != 0)
        return epd_fail(err, EPD_ERR_ADAPTER,
                        "%s is in use by another program, such as another epdctl; wait for that "
                        "to end",
                        node->name);
    return EPD_OK;
}

size_t epd_spi_message_limit(void)
{
    char text[16] = "";
    const int fd = open("/sys/module/spidev/parameters/bufsiz", O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return USUAL_BUFSIZ;
    const size_t limit = read(fd, text, sizeof text - 1) > 0 ? strtoul(text, NULL, 10) : 0;
    close(fd);
    return !limit ? USUAL_BUFSIZ : limit < LARGEST_BUFSIZ ? limit : LARGEST_BUFSIZ;
}
