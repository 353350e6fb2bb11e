/* Bits, frames and words. Modes 0 and 3 both take a bit at the rising edge of SCK. */
#include "spi.h"

#include <sys/param.h>

/* What lies between a bit and the one before it. */
enum parting { NOT_PARTED, BY_PAUSE, BY_WIRE };

/* A copy reads ahead by itself. */
struct bits {
    struct epd_edges sck, sda, dc, selects[EPD_SELECT_COUNT];
    bool has_cs;
    uint64_t period; /* before the bit at hand */
    size_t unselected;

    /* The bit at hand; EPD_NEVER at the end. */
    uint64_t time;
    enum parting parting;
    unsigned chips;
};

struct reading {
    struct bits bits;
    unsigned word_bits;
    uint64_t longest_pause; /* within a run of words */
    const struct epd_capture *capture;
    struct epd_transfers *transfers;
    struct epd_words *found;
};

static enum parting find_pause(const struct bits *bits, uint64_t period)
{
    struct epd_edges ahead = bits->sck;
    const uint64_t next_period = epd_edges_pass_rise(&ahead) - bits->time;
    return period / 2 > MIN(bits->period, next_period) ? BY_PAUSE : NOT_PARTED;
}

/* Notes which chips take the bit at hand, and returns whether a select has moved. At a low sample
 * rate, either edge of CS may share a sample with the clock's. */
static bool follow_selects(struct bits *bits)
{
    bool has_edge = false;
    bits->chips = 0;
    for (size_t i = 0; i < EPD_SELECT_COUNT; i++) {
        struct epd_edges *cs = &bits->selects[i];
        has_edge |= epd_edges_reach(cs, bits->time - (bits->time > 0));
        if (cs->level)
            has_edge |= epd_edges_reach(cs, bits->time);
        bits->chips |= (unsigned)!cs->level << i;
    }
    return has_edge;
}

static void next_bit(struct bits *bits)
{
    const uint64_t previous = bits->time;
    bool has_select_edge = false, carry_data = false;
    size_t passed = 0;
    for (;; passed++) {
        bits->time = epd_edges_pass_rise(&bits->sck);
        if (bits->time == EPD_NEVER)
            break;
        has_select_edge |= follow_selects(bits);
        const bool has_data_edge = epd_edges_reach(&bits->sda, bits->time);
        if (bits->chips)
            break;
        carry_data |= passed && has_data_edge;
    }
    /* Clocks beside a still SDA only pass time, as an FT232H's delays do. */
    bits->unselected += carry_data ? passed : 0;
    if (bits->time == EPD_NEVER) {
        bits->parting = BY_WIRE;
        return;
    }
    const bool has_dc_edge = epd_edges_reach(&bits->dc, bits->time);
    if (bits->has_cs)
        bits->parting = has_select_edge ? BY_WIRE : NOT_PARTED;
    else
        bits->parting = has_dc_edge ? BY_WIRE : find_pause(bits, bits->time - previous);
    bits->period = bits->time - previous;
}

static struct bits first_bit(const struct epd_levels *levels, const struct epd_clock *clock,
                             bool uses_dc)
{
    const struct epd_signal *const *roles = levels->roles;
    const bool has_cs = roles[EPD_ROLE_CS] && roles[EPD_ROLE_CS]->edge_count;
    const bool has_cs2 = has_cs && roles[EPD_ROLE_CS2] && roles[EPD_ROLE_CS2]->edge_count;
    struct bits bits = {
        .sck = epd_edges_start(roles[EPD_ROLE_SCK], clock->glitch),
        .sda = epd_edges_start(roles[EPD_ROLE_SDA], clock->glitch),
        .selects = { epd_edges_start(has_cs ? roles[EPD_ROLE_CS] : NULL, clock->select_glitch),
                     epd_edges_start(has_cs2 ? roles[EPD_ROLE_CS2] : NULL, clock->select_glitch) },
        .dc = epd_edges_start(uses_dc ? roles[EPD_ROLE_DC] : NULL, clock->glitch),
        .has_cs = has_cs,
    };
    bits.selects[1].level |= !has_cs2;
    next_bit(&bits);
    bits.period = EPD_NEVER;
    return bits;
}

/* Passes the bits up to the next parting of either kind. */
static size_t pass_burst(struct bits *bits)
{
    size_t count = 0;
    do {
        next_bit(bits);
        count++;
    } while (bits->parting == NOT_PARTED);
    return count;
}

/* Without CS, a pause ends a frame, unless it looks like an interrupt in the middle of a word. */
static size_t pass_frame(struct bits *bits, unsigned word_bits)
{
    size_t count = pass_burst(bits);
    while (bits->parting == BY_PAUSE && count % word_bits) {
        struct bits ahead = *bits;
        const size_t more = pass_burst(&ahead);
        if (more % word_bits == 0)
            break;
        count += more;
        *bits = ahead;
    }
    return count;
}

static unsigned count_wires(const struct epd_levels *levels, const struct epd_clock *clock)
{
    size_t eights = 0, nines = 0;
    for (struct bits bits = first_bit(levels, clock, true); bits.time != EPD_NEVER;) {
        const size_t count = pass_burst(&bits);
        eights += count % 8 == 0;
        nines += count % 9 == 0;
    }
    if (eights == nines)
        return levels->roles[EPD_ROLE_DC] ? 4 : 3;
    return eights > nines ? 4 : 3;
}

static unsigned take_bits(struct bits *bits, size_t count)
{
    unsigned value = 0;
    for (; count--; next_bit(bits))
        value = value << 1 | bits->sda.level;
    return value;
}

/* A `length` of 8 in 3-wire mode is a byte of an answer, without a D/C bit. */
static void take_word(struct reading *reading, unsigned length, bool is_sound)
{
    struct bits *bits = &reading->bits;
    const uint64_t start = bits->time;
    const unsigned first_bits = take_bits(bits, length - 1);
    const uint64_t end = bits->time;
    reading->transfers->selected = bits->chips;
    /* The chips look at D/C with the last bit. */
    const bool is_data = length == 9 ? first_bits >> 7 : reading->word_bits == 9 || bits->dc.level;
    const unsigned byte = first_bits << 1 | take_bits(bits, 1);
    epd_transfers_add_word(reading->transfers, is_data, (uint8_t)byte, start, end);
    struct epd_words *found = reading->found;
    if (!is_sound || end - start >= found->fastest)
        return;
    /* The first of the fast words is the one to point at, whatever the jitter. */
    if (end - start < found->fastest - found->fastest / 8)
        found->fastest_at = start;
    found->fastest = end - start;
}

/* In 3-wire mode, a Solomon chip may answer with one D/C bit and then only bytes. */
static bool is_bare_answer(const struct epd_capture *capture, struct bits bits, size_t count)
{
    if (count < 9 + 1 + 16 || (count - 9 - 1) % 8)
        return false;
    const unsigned first = take_bits(&bits, 9);
    bool is_read = false;
    for (size_t i = 0; i < EPD_FAMILY_COUNT && first <= 0xff; i++) {
        const struct epd_chip *chip = &capture->typicals[i]->chip;
        const struct epd_register *known = chip->registers.by_opcode[first];
        is_read |= chip->spi.burst_read && known && known->is_read;
    }
    if (!is_read)
        return false;
    bool are_data_words = count % 9 == 0;
    for (size_t i = 1; are_data_words && i < count / 9; i++)
        are_data_words = take_bits(&bits, 9) > 0xff;
    return !are_data_words;
}

static bool is_left_low(const struct bits *bits)
{
    bool is_low = false;
    for (size_t i = 0; i < EPD_SELECT_COUNT; i++)
        is_low |= bits->selects[i].next == EPD_NEVER && !bits->selects[i].level;
    return is_low;
}

static void take_frame(struct reading *reading, bool is_first)
{
    struct bits *bits = &reading->bits, after = *bits;
    const unsigned length = reading->word_bits;
    const size_t count = pass_frame(&after, length), spare = count % length;
    if (length == 9 && is_bare_answer(reading->capture, *bits, count)) {
        take_word(reading, 9, true);
        take_word(reading, 9, true);
        for (size_t done = 18; done < count; done += 8)
            take_word(reading, 8, false);
        return;
    }
    /* What the start of the recording cut is whole at its end. */
    const bool is_cut_before =
        is_first && after.time != EPD_NEVER && (!bits->has_cs || bits->parting == NOT_PARTED);
    const bool is_cut_after = after.time == EPD_NEVER && is_left_low(&after);
    if (is_cut_before)
        take_bits(bits, spare);
    for (size_t i = 0; i < count / length; i++)
        take_word(reading, length, !spare);
    const uint64_t spare_at = bits->time;
    *bits = after;
    /* A lone edge is SCK finding its idle level, as when the board starts, unless words surround
     * it. */
    const struct epd_transfers *transfers = reading->transfers;
    const bool is_among_words =
        bits->has_cs && transfers->commands.count &&
        after.time - epd_transfers_at(transfers, transfers->commands.count - 1)->end <
            reading->longest_pause;
    const bool has_loss = spare && (count > 1 || is_among_words);
    struct epd_words *found = reading->found;
    found->starts_late |= has_loss && is_cut_before;
    found->ends_early |= has_loss && is_cut_after;
    if (has_loss && !is_cut_before && !is_cut_after && !found->broken++ && bits->has_cs) {
        found->cut_bits = (unsigned)spare;
        found->cut_at = spare_at;
    }
}

/* Mode 3 rests high. */
static unsigned find_mode(const struct epd_levels *levels, const struct epd_clock *clock,
                          const struct epd_transfers *transfers)
{
    struct epd_edges sck = epd_edges_start(levels->roles[EPD_ROLE_SCK], clock->glitch);
    size_t rests_high = 0, count = transfers->commands.count;
    for (size_t i = 1; i < count; i++) {
        const uint64_t end = epd_transfers_at(transfers, i - 1)->end,
                       start = epd_transfers_at(transfers, i)->start;
        epd_edges_reach(&sck, end + (start - end) / 2);
        rests_high += sck.level;
    }
    return 2 * rests_high >= count && rests_high ? 3 : 0;
}

enum epd_status epd_spi_read_words(const struct epd_levels *levels, const struct epd_clock *clock,
                                   const struct epd_capture *capture,
                                   struct epd_transfers *transfers, struct epd_words *found,
                                   struct epd_error *err)
{
    *found = (struct epd_words){ .wires = levels->options->wires, .fastest = EPD_NEVER };
    found->wires = found->wires ? found->wires : count_wires(levels, clock);
    if (found->wires == 4 && !levels->roles[EPD_ROLE_DC])
        return epd_fail(err, EPD_ERR_INPUT,
                        "the words have 8 bits, and no channel behaves like D/C; record that wire "
                        "too, name it with --channels dc=NAME, or raise the sample rate");
    epd_transfers_free(transfers);
    struct reading reading = { .bits = first_bit(levels, clock, found->wires == 4),
                               .word_bits = found->wires == 4 ? 8 : 9,
                               .longest_pause = epd_levels_ticks(levels, 2e-3),
                               .capture = capture,
                               .transfers = transfers,
                               .found = found };
    for (bool is_first = true; reading.bits.time != EPD_NEVER; is_first = false)
        take_frame(&reading, is_first);

    const struct bits *bits = &reading.bits;
    found->glitches = bits->sck.glitch_count + bits->sda.glitch_count + bits->dc.glitch_count +
                      bits->selects[0].glitch_count + bits->selects[1].glitch_count;
    found->unselected = bits->unselected / reading.word_bits;
    found->mode = find_mode(levels, clock, transfers);
    return EPD_OK;
}
