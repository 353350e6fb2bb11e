#include "unit_news.h"

#include "epd/burn.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

/* A whole test sends less than a socket holds, so a stalled station never keeps a booster on. */
static void send_news(json_t *news)
{
    struct epd_buffer line = { 0 };
    epd_json_append(&line, news, JSON_COMPACT);
    for (size_t sent = 0; !line.failed && sent < line.size;) {
        const ssize_t size = write(STDOUT_FILENO, line.bytes + sent, line.size - sent);
        if (size < 0 && errno != EINTR)
            break;
        sent += size > 0 ? (size_t)size : 0;
    }
    epd_buffer_free(&line);
    json_decref(news);
}

static void send_step(void *ctx, const char *name, size_t index, size_t count)
{
    (void)ctx;
    send_news(json_pack("{ss si si}", "step", name, "done", (int)index, "of", (int)count));
}

static enum epd_status consent(void *ctx, const struct epd_burn *burn)
{
    struct epd_buffer caveat = { 0 };
    (void)ctx;
    epd_burn_explain_overrides(burn, &caveat);
    send_news(json_pack("{ss}", "burns", epd_buffer_text(&caveat)));
    epd_buffer_free(&caveat);
    return EPD_OK;
}

static void send_calibration(void *ctx, json_t *calibration)
{
    (void)ctx;
    send_news(json_pack("{sO}", "calibration", calibration));
}

static enum epd_status ask_look(void *ctx, enum epd_look *answer, struct epd_error *err)
{
    const struct epd_watcher *watcher = ctx;
    uint8_t byte = 0;
    ssize_t size = -1;
    send_news(json_pack("{sb}", "asks", true));
    while (size < 0 && !epd_should_stop(watcher)) {
        size = read(STDIN_FILENO, &byte, 1);
        size = size < 0 && errno != EINTR ? 0 : size;
    }
    *answer = byte;
    if (size == 1)
        return EPD_OK;
    if (epd_should_stop(watcher))
        return epd_fail(err, EPD_ERR_STOPPED, "a signal came before the operator's verdict");
    return epd_fail(err, EPD_ERR_INPUT,
                    "the input ended before the operator's verdict; test the unit again");
}

struct epd_test_hooks epd_station_unit_hooks(const struct epd_watcher *watcher)
{
    return (struct epd_test_hooks){ .ctx = (void *)watcher,
                                    .on_step = send_step,
                                    .confirm_burn = consent,
                                    .on_calibration = send_calibration,
                                    .ask_look = ask_look };
}

void epd_station_send_result(enum epd_status status, const struct epd_error *err, json_t *result)
{
    send_news(json_pack("{si so sO}", "status", (int)status, "message",
                        epd_json_text(status == EPD_OK ? "" : err->message), "result", result));
}

bool epd_unit_news_take(const char *line, struct epd_fixture *fixture, struct epd_unit_end *end,
                        struct epd_error *caveat)
{
    json_t *news = json_loads(line, 0, NULL), *result;
    const char *text;
    int done, count, status;
    if (json_unpack(news, "{ss si si}", "step", &text, "done", &done, "of", &count) == 0) {
        snprintf(fixture->step, sizeof fixture->step, "%s", text);
        fixture->steps_done = (size_t)done;
        fixture->step_count = (size_t)count;
    } else if (json_unpack(news, "{so}", "calibration", &result) == 0) {
        json_decref(fixture->calibration);
        fixture->calibration = json_incref(result);
    } else if (json_unpack(news, "{ss}", "burns", &text) == 0) {
        epd_error_set(caveat, "%s", text);
    } else if (json_unpack(news, "{si ss so}", "status", &status, "message", &text, "result",
                           &result) == 0) {
        *end = (struct epd_unit_end){ true, (enum epd_status)status, json_incref(result) };
        epd_error_set(&fixture->message, "%s", text);
    }
    const bool asks = json_object_get(news, "asks");
    json_decref(news);
    return asks;
}
