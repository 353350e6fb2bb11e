#include "last_frame.h"

#include "state_file.h"

#include "epd/escape.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_MARK_BYTES = 64 };

void epd_last_frame_locate(const char *device, const struct epd_transport *transport, char *path)
{
    char folder[EPD_PATH_SIZE];
    struct epd_buffer name = { 0 };
    epd_buffer_printf(&name, transport->sim ? "last-frame" : "frames/");
    if (!transport->sim)
        epd_escape_file_name(&name, transport->name);
    /* Without a folder, the simulator's glass is new in every run. */
    if ((transport->sim && !epd_device_folder(device)) || name.failed ||
        epd_state_folder(device, folder, NULL) != EPD_OK ||
        epd_path_format(path, NULL, "%s/%s.json", folder, epd_buffer_text(&name)) != EPD_OK)
        *path = '\0';
    epd_buffer_free(&name);
}

/* Of the numbers and the picture; the names are compared instead. */
static struct epd_digest checksum(const json_t *object)
{
    struct epd_buffer all = { 0 };
    static const char *const numbers[] = { "width", "height", "rotation", "quick_refreshes",
                                           "cs_pin" };
    for (size_t i = 0; i < EPD_COUNT(numbers); i++)
        epd_buffer_printf(&all, "%" JSON_INTEGER_FORMAT " ",
                          json_integer_value(json_object_get(object, numbers[i])));
    const json_t *inks = json_object_get(object, "inks");
    epd_buffer_printf(&all, "%d ", json_is_true(json_object_get(object, "gray")));
    if (json_is_string(inks))
        epd_buffer_append(&all, json_string_value(inks), json_string_length(inks));
    const struct epd_digest digest = epd_digest_of(all.bytes, all.size);
    epd_buffer_free(&all);
    return digest;
}

static bool has_text(const json_t *object, const char *key, const char *text)
{
    json_t *wanted = epd_json_text(text);
    const bool is_equal = json_equal(json_object_get(object, key), wanted);
    json_decref(wanted);
    return is_equal;
}

/* Returns the reason not to trust it, or NULL. */
static const char *take_frame(json_t *object, const struct epd_model *model, const char *serial,
                              struct epd_last_frame *last)
{
    static const char damaged[] = "the saved frame is damaged";
    json_int_t width, height, rotation, count;
    int is_gray;
    const char *inks;
    if (json_object_get(object, "driving"))
        return "the last run was interrupted";
    if (json_unpack(object, "{sI sI sI sI sb ss}", "width", &width, "height", &height, "rotation",
                    &rotation, "quick_refreshes", &count, "gray", &is_gray, "inks", &inks) != 0 ||
        !has_text(object, "sha256", checksum(object).hex))
        return damaged;
    if (!has_text(object, "panel", model->name) || width != model->glass.width ||
        height != model->glass.height)
        return "another panel was last on this adapter";
    if (serial && !has_text(object, "serial", serial) &&
        !epd_identifier_equal(epd_json_string(object, "serial"), serial))
        return has_text(object, "serial", NULL) ? "the last picture was shown without --serial"
                                                : "another unit was last on this adapter";
    if (json_integer_value(json_object_get(object, "cs_pin")) != last->cs_pin)
        return "the last picture went to another CS pin";
    const size_t size = (size_t)(width * height);
    if (rotation < 0 || rotation > 270 || rotation % 90 || count < 0 || count > INT32_MAX ||
        strlen(inks) != size || strspn(inks, "012345678") != size ||
        epd_frame_create(&last->frame, (unsigned)width, (unsigned)height, EPD_INK_WHITE, NULL) !=
            EPD_OK)
        return damaged;
    for (size_t i = 0; i < size; i++)
        last->frame.inks[i] = (uint8_t)(inks[i] - '0');
    last->rotation = (unsigned)rotation;
    last->quick_count = (unsigned)count;
    last->is_gray = is_gray;
    return NULL;
}

/* What this run could not replace, an earlier run may have failed to replace too. */
static bool may_be_stale(const char *path)
{
    return access(path, W_OK) != 0 || epd_file_check_writable(path, NULL) != EPD_OK;
}

void epd_last_frame_load(const char *path, const struct epd_model *model, const char *serial,
                         struct epd_last_frame *last)
{
    json_t *object = NULL;
    *last = (struct epd_last_frame){ .is_loaded = true, .cs_pin = last->cs_pin };
    if (!epd_file_exists(path))
        last->why_unknown = "no previous frame is known";
    else if (may_be_stale(path))
        last->why_unknown = "the saved frame could not be kept up to date";
    else if (epd_state_read(path, &object, NULL) != EPD_OK)
        last->why_unknown = "the saved frame is damaged, or from a newer epdctl";
    else
        last->why_unknown = take_frame(object, model, serial, last);
    json_decref(object);
}

enum epd_status epd_last_frame_save(const char *path, const struct epd_model *model,
                                    const char *serial, const struct epd_last_frame *last,
                                    struct epd_error *err)
{
    const struct epd_frame *frame = &last->frame;
    const size_t size = (size_t)frame->width * frame->height;
    char *inks = malloc(size);
    if (!inks)
        return epd_fail_memory(err);
    for (size_t i = 0; i < size; i++)
        inks[i] = (char)('0' + frame->inks[i]);
    json_t *object = json_pack("{si so so si si si si sb ss%}", "format", EPD_STATE_FORMAT, "panel",
                               epd_json_text(model->name), "serial", epd_json_text(serial), "width",
                               (int)frame->width, "height", (int)frame->height, "rotation",
                               (int)last->rotation, "quick_refreshes", (int)last->quick_count,
                               "gray", last->is_gray, "inks", inks, size);
    free(inks);
    json_object_set_new(object, "cs_pin", json_integer(last->cs_pin));
    json_object_set_new(object, "sha256", json_string(checksum(object).hex));
    return epd_state_write(path, object, false, err);
}

enum epd_status epd_last_frame_mark(const char *path, struct epd_error *err)
{
    /* Its replacement would be read-only too, and never be trusted. */
    if (access(path, W_OK) != 0)
        unlink(path);
    const enum epd_status status = epd_state_write(
        path, json_pack("{si sb}", "format", EPD_STATE_FORMAT, "driving", true), false, err);
    /* A full disk can still forget, and so can a file in a read-only folder. */
    if (status != EPD_OK && unlink(path) != 0)
        (void)!truncate(path, 0);
    return status;
}

bool epd_last_frame_is_marked(const char *path, unsigned within_ms)
{
    struct stat info;
    json_t *object;
    if (stat(path, &info) != 0 || info.st_size > LONGEST_MARK_BYTES ||
        difftime(time(NULL), info.st_mtime) > within_ms / 1000.0 + 1 ||
        epd_state_read(path, &object, NULL) != EPD_OK)
        return false;
    const bool is_marked = json_object_get(object, "driving");
    json_decref(object);
    return is_marked;
}
