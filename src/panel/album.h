/* Goes through the files of a folder by name, with 9 before 10, or in random order. */
#ifndef EPD_PANEL_ALBUM_H
#define EPD_PANEL_ALBUM_H

#include "epd/slideshow.h"

#include <dirent.h>

struct epd_album {
    const char *folder;
    struct dirent **entries;
    int count, next;
    char path[EPD_PATH_SIZE];
    struct epd_slide slide; /* the current one, not read yet */
};

/* Refuses a folder without pictures. Close the album after a failure too. */
enum epd_status epd_album_open(struct epd_album *album, const char *folder, struct epd_error *err);
/* The file at the path `latest`, which was just shown, will not come first. */
void epd_album_shuffle(struct epd_album *album, const char *latest);
/* Frees the current slide's picture, and returns false at the end. */
bool epd_album_next(struct epd_album *album);
/* Fails if the current file's name says that it is no picture. */
enum epd_status epd_album_check_name(const struct epd_album *album, struct epd_error *err);
void epd_album_close(struct epd_album *album);

/* Puts the items in random order. The one at `not_first`, if any, lands behind another. */
void epd_shuffle(void *items, size_t count, size_t size, size_t not_first);

#endif
