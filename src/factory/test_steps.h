/* The steps of the production test, and what they share while it runs. */
#ifndef EPD_FACTORY_TEST_STEPS_H
#define EPD_FACTORY_TEST_STEPS_H

#include "checks.h"

#include "epd/burn.h"

struct epd_run {
    struct epd_session *session;
    struct epd_controller *controller;
    struct epd_test *test;
    struct epd_readings status;
    struct epd_last_frame last;
    uint8_t vcom_code; /* sensed or given */
    bool has_error;
    /* Of the step at hand. */
    const struct epd_limit *limit;
    struct epd_result *result;
    enum epd_check check;
};

/* Puts a value in the run's result. EPD_ERR_VERIFY fails the unit, and EPD_ERR_UNSUPPORTED says
 * that it lacks the thing to be measured. */
typedef enum epd_status epd_test_step(struct epd_run *run, struct epd_error *err);

epd_test_step *epd_test_step_of(enum epd_check check);

/* test_vcom.c */
epd_test_step epd_test_sense_vcom, epd_test_calibrate, epd_test_vcom;
enum epd_status epd_test_check_calibration(const struct epd_test *test, const struct epd_chip *chip,
                                           struct epd_error *err);
/* The code that this test would store or burn for a given value. EPD_ERR_REFUSED unless both are
 * within the limits. */
enum epd_status epd_test_given_code(const struct epd_test *test, const struct epd_chip *chip,
                                    double volts, uint8_t *code, struct epd_error *err);

/* test_burns.c */
typedef void epd_test_burn_watch(const struct epd_run *run, const struct epd_burn *burn);
/* `on_outcome` may be NULL. Sets `outcome` to "burnt" or "kept" if the OTP now has the value, even
 * if its record could not be written, and else to NULL. */
enum epd_status epd_test_burn(struct epd_run *run, struct epd_burn_request request,
                              epd_test_burn_watch *on_outcome, const char **outcome,
                              struct epd_error *err);
/* The first refuses a user ID that is neither blank nor this unit's serial. */
epd_test_step epd_test_check_user_id, epd_test_burn_serial;

/* test_pictures.c */
epd_test_step epd_test_refresh, epd_test_look, epd_test_clear, epd_test_label;
/* That this unit's label can be drawn, whatever its verdict. */
enum epd_status epd_test_check_label(const struct epd_test *test, const struct epd_model *model,
                                     struct epd_error *err);

#endif
