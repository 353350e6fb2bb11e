#include "backends.h"

#include "epd/sim.h"

#include <stdio.h>

bool epd_link_can_simulate(const struct epd_glass *glass)
{
    return epd_sim_check_glass(glass, NULL) == EPD_OK;
}

static enum epd_status sim_write(void *ctx, const uint8_t *mpsse, size_t size,
                                 struct epd_error *err)
{
    return epd_sim_write(ctx, mpsse, size, err);
}

static enum epd_status sim_read(void *ctx, uint8_t *reply, size_t capacity, size_t *size,
                                struct epd_error *err)
{
    return epd_sim_read(ctx, reply, capacity, size, err);
}

static enum epd_status sim_restart(void *ctx, struct epd_error *err)
{
    return epd_sim_restart(ctx, err);
}

static uint64_t sim_now_us(void *ctx)
{
    return epd_sim_now_us(ctx);
}

static void sim_sleep_us(void *ctx, uint64_t duration_us)
{
    epd_sim_sleep_us(ctx, duration_us);
}

static enum epd_status sim_close(void *ctx, struct epd_error *err)
{
    const enum epd_status status = epd_sim_save(ctx, err);
    epd_sim_close(ctx);
    return status;
}

enum epd_status epd_sim_link_open(const struct epd_setup *setup, const char *folder,
                                  const struct epd_glass *glass, struct epd_link *link,
                                  struct epd_error *err)
{
    static const struct epd_link_ops ops = { sim_write,  sim_read,     sim_restart,
                                             sim_now_us, sim_sleep_us, sim_close };
    const struct epd_sim_config config = {
        .glass = glass,
        .wiring = setup->wiring,
        .vpp_always_on = setup->has_outside_vpp && setup->wiring.vpp == EPD_PIN_NONE,
        .folder = folder,
        .faults = setup->faults,
    };
    struct epd_sim *sim;
    EPD_TRY(epd_sim_open(&config, &sim, err));
    *link = (struct epd_link){
        .ops = &ops, .ctx = sim, .sim = sim, .has_c_pins = true, .has_open_drain = true
    };
    snprintf(link->name, sizeof link->name, "sim%s%s", folder ? ":" : "", folder ? folder : "");
    return EPD_OK;
}
