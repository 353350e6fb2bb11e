/* Whatever is accepted must play back, and give a script that reads as the same number of steps. */
#include "fuzz.h"

#include "epd/traffic.h"

static bool load(const uint8_t *data, size_t size, struct epd_capture *capture)
{
    char path[32];
    const int fd = as_file(data, size, path);
    struct epd_error err = { "" };
    const enum epd_status status =
        epd_capture_load(path, &(struct epd_capture_options){ 0 }, capture, &err);
    close(fd);
    return is_accepted(status, &err);
}

static void check_script(const struct epd_study *study, const struct epd_buffer *text)
{
    struct epd_capture again;
    if (!load(text->bytes, text->size, &again) ||
        again.script.count != study->capture->script.count)
        abort();
    epd_capture_free(&again);
}

static void write_products(const struct epd_study *study)
{
    for (size_t product = 0; epd_product_names[product]; product++) {
        struct epd_buffer out = { 0 };
        struct epd_error err = { "" };
        const enum epd_status status =
            epd_study_write(study, (enum epd_product)product, "capture", "draft.panel", &out, &err);
        if (is_accepted(status, &err) && product == EPD_PRODUCT_SCRIPT)
            check_script(study, &out);
        epd_buffer_free(&out);
    }
}

static void play(const struct epd_capture *capture)
{
    enum { MOST_REFRESHES = 4 };
    struct epd_playback *playback = epd_playback_open(&capture->script, &capture->dialect, 0, 0);
    const struct epd_refresh *refresh;
    for (size_t i = 1; playback && i <= MOST_REFRESHES; i++)
        if (epd_playback_seek(playback, i, NULL, &refresh, NULL) != EPD_OK)
            abort();
    epd_playback_close(playback);
    json_t *violations = json_array();
    if (epd_violations_find(capture, NULL, false, violations, NULL) != EPD_OK)
        abort();
    json_decref(violations);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The search of the catalogue takes a hundred times as long as the rest. */
    enum { ONE_STUDY_IN = 64, MOST_BYTES_SENT = 1 << 16 };
    struct epd_capture capture;
    struct epd_study study = { 0 };
    struct epd_error err = { "" };
    size_t sum = 0, sent = 0;
    for (size_t i = 0; i < size; i++)
        sum += data[i];
    const bool is_loaded = load(data, size, &capture);
    for (size_t i = 0; i < capture.script.count; i++)
        sent += capture.script.steps[i].data.size;
    if (is_loaded && sent < MOST_BYTES_SENT) {
        play(&capture);
        if (sum % ONE_STUDY_IN == 0 &&
            is_accepted(epd_study_open(&capture, &(struct epd_study_options){ 0 }, &study, &err),
                        &err))
            write_products(&study);
    }
    epd_study_close(&study);
    epd_capture_free(&capture);
    return 0;
}
