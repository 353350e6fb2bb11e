#include "all_adapters.h"
#include "command_table.h"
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
    enum epd_status status = cli_parse(argc, argv, &args, &cli.error);
    rig.setup.device = args.values[OPT_DEVICE];
    cli_start_output(&cli);
    /* Scripts read a verdict and a report from every outcome of a test, a mistyped option too. */
    const bool is_test = args.command && args.command->run == cmd_test;
    if (is_test)
        cli_set(&cli, "verdict", json_string(epd_verdict_name(EPD_ERROR)));
    if (status == EPD_OK)
        status = cli_read_setup(&cli);
    if (status == EPD_OK)
        status = cli_check_files(&args, &cli.error);
    if (status != EPD_OK && is_test)
        status = cmd_test_refused(&cli, status);
    if (status == EPD_OK)
        status = cli_run_command(&cli);
    const int code = cli_finish_output(&cli, cli_close(&cli, status));
    cli_rig_free(&rig);
    cli_arguments_free(&args);
    return code;
}
