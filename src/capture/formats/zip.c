/* sigrok's and DSView's archives. Both have an INI file and numbered blocks of samples. sigrok
 * packs all channels into each sample; DSView has blocks for each channel, with eight samples to a
 * byte.
 */
#include "formats.h"

#include "capture/roles.h"

#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <zip.h>

enum { CHUNK_BYTES = 1 << 16, STRIDE = 256, LONGEST_HEADER_BYTES = CHUNK_BYTES - 1 };
/* sigrok writes blocks of 4 MiB. */
enum { MOST_HELD_BYTES = 16 << 20 };

struct archive {
    zip_t *zip;
    struct epd_levels *levels;

    unsigned probes[EPD_MAX_CAPTURE_CHANNELS]; /* each channel's number in the header */
    char block_name[64];
    uint64_t unit_bytes, total_samples;

    size_t channel;  /* whose blocks DSView's are */
    uint64_t time;   /* of the next sample */
    uint64_t sample; /* the last of sigrok's */
    uint8_t chunk[CHUNK_BYTES];
    struct epd_buffer block;
};

typedef void take_chunk(struct archive *archive, size_t size);

static enum epd_status fail_damaged(const char *cause, struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT, "the archive is damaged (%s); save the recording again",
                    cause);
}

enum epd_status epd_fail_saleae_file(struct epd_error *err)
{
    return epd_fail(err, EPD_ERR_INPUT,
                    "Saleae's own files (.sal, .logicdata and binary exports) cannot be read; open "
                    "it in Logic, choose File > Export Raw Data, and save the digital channels as "
                    "CSV");
}

/* No member is read past its stated size, so this bounds the work before any is done. */
static enum epd_status check_expanded_size(zip_t *zip, struct epd_error *err)
{
    uint64_t room = (uint64_t)EPD_MAX_CAPTURE_GIB << 30;
    for (zip_int64_t i = 0; i < zip_get_num_entries(zip, 0); i++) {
        zip_stat_t info;
        if (zip_stat_index(zip, (zip_uint64_t)i, 0, &info) != 0)
            return fail_damaged(zip_strerror(zip), err);
        if (info.size > room)
            return epd_fail(err, EPD_ERR_INPUT,
                            "the recording comes to more than the limit of %d GiB; save only the "
                            "part around one refresh",
                            EPD_MAX_CAPTURE_GIB);
        room -= info.size;
    }
    return EPD_OK;
}

static size_t chunk_size(const struct archive *archive)
{
    return CHUNK_BYTES - CHUNK_BYTES % MAX((size_t)archive->unit_bytes, 1);
}

/* libzip's zlib takes five times as long over the rests that fill a recording, but libdeflate needs
 * the whole member in memory. Returns false where libzip must read it, or say what is wrong. */
static bool inflate_block(struct archive *archive, const zip_stat_t *info)
{
    struct epd_buffer *block = &archive->block;
    if (info->comp_method != ZIP_CM_DEFLATE || info->encryption_method != ZIP_EM_NONE ||
        !info->size || info->size > MOST_HELD_BYTES || info->comp_size > MOST_HELD_BYTES)
        return false;
    const size_t size = (size_t)info->size, packed_size = (size_t)info->comp_size;
    if (block->size < size + packed_size)
        epd_buffer_repeat(block, 0, size + packed_size - block->size);
    zip_file_t *file = zip_fopen_index(archive->zip, info->index, ZIP_FL_COMPRESSED);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    const bool is_whole =
        file && inflater && !block->failed &&
        zip_fread(file, block->bytes + size, packed_size) == (zip_int64_t)packed_size &&
        libdeflate_deflate_decompress(inflater, block->bytes + size, packed_size, block->bytes,
                                      size, NULL) == LIBDEFLATE_SUCCESS &&
        libdeflate_crc32(0, block->bytes, size) == info->crc;
    libdeflate_free_decompressor(inflater);
    if (file)
        zip_fclose(file);
    return is_whole;
}

static enum epd_status take_block(struct archive *archive, size_t size, take_chunk *take,
                                  struct epd_error *err)
{
    for (size_t done = 0, part; done < size; done += part) {
        part = MIN(size - done, chunk_size(archive));
        memcpy(archive->chunk, archive->block.bytes + done, part);
        take(archive, part);
        EPD_TRY(epd_levels_check(archive->levels, err));
    }
    return EPD_OK;
}

static enum epd_status read_chunks(struct archive *archive, zip_file_t *file, uint64_t left,
                                   take_chunk *take, struct epd_error *err)
{
    const size_t whole = chunk_size(archive);
    /* The read that finds the end is the one that compares the checksum. */
    for (zip_int64_t got; (got = zip_fread(file, archive->chunk, whole)) != 0;) {
        if (got < 0)
            return fail_damaged(zip_file_strerror(file), err);
        if ((uint64_t)got > left)
            return fail_damaged("a member expands past its stated size", err);
        left -= (uint64_t)got;
        take(archive, (size_t)got);
        EPD_TRY(epd_levels_check(archive->levels, err));
    }
    return EPD_OK;
}

static bool has_member(const struct archive *archive, const char *name)
{
    return zip_name_locate(archive->zip, name, 0) >= 0;
}

static enum epd_status read_member(struct archive *archive, const char *name, uint64_t limit,
                                   take_chunk *take, struct epd_error *err)
{
    zip_stat_t info;
    if (zip_stat(archive->zip, name, 0, &info) != 0)
        return epd_fail(err, EPD_ERR_INPUT,
                        "the archive lacks the samples %s; save it again as a logic recording, or "
                        "export it as VCD",
                        name);
    if (info.size > limit)
        return fail_damaged("its header is larger than 64 KiB", err);
    if (inflate_block(archive, &info))
        return take_block(archive, (size_t)info.size, take, err);
    zip_file_t *file = zip_fopen_index(archive->zip, info.index, 0);
    if (!file)
        return fail_damaged(zip_strerror(archive->zip), err);
    const enum epd_status status = read_chunks(archive, file, info.size, take, err);
    zip_fclose(file);
    return status;
}

/* Reads PREFIX and each number from `first` on, and notices a gap among them. */
static enum epd_status read_blocks(struct archive *archive, const char *prefix, unsigned first,
                                   take_chunk *take, struct epd_error *err)
{
    char name[96];
    snprintf(name, sizeof name, "%s%u", prefix, first);
    do {
        EPD_TRY(read_member(archive, name, UINT64_MAX, take, err));
        snprintf(name, sizeof name, "%s%u", prefix, ++first);
    } while (has_member(archive, name));
    snprintf(name, sizeof name, "%s%u", prefix, first + 1);
    return has_member(archive, name) ? fail_damaged("a block of samples is missing", err) : EPD_OK;
}

static void end_text(struct archive *archive, size_t size)
{
    archive->chunk[size] = '\0';
}

static enum epd_status take_setting(struct archive *archive, const char *key, const char *value,
                                    struct epd_error *err)
{
    struct epd_levels *levels = archive->levels;
    unsigned probe;
    if (strncmp(key, "probe", 5) == 0 &&
        epd_parse_count(key + 5, 0, 1024, "", &probe, NULL) == EPD_OK) {
        EPD_TRY(epd_levels_add_channel(levels, value, err));
        archive->probes[levels->count - 1] = probe;
    } else if (strcmp(key, "samplerate") == 0) {
        levels->sample_hz = epd_parse_sample_rate(value);
        levels->tick_s = levels->sample_hz ? 1 / levels->sample_hz : 0;
    } else if (strcmp(key, "unitsize") == 0) {
        archive->unit_bytes = strtoull(value, NULL, 10);
    } else if (strcmp(key, "total samples") == 0) {
        archive->total_samples = strtoull(value, NULL, 10);
    } else if (strcmp(key, "capturefile") == 0) {
        snprintf(archive->block_name, sizeof archive->block_name, "%s", value);
    }
    return EPD_OK;
}

static enum epd_status read_header(struct archive *archive, const char *name, struct epd_error *err)
{
    EPD_TRY(read_member(archive, name, LONGEST_HEADER_BYTES, end_text, err));
    for (char *rest = (char *)archive->chunk; rest;) {
        char *value = strsep(&rest, "\r\n"), *key = strsep(&value, "=");
        for (size_t length = strlen(key); length && key[length - 1] == ' ';)
            key[--length] = '\0';
        if (value)
            EPD_TRY(take_setting(archive, key, value + strspn(value, " "), err));
    }
    if (archive->unit_bytes > sizeof archive->sample)
        return fail_damaged("its samples have more than 64 bits", err);
    return epd_roles_assign(archive->levels, err);
}

/* How many of these samples need a look. Most of a recording is rest, where the first will do. */
static size_t count_changing(const uint8_t *bytes, size_t count, size_t unit)
{
    return memcmp(bytes, bytes + unit, (count - 1) * unit) == 0 ? 1 : count;
}

static void put_sample(struct archive *archive, uint64_t time, uint64_t sample)
{
    for (size_t i = 0; i < archive->levels->count; i++)
        epd_levels_put(archive->levels, i, time, sample >> (archive->probes[i] - 1) & 1);
    archive->sample = sample;
}

static void take_samples(struct archive *archive, size_t size)
{
    const size_t unit = (size_t)archive->unit_bytes, count = size / unit;
    for (size_t first = 0; first < count; first += STRIDE) {
        const uint8_t *bytes = archive->chunk + first * unit;
        const size_t changing = count_changing(bytes, MIN(count - first, STRIDE), unit);
        for (size_t i = 0; i < changing; i++) {
            uint64_t sample = 0;
            for (size_t byte = 0; byte < unit; byte++)
                sample |= (uint64_t)*bytes++ << 8 * byte;
            if (sample != archive->sample || !i)
                put_sample(archive, archive->time + first + i, sample);
        }
    }
    archive->time += count;
}

static enum epd_status read_sigrok(struct archive *archive, struct epd_error *err)
{
    EPD_TRY(read_header(archive, "metadata", err));
    for (size_t i = 0; i < archive->levels->count; i++)
        if (!archive->probes[i] || archive->probes[i] > 8 * archive->unit_bytes)
            return fail_damaged("a channel lies outside its samples", err);
    char prefix[sizeof archive->block_name + 1];
    snprintf(prefix, sizeof prefix, "%s-", archive->block_name);
    /* The first version of the format has one block. */
    if (has_member(archive, archive->block_name))
        EPD_TRY(read_member(archive, archive->block_name, UINT64_MAX, take_samples, err));
    else
        EPD_TRY(read_blocks(archive, prefix, 1, take_samples, err));
    archive->levels->end = archive->time;
    return EPD_OK;
}

static void take_bits(struct archive *archive, size_t size)
{
    struct epd_levels *levels = archive->levels;
    const struct epd_signal *signal = &levels->signals[archive->channel];
    if (!archive->time)
        epd_levels_put(levels, archive->channel, 0, *archive->chunk & 1);
    for (size_t first = 0; first < size; first += STRIDE) {
        const uint8_t *bytes = archive->chunk + first;
        const size_t count = MIN(size - first, STRIDE);
        if (*bytes == (signal->level ? 0xff : 0) && count_changing(bytes, count, 1) == 1)
            continue;
        const uint64_t start = archive->time + 8 * first;
        for (size_t bit = 0; bit < 8 * count && start + bit < archive->total_samples; bit++)
            if ((bytes[bit / 8] >> bit % 8 & 1) != signal->level)
                epd_levels_put(levels, archive->channel, start + bit, !signal->level);
    }
    archive->time += 8 * size;
}

static enum epd_status read_dsview(struct archive *archive, struct epd_error *err)
{
    struct epd_levels *levels = archive->levels;
    EPD_TRY(read_header(archive, "header", err));
    for (; archive->channel < levels->count; archive->channel++) {
        if (!(levels->wanted >> archive->channel & 1))
            continue;
        for (size_t other = 0; other < archive->channel; other++)
            if (archive->probes[other] == archive->probes[archive->channel])
                return fail_damaged("it lists a channel twice", err);
        char prefix[16];
        snprintf(prefix, sizeof prefix, "L-%u/", archive->probes[archive->channel]);
        archive->time = 0;
        EPD_TRY(read_blocks(archive, prefix, 0, take_bits, err));
        levels->end = MAX(levels->end, MIN(archive->time, archive->total_samples));
    }
    return EPD_OK;
}

static enum epd_status read_archive(struct archive *archive, struct epd_capture *capture,
                                    struct epd_error *err)
{
    if (has_member(archive, "meta.json"))
        return epd_fail_saleae_file(err);
    EPD_TRY(check_expanded_size(archive->zip, err));
    if (has_member(archive, "metadata")) {
        capture->format = "sigrok";
        return read_sigrok(archive, err);
    }
    if (has_member(archive, "header")) {
        capture->format = "dsview";
        return read_dsview(archive, err);
    }
    return epd_fail(err, EPD_ERR_INPUT,
                    "this zip is neither sigrok's .sr nor DSView's .dsl; unpack it, or export the "
                    "recording as VCD or CSV");
}

enum epd_status epd_zip_read(const char *path, struct epd_levels *levels,
                             struct epd_capture *capture, struct epd_error *err)
{
    int code;
    struct archive archive = { .zip = zip_open(path, ZIP_RDONLY, &code),
                               .levels = levels,
                               .total_samples = UINT64_MAX };
    if (!archive.zip) {
        zip_error_t cause;
        zip_error_init_with_code(&cause, code);
        const enum epd_status status = fail_damaged(zip_error_strerror(&cause), err);
        zip_error_fini(&cause);
        return status;
    }
    const enum epd_status status = read_archive(&archive, capture, err);
    zip_discard(archive.zip);
    epd_buffer_free(&archive.block);
    return status;
}
