/* Whole files in and out, and the paths to them. Failures are EPD_ERR_INPUT. */
#ifndef EPD_FILE_H
#define EPD_FILE_H

#include "epd/buffer.h"

enum { EPD_PATH_SIZE = 4096 };

/* Appends the file to `content`; "-" is stdin. A file longer than `limit` bytes is refused. */
enum epd_status epd_file_read(const char *path, size_t limit, struct epd_buffer *content,
                              struct epd_error *err);

/* Replaces the file atomically, through a symbolic link too. A pipe or a device is written to. */
enum epd_status epd_file_replace(const char *path, const struct epd_buffer *content,
                                 struct epd_error *err);
/* The same, and on the disk before it returns: for what cannot be made again. */
enum epd_status epd_file_replace_durably(const char *path, const struct epd_buffer *content,
                                         struct epd_error *err);
/* Durable too, and keeps an earlier file of that name as PATH.1, the next as PATH.2, and so on. */
enum epd_status epd_file_replace_keeping(const char *path, const struct epd_buffer *content,
                                         struct epd_error *err);
/* Only moves the earlier file aside. One behind a symbolic link is emptied. */
enum epd_status epd_file_set_aside(const char *path, struct epd_error *err);
/* Gives a file that root has just made to the owner of its folder, as under "sudo -E". Replacing a
 * file and creating a folder do so by themselves. */
void epd_file_adopt(int fd, const char *path);
/* Fails as a later replacement would, so that a bad name is found before the panel is touched. */
enum epd_status epd_file_check_writable(const char *path, struct epd_error *err);
bool epd_file_exists(const char *path);
/* Whether it is a regular file with a zero byte near its start, as pictures have. */
bool epd_file_is_binary(const char *path);

/* Creates the folder and its missing parents. */
enum epd_status epd_folder_create(const char *path, struct epd_error *err);
/* Brings the names of new files in it onto the disk, where the file system can. */
void epd_folder_sync(const char *folder);

/* A file that may grow large. Start it zeroed but for `path`, append to `pending`, and drain often.
 */
struct epd_stream {
    const char *path;
    struct epd_buffer pending;
    bool has_spool;
    int spool, cause;
};

/* A failure is kept for the close. */
void epd_stream_drain(struct epd_stream *stream);
/* Replaces the file, unless nothing was appended, and frees the stream. */
enum epd_status epd_stream_close(struct epd_stream *stream, struct epd_error *err);

/* Fills EPD_PATH_SIZE bytes with an XDG base folder: the variable's `value` if that is an absolute
 * path, or else the place below $HOME. Returns false if there is neither. */
bool epd_path_xdg(const char *value, const char *below_home, char *path);
/* The same for `name` in epdctl's folder of settings. */
bool epd_path_in_config(const char *name, char *path);
/* Formats into EPD_PATH_SIZE bytes, refusing a result that does not fit. */
enum epd_status epd_path_format(char *path, struct epd_error *err, const char *format, ...)
    EPD_PRINTF(3, 4);
/* Fills EPD_PATH_SIZE bytes with the folder that holds `path`. */
void epd_path_folder(const char *path, char *folder);
const char *epd_path_name(const char *path);
/* For messages about an input: "-" is "standard input". */
const char *epd_path_shown(const char *path);
/* Whether both lead to one regular file, or would once it is written. */
bool epd_path_same_file(const char *one, const char *other);
/* `extension` includes its dot; letter case is ignored. */
bool epd_path_has_extension(const char *path, const char *extension);

#endif
