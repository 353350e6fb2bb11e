#include "rig.h"

enum epd_status rig_try_model(const void *content, size_t size, struct epd_model **model,
                              struct epd_error *err)
{
    const struct epd_buffer buffer = { .bytes = (uint8_t *)content, .size = size };
    return epd_model_parse("mine.panel", &buffer, model, err);
}

struct epd_model *rig_model(const char *text)
{
    struct epd_model *model = NULL;
    struct epd_error err = { "" };
    cr_assert_eq(rig_try_model(text, strlen(text), &model, &err), EPD_OK, "%s", err.message);
    return model;
}

void rig_up(struct rig *rig, const char *descriptor_text, bool three_wire, const char *faults)
{
    *rig = (struct rig){ .model = rig_model(descriptor_text),
                         .setup = { .device = "sim", .faults = faults } };
    cr_assert_eq(epd_wiring_parse(NULL, three_wire, &rig->setup.wiring, NULL), EPD_OK);
    cr_assert_eq(
        epd_session_open(&rig->session, &rig->setup, rig->model, &rig->watcher, &rig->error),
        EPD_OK, "%s", rig->error.message);
}

void rig_down(struct rig *rig)
{
    cr_expect_eq(epd_session_close(&rig->session, EPD_OK, NULL), EPD_OK);
    epd_model_free(rig->model);
}
