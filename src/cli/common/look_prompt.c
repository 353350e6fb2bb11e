#include "look_prompt.h"

#include "cli/output.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINE_SIZE = 256, MOST_TRIES = 10 };

enum epd_status cli_require_operator(struct cli *cli)
{
    struct stat info;
    const char *limits = cli->args->values[OPT_LIMITS];
    if (limits && strcmp(limits, "-") == 0)
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--look reads its answer from standard input; put the limits in a file");
    if (!isatty(STDIN_FILENO) && fstat(STDIN_FILENO, &info) == 0 && S_ISCHR(info.st_mode))
        return cli_fail(cli, EPD_ERR_INPUT,
                        "--look needs an answer, and there is nobody to ask; run it in a terminal, "
                        "or pipe in y or n");
    return EPD_OK;
}

/* Byte by byte, to leave the next line for whoever reads on. False at the end of the input. */
static bool read_line(char *line)
{
    size_t length = 0;
    char byte = 0;
    while (!cli_signal() && read(STDIN_FILENO, &byte, 1) == 1 && byte != '\n' && byte != '\r')
        if (length < LINE_SIZE - 1)
            line[length++] = byte;
    line[length] = '\0';
    return length || byte;
}

static bool understand(const char *line, enum epd_look *answer)
{
    char word[EPD_IDENTIFIER_SIZE];
    return epd_identifier_take(line, false, word, NULL) == EPD_OK && epd_look_parse(word, answer);
}

enum epd_status cli_ask_look(void *ctx, enum epd_look *answer, struct epd_error *err)
{
    char line[LINE_SIZE];
    bool has_line = true;
    for (int tries = 0; has_line && tries < MOST_TRIES; tries++) {
        cli_remark(ctx, COLOR_YELLOW, NULL,
                   "Was every pattern free of dead pixels, lines and stains? Type y, n, or r to "
                   "repeat them.");
        has_line = read_line(line);
        if (cli_signal())
            return epd_fail(err, EPD_ERR_STOPPED, "a signal came before the operator's verdict");
        if (understand(line, answer))
            return EPD_OK;
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "the operator gave no verdict; test the unit again, and answer y or n");
}
