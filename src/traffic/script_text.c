/* A capture as a script that `run` replays. */
#include "products.h"

#include "epd/escape.h"

#include <sys/param.h>

enum { COMMENT_COLUMN = 28, BYTES_BESIDE_OPCODE = 16, ANSWER_BYTES = 256 };

void epd_write_wait(const struct epd_study *study, const struct epd_step *wait,
                    struct epd_buffer *out)
{
    const struct epd_chip *chip = study->capture->dialect.chip;
    if (chip && wait->high != chip->busy.high && !wait->duration_us)
        epd_buffer_printf(out, "wait idle");
    else
        epd_step_format(wait, out);
}

static void write_comment(const struct epd_study *study, size_t index, struct epd_buffer *out)
{
    const struct epd_step *step = &study->capture->script.steps[index];
    const char *name =
        epd_step_has_opcode(step) ? epd_study_register_name(study, step->opcode) : NULL;
    struct epd_answer answer;
    epd_buffer_printf(out, "%s", name ? name : "");
    if (epd_study_answer(study, index, &answer)) {
        epd_buffer_printf(out, "%s", name ? ": " : "");
        epd_answer_describe(&answer, ANSWER_BYTES, out);
    } else if (step->kind == EPD_STEP_COMMAND && step->data.size > BYTES_BESIDE_OPCODE) {
        epd_buffer_printf(out, "%s%zu bytes", name ? ": " : "", step->data.size);
    } else if (step->kind == EPD_STEP_WAIT && step->count) {
        epd_buffer_printf(out, "%.1f ms", step->count / 1000.0);
    } else if (step->kind == EPD_STEP_RESET && step->count) {
        epd_buffer_printf(out, "RST chatters here; %u more pulse%s left out", step->count,
                          step->count == 1 ? " is" : "s are");
    } else if (step->kind == EPD_STEP_DELAY && step->count) {
        epd_buffer_printf(out, "the board allowed only %u us", step->count);
    } else if (step->kind == EPD_STEP_WAIT && study->capture->wires) {
        epd_buffer_printf(out, "assumed; the recording does not show BUSY end");
    }
}

static void write_step(const struct epd_study *study, const struct epd_step *step,
                       const struct epd_buffer *comment, size_t line_bytes, struct epd_buffer *out)
{
    const size_t start = out->size, size = step->data.size;
    const bool is_long = step->kind == EPD_STEP_COMMAND && size > BYTES_BESIDE_OPCODE;
    if (step->kind == EPD_STEP_COMMAND) {
        epd_buffer_printf(out, "%s %02x%s", step->is_refresh ? "refresh" : "cmd", step->opcode,
                          size && !is_long ? " " : "");
        epd_buffer_hex(out, step->data.bytes, is_long ? 0 : size, " ");
    } else if (step->kind == EPD_STEP_WAIT) {
        epd_write_wait(study, step, out);
    } else {
        epd_step_format(step, out);
    }
    if (comment->size) {
        epd_buffer_repeat(out, ' ', COMMENT_COLUMN - MIN(out->size - start, COMMENT_COLUMN - 1));
        epd_buffer_printf(out, "# %s", epd_buffer_text(comment));
    }
    epd_buffer_printf(out, "\n");
    for (size_t done = 0; is_long && done < size; done += line_bytes) {
        epd_buffer_printf(out, "data ");
        epd_buffer_hex(out, step->data.bytes + done, MIN(size - done, line_bytes), " ");
        epd_buffer_printf(out, "\n");
    }
}

/* Longer where the lines would otherwise pass a script's limit. */
static size_t choose_line_bytes(const struct epd_script *script)
{
    enum { USUAL_LINE_BYTES = 32, MOST_DATA_LINES = EPD_MAX_SCRIPT_LINES / 20 };
    size_t total = 0;
    for (size_t i = 0; i < script->count; i++)
        total += script->steps[i].data.size;
    return MAX(USUAL_LINE_BYTES, total / MOST_DATA_LINES + 1);
}

void epd_write_script(const struct epd_study *study, const char *source, struct epd_buffer *out)
{
    const struct epd_script *script = &study->capture->script;
    epd_buffer_printf(out, "# Decoded from ");
    epd_escape_line(out, source);
    if (study->match.relative) {
        epd_buffer_printf(out, "\n# The registers are named as on the nearest controller, ");
        epd_escape_line(out, study->match.controller);
    }
    epd_buffer_printf(out, "\nformat %d\n", EPD_SCRIPT_FORMAT);
    const size_t line_bytes = choose_line_bytes(script);
    struct epd_buffer comment = { 0 };
    for (size_t i = 0; i < script->count; i++) {
        epd_buffer_clear(&comment);
        write_comment(study, i, &comment);
        write_step(study, &script->steps[i], &comment, line_bytes, out);
    }
    epd_buffer_free(&comment);
}
