#include "hints.h"

#include "lookup.h"

void epd_hints_load(struct epd_hints *hints)
{
    char path[EPD_PATH_SIZE];
    *hints = (struct epd_hints){ 0 };
    if (epd_folders_find("search", ".hints", path) &&
        (epd_text_load(path, EPD_MAX_DESCRIPTOR_BYTES, &hints->text, NULL) != EPD_OK ||
         epd_text_check_format(&hints->text, EPD_DESCRIPTOR_FORMAT, NULL) != EPD_OK))
        hints->text.count = 0;
}

void epd_hints_free(struct epd_hints *hints)
{
    epd_text_free(&hints->text);
}

struct epd_word epd_hints_maker(const struct epd_hints *hints, const char *word)
{
    /* These lines come first, after the format's. */
    for (size_t i = 1; i < hints->text.count; i++) {
        const char *cursor = hints->text.lines[i].text;
        if (!epd_word_accept(&cursor, "maker"))
            break;
        const struct epd_word maker = epd_word_next(&cursor);
        while (*cursor)
            if (epd_name_equal(epd_word_next(&cursor).text, word))
                return maker;
    }
    return (struct epd_word){ "" };
}

bool epd_hints_next(const struct epd_hints *hints, struct epd_lacking *lacking)
{
    *lacking = (struct epd_lacking){ .line = lacking->line };
    struct epd_packaging *box = &lacking->box;
    while (!lacking->note && lacking->line < hints->text.count) {
        const char *value = hints->text.lines[lacking->line++].text;
        const struct epd_word key = epd_word_key(&value);
        struct epd_notes *notes = epd_word_is(&key, "part")    ? &box->parts
                                  : epd_word_is(&key, "board") ? &box->boards
                                                               : NULL;
        if (notes && notes->count < EPD_MAX_NOTES)
            notes->items[notes->count++] = value;
        else if (epd_word_is(&key, "inches"))
            (void)epd_parse_quantity(value, EPD_NUMBER, 0.1, 100, &box->inches, NULL);
        else if (epd_word_is(&key, "note"))
            lacking->note = value;
    }
    return lacking->note;
}
