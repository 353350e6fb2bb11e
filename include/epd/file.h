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
/* Fails as a later replacement would, so that a bad name is found before the panel is touched. */
enum epd_status epd_file_check_writable(const char *path, struct epd_error *err);
bool epd_file_exists(const char *path);
/* Whether it is a regular file with a zero byte near its start, as pictures have. */
bool epd_file_is_binary(const char *path);

/* Creates the folder and its missing parents. */
enum epd_status epd_folder_create(const char *path, struct epd_error *err);

/* Formats into EPD_PATH_SIZE bytes, refusing a result that does not fit. */
enum epd_status epd_path_format(char *path, struct epd_error *err, const char *format, ...)
    EPD_PRINTF(3, 4);
/* Fills EPD_PATH_SIZE bytes with the folder that holds `path`. */
void epd_path_folder(const char *path, char *folder);
const char *epd_path_name(const char *path);
/* Whether both lead to one regular file, or would once it is written. */
bool epd_path_same_file(const char *one, const char *other);
/* `extension` includes its dot; letter case is ignored. */
bool epd_path_has_extension(const char *path, const char *extension);

#endif
