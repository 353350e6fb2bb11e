#include "rig.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

enum { CS = 0x08, DC = 0x10, IDLE = 0xc8, WRITING = 0xdb, READING = 0xd9, MOST_BYTES = 8192 };

struct rig rig = {
    .config.wiring = { .cs = 3, .dc = 4, .busy = 5, .rst = 6, .pwr = 7, .vpp = RIG_C0 },
    .glass = { .width = 8, .height = 1, .pigments = { 2, { EPD_INK_BLACK, EPD_INK_WHITE } } },
};

static char text[3 * MOST_BYTES];

enum epd_status rig_try_open(const char *chip, const char *faults)
{
    epd_sim_close(rig.sim);
    snprintf(rig.glass.chip, sizeof rig.glass.chip, "%s", chip ? chip : "");
    rig.config.glass = chip ? &rig.glass : NULL;
    rig.config.faults = faults;
    return epd_sim_open(&rig.config, &rig.sim, &rig.err);
}

void rig_open(const char *chip, const char *faults)
{
    cr_assert_eq(rig_try_open(chip, faults), EPD_OK, "%s", rig.err.message);
    mpsse("8a 86 0b 00 80 c8 db");
}

void rig_use_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(rig.folder, sizeof rig.folder, "%s/epdctl-sim-XXXXXX", parent ? parent : P_tmpdir);
    cr_assert_not_null(mkdtemp(rig.folder));
    rig.config.folder = rig.folder;
}

const char *rig_path(const char *name)
{
    static char path[2 * sizeof rig.folder];
    snprintf(path, sizeof path, "%s/%s", rig.folder, name);
    return path;
}

void rig_add_ink(enum epd_ink ink)
{
    rig.glass.pigments.inks[rig.glass.pigments.count++] = ink;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void rig_down(void)
{
    epd_sim_close(rig.sim);
    if (rig.folder[0])
        nftw(rig.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static size_t parse_bytes(const char *hex, uint8_t *bytes)
{
    size_t size = 0;
    while (hex[strspn(hex, " ")]) {
        char *end;
        const unsigned long byte = strtoul(hex, &end, 16);
        const size_t count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;
        cr_assert(end != hex && byte <= 0xff && size + count <= MOST_BYTES, "bad bytes: %s", hex);
        memset(bytes + size, (int)byte, count);
        size += count;
        hex = end;
    }
    return size;
}

enum epd_status try_mpsse(const char *bytes)
{
    uint8_t parsed[MOST_BYTES];
    const size_t size = parse_bytes(bytes, parsed);
    return epd_sim_write(rig.sim, parsed, size, &rig.err);
}

void mpsse(const char *bytes)
{
    cr_assert_eq(try_mpsse(bytes), EPD_OK, "%s", rig.err.message);
}

/* Asserts only on failure, since each of Criterion's assertions is a message to its runner. */
static void put(const uint8_t *bytes, size_t size)
{
    if (epd_sim_write(rig.sim, bytes, size, &rig.err) != EPD_OK)
        cr_assert_fail("%s", rig.err.message);
}

#define PUT(...) put((const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ }))

const char *replies(void)
{
    uint8_t bytes[MOST_BYTES];
    size_t size;
    if (epd_sim_read(rig.sim, bytes, sizeof bytes, &size, &rig.err) != EPD_OK)
        cr_assert_fail("%s", rig.err.message);
    for (size_t i = 0; i < size; i++)
        snprintf(text + 3 * i, sizeof text - 3 * i, "%02x ", bytes[i]);
    text[size ? 3 * size - 1 : 0] = '\0';
    return text;
}

bool busy_pin(void)
{
    PUT(0x81, 0x87);
    return strtoul(replies(), NULL, 16) & RIG_BUSY;
}

/* Leaves the controller selected. */
static void put_word(bool is_data, uint8_t byte)
{
    if (rig.config.wiring.three_wire)
        PUT(0x80, IDLE & ~CS, WRITING, 0x13, 0, is_data << 7, 0x13, 7, byte);
    else
        PUT(0x80, (IDLE & ~CS) | (is_data ? DC : 0), WRITING, 0x11, 0, 0, byte);
}

static void wait_for(bool level)
{
    for (int ms = 0; busy_pin() != level; ms++) {
        if (ms == 60000)
            cr_assert_fail("BUSY never goes %s", level ? "high" : "low");
        epd_sim_sleep_us(rig.sim, 1000);
    }
}

static void play_step(const char *step)
{
    if (strcmp(step, "reset") == 0) {
        PUT(0x80, 0x88, WRITING);
        epd_sim_sleep_us(rig.sim, 2000);
        PUT(0x80, IDLE, WRITING);
        epd_sim_sleep_us(rig.sim, 10000);
    } else if (strcmp(step, "low") == 0 || strcmp(step, "high") == 0) {
        wait_for(step[0] == 'h');
    } else if (strncmp(step, "pause ", 6) == 0) {
        epd_sim_sleep_us(rig.sim, 1000 * strtoul(step + 6, NULL, 10));
    } else {
        uint8_t bytes[MOST_BYTES];
        const size_t size = parse_bytes(step, bytes);
        for (size_t i = 0; i < size; i++)
            put_word(i > 0, bytes[i]);
        PUT(0x80, IDLE, WRITING);
    }
}

double play(const char *steps)
{
    const uint64_t before_us = report().busy_us;
    char copy[2048], *rest;
    cr_assert_lt(snprintf(copy, sizeof copy, "%s", steps), (int)sizeof copy);
    for (char *step = strtok_r(copy, ";", &rest); step; step = strtok_r(NULL, ";", &rest))
        play_step(step + strspn(step, " "));
    return (double)(report().busy_us - before_us) / 1000;
}

const char *read_bytes(unsigned opcode, unsigned count)
{
    put_word(false, opcode);
    PUT(0x80, (IDLE & ~CS) | DC, READING, 0x20, (count - 1) & 0xff, (count - 1) >> 8);
    PUT(0x80, IDLE, READING, 0x80, IDLE, WRITING, 0x87);
    return replies();
}

const char *glass(void)
{
    const struct epd_frame *frame = epd_sim_glass(rig.sim);
    cr_assert_not_null(frame);
    char *at = text;
    for (unsigned y = 0; y < frame->height; y++) {
        for (unsigned x = 0; x < frame->width; x++)
            *at++ = "#.RYGBOdl"[frame->inks[y * frame->width + x]];
        *at++ = y + 1 < frame->height ? ' ' : '\0';
    }
    return text;
}

const char *violations(void)
{
    const struct epd_sim_report found = report();
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < found.violation_count; i++)
        length += snprintf(text + length, sizeof text - length, "%s\n", found.violations[i]);
    return text;
}

struct epd_sim_report report(void)
{
    return epd_sim_report(rig.sim);
}
