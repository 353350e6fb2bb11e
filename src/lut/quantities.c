/* What the codes in a waveform's settings mean in volts and hertz. */
#include "layout.h"

#include <math.h>

/* No source rail of any of these chips lies outside this. */
static const double weakest_volts = 2.4, strongest_volts = 18;

double epd_quantity_value(const struct epd_lut_quantity *quantity, unsigned code)
{
    if (quantity->hertz)
        return quantity->hertz(code) > 0 ? quantity->hertz(code) : NAN;
    /* Rounded, so that equal rails from different tables cancel exactly. */
    for (const struct epd_code_run *run = quantity->volts; run->stride; run++)
        if (code >= run->first && code <= run->last && (code - run->first) % run->stride == 0)
            return round(1000 * (run->volts + run->volts_per_code * (code - run->first))) / 1000;
    return NAN;
}

const char *epd_quantity_unit(const struct epd_lut_quantity *quantity)
{
    return quantity->hertz ? "Hz" : "V";
}

struct epd_bits epd_quantity_bits(const struct epd_lut_quantity *quantity, unsigned group)
{
    return quantity->groups
               ? (struct epd_bits){ quantity->bits.at + group / 2, group % 2 ? 0 : 4, 4 }
               : quantity->bits;
}

/* Of codes with one value, drivers use the highest. */
unsigned epd_quantity_nearest(const struct epd_lut_quantity *quantity, double value)
{
    unsigned best = 0;
    double least = INFINITY;
    for (unsigned code = 0; code < 1U << quantity->bits.width; code++) {
        const double distance = fabs(epd_quantity_value(quantity, code) - value);
        if (distance <= least) {
            least = distance;
            best = code;
        }
    }
    return best;
}

static struct epd_rail exactly(double volts)
{
    return (struct epd_rail){ volts, volts, volts };
}

void epd_rail_doubt(struct epd_rail *rail)
{
    rail->least = rail->volts < 0 ? -strongest_volts : weakest_volts;
    rail->most = rail->volts < 0 ? -weakest_volts : strongest_volts;
}

void epd_waveform_assume_rails(struct epd_waveform *waveform, const char *caveat)
{
    waveform->rail_source = EPD_RAILS_ASSUMED;
    waveform->rail_caveat = caveat;
    waveform->twin_volts = 0;
    waveform->rails[EPD_LEVEL_HIGH] = exactly(15);
    waveform->rails[EPD_LEVEL_LOW] = exactly(-15);
    waveform->rails[EPD_LEVEL_WEAK].volts = 5;
    waveform->rails[EPD_LEVEL_WEAK_LOW].volts = -5;
    epd_rail_doubt(&waveform->rails[EPD_LEVEL_WEAK]);
    epd_rail_doubt(&waveform->rails[EPD_LEVEL_WEAK_LOW]);
}

/* Without its setting, a rail is guessed to be at its reset value. A waveform in OTP brings other
 * values, but keeps the two main rails alike. */
static void take_rail(const struct epd_lut *own, const struct epd_lut *whole,
                      const struct epd_lut_quantity *quantity, struct epd_waveform *waveform)
{
    const struct epd_lut_table *table = epd_lut_get(whole, quantity->opcode);
    const bool is_set = table && quantity->bits.at < table->size;
    const bool is_main = quantity->rail == EPD_LEVEL_HIGH || quantity->rail == EPD_LEVEL_LOW;
    const double volts =
        is_set ? epd_quantity_value(quantity, epd_bits_get(table, quantity->bits)) : NAN;
    struct epd_rail *rail = &waveform->rails[quantity->rail];
    *rail = exactly(isnan(volts) ? epd_quantity_value(quantity, quantity->reset) : volts);
    if (isnan(volts) && (is_set || !is_main))
        epd_rail_doubt(rail);
    if (is_set && is_main)
        waveform->rail_source =
            epd_lut_get(own, quantity->opcode) ? EPD_RAILS_OF_FILE : EPD_RAILS_OF_PANEL;
    /* For a chip with one setting for both; in the others, the low rail's own comes next. */
    if (quantity->rail == EPD_LEVEL_HIGH)
        waveform->rails[EPD_LEVEL_LOW] =
            (struct epd_rail){ -rail->volts, -rail->most, -rail->least };
}

static void take_rates(const struct epd_lut *lut, const struct epd_lut_quantity *quantity,
                       struct epd_channel *channel)
{
    const struct epd_lut_table *table = epd_lut_get(lut, quantity->opcode);
    for (struct epd_group *group = channel->groups; group < channel->groups + channel->group_count;
         group++) {
        group->rate_code =
            table ? (uint8_t)epd_bits_get(table, epd_quantity_bits(quantity, group->number))
                  : quantity->reset;
        group->frame_hz = quantity->hertz(group->rate_code);
    }
}

void epd_lut_take_quantities(const struct epd_lut *own, const struct epd_lut *whole,
                             struct epd_waveform *waveform)
{
    epd_waveform_assume_rails(waveform, NULL);
    for (const struct epd_lut_quantity *quantity = own->layout->quantities; quantity->name;
         quantity++) {
        if (quantity->rail != EPD_LEVEL_GROUND)
            take_rail(own, whole, quantity, waveform);
        for (size_t i = 0; quantity->hertz && i < waveform->channel_count; i++)
            take_rates(whole, quantity, &waveform->channels[i]);
    }
}

void epd_waveform_set_hz(struct epd_waveform *waveform, double frame_hz)
{
    for (size_t i = 0; i < waveform->channel_count; i++)
        for (size_t n = 0; n < waveform->channels[i].group_count; n++)
            waveform->channels[i].groups[n].frame_hz = frame_hz;
}
