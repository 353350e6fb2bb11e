/* The production test of one unit, from its options to its records. */
#ifndef EPD_CLI_COMMON_PRODUCTION_TEST_H
#define EPD_CLI_COMMON_PRODUCTION_TEST_H

#include "cli/output.h"

/* By enum epd_verdict. */
extern const enum cli_color cli_verdict_colors[];

struct epd_records cli_test_records(struct cli *cli, const struct epd_test *test);
/* Reads the panel, the limits and the options that are the same for every unit. The caller has set
 * the source of the VCOM. */
enum epd_status cli_test_prepare(struct cli *cli, struct epd_test *test);
/* Opens the adapter, tests and closes. Whatever happens, it writes one test record and the report,
 * and adds the record to the result. `test` serves once. */
enum epd_status cli_test_unit(struct cli *cli, struct epd_test *test);
/* Writes the record and the report of a test that could not start, and returns `status`. */
enum epd_status cli_test_refuse(struct cli *cli, const struct epd_test *test,
                                enum epd_status status);

#endif
