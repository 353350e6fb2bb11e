/* The three tables in which Saleae's Logic exports what its SPI analyser decoded:
 *   Time [s], Analyzer Name, Decoded Protocol Result      0.39,SPI,MOSI: 0x014;  MISO: 0x000
 *   Time [s],Packet ID,MOSI,MISO                          0.39,0,0x14,0x00
 *   name,type,start_time,duration,"mosi","miso"           "SPI","result",0.39,0.000001,0x14,0x00
 */
#include "csv.h"

#include <stdlib.h>
#include <string.h>

enum { NINTH_BIT = 0x100 };

/* Only the whole table tells where its D/C is, so both readings are kept until the end. */
struct words {
    size_t time, result, mosi, miso, type;
    struct epd_transfers by_ninth_bit, by_miso;
    bool has_ninth_bit, has_miso_low, has_miso_high, miso_is_data;
    size_t unreadable;
};

bool epd_csv_has_words(const struct epd_table *table)
{
    return epd_table_find(table, "Decoded Protocol Result") < table->row.count ||
           epd_table_find(table, "Packet ID") < table->row.count ||
           epd_table_find(table, "start_time") < table->row.count;
}

/* Hex, decimal, or binary in groups. Returns -1 for anything else. */
static long parse_word(const char *text)
{
    char digits[32], *end;
    size_t length = 0;
    for (; *text && *text != ';' && length + 1 < sizeof digits; text++)
        if (*text != ' ')
            digits[length++] = *text;
    digits[length] = '\0';
    const int base = strncasecmp(digits, "0x", 2) == 0 ? 16
                     : strncmp(digits, "0b", 2) == 0   ? 2
                                                       : 10;
    const char *start = base == 10 ? digits : digits + 2;
    const long value = strtol(start, &end, base);
    return *end || end == start ? -1 : value;
}

static const char *find_word(const struct epd_table *table, const struct words *words,
                             size_t column, const char *label)
{
    /* A spreadsheet may have split the result at its semicolon. */
    for (size_t i = words->result; i < table->row.count; i++)
        if (strstr(epd_csv_cell(&table->row, i), label))
            return strstr(epd_csv_cell(&table->row, i), label) + strlen(label);
    return epd_csv_cell(&table->row, column);
}

static enum epd_status take_row(struct epd_table *table, struct words *words, struct epd_error *err)
{
    const char *type = epd_csv_cell(&table->row, words->type);
    const char *text = find_word(table, words, words->mosi, "MOSI:");
    if (epd_name_equal(type, "enable") || epd_name_equal(type, "disable"))
        return EPD_OK;
    if (!*text) {
        words->unreadable++;
        return EPD_OK;
    }
    const long word = parse_word(text),
               miso = parse_word(find_word(table, words, words->miso, "MISO:"));
    if (word < 0 || word >= 2 * NINTH_BIT)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%.30s\" is no word of 8 or 9 bits; set the SPI analyser to one of these "
                        "lengths, and export in hexadecimal",
                        text);
    EPD_TRY(epd_table_take_time(table, words->time, 1e9, err));
    words->has_ninth_bit |= word >= NINTH_BIT;
    words->has_miso_low |= miso == 0;
    words->has_miso_high |= miso == 0xff;
    words->miso_is_data |= miso != 0 && miso != 0xff;
    epd_transfers_add_word(&words->by_ninth_bit, word & NINTH_BIT, (uint8_t)word, table->time,
                           table->time);
    if (!words->miso_is_data)
        epd_transfers_add_word(&words->by_miso, miso, (uint8_t)word, table->time, table->time);
    return EPD_OK;
}

static enum epd_status read_rows(struct epd_table *table, struct words *words,
                                 struct epd_error *err)
{
    for (;;) {
        EPD_TRY(epd_table_next_row(table, err));
        if (!table->row.count)
            break;
        EPD_TRY(epd_lines_blame(table->reader, take_row(table, words, err), err));
    }
    if (words->has_ninth_bit ||
        (words->has_miso_low && words->has_miso_high && !words->miso_is_data))
        return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "these words do not tell commands from data. For 4-wire SPI, give the "
                    "analyser the D/C channel as its MISO; for 3-wire SPI, set it to 9 bits. Or "
                    "choose File > Export Raw Data");
}

enum epd_status epd_csv_read_words(struct epd_table *table, struct epd_levels *levels,
                                   struct epd_transfers *transfers, struct epd_capture *capture,
                                   struct epd_error *err)
{
    struct words words = { .time = epd_table_find(table, "start_time"),
                           .result = epd_table_find(table, "Decoded Protocol Result"),
                           .mosi = epd_table_find(table, "MOSI"),
                           .miso = epd_table_find(table, "MISO"),
                           .type = epd_table_find(table, "type") };
    if (words.time >= table->row.count)
        words.time = epd_table_find(table, "Time");
    if (levels->options->channels)
        epd_warn(levels->options->watcher, "--channels does nothing for a table of decoded words");
    const enum epd_status status = read_rows(table, &words, err);
    *transfers = words.has_ninth_bit ? words.by_ninth_bit : words.by_miso;
    epd_transfers_free(words.has_ninth_bit ? &words.by_miso : &words.by_ninth_bit);
    capture->wires = words.has_ninth_bit ? 3 : 4;
    capture->broken_words = words.unreadable;
    levels->tick_s = 1e-9;
    levels->end = table->time;
    return status;
}
