/* Pictures in turn, with the panel at rest in between: once, in a loop, or as a file changes. */
#ifndef EPD_SLIDESHOW_H
#define EPD_SLIDESHOW_H

#include "epd/update.h"

#include <sys/stat.h>

enum epd_slide_kind {
    EPD_SLIDE_FIXED,  /* made by the caller */
    EPD_SLIDE_PIPE,   /* its frames are shown as they arrive */
    EPD_SLIDE_FILE,   /* read again when it or a layer has changed */
    EPD_SLIDE_FOLDER, /* its pictures are read one at a time, when their turn comes */
};

/* The state of a picture's file and of its layers' files. A missing one is zeroed. */
struct epd_slide_version {
    struct stat picture, layers[EPD_INK_COUNT];
};

/* The owner closes it. */
struct epd_slide {
    const char *name;
    enum epd_slide_kind kind;
    struct epd_picture picture;
    struct epd_slide_version version; /* when it was last read */
    struct epd_reel pipe;
};

enum epd_repeat { EPD_PLAY_ONCE, EPD_PLAY_LOOP, EPD_PLAY_WATCH };

struct epd_slideshow {
    const struct epd_model *model;
    const struct epd_watcher *watcher;
    struct epd_update update; /* for every picture; `previous` is for the first refresh only */
    struct epd_picture_options options;
    struct epd_slide *slides; /* a watch has one */
    size_t count;
    enum epd_repeat repeat;
    bool shuffles;          /* the slides, and the pictures of each folder, in every round */
    unsigned refresh_limit; /* the show ends after so many; 0 for none */
    uint64_t interval_us;
    uint64_t pipe_interval_us; /* between the frames of one pipe */
    /* A failure ends the show. It fills in the error that was given to epd_slideshow_play. */
    enum epd_status (*on_shown)(void *ctx, const char *name, const struct epd_update *update,
                                const struct epd_outcome *outcome);
    /* The panel is at rest, and a wait begins. */
    void (*on_pause)(void *ctx);
    void *ctx;
};

/* Finds, without an adapter, what would make the show refuse this picture. */
enum epd_status epd_slideshow_check(const struct epd_slideshow *show,
                                    const struct epd_picture *picture, struct epd_error *err);
/* Fills the slide from the file or folder that it names, and checks it. A folder needs one good
 * picture; a watched file need not be there yet. */
enum epd_status epd_slide_open(const struct epd_slideshow *show, struct epd_slide *slide,
                               struct epd_error *err);
void epd_slide_close(struct epd_slide *slide);
/* Ends at a signal or at a failure of the panel or the adapter, with the panel at rest. A file that
 * cannot be read by now is a warning. */
enum epd_status epd_slideshow_play(struct epd_session *session, const struct epd_slideshow *show,
                                   struct epd_error *err);

#endif
