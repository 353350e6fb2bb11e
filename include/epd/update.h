/* Puts a picture on the glass, from reset to sleep. */
#ifndef EPD_UPDATE_H
#define EPD_UPDATE_H

#include "epd/image.h"
#include "epd/session.h"

enum { EPD_FULL_EVERY_AS_DESCRIBED = -1 };
/* No working panel refreshes this many times faster than is typical for it. */
enum { EPD_IMPLAUSIBLE_SPEEDUP = 4 };

/* Pictures are in the layout of `mode`. `previous` and `serial` may be NULL. */
struct epd_update {
    enum epd_mode_kind mode;
    const struct epd_picture *picture, *previous;
    bool is_patch; /* laid on the last frame at x, y */
    unsigned x, y;
    int patch_rotation; /* EPD_ROTATE_AUTO: as the last picture was turned */
    int full_every;
    bool if_changed;    /* leave the panel alone if the glass has this frame */
    bool wants_celsius; /* wherever it can be read, even if that takes a step of its own */
    struct epd_tuning tuning;
    unsigned timeout_ms; /* the user's, or 0 */
    const char *serial;
};

/* What is on the glass, as far as the host knows. Starts zeroed; free its frame. */
struct epd_last_frame {
    bool is_loaded;
    struct epd_frame frame; /* empty if unknown */
    const char *why_unknown;
    unsigned rotation, quick_count;
    bool is_gray;
    int cs_pin; /* tells apart panels that share an adapter */
};

struct epd_outcome {
    bool is_skipped; /* nothing was sent, and the rest is zero */
    enum epd_mode_kind mode;
    const char *reason; /* why it is not the mode that was asked for, or NULL */
    bool was_due;       /* that reason is only the routine of `full_every` */
    unsigned refresh_ms;
    bool is_too_short; /* for the glass to have changed */
    bool has_celsius;
    double celsius;
    const struct epd_ranged_lut *range; /* the one that ran, if the mode has ranges */
};

/* For a panel that takes its temperature from the host: whether a quick mode is rated for it, and
 * the warnings that it was assumed or is outside the film's range. */
bool epd_mode_suits_told_temperature(const struct epd_model *model, enum epd_mode_kind kind,
                                     const struct epd_tuning *tuning);
void epd_warn_of_told_temperature(const struct epd_model *model, const struct epd_tuning *tuning,
                                  const struct epd_watcher *watcher);
/* How long the refresh takes with that tuning. */
struct epd_refresh_time epd_mode_time(const struct epd_mode *mode, const struct epd_tuning *tuning);
/* Needs no adapter. Fills `script` with the steps of one refresh: the pictures in their place (or
 * unsent, with a NULL `next`), and the tuning applied. A mode with ranges gets the waveform for the
 * tuning's temperature, or for EPD_ROOM_CELSIUS. The caller frees the script, also on failure. */
enum epd_status epd_mode_build_steps(const struct epd_chip *chip, const struct epd_mode *mode,
                                     const struct epd_tuning *tuning, const struct epd_frame *old,
                                     const struct epd_frame *next,
                                     const struct epd_watcher *watcher, struct epd_script *script,
                                     struct epd_error *err);

/* Finds, without an adapter, what would make epd_update_run refuse. */
enum epd_status epd_update_check(const struct epd_model *model, const struct epd_update *update,
                                 const struct epd_watcher *watcher, struct epd_error *err);
/* Leaves the panel at rest, also after a failure. Pass the same `last` to all updates of a
 * session. */
enum epd_status epd_update_run(struct epd_session *session, const struct epd_update *update,
                               struct epd_last_frame *last, struct epd_outcome *outcome,
                               struct epd_error *err);

#endif
