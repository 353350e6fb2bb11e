/* One use of a panel, from opening the adapter to leaving the panel at rest. */
#ifndef EPD_SESSION_H
#define EPD_SESSION_H

#include "epd/controller.h"
#include "epd/model.h"

/* Starts zeroed, and must not move while open. */
struct epd_session {
    const struct epd_model *model;
    const struct epd_setup *setup;
    struct epd_transport transport;
    struct epd_controller controller;
    struct epd_stream trace;
    char last_frame_path[EPD_PATH_SIZE]; /* empty where nothing is remembered */
    bool is_marked;                      /* the memory says that the panel is being driven */
};

/* Borrows its arguments. Sends the panel nothing, unless a killed run may have left it powered.
 * Without a model only the runner can be used. Close the session after a failure too. */
enum epd_status epd_session_open(struct epd_session *session, const struct epd_setup *setup,
                                 const struct epd_model *model, const struct epd_watcher *watcher,
                                 struct epd_error *err);
/* Readies an open session for its next command. An awake chip keeps its state. */
void epd_session_hand_over(struct epd_session *session, const struct epd_watcher *watcher);
/* Call before anything that may change the glass or must not be cut short by the next run. */
void epd_session_forget_frame(struct epd_session *session);
/* Powers down, or stands by if the controller `stays_awake`. Returns `status` unless that is
 * EPD_OK: the first error is the one reported. */
enum epd_status epd_session_rest(struct epd_session *session, enum epd_status status,
                                 struct epd_error *err);
/* Writes the trace and releases the adapter, with the same rule for `status`. */
enum epd_status epd_session_close(struct epd_session *session, enum epd_status status,
                                  struct epd_error *err);

#endif
