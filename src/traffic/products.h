/* The writers behind epd_study_write, and the lines that two of them share. */
#ifndef EPD_TRAFFIC_PRODUCTS_H
#define EPD_TRAFFIC_PRODUCTS_H

#include "ram_packing.h"

/* script_text.c */
void epd_write_script(const struct epd_study *study, const char *source, struct epd_buffer *out);
/* A wait, with "idle" for its level where that is what it means. No line end follows. */
void epd_write_wait(const struct epd_study *study, const struct epd_step *wait,
                    struct epd_buffer *out);

/* picture.c */
enum epd_status epd_write_picture(const struct epd_study *study, struct epd_buffer *out,
                                  struct epd_error *err);

/* draft.c */
enum epd_status epd_write_draft(const struct epd_study *study, const char *source, const char *path,
                                struct epd_buffer *out, struct epd_error *err);

/* draft_steps.c. Writes [init] and [mode full], with these names. */
enum epd_status epd_write_draft_steps(const struct epd_study *study,
                                      const struct epd_ram_packing *packing,
                                      const struct epd_registers *registers, struct epd_buffer *out,
                                      struct epd_error *err);

#endif
