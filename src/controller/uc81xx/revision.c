/* What the answer to command 70 says about the chip. */
#include "uc81xx.h"

#include <string.h>

enum { REVISION_BYTES = 7, STATUS_IDLE = 0x01 };

/* The fixed byte that ends a chip's answer. */
struct mark {
    const char *chip;
    size_t at;
    uint8_t mask, value;
    bool may_be_chance; /* longer answers have a byte from OTP there */
};

static const struct mark uc8179 = { "UC8179", 6, 0xff, 0x0c, false };
static const struct mark uc8175 = { "UC8175", 2, 0xff, 0x0e, true };
static const struct mark uc8151d = { "UC8151D", 1, 0x0f, 0x0d, true };
static const struct mark uc8171 = { "UC8171", 1, 0x0f, 0x0c, true };

/* No datasheet says what follows a shorter answer. A chip may well repeat its first byte. */
static bool has_mark(const uint8_t *revision, const struct mark *mark)
{
    return (revision[mark->at] & mark->mask) == mark->value && revision[mark->at] != revision[0];
}

bool epd_uc_is_uc8151d(const uint8_t *revision)
{
    return has_mark(revision, &uc8151d);
}

static enum epd_status ask_revision(struct epd_runner *runner, uint8_t *revision,
                                    struct epd_error *err)
{
    const struct epd_step read = { .kind = EPD_STEP_READ,
                                   .opcode = UC_READ_REVISION,
                                   .count = REVISION_BYTES };
    EPD_TRY(epd_runner_step(runner, &read, err));
    memcpy(revision, runner->reply.bytes, REVISION_BYTES);
    return EPD_OK;
}

/* A chip whose datasheet gives a fixed byte must show it, and any other must show none of them. */
enum epd_status epd_uc_check_revision(struct epd_controller *controller, const char *title,
                                      struct epd_error *err)
{
    const struct mark *const marks[] = { &uc8179, &uc8175, &uc8151d, &uc8171 };
    const struct mark *own = NULL, *found = NULL;
    uint8_t revision[REVISION_BYTES];
    EPD_TRY(ask_revision(&controller->runner, revision, err));
    for (size_t i = 0; i < EPD_COUNT(marks); i++) {
        if (strcmp(marks[i]->chip, title) == 0)
            own = marks[i];
        if (!found && has_mark(revision, marks[i]))
            found = marks[i];
    }
    if (found == own)
        return EPD_OK;
    return found ? epd_fail_other_chip(controller->chip, err, "its revision is that of the %s",
                                       found->chip)
                 : epd_fail_other_chip(controller->chip, err,
                                       "its revision lacks the fixed code %02x", own->value);
}

enum epd_status epd_uc_identify(struct epd_runner *runner, struct epd_identity *identity,
                                struct epd_error *err)
{
    /* The longest answer first. */
    const struct mark *const marks[] = { &uc8179, &uc8175, &uc8151d };
    uint8_t revision[REVISION_BYTES], again[REVISION_BYTES];
    /* An IL0376F is busy until its booster runs, and takes no such question. */
    const struct epd_step status = { .kind = EPD_STEP_READ, .opcode = UC_READ_STATUS, .count = 1 };
    EPD_TRY(epd_runner_step(runner, &status, err));
    if (!(runner->reply.bytes[0] & STATUS_IDLE))
        return EPD_OK;
    EPD_TRY(ask_revision(runner, revision, err));
    EPD_TRY(ask_revision(runner, again, err));
    for (size_t i = 0; i < EPD_COUNT(marks) && !identity->chip; i++) {
        const size_t size = marks[i]->at + 1;
        if (!has_mark(revision, marks[i]) || memcmp(revision, again, size) != 0)
            continue;
        identity->chip = marks[i]->chip;
        identity->is_inferred = marks[i]->may_be_chance;
        identity->basis = "its revision";
        epd_readings_hex(&identity->readings, "revision", EPD_READING_TEXT, revision, size);
    }
    return EPD_OK;
}
