/* Hands a step to the chips that hear it, and to their family's model. */
#include "family.h"

#include <string.h>

const struct epd_register *epd_dialect_register(const struct epd_dialect *dialect, uint8_t opcode)
{
    const struct epd_register *own =
        dialect->chip ? dialect->chip->registers.by_opcode[opcode] : NULL;
    return own || !dialect->typical ? own : dialect->typical->registers.by_opcode[opcode];
}

bool epd_dialect_asks_status(const struct epd_dialect *dialect, uint8_t opcode)
{
    return dialect->chip && opcode == dialect->chip->family->status_opcode;
}

void epd_chip_state_join(struct epd_chip_state *all, const struct epd_chip_state *other)
{
    all->asleep &= other->asleep;
    all->high_voltage |= other->high_voltage;
    all->was_driven |= other->was_driven;
}

static unsigned follow_command(const struct epd_dialect *dialect, struct epd_chip_state *state,
                               const struct epd_step *step)
{
    const struct epd_register *known = epd_dialect_register(dialect, step->opcode);
    if (!dialect->chip)
        return step->is_refresh ? EPD_REFRESHES : EPD_SETS;
    if (known && strcmp(known->name, "choose-chip") == 0)
        return step->data.size ? EPD_CHOOSES_CHIPS : 0;
    const unsigned effects = dialect->chip->family->follow(dialect, state, step);
    if (step->kind == EPD_STEP_READ || (known && known->is_read && effects != EPD_CHOOSES_CHIPS))
        return EPD_ANSWERS |
               (dialect->chip->family->reads_while_busy ||
                        epd_dialect_asks_status(dialect, step->opcode)
                    ? EPD_NEEDS_NO_IDLE
                    : 0) |
               (effects & (EPD_TURNS_BUSY | EPD_ADDRESSES));
    return effects;
}

unsigned epd_step_effects(const struct epd_dialect *dialect, const struct epd_step *step)
{
    struct epd_chip_state fresh = { 0 };
    return epd_step_has_opcode(step) ? follow_command(dialect, &fresh, step) : 0;
}

struct epd_meaning epd_chips_follow(const struct epd_dialect *dialect,
                                    struct epd_chip_state *states, size_t count, unsigned selected,
                                    const struct epd_step *step)
{
    struct epd_meaning meaning = { 0 };
    const bool chooses = epd_step_effects(dialect, step) & EPD_CHOOSES_CHIPS;
    for (size_t i = 0; i < count; i++) {
        struct epd_chip_state *state = &states[i];
        const bool hears = epd_step_has_opcode(step) && selected >> i & 1 && !state->in_reset;
        if (step->kind == EPD_STEP_RESET && (!step->high || state->in_reset)) {
            *state = (struct epd_chip_state){ .in_reset = !step->high };
            meaning.effects |= step->high ? 0 : EPD_RESETS;
        } else if (hears && chooses) {
            state->chosen_chips = step->data.bytes[0];
            meaning.effects |= EPD_CHOOSES_CHIPS;
        } else if (hears && !state->asleep &&
                   (!state->chosen_chips || state->chosen_chips >> i & 1)) {
            meaning.effects |= follow_command(dialect, state, step);
        } else {
            continue;
        }
        meaning.chips |= 1U << i;
    }
    return meaning;
}
