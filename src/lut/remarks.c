#include "remarks.h"

#include <stdio.h>
#include <string.h>

static const char simulated[] = "This waveform is simulated: no real panel gave it.";
static const char *const greys[EPD_INK_COUNT] = { [EPD_INK_BLACK] = "black",
                                                  [EPD_INK_DARK_GRAY] = "dark grey",
                                                  [EPD_INK_LIGHT_GRAY] = "light grey",
                                                  [EPD_INK_WHITE] = "white" };

void epd_lut_name_grey(struct epd_lut *lut, bool old_bit, bool new_bit, enum epd_ink ink)
{
    static const char *const roles[2][2] = { { "black to black", "black to white" },
                                             { "white to black", "white to white" } };
    const struct epd_lut_row *rows = lut->layout->rows;
    for (size_t i = 0; rows[i].name; i++)
        if (rows[i].role && strcmp(rows[i].role, roles[old_bit][new_bit]) == 0)
            lut->greys[i] = greys[ink];
}

static struct epd_word grey_clause(const struct epd_lut_row *row, const char *grey)
{
    struct epd_word clause;
    snprintf(clause.text, sizeof clause.text, " %s makes %s;", row->name, grey);
    return clause;
}

static void write_greys(const struct epd_lut *lut, const char *prefix, struct epd_buffer *out)
{
    const size_t start = out->size;
    for (size_t i = 0; lut->layout->rows[i].name; i++)
        if (lut->greys[i])
            epd_buffer_printf(out, "%s%s%s", out->size == start ? prefix : "",
                              out->size == start ? "In gray4:" : "",
                              grey_clause(&lut->layout->rows[i], lut->greys[i]).text);
    if (out->size > start)
        epd_buffer_printf(out, "\n");
}

/* A UC81xx has its frame rate, VCOM and power setting first, and then only options. */
static void write_missing(const struct epd_lut *lut, const char *prefix, struct epd_buffer *out)
{
    enum { UC_SETTINGS = 3 };
    const struct epd_lut_layout *layout = lut->layout;
    const struct epd_lut_slot *settings = layout->slots + layout->table_count;
    const size_t start = out->size;
    for (size_t i = 0; settings[i].name && (layout->table_count == 1 || i < UC_SETTINGS); i++)
        if (!epd_lut_get(lut, settings[i].opcode))
            epd_buffer_printf(out, "%s%s %02x (%s)", out->size == start ? prefix : "",
                              out->size == start ? "Unknown, and so missing here:" : ",",
                              settings[i].opcode, settings[i].name);
    if (out->size > start)
        epd_buffer_printf(out,
                          ".\n%sThe chip keeps whatever a reset, its OTP or earlier commands left "
                          "there.\n",
                          prefix);
}

void epd_lut_write_remarks(const struct epd_lut *lut, const char *prefix, struct epd_buffer *out)
{
    if (lut->is_simulated)
        epd_buffer_printf(out, "%s%s\n", prefix, simulated);
    write_greys(lut, prefix, out);
    write_missing(lut, prefix, out);
}

static bool says(const struct epd_buffer *content, const char *words)
{
    return memmem(content->bytes, content->size, words, strlen(words));
}

void epd_lut_recall_remarks(const struct epd_buffer *content, struct epd_lut *lut)
{
    /* Release 1.1.0 said it only in the title. */
    lut->is_simulated = says(content, simulated) || says(content, ", from the simulated chip");
    for (size_t i = 0; lut->layout->rows[i].name; i++)
        for (size_t grey = 0; grey < EPD_COUNT(greys); grey++)
            if (greys[grey] && says(content, grey_clause(&lut->layout->rows[i], greys[grey]).text))
                lut->greys[i] = greys[grey];
}
