/* The production test, its limits (epdctl-limits(5)) and its records. */
#ifndef EPD_FACTORY_H
#define EPD_FACTORY_H

#include "epd/digest.h"
#include "epd/host_state.h"
#include "epd/json.h"
#include "epd/update.h"

enum { EPD_LIMITS_FORMAT = 1, EPD_LOG_FORMAT = 1, EPD_MAX_PATTERN_BYTES = 256 };

enum epd_check {
    EPD_CHECK_WIRING,
    EPD_CHECK_READ_PATH,
    EPD_CHECK_IDENTITY,
    EPD_CHECK_SUPPLY,
    EPD_CHECK_HIGH_VOLTAGE,
    EPD_CHECK_GLASS,
    EPD_CHECK_TEMPERATURE,
    EPD_CHECK_RAM,
    EPD_CHECK_VCOM,
    EPD_CHECK_WAVEFORM_VERSION,
    EPD_CHECK_LUT_HASH,
    EPD_CHECK_VCOM_MEASURED,
    EPD_CHECK_CALIBRATE,
    EPD_CHECK_REFRESH,
    EPD_CHECK_LOOK,
    EPD_CHECK_CLEAR,
    EPD_CHECK_BURN_SERIAL,
    EPD_CHECK_LABEL,
    EPD_CHECK_COUNT,
};

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_check_names[];
/* EPD_ERR_UNSUPPORTED, with the reason, if this chip cannot make the check. */
enum epd_status epd_check_require(enum epd_check check, const struct epd_chip *chip,
                                  struct epd_error *err);

enum epd_limit_kind { EPD_LIMIT_NONE, EPD_LIMIT_SKIP, EPD_LIMIT_RANGE, EPD_LIMIT_ONE_OF };

struct epd_limit {
    enum epd_limit_kind kind;
    unsigned line; /* in the limits file; 0 for a default */
    double low, high;
    char expected[1024]; /* words, of which the value must be one */
};

struct epd_limits {
    struct epd_limit of[EPD_CHECK_COUNT];
    /* No step: what the default VCOM slot of a new unit holds. A blank slot is 0 V. */
    struct epd_limit vcom_default;
    char serial[EPD_MAX_PATTERN_BYTES + 1]; /* a regular expression, or "" */
    unsigned attempts;                      /* 0 for any number */
    struct epd_digest digest;               /* of the file; "" without one */
    bool vcom_is_given; /* set it before parsing: VCOM's limits then ask nothing of the chip */
};

/* What needs no set-up file: the flags, and the descriptor's rating and refresh time. */
void epd_limits_default(const struct epd_model *model, struct epd_limits *limits);
/* Changes the defaults. A limit that this panel could never be held to is EPD_ERR_INPUT. */
enum epd_status epd_limits_parse(const struct epd_text *text, const struct epd_model *model,
                                 struct epd_limits *limits, struct epd_error *err);
/* The same from a file. A failure leaves no limits at all, so that no record shows half of them. */
enum epd_status epd_limits_load(const char *path, const struct epd_model *model,
                                struct epd_limits *limits, struct epd_error *err);
/* "15 .. 35 C", "01 or 02", or nothing. */
void epd_limit_describe(enum epd_check check, const struct epd_limit *limit,
                        struct epd_buffer *out);

enum epd_verdict { EPD_SKIPPED, EPD_PASS, EPD_FAIL, EPD_ERROR };

const char *epd_verdict_name(enum epd_verdict verdict);
/* In capitals, for the operator. */
const char *epd_verdict_title(enum epd_verdict verdict);
/* Only a failed limit or verification is the unit's fault. */
enum epd_verdict epd_verdict_of(enum epd_status status);

struct epd_result {
    enum epd_verdict verdict;
    bool is_number;
    double number;
    char text[96]; /* the value, or "" if none was read */
    struct epd_error remark;
};

struct epd_tag {
    char key[EPD_IDENTIFIER_SIZE], value[EPD_IDENTIFIER_SIZE];
};

/* KEY=VALUE. The value may be empty, which keeps the tag out of records. */
enum epd_status epd_tag_parse(const char *text, struct epd_tag *tag, struct epd_error *err);
/* Replaces `tags`, an object or NULL, with a changed copy, so other owners keep what they had. */
enum epd_status epd_tags_set(json_t **tags, const struct epd_tag *tag, struct epd_error *err);
/* "lot=7, operator=Ann" */
void epd_tags_describe(json_t *tags, struct epd_buffer *out);

/* Who, where and what. Any pointer may be NULL. */
struct epd_origin {
    const struct epd_model *model;
    const char *serial, *station, *fixture, *adapter, *limits_sha256;
    json_t *tags;
    uint64_t started_ms; /* by epd_host_now_ms */
    bool simulated;
};

/* One run's hold on a log: room for its records, and a place on disk for a record that must outlive
 * the run. Starts zeroed; epd_log_check takes it. */
struct epd_claim {
    bool is_held, has_record;
    int fd;
    char path[EPD_PATH_SIZE];
};

/* On the disk on return, in the place of any earlier one. Unless this run logs a burn first, the
 * next run that uses the log adds this one. */
enum epd_status epd_claim_write(struct epd_claim *claim, const json_t *record,
                                struct epd_error *err);
void epd_claim_release(struct epd_claim *claim);

/* Where a unit's records go. A path is NULL if that file is not wanted. */
struct epd_records {
    struct epd_origin origin;
    const char *log_path, *junit_path;
    /* Takes the log's place, and gets the watcher's context. May be NULL. */
    enum epd_status (*print)(void *ctx, const json_t *record, struct epd_error *err);
    const struct epd_watcher *watcher;
    struct epd_claim *claim; /* NULL keeps no room between calls */
};

enum epd_calibrate { EPD_CALIBRATE_NONE, EPD_CALIBRATE_SET, EPD_CALIBRATE_BURN };

/* Indexed by the enum and ended by NULL. */
extern const char *const epd_calibrate_names[];

enum epd_vcom_source { EPD_VCOM_SENSED, EPD_VCOM_OPTION, EPD_VCOM_SCAN };

/* Indexed by the enum. */
extern const char *const epd_vcom_source_names[];

/* As makers print it on a panel. What could be meant in another way is EPD_ERR_INPUT. */
enum epd_status epd_printed_vcom_parse(const char *text, double *volts, struct epd_error *err);
/* Appends EPD_USER_ID_BYTES bytes: the text, which must be ASCII and fit, and then zeros. */
enum epd_status epd_user_id_from_text(const char *text, struct epd_buffer *id,
                                      struct epd_error *err);

enum epd_look { EPD_LOOK_GOOD, EPD_LOOK_BAD, EPD_LOOK_AGAIN };

/* y, n, r and their longer forms. */
bool epd_look_parse(const char *word, enum epd_look *answer);

struct epd_burn;

/* Both questions are asked with the panel at rest. */
struct epd_test_hooks {
    void *ctx;
    /* May be NULL. `index` counts from 0. */
    void (*on_step)(void *ctx, const char *name, size_t index, size_t count);
    /* NULL refuses. It fills in the error that was given to epd_test_run. */
    enum epd_status (*confirm_burn)(void *ctx, const struct epd_burn *burn);
    /* May be NULL. What the record would say of the calibration, each time that changes. */
    void (*on_calibration)(void *ctx, json_t *calibration);
    /* After all patterns were shown. */
    enum epd_status (*ask_look)(void *ctx, enum epd_look *answer, struct epd_error *err);
};

/* The caller sets the first group, zeroes the rest, and releases `calibration`. */
struct epd_test {
    struct epd_limits limits;
    enum epd_calibrate calibrate;
    enum epd_vcom_source vcom_source;
    double given_volts; /* unless it is sensed */
    enum epd_vpp vpp;
    bool wants_look, wants_label, burns_serial, will_draft_limits;
    struct epd_unit unit;
    struct epd_records records; /* for a burn's own record */
    struct epd_test_hooks hooks;

    bool was_turned_away; /* so its record is a refusal, and no test */
    struct epd_tuning tuning;
    struct epd_result results[EPD_CHECK_COUNT];
    json_t *calibration;  /* what the record says about it; NULL until the step is reached */
    bool vcom_is_default; /* found out only for a draft */
    struct epd_limit found_default; /* likewise; this unit's vcom_default, if it is a range */
};

struct epd_check_list {
    size_t count;
    enum epd_check items[EPD_CHECK_COUNT];
};

/* The steps of this test, in the order in which they run. */
struct epd_check_list epd_test_list_checks(const struct epd_test *test);
bool epd_test_burns(const struct epd_test *test);
/* Finds, without a unit, what would keep every unit from its test. `log_path` may be NULL. */
enum epd_status epd_test_check_setup(const struct epd_test *test, const struct epd_model *model,
                                     const char *log_path, struct epd_error *err);
/* Both give EPD_ERR_REFUSED for a unit that must not be tested. The first is for what is no serial
 * at all, and takes NULL for none. */
enum epd_status epd_test_check_serial(const struct epd_test *test, const char *serial,
                                      struct epd_error *err);
enum epd_status epd_test_admit(const struct epd_test *test, const struct epd_model *model,
                               const char *serial, double given_volts, struct epd_error *err);
/* The part for one unit that needs no adapter. It comes before epd_test_run. */
enum epd_status epd_test_prepare(struct epd_test *test, const struct epd_model *model,
                                 struct epd_error *err);
/* Leaves the panel white or labelled, and at rest. A bad unit is EPD_ERR_VERIFY; any other failure
 * ends the test there and says nothing about the unit. */
enum epd_status epd_test_run(struct epd_session *session, struct epd_test *test,
                             struct epd_error *err);
/* For a unit whose run failed after it was labelled PASS. Draws ERROR. */
enum epd_status epd_test_withdraw_label(struct epd_session *session, struct epd_test *test,
                                        struct epd_error *err);
/* A limits file that the tested unit and its like would pass. Warns of a VCOM that is a default. */
void epd_test_draft_limits(const struct epd_test *test, const struct epd_model *model,
                           struct epd_buffer *out);

/* The caller owns both. `message` counts only after a failure. */
json_t *epd_record_create(const char *kind, const struct epd_origin *origin, enum epd_status status,
                          const char *message);
json_t *epd_record_steps(const struct epd_test *test);
/* A test record's "calibration", as a new object. `volts` is NULL if the unit got no value. */
json_t *epd_record_calibration(const struct epd_test *test, const char *outcome,
                               const double *volts);

/* Fails as a later append would, so that a bad log is found before the panel is touched. It creates
 * the file, adds what interrupted runs left behind, and reserves room for a unit's records. */
enum epd_status epd_log_check(const struct epd_records *records, struct epd_error *err);
/* CSV or JSON Lines by the extension. Safe beside other processes, and on the disk on return. */
enum epd_status epd_log_append(const struct epd_records *records, const json_t *record,
                               struct epd_error *err);
/* For a reader: adds only what interrupted runs left behind, and warns if it cannot. */
void epd_log_complete(const char *path, const struct epd_watcher *watcher);
/* Whether that failure came of a lock that another process holds. */
bool epd_log_was_locked(const struct epd_error *failure);
enum epd_status epd_junit_write(const char *path, const json_t *record, struct epd_error *err);

/* Before a unit is touched. An earlier JUnit report becomes PATH.1, PATH.2 and so on at once, so
 * that it cannot stand for this unit whatever happens next. */
enum epd_status epd_records_prepare(const struct epd_records *records, struct epd_error *err);
/* These come after work that ended in `status`, and return as epd_keep_first_failure does. */
enum epd_status epd_records_log(const struct epd_records *records, const json_t *record,
                                enum epd_status status, struct epd_error *err);
/* Logs refresh `number` of a show, and returns as epd_records_log does. For the fault in `status`
 * and `err` that ends a show, `picture` and `outcome` are NULL. */
enum epd_status epd_records_log_refresh(const struct epd_records *records, unsigned number,
                                        const char *picture, const struct epd_outcome *outcome,
                                        enum epd_status status, struct epd_error *err);
/* Writes the report and the log. Each of them, and `record`, which the caller frees, has the
 * verdict of the status that is returned. */
enum epd_status epd_records_keep_test(const struct epd_records *records,
                                      const struct epd_test *test, enum epd_status status,
                                      json_t **record, struct epd_error *err);
/* The same for a test that could not start, into each file that can be written. It needs no
 * epd_records_prepare, and `err` keeps its message. */
void epd_records_keep_refusal(const struct epd_records *records, const struct epd_test *test,
                              enum epd_status status, json_t **record, struct epd_error *err);

#endif
