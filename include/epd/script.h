/* The one sequence language of descriptors, scripts, the shell and traces: epdctl-script(5). */
#ifndef EPD_SCRIPT_H
#define EPD_SCRIPT_H

#include "epd/frame.h"
#include "epd/registers.h"
#include "epd/watcher.h"
#include "epd/wiring.h"

enum {
    EPD_SCRIPT_FORMAT = 1,
    EPD_MAX_SCRIPT_BYTES = 64 << 20,
    EPD_MAX_SCRIPT_LINES = EPD_MAX_TEXT_LINES,
    EPD_MAX_PAYLOAD_BYTES = 32 << 20, /* in all of a script's commands together */
    EPD_MAX_READ_BYTES = 1 << 20,
    EPD_MAX_WAIT_S = 600,
};

enum epd_step_kind {
    EPD_STEP_COMMAND, /* opcode, data, is_refresh */
    EPD_STEP_READ,    /* opcode, count */
    EPD_STEP_FETCH,   /* count */
    EPD_STEP_EXPECT,  /* data: `count` bytes of value, then as many of mask */
    EPD_STEP_RESET,   /* high */
    EPD_STEP_VPP,     /* high */
    EPD_STEP_SELECT,  /* count: EPD_FIRST_CHIP, EPD_SECOND_CHIP or both */
    EPD_STEP_DELAY,   /* duration_us */
    EPD_STEP_WAIT,    /* high; duration_us is the deadline, or 0 for the panel's */
    EPD_STEP_SEND, /* opcode, data before the pixels, plane, cut, is_old, first_row, count of rows
                    */
};

/* How `send` takes a part of a plane, or changes its order. Zeroed, it takes all as it is. */
struct epd_cut {
    int first_column; /* those left of 0 are padding */
    unsigned columns;
    bool is_folded; /* the rows go first, last, second, last but one, ... */
    bool pairs_old; /* each bit follows that of the old picture */
};

/* The row of the picture that is sent in this place. */
static inline size_t epd_cut_row(const struct epd_cut *cut, size_t place, size_t height)
{
    return !cut->is_folded ? place : place % 2 ? height - 1 - place / 2 : place / 2;
}

struct epd_step {
    enum epd_step_kind kind;
    uint8_t opcode;
    bool high, is_refresh, is_old;
    struct epd_buffer data;
    unsigned count, first_row;
    uint64_t duration_us;
    const struct epd_plane *plane;
    struct epd_cut cut;
    struct epd_line line; /* where it was written; zero for a step made in C */
};

/* Starts zeroed, and owns its steps' data. Running out of memory sets `failed`, as in a buffer. */
struct epd_script {
    struct epd_step *steps;
    size_t count, capacity;
    bool failed;
};

/* A step that borrows its data. */
struct epd_step epd_step_command(uint8_t opcode, const uint8_t *data, size_t size);
#define EPD_COMMAND(opcode, ...)                                 \
    epd_step_command((opcode), (const uint8_t[]){ __VA_ARGS__ }, \
                     sizeof((const uint8_t[]){ __VA_ARGS__ }))
bool epd_step_is_command(const struct epd_step *step, uint8_t opcode);
/* Whether it sends its opcode to the chip. */
bool epd_step_has_opcode(const struct epd_step *step);
bool epd_step_is_read(const struct epd_step *step);

/* These copy the step's data. */
void epd_script_insert(struct epd_script *script, size_t index, struct epd_step step);
/* Inserts at `*index`, which moves on. */
void epd_script_insert_next(struct epd_script *script, size_t *index, struct epd_step step);
void epd_script_add(struct epd_script *script, struct epd_step step);
void epd_script_replace(struct epd_script *script, size_t index, struct epd_step step);
enum epd_status epd_script_check(const struct epd_script *script, struct epd_error *err);
void epd_script_free(struct epd_script *script);

/* The index of the first refresh, or `count` if there is none. */
size_t epd_script_find_refresh(const struct epd_script *script);
/* The last command with this opcode before step `end`, or NULL. */
const struct epd_step *epd_script_find_last(const struct epd_script *script, size_t end,
                                            uint8_t opcode);

/* A descriptor's named sequence, not yet parsed. */
struct epd_sequence {
    char name[EPD_NAME_SIZE];
    const struct epd_line *lines;
    size_t count;
};

/* What the words of a script refer to. The parsed steps borrow its planes. */
struct epd_vocabulary {
    const struct epd_registers *registers;
    const struct epd_sequence *sequences;
    size_t sequence_count;
    const struct epd_plane *planes; /* NULL where there is no picture to send */
    size_t plane_count;
    unsigned width, height, ram_width;
    bool busy_high, has_cs2;
};

/* Start it zeroed but for the vocabulary. The limits count across all its uses. */
struct epd_parser {
    const struct epd_vocabulary *vocabulary;
    size_t lines_seen, bytes_seen;
    unsigned depth, row, last_read_size;
};

/* Appends to `script`. The steps borrow the lines. */
enum epd_status epd_script_parse(struct epd_parser *parser, const struct epd_line *lines,
                                 size_t count, struct epd_script *script, struct epd_error *err);

struct epd_keyword {
    const char *name, *usage, *summary;
};

/* NULL past the last. */
const struct epd_keyword *epd_script_keyword(size_t index);
bool epd_script_is_keyword(const struct epd_word *word);

/* Appends the step as a line of the core language, without its line end. */
void epd_step_format(const struct epd_step *step, struct epd_buffer *out);
/* The same as a whole line, with the register's name and `remark` (or NULL) as a comment. */
void epd_step_trace(const struct epd_step *step, const struct epd_registers *registers,
                    const char *remark, struct epd_buffer *out);

/* Of each command with a number such as 12 among 0x values, in a script, a descriptor or a LUT. */
void epd_script_warn_of_bare_numbers(const struct epd_text *text,
                                     const struct epd_watcher *watcher);

#endif
