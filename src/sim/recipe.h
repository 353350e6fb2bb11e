/* The waveforms that a simulated module leaves the factory with. They are invented: every table
 * spends as long pushing one way as the other. */
#ifndef SIM_RECIPE_H
#define SIM_RECIPE_H

#include "ink.h"

enum { SIM_RECIPE_HZ = 50, SIM_RECIPE_STAGES = 4 };

enum sim_recipe_kind {
    SIM_RECIPE_FULL,
    SIM_RECIPE_FAST,
    SIM_RECIPE_PARTIAL,
    SIM_RECIPE_THREE_INKS, /* table 0 is black, 1 white, 2 and 3 the third ink */
};

/* Two phases, repeated. A level byte has the first in bits 7:6 and the second in bits 5:4. */
struct sim_stage {
    uint8_t levels[SIM_SOURCE_TABLES];
    uint8_t frames[2];
    uint8_t runs;
};

struct sim_recipe {
    size_t stage_count;
    struct sim_stage stages[SIM_RECIPE_STAGES];
};

/* For a range that ends at `celsius`. The weak level must be a third of the full one. */
struct sim_recipe sim_recipe_for(enum sim_recipe_kind kind, int celsius);

#endif
