/* The table of the settings above a descriptor's first section. A later line overrides an earlier
 * one. */
#include "draft.h"

static enum epd_status set_link(struct epd_draft *draft, const char *value, struct epd_error *err)
{
    (void)draft, (void)value, (void)err; /* followed before any setting is read */
    return EPD_OK;
}

static const struct setting {
    const char *key, *example;
    epd_setter *set;
} settings[] = {
    { "register", "2f status read 1 Status bits", epd_draft_set_register },
    { "field", "busy 0 2 The chip is at work", epd_draft_set_field },
    { "legal", "04 vsh1 0 7:0 23..4b 8e..ce", epd_draft_set_legal },
    { "inherit", "ssd1680", set_link },
    { "film", "red", set_link },
    { "title", "Acme 2.13 inch", epd_draft_set_title },
    { "source", "Acme's datasheet, rev 1.1", epd_draft_set_source },
    { "alias", "epd2in13", epd_draft_set_alias },
    { "part", "GDEY042T81", epd_draft_set_part },
    { "board", "Acme 4.2 inch module", epd_draft_set_board },
    { "see-also", "acme-4in2-v2 the same glass, sold later", epd_draft_set_see_also },
    { "tell", "the flex cable is marked V2", epd_draft_set_tell },
    { "inches", "2.13", epd_draft_set_inches },
    { "size", "122x250", epd_draft_set_size },
    { "inks", "black white red", epd_draft_set_inks },
    { "ink-color", "red a02020", epd_draft_set_ink_color },
    { "contrast", "8", epd_draft_set_contrast },
    { "plane", "bw black=0 white=1", epd_draft_set_plane },
    { "ram-width", "128", epd_draft_set_ram_width },
    { "mirror", "x", epd_draft_set_mirror },
    { "glass-source", "8", epd_draft_set_glass_source },
    { "glass-gate", "8", epd_draft_set_glass_gate },
    { "glass-flip", "y", epd_draft_set_glass_flip },
    { "glass-rows", "folded", epd_draft_set_glass_rows },
    { "pair", "cs2", epd_draft_set_pair },
    { "glass-loop", "yes", epd_draft_set_glass_loop },
    { "stored-gray", "90", epd_draft_set_stored_gray },
    { "stored-narrow", "yes", epd_draft_set_stored_narrow },
    { "rated", "0 .. 50 C", epd_draft_set_rated },
    { "full-every", "5", epd_draft_set_full_every },
    { "timeout", "10s", epd_draft_set_timeout },
    { "typical", "full 3s", epd_draft_set_typical },
    { "chip", "SSD1680", epd_draft_set_chip },
    { "chip-alias", "IL0373", epd_draft_set_chip_alias },
    { "family", "ssd16xx", epd_draft_set_family },
    { "busy", "high", epd_draft_set_busy },
    { "busy-when-off", "yes", epd_draft_set_busy_when_off },
    { "busy-rise", "1ms", epd_draft_set_busy_rise },
    { "write-clock", "20MHz", epd_draft_set_write_clock },
    { "read-clock", "2.5MHz", epd_draft_set_read_clock },
    { "fastest-clock", "20MHz", epd_draft_set_fastest_clock },
    { "shortest-reset", "50us", epd_draft_set_shortest_reset },
    { "burst", "write read", epd_draft_set_burst },
    { "burn", "2a 36", epd_draft_set_burn },
    { "unverified-burn", "yes", epd_draft_set_unverified_burn },
    { "answers-on", "tout", epd_draft_set_answers_on },
    { "can", "status temp", epd_draft_set_can },
    { "cannot", "temp: it has no sensor", epd_draft_set_cannot },
    { "vcom-scale", "08=-0.2V 78=-3.0V", epd_draft_set_vcom_scale },
    { "sensor-step", "5", epd_draft_set_sensor_step },
    { "host-temp", "e5 25", epd_draft_set_host_temp },
    { "lut-layout", "ssd1680", epd_draft_set_lut_layout },
    { "lut-from", "descriptor", epd_draft_set_lut_from },
    { "otp-map", "uc8151", epd_draft_set_otp_map },
};

static enum epd_status fail_unknown(const struct epd_word *key, struct epd_error *err)
{
    if (epd_script_is_keyword(key) && !epd_word_is(key, "format"))
        return epd_fail(err, EPD_ERR_INPUT,
                        "\"%s\" is a step; put it under a heading such as [init]", key->text);
    const struct setting *nearest = settings;
    for (const struct setting *other = settings; other < settings + EPD_COUNT(settings); other++)
        if (epd_name_distance(key->text, other->key) < epd_name_distance(key->text, nearest->key))
            nearest = other;
    if (epd_name_distance(key->text, nearest->key) <= 2)
        return epd_fail(err, EPD_ERR_INPUT, "\"%.60s\" is not a setting; did you mean \"%s\"?",
                        key->text, nearest->key);
    return epd_fail(err, EPD_ERR_INPUT, "\"%.60s\" is not a setting; epdctl-panel(5) lists them",
                    key->text);
}

enum epd_status epd_draft_set(struct epd_draft *draft, const char *text, struct epd_error *err)
{
    const struct epd_word key = epd_word_key(&text);
    for (const struct setting *setting = settings; setting < settings + EPD_COUNT(settings);
         setting++) {
        if (!epd_word_is(&key, setting->key))
            continue;
        if (!*text)
            return epd_fail(err, EPD_ERR_INPUT, "the value is missing; write it as in \"%s %s\"",
                            setting->key, setting->example);
        return setting->set(draft, text, err);
    }
    return fail_unknown(&key, err);
}
