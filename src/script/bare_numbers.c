/* Bytes are always hex here. Pasted from C, a bare 12 among 0x values was meant as twelve. */
#include "epd/script.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In one command with its data lines. */
struct findings {
    bool has_prefix;
    const struct epd_line *line; /* with the first bare number, or NULL */
    char number[3];
};

static void look_at(const struct epd_line *line, const char *cursor, struct findings *found)
{
    while (*cursor) {
        const struct epd_word word = epd_word_next(&cursor);
        found->has_prefix |= strncasecmp(word.text, "0x", 2) == 0;
        const bool is_doubtful = word.text[0] != '0' && strspn(word.text, "0123456789") == 2 &&
                                 (!word.text[2] || word.text[2] == '*');
        if (is_doubtful && !found->line) {
            found->line = line;
            memcpy(found->number, word.text, 2);
        }
    }
}

void epd_script_warn_of_bare_numbers(const struct epd_text *text, const struct epd_watcher *watcher)
{
    struct findings found = { 0 };
    bool is_said = false;
    for (const struct epd_line *line = text->lines; line && line < text->lines + text->count;
         line++) {
        const char *cursor = line->text;
        const struct epd_word key = epd_word_key(&cursor);
        if (epd_word_is(&key, "cmd")) {
            found = (struct findings){ 0 };
            is_said = false;
            epd_word_next(&cursor);
        } else if (!epd_word_is(&key, "data")) {
            continue;
        }
        look_at(line, cursor, &found);
        if (is_said || !found.has_prefix || !found.line)
            continue;
        is_said = true;
        epd_warn(watcher,
                 "%s:%u: %s lacks the 0x of the other bytes, but is still read as hex; write 0x%s "
                 "if you mean that, or 0x%02lx if it is a decimal number copied from C",
                 text->file, found.line->number, found.number, found.number,
                 strtoul(found.number, NULL, 10));
    }
}
