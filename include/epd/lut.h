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

enum { EPD_MAX_GROUPS = 20, EPD_MAX_CHANNELS = 9 };

/* The tables proper, and any settings that belong with them: voltages, frame rate, VCOM. */
struct epd_lut {
    const struct epd_lut_layout *layout;
    size_t count;
    struct epd_lut_table tables[EPD_LUT_MAX_TABLES];

    /* What the bytes do not tell. All may be zero. */
    struct epd_script panel_steps;       /* borrowed; they have the settings that `tables` lacks */
    unsigned gates;                      /* that a frame scans */
    const char *greys[EPD_MAX_CHANNELS]; /* by row, in gray4 */
    bool is_simulated;
};

/* A waveform for a range of temperatures. Where two meet, the temperature belongs to the colder
 * one. */
struct epd_ranged_lut {
    double coldest, warmest;
    struct epd_line heading;
    struct epd_lut lut;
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
/* Fills `size` bytes with that table, cut short or padded with zeros. */
void epd_lut_copy_table(const struct epd_lut *lut, uint8_t opcode, uint8_t *place, size_t size);
/* Takes what a mode has loaded when its refresh starts. Returns false if that is no whole LUT. */
bool epd_lut_extract(const struct epd_lut_layout *layout, const struct epd_script *mode,
                     struct epd_lut *lut);
/* Tells the LUT in which mode it runs. The settings from step `first` to the refresh still hold
 * then, and the LUT borrows those steps. */
void epd_lut_set_mode(struct epd_lut *lut, const struct epd_script *mode, size_t first);
/* Makes those settings its own, where it has none. */
void epd_lut_take_panel_settings(struct epd_lut *lut);
/* Names the table that these two bits of a pixel choose after its grey. 1 is white in other modes.
 */
void epd_lut_name_grey(struct epd_lut *lut, bool old_bit, bool new_bit, enum epd_ink ink);
bool epd_lut_equal(const struct epd_lut *one, const struct epd_lut *other);

enum { EPD_MAX_LUT_FILE_BYTES = 256 << 10 };

/* Raw bytes, text, phases, or C or Python arrays. With a NULL `layout` the file must tell it; where
 * its size alone does that, and could mean another, `watcher` is warned. `array` names a waveform
 * in source code, or lists its tables with commas; with NULL there must be just one. */
enum epd_status epd_lut_load(const char *path, const char *array,
                             const struct epd_lut_layout *layout, const struct epd_watcher *watcher,
                             struct epd_lut *lut, struct epd_error *err);
enum epd_status epd_lut_parse(const char *path, const struct epd_buffer *content, const char *array,
                              const struct epd_lut_layout *layout,
                              const struct epd_watcher *watcher, struct epd_lut *lut,
                              struct epd_error *err);
/* Text or phases, which `name` stands for in messages. `lut` starts with a layout, or none. */
enum epd_status epd_lut_parse_lines(const char *name, const struct epd_line *lines, size_t count,
                                    const struct epd_watcher *watcher, struct epd_lut *lut,
                                    struct epd_error *err);

enum epd_lut_output {
    EPD_LUT_AS_RAW,
    EPD_LUT_AS_TEXT,
    EPD_LUT_AS_PHASES,
    EPD_LUT_AS_C,
    EPD_LUT_AS_SVG,
};

/* "bin", "text", "phases", "c", "svg": indexed by the enum and ended by NULL. */
extern const char *const epd_lut_output_names[];
/* Text, unless the extension says otherwise. */
enum epd_lut_output epd_lut_output_of(const char *path);
/* A C array is named after `path`. All but raw bytes carry `title`. */
void epd_lut_write(const struct epd_lut *lut, enum epd_lut_output output, const char *path,
                   const char *title, struct epd_buffer *out);
/* The tables proper, one after the other; a missing one as zeros. */
void epd_lut_write_raw(const struct epd_lut *lut, struct epd_buffer *out);
/* Of those bytes. */
struct epd_digest epd_lut_digest(const struct epd_lut *lut);
void epd_lut_write_text(const struct epd_lut *lut, const char *title, struct epd_buffer *out);
/* As SVG: one waveform, or two over each other. */
void epd_lut_plot(const struct epd_lut *const *luts, const char *const *titles, size_t count,
                  struct epd_buffer *out);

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
    double frame_hz;   /* 0 if no source gives it */
    uint8_t rate_code; /* groups with the same one have the same rate, known or not */
};

enum epd_balance { EPD_BALANCED, EPD_BALANCE_UNKNOWN, EPD_UNBALANCED };

/* "balanced", "unknown", "unbalanced" */
const char *epd_balance_name(enum epd_balance verdict);

/* Volts times time. It counts frames where their rate is unknown, and is NAN if rates differ too.
 */
struct epd_impulse {
    double value;
    bool is_in_frames;
};

/* "+4.5 V*s", "-120 V*frames" or "?" */
struct epd_word epd_impulse_text(struct epd_impulse impulse);

struct epd_channel {
    const char *name, *role;
    bool is_vcom;
    unsigned pass; /* passes run one after the other */
    size_t group_count;
    struct epd_group groups[EPD_MAX_GROUPS]; /* those that last at least a frame */
    long frames, frames_at[EPD_LEVEL_COUNT];
    /* Frames at the high level less frames at the low one, across the pixel: source minus VCOM. */
    long balance;
    /* The same in volts and time. A VCOM table has its own, and no verdict. */
    struct epd_impulse net;
    enum epd_balance verdict;
};

/* The voltage of a level. Where it is not known, `volts` is a guess between the other two. */
struct epd_rail {
    double volts, least, most;
};

enum epd_rail_source {
    EPD_RAILS_ASSUMED,
    EPD_RAILS_OF_FILE,
    EPD_RAILS_OF_PANEL,
    EPD_RAILS_OF_CHIP
};

struct epd_waveform {
    size_t channel_count;
    struct epd_channel channels[EPD_MAX_CHANNELS];
    long frames, pass_frames[2];
    double duration_ms; /* an estimate; 0 if the frame rate is unknown */
    bool is_rate_inferred;
    /* What the chip does with these bytes that the channels do not show. */
    size_t note_count;
    char notes[6][200];

    struct epd_rail rails[EPD_LEVEL_COUNT];
    double twin_volts; /* what a chip that is sold under the same name adds to both main rails */
    const char *rail_caveat; /* may be NULL */
    enum epd_rail_source rail_source;
    /* A bit for each group that the chip may leave out, and what that depends on. */
    uint32_t optional_groups;
    const char *optional_cause;

    enum epd_balance verdict; /* of its worst table */
    const char *doubt;        /* what an unknown verdict depends on, or NULL */
    struct epd_impulse tolerance;
    double worst_volt_seconds; /* the most that any table can leave, whatever the unknowns are */
};

void epd_lut_decode(const struct epd_lut *lut, struct epd_waveform *waveform);
/* "DC balanced", "not DC balanced", and so on. */
const char *epd_waveform_verdict_text(const struct epd_waveform *waveform);
/* Appends sentences on the rails, the tolerance and what is unknown. */
void epd_waveform_explain(const struct epd_waveform *waveform, const char *separator,
                          struct epd_buffer *out);

enum { EPD_SLOWEST_FRAME_HZ = 15, EPD_FASTEST_FRAME_HZ = 200, EPD_LONGEST_WAVEFORM_MS = 120000 };

/* Its duration, with `unknown_hz` for each frame rate that no source gives. */
double epd_waveform_ms(const struct epd_waveform *waveform, double unknown_hz);
/* The table of that name, or NULL. */
const struct epd_channel *epd_waveform_find(const struct epd_waveform *waveform, const char *name);
/* The group of that number, or NULL. Accepts a NULL channel. */
const struct epd_group *epd_channel_find(const struct epd_channel *channel, unsigned number);
/* EPD_ERR_REFUSED if it runs longer than `timeout_ms` or EPD_LONGEST_WAVEFORM_MS. Where that hangs
 * on an unknown frame rate, `watcher` is warned. */
enum epd_status epd_lut_check_duration(const struct epd_lut *lut, unsigned timeout_ms,
                                       const struct epd_watcher *watcher, struct epd_error *err);

/* Appends " [+:10 -:10 (0:5 +:2)x3]x2" for each group. */
void epd_channel_describe(const struct epd_channel *channel, struct epd_buffer *out);
size_t epd_group_phase_count(const struct epd_group *group);
long epd_group_frames(const struct epd_group *group);

#endif
