/* A session on the simulator, and descriptors written in place. */
#ifndef EPD_TESTS_RIG_H
#define EPD_TESTS_RIG_H

#include "epd/sim.h"
#include "epd/update.h"

#include <criterion/criterion.h>
#include <string.h>

struct rig {
    struct epd_model *model;
    struct epd_setup setup;
    struct epd_watcher watcher;
    struct epd_session session;
    struct epd_error error;
};

/* Both fail the test if the descriptor is refused. `faults` may be NULL. */
struct epd_model *rig_model(const char *text);
void rig_up(struct rig *rig, const char *descriptor_text, bool three_wire, const char *faults);
void rig_down(struct rig *rig);

enum epd_status rig_try_model(const void *content, size_t size, struct epd_model **model,
                              struct epd_error *err);

#define EXPECT_TEXT(text, part) \
    cr_expect_not_null(strstr((text), (part)), "no \"%s\" in: %s", (part), (text))

#endif
