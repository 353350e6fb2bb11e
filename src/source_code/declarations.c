/* Finds the arrays and the constants that a source file declares, and passes over the rest. */
#include "epd/source_code.h"

#include "epd/file.h"
#include "epd/text.h"
#include "lists.h"
#include "preprocessor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { PREAMBLE_BYTES = 2048, NAME_LENGTH = EPD_ARRAY_NAME_SIZE - 8 };

struct reader {
    struct epd_source *source;
    struct epd_scope scope;
    struct epd_preprocessor preprocessor;
    struct epd_cursor cursor;
    const char *last_end; /* of the array before */
    size_t total_bytes;
};

/* Names it NAME@2 if it is the second, and then the first NAME@1. */
static struct epd_array *add_array(struct reader *reader, const struct epd_token *name)
{
    struct epd_source *source = reader->source;
    struct epd_symbol *symbol = epd_scope_add(&reader->scope, name);
    if (!symbol || source->count == EPD_MAX_ARRAYS) {
        reader->scope.excess = "arrays";
        return NULL;
    }
    struct epd_array *array = &source->arrays[source->count];
    const int length = (int)MIN(name->length, NAME_LENGTH);
    if (symbol->array_count == 1)
        snprintf(source->arrays[symbol->array].name, sizeof array->name, "%.*s@1", length,
                 name->text);
    symbol->array = source->count++;
    if (symbol->array_count++)
        snprintf(array->name, sizeof array->name, "%.*s@%u", length, name->text,
                 (uint16_t)symbol->array_count);
    else
        snprintf(array->name, sizeof array->name, "%.*s", length, name->text);
    array->line = name->line;
    const char *end = reader->cursor.scanners[0].at;
    const size_t size = MIN((size_t)(end - reader->last_end), PREAMBLE_BYTES);
    array->preamble = strndup(end - size, size);
    array->bytes.failed = !array->preamble;
    return array;
}

static void set_problem(struct epd_array *array, const char *problem)
{
    free(array->problem);
    array->problem = strdup(problem);
    array->bytes.failed |= !array->problem;
}

static void end_array(struct reader *reader, struct epd_array *array, enum epd_status status,
                      const struct epd_error *problem)
{
    if (status != EPD_OK)
        set_problem(array, problem->message);
    reader->last_end = reader->cursor.depth || reader->scope.excess ? reader->cursor.scanners[0].at
                                                                    : reader->cursor.token.text;
    reader->total_bytes += array->bytes.size;
    if (reader->total_bytes > EPD_MAX_SOURCE_BYTES)
        reader->scope.excess = "bytes in its arrays";
}

/* A name that is given two values, or one that cannot be worked out, is no constant. */
static void read_constant(struct reader *reader, const struct epd_token *name)
{
    struct epd_cursor *cursor = &reader->cursor;
    const bool is_python = cursor->scanners[0].is_python;
    int64_t value;
    if (is_python)
        epd_cursor_accept(cursor, "const"); /* MicroPython's */
    const bool is_known = epd_cursor_evaluate(cursor, &value, NULL) == EPD_OK &&
                          (strchr(",;}", *cursor->token.text) ||
                           (is_python && cursor->token.line > cursor->previous_line));
    struct epd_symbol *symbol = is_known ? epd_scope_add(&reader->scope, name)
                                         : epd_symbol_find(&reader->scope.symbols, name);
    if (!symbol)
        return;
    symbol->is_ambiguous |= symbol->has_value && (!is_known || symbol->value != value);
    symbol->has_value = is_known;
    symbol->value = value;
}

/* Takes what follows a "[". Returns 0 if the size is left out, or comes from another file. */
static size_t read_dimension(struct epd_cursor *cursor)
{
    int64_t size;
    const bool is_known =
        epd_cursor_evaluate(cursor, &size, NULL) == EPD_OK && epd_token_is(&cursor->token, "]");
    while (!epd_cursor_accept(cursor, "]") && !strchr(";{", *cursor->token.text))
        epd_cursor_advance(cursor);
    return is_known && size > 0 ? (size_t)size : 0;
}

/* PROGMEM, __attribute__((aligned(4))) and the like. */
static void skip_attributes(struct epd_cursor *cursor)
{
    for (int open = 0; cursor->token.kind != EPD_TOKEN_END; epd_cursor_advance(cursor)) {
        if (!open && cursor->token.kind != EPD_TOKEN_NAME && !epd_token_is(&cursor->token, "("))
            return;
        open += epd_token_is(&cursor->token, "(") - epd_token_is(&cursor->token, ")");
    }
}

static void read_c(struct reader *reader, const struct epd_token *name)
{
    struct epd_cursor *cursor = &reader->cursor;
    size_t size = 0, row_size = 0;
    const bool has_brackets = epd_cursor_accept(cursor, "[");
    if (has_brackets) {
        size = read_dimension(cursor);
        if (epd_cursor_accept(cursor, "[")) {
            row_size = read_dimension(cursor);
            size *= row_size;
        }
        skip_attributes(cursor);
    }
    if (!epd_cursor_accept(cursor, "=") && !has_brackets)
        return;
    const size_t doubts = reader->preprocessor.doubts;
    if (!epd_cursor_accept(cursor, "{")) {
        if (!has_brackets)
            read_constant(reader, name);
        return;
    }
    struct epd_array *array = add_array(reader, name);
    if (!array)
        return;
    struct epd_error problem;
    enum epd_status status = epd_list_read_c(cursor, row_size, &array->bytes, &problem);
    array->declared_size = size;
    if (status == EPD_OK && doubts != reader->preprocessor.doubts)
        status = epd_fail(&problem, EPD_ERR_INPUT,
                          "an #if or #include inside it depends on another file; keep only the "
                          "values that apply");
    else if (status == EPD_OK && size && array->bytes.size > size)
        status = epd_fail(&problem, EPD_ERR_INPUT,
                          "it has %zu values and is declared with %zu; look for a doubled line",
                          array->bytes.size, size);
    end_array(reader, array, status, &problem);
}

static void read_python(struct reader *reader, const struct epd_token *name, const char *sign)
{
    struct epd_cursor *cursor = &reader->cursor;
    if (!epd_cursor_accept(cursor, sign))
        return;
    if (!epd_list_starts_python(cursor)) {
        if (*sign == '=')
            read_constant(reader, name);
        return;
    }
    struct epd_array *array = add_array(reader, name);
    struct epd_error problem;
    if (array)
        end_array(reader, array, epd_list_read_python(cursor, &array->bytes, &problem), &problem);
}

static void note_use(struct reader *reader, const struct epd_token *name)
{
    struct epd_symbol *symbol = epd_symbol_find(&reader->scope.symbols, name);
    const bool is_changed = epd_token_is(&reader->cursor.token, "+=");
    if (symbol && symbol->has_value)
        symbol->is_ambiguous |= is_changed;
    if (!symbol || !symbol->array_count)
        return;
    struct epd_array *array = &reader->source->arrays[symbol->array];
    if (!array->first_use)
        array->first_use = name->line;
    if (is_changed)
        set_problem(array, "a later line extends it with +=; write it as one list");
}

static void read_declarations(struct reader *reader)
{
    struct epd_cursor *cursor = &reader->cursor;
    const bool is_python = cursor->scanners[0].is_python;
    for (epd_cursor_advance(cursor); cursor->token.kind != EPD_TOKEN_END;) {
        struct epd_token name = cursor->token;
        epd_cursor_advance(cursor);
        if (name.kind == EPD_TOKEN_NAME) {
            note_use(reader, &name);
            if (is_python)
                read_python(reader, &name, "=");
            else
                read_c(reader, &name);
        } else if (is_python && name.kind == EPD_TOKEN_STRING && name.length > 2) {
            /* A list in a dictionary goes by its key. */
            name.text++;
            name.length -= 2;
            read_python(reader, &name, ":");
        }
    }
}

bool epd_source_has_extension(const char *path)
{
    static const char *const extensions[] = { ".c", ".h", ".cpp", ".hpp", ".ino", ".xbm", ".py" };
    for (size_t i = 0; i < EPD_COUNT(extensions); i++)
        if (epd_path_has_extension(path, extensions[i]))
            return true;
    return false;
}

static bool is_python(const char *path, const char *text)
{
    if (epd_source_has_extension(path))
        return epd_path_has_extension(path, ".py");
    /* The first brace in Python opens a dictionary, with a string for a key. */
    struct epd_scanner scanner = { .at = text };
    for (struct epd_token token; (token = epd_scan(&scanner)).kind != EPD_TOKEN_END;) {
        if (epd_token_is(&token, "import") || epd_token_is(&token, "def"))
            return true;
        if (strncmp(token.text, "#include", 8) == 0 || strncmp(token.text, "#define", 7) == 0)
            return false;
        if (epd_token_is(&token, "{"))
            return epd_scan(&scanner).kind == EPD_TOKEN_STRING;
    }
    return true;
}

static void unify_line_ends(struct epd_buffer *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->size; i++)
        if (text->bytes[i] != '\r' || text->bytes[i + 1] != '\n')
            text->bytes[kept++] = text->bytes[i] == '\r' ? '\n' : text->bytes[i];
    if (text->size)
        text->bytes[text->size = kept] = '\0';
}

enum epd_status epd_source_parse(const char *path, const uint8_t *bytes, size_t size,
                                 struct epd_source *source, struct epd_error *err)
{
    if (size > EPD_MAX_SOURCE_BYTES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it is over the limit of %d MiB for source code; copy the array into a "
                        "file of its own",
                        EPD_MAX_SOURCE_BYTES >> 20);
    EPD_TRY(epd_text_decode("it", bytes, size, &source->text, err));
    unify_line_ends(&source->text);
    source->arrays = calloc(EPD_MAX_ARRAYS, sizeof *source->arrays);
    if (!source->arrays)
        return epd_fail_memory(err);
    const char *text = epd_buffer_text(&source->text);
    const struct epd_scanner file = { .at = text, .line = 1, .is_python = is_python(path, text) };
    struct reader reader = { .source = source, .last_end = text };
    reader.cursor = (struct epd_cursor){ .scope = &reader.scope,
                                         .scanners = { file },
                                         .preprocess = file.is_python ? NULL : epd_preprocess,
                                         .ctx = &reader.preprocessor };
    read_declarations(&reader);
    source->symbols = reader.scope.symbols;
    if (reader.scope.excess)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it has too many %s; copy the array into a file of its own",
                        reader.scope.excess);
    for (size_t i = 0; i < source->count; i++)
        EPD_TRY(epd_buffer_check(&source->arrays[i].bytes, err));
    return EPD_OK;
}
