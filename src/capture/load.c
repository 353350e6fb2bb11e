/* Tells a file's format, and hands it to its reader. */
#include "family.h"
#include "formats/csv.h"
#include "spi/spi.h"

#include "epd/file.h"
#include "epd/source_code.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum form {
    FORM_SCRIPT,
    FORM_ZIP,
    FORM_VCD,
    FORM_CSV,
    FORM_SALEAE,
    FORM_SOURCE,
    FORM_DESCRIPTOR,
    FORM_OTHER
};

static bool starts_with_step(const char *text)
{
    const struct epd_word word = epd_word_key(&text);
    return epd_script_is_keyword(&word);
}

static enum form tell_form(const char *path, const struct epd_lines *reader)
{
    const char *text = epd_buffer_text(&reader->text);
    if (epd_path_has_extension(path, ".sal") || epd_path_has_extension(path, ".logicdata") ||
        strncmp(text, "<SALEAE>", 8) == 0)
        return FORM_SALEAE;
    if (epd_source_has_extension(path))
        return FORM_SOURCE;
    if (epd_path_has_extension(path, ".panel"))
        return FORM_DESCRIPTOR;
    if (strncmp(text, "PK\3\4", 4) == 0 || strncmp(text, "PK\5\6", 4) == 0)
        return FORM_ZIP;
    if (!*text || strlen(text) < reader->text.size)
        return FORM_OTHER;
    size_t length;
    text = epd_text_trim(text, &length);
    /* sigrok-cli may print a line of its own first. */
    if (strncmp(text, "META ", 5) == 0)
        text += strcspn(text, "\n");
    text += strspn(text, " \t\r\n");
    if (*text == '$')
        return FORM_VCD;
    if (epd_path_has_extension(path, ".csv"))
        return FORM_CSV;
    if (*text == '#' || *text == '/' || starts_with_step(text))
        return FORM_SCRIPT;
    return strcspn(text, ",;\t") < strcspn(text, "\r\n") ? FORM_CSV : FORM_OTHER;
}

static enum epd_status parse_steps(const struct epd_vocabulary *words, struct epd_capture *capture,
                                   struct epd_error *err)
{
    struct epd_parser parser = { .vocabulary = words };
    epd_script_free(&capture->script);
    return epd_script_parse(&parser, capture->text.lines, capture->text.count, &capture->script,
                            err);
}

static void add_remedy(struct epd_error *err)
{
    if (!err)
        return;
    const struct epd_error cause = *err;
    epd_error_set(err, "%.900s. Register names, sections and formulas need --panel", cause.message);
}

static enum epd_status read_script(const char *path, const struct epd_buffer *content,
                                   const struct epd_capture_options *options,
                                   struct epd_capture *capture, struct epd_error *err)
{
    struct epd_vocabulary words = { .registers = &epd_no_registers };
    if (options->panel)
        words = options->panel->vocabulary;
    words.has_cs2 = true;
    capture->format = "script";
    EPD_TRY(epd_text_parse(path, content->bytes, content->size, &capture->text, err));
    if (parse_steps(&words, capture, err) != EPD_OK) {
        if (!options->panel)
            add_remedy(err);
        return EPD_ERR_INPUT;
    }
    if (!capture->script.count)
        return epd_fail(err, EPD_ERR_INPUT, "%s has no steps; epdctl-script(5) lists them", path);
    epd_capture_find_family(capture, &capture->script, options);
    /* Only the commands tell which level "wait idle" means. */
    if (!capture->dialect.chip || words.busy_high == capture->dialect.chip->busy.high)
        return EPD_OK;
    words.busy_high = !words.busy_high;
    return parse_steps(&words, capture, err);
}

static enum epd_status read_table(struct epd_lines *reader, struct epd_levels *levels,
                                  struct epd_transfers *transfers, struct epd_capture *capture,
                                  struct epd_error *err)
{
    struct epd_table table = { .reader = reader };
    enum epd_status status;
    /* A row of one cell is a title. */
    do
        status = epd_table_next_row(&table, err);
    while (status == EPD_OK && table.row.count == 1);
    const bool has_words = epd_csv_has_words(&table);
    capture->format = has_words ? "csv-words" : "csv-levels";
    if (status == EPD_OK)
        status = has_words ? epd_csv_read_words(&table, levels, transfers, capture, err)
                           : epd_csv_read_levels(&table, levels, err);
    epd_csv_free(&table.row);
    return status;
}

static enum epd_status read_recording(const char *path, enum form form, struct epd_lines *reader,
                                      struct epd_levels *levels, struct epd_transfers *transfers,
                                      struct epd_capture *capture, struct epd_error *err)
{
    switch (form) {
    case FORM_ZIP:
        if (lseek(reader->fd, 0, SEEK_SET) != 0)
            return epd_fail(err, EPD_ERR_INPUT, "a zip cannot come through a pipe; name its file");
        return epd_zip_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, levels, capture, err);
    case FORM_VCD:
        return epd_vcd_read(reader, levels, capture, err);
    case FORM_CSV:
        return read_table(reader, levels, transfers, capture, err);
    case FORM_SALEAE:
        return epd_fail_saleae_file(err);
    case FORM_SOURCE:
        return epd_fail(err, EPD_ERR_INPUT,
                        "source code is not a recording; \"epdctl lut show\" reads its waveforms, "
                        "and \"epdctl convert\" its pictures");
    case FORM_DESCRIPTOR:
        return epd_fail(err, EPD_ERR_INPUT,
                        "a descriptor is not a recording; make one with \"epdctl -p %s -d sim "
                        "pattern edges --trace FILE.txt\"",
                        path);
    default:
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s; give a sigrok .sr, a DSView .dsl, a VCD, a CSV, a script or a trace",
                        reader->total ? "this is no known kind of recording" : "it is empty");
    }
}

enum epd_status epd_capture_load(const char *path, const struct epd_capture_options *options,
                                 struct epd_capture *capture, struct epd_error *err)
{
    const char *name = epd_path_shown(path);
    struct epd_lines reader;
    struct epd_levels levels = { .options = options };
    struct epd_transfers transfers = { 0 };
    *capture = (struct epd_capture){ 0 };
    EPD_TRY(epd_capture_load_typicals(capture, err));
    enum epd_status status =
        epd_lines_open(&reader, path, (uint64_t)EPD_MAX_CAPTURE_GIB << 30, options->watcher, err);
    const enum form form = tell_form(path, &reader);
    if (form == FORM_SCRIPT)
        reader.most_bytes = EPD_MAX_SCRIPT_BYTES;
    if (status == EPD_OK && form == FORM_SCRIPT)
        status = epd_lines_take_all(&reader, err);
    else if (status == EPD_OK)
        status = read_recording(path, form, &reader, &levels, &transfers, capture, err);
    if (status == EPD_OK && form != FORM_SCRIPT)
        status = epd_spi_decode(&levels, &transfers, capture, err);
    if (status == EPD_ERR_INPUT)
        epd_error_prefix(err, "%s: ", name);
    /* Its errors name the file and the line. */
    if (status == EPD_OK && form == FORM_SCRIPT)
        status = read_script(name, &reader.text, options, capture, err);
    epd_transfers_free(&transfers);
    epd_levels_free(&levels);
    epd_lines_close(&reader);
    return status;
}

void epd_capture_free(struct epd_capture *capture)
{
    epd_script_free(&capture->script);
    epd_text_free(&capture->text);
    free(capture->instants);
    for (size_t i = 0; i < EPD_FAMILY_COUNT; i++)
        epd_model_free(capture->typicals[i]);
}
