/* From names to descriptor files. Each `path` is EPD_PATH_SIZE bytes. */
#ifndef EPD_PANEL_DESCRIPTOR_LOOKUP_H
#define EPD_PANEL_DESCRIPTOR_LOOKUP_H

#include "epd/model.h"

#define EPD_PANEL_EXTENSION ".panel"
#define EPD_CONTROLLER_EXTENSION ".controller"

/* Appends the folders in the order of search. In a walk through them, NULL is the start and the
 * end. */
void epd_folders_list(struct epd_buffer *folders);
const char *epd_folders_next(const struct epd_buffer *folders, const char *folder);
/* The first file of that name in them. */
bool epd_folders_find(const char *name, const char *extension, char *path);

/* By an alias, a part or product number, or the name in another letter case. */
enum epd_status epd_lookup_loosely(const char *name, char *path, struct epd_error *err);
enum epd_status epd_lookup_panel(const char *name, char *path, struct epd_error *err);
enum epd_status epd_lookup_controller(const char *name, char *path, struct epd_error *err);
/* Passes over the files that the model has where another has that name, so that a user's descriptor
 * can build on the shipped one that it hides. */
enum epd_status epd_lookup_parent(const char *name, const struct epd_text *child,
                                  const struct epd_model *model, char *path, struct epd_error *err);
enum epd_status epd_lookup_film(const char *name, const struct epd_text *child, char *path,
                                struct epd_error *err);

#endif
