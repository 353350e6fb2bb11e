#include "epd/digest.h"

#include <sha2.h>

struct epd_digest epd_digest_of(const void *bytes, size_t size)
{
    struct epd_digest digest;
    SHA256Data(size ? bytes : "", size, digest.hex);
    return digest;
}
