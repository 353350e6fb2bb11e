/* The formats that another program turns into a PNG. It works on a copy in a folder of its own, so
 * it never sees the user's name for the file, nor the files beside it. */
#include "decoders.h"

#include "epd/program.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum { DEADLINE_S = 45, MOST_MIB = 2048, MOST_DRAWN_SIDE = 16384, PNG_HEAD_SIZE = 64 };

#define COPY "input"
#define RESULT "picture"

/* How large to draw. With only a width, that is the longer side; with neither, the file decides. */
struct size {
    unsigned width, height;
};

struct conversion {
    struct epd_input *input;
    struct epd_fitter *fitter;
    const char *title;
    struct epd_scratch scratch;
    unsigned page;
    struct epd_error *err;
};

struct number {
    char text[16];
};

static struct number spell(unsigned value)
{
    struct number number;
    snprintf(number.text, sizeof number.text, "%u", value);
    return number;
}

static FILE *open_inside(const struct conversion *job, const char *name, const char *mode)
{
    char path[EPD_PATH_SIZE];
    return epd_path_format(path, NULL, "%s/%s", job->scratch.path, name) == EPD_OK
               ? fopen(path, mode)
               : NULL;
}

static enum epd_status copy_input(struct conversion *job)
{
    EPD_TRY(epd_scratch_open(&job->scratch, job->err));
    FILE *copy = open_inside(job, COPY, "wbe");
    const size_t limit = (size_t)EPD_MAX_HELD_MIB << 20;
    uint8_t chunk[65536];
    for (size_t size = 1; copy && size && !ferror(copy) && job->input->position <= limit;) {
        size = epd_input_read_some(job->input, chunk, sizeof chunk);
        fwrite(chunk, 1, size, copy);
    }
    const bool is_written = copy && !ferror(copy);
    if (!copy || fclose(copy) != 0 || !is_written)
        return epd_fail(job->err, EPD_ERR_INPUT,
                        "cannot copy it to %s: %s; set TMPDIR to a place with room",
                        job->scratch.path, strerror(errno));
    if (job->input->position > limit)
        return epd_fail(job->err, EPD_ERR_INPUT,
                        "it is larger than the limit of %d MiB; export the picture alone",
                        EPD_MAX_HELD_MIB);
    return ferror(job->input->file) ? epd_input_fail(job->input, job->err) : EPD_OK;
}

static enum epd_status fail_to_convert(const struct conversion *job, const char *cause)
{
    if (job->page == 1)
        return epd_fail_damaged(job->err, job->title, cause);
    return epd_fail(job->err, EPD_ERR_INPUT,
                    "cannot read page %u of this %s: %s; check that it has so many pages",
                    job->page, job->title, cause);
}

static enum epd_status run(struct conversion *job, const char *package, const char *const *words)
{
    const struct epd_program program = { words, package, COPY, DEADLINE_S, MOST_MIB };
    struct epd_program_end end;
    EPD_TRY(epd_program_run(&program, &job->scratch, &end, job->err));
    if (end.has_failed)
        return fail_to_convert(job, *end.complaint ? end.complaint : "its converter gave up");
    if (*end.complaint)
        snprintf(job->input->doubt, sizeof job->input->doubt,
                 "may not be drawn whole, as %s says: %.160s", words[0], end.complaint);
    return EPD_OK;
}

static enum epd_status decode_result(struct conversion *job, const char *name)
{
    FILE *file = open_inside(job, name, "rbe");
    if (!file)
        return fail_to_convert(job, "its converter found no such picture");
    struct epd_input png;
    enum epd_status status = epd_input_open(&png, file, PNG_HEAD_SIZE, job->err);
    png.is_upright = job->input->is_upright;
    if (status == EPD_OK)
        status = epd_decode_png(&png, job->fitter, job->err);
    epd_input_close(&png);
    fclose(file);
    return status;
}

/* libheif turns and mirrors the picture as the file's boxes say, which avifdec does not. It passes
 * on the EXIF data all the same, which says that a second time. */
static enum epd_status convert_heif(struct conversion *job)
{
    struct epd_input *input = job->input;
    input->is_upright = memmem(input->head, input->head_size, "\0\0\0\tirot", 8) ||
                        memmem(input->head, input->head_size, "\0\0\0\timir", 8);
    EPD_TRY(run(job, "libheif-examples",
                (const char *[]){ "heif-convert", COPY, (RESULT ".png"), NULL }));
    /* Several pictures in one file are numbered. */
    char name[32];
    snprintf(name, sizeof name, RESULT "-%u.png", job->page);
    const bool is_numbered = job->page > 1 || faccessat(job->scratch.fd, name, F_OK, 0) == 0;
    return decode_result(job, is_numbered ? name : RESULT ".png");
}

/* The prefixes keep ImageMagick from guessing a format. Quality 10 is the fastest compression. */
static enum epd_status convert_tiff(struct conversion *job)
{
    char source[32];
    snprintf(source, sizeof source, "tiff:" COPY "[%u]", job->page - 1);
    EPD_TRY(run(job, "imagemagick",
                (const char *[]){ "convert", source, "-depth", "8", "-quality", "10",
                                  job->fitter->options->ignore_exif ? "+repage" : "-auto-orient",
                                  ("png:" RESULT ".png"), NULL }));
    return decode_result(job, RESULT ".png");
}

/* On standard input an SVG has no address, and librsvg then follows no link in it. */
static enum epd_status draw_svg(struct conversion *job, struct size size)
{
    const struct number width = spell(size.width);
    const struct number height = spell(size.height ? size.height : size.width);
    return run(job, "librsvg2-bin",
               (const char *[]){ "rsvg-convert", "-o", (RESULT ".png"), size.width ? "-w" : NULL,
                                 width.text, "-h", height.text, size.height ? NULL : "-a", NULL });
}

/* At its own size, a point is a pixel. */
static enum epd_status draw_pdf(struct conversion *job, struct size size)
{
    const struct number page = spell(job->page), height = spell(size.height);
    const struct number first = spell(size.width ? size.width : 72);
    const char *meaning = size.height ? "-scale-to-x" : size.width ? "-scale-to" : "-r";
    return run(job, "poppler-utils",
               (const char *[]){ "pdftoppm", COPY, RESULT, "-png", "-singlefile", "-cropbox", "-f",
                                 page.text, "-scale-dimension-before-rotation", meaning, first.text,
                                 size.height ? "-scale-to-y" : NULL, height.text, NULL });
}

/* Converters round a side up, so one that is a pixel off the panel's is meant to fill it. */
static bool nearly_fills(const struct epd_extent *extent)
{
    return abs((int)extent->picture - (int)extent->canvas) <= 1;
}

/* A first drawing tells the shape. The second has the very size that the fitter wants. */
static enum epd_status draw_to_fit(struct conversion *job,
                                   enum epd_status (*draw)(struct conversion *, struct size))
{
    struct epd_fitter *fitter = job->fitter;
    const bool keeps_size = fitter->options->keep_size || fitter->options->fit == EPD_FIT_NONE;
    const unsigned longer_side = MAX(fitter->layout->width, fitter->layout->height);
    EPD_TRY(draw(job, (struct size){ .width = keeps_size ? 0 : longer_side }));
    EPD_TRY(decode_result(job, RESULT ".png"));

    const struct epd_extent *across = &fitter->across, *down = &fitter->down;
    const struct size wanted = nearly_fills(across) && nearly_fills(down)
                                   ? (struct size){ across->canvas, down->canvas }
                                   : (struct size){ across->scaled, down->scaled };
    if (keeps_size || (wanted.width == across->picture && wanted.height == down->picture) ||
        MAX(wanted.width, wanted.height) > MOST_DRAWN_SIDE)
        return EPD_OK;
    epd_fitter_free(fitter);
    EPD_TRY(draw(job, wanted));
    return decode_result(job, RESULT ".png");
}

/* Whether an <image> element names a file or a site, and does not hold its picture itself. */
static bool links_to_picture(const struct conversion *job)
{
    FILE *file = open_inside(job, COPY, "rbe");
    char *tag = NULL;
    size_t room = 0;
    bool is_found = false;
    while (file && !is_found && getdelim(&tag, &room, '<', file) > 0)
        is_found = strncmp(tag, "image", strlen("image")) == 0 && strstr(tag, "href") &&
                   !strstr(tag, "data:");
    free(tag);
    if (file)
        fclose(file);
    return is_found;
}

static enum epd_status convert_svg(struct conversion *job)
{
    EPD_TRY(draw_to_fit(job, draw_svg));
    if (links_to_picture(job))
        snprintf(job->input->doubt, sizeof job->input->doubt,
                 "links to another picture, which is left out; embed it in the SVG");
    return EPD_OK;
}

static enum epd_status convert_pdf(struct conversion *job)
{
    return draw_to_fit(job, draw_pdf);
}

static enum epd_status decode(struct epd_input *input, struct epd_fitter *fitter, const char *title,
                              enum epd_status (*convert)(struct conversion *),
                              struct epd_error *err)
{
    struct conversion job = { input, fitter, title, .page = MAX(1, fitter->options->page),
                              .err = err };
    enum epd_status status = copy_input(&job);
    if (status == EPD_OK)
        status = convert(&job);
    epd_scratch_close(&job.scratch);
    return status;
}

enum epd_status epd_decode_heif(struct epd_input *input, struct epd_fitter *fitter,
                                struct epd_error *err)
{
    return decode(input, fitter, "HEIC or AVIF", convert_heif, err);
}

enum epd_status epd_decode_tiff(struct epd_input *input, struct epd_fitter *fitter,
                                struct epd_error *err)
{
    return decode(input, fitter, "TIFF", convert_tiff, err);
}

enum epd_status epd_decode_svg(struct epd_input *input, struct epd_fitter *fitter,
                               struct epd_error *err)
{
    return decode(input, fitter, "SVG", convert_svg, err);
}

enum epd_status epd_decode_pdf(struct epd_input *input, struct epd_fitter *fitter,
                               struct epd_error *err)
{
    return decode(input, fitter, "PDF", convert_pdf, err);
}
