/* The two things that decide a refresh and stay in no register: whether the booster runs, and which
 * waveform a Solomon chip has loaded from its OTP. */
#include "comparison.h"

#include "controller/ssd16xx/ssd16xx.h"

static json_t *describe_waveform(const struct epd_waveform_choice *choice)
{
    if (!choice->mode)
        return json_string("none");
    if (choice->temperature == EPD_AT_WRITTEN)
        return json_sprintf("mode %u at %d C", choice->mode, choice->celsius);
    return json_sprintf("mode %u at the %s temperature", choice->mode,
                        choice->temperature == EPD_AT_MEASURED ? "measured" : "reset");
}

/* Takes `a` and `b`. */
static void compare(struct epd_sides *sides, const char *name, json_t *a, json_t *b)
{
    json_t *difference = json_pack("{ss ss so so}", "kind", "state", "name", name, "a", a, "b", b);
    if (difference && !json_equal(a, b))
        json_array_append(sides->found, difference);
    json_decref(difference);
}

void epd_diff_states(struct epd_sides *sides)
{
    const struct epd_chip_state *a = &sides->contents[0]->state, *b = &sides->contents[1]->state;
    compare(sides, "booster", json_string(a->was_driven ? "on" : "off"),
            json_string(b->was_driven ? "on" : "off"));
    /* Otherwise the registers tell where the waveform comes from. */
    bool both_loaded_earlier = !sides->is_settled[SSD_UPDATE_CONTROL];
    for (size_t i = 0; i < 2; i++) {
        const struct epd_chip_contents *side = sides->contents[i];
        both_loaded_earlier &= side->state.has_update_control &&
                               !(side->state.update_control & SSD_LOAD_LUT) &&
                               !side->registers[SSD_WRITE_LUT];
    }
    if (both_loaded_earlier)
        compare(sides, "otp-waveform", describe_waveform(&a->loaded_waveform),
                describe_waveform(&b->loaded_waveform));
}
