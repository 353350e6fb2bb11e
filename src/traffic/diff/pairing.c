/* Chooses which refresh of one file is compared with which of the other. */
#include "comparison.h"

#include <stdlib.h>
#include <sys/param.h>

enum { LONGEST_SETTING = 12 };

enum mark { SETTINGS, TABLES, HAS_TABLES, FIRST_RAM, SECOND_RAM, HAS_PICTURE, MARK_COUNT };

/* Hashes of a refresh's parts. They only guide the choice; the comparison itself is exact. */
struct marks {
    uint32_t of[MARK_COUNT];
};

struct epd_playback *epd_diff_play(const struct epd_comparison *comparison, size_t file)
{
    const struct epd_diff_file *played = &comparison->files[file];
    return epd_playback_open(&played->capture.script,
                             played->lut.layout ? &(struct epd_dialect){ 0 } : &comparison->dialect,
                             comparison->request->width, comparison->request->height);
}

static void mix(uint32_t *hash, const struct epd_buffer *data)
{
    for (size_t i = 0; i < data->size; i++)
        *hash = *hash * 31 + data->bytes[i] + 1;
}

static void mark_chip(const struct epd_chip_contents *chip, struct marks *marks)
{
    for (size_t opcode = 0; opcode < EPD_COUNT(chip->registers); opcode++) {
        const struct epd_step *step = chip->registers[opcode];
        if (!step)
            continue;
        const bool is_table = step->data.size > LONGEST_SETTING;
        mix(&marks->of[is_table ? TABLES : SETTINGS], &step->data);
        marks->of[HAS_TABLES] |= is_table;
    }
    for (size_t i = 0; i < EPD_RAM_COUNT; i++) {
        mix(&marks->of[FIRST_RAM + i], &chip->rams[i].bytes);
        marks->of[HAS_PICTURE] |= !epd_ram_is_blank(&chip->rams[i]);
    }
}

static size_t stops_in(const struct epd_diff_file *file)
{
    return MAX(file->refresh_count, 1);
}

static enum epd_status mark_file(const struct epd_comparison *comparison, size_t file,
                                 struct marks *marks, struct epd_error *err)
{
    struct epd_playback *playback = epd_diff_play(comparison, file);
    enum epd_status status = EPD_OK;
    for (size_t i = 0; status == EPD_OK && i < stops_in(&comparison->files[file]); i++) {
        const struct epd_refresh *refresh;
        status = epd_playback_seek(playback, i + 1, NULL, &refresh, err);
        for (size_t chip = 0; status == EPD_OK && chip < refresh->chip_count; chip++)
            mark_chip(&refresh->chips[chip], &marks[i]);
    }
    epd_playback_close(playback);
    return status;
}

static unsigned distance(const struct marks *one, const struct marks *other)
{
    unsigned sum = 0;
    for (enum mark mark = 0; mark < MARK_COUNT; mark++)
        if (one->of[mark] != other->of[mark])
            sum += mark == HAS_PICTURE ? 1 : 2;
    return sum;
}

/* Gives each of the `few` a partner among the `many`, in order, with the least distance in all.
 * `costs` has a cell for each of the few and each number of the many passed over before it. */
static void align(const struct marks *few, size_t count, const struct marks *many, size_t spare,
                  unsigned *costs, size_t *partners)
{
    const size_t row = spare + 1;
    for (size_t i = count; i--;) {
        unsigned rest = i + 1 < count ? UINT32_MAX : 0;
        for (size_t passed = row; passed--;) {
            if (i + 1 < count)
                rest = MIN(rest, costs[(i + 1) * row + passed]);
            costs[i * row + passed] = distance(&few[i], &many[i + passed]) + rest;
        }
    }
    for (size_t i = 0, best = 0; i < count; i++) {
        for (size_t passed = best; passed < row; passed++)
            if (costs[i * row + passed] < costs[i * row + best])
                best = passed;
        partners[i] = i + best;
    }
}

static enum epd_status find_partners(const struct epd_comparison *comparison, size_t shorter,
                                     size_t *partners, struct epd_error *err)
{
    const size_t few = stops_in(&comparison->files[shorter]),
                 many = stops_in(&comparison->files[!shorter]);
    struct marks *marks = calloc(few + many, sizeof *marks);
    unsigned *costs = calloc(few * (many - few + 1), sizeof *costs);
    enum epd_status status = marks && costs ? EPD_OK : epd_fail_memory(err);
    if (status == EPD_OK && few < many)
        status = mark_file(comparison, shorter, marks, err);
    if (status == EPD_OK && few < many)
        status = mark_file(comparison, !shorter, marks + few, err);
    if (status == EPD_OK)
        align(marks, few, marks + few, many - few, costs, partners);
    free(marks);
    free(costs);
    return status;
}

static enum epd_status count_refreshes(struct epd_comparison *comparison, size_t index,
                                       struct epd_error *err)
{
    struct epd_diff_file *file = &comparison->files[index];
    const unsigned wanted = comparison->request->refreshes[index];
    struct epd_playback *playback = epd_diff_play(comparison, index);
    const struct epd_refresh *end;
    const enum epd_status status = epd_playback_seek(playback, SIZE_MAX, NULL, &end, err);
    file->refresh_count = status == EPD_OK ? end->number : 0;
    epd_playback_close(playback);
    if (file->refresh_count && wanted > file->refresh_count)
        return epd_fail(err, EPD_ERR_INPUT, "%s has no refresh %u; its last is number %zu",
                        file->path, wanted, file->refresh_count);
    if (!wanted && file->refresh_count > EPD_MAX_COMPARED_REFRESHES)
        return epd_fail(err, EPD_ERR_INPUT,
                        "%s has %zu refreshes, and at most %d are compared; choose one with "
                        "--refresh",
                        file->path, file->refresh_count, EPD_MAX_COMPARED_REFRESHES);
    return status;
}

enum epd_status epd_diff_pair_refreshes(struct epd_comparison *comparison, struct epd_error *err)
{
    const struct epd_diff_file *files = comparison->files;
    const unsigned *wanted = comparison->request->refreshes;
    for (size_t file = 0; file < 2; file++)
        EPD_TRY(count_refreshes(comparison, file, err));
    const size_t shorter = files[1].refresh_count < files[0].refresh_count;
    size_t partners[EPD_MAX_COMPARED_REFRESHES] = { 0 };
    comparison->pair_count = *wanted ? 1 : stops_in(&files[shorter]);
    if (!*wanted)
        EPD_TRY(find_partners(comparison, shorter, partners, err));
    for (size_t i = 0; i < comparison->pair_count; i++) {
        for (size_t file = 0; file < 2; file++) {
            const size_t chosen = *wanted ? wanted[file] : 1 + (file == shorter ? i : partners[i]);
            comparison->pairs[i].numbers[file] = files[file].refresh_count ? chosen : 0;
        }
    }
    return EPD_OK;
}
