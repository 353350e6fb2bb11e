/* The facts that tell one controller from its relatives. */
#ifndef SIM_CHIPS_H
#define SIM_CHIPS_H

#include "ssd16xx/traits.h"
#include "uc81xx/traits.h"

#include "epd/wiring.h"

enum sim_feature {
    SIM_READS = 1 << 0,           /* answers on SDA */
    SIM_SWAPS_RAMS = 1 << 1,      /* the old and new RAM trade places at each refresh */
    SIM_ANSWERS_ON_TOUT = 1 << 2, /* a pin of its own, and only with the status */
    /* In 4-wire mode it ignores D/C, and takes the first byte after CS falls as the opcode. */
    SIM_OPCODE_FOLLOWS_CS = 1 << 8,
};

struct sim_chip {
    const char *name;
    const struct sim_family *family;
    unsigned sources, gates;
    unsigned write_hz, read_hz;
    unsigned x_bytes, y_bytes; /* of a coordinate in a command */
    unsigned pixel_bits;       /* in the first RAM; the second has one */
    unsigned features;

    int vcom_zero_mv, vcom_step_mv; /* magnitudes: code n means -(zero + n * step) */
    struct ssd_traits ssd;
    struct uc_traits uc;
};

extern const struct sim_family sim_ssd_family, sim_uc_family;
/* Each is ended by a NULL name. */
extern const struct sim_chip sim_ssd_chips[], sim_uc_chips[], sim_four_ink_chips[];

enum epd_status sim_chip_find(const char *name, const struct sim_chip **chip,
                              struct epd_error *err);

/* Finds the chip, and checks that the glass fits it. */
enum epd_status sim_chip_for_glass(const struct epd_glass *glass, const struct sim_chip **chip,
                                   struct epd_error *err);

#endif
