#include "rig.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const panels[] = { "winstar-waa0213a2", "dke-depg0213bn", "waveshare-2in13-v1",
                                      "waveshare-2in13d", "waveshare-1in54b-v1" };

/* Returns what went wrong with a random picture in that mode, or "". */
static const char *try_mode(struct rig *rig, enum epd_mode_kind mode, struct epd_last_frame *memory)
{
    static unsigned seed = 1;
    const struct epd_layout *layout = &rig->model->modes[mode].layout;
    const size_t size = (size_t)layout->width * layout->height;
    struct epd_picture picture = { 0 };
    cr_assert_eq(epd_frame_create(&picture.frame, layout->width, layout->height, 0, NULL), EPD_OK);
    for (size_t i = 0; i < size; i++)
        picture.frame.inks[i] = layout->palette.inks[rand_r(&seed) / 16 % layout->palette.count];

    struct epd_outcome outcome;
    const struct epd_update update = { .mode = mode, .picture = &picture };
    const enum epd_status status =
        epd_update_run(&rig->session, &update, memory, &outcome, &rig->error);
    const bool is_equal =
        memcmp(epd_sim_glass(rig->session.transport.sim)->inks, picture.frame.inks, size) == 0;
    epd_frame_free(&picture.frame);
    const struct epd_sim_report report = epd_sim_report(rig->session.transport.sim);
    cr_expect(!report.high_voltage_on && report.reset_high, "%s is not at rest", rig->model->title);
    return status != EPD_OK         ? rig->error.message
           : report.violation_count ? report.violations[0]
           : !is_equal              ? "the glass differs"
           : !report.asleep         ? "the panel is awake"
           : outcome.mode != mode   ? outcome.reason
                                    : "";
}

static void expect_outcome(const char *panel, const char *changes, bool three_wire,
                           const char *problem)
{
    char text[512];
    struct rig rig;
    struct epd_last_frame memory = { 0 };
    snprintf(text, sizeof text, "format 1\ninherit %s\n%s", panel, changes);
    rig_up(&rig, text, three_wire, NULL);
    for (enum epd_mode_kind mode = 0; mode < (*problem ? 1 : EPD_MODE_COUNT); mode++) {
        const char *found =
            epd_model_has_mode(rig.model, mode) ? try_mode(&rig, mode, &memory) : "";
        cr_expect(*problem ? strstr(found, problem) != NULL : !*found, "%s, %s, %d wires: \"%s\"",
                  panel, epd_mode_names[mode], three_wire ? 3 : 4, found);
    }
    epd_frame_free(&memory.frame);
    rig_down(&rig);
}

Test(show, a_random_picture_reaches_the_glass_of_each_panel_in_each_mode_and_wiring)
{
    for (size_t i = 0; i < EPD_COUNT(panels); i++) {
        expect_outcome(panels[i], "", false, "");
        expect_outcome(panels[i], "", true, "");
    }
}

Test(show, a_wrong_polarity_spoils_the_picture)
{
    for (size_t i = 0; i < 4; i++)
        expect_outcome(panels[i], "plane bw black=1 white=0", false, "differs");
    expect_outcome(panels[4], "plane red black=0 white=0 red=1", false, "differs");
}

Test(show, a_wrong_busy_level_is_a_failure)
{
    for (size_t i = 0; i < EPD_COUNT(panels); i++)
        expect_outcome(panels[i], i < 3 ? "busy low" : "busy high", false, "BUSY");
}

Test(show, a_wrong_mirror_spoils_the_picture)
{
    for (size_t i = 0; i < EPD_COUNT(panels); i++)
        expect_outcome(panels[i], "mirror x", false, "differs");
}

#define DKE_INIT "[init]\ncmd 01 f9 00 00\ncmd 11 03\ncmd 45 00 00 f9 00\ncmd 18 80\n"

/* Drivers reach the DKE's source 8 either by command 21 or by a window from byte 1. */
Test(show, either_offset_recipe_works_but_not_both_and_not_neither)
{
    static const char window[] = "[home]\ncmd 4e 01\ncmd 4f 00 00\n" DKE_INIT "cmd 44 01 10\n";
    char both[256];
    snprintf(both, sizeof both, "%scmd 21 00 80\n", window);
    expect_outcome("dke-depg0213bn", window, false, "");
    expect_outcome("dke-depg0213bn", both, false, "differs");
    expect_outcome("dke-depg0213bn", DKE_INIT "cmd 44 00 0f\n", false, "differs");
}

Test(show, a_clock_over_the_chips_limit_is_a_violation)
{
    expect_outcome("waveshare-2in13-v1", "write-clock 5MHz", false, "clock");
}

Test(show, a_burning_step_is_refused_below_the_command_line_too)
{
    struct rig rig;
    struct epd_last_frame memory = { 0 };
    rig_up(&rig, "format 1\ninherit dke-depg0213bn\n[home]\ncmd 36\n", false, NULL);
    EXPECT_TEXT(try_mode(&rig, EPD_MODE_FULL, &memory), "no burn was confirmed");
    cr_expect_eq(epd_sim_report(rig.session.transport.sim).violation_count, 0);
    rig_down(&rig);
}
