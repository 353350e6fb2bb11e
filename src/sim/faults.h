/* What the user asked to go wrong in this run. */
#ifndef SIM_FAULTS_H
#define SIM_FAULTS_H

#include "epd/sim.h"

enum sim_fault {
    SIM_BUSY_HIGH,
    SIM_BUSY_LOW,
    SIM_BUSY_INVERTED,
    SIM_BUSY_HANGS,
    SIM_BUSY_RESTS_LOW,
    SIM_NO_PANEL,
    SIM_OTHER_CHIP,
    SIM_SDA_HIGH,
    SIM_SDA_LOW,
    SIM_SDA_UNWIRED,
    SIM_FLIP_BITS,
    SIM_SWAP_DC_CS,
    SIM_SWAP_CLK_DIN,
    SIM_SWAP_BUSY_RST,
    SIM_BAD_RAM,
    SIM_LOW_SUPPLY,
    SIM_NO_HV,
    SIM_CRACKED_GLASS,
    SIM_NO_GLASS_LOOP,
    SIM_OTP_FILE,
    SIM_OTP_DUMMY,
    SIM_BLANK_VCOM,
    SIM_ONE_VCOM_SLOT,
    SIM_USER_ID,
    SIM_WAVEFORM_KEEPS_VCOM,
    SIM_DC_BIT_PER_BYTE,
    SIM_BURN_FAILS,
    SIM_STALE_RAM,
    SIM_UNPLUG,
    SIM_FAIL_TRANSFER,
    SIM_GLITCH_TRANSFER,
    SIM_TEMPERATURE,
    SIM_EXTERNAL_SENSOR,
    SIM_VCOM,
    SIM_REFRESH_MS,
    SIM_NEEDS_PWR,
    SIM_RST_CUTS_POWER,
    SIM_LOSE_RAM,
    SIM_SOURCE_OFFSET,
    SIM_REALTIME,
    SIM_SIGNAL,
    SIM_KILL_AFTER,
    SIM_FAULT_COUNT,
};

struct sim_faults {
    bool on[SIM_FAULT_COUNT];
    /* The temperature and VCOM have a value even when they are not on. */
    double value[SIM_FAULT_COUNT];
    const struct sim_chip *chip;
    int signal;
    char otp_path[1024];
    uint8_t user_id[10];
};

/* `list` may be NULL. */
enum epd_status sim_faults_parse(const char *list, struct sim_faults *faults,
                                 struct epd_error *err);

#endif
