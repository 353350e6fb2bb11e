#include "epd/program.h"

#include <criterion/criterion.h>
#include <string.h>

static struct epd_program_end end;
static struct epd_error err;

static enum epd_status run_script(const char *script, unsigned deadline_s)
{
    const struct epd_program program = { (const char *[]){ "sh", "-c", script, NULL }, "dash",
                                         "/dev/null", deadline_s, 300 };
    struct epd_scratch scratch = { 0 };
    cr_assert_eq(epd_scratch_open(&scratch, &err), EPD_OK);
    const enum epd_status status = epd_program_run(&program, &scratch, &end, &err);
    epd_scratch_close(&scratch);
    return status;
}

Test(program, one_that_hangs_is_ended_at_its_deadline)
{
    cr_assert_eq(run_script("sleep 100", 1), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "limit of 1 s"), "got: %s", err.message);
}

Test(program, its_memory_is_capped_and_its_first_complaint_is_kept)
{
    cr_assert_eq(run_script("exec >&2; echo Warning: no; ulimit -v; echo more; exit 1", 60),
                 EPD_OK);
    cr_expect(end.has_failed);
    cr_expect_str_eq(end.complaint, "307200");
}

Test(program, a_crash_is_an_error)
{
    cr_assert_eq(run_script("kill -ABRT $$", 60), EPD_ERR_INPUT);
    cr_expect_not_null(strstr(err.message, "crashed"), "got: %s", err.message);
}
