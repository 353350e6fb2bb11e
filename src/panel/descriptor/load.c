/* Follows a descriptor's inheritance, and reads its files from the oldest ancestor down. */
#include "draft.h"
#include "lookup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_heading(const struct epd_line *line)
{
    return line->text[0] == '[';
}

/* The one line, if any, with which a file names its parent or its film. */
static enum epd_status find_link(const struct epd_text *text, const char *setting,
                                 const struct epd_line **found, struct epd_word *name,
                                 struct epd_error *err)
{
    *found = NULL;
    for (size_t i = 0; i < text->count && !is_heading(&text->lines[i]); i++) {
        const struct epd_line *line = &text->lines[i];
        const char *cursor = line->text;
        const struct epd_word key = epd_word_key(&cursor);
        if (!epd_word_is(&key, setting))
            continue;
        if (*found)
            return epd_fail_at(line, err, EPD_ERR_INPUT,
                               "a descriptor can name only one such file; keep one %s line",
                               setting);
        *found = line;
        *name = epd_word_next(&cursor);
        EPD_TRY(epd_line_blame(line, epd_word_end(cursor, err), err));
    }
    return EPD_OK;
}

static enum epd_status add_file(struct epd_model *model, const char *path, struct epd_error *err)
{
    return epd_text_load(path, EPD_MAX_DESCRIPTOR_BYTES, &model->files[model->file_count++], err);
}

static enum epd_status check_film(const struct epd_text *film, struct epd_error *err)
{
    static const char *const settings[] = { "inks", "ink-color", "contrast", "rated", NULL };
    EPD_TRY(epd_text_check_format(film, EPD_DESCRIPTOR_FORMAT, err));
    for (size_t i = 1, index; i < film->count; i++) {
        const char *cursor = film->lines[i].text;
        const enum epd_status status =
            epd_name_choose(epd_word_key(&cursor).text, settings, "setting of a film", &index, err);
        EPD_TRY(epd_line_blame(&film->lines[i], status == EPD_OK ? EPD_OK : EPD_ERR_INPUT, err));
    }
    return EPD_OK;
}

static enum epd_status load_film(struct epd_model *model, const struct epd_text *child,
                                 struct epd_error *err)
{
    const struct epd_line *line;
    struct epd_word name;
    char path[EPD_PATH_SIZE];
    EPD_TRY(find_link(child, "film", &line, &name, err));
    if (!line)
        return EPD_OK;
    EPD_TRY(epd_line_blame(line, epd_lookup_film(name.text, child, path, err), err));
    EPD_TRY(epd_line_blame(line, add_file(model, path, err), err));
    return check_film(&model->files[model->file_count - 1], err);
}

static enum epd_status load_ancestors(struct epd_model *model, struct epd_error *err)
{
    for (unsigned depth = 1;; depth++) {
        const struct epd_text *child = &model->files[model->file_count - 1];
        const struct epd_line *line;
        struct epd_word name;
        char path[EPD_PATH_SIZE];
        EPD_TRY(epd_text_check_format(child, EPD_DESCRIPTOR_FORMAT, err));
        EPD_TRY(load_film(model, child, err));
        EPD_TRY(find_link(child, "inherit", &line, &name, err));
        if (!line)
            return EPD_OK;
        EPD_TRY(epd_line_blame(line, epd_lookup_parent(name.text, child, model, path, err), err));
        if (depth == EPD_MAX_DESCRIPTOR_DEPTH)
            return epd_fail_at(
                line, err, EPD_ERR_INPUT,
                "the inheritance is deeper than the limit of %d files; merge some of them",
                EPD_MAX_DESCRIPTOR_DEPTH);
        EPD_TRY(epd_line_blame(line, add_file(model, path, err), err));
    }
}

static enum epd_status find_section(struct epd_draft *draft, const char *cursor,
                                    struct epd_sequence **sequence, struct epd_line **heading,
                                    struct epd_error *err)
{
    struct epd_model *model = draft->model;
    if (epd_word_accept(&cursor, "mode")) {
        enum epd_mode_kind kind;
        EPD_TRY(epd_mode_parse(epd_word_next(&cursor).text, &kind, err));
        *sequence = &draft->mode_sequences[kind];
        *heading = &draft->mode_lines[kind];
        epd_draft_drop_inherited_ranges(draft, kind);
        return epd_word_end(cursor, err);
    }
    /* Alone, the word is a name like any other. */
    const char *rest = cursor;
    if (epd_word_accept(&rest, "waveform") && *rest) {
        struct epd_range_section *range;
        EPD_TRY(epd_draft_add_range(draft, rest, &range, err));
        *sequence = &range->sequence;
        *heading = &range->heading;
        return EPD_OK;
    }
    char name[EPD_NAME_SIZE];
    EPD_TRY(epd_name_take(&cursor, name, err));
    size_t *count = &model->vocabulary.sequence_count, index = 0;
    while (index < *count && !epd_name_equal(model->sections[index].name, name))
        index++;
    if (index == EPD_MAX_SECTIONS)
        return epd_fail(err, EPD_ERR_INPUT, "there are more than %d sections; merge some of them",
                        EPD_MAX_SECTIONS);
    *count += index == *count;
    *sequence = &model->sections[index];
    *heading = &draft->section_lines[index];
    memcpy((*sequence)->name, name, sizeof name);
    return epd_word_end(cursor, err);
}

/* A section replaces its namesake in an ancestor. */
static enum epd_status open_section(struct epd_draft *draft, const struct epd_line *line,
                                    struct epd_sequence **sequence, struct epd_error *err)
{
    char inside[2 * EPD_NAME_SIZE];
    const size_t length = strlen(line->text);
    if (line->text[length - 1] != ']' || length - 2 >= sizeof inside)
        return epd_fail(err, EPD_ERR_INPUT,
                        "cannot read this heading; write it as in [init] or [mode full]");
    snprintf(inside, sizeof inside, "%.*s", (int)length - 2, line->text + 1);
    struct epd_line *heading;
    EPD_TRY(find_section(draft, inside, sequence, &heading, err));
    if (heading->file == line->file)
        return epd_fail(err, EPD_ERR_INPUT, "%s is on line %u already; keep one", line->text,
                        heading->number);
    *heading = *line;
    (*sequence)->lines = line + 1;
    (*sequence)->count = 0;
    return EPD_OK;
}

static enum epd_status read_file(struct epd_draft *draft, const struct epd_text *text,
                                 struct epd_error *err)
{
    struct epd_sequence *section = NULL;
    draft->model->chip.registers.latest = NULL;
    /* The first line is the format's, checked already. */
    for (size_t i = 1; i < text->count; i++) {
        const struct epd_line *line = draft->line = &text->lines[i];
        if (is_heading(line))
            EPD_TRY(epd_line_blame(line, open_section(draft, line, &section, err), err));
        else if (section)
            section->count++;
        else
            EPD_TRY(epd_line_blame(line, epd_draft_set(draft, line->text, err), err));
    }
    return EPD_OK;
}

static enum epd_status build(struct epd_model *model, const char *path,
                             const struct epd_buffer *content, bool is_panel, struct epd_error *err)
{
    struct epd_draft draft = { .model = model };
    epd_panel_name(path, model->name);
    model->title = model->name;
    model->source = "not stated";
    model->file_count = 1;
    EPD_TRY(epd_text_parse(path, content->bytes, content->size, &model->files[0], err));
    EPD_TRY(load_ancestors(model, err));
    for (size_t i = model->file_count; i--;) {
        draft.is_own_file = i == 0;
        EPD_TRY(read_file(&draft, &model->files[i], err));
    }
    return is_panel ? epd_draft_finish(&draft, err) : epd_draft_finish_controller(&draft, err);
}

static enum epd_status parse(const char *path, const struct epd_buffer *content, bool is_panel,
                             struct epd_model **parsed, struct epd_error *err)
{
    struct epd_model *model = calloc(1, sizeof *model);
    if (!model)
        return epd_fail_memory(err);
    const enum epd_status status = build(model, path, content, is_panel, err);
    if (status == EPD_OK)
        *parsed = model;
    else
        epd_model_free(model);
    return status;
}

enum epd_status epd_model_parse(const char *path, const struct epd_buffer *content,
                                struct epd_model **parsed, struct epd_error *err)
{
    return parse(path, content, true, parsed, err);
}

static enum epd_status load(const char *path, bool is_panel, struct epd_model **model,
                            struct epd_error *err)
{
    struct epd_buffer content = { 0 };
    enum epd_status status = epd_file_read(path, EPD_MAX_DESCRIPTOR_BYTES, &content, err);
    if (status == EPD_OK)
        status = parse(path, &content, is_panel, model, err);
    epd_buffer_free(&content);
    return status;
}

enum epd_status epd_model_load(const char *name, struct epd_model **model, struct epd_error *err)
{
    char path[EPD_PATH_SIZE];
    EPD_TRY(epd_lookup_panel(name, path, err));
    return load(path, true, model, err);
}

enum epd_status epd_controller_file_load(const char *name, struct epd_model **model,
                                         struct epd_error *err)
{
    char path[EPD_PATH_SIZE];
    EPD_TRY(epd_lookup_controller(name, path, err));
    return load(path, false, model, err);
}
