/* Finds the arrays and the constants that a source file declares, and refuses those that the
 * rest of it may change. */
#include "epd/source_code.h"

#include "changes.h"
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
    struct epd_outline outline;
    unsigned name_at;                  /* in the outline: the name that is being read */
    unsigned array_at[EPD_MAX_ARRAYS]; /* the same for each array */
    const char *last_end;              /* of the array before */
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
    reader->array_at[source->count] = reader->name_at;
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

/* The position in the outline of the cursor's token. */
static unsigned here(const struct reader *reader)
{
    return reader->outline.count - (reader->cursor.token.kind != EPD_TOKEN_END);
}

static void note_definition(struct reader *reader, unsigned value, bool is_table)
{
    if (reader->scope.excess)
        return;
    struct epd_item *name = &reader->outline.items[reader->name_at];
    name->value = value;
    name->value_end = here(reader);
    name->is_table = is_table;
}

static void end_array(struct reader *reader, struct epd_array *array, unsigned value,
                      enum epd_status status, const struct epd_error *problem)
{
    if (status != EPD_OK)
        set_problem(array, problem->message);
    else
        note_definition(reader, value, true);
    reader->last_end = reader->cursor.depth || reader->scope.excess ? reader->cursor.scanners[0].at
                                                                    : reader->cursor.token.text;
    reader->total_bytes += array->bytes.size;
    if (reader->total_bytes > EPD_MAX_SOURCE_BYTES)
        reader->scope.excess = "bytes in its arrays";
}

/* A name keeps its first value. Whatever else it is given counts as a change. */
static void read_constant(struct reader *reader, const struct epd_token *name, unsigned doubts)
{
    struct epd_cursor *cursor = &reader->cursor;
    const unsigned start = here(reader);
    int64_t value;
    if (cursor->scanners[0].is_python)
        epd_cursor_accept(cursor, "const"); /* MicroPython's */
    const bool is_known = epd_cursor_evaluate(cursor, &value, NULL) == EPD_OK &&
                          strchr(",;}\n", *cursor->token.text) && doubts == reader->scope.doubts;
    struct epd_symbol *symbol = is_known ? epd_scope_add(&reader->scope, name) : NULL;
    if (!symbol || (symbol->has_value && symbol->value != value))
        return;
    symbol->has_value = true;
    symbol->value = value;
    note_definition(reader, start, false);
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
    const unsigned earlier_doubts = reader->scope.doubts;
    if (!epd_cursor_accept(cursor, "=") && !has_brackets)
        return;
    const unsigned doubts = reader->scope.doubts, start = here(reader);
    if (!epd_cursor_accept(cursor, "{")) {
        if (!has_brackets)
            read_constant(reader, name, earlier_doubts);
        return;
    }
    struct epd_array *array = add_array(reader, name);
    if (!array)
        return;
    struct epd_error problem;
    enum epd_status status = epd_list_read_c(cursor, row_size, &array->bytes, &problem);
    array->declared_size = size || !row_size ? size : roundup(array->bytes.size, row_size);
    if (status == EPD_OK && doubts != reader->scope.doubts)
        status = epd_fail(&problem, EPD_ERR_INPUT,
                          "it depends on another file, through the #if or #include in line %u; "
                          "keep only the values that apply",
                          reader->scope.doubt_line);
    else if (status == EPD_OK && size && array->bytes.size > size)
        status = epd_fail(&problem, EPD_ERR_INPUT,
                          "it has %zu values and is declared with %zu; look for a doubled line",
                          array->bytes.size, size);
    end_array(reader, array, start, status, &problem);
}

/* The type in "name: type = value". */
static void skip_annotation(struct reader *reader)
{
    struct epd_cursor *cursor = &reader->cursor;
    const unsigned start = epd_outline_path_start(&reader->outline, reader->name_at);
    if (!epd_token_is(&cursor->token, ":") ||
        !epd_outline_is(&reader->outline, start - 1, "\n ;") ||
        epd_outline_is(&reader->outline, start, "else except finally try"))
        return;
    while (!strchr("=;\n", *cursor->token.text))
        epd_cursor_advance(cursor);
}

static void read_python(struct reader *reader, const struct epd_token *name, const char *sign)
{
    struct epd_cursor *cursor = &reader->cursor;
    const bool is_statement = *sign == '=' && !cursor->scanners[0].open;
    if (is_statement)
        skip_annotation(reader);
    if (!epd_cursor_accept(cursor, sign))
        return;
    if (!epd_list_starts_python(cursor)) {
        if (is_statement)
            read_constant(reader, name, reader->scope.doubts);
        return;
    }
    const unsigned start = here(reader);
    struct epd_array *array = add_array(reader, name);
    struct epd_error problem;
    if (array)
        end_array(reader, array, start, epd_list_read_python(cursor, &array->bytes, &problem),
                  &problem);
}

static void note_use(struct reader *reader, const struct epd_token *name)
{
    const struct epd_symbol *symbol = epd_symbol_find(&reader->scope.symbols, name);
    if (symbol && symbol->array_count && !reader->source->arrays[symbol->array].first_use)
        reader->source->arrays[symbol->array].first_use = name->line;
}

static void read_declarations(struct reader *reader)
{
    struct epd_cursor *cursor = &reader->cursor;
    const bool is_python = cursor->scanners[0].is_python;
    for (epd_cursor_advance(cursor); cursor->token.kind != EPD_TOKEN_END;) {
        struct epd_token name = cursor->token;
        reader->name_at = here(reader);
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

static void refuse_changed_arrays(struct reader *reader)
{
    struct epd_scope *scope = &reader->scope;
    reader->outline.macros = reader->outline.count;
    epd_preprocessor_finish(&reader->preprocessor, &reader->cursor);
    if (!scope->excess && !epd_outline_link(&reader->outline, &scope->symbols))
        scope->excess = "statements";
    for (size_t i = 0; i < reader->source->count && !scope->excess; i++) {
        struct epd_array *array = &reader->source->arrays[i];
        struct epd_error problem;
        if (!array->problem && epd_changes_check(&reader->outline, &scope->symbols,
                                                 reader->array_at[i], &problem) != EPD_OK)
            set_problem(array, problem.message);
        if (reader->outline.steps > EPD_MAX_STEPS)
            scope->excess = "statements";
    }
    epd_outline_free(&reader->outline);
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
    struct reader reader = { .source = source,
                             .outline.is_python = file.is_python,
                             .last_end = text };
    reader.cursor = (struct epd_cursor){ .scope = &reader.scope,
                                         .scanners = { file },
                                         .outline = &reader.outline,
                                         .preprocess = file.is_python ? NULL : epd_preprocess,
                                         .ctx = &reader.preprocessor };
    read_declarations(&reader);
    refuse_changed_arrays(&reader);
    source->symbols = reader.scope.symbols;
    if (reader.scope.excess)
        return epd_fail(err, EPD_ERR_INPUT,
                        "it has too many %s; copy the array into a file of its own",
                        reader.scope.excess);
    for (size_t i = 0; i < source->count; i++)
        EPD_TRY(epd_buffer_check(&source->arrays[i].bytes, err));
    return EPD_OK;
}
