/* Cuts C or Python into tokens, and drops the comments. */
#ifndef EPD_SOURCE_CODE_SCANNER_H
#define EPD_SOURCE_CODE_SCANNER_H

#include "epd/buffer.h"

enum epd_token_kind {
    EPD_TOKEN_END,
    EPD_TOKEN_NAME,
    EPD_TOKEN_NUMBER,
    EPD_TOKEN_STRING, /* with its quotes, and Python's b before them */
    EPD_TOKEN_SIGN,   /* also the line end that ends a Python statement */
};

struct epd_token {
    enum epd_token_kind kind;
    const char *text;
    size_t length;
    unsigned line;
};

struct epd_scanner {
    const char *at; /* in text whose lines end in \n */
    unsigned line;
    bool is_python;
    bool ends_with_line; /* as a preprocessor's directive does */
    unsigned open;       /* brackets, in Python */
};

struct epd_token epd_scan(struct epd_scanner *scanner);
bool epd_token_is(const struct epd_token *token, const char *text);
/* `words` has single spaces between them. */
bool epd_token_is_among(const struct epd_token *token, const char *words);
/* Whether it is written as a number, which includes Arduino's B01010101. */
bool epd_token_is_number(const struct epd_token *token);
/* Returns false for what is no whole number of at most 32 bits in that language. */
bool epd_token_number(const struct epd_token *token, bool is_python, int64_t *value);
/* Appends what a Python b"..." holds. Returns false for a bad escape or a missing quote. */
bool epd_token_bytes(const struct epd_token *token, struct epd_buffer *bytes);

#endif
