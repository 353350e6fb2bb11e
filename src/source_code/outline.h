/* The tokens of a whole file, linked so that one can look around any of them. */
#ifndef EPD_SOURCE_CODE_OUTLINE_H
#define EPD_SOURCE_CODE_OUTLINE_H

#include "symbols.h"

#define EPD_ASSIGNMENTS "= += -= *= /= %= &= |= ^= <<= >>= //= **= @= :="

enum { EPD_MAX_STEPS = 10000000 };

/* All numbers are positions in the outline, and 0 stands for none. */
struct epd_item {
    struct epd_token token;
    unsigned parent, partner; /* the bracket that it is in; a bracket's other half */
    unsigned next_mention;
    unsigned value, value_end; /* for a name whose definition was read; the end is past it */
    unsigned body_end;         /* for the name in the definition of a function */
    unsigned function;         /* the name of the one that it is in */
    unsigned indent;           /* of its Python statement; not 0 after the colon in "if a: b" */
    bool ends_statement, is_table;
};

/* Starts zeroed but for the language. */
struct epd_outline {
    bool is_python;
    struct epd_item *items;
    unsigned count, room;
    unsigned plain_run; /* of numbers and commas, of which only the start is kept */
    unsigned macros;    /* where the bodies of macros begin, which may be used anywhere */
    size_t steps;       /* counts the work of looking around */
    /* The last #include or import *, and any sign that the code makes up names as it runs. */
    unsigned last_import, forged_name;
};

/* Returns false when it is full. */
bool epd_outline_add(struct epd_outline *outline, const struct epd_token *token);
/* Ends the outline, and enters each name's first mention in `symbols`. False when it is full. */
bool epd_outline_link(struct epd_outline *outline, void **symbols);
void epd_outline_free(struct epd_outline *outline);

/* `words` has spaces between them. False outside the outline. */
bool epd_outline_is(const struct epd_outline *outline, unsigned at, const char *words);
/* A name that is none of the keywords that an expression may follow. */
bool epd_outline_is_name(const struct epd_outline *outline, unsigned at);
/* Whether a bracket after it is a call or a subscript. */
bool epd_outline_ends_operand(const struct epd_outline *outline, unsigned at);
/* Steps by 1 or -1 over tokens and whole brackets: to one of `words`, to the end of the statement,
 * or to the bracket around it. Returns 0 once the steps are used up. */
unsigned epd_outline_seek(struct epd_outline *outline, unsigned from, int step, const char *words);
/* For the c of a.b.c, the a. */
unsigned epd_outline_path_start(const struct epd_outline *outline, unsigned name);

#endif
