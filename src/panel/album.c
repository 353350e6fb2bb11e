#include "album.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

static size_t random_below(size_t limit)
{
    size_t number = 0;
    while (getrandom(&number, sizeof number, 0) < 0 && errno == EINTR)
        continue;
    return number % limit;
}

static void swap(uint8_t *items, size_t size, size_t one, size_t other)
{
    for (size_t i = 0; i < size; i++) {
        const uint8_t byte = items[one * size + i];
        items[one * size + i] = items[other * size + i];
        items[other * size + i] = byte;
    }
}

void epd_shuffle(void *items, size_t count, size_t size, size_t not_first)
{
    for (size_t i = 0; i + 1 < count; i++) {
        size_t chosen;
        do {
            chosen = i + random_below(count - i);
        } while (i == 0 && chosen == not_first);
        swap(items, size, i, chosen);
    }
}

/* Hidden files are other programs' drafts and thumbnails. */
static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static bool is_picture(const struct dirent *entry)
{
    static const char *const extensions[] = {
        ".png",  ".jpg",  ".jpeg", ".jfif", ".webp", ".gif",  ".bmp",
        ".heic", ".heif", ".hif",  ".avif", ".tif",  ".tiff", ".svg",
        ".pdf",  ".pbm",  ".pgm",  ".ppm",  ".pnm",  ".xbm",  ".bin",
    };
    for (size_t i = 0; i < EPD_COUNT(extensions); i++)
        if (epd_path_has_extension(entry->d_name, extensions[i]))
            return entry->d_type != DT_DIR;
    return false;
}

/* The other files come first, so that they are named at once. */
static int in_order(const struct dirent **one, const struct dirent **other)
{
    const int by_kind = is_picture(*one) - is_picture(*other);
    return by_kind ? by_kind : versionsort(one, other);
}

enum epd_status epd_album_open(struct epd_album *album, const char *folder, struct epd_error *err)
{
    *album = (struct epd_album){ .folder = folder };
    album->count = scandir(folder, &album->entries, is_visible, in_order);
    if (album->count < 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot read the folder %s: %s; check the name and permissions", folder,
                        strerror(errno));
    if (!album->count || !is_picture(album->entries[album->count - 1]))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the folder %s has no pictures; add files with names such as NAME.png or "
                        "NAME.jpg",
                        folder);
    return EPD_OK;
}

static bool find_path(struct epd_album *album, int index)
{
    const char *slash = album->folder[strlen(album->folder) - 1] == '/' ? "" : "/";
    return epd_path_format(album->path, NULL, "%s%s%s", album->folder, slash,
                           album->entries[index]->d_name) == EPD_OK;
}

void epd_album_shuffle(struct epd_album *album, const char *latest)
{
    int first = 0;
    while (first < album->count && !is_picture(album->entries[first]))
        first++;
    int shown = first;
    while (shown < album->count && !(find_path(album, shown) && strcmp(album->path, latest) == 0))
        shown++;
    if (first < album->count)
        epd_shuffle(album->entries + first, (size_t)(album->count - first), sizeof(struct dirent *),
                    (size_t)(shown - first));
}

bool epd_album_next(struct epd_album *album)
{
    epd_frame_free(&album->slide.picture.frame);
    album->slide = (struct epd_slide){ .name = album->path, .kind = EPD_SLIDE_FILE };
    while (album->next < album->count)
        if (find_path(album, album->next++))
            return true;
    return false;
}

enum epd_status epd_album_check_name(const struct epd_album *album, struct epd_error *err)
{
    const struct dirent *entry = album->entries[album->next - 1];
    if (is_picture(entry))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT, "%s %s", album->path,
                    entry->d_type == DT_DIR ? "is a folder inside the folder"
                                            : "does not have the extension of a picture");
}

void epd_album_close(struct epd_album *album)
{
    epd_frame_free(&album->slide.picture.frame);
    for (int i = 0; i < album->count; i++)
        free(album->entries[i]);
    free(album->entries);
}
