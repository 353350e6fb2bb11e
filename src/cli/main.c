#include "command_table.h"
#include "dispatch.h"
#include "output.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Otherwise the next file to be opened would receive what is printed. */
static void fill_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            exit(EPD_ERR_INPUT);
}

int main(int argc, char **argv)
{
    fill_closed_streams();
    if (argc > 2 && strcmp(argv[1], "__complete") == 0) {
        cli_complete((const char *const *)argv + 2, (size_t)argc - 2);
        return EXIT_SUCCESS;
    }
    cli_catch_signals();
    static struct cli_arguments args;
    static struct cli_rig rig;
    struct cli cli = { .args = &args, .rig = &rig };
    const enum epd_status status = cli_parse(argc, argv, NULL, &args, &cli.error);
    cli_start_output(&cli);
    const int code = cli_finish_output(&cli, cli_close(&cli, cli_dispatch(&cli, status)));
    cli_rig_free(&rig);
    cli_arguments_free(&args);
    return code;
}
