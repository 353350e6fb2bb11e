#include "line_editor.h"

#include "cli/command_table.h"

#include <fcntl.h>
#include <histedit.h>
#include <langinfo.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HISTORY_LINES = 1000 };

struct cli_editor {
    const struct epd_model *model;
    const char *history_path, *prompt;
    EditLine *line;
    History *history;
    int unread;              /* a byte that ended a broken character, or EOF */
    struct epd_buffer plain; /* the line, where there is no editing */
};

static struct cli_editor *editor_of(EditLine *line)
{
    void *editor = NULL;
    el_get(line, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *get_prompt(EditLine *line)
{
    return editor_of(line)->prompt;
}

/* Returns EOF at the end of input, or after a signal. */
static int read_byte(struct cli_editor *editor)
{
    uint8_t byte = (uint8_t)editor->unread;
    const bool has_byte = editor->unread != EOF || read(STDIN_FILENO, &byte, 1) == 1;
    editor->unread = EOF;
    return has_byte ? byte : EOF;
}

/* libedit drops what it cannot decode, which would turn 200 µs into 200 s. Here that becomes
 * U+FFFD, which no step accepts. */
static int read_key(EditLine *line, wchar_t *key)
{
    struct cli_editor *editor = editor_of(line);
    char bytes[MB_LEN_MAX];
    for (size_t count = 0;;) {
        const int byte = read_byte(editor);
        if (byte == EOF)
            return 0;
        bytes[count++] = (char)byte;
        const size_t used = mbrtowc(key, bytes, count, &(mbstate_t){ 0 });
        if (used == (size_t)-2)
            continue;
        if (used == (size_t)-1 && count > 1)
            editor->unread = byte;
        if (used == (size_t)-1 || (*key >= 0x80 && *key <= 0xa0))
            *key = *key == 0xa0 && used != (size_t)-1 ? L' ' : 0xfffd;
        return 1;
    }
}

/* Only the character set: numbers keep their point. */
static bool use_utf8(void)
{
    return (setlocale(LC_CTYPE, "") && strcmp(nl_langinfo(CODESET), "UTF-8") == 0) ||
           setlocale(LC_CTYPE, "C.UTF-8");
}

/* The words that fit what was typed, and how much of the first they all share. */
struct matches {
    const char *typed, *first;
    size_t typed_length, count, shared;
    struct epd_buffer list;
};

static void consider(struct matches *matches, const char *word)
{
    if (strncasecmp(word, matches->typed, matches->typed_length) != 0)
        return;
    if (!matches->count++) {
        matches->first = word;
        matches->shared = strlen(word);
    }
    while (strncmp(word, matches->first, matches->shared) != 0)
        matches->shared--;
    epd_buffer_printf(&matches->list, "%s  ", word);
}

static void find_matches(const struct epd_model *model, const char *before, struct matches *matches)
{
    static const struct {
        const char *verb, *words[4];
    } fixed[] = {
        { "", { "help", "reset", "quit" } }, { "wait", { "low", "high", "idle" } },
        { "rst", { "low", "high" } },        { "cs", { "0", "1", "both" } },
        { "vpp", { "on", "off" } },
    };
    const struct epd_word verb = epd_word_next(&before);
    if (*before)
        return;
    for (size_t i = 0; i < EPD_COUNT(fixed); i++)
        for (size_t k = 0; epd_word_is(&verb, fixed[i].verb) && fixed[i].words[k]; k++)
            consider(matches, fixed[i].words[k]);
    for (size_t i = 0; !*verb.text && epd_script_keyword(i); i++)
        consider(matches, epd_script_keyword(i)->name);
    for (const struct cli_command *command = cli_commands; command->name; command++) {
        const char *word = *verb.text ? cli_command_member(command, verb.text) : command->name;
        if (word && !command->reads_input && strcmp(word, "help") != 0)
            consider(matches, word);
    }
    for (size_t i = 0; epd_word_is(&verb, "do") && i < model->vocabulary.sequence_count; i++)
        consider(matches, model->sections[i].name);
    const bool writes = epd_word_is(&verb, "cmd") || epd_word_is(&verb, "refresh");
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        const struct epd_register *known = model->chip.registers.by_opcode[i];
        if (known &&
            (epd_word_is(&verb, "help") || (known->is_read ? epd_word_is(&verb, "read") : writes)))
            consider(matches, known->name);
    }
}

static unsigned char complete(EditLine *line, int key)
{
    (void)key;
    const LineInfo *info = el_line(line);
    const char *start = info->cursor;
    while (start > info->buffer && start[-1] != ' ')
        start--;
    char text[128];
    snprintf(text, sizeof text, "%.*s", (int)(start - info->buffer), info->buffer);
    struct matches matches = { .typed = start, .typed_length = (size_t)(info->cursor - start) };
    find_matches(editor_of(line)->model, text, &matches);
    if (matches.count > 1 && matches.shared == matches.typed_length) {
        fprintf(stderr, "\n%s\n", epd_buffer_text(&matches.list));
    } else if (matches.count) {
        snprintf(text, sizeof text, "%.*s%s", (int)(matches.shared - matches.typed_length),
                 matches.first + matches.typed_length, matches.count == 1 ? " " : "");
        el_insertstr(line, text);
    }
    epd_buffer_free(&matches.list);
    return matches.count ? CC_REDISPLAY : CC_ERROR;
}

struct cli_editor *cli_editor_open(const struct epd_model *model, const char *history_path)
{
    struct cli_editor *editor = calloc(1, sizeof *editor);
    if (!editor)
        return NULL;
    editor->unread = EOF;
    if (!use_utf8())
        return editor;
    *editor = (struct cli_editor){ .model = model,
                                   .unread = EOF,
                                   .line = el_init("epdctl", stdin, stderr, stderr),
                                   .history = history_init() };
    if (!editor->line || !editor->history) {
        cli_editor_close(editor);
        return NULL;
    }
    HistEvent event;
    editor->history_path = history_path;
    history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
    history(editor->history, &event, H_SETUNIQUE, 1);
    if (history_path)
        history(editor->history, &event, H_LOAD, history_path);
    el_set(editor->line, EL_CLIENTDATA, editor);
    el_set(editor->line, EL_EDITOR, "emacs");
    el_wset(editor->line, EL_GETCFN, read_key);
    el_set(editor->line, EL_PROMPT, get_prompt);
    el_set(editor->line, EL_HIST, history, editor->history);
    /* The narrow form of this call leaks its copies of the two strings. */
    el_wset(editor->line, EL_ADDFN, L"complete", L"Complete a word", complete);
    el_set(editor->line, EL_BIND, "^I", "complete", NULL);
    el_source(editor->line, NULL);
    return editor;
}

static const char *read_plainly(struct cli_editor *editor, const char *prompt)
{
    int byte;
    fputs(prompt, stderr);
    epd_buffer_clear(&editor->plain);
    while ((byte = read_byte(editor)) != EOF && byte != '\n')
        epd_buffer_repeat(&editor->plain, byte ? (uint8_t)byte : '?', 1);
    return byte == EOF || editor->plain.failed ? NULL : epd_buffer_text(&editor->plain);
}

const char *cli_editor_read(struct cli_editor *editor, const char *prompt)
{
    if (!editor->line)
        return read_plainly(editor, prompt);
    int length;
    HistEvent event;
    editor->prompt = prompt;
    const char *text = el_gets(editor->line, &length);
    if (text && text[strspn(text, " \t\r\n")])
        history(editor->history, &event, H_ENTER, text);
    return text;
}

static void save_history(const struct cli_editor *editor)
{
    char draft[EPD_PATH_SIZE];
    HistEvent event;
    if (epd_path_format(draft, NULL, "%s.%ld", editor->history_path, (long)getpid()) != EPD_OK)
        return;
    const int fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
    if (!file)
        return;
    epd_file_adopt(fd, draft);
    const bool is_saved = history(editor->history, &event, H_SAVE_FP, file) >= 0;
    if (fclose(file) != 0 || !is_saved || rename(draft, editor->history_path) != 0)
        remove(draft);
}

void cli_editor_close(struct cli_editor *editor)
{
    if (editor->history_path)
        save_history(editor);
    if (editor->history)
        history_end(editor->history);
    if (editor->line)
        el_end(editor->line);
    epd_buffer_free(&editor->plain);
    free(editor);
}
