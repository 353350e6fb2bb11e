#include "codes.h"

#include "epd/escape.h"

#include <glib.h>
#include <string.h>
#include <zint.h>

enum { ECI_UTF8 = 26, EAN13_DIGITS = 13 };

/* The quiet zones are in modules, from ISO/IEC 18004, 15417 and 15420. EAN-13 needs only 7 on its
 * right, but stands in the middle with 11. */
struct symbology {
    const char *name, *title;
    int zint_id;
    unsigned quiet_across, quiet_down;
};

static const struct symbology qr = { "qr", "QR code", BARCODE_QRCODE, 4, 4 };
static const struct symbology code128 = { "code128", "barcode", BARCODE_CODE128, 10, 0 };
static const struct symbology ean13 = { "ean13", "barcode", BARCODE_EANX_CHK, 11, 0 };

static enum epd_status copy_modules(const struct zint_symbol *symbol, const struct symbology *kind,
                                    struct epd_frame *modules, struct epd_error *err)
{
    const unsigned columns = (unsigned)symbol->width, rows = (unsigned)symbol->rows;
    EPD_TRY(epd_frame_create(modules, columns + 2 * kind->quiet_across, rows + 2 * kind->quiet_down,
                             EPD_INK_WHITE, err));
    for (size_t y = 0; y < rows; y++) {
        const uint8_t *from = symbol->bitmap + y * (size_t)symbol->bitmap_width;
        uint8_t *to = modules->inks + (y + kind->quiet_down) * modules->width + kind->quiet_across;
        for (size_t x = 0; x < columns; x++)
            to[x] = from[x] == '1' ? EPD_INK_BLACK : EPD_INK_WHITE;
    }
    return EPD_OK;
}

static enum epd_status encode(const char *text, const struct symbology *kind, struct epd_code *code,
                              struct epd_error *err)
{
    if (!*text)
        return epd_fail(err, EPD_ERR_INPUT, "the %s's text is empty; fill it in", kind->title);
    struct zint_symbol *symbol = ZBarcode_Create();
    if (!symbol)
        return epd_fail_memory(err);
    symbol->symbology = kind->zint_id;
    symbol->scale = 0.5F; /* one pixel for each module */
    symbol->show_hrt = 0;
    symbol->output_options = OUT_BUFFER_INTERMEDIATE | BARCODE_NO_QUIET_ZONES;
    /* Without this mark, a reader has to guess the character set. */
    symbol->eci = g_str_is_ascii(text) ? 0 : ECI_UTF8;
    code->symbology = kind->name;

    const int result = ZBarcode_Encode_and_Buffer(symbol, (const uint8_t *)text, 0, 0);
    enum epd_status status;
    if (result == ZINT_ERROR_TOO_LONG)
        status = epd_fail(err, EPD_ERR_INPUT, "%zu bytes are too many for a %s; shorten the text",
                          strlen(text), kind->title);
    else if (result >= ZINT_ERROR)
        status = epd_fail(err, EPD_ERR_INPUT, "cannot make the %s: %s; change its text",
                          kind->title, symbol->errtxt);
    else
        status = copy_modules(symbol, kind, &code->modules, err);
    ZBarcode_Delete(symbol);
    return status;
}

enum epd_status epd_code_make_qr(const char *text, struct epd_code *code, struct epd_error *err)
{
    if (!epd_is_utf8(text))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the QR code's text is not UTF-8; convert it with iconv");
    return encode(text, &qr, code, err);
}

char epd_ean13_check_digit(const char *text)
{
    if (strlen(text) != EAN13_DIGITS || strspn(text, "0123456789") != EAN13_DIGITS)
        return 0;
    int sum = 0;
    for (int i = 0; i < EAN13_DIGITS - 1; i++)
        sum += (text[i] - '0') * (i % 2 ? 3 : 1);
    return (char)('0' + (10 - sum % 10) % 10);
}

/* Scanners drop a leading zero, which marks a UPC-A, so such a number would not read back. */
static bool is_product_number(const char *text)
{
    const char digit = epd_ean13_check_digit(text);
    return digit && digit == text[EAN13_DIGITS - 1] && *text != '0';
}

enum epd_status epd_code_make_barcode(const char *text, struct epd_code *code,
                                      struct epd_error *err)
{
    if (!g_str_is_ascii(text) || epd_has_control(text))
        return epd_fail(err, EPD_ERR_INPUT,
                        "a barcode holds only printable ASCII; put \"%.60s\" in a QR code", text);
    return encode(text, is_product_number(text) ? &ean13 : &code128, code, err);
}

void epd_code_draw(const struct epd_code *code, struct epd_box box, struct epd_frame *frame)
{
    const struct epd_frame *modules = &code->modules;
    const size_t width = (size_t)box.width, height = (size_t)box.height;
    for (size_t y = 0; y < height; y++) {
        const uint8_t *from = modules->inks + y * modules->height / height * modules->width;
        uint8_t *to = frame->inks + ((size_t)box.y + y) * frame->width + box.x;
        for (size_t x = 0; x < width; x++)
            to[x] = from[x * modules->width / width];
    }
}
