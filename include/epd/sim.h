/* An FT232H and an e-paper module, fed MPSSE bytes. Its clock is virtual. */
#ifndef EPD_SIM_H
#define EPD_SIM_H

#include "epd/json.h"
#include "epd/wiring.h"

struct epd_sim;

struct epd_sim_config {
    /* NULL: the module last used in `folder`, or else an empty socket. */
    const struct epd_glass *glass;
    struct epd_wiring wiring;
    bool vpp_always_on;     /* an outside programming supply that no pin switches */
    const char *folder;     /* keeps state and glass.png between runs; NULL keeps nothing */
    const char *faults;     /* "NAME[=VALUE],..." or NULL */
    bool powers_up_as_uart; /* like the real chip: no MPSSE until EPD_SIM_ENTER_MPSSE */
};

/* Fails if the chip is unknown to the simulator, or too small for the glass. */
enum epd_status epd_sim_check_glass(const struct epd_glass *glass, struct epd_error *err);

/* Locks `folder` until closed: a second opener gets EPD_ERR_ADAPTER. The adapter starts in MPSSE
 * mode with all pins inputs, or as the last run in `folder` left it. */
enum epd_status epd_sim_open(const struct epd_sim_config *config, struct epd_sim **sim,
                             struct epd_error *err);
/* Writes the state and glass.png, if there is a folder. */
enum epd_status epd_sim_save(struct epd_sim *sim, struct epd_error *err);
/* Connects or removes an outside programming supply, unless a pin switches it. */
void epd_sim_connect_vpp(struct epd_sim *sim, bool is_connected);
/* Accepts NULL. Saves nothing. */
void epd_sim_close(struct epd_sim *sim);

/* Each of these three is one USB transfer, and fails with EPD_ERR_ADAPTER once unplugged. */
enum epd_status epd_sim_write(struct epd_sim *sim, const uint8_t *mpsse, size_t size,
                              struct epd_error *err);
/* Takes the replies that are ready, which may be none. */
enum epd_status epd_sim_read(struct epd_sim *sim, uint8_t *reply, size_t capacity, size_t *size,
                             struct epd_error *err);
/* Leaves and re-enters MPSSE mode: queues are emptied and the pins released. */
enum epd_status epd_sim_restart(struct epd_sim *sim, struct epd_error *err);

/* For a caller that plays the USB stack: the chip's vendor requests, one transfer each. */
enum epd_sim_request {
    EPD_SIM_ENTER_MPSSE,
    EPD_SIM_ENTER_UART,
    EPD_SIM_SET_LATENCY_MS,
    EPD_SIM_PURGE_COMMANDS,
    EPD_SIM_PURGE_REPLIES,
    EPD_SIM_PURGE_BOTH,
    EPD_SIM_OTHER_REQUEST,
};
enum epd_status epd_sim_control(struct epd_sim *sim, enum epd_sim_request request, unsigned value,
                                struct epd_error *err);
/* How long the chip would now keep a USB read waiting; 0 when replies are ready. */
uint64_t epd_sim_reply_delay_us(struct epd_sim *sim);
/* Tells a lasting failure from that of one transfer. */
bool epd_sim_is_unplugged(const struct epd_sim *sim);

uint64_t epd_sim_now_us(const struct epd_sim *sim);
void epd_sim_sleep_us(struct epd_sim *sim, uint64_t duration_us);

/* What happened since it was opened. */
struct epd_sim_report {
    size_t violation_count; /* distinct messages; the list is capped */
    const char *const *violations;
    uint64_t elapsed_us;
    uint64_t busy_us; /* of that, the time the controller spent working */
    uint64_t
        busy_lag_us;    /* the longest until BUSY was looked at after work; no soft reset counts */
    uint64_t transfers; /* USB transfers, either way */
    uint64_t spi_transfers; /* writes that clocked bits to the panel */
    unsigned refreshes, burns;
    /* A controller without a sleep command counts as asleep once its booster is off. */
    bool high_voltage_on, asleep, reset_high, vpp_on;
};

/* Both borrow from `sim` until its next call. The glass is NULL for an empty socket. */
struct epd_sim_report epd_sim_report(struct epd_sim *sim);
const struct epd_frame *epd_sim_glass(struct epd_sim *sim);
/* The report as a new object. */
json_t *epd_sim_report_json(struct epd_sim *sim);

struct epd_sim_fault {
    const char *name, *value, *summary; /* `value` names the argument, or is NULL */
};

/* Ended by a NULL name. */
extern const struct epd_sim_fault epd_sim_faults[];

#endif
