/* Waveform tables: their bytes, their files and their meaning. */
#ifndef EPD_LUT_H
#define EPD_LUT_H

#include "epd/digest.h"
#include "epd/script.h"

enum { EPD_LUT_FORMAT = 1, EPD_LUT_MAX_TABLES = 13, EPD_LUT_TABLE_BYTES = 260 };

struct epd_lut_table {
    uint8_t opcode;
    size_t size;
    uint8_t bytes[EPD_LUT_TABLE_BYTES];
};

struct epd_lut_layout;

/* The tables proper, and any settings that belong with them: voltages, frame rate, VCOM. */
struct epd_lut {
    const struct epd_lut_layout *layout;
    size_t count;
    struct epd_lut_table tables[EPD_LUT_MAX_TABLES];
};

enum epd_status epd_lut_layout_find(const char *name, const struct epd_lut_layout **layout,
                                    struct epd_error *err);
const char *epd_lut_layout_name(const struct epd_lut_layout *layout);
/* The controller file that has its chip's legal values. */
const char *epd_lut_layout_controller(const struct epd_lut_layout *layout);
/* The layout that the same chip uses with a third ink, or in a Solomon chip's display mode 2. Both
 * accept NULL. */
const struct epd_lut_layout *epd_lut_layout_with_third_ink(const struct epd_lut_layout *layout);
const struct epd_lut_layout *epd_lut_layout_in_mode_2(const struct epd_lut_layout *layout);

/* Adds or replaces a table. Fails for an opcode or a size that the layout does not have. */
enum epd_status epd_lut_set(struct epd_lut *lut, uint8_t opcode, const uint8_t *bytes, size_t size,
                            struct epd_error *err);
/* NULL if absent. */
const struct epd_lut_table *epd_lut_get(const struct epd_lut *lut, uint8_t opcode);
/* Takes what a mode has loaded when its refresh starts. Returns false if that is no whole LUT. */
bool epd_lut_extract(const struct epd_lut_layout *layout, const struct epd_script *mode,
                     struct epd_lut *lut);
bool epd_lut_equal(const struct epd_lut *one, const struct epd_lut *other);

enum { EPD_MAX_LUT_FILE_BYTES = 256 << 10 };

/* Raw bytes, text, or arrays in C or Python. With a NULL `layout` the file must tell its own; where
 * its size alone does that, and could mean another, `watcher` is warned. `array` names a waveform
 * in source code, or lists its tables with commas; with NULL there must be just one. */
enum epd_status epd_lut_load(const char *path, const char *array,
                             const struct epd_lut_layout *layout, const struct epd_watcher *watcher,
                             struct epd_lut *lut, struct epd_error *err);
enum epd_status epd_lut_parse_array(const char *path, const struct epd_buffer *content,
                                    const char *array, const struct epd_lut_layout *layout,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err);
/* The same with a NULL `array`. */
enum epd_status epd_lut_parse(const char *path, const struct epd_buffer *content,
                              const struct epd_lut_layout *layout,
                              const struct epd_watcher *watcher, struct epd_lut *lut,
                              struct epd_error *err);

enum epd_lut_output { EPD_LUT_AS_RAW, EPD_LUT_AS_TEXT, EPD_LUT_AS_C, EPD_LUT_AS_SVG };

/* "bin", "text", "c", "svg": indexed by the enum and ended by NULL. */
extern const char *const epd_lut_output_names[];
/* Text, unless the extension says otherwise. */
enum epd_lut_output epd_lut_output_of(const char *path);
/* A C array is named after `path`; text and plots carry `title`. */
void epd_lut_write(const struct epd_lut *lut, enum epd_lut_output output, const char *path,
                   const char *title, struct epd_buffer *out);
/* The tables proper, one after the other; a missing one as zeros. */
void epd_lut_write_raw(const struct epd_lut *lut, struct epd_buffer *out);
/* Of those bytes. */
struct epd_digest epd_lut_digest(const struct epd_lut *lut);
void epd_lut_write_text(const struct epd_lut *lut, const char *title, struct epd_buffer *out);

void epd_lut_write_svg(const struct epd_lut *lut, const char *title, struct epd_buffer *out);

enum epd_level {
    EPD_LEVEL_GROUND,
    EPD_LEVEL_HIGH, /* VSH1 or VDH: towards black */
    EPD_LEVEL_LOW,  /* VSL or VDL: towards white */
    EPD_LEVEL_WEAK, /* VSH2 or VDHR: a smaller positive voltage */
    EPD_LEVEL_FLOATING,
    EPD_LEVEL_WEAK_LOW,
    EPD_LEVEL_COUNT,
};

/* "0", "+", "-", "w", "z", "v" */
const char *epd_level_symbol(enum epd_level level);
/* "ground", "high", "low", "weak", "floating", "weak-low" */
const char *epd_level_name(enum epd_level level);

struct epd_phase {
    enum epd_level level;
    unsigned frames;
};

/* Phases A and B run pair_repeat[0] times, then C and D pair_repeat[1] times, and so on; all that
 * runs `repeat` times. Most chips have only those two pairs. */
struct epd_group {
    unsigned number;
    struct epd_phase phases[8];
    unsigned pair_repeat[4], repeat;
    double frame_hz; /* 0 if no source gives it */
};

enum { EPD_MAX_GROUPS = 20, EPD_MAX_CHANNELS = 9 };

struct epd_channel {
    const char *name, *role;
    bool is_vcom;
    unsigned pass; /* passes run one after the other */
    size_t group_count;
    struct epd_group groups[EPD_MAX_GROUPS]; /* those that last at least a frame */
    long frames, frames_at[EPD_LEVEL_COUNT];
    /* Frames at the high level less frames at the low one, across the pixel: source minus VCOM. */
    long balance;
};

struct epd_waveform {
    size_t channel_count;
    struct epd_channel channels[EPD_MAX_CHANNELS];
    long frames, pass_frames[2];
    double duration_ms; /* an estimate; 0 if the frame rate is unknown */
    bool balanced;
    /* What the chip does with these bytes that the channels do not show. */
    size_t note_count;
    char notes[6][200];
};

void epd_lut_decode(const struct epd_lut *lut, struct epd_waveform *waveform);
size_t epd_group_phase_count(const struct epd_group *group);
long epd_group_frames(const struct epd_group *group);

#endif
