#ifndef EPD_DIGEST_H
#define EPD_DIGEST_H

#include <stddef.h>

/* SHA-256 in lower-case hex. */
struct epd_digest {
    char hex[65];
};

struct epd_digest epd_digest_of(const void *bytes, size_t size);

#endif
