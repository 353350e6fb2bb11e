/* Puts an adapter and a module together, and takes them apart. */
#include "simulator.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_LATENCY_MS = 16, LAST_PIN = 15 };

static enum epd_status check_wiring(const struct epd_wiring *wiring, struct epd_error *err)
{
    const int pins[] = { wiring->cs,  wiring->dc,  wiring->busy, wiring->rst,
                         wiring->pwr, wiring->vpp, wiring->cs2 };
    for (size_t i = 0; i < EPD_COUNT(pins); i++)
        if (pins[i] < EPD_PIN_NONE || pins[i] > LAST_PIN)
            return epd_fail(err, EPD_ERR_INPUT, "the adapter has no pin %d; use D3-D7 or C0-C7",
                            pins[i]);
    return EPD_OK;
}

static enum epd_status load_otp(struct sim_module *module, const char *path, struct epd_error *err)
{
    struct epd_buffer dump = { 0 };
    const enum epd_status status = epd_file_read(path, sizeof module->otp, &dump, err);
    if (status == EPD_OK)
        memcpy(module->otp, epd_buffer_text(&dump), dump.size);
    epd_buffer_free(&dump);
    return status;
}

static enum epd_status make_module(struct epd_sim *sim, const struct sim_chip *chip,
                                   const struct epd_glass *whole, bool is_second,
                                   struct epd_error *err)
{
    struct sim_module **module = is_second ? &sim->second : &sim->module;
    const struct epd_glass glass =
        whole->pairing == EPD_UNPAIRED ? *whole : sim_pair_half(whole, is_second);
    EPD_TRY(sim_module_create(&sim->context, chip, &glass, module, err));
    (*module)->is_second = is_second;
    EPD_TRY(sim_folder_load_module(sim, *module, err));
    (*module)->serial.three_wire = sim->adapter.wiring.three_wire;
    if (sim_has_fault(&sim->context, SIM_LOSE_RAM))
        sim_ram_scramble(*module);
    return EPD_OK;
}

/* The module that is described, as the faults alter it. */
static enum epd_status fit_module(struct epd_sim *sim, struct epd_error *err)
{
    const struct sim_faults *faults = &sim->context.faults;
    struct epd_glass glass = sim->glass;
    const struct sim_chip *chip = NULL;
    if (glass.chip[0])
        EPD_TRY(sim_chip_for_glass(&glass, &chip, err));
    else if (faults->chip)
        glass = (struct epd_glass){ .width = faults->chip->sources, .height = faults->chip->gates };
    if (faults->chip)
        chip = faults->chip;
    if (!chip)
        return EPD_OK;
    /* Columns moved below S0 wrap to numbers that no chip has, and so stay undriven. */
    glass.first_source += (unsigned)(int)faults->value[SIM_SOURCE_OFFSET];

    EPD_TRY(make_module(sim, chip, &glass, false, err));
    if (glass.pairing != EPD_UNPAIRED) {
        EPD_TRY(make_module(sim, chip, &glass, true, err));
        EPD_TRY(epd_frame_create(&sim->joined, glass.width, glass.height, EPD_INK_WHITE, err));
    }
    if (faults->on[SIM_OTP_FILE])
        EPD_TRY(load_otp(sim->module, faults->otp_path, err));
    if (!faults->on[SIM_NO_PANEL]) {
        sim->adapter.module = sim->module;
        sim->adapter.second = sim->second;
    }
    return EPD_OK;
}

static void swap(int *one, int *other)
{
    const int first = *one;
    *one = *other;
    *other = first;
}

static enum epd_status assemble(struct epd_sim *sim, const struct epd_sim_config *config,
                                struct epd_error *err)
{
    const struct sim_chip *chip;
    if (config->glass)
        EPD_TRY(sim_chip_for_glass(config->glass, &chip, err));
    EPD_TRY(check_wiring(&config->wiring, err));
    EPD_TRY(sim_faults_parse(config->faults, &sim->context.faults, err));
    sim->adapter = (struct sim_adapter){
        .context = &sim->context,
        .wiring = config->wiring,
        .vpp_always_on = config->vpp_always_on,
        .latency_ms = DEFAULT_LATENCY_MS,
    };
    if (!config->wiring.cs2)
        sim->adapter.wiring.cs2 = EPD_PIN_NONE;
    if (sim_has_fault(&sim->context, SIM_SWAP_DC_CS))
        swap(&sim->adapter.wiring.dc, &sim->adapter.wiring.cs);
    if (sim_has_fault(&sim->context, SIM_SWAP_BUSY_RST))
        swap(&sim->adapter.wiring.busy, &sim->adapter.wiring.rst);
    sim_mpsse_reset(&sim->adapter, config->powers_up_as_uart);
    EPD_TRY(sim_folder_open(sim, config->folder, err));
    if (sim->adapter.is_uart && !config->powers_up_as_uart)
        sim_mpsse_reset(&sim->adapter, false);
    if (config->glass)
        sim->glass = *config->glass;
    EPD_TRY(fit_module(sim, err));
    sim_pins_update(&sim->adapter);
    return EPD_OK;
}

enum epd_status epd_sim_open(const struct epd_sim_config *config, struct epd_sim **sim,
                             struct epd_error *err)
{
    *sim = calloc(1, sizeof **sim);
    if (!*sim)
        return epd_fail_memory(err);
    (*sim)->lock = -1;
    const enum epd_status status = assemble(*sim, config, err);
    if (status != EPD_OK) {
        epd_sim_close(*sim);
        *sim = NULL;
    }
    return status;
}

enum epd_status epd_sim_save(struct epd_sim *sim, struct epd_error *err)
{
    return sim_folder_save(sim, false, err);
}

void epd_sim_close(struct epd_sim *sim)
{
    if (!sim)
        return;
    sim_folder_close(sim);
    sim_module_free(sim->module);
    sim_module_free(sim->second);
    epd_frame_free(&sim->joined);
    free(sim);
}

void epd_sim_connect_vpp(struct epd_sim *sim, bool is_connected)
{
    sim->adapter.vpp_always_on = is_connected && sim->adapter.wiring.vpp == EPD_PIN_NONE;
}
