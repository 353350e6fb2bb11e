/* A descriptor while it is read: the model, and what only its checks need. */
#ifndef EPD_PANEL_DESCRIPTOR_DRAFT_H
#define EPD_PANEL_DESCRIPTOR_DRAFT_H

#include "epd/model.h"

struct epd_range_section {
    double coldest, warmest;
    struct epd_line heading;
    struct epd_sequence sequence;
};

struct epd_draft {
    struct epd_model *model;
    const struct epd_line *line; /* the one being read */
    bool is_own_file, has_busy_level, has_burns, mirror_x, mirror_y;
    unsigned ram_width;
    struct epd_line ram_width_line, feature_lines[EPD_FEATURE_COUNT];
    unsigned plane_inks[EPD_MAX_NAMED_PLANES]; /* bits, by ink: those that have a code */
    /* The heading of each section and mode, in the last file that has one. */
    struct epd_line section_lines[EPD_MAX_SECTIONS], mode_lines[EPD_MODE_COUNT];
    struct epd_sequence mode_sequences[EPD_MODE_COUNT];
    size_t range_counts[EPD_MODE_COUNT];
    struct epd_range_section ranges[EPD_MODE_COUNT][EPD_MAX_RANGES];
};

/* A section that the program runs by itself, without a `do`. */
struct epd_standard_section {
    const char *name, *if_missing; /* NULL: it may be left out */
    struct epd_script *script;
};

enum { EPD_STANDARD_SECTION_COUNT = 4 };

struct epd_standard_section epd_standard_section(const struct epd_model *model, size_t index);

/* Takes one line from above the first section. */
enum epd_status epd_draft_set(struct epd_draft *draft, const char *text, struct epd_error *err);
/* Once all files are read: checks the settings together and parses the sections. */
enum epd_status epd_draft_finish(struct epd_draft *draft, struct epd_error *err);

/* The same for a controller file, whose sections wait for a panel. */
enum epd_status epd_draft_finish_controller(struct epd_draft *draft, struct epd_error *err);

/* Each takes the value of the setting that it is named after. */
typedef enum epd_status epd_setter(struct epd_draft *draft, const char *value,
                                   struct epd_error *err);
epd_setter epd_draft_set_title, epd_draft_set_source, epd_draft_set_alias, epd_draft_set_part,
    epd_draft_set_board, epd_draft_set_see_also, epd_draft_set_tell, epd_draft_set_inches,
    epd_draft_set_chip_alias;
epd_setter epd_draft_set_inks, epd_draft_set_ink_color, epd_draft_set_plane;
epd_setter epd_draft_set_size, epd_draft_set_ram_width, epd_draft_set_mirror,
    epd_draft_set_glass_flip, epd_draft_set_glass_source, epd_draft_set_glass_gate,
    epd_draft_set_glass_rows, epd_draft_set_pair, epd_draft_set_stored_gray, epd_draft_set_rated,
    epd_draft_set_full_every, epd_draft_set_contrast, epd_draft_set_timeout, epd_draft_set_typical,
    epd_draft_set_stored_narrow, epd_draft_set_glass_loop;
epd_setter epd_draft_set_chip, epd_draft_set_family, epd_draft_set_busy,
    epd_draft_set_busy_when_off, epd_draft_set_busy_rise, epd_draft_set_write_clock,
    epd_draft_set_read_clock, epd_draft_set_fastest_clock, epd_draft_set_shortest_reset,
    epd_draft_set_burst, epd_draft_set_burn, epd_draft_set_unverified_burn,
    epd_draft_set_answers_on, epd_draft_set_can, epd_draft_set_cannot, epd_draft_set_vcom_scale,
    epd_draft_set_sensor_step, epd_draft_set_host_temp, epd_draft_set_lut_layout,
    epd_draft_set_lut_from, epd_draft_set_otp_map, epd_draft_set_register, epd_draft_set_field,
    epd_draft_set_legal;

/* ranges.c. Takes the "full 0..10" of a [waveform] heading on the current line. */
enum epd_status epd_draft_add_range(struct epd_draft *draft, const char *cursor,
                                    struct epd_range_section **section, struct epd_error *err);
/* Forgets those of an ancestor, which were made for what the current file replaces. */
void epd_draft_drop_inherited_ranges(struct epd_draft *draft, enum epd_mode_kind kind);
/* Once the mode is parsed, or known to be missing. */
enum epd_status epd_draft_parse_ranges(struct epd_draft *draft, enum epd_mode_kind kind,
                                       struct epd_error *err);

/* Fills in the layout of a parsed mode from the planes that it sends. */
enum epd_status epd_draft_lay_out(const struct epd_draft *draft, enum epd_mode_kind kind,
                                  struct epd_error *err);

#endif
