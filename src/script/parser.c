/* Lines to steps. */
#include "payload.h"

#include <math.h>

enum { MAX_NESTING = 8 };

/* One line in the making. A handler fills in `step` and adds it. */
struct statement {
    struct epd_parser *parser;
    struct epd_script *script;
    const char *cursor;
    struct epd_step step;
    bool follows_command;
    bool blamed; /* the error already names a line, inside another sequence */
};

static enum epd_status add_step(struct statement *statement, enum epd_step_kind kind,
                                struct epd_error *err)
{
    statement->step.kind = kind;
    epd_script_add(statement->script, statement->step);
    return epd_script_check(statement->script, err);
}

static enum epd_status take_opcode(struct statement *statement, struct epd_error *err)
{
    return epd_registers_resolve(statement->parser->vocabulary->registers,
                                 epd_word_next(&statement->cursor).text, &statement->step.opcode,
                                 err);
}

/* Up to the end of the line, or up to and including the word `until`. */
static enum epd_status take_payload(struct statement *statement, const char *until,
                                    struct epd_buffer *data, struct epd_error *err)
{
    while (*statement->cursor && !(until && epd_word_accept(&statement->cursor, until)))
        EPD_TRY(epd_payload_parse(statement->parser, &statement->step.line,
                                  epd_word_next(&statement->cursor), data, err));
    return EPD_OK;
}

static enum epd_status take_duration(struct statement *statement, double least,
                                     struct epd_error *err)
{
    double seconds;
    EPD_TRY(
        epd_parse_quantity(statement->cursor, EPD_DURATION, least, EPD_MAX_WAIT_S, &seconds, err));
    statement->step.duration_us = (uint64_t)llround(seconds * 1e6);
    statement->cursor = "";
    return EPD_OK;
}

static enum epd_status take_level(struct statement *statement, const char *const *names,
                                  size_t *level, struct epd_error *err)
{
    EPD_TRY(epd_name_choose(epd_word_next(&statement->cursor).text, names, "level", level, err));
    statement->step.high = *level == 1;
    return EPD_OK;
}

static enum epd_status parse_cmd(struct statement *statement, struct epd_error *err)
{
    EPD_TRY(take_opcode(statement, err));
    EPD_TRY(take_payload(statement, NULL, &statement->step.data, err));
    return add_step(statement, EPD_STEP_COMMAND, err);
}

static enum epd_status parse_refresh(struct statement *statement, struct epd_error *err)
{
    statement->step.is_refresh = true;
    return parse_cmd(statement, err);
}

static enum epd_status parse_data(struct statement *statement, struct epd_error *err)
{
    if (!statement->follows_command)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"data\" continues a command; put it right under a cmd line");
    return take_payload(statement, NULL,
                        &statement->script->steps[statement->script->count - 1].data, err);
}

static enum epd_status parse_expect(struct statement *statement, struct epd_error *err)
{
    struct epd_step *step = &statement->step;
    const unsigned size = statement->parser->last_read_size;
    if (!size)
        return epd_fail(err, EPD_ERR_INPUT, "\"expect\" checks a read; put one before it");
    EPD_TRY(take_payload(statement, "mask", &step->data, err));
    const size_t value_size = step->data.size;
    if (*statement->cursor)
        EPD_TRY(take_payload(statement, NULL, &step->data, err));
    else
        epd_buffer_repeat(&step->data, 0xff, value_size);
    if (value_size != size || step->data.size != 2 * (size_t)size)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the read gives %u byte%s; the expected value and the mask must each have "
                        "that many, as in \"expect 01 mask 03\"",
                        size, size == 1 ? "" : "s");
    step->count = size;
    return add_step(statement, EPD_STEP_EXPECT, err);
}

static enum epd_status finish_read(struct statement *statement, enum epd_step_kind kind,
                                   struct epd_error *err)
{
    if (*statement->cursor || !statement->step.count)
        EPD_TRY(epd_parse_count(epd_word_next(&statement->cursor).text, 1, EPD_MAX_READ_BYTES,
                                "the number of bytes to read", &statement->step.count, err));
    statement->parser->last_read_size = statement->step.count;
    EPD_TRY(add_step(statement, kind, err));
    return epd_word_accept(&statement->cursor, "expect") ? parse_expect(statement, err) : EPD_OK;
}

static enum epd_status parse_read(struct statement *statement, struct epd_error *err)
{
    EPD_TRY(take_opcode(statement, err));
    const struct epd_register *known =
        statement->parser->vocabulary->registers->by_opcode[statement->step.opcode];
    if (known && known->is_read && !known->has_any_size)
        statement->step.count = known->size;
    return finish_read(statement, EPD_STEP_READ, err);
}

static enum epd_status parse_fetch(struct statement *statement, struct epd_error *err)
{
    return finish_read(statement, EPD_STEP_FETCH, err);
}

static enum epd_status parse_rst(struct statement *statement, struct epd_error *err)
{
    static const char *const names[] = { "low", "high", NULL };
    size_t level;
    EPD_TRY(take_level(statement, names, &level, err));
    return add_step(statement, EPD_STEP_RESET, err);
}

static enum epd_status parse_vpp(struct statement *statement, struct epd_error *err)
{
    static const char *const names[] = { "off", "on", NULL };
    size_t level;
    EPD_TRY(take_level(statement, names, &level, err));
    return add_step(statement, EPD_STEP_VPP, err);
}

static enum epd_status parse_cs(struct statement *statement, struct epd_error *err)
{
    static const char *const names[] = { "0", "1", "both", NULL };
    size_t index;
    EPD_TRY(
        epd_name_choose(epd_word_next(&statement->cursor).text, names, "chip select", &index, err));
    statement->step.count = (unsigned)index + EPD_FIRST_CHIP;
    if (statement->step.count & EPD_SECOND_CHIP && !statement->parser->vocabulary->has_cs2)
        return epd_fail(err, EPD_ERR_INPUT,
                        "this panel has only one chip select; name one that has two, or add "
                        "\"pair cs2\" to its descriptor");
    return add_step(statement, EPD_STEP_SELECT, err);
}

static enum epd_status parse_delay(struct statement *statement, struct epd_error *err)
{
    EPD_TRY(take_duration(statement, 0, err));
    return add_step(statement, EPD_STEP_DELAY, err);
}

static enum epd_status parse_wait(struct statement *statement, struct epd_error *err)
{
    static const char *const names[] = { "low", "high", "idle", NULL };
    size_t level;
    EPD_TRY(take_level(statement, names, &level, err));
    if (level == 2)
        statement->step.high = !statement->parser->vocabulary->busy_high;
    if (*statement->cursor)
        EPD_TRY(take_duration(statement, 0.001, err));
    return add_step(statement, EPD_STEP_WAIT, err);
}

static enum epd_status take_sequence(struct statement *statement, const struct epd_sequence **found,
                                     struct epd_error *err)
{
    const struct epd_vocabulary *words = statement->parser->vocabulary;
    const struct epd_word name = epd_word_next(&statement->cursor);
    for (size_t i = 0; i < words->sequence_count; i++) {
        *found = &words->sequences[i];
        if (epd_word_is(&name, (*found)->name))
            return EPD_OK;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "the descriptor has no [%.60s] section; add it, or check the name", name.text);
}

static enum epd_status expand(struct statement *statement, const struct epd_sequence *sequence,
                              struct epd_error *err)
{
    struct epd_parser *parser = statement->parser;
    if (parser->depth == MAX_NESTING)
        return epd_fail(
            err, EPD_ERR_INPUT,
            "[%s] is nested more than %d deep; make sure that it does not use itself. To "
            "extend an inherited section, copy its lines",
            sequence->name, MAX_NESTING);
    parser->depth++;
    const enum epd_status status =
        epd_script_parse(parser, sequence->lines, sequence->count, statement->script, err);
    parser->depth--;
    statement->blamed = status != EPD_OK;
    return status;
}

static enum epd_status parse_do(struct statement *statement, struct epd_error *err)
{
    const struct epd_sequence *sequence;
    EPD_TRY(take_sequence(statement, &sequence, err));
    return expand(statement, sequence, err);
}

static enum epd_status take_plane(struct statement *statement, struct epd_error *err)
{
    const struct epd_vocabulary *words = statement->parser->vocabulary;
    if (!words->planes)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"send\" needs a picture, which only a descriptor's modes have; move this "
                        "line and the refresh after it to [mode full], below \"do init\". To show "
                        "a picture from the command line, use \"epdctl show\"");
    if (!*statement->cursor)
        return epd_fail(err, EPD_ERR_INPUT, "the plane is missing; name it, as in \"send 24 bw\"");
    const struct epd_word name = epd_word_next(&statement->cursor);
    for (size_t i = 0; i < words->plane_count; i++) {
        statement->step.plane = &words->planes[i];
        if (epd_word_is(&name, words->planes[i].name))
            return EPD_OK;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "there is no plane \"%.60s\"; define it, as in \"plane bw black=0 white=1\"",
                    name.text);
}

static enum epd_status take_columns(struct statement *statement, struct epd_error *err)
{
    struct epd_step *step = &statement->step;
    const int per_byte = 8 / (int)step->plane->bits,
              row = (int)statement->parser->vocabulary->ram_width;
    double first, last;
    EPD_TRY(epd_parse_range(epd_word_next(&statement->cursor).text, EPD_NUMBER, -row, 2 * row,
                            &first, &last, err));
    if (fmod(first, per_byte) != 0 || fmod(last + 1, per_byte) != 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the columns must start and end on a byte boundary, which is every %d "
                        "pixels, as in \"columns 0..399\"",
                        per_byte);
    step->cut.first_column = (int)first;
    step->cut.columns = (unsigned)(last + 1 - first);
    return EPD_OK;
}

static enum epd_status take_cut(struct statement *statement, struct epd_error *err)
{
    struct epd_step *step = &statement->step;
    step->is_old = epd_word_accept(&statement->cursor, "old");
    step->cut.pairs_old = !step->is_old && epd_word_accept(&statement->cursor, "old-and-new");
    if (step->cut.pairs_old && step->plane->bits != 1)
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"old-and-new\" works only with one bit per pixel; name a plane such as "
                        "\"plane bw black=0 white=1\"");
    if (epd_word_accept(&statement->cursor, "columns"))
        EPD_TRY(take_columns(statement, err));
    step->cut.is_folded = epd_word_accept(&statement->cursor, "folded");
    return epd_word_accept(&statement->cursor, "after")
               ? take_payload(statement, NULL, &step->data, err)
               : EPD_OK;
}

static enum epd_status parse_send(struct statement *statement, struct epd_error *err)
{
    struct epd_parser *parser = statement->parser;
    struct epd_step *step = &statement->step;
    EPD_TRY(take_opcode(statement, err));
    EPD_TRY(take_plane(statement, err));
    EPD_TRY(take_cut(statement, err));
    step->count = parser->vocabulary->height;
    if (!epd_word_accept(&statement->cursor, "each-row"))
        return add_step(statement, EPD_STEP_SEND, err);

    const struct epd_sequence *before_row;
    EPD_TRY(take_sequence(statement, &before_row, err));
    for (step->count = 1; step->first_row < parser->vocabulary->height; step->first_row++) {
        parser->row = step->first_row;
        parser->lines_seen++;
        EPD_TRY(expand(statement, before_row, err));
        EPD_TRY(add_step(statement, EPD_STEP_SEND, err));
    }
    parser->row = 0;
    return EPD_OK;
}

static enum epd_status parse_format(struct statement *statement, struct epd_error *err)
{
    return epd_format_check(epd_word_next(&statement->cursor).text, EPD_SCRIPT_FORMAT, err);
}

static const struct verb {
    struct epd_keyword keyword;
    enum epd_status (*parse)(struct statement *statement, struct epd_error *err);
} verbs[] = {
    { { "cmd", "cmd OPCODE [BYTES]", "send a command and its data" }, parse_cmd },
    { { "data", "data BYTES", "continue the command on the line above" }, parse_data },
    { { "read", "read OPCODE [COUNT]", "send a command, then read" }, parse_read },
    { { "fetch", "fetch COUNT", "read the answer to an earlier command" }, parse_fetch },
    { { "expect", "expect BYTES [mask BYTES]", "check the last read" }, parse_expect },
    { { "wait", "wait low|high|idle [TIME]", "wait until BUSY has that level" }, parse_wait },
    { { "refresh", "refresh OPCODE [BYTES]", "a command after which BUSY must rise and end" },
      parse_refresh },
    { { "delay", "delay TIME", "pause, as in delay 2ms" }, parse_delay },
    { { "rst", "rst low|high", "set the reset pin" }, parse_rst },
    { { "cs", "cs 0|1|both", "choose the controllers that take the next commands" }, parse_cs },
    { { "vpp", "vpp on|off", "switch the programming supply" }, parse_vpp },
    { { "do", "do SECTION", "run a section of the descriptor, as in do init" }, parse_do },
    { { "send", "send OPCODE PLANE [old]", "in a descriptor's mode: send the picture" },
      parse_send },
    { { "format", "format 1", "state the language's version" }, parse_format },
};

const struct epd_keyword *epd_script_keyword(size_t index)
{
    return index < EPD_COUNT(verbs) ? &verbs[index].keyword : NULL;
}

bool epd_script_is_keyword(const struct epd_word *word)
{
    for (size_t i = 0; i < EPD_COUNT(verbs); i++)
        if (epd_word_is(word, verbs[i].keyword.name))
            return true;
    return false;
}

static enum epd_status parse_statement(struct statement *statement, struct epd_error *err)
{
    if (++statement->parser->lines_seen > EPD_MAX_SCRIPT_LINES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the script expands to more than %d steps; split the script",
                        EPD_MAX_SCRIPT_LINES);
    const char *names[EPD_COUNT(verbs) + 1] = { NULL };
    for (size_t i = 0; i < EPD_COUNT(verbs); i++)
        names[i] = verbs[i].keyword.name;
    size_t index;
    EPD_TRY(epd_name_choose(epd_word_key(&statement->cursor).text, names, "step", &index, err));
    const struct verb *verb = &verbs[index];
    if (!*statement->cursor)
        return epd_fail(err, EPD_ERR_INPUT, "this step is incomplete; write %s",
                        verb->keyword.usage);
    EPD_TRY(verb->parse(statement, err));
    statement->follows_command =
        verb->parse == parse_cmd || verb->parse == parse_refresh || verb->parse == parse_data;
    return epd_word_end(statement->cursor, err);
}

enum epd_status epd_script_parse(struct epd_parser *parser, const struct epd_line *lines,
                                 size_t count, struct epd_script *script, struct epd_error *err)
{
    bool follows_command = false;
    for (size_t i = 0; i < count; i++) {
        struct statement statement = { .parser = parser,
                                       .script = script,
                                       .cursor = lines[i].text,
                                       .step.line = lines[i],
                                       .follows_command = follows_command };
        const enum epd_status status = parse_statement(&statement, err);
        epd_buffer_free(&statement.step.data);
        if (status != EPD_OK)
            return statement.blamed ? status : epd_line_blame(&lines[i], status, err);
        follows_command = statement.follows_command;
    }
    return EPD_OK;
}
