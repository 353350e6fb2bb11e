/* A panel as its descriptor states it: epdctl-panel(5). Failures are EPD_ERR_INPUT. */
#ifndef EPD_MODEL_H
#define EPD_MODEL_H

#include "epd/chip.h"
#include "epd/digest.h"
#include "epd/file.h"

enum {
    EPD_DESCRIPTOR_FORMAT = 1,
    EPD_MAX_DESCRIPTOR_BYTES = 256 << 10,
    EPD_MAX_DESCRIPTOR_DEPTH = 32,
    EPD_MAX_PANEL_SIDE = 4096,
    EPD_MAX_SECTIONS = 64,
    EPD_MAX_NAMED_PLANES = 24,
    EPD_MAX_ALIASES = 8,
    EPD_PANEL_NAME_SIZE = 256,
};

enum epd_mode_kind {
    EPD_MODE_FULL,
    EPD_MODE_FAST,
    EPD_MODE_PARTIAL,
    EPD_MODE_GRAY4,
    EPD_MODE_COUNT,
};

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_mode_names[];
extern const char *const epd_pairing_names[], *const epd_row_order_names[];
static inline bool epd_mode_is_quick(enum epd_mode_kind kind)
{
    return kind == EPD_MODE_FAST || kind == EPD_MODE_PARTIAL;
}
/* Accepts "grey4" too. */
enum epd_status epd_mode_parse(const char *text, enum epd_mode_kind *kind, struct epd_error *err);

enum { EPD_MAX_RANGES = 32 };

struct epd_mode {
    struct epd_script script; /* from after the reset; empty if the panel lacks the mode */
    struct epd_layout layout;
    struct epd_refresh_time time;
    size_t range_count;
    struct epd_ranged_lut *ranges; /* from the coldest, without gaps; they replace its own tables */
    bool is_rated;                 /* apart from the panel */
    double coldest, warmest;
};

/* The waveform for a temperature, or NULL if the mode has no ranges. Outside all of them, it takes
 * the nearest and warns. */
const struct epd_ranged_lut *epd_mode_find_range(const struct epd_mode *mode, double celsius,
                                                 const struct epd_watcher *watcher);

enum { EPD_MAX_NOTES = 24 };

/* The values of a setting that may stand on several lines. */
struct epd_notes {
    size_t count;
    const char *items[EPD_MAX_NOTES];
};

/* What helps a person to find a panel. Only `inches` and `chip_aliases` are inherited. */
struct epd_packaging {
    double inches;            /* 0: not stated */
    const char *chip_aliases; /* words, or NULL */
    const char *tell;         /* what sets it apart from others with its part number, or NULL */
    struct epd_notes parts, boards, relatives;
};

struct epd_model {
    char name[EPD_PANEL_NAME_SIZE];
    const char *title, *source;
    size_t alias_count;
    struct epd_word aliases[EPD_MAX_ALIASES];
    struct epd_packaging packaging;
    struct epd_chip chip;
    struct epd_glass glass;
    struct epd_mode modes[EPD_MODE_COUNT];
    bool is_rated;
    double coldest, warmest;
    unsigned full_every; /* quick refreshes between full ones; 0: any number */
    /* For a user's script; it has no planes. */
    struct epd_vocabulary vocabulary;

    /* What the members above borrow from. The first file is the panel's own. Each is followed by
     * its film, if it names one, and then by its parent. */
    size_t file_count, plane_count;
    struct epd_text files[2 * EPD_MAX_DESCRIPTOR_DEPTH];
    struct epd_sequence sections[EPD_MAX_SECTIONS];
    struct epd_plane planes[EPD_MAX_NAMED_PLANES];
};

/* Takes a name, an alias, a part or product number or a path, and checks the whole descriptor. */
enum epd_status epd_model_load(const char *name, struct epd_model **model, struct epd_error *err);
/* The same from a file's content; `path` is where its relative names start. */
enum epd_status epd_model_parse(const char *path, const struct epd_buffer *content,
                                struct epd_model **parsed, struct epd_error *err);
/* A controller file, by its name or path. The model has its settings, but no glass and no steps. */
enum epd_status epd_controller_file_load(const char *name, struct epd_model **model,
                                         struct epd_error *err);
/* Accepts NULL. */
void epd_model_free(struct epd_model *model);

bool epd_model_has_mode(const struct epd_model *model, enum epd_mode_kind kind);
/* EPD_ERR_UNSUPPORTED, listing the modes that it has. */
enum epd_status epd_model_require_mode(const struct epd_model *model, enum epd_mode_kind kind,
                                       struct epd_error *err);
/* The VCOM that a mode sets, at EPD_ROOM_CELSIUS if it has ranges. False if it sets none. */
bool epd_mode_vcom(const struct epd_model *model, enum epd_mode_kind kind, uint8_t *code);
/* The longest deadline that it gives anything. */
unsigned epd_model_longest_ms(const struct epd_model *model);
/* The first step of any mode or standard sequence that burns OTP, or NULL. */
const struct epd_step *epd_model_find_burn(const struct epd_model *model);
/* As epd_chip_warn_of_steps, for every mode and standard sequence. */
void epd_model_warn_of_steps(const struct epd_model *model, const struct epd_watcher *watcher);
/* The heading of a section in the panel's own file that nothing names, or NULL. */
const struct epd_line *epd_model_find_unused_section(const struct epd_model *model);
/* Of its settings and bytes, inherited ones too; comments and line endings do not count. */
struct epd_digest epd_model_digest(const struct epd_model *model);

/* The descriptors that can be named, sorted, without those that an earlier folder hides. */
struct epd_catalogue {
    size_t count;
    char **paths;
};

enum epd_status epd_catalogue_list(struct epd_catalogue *catalogue, struct epd_error *err);
enum epd_status epd_catalogue_list_controllers(struct epd_catalogue *catalogue,
                                               struct epd_error *err);
void epd_catalogue_free(struct epd_catalogue *catalogue);
/* A `part` line may have the wildcards of file names. Case, blanks and hyphens do not count. */
bool epd_part_fits(const char *part, const char *typed);
/* Without its stars, as it is shown. */
struct epd_word epd_part_number(const char *part);
struct epd_word epd_part_squeeze(const char *text);
/* Fills EPD_PANEL_NAME_SIZE bytes with the name that a descriptor's path gives it. */
void epd_panel_name(const char *path, char *name);

#endif
