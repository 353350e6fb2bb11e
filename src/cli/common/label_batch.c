#include "label_batch.h"

#include "cli/output.h"
#include "label_output.h"
#include "picture_output.h"
#include "refresh_options.h"

#include "epd/spreadsheet.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { MOST_BAD_ROWS = 10, TEXTS = EPD_MAX_LABEL_LINES + 2 };

struct batch {
    struct cli *cli;
    const struct epd_label *form;
    struct epd_label_kit *kit;
    const char *path_form; /* NULL for panels */
    struct epd_spreadsheet sheet;
    unsigned first_row, row_count;
    struct cli_refresh refresh;

    /* Of the row at hand. */
    struct epd_label label;
    struct epd_buffer texts[TEXTS], path;
};

static enum epd_status fill_text(struct batch *batch, struct epd_buffer *buffer, const char **text)
{
    if (!*text)
        return EPD_OK;
    epd_buffer_clear(buffer);
    EPD_TRY(epd_spreadsheet_fill(&batch->sheet, *text, buffer, &batch->cli->error));
    *text = epd_buffer_text(buffer);
    return EPD_OK;
}

static enum epd_status fill_in(struct batch *batch)
{
    struct epd_label *label = &batch->label;
    struct epd_buffer *buffer = batch->texts;
    *label = *batch->form;
    EPD_TRY(fill_text(batch, buffer++, &label->qr));
    EPD_TRY(fill_text(batch, buffer++, &label->barcode));
    for (size_t i = 0; i < label->line_count; i++)
        EPD_TRY(fill_text(batch, buffer++, &label->lines[i].text));
    epd_buffer_clear(&batch->path);
    return batch->path_form ? epd_spreadsheet_fill_path(&batch->sheet, batch->path_form,
                                                        &batch->path, &batch->cli->error)
                            : EPD_OK;
}

static enum epd_status check_row(struct batch *batch)
{
    struct cli *cli = batch->cli;
    const struct epd_slideshow *show = &batch->refresh.show;
    EPD_TRY(fill_in(batch));
    if (!batch->path_form)
        return cli_draw_label(cli, &batch->label, &show->model->modes[show->update.mode].layout,
                              batch->kit, NULL);
    struct cli_picture_file file;
    struct cli_arguments args = *cli->args;
    args.values[OPT_OUTPUT] = epd_buffer_text(&batch->path);
    EPD_TRY(cli_plan_picture_file(cli, args.values[OPT_OUTPUT], &file));
    EPD_TRY(cli_check_files(&args, &cli->error));
    EPD_TRY(epd_spreadsheet_claim(&batch->sheet, file.path, &cli->error));
    return cli_draw_label(cli, &batch->label, &file.layout, batch->kit, NULL);
}

/* Explains the first bad row and lists the next ones, so that one edit can mend them all. */
static enum epd_status check_rows(struct batch *batch)
{
    struct cli *cli = batch->cli;
    struct epd_error first;
    struct epd_buffer others = { 0 };
    enum epd_status status = EPD_OK, verdict = EPD_OK;
    bool has_row = true;
    for (int bad = 0; bad < MOST_BAD_ROWS;) {
        status = epd_spreadsheet_next(&batch->sheet, &has_row, &cli->error);
        if (status != EPD_OK || !has_row)
            break;
        const enum epd_status found = check_row(batch);
        if (found != EPD_OK && bad++) {
            epd_buffer_printf(&others, "%s%u", others.size ? ", " : ". Also check row ",
                              batch->sheet.row);
        } else if (found != EPD_OK) {
            epd_error_prefix(&cli->error,
                             "row %u (line %" PRIu64 " of the file): ", batch->sheet.row,
                             batch->sheet.cells.line);
            first = cli->error;
            verdict = found;
        }
    }
    if (verdict != EPD_OK)
        status = cli_fail(cli, verdict, "%.900s%s%s", first.message, epd_buffer_text(&others),
                          others.size && has_row ? ", ..." : "");
    epd_buffer_free(&others);
    batch->row_count = batch->sheet.row;
    return status;
}

static enum epd_status check_sheet(struct batch *batch)
{
    struct cli *cli = batch->cli;
    EPD_TRY(fill_in(batch));
    EPD_TRY(check_rows(batch));
    if (!batch->row_count)
        return cli_fail(cli, EPD_ERR_INPUT, "it has only the names of the columns; add a row");
    if (batch->first_row > batch->row_count)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "its last row is %u, as the names do not count; lower --from-row",
                        batch->row_count);
    return epd_spreadsheet_rewind(&batch->sheet, &cli->error);
}

/* A key that was pressed during the refresh must not put the next label on the same panel. */
static enum epd_status await_enter(struct batch *batch, const char *name)
{
    struct cli *cli = batch->cli;
    tcflush(STDIN_FILENO, TCIFLUSH);
    cli_remark(cli, COLOR_YELLOW, NULL, "Next is %s. Connect its panel, and press Enter.", name);
    for (char byte = 0; byte != '\n';) {
        EPD_TRY(epd_check_stop(&cli->watcher, &cli->error));
        if (read(STDIN_FILENO, &byte, 1) != 1)
            return cli_fail(cli, EPD_ERR_INPUT, "no Enter came for the next panel");
    }
    return EPD_OK;
}

static enum epd_status show_row(struct batch *batch)
{
    struct cli *cli = batch->cli;
    const struct epd_label *label = &batch->label;
    const char *title = label->line_count ? label->lines[0].text
                        : label->qr       ? label->qr
                                          : label->barcode;
    char *name;
    if (asprintf(&name, "row %u of %u (%s)", batch->sheet.row, batch->row_count,
                 title ? title : "the logo") < 0)
        return epd_fail_memory(&cli->error);
    enum epd_status status =
        batch->sheet.row > batch->first_row ? await_enter(batch, name) : EPD_OK;
    if (status == EPD_OK)
        status = cli_show_label(cli, label, batch->kit, batch->refresh.show, name);
    free(name);
    return status;
}

static enum epd_status make_row(struct batch *batch)
{
    struct cli *cli = batch->cli;
    EPD_TRY(fill_in(batch));
    const char *path = batch->path_form ? epd_buffer_text(&batch->path) : NULL;
    EPD_TRY(path ? cli_write_label(cli, &batch->label, batch->kit, path) : show_row(batch));
    if (cli->args->values[OPT_JSON])
        cli_add(cli, "labels",
                json_pack("{si so*}", "row", (int)batch->sheet.row, "output",
                          path ? epd_json_text(path) : NULL));
    cli_save_glass(cli);
    /* The last row's line is the command's result. */
    if (cli->out.streams && batch->sheet.row < batch->row_count)
        cli_end_line(cli, EPD_OK);
    cli_flush(cli);
    return EPD_OK;
}

static enum epd_status make_rows(struct batch *batch)
{
    struct cli *cli = batch->cli;
    enum epd_status status = EPD_OK;
    unsigned next = batch->first_row;
    for (bool has_row = true; status == EPD_OK && has_row && next <= batch->row_count;) {
        status = epd_spreadsheet_next(&batch->sheet, &has_row, &cli->error);
        if (status == EPD_OK && has_row && batch->sheet.row == next) {
            status = make_row(batch);
            next += status == EPD_OK;
        }
    }
    cli_set(cli, "rows", json_integer(batch->row_count));
    if (next > batch->row_count)
        return status;
    cli_set(cli, "next_row", json_integer(next));
    cli_remark(cli, COLOR_NONE, "", "row %u was not made; go on with --from-row %u", next, next);
    return status != EPD_OK
               ? status
               : cli_fail(cli, EPD_ERR_INPUT, "the table became shorter while it was read");
}

static enum epd_status prepare_for_panels(struct batch *batch)
{
    static const enum cli_option_id for_one_panel[] = { OPT_PREVIOUS, OPT_SERIAL, OPT_IF_CHANGED };
    struct cli *cli = batch->cli;
    const char *const *values = cli->args->values;
    for (size_t i = 0; i < EPD_COUNT(for_one_panel); i++)
        if (values[for_one_panel[i]])
            return cli_fail(cli, EPD_ERR_INPUT,
                            "each row goes to another panel, and --%s is for one; leave it out",
                            cli_options[for_one_panel[i]].name);
    if (strcmp(values[OPT_CSV], "-") == 0 ||
        (values[OPT_LOGO] && strcmp(values[OPT_LOGO], "-") == 0))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "standard input is for the Enter between panels; name a file");
    EPD_TRY(cli_take_refresh_options(cli, &batch->refresh));
    if (batch->refresh.show.update.mode == EPD_MODE_PARTIAL)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "a partial refresh must know what the glass shows, and each row goes to "
                        "another panel; give --mode full");
    return EPD_OK;
}

static enum epd_status run(struct batch *batch)
{
    struct cli *cli = batch->cli;
    const char *path = cli->args->values[OPT_CSV];
    enum epd_status status = epd_spreadsheet_open(&batch->sheet, path, &cli->watcher, &cli->error);
    if (status == EPD_OK)
        status = check_sheet(batch);
    if (status == EPD_OK)
        status = make_rows(batch);
    else
        epd_error_prefix(&cli->error, "%s: ", epd_path_shown(path));
    epd_spreadsheet_close(&batch->sheet);
    return status;
}

enum epd_status cli_make_labels(struct cli *cli, const struct epd_label *form,
                                struct epd_label_kit *kit)
{
    struct batch batch = {
        cli, form, kit, .path_form = cli->args->values[OPT_OUTPUT], .first_row = 1,
    };
    if (form->logo && strcmp(form->logo, "-") != 0 && !epd_file_exists(form->logo))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "there is no %s; give --logo one picture file for all rows", form->logo);
    EPD_TRY(cli_take_count(cli, OPT_FROM_ROW, 1, EPD_MAX_SPREADSHEET_ROWS, &batch.first_row));
    if (!batch.path_form)
        EPD_TRY(prepare_for_panels(&batch));
    else if (!cli->args->values[OPT_ICON_SIZE])
        EPD_TRY(cli_load_panel(cli)); /* so that no row gets the blame for it */
    const enum epd_status status = run(&batch);
    for (size_t i = 0; i < TEXTS; i++)
        epd_buffer_free(&batch.texts[i]);
    epd_buffer_free(&batch.path);
    return status;
}
