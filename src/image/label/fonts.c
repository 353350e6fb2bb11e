#include "fonts.h"

#include "epd/escape.h"

#include <pango/pangofc-fontmap.h>
#include <pango/pangoft2.h>
#include <stdbool.h>

/* DejaVu has hints that were made for one bit. */
static const char default_families[] = "DejaVu Sans,sans-serif";

/* These follow the desktop's rules, and so overrule them. Pango's FreeType back end can draw
 * neither colour emoji nor bitmap fonts at any size. */
static const char one_bit_rules[] =
    "<fontconfig>"
    " <match target='font'>"
    "  <edit name='antialias'><bool>false</bool></edit>"
    "  <edit name='hinting'><bool>true</bool></edit>"
    "  <edit name='hintstyle'><const>hintfull</const></edit>"
    "  <edit name='autohint'><bool>false</bool></edit>"
    " </match>"
    " <selectfont><rejectfont>"
    "  <pattern><patelt name='color'><bool>true</bool></patelt></pattern>"
    "  <pattern><patelt name='outline'><bool>false</bool></patelt></pattern>"
    " </rejectfont></selectfont>"
    "</fontconfig>";

/* An empty one takes its place. FcFini would not wait for the threads that Pango starts. */
static void release_config(void)
{
    FcConfig *empty = FcConfigCreate();
    if (!empty)
        return;
    FcConfigSetCurrent(empty);
    FcConfigDestroy(empty);
}

static enum epd_status open_map(struct epd_fonts *fonts, struct epd_error *err)
{
    FcConfig *config = FcInitLoadConfig();
    if (!config)
        return epd_fail_memory(err);
    const bool has_fonts =
        FcConfigParseAndLoadFromMemory(config, (const FcChar8 *)one_bit_rules, FcTrue) &&
        FcConfigBuildFonts(config) && FcConfigGetFonts(config, FcSetSystem)->nfont > 0 &&
        FcConfigSetCurrent(config);
    FcConfigDestroy(config);
    if (!has_fonts)
        return epd_fail(err, EPD_ERR_INPUT,
                        "no font is installed; on Debian or Ubuntu, install fonts-dejavu-core");
    fonts->map = pango_ft2_font_map_new();
    fonts->context = pango_font_map_create_context(fonts->map);
    return EPD_OK;
}

static bool has_family(PangoFontMap *map, const char *name)
{
    PangoFontFamily **families;
    int count;
    bool is_found = g_ascii_strcasecmp(name, "sans-serif") == 0;
    pango_font_map_list_families(map, &families, &count);
    for (int i = 0; i < count && !is_found; i++)
        is_found = g_ascii_strcasecmp(name, pango_font_family_get_name(families[i])) == 0;
    g_free(families);
    return is_found;
}

static enum epd_status choose_font(struct epd_fonts *fonts, const char *name, struct epd_error *err)
{
    /* The whole name comes first, or the end of "Times New Roman" would be taken for a style. */
    if (!name || has_family(fonts->map, name)) {
        fonts->body = pango_font_description_new();
        pango_font_description_set_family(fonts->body, name ? name : default_families);
        return EPD_OK;
    }
    fonts->body = pango_font_description_from_string(name);
    const char *family = pango_font_description_get_family(fonts->body);
    if (!family)
        pango_font_description_set_family(fonts->body, default_families);
    else if (!has_family(fonts->map, family))
        return epd_fail(err, EPD_ERR_INPUT,
                        "the font \"%.60s\" is not installed; use sans, serif, monospace, or a "
                        "name that \"fc-list : family\" prints",
                        name);
    if (pango_font_description_get_size(fonts->body))
        return epd_fail(err, EPD_ERR_INPUT,
                        "leave the size out of the font \"%.60s\"; --text-size sets it", name);
    return EPD_OK;
}

static enum epd_status load(struct epd_fonts *fonts, const char *name, struct epd_error *err)
{
    if (name && !epd_is_utf8(name))
        return epd_fail(err, EPD_ERR_INPUT, "the font's name is not UTF-8; convert it with iconv");
    EPD_TRY(open_map(fonts, err));
    EPD_TRY(choose_font(fonts, name, err));
    fonts->title = pango_font_description_copy(fonts->body);
    if (pango_font_description_get_weight(fonts->title) == PANGO_WEIGHT_NORMAL)
        pango_font_description_set_weight(fonts->title, PANGO_WEIGHT_BOLD);
    return EPD_OK;
}

enum epd_status epd_fonts_open(const char *name, struct epd_fonts **opened, struct epd_error *err)
{
    struct epd_fonts *fonts = g_new0(struct epd_fonts, 1);
    const enum epd_status status = load(fonts, name, err);
    if (status == EPD_OK)
        *opened = fonts;
    else
        epd_fonts_close(fonts);
    return status;
}

void epd_fonts_close(struct epd_fonts *fonts)
{
    if (!fonts)
        return;
    pango_font_description_free(fonts->title);
    pango_font_description_free(fonts->body);
    if (fonts->map) {
        g_object_unref(fonts->context);
        pango_fc_font_map_shutdown(PANGO_FC_FONT_MAP(fonts->map));
        g_object_unref(fonts->map);
        release_config();
    }
    g_free(fonts);
}
