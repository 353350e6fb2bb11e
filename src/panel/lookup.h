/* From names to descriptor files. Each `path` is EPD_PATH_SIZE bytes. */
#ifndef EPD_PANEL_LOOKUP_H
#define EPD_PANEL_LOOKUP_H

#include "epd/model.h"

enum epd_status epd_lookup_panel(const char *name, char *path, struct epd_error *err);
/* Passes over `child` itself where another file has that name, so that a user's descriptor can
 * build on the shipped one that it hides. */
enum epd_status epd_lookup_parent(const char *name, const char *child, char *path,
                                  struct epd_error *err);
bool epd_is_same_file(const char *one, const char *other);

#endif
