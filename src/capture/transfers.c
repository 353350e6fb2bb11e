#include "transfers.h"

#include "controller/ssd16xx/ssd16xx.h"
#include "controller/uc81xx/uc81xx.h"

const struct epd_transfer *epd_transfers_at(const struct epd_transfers *transfers, size_t index)
{
    return (const struct epd_transfer *)transfers->items.bytes + index;
}

/* A driver may ask for the status a million times in one refresh. The first few and the last tell
 * all that there is to know. */
static void drop_repeated_poll(struct epd_transfers *transfers, uint8_t opcode, unsigned chips)
{
    enum { KEPT_POLLS = 4 };
    struct epd_script *commands = &transfers->commands;
    if (commands->count < KEPT_POLLS || (opcode != UC_READ_STATUS && opcode != SSD_READ_STATUS) ||
        epd_transfers_at(transfers, commands->count - 1)->chips != chips)
        return;
    for (size_t i = commands->count - KEPT_POLLS; i < commands->count; i++)
        if (commands->steps[i].opcode != opcode)
            return;
    transfers->size -= commands->steps[--commands->count].data.size;
    epd_buffer_free(&commands->steps[commands->count].data);
    transfers->items.size -= sizeof(struct epd_transfer);
}

static void add_command(struct epd_transfers *transfers, struct epd_step command,
                        struct epd_transfer transfer)
{
    epd_buffer_append(&transfers->items, &transfer, sizeof transfer);
    epd_script_add(&transfers->commands, command);
    transfers->size += command.data.size;
    transfers->is_full |= transfers->commands.count > EPD_MAX_CAPTURE_COMMANDS ||
                          transfers->items.failed || transfers->commands.failed;
    for (size_t chip = 0; chip < EPD_SELECT_COUNT; chip++)
        if (transfer.chips >> chip & 1)
            transfers->latest[chip] = transfers->commands.count;
}

/* Each chip takes data for its own last command. One that both heard parts in two when they do. */
void epd_transfers_add_word(struct epd_transfers *transfers, bool is_data, uint8_t byte,
                            uint64_t start, uint64_t end)
{
    unsigned chips = transfers->selected ? transfers->selected : EPD_FIRST_CHIP;
    if (!is_data && !transfers->is_full) {
        drop_repeated_poll(transfers, byte, chips);
        add_command(transfers, epd_step_command(byte, NULL, 0),
                    (struct epd_transfer){ chips, start, end, end, end });
    }
    for (size_t chip = 0; is_data && chip < EPD_SELECT_COUNT && !transfers->is_full; chip++) {
        const size_t *latest = &transfers->latest[chip];
        transfers->orphans += chips >> chip & 1 && !*latest;
        if (!(chips >> chip & 1) || !*latest)
            continue;
        struct epd_transfer *last = (struct epd_transfer *)transfers->items.bytes + *latest - 1;
        if (last->chips & ~chips) {
            last->chips &= ~chips;
            add_command(transfers, transfers->commands.steps[*latest - 1],
                        (struct epd_transfer){ chips, start, start, start, end });
            if (transfers->is_full)
                return;
            last = (struct epd_transfer *)transfers->items.bytes + *latest - 1;
        }
        struct epd_buffer *data = &transfers->commands.steps[*latest - 1].data;
        if (!data->size)
            last->data_start = start;
        last->end = end;
        epd_buffer_append(data, &byte, 1);
        transfers->is_full = ++transfers->size > EPD_MAX_PAYLOAD_BYTES;
        chips &= ~last->chips;
    }
}

enum epd_status epd_transfers_check(const struct epd_transfers *transfers, struct epd_error *err)
{
    EPD_TRY(epd_buffer_check(&transfers->items, err));
    EPD_TRY(epd_script_check(&transfers->commands, err));
    if (transfers->is_full)
        return epd_fail(err, EPD_ERR_INPUT,
                        "there are more than %d commands or %d MiB of data; check which channel is "
                        "D/C, or save only the part around one refresh",
                        EPD_MAX_CAPTURE_COMMANDS, EPD_MAX_PAYLOAD_BYTES >> 20);
    return EPD_OK;
}

void epd_transfers_free(struct epd_transfers *transfers)
{
    epd_buffer_free(&transfers->items);
    epd_script_free(&transfers->commands);
    *transfers = (struct epd_transfers){ 0 };
}
