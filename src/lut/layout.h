/* How a controller lays out its waveform, and what the decoders share. */
#ifndef EPD_LUT_LAYOUT_H
#define EPD_LUT_LAYOUT_H

#include "epd/lut.h"

enum epd_lut_need {
    EPD_LUT_USUAL,    /* a table must be there, and a setting may */
    EPD_LUT_OPTIONAL, /* a table that drivers leave out */
    EPD_LUT_VITAL,    /* a setting that an OTP waveform brings, and a host table does not */
};

struct epd_lut_slot {
    uint8_t opcode;
    const char *name;
    size_t size;         /* in a raw file */
    size_t least, most;  /* in a command; a short table is filled with zeros */
    const uint8_t *rows; /* bytes on each line of a text file; the last number repeats until 0 */
    enum epd_lut_need need;
};

/* Bits of one byte in a command. With a zero width, the chip has no such field. */
struct epd_bits {
    size_t at;
    unsigned shift, width;
};

/* The table for one kind of pixel, or for VCOM. Rows may share a command, and their timing. */
struct epd_lut_row {
    const char *name, *role; /* a NULL role is the common electrode */
    uint8_t opcode;
    unsigned start, groups; /* `start` is for the layout's `place` */
    const char *levels;     /* each code's symbol; a capital is that level from an outside supply */
    unsigned pass;
};

/* Where the fields of one group are. */
struct epd_group_place {
    struct epd_bits levels[8], frames[8], pair_repeats[4], repeat, repeat_high;
    unsigned least_runs; /* what a repeat of zero means */
};

/* Codes whose volts lie on a line. A list of them ends with a zero stride. */
struct epd_code_run {
    uint8_t first, last, stride;
    double volts, volts_per_code;
};

/* A voltage or a frame rate. */
struct epd_lut_quantity {
    const char *name;
    uint8_t opcode;
    struct epd_bits bits;
    uint8_t reset;
    const struct epd_code_run *volts; /* NULL for the frame rate */
    enum epd_level rail;              /* the level that it sets, if any */
    double (*hertz)(unsigned code);   /* 0 for a code that no source gives */
    unsigned groups;                  /* if not 0, each has its own, in a nibble; high one first */
};

/* clang-format off */
#define EPD_QUANTITIES(...) (const struct epd_lut_quantity[]){ __VA_ARGS__, { 0 } }
#define EPD_VOLTAGE(name, opcode, at, shift, width, reset, rail, ...)                              \
    { name, opcode, { at, shift, width }, reset, (const struct epd_code_run[]){ __VA_ARGS__, { 0 } }, \
      EPD_LEVEL_##rail, NULL, 0 }
#define EPD_FRAME_RATE(opcode, at, width, reset, hertz, groups)                                    \
    { "frame-rate", opcode, { at, 0, width }, reset, NULL, EPD_LEVEL_GROUND, hertz, groups }
/* clang-format on */

struct epd_lut_layout {
    const char *name;
    const char *controller; /* the file with its chip's legal values; NULL if named alike */
    const char *kin;        /* layouts with the same one take each other's text files */
    size_t table_count;     /* the first slots; the others are settings */
    struct epd_lut_slot slots[EPD_LUT_MAX_TABLES + 1]; /* ended by a NULL name */
    /* The longer raw forms that drivers keep, with this many of the settings after the tables. */
    struct {
        size_t size, settings;
    } long_raw[2];
    const struct epd_lut_row *rows;            /* ended by a NULL name */
    const struct epd_lut_quantity *quantities; /* the same */
    struct epd_group_place (*place)(const struct epd_lut_row *row, unsigned group);
    bool ends_at_empty_group;
    uint8_t usual_power[2]; /* the start of a UC81xx power setting, without its voltages */
    /* Adds to a decoded waveform what the data above cannot say. May be NULL. */
    void (*finish)(const struct epd_lut *lut, struct epd_waveform *waveform);
    unsigned closing_frames;
    uint8_t host_lut_bits[2]; /* in a UC81xx panel setting: take the tables from the registers */
    /* What the same chip makes of its tables on glass with a third ink, or in display mode 2. */
    const struct epd_lut_layout *with_third_ink, *in_mode_2;
};

/* Both are ended by NULL. Of layouts with one raw size, the first is the guess. */
extern const struct epd_lut_layout *const epd_ssd_lut_layouts[], *const epd_uc_lut_layouts[];
/* Counts through both lists; NULL past the last. */
const struct epd_lut_layout *epd_lut_layout_at(size_t index);
/* NULL if the layout has no such command. */
const struct epd_lut_slot *epd_lut_find_slot(const struct epd_lut_layout *layout, uint8_t opcode);

/* A command before any phase or quantity is put in. A setting is as short as it can be. */
struct epd_lut_table epd_lut_blank_table(const struct epd_lut_layout *layout,
                                         const struct epd_lut_slot *slot);
const char *epd_lut_role(const struct epd_lut *lut, const struct epd_lut_row *row);
uint8_t epd_lut_setting(const struct epd_lut *lut, uint8_t opcode, uint8_t otherwise);

/* groups.c */

unsigned epd_bits_get(const struct epd_lut_table *table, struct epd_bits bits);
/* Groups of seven bytes: a repeat, four phases of level and frames, and a repeat for each pair. */
struct epd_group_place epd_place_packed_group(const struct epd_lut_row *row, unsigned group);
/* As it is stored, whether it runs or not, and without its frame rate. */
struct epd_group epd_lut_group_at(const struct epd_lut *lut, const struct epd_lut_row *row,
                                  unsigned number);
long epd_group_phase_frames(const struct epd_group *group, size_t phase);
/* EPD_LEVEL_COUNT for a character that is no symbol. */
enum epd_level epd_level_of_symbol(char symbol);
/* Drops a repeated note. */
void epd_lut_add_note(struct epd_waveform *waveform, const char *format, ...) EPD_PRINTF(2, 3);

/* quantities.c */

/* In volts or hertz; NAN for a code that no source gives. */
double epd_quantity_value(const struct epd_lut_quantity *quantity, unsigned code);
const char *epd_quantity_unit(const struct epd_lut_quantity *quantity);
struct epd_bits epd_quantity_bits(const struct epd_lut_quantity *quantity, unsigned group);
/* The code with the nearest value. */
unsigned epd_quantity_nearest(const struct epd_lut_quantity *quantity, double value);
/* Fills in the rails and each group's frame rate. `whole` is `own` with the mode's settings. */
void epd_lut_take_quantities(const struct epd_lut *own, const struct epd_lut *whole,
                             struct epd_waveform *waveform);
/* For rails that come from outside the chip. */
void epd_waveform_assume_rails(struct epd_waveform *waveform, const char *caveat);
/* Keeps the rail's guess, and widens it to all that such a chip can give. */
void epd_rail_doubt(struct epd_rail *rail);
/* For a frame rate that no one quantity gives. */
void epd_waveform_set_hz(struct epd_waveform *waveform, double frame_hz);

/* balance.c */

/* The rail that drives a level. A second pass has only the weak ones. */
enum epd_level epd_channel_rail(const struct epd_channel *channel, enum epd_level level);
/* For the groups, a bit each, in which all gates are on. That matters if the tables differ there.
 */
void epd_waveform_open_gates(struct epd_waveform *waveform, uint32_t groups);
/* Fills in the nets and verdicts. A `doubt` that is set already leaves every verdict unknown. */
void epd_waveform_weigh(struct epd_waveform *waveform);

#endif
