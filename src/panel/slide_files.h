/* The files behind a slideshow, which other programs may change at any time. */
#ifndef EPD_PANEL_SLIDE_FILES_H
#define EPD_PANEL_SLIDE_FILES_H

#include "epd/slideshow.h"

/* As the files are now. */
struct epd_slide_version epd_slide_version(const struct epd_slideshow *show,
                                           const struct epd_slide *slide);
bool epd_slide_has_changed(const struct epd_slideshow *show, const struct epd_slide *slide,
                           const struct epd_slide_version *since);

/* Reads and checks the reel's next frame. The caller frees it, after a failure too. */
enum epd_status epd_slide_read_frame(const struct epd_slideshow *show, struct epd_reel *reel,
                                     struct epd_picture *picture, struct epd_error *err);
/* Reads the slide's file anew. After a failure the slide keeps the picture that it had. */
enum epd_status epd_slide_reload(const struct epd_slideshow *show, struct epd_slide *slide,
                                 struct epd_error *err);

#endif
