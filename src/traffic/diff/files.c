/* Loads the two files, and tells LUT files from traffic. */
#include "comparison.h"

#include "epd/source_code.h"

#include <string.h>
#include <sys/stat.h>

static bool is_regular(const char *path)
{
    struct stat info;
    return strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

static bool has_layout_line(const struct epd_text *text)
{
    for (size_t i = 0; i < text->count && i < 2; i++)
        if (epd_line_has_key(&text->lines[i], "layout"))
            return true;
    return false;
}

/* Decides whose complaint is shown about a file that is neither traffic nor a LUT. */
static bool is_meant_as_lut(const struct epd_diff_file *file)
{
    if (!is_regular(file->path))
        return has_layout_line(&file->capture.text);
    return epd_path_has_extension(file->path, ".lut") ||
           epd_path_has_extension(file->path, ".phases") ||
           epd_path_has_extension(file->path, ".bin") || epd_source_has_extension(file->path) ||
           has_layout_line(&file->capture.text);
}

/* A pipe can be read only once, so its text comes from the attempt to read it as a script. */
static void rejoin_lines(const struct epd_text *text, struct epd_buffer *content)
{
    for (size_t i = 0; i < text->count && content->size <= EPD_MAX_LUT_FILE_BYTES; i++) {
        epd_buffer_repeat(content, '\n',
                          text->lines[i].number - (i ? text->lines[i - 1].number : 1));
        epd_buffer_printf(content, "%s", text->lines[i].text);
    }
}

static enum epd_status parse_lut(const struct epd_diff_file *file,
                                 const struct epd_lut_layout *layout,
                                 const struct epd_watcher *watcher, struct epd_lut *lut,
                                 struct epd_error *err)
{
    struct epd_buffer content = { 0 };
    enum epd_status status = EPD_OK;
    if (is_regular(file->path))
        status = epd_file_read(file->path, EPD_MAX_LUT_FILE_BYTES, &content, err);
    else
        rejoin_lines(&file->capture.text, &content);
    const char *array = epd_source_detect((const uint8_t *)epd_buffer_text(&content), content.size)
                            ? file->array
                            : NULL;
    if (status == EPD_OK)
        status = epd_lut_parse(file->path, &content, array, layout, watcher, lut, err);
    epd_buffer_free(&content);
    return status;
}

static bool fits(const struct epd_diff_file *file, const struct epd_lut_layout *layout,
                 const struct epd_lut_layout **taken)
{
    struct epd_lut lut;
    if (parse_lut(file, layout, NULL, &lut, NULL) != EPD_OK)
        return false;
    *taken = lut.layout;
    return true;
}

/* Raw bytes do not name their layout, so they take the panel's, or else the other file's. */
static void choose_layouts(const struct epd_comparison *comparison, const bool *is_lut,
                           const struct epd_lut_layout **layouts)
{
    const struct epd_model *model = comparison->request->capture.panel;
    const struct epd_lut_layout *taken[2] = { NULL }, *shared;
    for (size_t i = 0; i < 2; i++) {
        const struct epd_diff_file *file = &comparison->files[i];
        if (!is_lut[i])
            continue;
        layouts[i] = model ? model->chip.lut_layout : NULL;
        if (!fits(file, layouts[i], &taken[i]) && layouts[i] && fits(file, NULL, &taken[i]))
            layouts[i] = NULL;
    }
    for (size_t i = 0; i < 2; i++)
        if (is_lut[i] && taken[!i] && taken[i] != taken[!i] &&
            fits(&comparison->files[i], taken[!i], &shared) && shared == taken[!i])
            layouts[i] = taken[i] = shared;
}

static enum epd_status take_lut(struct epd_diff_file *file, const struct epd_lut_layout *layout,
                                const struct epd_watcher *watcher, struct epd_error *err)
{
    EPD_TRY(parse_lut(file, layout, watcher, &file->lut, err));
    epd_script_free(&file->capture.script);
    file->capture.format = "lut";
    for (const struct epd_lut_table *table = file->lut.tables;
         table < file->lut.tables + file->lut.count; table++)
        epd_script_add(&file->capture.script,
                       epd_step_command(table->opcode, table->bytes, table->size));
    return epd_script_check(&file->capture.script, err);
}

static enum epd_status require_commands(const struct epd_diff_file *file, struct epd_error *err)
{
    for (size_t i = 0; i < file->capture.script.count; i++)
        if (epd_step_has_opcode(&file->capture.script.steps[i]))
            return EPD_OK;
    return epd_fail(err, EPD_ERR_INPUT,
                    "%s has no commands; give a trace, a script, a capture or a LUT file",
                    file->path);
}

enum epd_status epd_diff_load_files(struct epd_comparison *comparison, struct epd_error *err)
{
    const struct epd_diff_request *request = comparison->request;
    struct epd_error as_traffic[2];
    bool is_lut[2];
    for (size_t i = 0; i < 2; i++) {
        struct epd_diff_file *file = &comparison->files[i];
        file->path = request->paths[i];
        file->array = request->array;
        const enum epd_status status =
            epd_capture_load(file->path, &request->capture, &file->capture, &as_traffic[i]);
        if (status == EPD_ERR_STOPPED)
            return status;
        is_lut[i] = status != EPD_OK;
    }
    for (size_t i = 0; i < 2; i++)
        if (is_lut[i] && !request->capture.panel && !is_meant_as_lut(&comparison->files[i]))
            is_lut[i] = !epd_diff_read_named_script(&comparison->files[i],
                                                    comparison->files[!i].capture.family,
                                                    request->capture.watcher);
    const struct epd_lut_layout *layouts[2] = { NULL };
    choose_layouts(comparison, is_lut, layouts);
    for (size_t i = 0; i < 2; i++) {
        struct epd_diff_file *file = &comparison->files[i];
        const enum epd_status status =
            is_lut[i] ? take_lut(file, layouts[i], request->capture.watcher, err)
                      : require_commands(file, err);
        if (status != EPD_OK && is_lut[i] && !is_meant_as_lut(file))
            return epd_fail(err, status, "%s", as_traffic[i].message);
        EPD_TRY(status);
    }
    return EPD_OK;
}
