/* Takes the C library's calls that are meant for the Pi's nodes, and passes the others on. */
#undef _FORTIFY_SOURCE
#include "pi.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))
#define REAL(function) (__extension__(__typeof__(&(function))) dlsym(RTLD_NEXT, #function))

enum { PATH_SIZE = 4096 };

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *redirect(const char *path, char *redirected)
{
    if (!starts_with(path, "/dev/spidev") && !starts_with(path, "/dev/gpiochip") &&
        !starts_with(path, "/sys/module/spidev/") && strcmp(path, "/dev") != 0)
        return path;
    standin_configure();
    if (!pi.adapter)
        return path;
    snprintf(redirected, PATH_SIZE, "%s%s", pi.root, path);
    return redirected;
}

EXPORTED int open(const char *file, int oflag, ...)
{
    char redirected[PATH_SIZE];
    va_list rest;
    va_start(rest, oflag);
    const mode_t mode = oflag & (O_CREAT | O_TMPFILE) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    file = redirect(file, redirected);
    for (size_t i = 0; file == redirected && i < json_array_size(pi.denied); i++) {
        if (strcmp(basename(file), json_string_value(json_array_get(pi.denied, i))) == 0) {
            errno = EACCES;
            return -1;
        }
    }
    return REAL(open)(file, oflag, mode);
}

EXPORTED int scandir(const char *dir, struct dirent ***namelist,
                     int (*selector)(const struct dirent *),
                     int (*cmp)(const struct dirent **, const struct dirent **))
{
    char redirected[PATH_SIZE];
    return REAL(scandir)(redirect(dir, redirected), namelist, selector, cmp);
}

/* The last part of the path that `fd` was opened by, or "" without a Pi. */
static const char *name_of(int fd, char *path)
{
    char link[32];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    const ssize_t size = pi.adapter ? readlink(link, path, PATH_SIZE - 1) : 0;
    path[size > 0 ? size : 0] = '\0';
    return basename(path);
}

EXPORTED int ioctl(int fd, unsigned long request, ...)
{
    char path[PATH_SIZE];
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    const char *name = name_of(fd, path);
    const bool is_spi = starts_with(name, "spidev0."), is_chip = starts_with(name, "gpiochip");
    if (!is_spi && !is_chip && !starts_with(name, "memfd:gpio-lines"))
        return REAL(ioctl)(fd, request, argument);
    pi_boot();
    const int result = is_spi    ? pi_spi_ioctl(name[strlen("spidev0.")] == '1', request, argument)
                       : is_chip ? pi_chip_ioctl(name, request, argument)
                                 : pi_lines_ioctl(request, argument);
    if (result < 0)
        errno = -result;
    return result < 0 ? -1 : result;
}

EXPORTED int close(int fd)
{
    char path[PATH_SIZE];
    if (starts_with(name_of(fd, path), "memfd:gpio-lines"))
        pi_release_lines();
    return REAL(close)(fd);
}
